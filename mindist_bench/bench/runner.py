"""Carrying out a plan: reuse what is stored, run the rest, and store each outcome at once."""

import logging
import queue
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

from mindist_bench.bench.executors import Submit
from mindist_bench.bench.plan import Planned
from mindist_bench.bench.schedule import Schedule
from mindist_bench.bench.store import RunFolder
from mindist_bench.bench.trial import Outcome
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.result import Status

_TRIED_AGAIN = (Status.ERROR, Status.UNAVAILABLE, Status.SKIPPED)

_log = logging.getLogger("mindist_bench")


def stored_outcomes(plan: list[Planned], folder: RunFolder) -> dict[str, Outcome]:
    """Those that need not be repeated, without their allocations."""
    stored = {}
    for planned in plan:
        try:
            outcome = folder.outcome(planned.key)
        except InputError:
            _log.warning("note: the stored trial %s is damaged, and is run again", planned.key)
            continue
        if outcome is not None and outcome.status not in _TRIED_AGAIN:
            stored[planned.key] = Outcome(outcome.cells)
    return stored


def carry_out(
    plan: list[Planned],
    schedule: Schedule,
    stored: dict[str, Outcome],
    folder: RunFolder,
    submit: Submit,
    on_outcome: Callable[[Planned, Outcome], None],
) -> None:
    # Found before any trial starts, so that they do not compete with one for the processor.
    open_cases = {planned.case for planned in plan if planned.key not in stored}
    references = {case: case.references() for case in open_cases}
    todo: deque[tuple[Planned, Outcome | None]] = deque((first, None) for first in schedule.first())
    ended: queue.SimpleQueue[tuple[Planned, Future[Outcome]]] = queue.SimpleQueue()
    running = 0

    def hand_in(planned: Planned, future: Future[Outcome]) -> None:
        ended.put((planned, future))

    while todo or running:
        if ended.empty() and todo:
            planned, outcome = todo.popleft()
            outcome = stored.get(planned.key, outcome)
        else:
            planned, future = ended.get()
            outcome = _outcome_of(future).with_cells(**references[planned.case])
            if planned.trial.instance is not planned.case.instance:  # it has lost its priorities
                outcome = outcome.with_cells(known_optimum=None)
            running -= 1
        if outcome is None:
            submit(planned.trial).add_done_callback(partial(hand_in, planned))
            running += 1
            continue
        if planned.key not in stored:
            folder.save(planned.key, outcome)
        on_outcome(planned, outcome)
        todo.extend(schedule.after(planned, Outcome(outcome.cells)))


def _outcome_of(future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except Exception as error:  # such as a lost worker; the run goes on
        return Outcome.failure(Status.ERROR, f"the executor failed: {error!r}")
