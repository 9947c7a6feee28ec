"""A solver library that does not look at its clock."""

import threading
import time
from pathlib import Path

from mindist_bench.backends.background import solve_in_background
from mindist_bench.backends.protocol import GRACE_SECONDS, Job, SolverOutput


def test_a_search_that_overruns_is_told_to_stop_and_keeps_what_it_had():
    has_found, is_told = threading.Event(), threading.Event()

    def search(job, standing):
        standing.bound, standing.stop = 1, is_told.set
        standing.offer(2, {"x": 1})
        has_found.set()
        is_told.wait(60)
        return SolverOutput(None)

    job = Job(Path(), time.monotonic() - GRACE_SECONDS, report=lambda *_: has_found.wait())
    assert solve_in_background(search, job) == SolverOutput({"x": 1}, 1)
    assert is_told.is_set()


def test_a_solver_that_raises_keeps_its_incumbent_and_loses_its_bound(tmp_path):
    def search(job, state):
        state.bound = 2
        state.offer(3, {"x": 1})
        raise RuntimeError("numerical trouble")

    output = solve_in_background(search, Job(tmp_path / "m.lp", time.monotonic() + 60))
    assert (output.values, output.bound) == ({"x": 1}, float("-inf"))
    assert "numerical trouble" in output.message
