"""`mindist archive`: what it packs, what it leaves behind, and that the archive repeats."""

import os
import shutil
import sys
from zipfile import ZipFile

import pandas as pd
import pytest

from mindist_bench import analysis
from tests.preloaded import run_preloaded
from tests.support import ENVIRONMENT, ROOT, run_experiment

STUDY = """
from pathlib import Path

import networkx

from mindist_bench import read_instance

class Survey:
    def __init__(self, table):
        self.table = table

    def generate(self, seed):
        assert (Path(__file__).parent / "beside.txt").read_text() == "1"
        return read_instance(self.table, self.table.replace(".csv", "-capacities.csv"))

def broken(instance, allocation):
    raise OSError(__file__)
"""


def archive(run, out, cwd):
    finished = run_preloaded("mindist", ["archive", run, "--out", out], ENVIRONMENT, cwd)
    assert finished.returncode == 0, finished.stderr
    with ZipFile(out) as packed:
        packed.extractall(out.with_suffix(""))
    return finished.stdout, out.with_suffix("")


@pytest.mark.slow
def test_an_archive_has_the_inputs_and_no_path_and_repeats_without_the_original(tmp_path):
    home = tmp_path / "Jo Doe" / "private"
    (home / "file").mkdir(parents=True)
    (home / "survey").mkdir()
    for name in ("housing.csv", "housing-capacities.csv"):
        shutil.copy(ROOT / "examples" / name, home / "file")
        shutil.copy(ROOT / "examples" / name, home / "survey")
    (home / "file/notes.md").write_text("unread")
    (home / "study.py").write_text(STUDY)
    (home / "beside.txt").write_text("1")
    own = ["+family.own._target_=study.Survey", f"+family.own.table='{home}/survey/housing.csv'"]
    grid = ["family=file", "folder=file", "seeds=1", "solver=[ttc,compact]", "backend=gurobi"]
    finished = run_experiment(*grid, *own, "+metrics.bad=study.broken", "out=run", cwd=home)
    assert finished.returncode == 0, finished.stderr
    original = pd.read_csv(home / "run/results.csv")

    said, folder = archive(home / "run", tmp_path / "packed.zip", tmp_path)
    assert "It holds your modules study.py.\n" in said
    assert "may be personal data" in said
    assert f"{home}/file/housing-capacities.csv as inputs/1/housing-capacities.csv" in said
    assert ("measurements of Gurobi" in said) == (original["status"] == "optimal").any()
    shutil.rmtree(home.parent)
    files = [path for path in folder.rglob("*") if path.is_file()]
    assert "notes.md" not in [path.name for path in files]
    for secret in ("Doe", "private", str(tmp_path), sys.prefix):
        assert [path for path in files if os.fsencode(secret) in path.read_bytes()] == []
    wheel, *pins = (folder / "requirements.txt").read_text().split()
    assert (folder / wheel).is_file()
    assert {"networkx", "numpy"} <= {pin.split("==")[0] for pin in pins}
    assert all("==" in pin and not pin.startswith("pytest") for pin in pins)

    stored = analysis.load_run(folder)
    assert stored.results["distance"].tolist() == original["distance"].tolist()
    assert "OSError: study.py" in stored.warnings[0]
    (tmp_path / "study.py").write_text("raise SystemExit('not the module of the archive')")
    finished = run_experiment("--config-path", folder, "out=again", cwd=tmp_path)
    assert finished.returncode == 0, finished.stderr
    again, columns = pd.read_csv(tmp_path / "again/results.csv"), ["instance_hash", "distance"]
    pd.testing.assert_frame_equal(again[columns], original[columns])
    (tmp_path / "study.py").unlink()
    archive(folder, tmp_path / "twice.zip", tmp_path)


@pytest.mark.slow
def test_a_run_of_an_earlier_release_is_packed_with_a_warning(tmp_path):
    run = ROOT / "tests/bench/stored/run-1.1.0"
    said, folder = archive(run, tmp_path / "old.zip", tmp_path)
    assert "today's mindist-bench" in said
    columns = ["solver", "series", "status", "distance", "solve_seconds"]
    old, packed = (analysis.load_run(one).results[columns] for one in (run, folder))
    pd.testing.assert_frame_equal(packed, old)


@pytest.mark.parametrize(
    ("run", "name", "message"),
    [("results/ties", "a.zip", "not a run folder"), ("results/ties", "a.tar", "must end in .zip")],
)
def test_what_cannot_be_packed_is_refused(run, name, message, tmp_path, mindist):
    status, _, errors = mindist("archive", ROOT / run, "--out", tmp_path / name)
    assert (status, message in errors, list(tmp_path.iterdir())) == (2, True, [])
