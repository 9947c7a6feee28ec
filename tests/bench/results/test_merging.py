"""Several runs as one."""

import shutil

import pytest

from mindist_bench.bench.report.speed import backend_ratios
from mindist_bench.bench.results.loading import load_run
from mindist_bench.bench.results.merging import merge_runs
from tests.bench.invented import run_of, trial, trials
from tests.support import ROOT


def labels(merged, column="solver"):
    return list(merged.results[column].unique())


def test_runs_on_two_backends_are_compared_and_their_common_trials_count_once():
    merged = merge_runs(
        run_of("a", [*trials("paper/cbc", [3, 3]), *trials("auto", [2, 2])]),
        run_of("b", [*trials("paper/highs", [1, 1]), *trials("auto", [1, 1, 1])]),
    )
    assert backend_ratios(merged.results)["ratio"].tolist() == pytest.approx([3])
    auto = merged.results.query("solver == 'auto'")
    assert auto[["run", "solve_seconds"]].to_numpy().tolist() == [["a", 2], ["a", 2], ["b", 1]]
    (warning,) = merged.warnings
    assert "leaves out 2 of 9 rows" in warning


@pytest.mark.parametrize(
    ("first", "second", "kept"),
    [
        ("skipped:timeout", 1, "optimal"),
        ("error", "timeout", "timeout"),
        ("timeout", 1, "timeout"),
        (1, "wrong", "wrong"),
    ],
)
def test_the_copy_that_counts(first, second, kept):
    merged = merge_runs(run_of("a", trials("x", [first])), run_of("b", trials("x", [second])))
    assert merged.results["status"].tolist() == [kept]


@pytest.mark.parametrize("solver", ["x", "y"])
def test_one_runs_allocation_refutes_the_others_proof(solver):
    better = trial(solver, "feasible", distance=3, objective=3, upper_bound=3)
    merged = merge_runs(run_of("a", [better]), run_of("b", trials("x", [1])))
    (message,) = merged.results.query("status == 'wrong'")["message"]
    assert message == "its bound is 4, but a checked allocation reaches 3"


def paper(**options):
    return {"solver": {"paper": {"method": "paper", "backend": ["cbc", "highs"], **options}}}


@pytest.mark.parametrize(
    ("cells", "facts", "ends"),
    [
        ({"time_limit": 60.0}, {}, [" time_limit=15", " time_limit=60"]),
        ({"threads": 2}, {}, [" threads=1", " threads=2"]),
        ({}, {"config": paper(big_m=1000)}, ["", " big_m=1000"]),
        ({"solver_version": "2"}, {}, [" run=a", " run=b"]),
        ({"method": "other.Paper"}, {}, [" run=a", " run=b"]),
        ({}, {"versions": {"pyomo": "7"}}, [" run=a", " run=b"]),
    ],
)
def test_equal_labels_of_unequal_solvers_are_kept_apart(cells, facts, ends):
    first = run_of("a", [trial("paper/cbc", 1), trial("paper/highs", 2)], paper(big_m=None))
    second = run_of("b", [trial("paper/cbc", 1, trial="new", **cells)], **facts)
    merged = merge_runs(first, second)
    old, new = ends
    assert labels(merged) == [f"paper/cbc{old}", f"paper/highs{old}", f"paper/cbc{new}"]
    assert backend_ratios(merged.results)["formulation"].tolist() == [f"paper{old}"]
    assert "longer labels" in merged.warnings[-1]


def test_backends_are_not_compared_on_two_formulations_of_one_name():
    merged = merge_runs(
        run_of("a", [trial("paper/cbc", 1)], paper(all_rows=False)),
        run_of("b", [trial("paper/highs", 1)], paper(all_rows=True)),
    )
    assert labels(merged) == ["paper/cbc all_rows=False", "paper/highs all_rows=True"]
    assert backend_ratios(merged.results).empty


def test_one_solver_under_two_labels_is_one():
    varied = [trial("x fast=True", 1, trial="same"), trial("x fast=False", 1)]
    merged = merge_runs(
        run_of("a", varied), run_of("b", [trial("x", 1, trial="same"), trial("x", 1, seed=1)])
    )
    assert merged.results["solver"].tolist() == ["x fast=True", "x fast=False", "x fast=True"]


@pytest.mark.parametrize(
    ("cells", "objects", "series"),
    [
        ({"agents": 20, "seats": 2}, None, ["s"]),
        ({"agents": 20, "seats": 3}, None, ["s, seats=2", "s, seats=3"]),
        ({"agents": 20, "seats": 2}, 4, ["s", "s, objects=4"]),
        ({"seats": 2, "instance_hash": "other"}, None, ["s, run=a", "s, run=b"]),
    ],
)
def test_a_series_is_pooled_only_with_itself(cells, objects, series):
    config = {"family": {"s": {"objects": objects}}}
    second = run_of("b", [trial("x", 1, trial="new", **cells)], config)
    assert labels(merge_runs(run_of("a", [trial("x", 1, seats=2)]), second), "series") == series


def test_different_machines_are_warned_of():
    merged = merge_runs(
        run_of("a", [trial("x", 1)], machine={"cores": 2, "system": "Linux"}),
        run_of("b", [trial("y", 1)], machine={"cores": 8, "system": "Linux"}),
    )
    assert merged.warnings == ("the machines differ: cores 2 / 8",)
    assert merged.environment["machine"] == {"cores": "2 / 8", "system": "Linux"}


@pytest.fixture
def copies(tmp_path):
    stored = ROOT / "tests/bench/report/run_version_1"
    return [shutil.copytree(stored, tmp_path / name / "run") for name in "ab"]


def test_a_trial_that_one_run_lacks_and_another_has_is_not_pending(copies):
    first, second = (sorted(folder.glob("trials/*")) for folder in copies)
    for path in [*first[:2], *second[1:]]:
        path.unlink()
    merged = merge_runs(*map(load_run, copies))
    assert (len(merged.results), merged.pending) == (7, 1)
    assert labels(merged, "run") == ["1-run", "2-run"]
    assert set(merged.traces["trial"]) == set(merged.results["trial"])


@pytest.mark.slow
def test_a_merged_report_opens_like_a_run_and_may_be_replaced(copies, mindist, tmp_path):
    environment, out = copies[1] / "environment.json", tmp_path / "out"
    environment.write_text(environment.read_text().replace('"cores"', '"processors"'))
    shutil.rmtree(copies[0] / "trials")
    assert mindist("report", copies[0], "--out", out)[0] == 0
    assert load_run(out).pending == 8
    status, output, _ = mindist("report", *copies, "--out", out)
    assert (status, "warning: the machines differ" in output) == (0, True)
    assert "the machines differ" in (out / "report.html").read_text()
    opened = load_run(out)
    assert (len(opened.results), opened.pending, len(opened.warnings)) == (8, 0, 1)
    assert labels(merge_runs(opened, load_run(copies[1]))) == labels(opened)
    assert not any((folder / "report.html").exists() for folder in copies)


@pytest.mark.parametrize(
    ("out", "cause"),
    [
        ("a/run", "one of the merged runs"),
        ("third", "this is a run folder"),
        ("mine", "would replace its results.csv"),
        ("mine/results.csv", "this is a file"),
    ],
)
def test_a_report_replaces_neither_a_run_nor_other_files(copies, mindist, tmp_path, out, cause):
    shutil.copytree(copies[0], tmp_path / "third")
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/results.csv").write_text("mine")
    before = sorted(tmp_path.rglob("*"))
    status, _, errors = mindist("report", *copies, "--out", tmp_path / out)
    assert (status, cause in errors) == (2, True)
    assert sorted(tmp_path.rglob("*")) == before
