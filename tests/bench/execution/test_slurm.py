"""`executor=slurm` on a real Slurm."""

import logging
import os
import signal
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pandas as pd
import psutil
import pytest

from mindist_bench.bench.execution.clusters.slurm import QueuedJob, can_never_start, submit
from mindist_bench.bench.execution.executors import make_executor
from mindist_bench.problem.errors import UnavailableError
from tests.bench.execution import slurm_cluster
from tests.bench.support import (
    demands_a_certificate,
    listening,
    planned_trials,
    scripted_solver,
    settings_for,
)
from tests.support import ROOT, experiment_command, wait_until

ON_SLURM = ["executor=slurm", "+executor.cluster.interface=lo", "agents=9", "seeds=[2]"]
WORKERS = "mindist_bench.bench.execution.clusters.slurm_workers"


@pytest.fixture(scope="session")
def cluster():
    if reason := slurm_cluster.obstacle():
        (pytest.fail if os.environ.get("MINDIST_REQUIRE_SLURM") == "1" else pytest.skip)(reason)
    with slurm_cluster.started() as started:
        yield started


@pytest.fixture
def slurm(cluster, tmp_path, monkeypatch):
    """The cluster with an empty queue, as the one that Slurm's commands talk to."""
    for name in [name for name in os.environ if name.startswith(("SLURM_", "SBATCH_", "SCANCEL_"))]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("SLURM_CONF", str(cluster.configuration))
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.chdir(tmp_path)
    yield cluster
    cluster.clear()


@contextmanager
def on_slurm(*overrides):
    """Runs the executor in this process, and gives the future outcome of one trial."""
    settings = settings_for(*ON_SLURM, *scripted_solver("wait"), "time_limit=90", *overrides)
    with make_executor(settings) as submit:
        yield submit(planned_trials(settings)[0])


def failure_of(*overrides, meanwhile=lambda: None):
    def run():
        with on_slurm(*overrides) as outcome:
            meanwhile()
            outcome.result(90)

    with pytest.raises((ChildProcessError, UnavailableError)) as failure:
        run()
    return str(failure.value)


@contextmanager
def running(*overrides):
    """Runs the command, with its errors going to the file `errors`."""

    def hear_hangups():  # nohup would have the run ignore them
        signal.signal(signal.SIGHUP, signal.SIG_DFL)

    command = experiment_command(*ON_SLURM, "out=run", *overrides)
    with (
        Path("errors").open("w") as log,
        subprocess.Popen(command, stderr=log, preexec_fn=hear_hangups) as run,
    ):
        try:
            yield run
        finally:
            run.kill()
    assert "Traceback" not in errors()


def errors():
    return Path("errors").read_text()


def await_trial(other_than_job=None):
    """The process of the scripted trial, once it runs in a job."""

    def process_in_a_job():
        with suppress(FileNotFoundError, IndexError, KeyError, psutil.Error):
            process = psutil.Process(int(Path("log").read_text().split()[-1]))
            return process.environ()["SLURM_JOB_ID"] != other_than_job and process

    return wait_until(process_in_a_job)


@pytest.mark.thorough
def test_a_trial_outlasts_a_suspension_and_the_end_of_its_job(slurm, monkeypatch):
    # Dask gives a trial up after so many lost workers: 3 by default, which would be slow to pass.
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    limits = ["time_limit=90", "memory_limit_mb=20000", "threads=2"]
    with running(*scripted_solver("wait"), *limits) as run:
        trial = await_trial()
        assert slurm.queue("%m,%c") == ["23G,2"]

        supervisor, worker, *_ = trial.parents()
        ports = listening([psutil.Process(run.pid), supervisor, worker])
        assert len(ports) == 2, "the scheduler and the worker"
        assert all(map(demands_a_certificate, ports))

        (job,) = slurm.queue()
        slurm.call("scancel", job)
        supervisor = await_trial(other_than_job=job).parent()

        (job,) = slurm.queue()
        slurm.call("scontrol", "suspend", job)
        wait_until(lambda: supervisor.status() == psutil.STATUS_STOPPED)
        resumed = time.monotonic()
        Path("gate").touch()
        slurm.call("scontrol", "resume", job)
        wait_until(lambda: list(Path("run/trials").glob("[!.]*")))
        seconds_since = time.monotonic() - resumed
        assert run.wait(90) == 0, errors()
    (row,) = pd.read_csv("run/results.csv").itertuples()
    assert row.status == "feasible"
    assert row.solve_seconds <= row.wall_seconds <= seconds_since
    assert "is replaced" in errors()
    assert slurm.queue() == []


@pytest.mark.thorough
def test_a_job_that_stays_suspended_is_replaced(slurm, caplog):
    with on_slurm("+executor.cluster.scheduler_options.worker_ttl=1s") as outcome:
        supervisor = await_trial().parent()
        slurm.call("scontrol", "suspend", *slurm.queue())
        wait_until(lambda: supervisor.status() == psutil.STATUS_STOPPED)
        Path("gate").touch()
        assert outcome.result(90).status == "feasible"
    assert "is replaced" in caplog.text
    # Dask may log a closed connection with a traceback, but at a level that users do not see.
    assert not any(one.exc_info for one in caplog.records if one.levelno >= logging.WARNING)


@pytest.mark.thorough
def test_a_walltime_over_the_partitions_limit_ends_the_run_with_the_reason(slurm):
    with running("solver=ttc", "workers=2", "executor.cluster.queue=short") as run:
        assert run.wait(90) == 1
    assert "can never start in the partition short; Slurm's reason is: Partition" in errors()
    assert slurm.queue() == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("override", "reason"),
    [
        ("executor.cluster.queue='short,shorter'", "PartitionTimeLimit"),
        ("threads=5", "PartitionConfig"),
    ],
)
def test_other_jobs_that_can_never_start_end_it_too(slurm, monkeypatch, override, reason):
    monkeypatch.setattr(f"{WORKERS}._REFINEMENT_SECONDS", 0)
    assert f"Slurm's reason is: {reason}" in failure_of(override)
    assert slurm.queue() == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("partitions", "walltime", "reason", "is_hopeless"),
    [
        ("hidden,short", "12:00:00", "PartitionTimeLimit", False),
        ("short,shorter", "45:00", "PartitionTimeLimit", False),
        ("short,shorter", "1-00:00:00", "PartitionTimeLimit", True),
        ("main,short", "45:00", "DependencyNeverSatisfied", True),
        ("main", "45:00", "QOSMaxWallDurationPerJobLimit", True),
        ("main", "45:00", "AssocMaxMemPerNode", True),
        ("main", "45:00", "QOSMaxCpuPerUserLimit", False),
        ("main", "45:00", "AssocGrpCpuLimit", False),
        ("main", "45:00", "ReqNodeNotAvail, UnavailableNodes:node1", False),
    ],
)
def test_a_lasting_reason_is_told_from_a_passing_one(
    slurm, partitions, walltime, reason, is_hopeless
):
    assert can_never_start(QueuedJob("PENDING", partitions, walltime, reason)) == is_hopeless


@pytest.mark.thorough
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGHUP])
def test_waiting_jobs_give_their_reason_and_are_cancelled_when_the_run_is_stopped(slurm, stop):
    hold = "+executor.cluster.job_extra_directives=[--begin\\=now+1hour]"
    with running("solver=ttc", "workers=2", hold) as run:
        wait_until(lambda: "is waiting; Slurm's reason is: BeginTime" in errors())
        assert slurm.queue("%T") == ["PENDING", "PENDING"]
        run.send_signal(stop)
        assert run.wait(90) == 130
    assert errors().count("BeginTime") == 1
    assert slurm.queue() == []


@pytest.mark.slow
def test_a_refusal_gives_the_words_of_sbatch_and_cancels_the_jobs_before_it(slurm, monkeypatch):
    def submit_and_drain(job):
        job_id = submit(job)
        slurm.set_state("DRAIN")
        assert slurm.queue() == [job_id]
        return job_id

    monkeypatch.setattr("mindist_bench.bench.execution.clusters.slurm.submit", submit_and_drain)
    assert "Required partition not available" in failure_of("workers=3")
    assert slurm.queue() == []


@pytest.mark.slow
def test_a_missing_sbatch_is_named(tmp_path, monkeypatch):
    pytest.importorskip("dask_jobqueue", reason="the dask extra is not installed")
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "cannot run Slurm's sbatch" in failure_of()


@pytest.mark.slow
def test_jobs_that_die_at_once_end_the_run_with_their_last_words(slurm):
    failure = failure_of("workers=2", "+executor.cluster.python=/no/python")
    assert "ended before its worker connected" in failure
    assert "/no/python: No such file" in failure
    assert len(list(Path().glob("slurm-*.out"))) == 6


@pytest.mark.slow
def test_a_refused_replacement_is_tried_again_and_then_ends_the_run(slurm, monkeypatch):
    def drain_and_cancel():
        slurm.set_state("DRAIN")
        slurm.call("scancel", *slurm.queue())

    monkeypatch.setattr(f"{WORKERS}._REFUSAL_PAUSE", 0)
    failure = failure_of(
        "+executor.cluster.job_extra_directives=[--hold]", meanwhile=drain_and_cancel
    )
    assert "Slurm starts no worker" in failure
    assert "Required partition not available" in failure


@pytest.mark.thorough
def test_a_run_whose_jobs_all_end_before_any_trial_does_is_stopped(slurm, monkeypatch):
    def end_the_job():
        await_trial()
        slurm.call("scancel", *slurm.queue())

    monkeypatch.setattr(f"{WORKERS}._ROUNDS_WITHOUT_OUTCOME", 1)
    assert "raise executor.cluster.walltime" in failure_of(meanwhile=end_the_job)
