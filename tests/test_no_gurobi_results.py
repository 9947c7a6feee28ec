"""Gurobi's evaluation licence forbids publishing benchmark results, so no file may hold any."""

import json
import re
import subprocess

import pandas as pd
import pytest
from omegaconf import OmegaConf

from experiments import answers
from experiments.reference import STUDIES, keep
from tests.support import ROOT

VERSION = re.compile(r'"gurobipy": "[\d.]+"')
FIGURE = r"\d[\d.,]*\s?(?:s|ms|seconds|times|%|×|of \d+)(?!\w)"
CLAIM = re.compile(rf"\b(?:fast|slow|quick)(?:er|est)\b|\boutperform|\bbeats?\b|{FIGURE}")
DATA = (".csv", ".tsv", ".json", ".tex", ".html", ".svg", ".log")


def measurements(name, text):
    """The lines or sentences that name Gurobi in data, in a table of figures, or with a claim."""
    if name.endswith(".ipynb"):
        cells = json.loads(text)["cells"]
        outputs = [json.dumps(cell.get("outputs", "")) for cell in cells]
        sources = "\n\n".join("".join(cell["source"]) for cell in cells)
        images = re.compile(r'"image/png": "[^"]*"')
        return measurements(".json", images.sub("", "\n".join(outputs))) + measurements("", sources)
    if name.startswith("results/") or name.endswith(DATA):
        return re.findall(r"(?im)^.*gurobi.*$", VERSION.sub("", text))
    tables = re.findall(r"(?m)(?:^\|.*\n?)+", text)
    found = [table for table in tables if re.search(r"\| *\d[\d.,]*( of \d+)? *\|", table)]
    found += filter(CLAIM.search, re.split(r"[.:]\s|\n\s*\n|\n(?=\|)", text))
    return [passage for passage in found if "gurobi" in passage.lower()]


def test_no_file_of_the_repository_holds_a_measurement_of_gurobi():
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    names = subprocess.check_output(listing, cwd=ROOT, text=True).split("\0")
    assert "results/reach/results.csv" in names
    found = {
        name: passages
        for name in names
        if (path := ROOT / name).is_file() and not path.samefile(__file__)
        if "gurobi" in (text := path.read_text(encoding="utf-8", errors="replace")).lower()
        if (passages := measurements(name, text))
    }
    assert found == {}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("results/a/config.yaml", "backend:\n- gurobi\n"),
        ("tests/run/trials/a.json", '{"solver": "paper/gurobi"}'),
        ("docs/a.md", "| solver | seconds |\n|---|---|\n| paper/gurobi | 999 |\n"),
        ("docs/a.md", "| cbc | gurobi |\n|---|---|\n| 1 of 999 | 2 of 999 |\n"),
        ("README.md", "On this invented model Gurobi is\nslower."),
        ("a.py", "# Gurobi takes 999 s here."),
        ("a.ipynb", '{"cells": [{"source": [], "outputs": [{"text": "paper/gurobi 999"}]}]}'),
    ],
)
def test_the_guard_finds_each_kind_of_measurement(name, text):
    assert measurements(name, text)
    assert not measurements(name, re.sub("(?i)gurobi", "highs", text))


@pytest.mark.parametrize("study", STUDIES)
def test_no_study_runs_gurobi(study):
    folders = [ROOT / "experiments/conf/experiment", ROOT / "conf/experiment"]
    path = next(path for folder in folders for path in folder.glob(f"{study}.yaml"))
    config = OmegaConf.merge(*map(OmegaConf.load, [ROOT / "conf/config.yaml", path]))
    assert "gurobi" not in OmegaConf.to_yaml(config) + " ".join(STUDIES[study].overrides)


def test_trials_of_gurobi_are_neither_kept_nor_tabulated(tmp_path, monkeypatch):
    run, kept = tmp_path / "reach", tmp_path / "kept"
    for folder in (run, kept):
        folder.mkdir()
    results = pd.read_csv(answers.RESULTS / "reach/results.csv")
    results.replace({"backend": {"scip": "gurobi"}}).to_csv(run / "results.csv")
    (kept / "results.csv").write_text("earlier")
    with pytest.raises(SystemExit, match="forbids publishing"):
        keep(run, kept, ())
    assert (kept / "results.csv").read_text() == "earlier"
    monkeypatch.setattr(answers, "RESULTS", tmp_path)
    with pytest.raises(SystemExit, match="forbids publishing"):
        answers.answer("models")


def test_the_default_experiment_still_runs_gurobi():
    assert "gurobi" in OmegaConf.load(ROOT / "conf/experiment/binary.yaml").backend
