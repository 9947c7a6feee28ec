"""`--multirun`: its exit status under a launcher, and the advice on resuming."""

import os
import shlex
import signal
import subprocess

import pandas as pd
import pytest
from hydra.core.override_parser.overrides_parser import OverridesParser
from hypothesis import given
from hypothesis import strategies as st
from omegaconf import OmegaConf

from mindist_bench.cli.overrides import as_typed, split_arguments, without_interpolation
from tests.support import ROOT, experiment_command, wait_until

SCRIPTED = ["~solver", "+solver={mine:{_target_:tests.plugins.Scripted,log:log,gate:gate}}"]


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    monkeypatch.chdir(tmp_path)


@pytest.mark.thorough
def test_the_status_is_the_worst_of_jobs_in_other_processes(tmp_path):
    pytest.importorskip("hydra_plugins.hydra_joblib_launcher", reason="the launcher is absent")
    launcher = ["hydra/launcher=joblib", "hydra.launcher.n_jobs=2"]
    ring = "+family={ring:{_target_:tests.plugins.Ring,agents:5,claimed_optimum:6}}"
    settings = ["~family", ring, "solver=ttc", "seeds=${scaled:1,2}", "threads=1,0", "out=sweep"]
    command = experiment_command("-m", *launcher, *settings)
    finished = subprocess.run(command, capture_output=True, text=True)
    assert (finished.returncode, "Traceback" in finished.stderr) == (2, False), finished.stderr
    assert "job 0 ended with status 1" in finished.stderr
    assert "job 1 ended with status 2" in finished.stderr
    assert "wrong" in (tmp_path / "sweep/0/results.csv").read_text()


@pytest.mark.thorough
def test_optuna_gets_each_jobs_score_and_the_report_takes_the_sweep(tmp_path, mindist):
    pytest.importorskip("hydra_plugins.hydra_optuna_sweeper", reason="the sweeper is absent")
    sweeper = ["hydra/sweeper=optuna", "hydra/sweeper/sampler=grid", "hydra.sweeper.n_jobs=1"]
    grid = ["solver=ttc", "agents=12", "seeds=2", "family.binary.seats=choice(0,1,3)"]
    command = experiment_command("-m", *sweeper, *grid, "score=distance", "out=sweep")
    finished = subprocess.run(command, capture_output=True, text=True)
    assert (finished.returncode, "Traceback" in finished.stderr) == (2, False), finished.stderr
    assert mindist("report", "sweep")[0] == mindist("report", "sweep")[0] == 0
    means = pd.read_csv("sweep/results.csv").groupby("seats")["distance"].mean()
    best = OmegaConf.load("sweep/optimization_results.yaml")
    assert (list(means.index), means.nunique()) == ([1, 3], 2)
    assert (best.best_params["family.binary.seats"], best.best_value) == (
        means.idxmin(),
        means.min(),
    )


@pytest.mark.thorough
def test_a_tuner_that_gets_no_score_fails_with_the_reason():
    pytest.importorskip("hydra_plugins.hydra_optuna_sweeper", reason="the sweeper is absent")
    sweeper = ["hydra/sweeper=optuna", "hydra.sweeper.n_trials=1"]
    command = experiment_command("-m", *sweeper, "solver=ttc", "agents=choice(6,9)", "seeds=1")
    finished = subprocess.run(command, capture_output=True, text=True)
    assert (finished.returncode, "Traceback" in finished.stderr) == (1, False), finished.stderr
    assert "No score, as no solver is timed" in finished.stdout
    assert "no job had a score" in finished.stderr


@pytest.mark.thorough
def test_the_advice_after_ctrl_c_reuses_every_finished_trial(tmp_path):
    out = "out=it's é #1/${name}/${now:%H-%M-%S-%f}"
    settings = [*SCRIPTED, "+solver.mine.act=wait", "agents=9", "name=a,b", out, "--multirun"]
    command = experiment_command(*settings)

    def interrupted_at_the_third_trial(line, times):
        options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True}
        with subprocess.Popen(f"exec {line}", shell=True, **options) as run:
            try:
                wait_until(lambda: waiting.exists() and len(waiting.read_text().split()) == times)
                wait_until(lambda: len(list(tmp_path.glob("*/a/*/0/trials/[!.]*"))) >= 2)
            finally:
                os.killpg(run.pid, signal.SIGINT)
            errors = run.stderr.read()
        assert (run.returncode, "Traceback" in errors) == (130, False)
        (advice,) = (line for line in errors.splitlines() if "repeat the command with " in line)
        return advice.partition(" with ")[2]

    waiting = tmp_path / "log.children"
    advice = interrupted_at_the_third_trial(shlex.join(command), 1)
    assert "${name}" in advice, "the second job's folder has another name"
    assert interrupted_at_the_third_trial(f"{shlex.join(command)} {advice}", 2) == advice
    seeds = [line.split()[0] for line in (tmp_path / "log").read_text().splitlines()]
    assert seeds == ["0", "1", "2", "2"]


@given(st.lists(st.sampled_from([*"a1 é'\"\\$~#,=*[}\n", "${"]), min_size=1).map("".join))
def test_any_folder_comes_back_from_the_advice_as_it_was(folder):
    (word,), _ = split_arguments(shlex.split(as_typed("out", without_interpolation(folder))))
    value = OverridesParser.create().parse_override(word).value()
    assert OmegaConf.create({"out": value}).out == folder
