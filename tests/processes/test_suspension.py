"""A trial that is suspended starts again, whichever of its processes was stopped."""

import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from mindist_bench.bench.execution.measurement import grace_seconds
from mindist_bench.bench.execution.server_pool import ServerPool
from mindist_bench.processes import suspension
from tests.bench.support import planned_trials, scripted_solver, settings_for
from tests.support import wait_until


@pytest.fixture(scope="module")
def servers():
    pool = ServerPool()
    yield pool
    pool.close()


@pytest.fixture
def start(servers, tmp_path):
    """Starts a trial of the scripted method, and returns its future outcome."""
    has_ended = False
    with ThreadPoolExecutor(1) as pool:

        def start_trial(act, time_limit=60):
            overrides = ["agents=9", "seeds=[2]", f"time_limit={time_limit}"]
            (trial,) = planned_trials(settings_for(*scripted_solver(act, tmp_path), *overrides))
            return pool.submit(servers.execute, trial, lambda: has_ended)

        yield start_trial
        has_ended = True


def pids(log):
    return [int(line.split()[-1]) for line in log.read_text().splitlines()] if log.exists() else []


@pytest.mark.slow
def test_a_suspension_past_the_time_limit_is_no_timeout_and_no_runtime(start, tmp_path):
    outcome = start("stop_once", time_limit=0.1)
    trial = psutil.Process(wait_until(lambda: pids(tmp_path / "log"))[0])
    wait_until(lambda: trial.status() == psutil.STATUS_STOPPED)
    time.sleep(0.1 + grace_seconds(0.1))
    resumed = time.monotonic()
    for process in (trial, trial.parent()):
        process.resume()
    cells = outcome.result(90).cells
    assert (cells["status"], len(pids(tmp_path / "log"))) == ("feasible", 2)
    assert cells["solve_seconds"] <= cells["wall_seconds"] <= time.monotonic() - resumed


@pytest.mark.slow
@pytest.mark.parametrize("stopped", ["trial", "its solver", "its supervisor"])
def test_stopping_any_one_process_starts_the_trial_again(start, tmp_path, stopped):
    outcome = start("wait")
    solver = psutil.Process(wait_until(lambda: pids(tmp_path / "log.children"))[0])
    trial = solver.parent()
    if stopped == "its supervisor":
        supervisor = trial.parent()
        supervisor.suspend()
        supervisor.resume()
    else:
        (trial if stopped == "trial" else solver).suspend()
    wait_until(lambda: len(pids(tmp_path / "log")) == 2)
    (tmp_path / "gate").touch()
    assert outcome.result(90).status == "feasible"
    assert not trial.is_running()
    assert not solver.is_running()


def test_a_suspension_that_only_the_trial_noticed_counts_too(start, tmp_path):
    assert start("resume_once").result(90).status == "feasible"
    assert len(pids(tmp_path / "log")) == 2


@pytest.mark.slow
def test_a_trial_that_is_always_suspended_is_an_error(start):
    cells = start("stop_always").result(90).cells
    assert (cells["status"], "was suspended" in cells["message"]) == ("error", True)
    assert "wall_seconds" not in cells


def test_a_freeze_without_a_signal_shows_as_a_gap(monkeypatch):
    handler = signal.getsignal(signal.SIGCONT)
    detector = suspension.SuspensionDetector()
    signal.signal(signal.SIGCONT, handler)
    monkeypatch.setattr(suspension, "_LONGEST_GAP_SECONDS", 600)
    detector.check([psutil.Process(os.getpid())])
    assert not detector.has_noticed
    monkeypatch.setattr(suspension, "_LONGEST_GAP_SECONDS", 0.05)
    time.sleep(0.2)
    detector.check()
    assert detector.has_noticed
