"""What a trial's times mean: solver seeds, first-call costs, and a busy machine."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from mindist_bench.analysis import load_run, load_trial
from mindist_bench.bench.report.findings import cautions
from tests.bench.support import run_here, scripted_solver

pytestmark = pytest.mark.slow

SMALL = ["out=run", "agents=9", "seeds=1", "time_limit=60"]


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run_plugin(name, *overrides):
    solver = f"+solver={{mine:{{_target_:tests.plugins.{name}}}}}"
    run_here("~solver", solver, *SMALL, *overrides, preloaded=False)
    return load_run("run").results


def test_repeats_solve_one_instance_with_new_seeds_and_keep_the_first():
    run_here(*scripted_solver("trade"), *SMALL, "seeds=[3,4]")
    assert (
        len(run_here(*scripted_solver("trade"), *SMALL, "seeds=[3,4]", "repeats=3").outcomes) == 2
    )
    results = load_run("run").results
    assert results["repeat"].tolist() == [0, 1, 2] * 2
    assert results.groupby("seed")["instance_hash"].nunique().tolist() == [1, 1]
    assert results.query("repeat == 0")["solver_seed"].tolist() == [3, 4]
    load_trial("run", {"seed": 4, "repeat": 2}).solve()
    *seeds, again = (int(line.split()[0]) for line in Path("log").read_text().splitlines())
    assert sorted(seeds) == sorted(set(results["solver_seed"]))
    assert again == results["solver_seed"].iloc[-1]


def test_two_blocks_with_the_same_settings_are_both_run():
    for stored in (0, 2):
        assert len(run_here(*SMALL, "solver=ttc", "+solver.twin.method=ttc").outcomes) == stored
    results = load_run("run").results
    assert (list(results["solver"]), results["trial"].is_unique) == (["ttc", "twin"], True)


def test_the_first_call_in_a_process_is_not_the_timed_one_and_leaves_no_trace():
    row = run_plugin("Counting").iloc[0]
    assert (row["calls_in_process"] > 1, row["calls_of_object"]) == (True, 1)
    assert Path(f"run/logs/{row['trial']}.log").read_text().count("a call") == 1


@pytest.mark.thorough
@pytest.mark.parametrize("fault", ["raise", "exit", "die", "hang"])
def test_a_solver_that_fails_only_in_the_warm_up_is_not_blamed(fault):
    results = run_plugin("Choosy", f"+solver.mine.fault={fault}", "seeds=2", "time_limit=0.5")
    assert results["status"].tolist() == ["feasible"] * 2


@pytest.mark.skipif(not Path("/proc/self/schedstat").exists(), reason="only Linux counts waiting")
def test_waiting_for_a_processor_is_reported_and_sleeping_is_not(mindist):
    core = min(os.sched_getaffinity(0))
    spin = f"import os\nos.sched_setaffinity(0, [{core}])\nwhile True: pass"
    rivals = [subprocess.Popen([sys.executable, "-c", spin]) for _ in range(2)]
    try:
        results = run_plugin(
            "Pinned", f"+solver.mine.core={core}", "+solver.mine.sleeps=[true,false]"
        )
    finally:
        for rival in rivals:
            rival.kill()
            rival.wait()
    (warning,) = cautions(results)
    assert "the machine was busy, so 1 of 2 trials" in warning
    assert ("sleeps=False on binary, agents=9" in warning, "sleeps=True" in warning) == (
        True,
        False,
    )
    assert warning in mindist("report", "run")[1]
    assert Path("run/report.html").read_text().count("(the machine was busy)") == 1
    assert f"in B, {warning}" in mindist("compare", "run", "run")[1]
