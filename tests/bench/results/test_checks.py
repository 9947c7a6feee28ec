"""A claim is checked against all that its folder knows of the instance."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from mindist_bench.analysis import load_run, merge_runs, write_report
from mindist_bench.bench.results.checks import cross_check
from tests.bench.invented import NO_TRACES, results_of, trial
from tests.bench.support import run_here, scripted_solver
from tests.support import ROOT

MARKET = ["out=run", "agents=30", "seeds=1", "time_limit=60"]


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def messages(run):
    return list(run.results.query("status == 'wrong'")["message"])


@pytest.mark.slow
def test_a_refuted_bound_stays_refuted_without_the_solver_that_refuted_it():
    boasting = [*scripted_solver("boast"), *MARKET]
    run_here(*boasting, "+solver.auto.method=auto")
    (refuted,) = messages(load_run("run"))
    run_here(*boasting)
    assert messages(load_run("run")) == [refuted]
    run_here(*boasting, "out=alone", "time_limit=50")
    assert messages(load_run("alone")) == []
    write_report(load_run("run"), "published")
    assert messages(merge_runs(load_run("published"), load_run("alone"))) == [refuted] * 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("overrides", "evidence"),
    [
        (["family=short"], "top trading cycles reaches"),
        (["family=estate", "family.estate.max_cost=9"], "a checked allocation reaches"),
        (["family=short", "+solver.mine.objective=most-improved"], "a checked allocation reaches"),
    ],
)
def test_a_bound_is_checked_against_top_trading_cycles(overrides, evidence):
    run_here(*scripted_solver("overclaim"), *overrides, *MARKET)
    (message,) = messages(load_run("run"))
    assert evidence in message


@pytest.mark.slow
def test_a_row_carries_what_the_folder_knows_for_other_objectives():
    run_here("solver=ttc", *MARKET, "family=short")
    gainers = load_run("run").results["improved"][0]
    best = "+solver={best:{method:auto,objective:most-improved}}"
    run_here("~solver", best, *MARKET, "family=short")
    run_here("solver=auto", *MARKET, "family=short")
    results = load_run("run").results
    assert json.loads(results["bench.record"][0])["instance"]["reached"]["most-improved"] > gainers
    claim = results.assign(
        goal="most-improved", upper_bound=gainers, objective=None, verified=False
    )
    assert cross_check(claim, NO_TRACES)["status"].tolist() == ["wrong"]


def test_an_old_folders_bound_above_its_own_ttc_distance_is_wrong():
    shutil.copytree(ROOT / "tests/bench/stored/other-1.2.0", "run")
    for path in Path("run/trials").iterdir():
        path.write_text(path.read_text().replace('"ttc_distance": 4', '"ttc_distance": 3'))
    assert messages(load_run("run")) == ["its bound is 4, but top trading cycles reaches 3"] * 2


@pytest.mark.parametrize(
    ("point", "message"),
    [
        ((5, 9), "its bound was once 5, but a checked allocation reaches 4"),
        ((0, 3), "it once reported an allocation at 3, but a trial proved a bound of 4"),
        ((4, 4), None),
        ((None, None), None),
    ],
)
def test_each_point_of_a_trace_is_checked(point, message):
    results = results_of(trial("a", "feasible"), trial("b", 1))
    points = [(results["trial"][0], 0.1, *point), (results["trial"][0], 0.2, 2, 4)]
    checked = cross_check(results, pd.DataFrame(points, columns=NO_TRACES.columns))
    assert checked["message"].tolist() == [message, None]
    assert checked["status"].tolist() == ["wrong" if message else "feasible", "optimal"]


@pytest.mark.slow
def test_a_false_point_is_found_however_long_the_trace_is():
    run_here(*scripted_solver("flicker"), *MARKET)
    run = load_run("run")
    assert len(run.traces) < 500
    assert messages(run)[0].startswith("its bound was once 31")


@pytest.mark.slow
def test_a_known_number_of_moves_does_not_refute_a_bound_on_their_cost():
    run_here("~family", "+family={ring:{_target_:tests.plugins.Ring,agents:5,cost:3}}", "out=run")
    assert (
        load_run("run").results[["status", "objective"]].to_numpy().tolist()
        == [["optimal", 15]] * 3
    )
