"""Running a solver library on a thread of its own, so that this one can handle Ctrl-C."""

import atexit
import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait
from dataclasses import dataclass, replace

from mindist_bench.backends.protocol import (
    GRACE_SECONDS,
    POLL_SECONDS,
    Ending,
    Job,
    Point,
    Row,
    SolverOutput,
)
from mindist_bench.problem.errors import SolverError
from mindist_bench.processes.deadlines import DeadlinePassed

_PATIENCE_SECONDS = 1.0
"""How long Ctrl-C waits for a solver, which does not react during long LPs and some heuristics."""


@dataclass
class SearchState:
    """What a search has so far, kept up to date by the solver's callbacks.

    Attributes:
        objective: the objective value of the incumbent, `values`.
        is_stopped: set once the search should end.
        stop: stops a solver whose callbacks are too rare to notice `is_stopped`.
        is_void: set once `separate` has given no answer. The solver's later claims mean nothing.
    """

    bound: float = -math.inf
    objective: float = math.inf
    values: Mapping[str, float] | None = None
    nodes: int | None = None
    is_stopped: bool = False
    stop: Callable[[], object] = lambda: None
    is_void: bool = False

    def offer(self, objective: float, values: Mapping[str, float]) -> None:
        if objective < self.objective and not self.is_void:
            self.values, self.objective = values, objective

    def note_bound(self, bound: float) -> None:
        if not self.is_void:
            self.bound = bound

    def lazy_rows(self, job: Job, values: Mapping[str, float], point: Point) -> list[Row]:
        """Ask `separate` for the lazy rows that these values violate.

        No exception may cross the solver, so one ends the search instead.
        """
        try:
            return [] if job.separate is None or self.is_void else job.separate(values, point)
        except (DeadlinePassed, SolverError):
            self.is_void = self.is_stopped = True
            return []


def solve_in_background(
    search: Callable[[Job, SearchState], SolverOutput], job: Job
) -> SolverOutput:
    """Run `search`, which owns all of the solver's objects and so can be left to end by itself."""
    state, ended, second_ctrl_c = SearchState(), Future[SolverOutput](), threading.Event()

    def run() -> None:
        try:
            outcome = search(job, state)
            if state.is_void:
                outcome = SolverOutput(state.values, state.bound, nodes=outcome.nodes)
        except BaseException as error:
            ended.set_exception(error)
        else:
            ended.set_result(outcome)
        finally:
            atexit.unregister(await_end)

    def await_end() -> None:
        """Wait for the solver's thread at exit.

        A callback into an interpreter that is shutting down would abort the process.
        """
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        if thread.is_alive():
            if second_ctrl_c.is_set():
                sys.stdout.flush()
                signal.raise_signal(signal.SIGINT)
            thread.join()

    thread = threading.Thread(target=run, daemon=True)
    try:
        atexit.register(await_end)
        thread.start()
        while not wait([ended], POLL_SECONDS).done:
            job.report(state.bound, state.objective)
            if time.monotonic() > job.deadline + GRACE_SECONDS:
                return SolverOutput(state.values, state.bound, nodes=state.nodes)
        if (error := ended.exception()) is not None and state.values is not None:
            return SolverOutput.at(
                Ending.FAILURE, state.values, -math.inf, f"the solver failed with {error!r}"
            )
        return ended.result()
    except KeyboardInterrupt:
        pass
    finally:
        state.is_stopped = True
        if not ended.done():
            state.stop()
    try:
        return replace(_await_stop(state, ended), is_interrupted=True)
    except KeyboardInterrupt:
        second_ctrl_c.set()
        raise


def _await_stop(state: SearchState, ended: Future[SolverOutput]) -> SolverOutput:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not wait([ended], POLL_SECONDS).done:
        state.stop()  # A solver forgets a request that came before it began.
        if time.monotonic() > deadline:
            return SolverOutput(state.values, state.bound, nodes=state.nodes)
    return ended.result()
