"""One solver on one instance: what is asked, what comes back, and the measurement itself."""

import socket
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from mindist_bench.bench.solvers import Solver
from mindist_bench.problem.errors import PrioritiesError
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.method import INTERRUPTED, INTERRUPTED_EARLY, Method
from mindist_bench.problem.ranks import ranks_before_and_after
from mindist_bench.problem.result import Result, Status
from mindist_bench.solving import solve

_MOST_TRACE_POINTS = 400


@dataclass(frozen=True)
class Limits:
    time_limit: float
    memory_limit_mb: float | None
    threads: int


@dataclass(frozen=True)
class Trial:
    """All that a worker needs, on any machine.

    Attributes:
        peers: the run's solvers. All are loaded before the first trial, so that every trial starts
            with the same memory in use.
        versions: of the packages that the run was planned with.
    """

    instance: Instance
    solver: Solver
    seed: int
    limits: Limits
    peers: tuple[Solver, ...]
    versions: dict[str, str]


@dataclass(frozen=True)
class Outcome:
    """Cells of the result table, the allocation by name, and the bounds over time."""

    cells: dict[str, Any]
    allocation: dict[str, str | None] | None = None
    trace: list[list[float | None]] = field(default_factory=list)

    @classmethod
    def failure(cls, status: Status, message: str) -> Self:
        return cls({"status": str(status), "message": message})

    @property
    def status(self) -> Status:
        return Status(self.cells["status"])

    def with_cells(self, **cells: Any) -> "Outcome":
        return Outcome(self.cells | cells, self.allocation, self.trace)


def measure(trial: Trial, method: Method) -> Outcome:
    try:
        result = solve(
            trial.instance,
            method,
            time_limit=trial.limits.time_limit,
            threads=trial.limits.threads,
            seed=trial.seed,
            objective=trial.solver.objective,
        )
    except PrioritiesError as refusal:
        # One folder may hold instances with priorities and without.
        return Outcome.failure(Status.UNAVAILABLE, str(refusal))
    if result.message in (INTERRUPTED, INTERRUPTED_EARLY):  # a signal to this process alone
        return Outcome.failure(Status.ERROR, result.message)
    ran = result.status not in (Status.TOO_LARGE, Status.UNAVAILABLE, Status.MEMORY)
    cells = {
        "status": str(result.status),
        "message": result.message or None,
        "distance": result.distance,
        "objective": result.objective,
        "lower_bound": result.lower_bound,
        "upper_bound": result.upper_bound,
        "verified": result.assignment is not None,
        "build_seconds": round(result.build_seconds, 6) if ran else None,
        "solve_seconds": round(result.solve_seconds, 6) if ran else None,
        "host": socket.gethostname(),
        **({} if result.model_size is None else result.model_size._asdict()),
        **_ranks(result),
    }
    return Outcome(cells, result.allocation, _thinned_trace(result))


def _ranks(result: Result) -> dict[str, float]:
    if result.assignment is None:
        return {}
    before, after = ranks_before_and_after(result.instance, result.assignment)
    return {
        "improved": int(np.count_nonzero(after < before)),
        "mean_rank_before": round(float(before.mean()), 6),
        "mean_rank_after": round(float(after.mean()), 6),
    }


def _thinned_trace(result: Result) -> list[list[float | None]]:
    every = len(result.trace) // _MOST_TRACE_POINTS + 1
    kept = [*result.trace[:-1:every], *result.trace[-1:]]
    return [[round(seconds, 4), lower, upper] for seconds, lower, upper in kept]
