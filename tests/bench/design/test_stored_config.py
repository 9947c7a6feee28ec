"""Repeating a stored run with `--config-path`: on another executor, and from another folder."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from omegaconf import OmegaConf

from mindist_bench.bench.design.stored_config import prepare_repeat
from mindist_bench.bench.results.store import RunFolder
from mindist_bench.cli.overrides import without_interpolation
from tests.support import HOUSING, HOUSING_SEATS, run_experiment

# Stored by version 1.1.0, with executor=slurm and folder=data, which held the housing example.
OLD_RUN = Path(__file__).with_name("slurm-run-1.1.0")


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A folder with the old run and its data. The current folder has other data of that name."""
    project = tmp_path / "é ${project}"
    shutil.copytree(OLD_RUN, project / "outputs/old")
    for folder in (project / "data", tmp_path / "elsewhere/data"):
        folder.mkdir(parents=True)
        shutil.copy(HOUSING, folder)
    shutil.copy(HOUSING_SEATS, project / "data")
    (tmp_path / "elsewhere/data/housing.csv").write_text("agent,endowment,choice 1\na,x,y\nb,y,x\n")
    monkeypatch.chdir(tmp_path / "elsewhere")
    return project


def prepared(run, **changes):
    config = OmegaConf.to_container(OmegaConf.load(run / "config.yaml")) | changes
    prepare_repeat(config, RunFolder(run), without_interpolation)
    del config["out"], config["hydra"]
    return OmegaConf.to_container(OmegaConf.create(config), resolve=True)


@pytest.mark.slow
def test_a_slurm_run_of_version_1_1_is_repeated_locally_from_another_folder(project):
    finished = run_experiment("--config-path", project / "outputs/old", "executor=local", "out=new")
    assert finished.returncode == 0, finished.stderr
    (planned,) = RunFolder(OLD_RUN).manifest().shown
    (row,) = pd.read_csv("new/results.csv").itertuples()
    assert (row.instance_hash, row.status, row.objective) == (
        planned.instance.hash,
        "optimal",
        10.5,
    )
    assert prepared(Path("new"))["folder"] == str(project / "data")
    assert RunFolder(Path("new")).manifest().designs[0].working_directory == str(Path.cwd())


@pytest.mark.slow
def test_groups_and_their_keys_can_be_overridden(project):
    overrides = ["executor=dask", "executor.address=tls://127.0.0.1:1", "solver=ttc", "folder=mine"]
    shown = run_experiment(f"--config-path={project}/outputs/old", *overrides, "--cfg", "job")
    config = OmegaConf.create(shown.stdout)
    assert config.executor == {"name": "dask", "address": "tls://127.0.0.1:1"}
    assert (list(config.solver), list(config.family), config.folder) == (["ttc"], ["file"], "mine")


def test_an_old_runs_job_follows_the_limits_again(project):
    cluster = prepared(project / "outputs/old")["executor"]["cluster"]
    assert (cluster["memory"], cluster["job_cpu"], cluster["walltime"]) == (None, None, "12:00:00")


def test_paths_stay_as_they_are_in_the_folder_that_the_run_was_started_in(project, monkeypatch):
    """A trial's identity includes its file's path, so the run can then be resumed as well."""
    monkeypatch.chdir(project)
    assert prepared(project / "outputs/old")["folder"] == "data"


def test_every_relative_path_is_taken_from_the_recorded_folder(project, tmp_path):
    run = shutil.move(project / "outputs/old", tmp_path / "scratch")
    manifest = json.loads((run / "run.json").read_text())
    design = {"config": "", "working_directory": str(project), "trials": manifest["trials"]}
    manifest |= {"grids": [design]}  # as version 1.2 stores it
    (run / "run.json").write_text(json.dumps(manifest))
    for name in ("votes.soc", "graph.col"):
        (project / name).touch()
    family = {
        "file": {"name": "file", "file": ["data/housing.csv", str(HOUSING)]},
        "preflib": {"name": "preflib", "file": "votes.soc"},
        "cover": {"name": "cover", "graph": ["karate", "graph.col", "random"]},
    }
    config = prepared(run, family=family)
    assert config["folder"] == str(project / "data")
    assert config["family"] == {
        "file": {"name": "file", "file": [str(project / "data/housing.csv"), str(HOUSING)]},
        "preflib": {"name": "preflib", "file": str(project / "votes.soc")},
        "cover": {"name": "cover", "graph": ["karate", str(project / "graph.col"), "random"]},
    }
    assert config["executor"]["cluster"]["memory"] == "10GB", "now it is the user's own figure"


def test_a_damaged_configuration_is_named(project):
    (project / "outputs/old/config.yaml").write_text("name: [")
    finished = run_experiment("--config-path", project / "outputs/old")
    assert (finished.returncode, "config.yaml: cannot read the file" in finished.stderr) == (
        2,
        True,
    )
