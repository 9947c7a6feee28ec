"""`executor=slurm` through dask-jobqueue, with stand-ins for Slurm that start real workers."""

import json
import os
import shlex
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest
from omegaconf import OmegaConf

from mindist_bench.bench import slurm_workers
from mindist_bench.cli.hydra_entry import CONF
from mindist_bench.problem.errors import UnavailableError
from tests.bench import slurm_stand_in
from tests.support import ROOT, experiment_command, wait_until

pytest.importorskip("dask_jobqueue", reason="the dask extra is not installed")

LOOPBACK = {
    "scheduler_options": {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"},
    "worker_extra_args": ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"],
}


@pytest.fixture
def queue(tmp_path, monkeypatch):
    """The stand-ins' folder, which is first on the PATH."""
    folder = tmp_path / "queue"
    folder.mkdir()
    for name in ("sbatch", "squeue", "scancel"):
        words = [sys.executable, "-IS", slurm_stand_in.__file__, str(folder), name]
        (folder / name).write_text(f'#!/bin/sh\nexec {shlex.join(words)} "$@"\n')
        (folder / name).chmod(0o755)
    (folder / "mode").write_text("run")
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.chdir(tmp_path)
    yield folder
    slurm_stand_in.scancel(folder, *jobs(folder))


def jobs(queue, state="job"):
    return sorted(path.stem for path in queue.glob(f"*.{state}"))


def on_slurm(workers, **options):
    from mindist_bench.bench.cluster import on_dask

    cluster = OmegaConf.to_container(OmegaConf.load(CONF / "executor/slurm.yaml").cluster)
    return on_dask(None, cluster | LOOPBACK | {"job_cpu": 1} | options, workers)


@contextmanager
def running(*overrides):
    loopback = [
        "++executor.cluster.scheduler_options={host:127.0.0.1,dashboard_address:'127.0.0.1:0'}",
        f"+executor.cluster.worker_extra_args={LOOPBACK['worker_extra_args']}",
    ]
    command = experiment_command("executor=slurm", "agents=9", "out=run", *loopback, *overrides)
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as run:
        try:
            yield run
        finally:
            run.kill()


def reach_walltime(queue, job):
    """Slurm signals every process of the job. The trial's own goes first, which is the worst."""
    family = psutil.Process(int((queue / f"{job}.job").read_text())).children(recursive=True)
    os.kill(int(Path("log").read_text().split()[-1]), signal.SIGTERM)
    time.sleep(0.08)
    for process in family:
        with suppress(psutil.NoSuchProcess):
            process.terminate()


def test_a_refusal_gives_the_words_of_sbatch_and_cancels_the_jobs_before_it(queue):
    (queue / "mode").write_text("refuse 3")
    with pytest.raises(UnavailableError, match="invalid partition specified: nowhere"), on_slurm(4):
        pass
    assert jobs(queue) == jobs(queue, "ended") == ["1", "2"]


def test_a_missing_sbatch_is_named(queue, monkeypatch):
    (queue / "sbatch").unlink()
    monkeypatch.setenv("PATH", str(queue))
    with pytest.raises(UnavailableError, match="cannot run Slurm's sbatch"), on_slurm(1):
        pass


def test_jobs_that_die_at_once_end_the_run_with_their_last_words(queue):
    with running("solver=ttc", "workers=2", "+executor.cluster.python=/no/python") as run:
        errors = run.communicate(timeout=90)[1]
    assert (run.returncode, "Traceback" in errors) == (1, False)
    assert "ended before its worker connected" in errors
    assert "/no/python: No such file" in errors
    assert len(jobs(queue)) == 6
    assert not list(Path("run/trials").iterdir())


def test_a_refused_replacement_is_tried_again_and_then_ends_the_run(queue, monkeypatch):
    monkeypatch.setattr(slurm_workers, "_REFUSAL_PAUSE", 0)
    (queue / "mode").write_text("refuse 2")
    (queue / "1.ended").touch()
    with pytest.raises(OSError, match="invalid partition"), on_slurm(1) as submit:
        submit(None).result(60)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGHUP])
def test_jobs_may_wait_in_the_queue_and_are_cancelled_when_the_run_is_stopped(queue, stop):
    (queue / "mode").write_text("hold")
    with running("solver=ttc", "workers=2") as run:
        wait_until(lambda: (queue / "asked").exists() and (queue / "asked").stat().st_size >= 3)
        assert (jobs(queue), jobs(queue, "ended")) == (["1", "2"], [])
        run.send_signal(stop)
        errors = run.communicate(timeout=90)[1]
    assert (run.returncode, "Traceback" in errors) == (130, False)
    assert jobs(queue, "ended") == ["1", "2"]


def test_a_trial_is_done_again_after_each_walltime(queue, monkeypatch):
    # Dask gives a trial up after so many lost workers: 3 by default, which would be slow to pass.
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    solver = "+solver={mine:{_target_:tests.plugins.Scripted,act:wait,log:log,gate:gate}}"
    waiting = Path("log.children")
    with running("~solver", solver, "seeds=[2]", "time_limit=60") as run:
        wait_until(lambda: waiting.exists() and waiting.read_text())
        reach_walltime(queue, 1)
        wait_until(lambda: len(waiting.read_text().split()) == 2 or run.poll() is not None)
        Path("gate").touch()
        errors = run.communicate(timeout=90)[1]
    assert (run.returncode, "Traceback" in errors) == (0, False), errors
    (stored,) = Path("run/trials").iterdir()
    assert json.loads(stored.read_text())["cells"]["status"] == "feasible"
    assert jobs(queue) == jobs(queue, "ended") == ["1", "2"]


def test_a_run_whose_jobs_all_end_before_any_trial_does_is_stopped(queue, monkeypatch):
    monkeypatch.setattr(slurm_workers, "_FRUITLESS_ROUNDS", 1)
    brief = [*LOOPBACK["worker_extra_args"], "--lifetime", "1s", "--no-nanny"]

    def submit_too_late():
        with on_slurm(1, worker_extra_args=brief) as submit:
            wait_until(lambda: jobs(queue, "ended"))
            submit(None).result(60)

    with pytest.raises(OSError, match=r"raise executor\.cluster\.walltime"):
        submit_too_late()
