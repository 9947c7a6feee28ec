"""No process that has threads is ever forked."""

import os
import subprocess
import sys
import threading

import psutil
import pytest

from mindist_bench.analysis import load_run
from mindist_bench.processes.forking import forked
from mindist_bench.processes.programs import ONE_THREAD
from tests.bench.support import run_here
from tests.support import ENVIRONMENT

LOCK = threading.Lock()
SOLVES = """
import os, sys, threading, time, psutil
from mindist_bench import solve
from mindist_bench.families.registry import make_family

os.register_at_fork(before=lambda: print("threads", psutil.Process().num_threads(), flush=True))
if sys.argv[1] == "threaded":
    threading.Thread(target=time.sleep, args=[600], daemon=True).start()
instance = make_family("complete", agents=6).generate(0)
print(solve(instance, "cp-sat").status, solve(instance, "clingo").status)
"""


def take_the_lock(parent):
    parent.send(LOCK.acquire(timeout=5))


def answer_of(work):
    with forked(work, imports=[]) as child:
        return child.recv()


@pytest.fixture
def _lock_held_by_a_thread():
    is_held, may_end = threading.Event(), threading.Event()

    def hold():
        with LOCK:
            is_held.set()
            may_end.wait()

    threading.Thread(target=hold).start()
    is_held.wait()
    yield
    may_end.set()


@pytest.mark.usefixtures("_lock_held_by_a_thread")
def test_a_lock_that_another_thread_holds_does_not_stop_the_child():
    """A plain fork would copy the lock as held, and nothing would ever release it."""
    assert answer_of(take_the_lock) is True


@pytest.mark.usefixtures("_lock_held_by_a_thread")
def test_the_helper_is_kept_is_replaced_if_it_dies_and_passes_on_the_environment(monkeypatch):
    def parents_id(parent):
        parent.send(os.getppid())

    helper = answer_of(parents_id)
    assert answer_of(parents_id) == helper != os.getpid()
    monkeypatch.setenv("SET_LATER", "yes")
    assert answer_of(lambda parent: parent.send(os.environ["SET_LATER"])) == "yes"
    psutil.Process(helper).kill()
    os.waitid(os.P_PID, helper, os.WEXITED | os.WNOWAIT)
    assert answer_of(parents_id) != helper


@pytest.mark.slow
@pytest.mark.parametrize(("mode", "forks"), [("threaded", []), ("plain", ["threads 1"] * 2)])
def test_a_solve_forks_only_a_process_with_one_thread(mode, forks):
    command = [sys.executable, "-W", "error:This process:DeprecationWarning", "-c", SOLVES, mode]
    finished = subprocess.run(command, env=ENVIRONMENT | ONE_THREAD, capture_output=True, text=True)
    assert (finished.stdout.splitlines(), finished.stderr) == ([*forks, "optimal optimal"], "")


@pytest.mark.slow
def test_the_process_that_forks_the_trials_has_one_thread(tmp_path):
    solvers = "solver=[auto,compact,cp-sat,clingo,uwrmaxsat]", "backend=[gurobi,cbc,highs,scip]"
    mine = "+solver.mine._target_=tests.plugins.ParentsThreads"
    run_here(*solvers, mine, "agents=3", "seeds=1", f"out={tmp_path}", preloaded=False)
    assert load_run(tmp_path).results["parents_threads"].dropna().tolist() == [1]
