"""Folders that have a results.csv but no trials."""

import shutil

import pandas as pd
import pytest

from mindist_bench import InputError, analysis
from mindist_bench.bench.report.tables import to_csv
from tests.bench.invented import results_of, trial, trials
from tests.support import ROOT

PUBLISHED = sorted(path.parent for path in ROOT.glob("results/*/results.csv"))


@pytest.mark.parametrize("folder", PUBLISHED, ids=lambda folder: folder.name)
def test_each_published_folder_opens_and_yields_its_summary(folder):
    run = analysis.load_run(folder)
    assert (run.name, run.pending) == (folder.name, 0)
    published = pd.read_csv(folder / "tables/summary.csv")
    pd.testing.assert_frame_equal(analysis.summarise(run.results), published, check_dtype=False)


def test_a_table_comes_back_from_its_file_as_it_was(tmp_path):
    stored = analysis.load_run(ROOT / "tests/bench/report/run_version_1").results
    texts = {"series": "=1+1", "instance_hash": "1234e5", "host": "NA", "message": 'a,\n"b"'}
    own = {"code": "007", "cuts": 3, "share": 0.25, "flag": True}
    invented = results_of(trial("a", 1, seats=2, **texts, **own), trial("b", 1))
    for results, added in [(stored, []), (invented, ["repeat", "solver_seed", "bench.record"])]:
        (tmp_path / "results.csv").write_text(to_csv(results))
        loaded = analysis.load_run(tmp_path).results
        pd.testing.assert_frame_equal(loaded.drop(columns=added), results.drop(columns=added))


def test_a_late_proof_in_an_old_file_is_feasible_however_it_is_read(tmp_path):
    (tmp_path / "results.csv").write_text(to_csv(results_of(*trials("a", [15, 15.01]))))
    loaded = analysis.load_run(tmp_path).results
    assert loaded["status"].tolist() == ["optimal", "feasible"]
    assert loaded["message"][1] == "proved after the time limit"
    for results in (loaded, pd.read_csv(tmp_path / "results.csv")):
        assert analysis.summarise(results).loc[0, ["solved", "feasible"]].tolist() == [1, 1]
        assert analysis.savings(results)["proved"].tolist() == [1]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("instance_hash", "hash", "results.csv: .* no column 'instance_hash'"),
        (",timeout,", ",late,", "results.csv, row 3: 'late' is not a status"),
        (",timeout,", ",,", "row 3: status is empty"),
        (",timeout,", ",timeout,,", "row 3: it has .* cells"),
        (",optimal,4,", ",optimal,4.5,", "row 2: distance must be a whole number, not '4.5'"),
        (",True,15,", ",True,soon,", "row 2: time_limit must be a number"),
        (",s,agents,", ",s,seats,", "row 2: its axis is 'seats'"),
    ],
)
def test_a_damaged_file_gets_its_row_and_cause(tmp_path, old, new, cause):
    text = to_csv(results_of(*trials("a", [1, "timeout"])))
    (tmp_path / "results.csv").write_text(text.replace(old, new))
    with pytest.raises(InputError, match=cause):
        analysis.load_run(tmp_path)


@pytest.mark.thorough
def test_the_commands_leave_a_published_folder_as_it_is(tmp_path, mindist):
    folder = shutil.copytree(ROOT / "results/markets", tmp_path / "markets")

    def contents():
        return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}

    before = contents()
    status, output, _ = mindist("report", folder)
    assert (status, "cp-sat" in output, "Add --out DIR" in output) == (0, True, True)
    assert mindist("compare", folder, folder)[0] == 0
    assert mindist("report", folder, "--out", tmp_path / "out")[0] == 0
    assert contents() == before
    assert (tmp_path / "out/tables/gaps.md").read_bytes() == before[folder / "tables/gaps.md"]
    assert not (tmp_path / "out/figures/primal_gap.png").exists()


def test_gaps_are_not_drawn_against_time_without_traces():
    run = analysis.load_run(ROOT / "results/markets")
    with pytest.raises(ValueError, match="no traces"):
        analysis.plot_primal_gap(run.results, run.traces)
