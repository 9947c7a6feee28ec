"""What happens inside a trial's own process: the set-up, the warm-up, and the timed solve."""

import logging
import os
import signal
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from mindist_bench.bench.design.instances import values_of
from mindist_bench.bench.design.solvers import make_solver
from mindist_bench.bench.design.trials import Trial
from mindist_bench.bench.results.environment import package_versions
from mindist_bench.bench.results.records import STABLE_GOAL, SolverRecord
from mindist_bench.bench.results.rows import (
    COLUMNS,
    DERIVED_COLUMNS,
    LAZY_ROWS,
    OURS,
    Outcome,
    Row,
    make_row,
)
from mindist_bench.families.registry import make_family
from mindist_bench.problem.errors import InputError, PrioritiesError, UnavailableError
from mindist_bench.problem.method import Licensed, Method
from mindist_bench.problem.objectives import make_objective, welfare_from_ranks
from mindist_bench.problem.ranks import ranks_before_and_after
from mindist_bench.problem.result import Progress, Result, Status
from mindist_bench.processes.supervision import flush_output
from mindist_bench.solving import solve

_MOST_TRACE_POINTS = 400
_OPEN_COLUMNS: dict[str, Any] = {"nodes": int, "lp_bound": int | float}
WARM_UP_AGENTS = 7
_WARM_UP_SECONDS = 0.25
_LONGEST_WARM_UP_SECONDS = 60
_LP_DECIMALS = 6


def grace_seconds(time_limit: float) -> float:
    """Return how long past its limit a method has to return its incumbent."""
    return max(3.0, 0.1 * time_limit)


def prepared(solver: SolverRecord) -> Method:
    method = make_solver(solver)
    with suppress(UnavailableError):  # The solve will report it.
        getattr(method, "prepare", lambda: None)()
    return method


def run_trial(
    load: Callable[[], Trial], warms_up: bool, start_clock: Callable[[], None]
) -> Outcome:
    try:
        trial = load()
        _log_everything()
        if unlike := [
            f"{n} {v}" for n, v in package_versions().items() if trial.versions.get(n) != v
        ]:
            raise InputError(f"this worker has other versions than the run: {', '.join(unlike)}")
        method = prepared(trial.record.solver)
        if isinstance(method, Licensed):
            method.check_out_licence()
        if warms_up:
            _warm_up(trial)
        else:
            print("The solver did not survive its warm-up, so its first-call costs are timed.")
        start_clock()
        return _tabulate(
            trial.solve(method), trial, getattr(method, "has_lazy_rows", False) is True
        )
    except (PrioritiesError, UnavailableError) as refusal:
        # One folder may hold instances with priorities and without.
        return Outcome.failure(Status.UNAVAILABLE, str(refusal))
    except MemoryError:
        return Outcome.failure(Status.MEMORY, "out of memory")
    except BaseException as error:
        traceback.print_exc()
        cause = traceback.format_exception_only(error)[-1].strip()
        return Outcome.failure(Status.ERROR, str(error) if isinstance(error, InputError) else cause)


def _log_everything() -> None:
    """Give a trial's log all that `mindist solve --verbose` shows."""
    log = logging.getLogger("mindist_bench")
    log.handlers, log.propagate = [logging.StreamHandler()], False
    log.setLevel(logging.INFO)


def _warm_up(trial: Trial) -> None:
    """Solve tiny markets, which pays for late imports, cold caches and the fork's page faults.

    A second copy of the method does it, so that no state of a plug-in carries over into the trial.
    """
    solver, conditions = trial.record.solver, trial.record.conditions
    family = "waiting-lists" if trial.record.goal == STABLE_GOAL else "complete"
    longest = min(conditions.time_limit + grace_seconds(0), _LONGEST_WARM_UP_SECONDS)
    # A heuristic uses all its time. A formulation ends early, and must not be cut off mid-import.
    limits: Any = {"time_limit": longest if solver.backend else _WARM_UP_SECONDS}
    limits |= {"threads": conditions.threads, "objective": solver.objective}
    with _silenced(), suppress(BaseException):  # The trial will report any fault that it shares.
        method, started = prepared(solver), time.monotonic()
        signal.setitimer(signal.ITIMER_REAL, longest)  # This ends a process that hangs.
        for seats in (1, 2):  # The engines for objects with one seat are not those for several.
            if time.monotonic() - started < _WARM_UP_SECONDS:
                tiny = make_family(family, agents=WARM_UP_AGENTS, seats=seats).generate(seed=2)
                welfare = None if trial.welfare is None else welfare_from_ranks(tiny)
                solve(tiny, method, welfare=welfare, **limits)
    signal.setitimer(signal.ITIMER_REAL, 0)


@contextmanager
def _silenced() -> Iterator[None]:
    flush_output()
    usual, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    for stream in (1, 2):
        os.dup2(nowhere, stream)
    try:
        yield
    finally:
        flush_output()
        for stream in (1, 2):  # Both lead to the trial's log.
            os.dup2(usual, stream)


def _tabulate(result: Result, trial: Trial, has_lazy_rows: bool) -> Outcome:
    if result.interrupted:  # A signal reached this process alone.
        return Outcome.failure(Status.ERROR, result.message)
    ran = result.status not in (Status.TOO_LARGE, Status.UNAVAILABLE, Status.MEMORY)
    cells: Row = {
        "status": str(result.status),
        "message": result.message or None,
        "distance": result.distance,
        "objective": result.objective,
        "lower_bound": result.lower_bound,
        "upper_bound": result.upper_bound,
        "verified": result.assignment is not None,
        "build_seconds": round(result.build_seconds, 6) if ran else None,
        "solve_seconds": round(result.solve_seconds, 6) if ran else None,
    }
    if result.model_size is not None:
        cells["variables"], cells["rows"], cells["nonzeros"] = result.model_size
    reached = {}
    if result.assignment is not None:
        before, after = ranks_before_and_after(result.instance, result.assignment)
        cells["improved"] = int(np.count_nonzero(after < before))
        cells["mean_rank_before"] = round(float(before.mean()), 6)
        cells["mean_rank_after"] = round(float(after.mean()), 6)
        if result.instance.priorities is None or result.efficient:
            reached = values_of(result.instance.without_priorities, result.assignment)
    columns = dict(result.columns)
    if has_lazy_rows:  # For any other method, a column of this name is its own.
        cells[LAZY_ROWS] = columns.pop(LAZY_ROWS.removeprefix(OURS), None)
    cells |= _own_columns(columns, trial)
    return Outcome(cells, result.allocation, _thinned(result.trace), reached)


def _thinned(trace: tuple[Progress, ...]) -> list[list[float | None]]:
    """Shorten a long trace, but keep its highest bound and lowest cost for the cross-check."""
    kept = {*trace[:: len(trace) // _MOST_TRACE_POINTS + 1], *trace[-1:]}
    for side, boldest in [(1, max), (2, min)]:
        claims = {point[side]: point for point in trace if point[side] is not None}
        kept |= {claims[boldest(claims)]} if claims else set()  # type: ignore[type-var]
    return [[round(point[0], 4), *point[1:]] for point in trace if point in kept]


def _own_columns(columns: Row, trial: Trial) -> Row:
    """Check the cells that the method adds. Of the table's own columns it may fill only two."""
    cells, taken = {}, {*COLUMNS, *DERIVED_COLUMNS, *make_row(trial.record)} - _OPEN_COLUMNS.keys()
    for name, given in columns.items():
        value = given.item() if isinstance(given, np.generic) else given
        if not (isinstance(name, str) and name.isidentifier()):
            raise InputError(f"the column name {name!r} must consist of letters, digits and _")
        if name in taken:
            raise InputError(f"the result table has a column {name!r} already; choose another name")
        if not isinstance(value, _OPEN_COLUMNS.get(name, int | float | str) | None):
            raise InputError(f"the column {name!r} cannot hold {value!r}")
        cells[name] = value
    return cells


def lp_bound(load: Callable[[], Trial], seconds: float, start_clock: Callable[[], None]) -> Any:
    """Find the bound of a formulation's LP relaxation, in the units of the trial's objective."""
    trial = load()
    objective = trial.record.solver.objective
    goal = make_objective(trial.instance.without_priorities, objective, trial.welfare)
    method: Any = make_solver(trial.record.solver)
    start_clock()
    if (cost := method.relaxation_bound(goal.market, time.monotonic() + seconds)) is None:
        return None
    # Adding 0 turns -0.0 into 0.0.
    return float(round((goal.offset + goal.step * cost) / 10**goal.decimals, _LP_DECIMALS) + 0.0)
