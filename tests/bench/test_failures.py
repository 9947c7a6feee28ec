"""A failure never looks like success, and a sound solver is not blamed for one."""

from pathlib import Path

import pytest

from mindist_bench import InputError
from mindist_bench.analysis import compare_runs, load_run, summarise, write_report
from mindist_bench.bench.report.findings import cautions, findings
from mindist_bench.bench.report.observations import only_crashed
from mindist_bench.bench.report.verdicts import verdicts
from tests.bench.invented import results_of, run_of, trial, trials
from tests.bench.support import planned_rows, run_here, scripted_solver
from tests.support import run_experiment

SMALL = ["out=run", "agents=9", "seeds=1", "time_limit=60"]


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def ring(name="Ring", **settings):
    block = ",".join(f"{key}:{value}" for key, value in settings.items())
    return ["~family", f"+family={{ring:{{_target_:tests.plugins.{name},agents:2,{block}}}}}"]


@pytest.mark.parametrize("step", ["init", "generate", "known_optimum"])
@pytest.mark.parametrize(("exits", "cause"), [(True, r"sys\.exit\(0\)"), (False, "KeyError")])
def test_a_family_that_exits_or_raises_is_an_error_with_its_line(step, exits, cause):
    with pytest.raises(InputError, match=rf"{cause}.*plugins\.py, line \d+"):
        run_here(*ring("FaultyRing", tag=step, exits=exits), "out=run")


@pytest.mark.parametrize(("text", "cause"), [("raise SystemExit", "sys.exit"), ("def (", "line 1")])
def test_so_is_a_module_that_does_not_import(monkeypatch, text, cause):
    Path("does_not_import.py").write_text(text)
    monkeypatch.syspath_prepend(".")
    with pytest.raises(InputError, match=f"cannot make does_not_import.Mine: .*{cause}"):
        planned_rows("+solver.mine._target_=does_not_import.Mine")


@pytest.mark.slow
def test_a_known_optimum_from_a_solver_is_rounded():
    run_here(*ring(claimed_optimum="[1.9999999,2.0000001]"), "seeds=1", "out=run")
    assert (
        load_run("run").results[["status", "known_optimum"]].to_numpy().tolist()
        == [["optimal", 2]] * 2
    )


@pytest.mark.parametrize("value", [2.5, -1, "two", "inf"])
def test_one_that_is_no_number_of_moves_is_refused(value):
    with pytest.raises(InputError, match="must return a number of moves"):
        run_here(*ring(claimed_optimum=value), "out=run")


@pytest.mark.parametrize(
    ("outcomes", "has_failed"),
    [
        (["error", "error", "skipped:error", "too_large"], True),
        (["error", "timeout"], False),
        (["error", 1], False),
        (["unavailable"], False),
    ],
)
def test_a_solver_has_failed_if_every_trial_that_ran_crashed(outcomes, has_failed):
    results = results_of(*trials("a", outcomes), *trials("b", [1] * 4))
    assert only_crashed(results) == ["a"] * has_failed
    assert bool(verdicts(results)) != has_failed


@pytest.mark.slow
def test_a_method_that_returns_nothing_is_told_so_and_fails_the_report(mindist):
    run_here(*scripted_solver("forget"), *SMALL)
    status, output, _ = mindist("report", "run")
    assert (status, "must return an Answer, not None" in output) == (1, True)


@pytest.mark.thorough
def test_endless_printing_fills_neither_the_disk_nor_the_log():
    run_here(*scripted_solver("chatter"), *SMALL)
    assert load_run("run").results["stored"][0] < 3e6
    (log,) = (path.read_text() for path in Path("run/logs").iterdir())
    assert (len(log) < 5e6, log.startswith("line 0 "), "line 199999 " in log) == (True,) * 3
    run_here(*scripted_solver("babble"), *SMALL, "time_limit=0.01")
    assert load_run("run").results["status"].tolist() == ["timeout"]


@pytest.mark.slow
def test_an_unsafe_parameter_is_announced_and_kept_out_of_every_verdict(caplog):
    settings = ["solver=compact", "backend=cbc", "+solver.mine.method=compact"]
    settings += ["+solver.mine.backend=cbc", "+solver.mine.options.cbc.increment=3"]
    planned_rows(*settings)
    warning = "increment may make the bound of mine/cbc[increment=3.0] false"
    assert warning in caplog.text
    run_here(*settings, *SMALL, "agents=[6,9]")
    results = load_run("run").results
    assert (verdicts(results), warning in " ".join(cautions(results))) == ({}, True)
    assert summarise(results)["mean_seconds"].isna().tolist() == [False, True]
    assert "skipped" not in set(results["status"])


def test_so_is_a_solver_whose_bounds_version_1_2_did_not_count():
    message = "the solver's bound does not count, as lpMethod may make it false"
    plain = trials("compact/cbc", [0.1] * 6)
    tuned = trials("compact/cbc[lpMethod=dual]", ["feasible"] * 6, message=message)
    assert verdicts(results_of(*plain, *tuned)) == {}
    assert compare_runs(run_of("a", plain), run_of("b", tuned)).speeds.empty


def test_gurobi_through_pyomo_has_true_threads_and_the_warning_on_publication():
    settings = ["solver=compact", "backend=pyomo:gurobi_direct", "seeds=1", "agents=9"]
    rows = planned_rows(*settings, "+solver.compact.options.gurobi_direct.Threads=[0,2]")
    assert [(row["solver"][-11:], row["threads"]) for row in rows] == [
        ("[Threads=0]", 1),
        ("[Threads=2]", 2),
    ]
    for version, is_warned in [
        (rows[0]["solver_version"], "size-limited" in rows[0]["solver_version"]),
        ("13.0.1.0", True),
        ("13.0.1", False),
    ]:
        results = results_of(trial("compact/pyomo:gurobi_direct", 1, solver_version=version))
        assert ("restrict publication" in findings(results)[-1]) == is_warned


def test_a_solver_that_uses_more_processors_than_it_may_is_named():
    rows = [
        trial(name, 4, cpu_seconds=cpu, wall_seconds=4) for name, cpu in [("a", 4.1), ("b", 7.5)]
    ]
    assert cautions(results_of(*rows)) == [
        "these solvers kept more processors busy than `threads` allows: b"
    ]


@pytest.mark.parametrize("name", ["compact", "mine"])
def test_an_unknown_setting_of_a_formulation_is_answered_with_the_real_ones(name):
    mine = "+solver.mine._target_=tests.formulations.Prices"
    with pytest.raises(InputError, match=r"did you mean 'warm_start'.*backend, warm_start"):
        planned_rows("solver=compact", mine, f"+solver.{name}.warmstart=true")


@pytest.mark.thorough
def test_hydras_own_key_names_the_run_folder_unless_out_does():
    settings = ["solver=ttc", "agents=9", "seeds=1", "hydra.run.dir=there"]
    assert run_experiment(*settings).returncode == 0
    assert [path.name for path in Path().iterdir()] == ["there"]
    assert len(load_run("there").results) == 1
    assert "hydra.run.dir is not used" in run_experiment(*settings, "out=here").stderr
    assert len(load_run("here").results) == 1


@pytest.mark.thorough
def test_half_written_files_go_when_the_folder_is_next_written():
    run_here("solver=ttc", *SMALL)
    write_report(load_run("run"), "report")
    for folder in ("run", "run/trials", "run/code/package", "report", "report/figures"):
        Path(folder).mkdir(parents=True, exist_ok=True)
        Path(folder, f".{'a1' * 16}.part.json").touch()
    Path("run/.my.part.txt").touch()
    run_here("solver=ttc", *SMALL)
    write_report(load_run("run"), "report")
    assert list(Path().rglob("*.part*")) == [Path("run/.my.part.txt")]
