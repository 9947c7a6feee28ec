"""What a MILP solver is given, and what it gives back."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Protocol

from mindist_bench.problem.errors import UnavailableError

POLL_SECONDS = 0.05
"""How often a backend reports."""
_LONGEST_LIMIT = 1e9


@dataclass(frozen=True)
class Job:
    """A minimisation in an LP file, so that every solver gets the very same model.

    Attributes:
        model: the file, in a scratch folder that the backend may use.
        deadline: on the clock `time.monotonic`.
        start: values of the integer variables in a feasible solution, by name.
        tolerance: for integrality and feasibility, if not the solver's default.
        report: called now and then, on the caller's thread, with the bound and the incumbent's
            objective. Each is infinite while there is none.
    """

    model: Path
    deadline: float
    threads: int = 1
    seed: int = 0
    start: Mapping[str, float] = field(default_factory=dict)
    tolerance: float | None = None
    report: Callable[[float, float], None] = lambda bound, objective: None

    @property
    def seconds_left(self) -> float:
        return min(max(0.0, self.deadline - time.monotonic()), _LONGEST_LIMIT)


@dataclass(frozen=True)
class Outcome:
    """The best solution by variable name, if any, and the bound: infinite if infeasible.

    A variable that is left out is 0.
    """

    values: Mapping[str, float] | None
    bound: float = -math.inf
    is_interrupted: bool = False


class Backend(Protocol):
    """Solves to a gap of zero, silently, within the job's wall-clock deadline."""

    def version(self) -> str:
        """The solver's version. Raises `UnavailableError` if it cannot run here."""

    def size_cap(self) -> int | None:
        """The most variables, and the most rows, that the licence allows."""

    def solve(self, job: Job) -> Outcome:
        """Ctrl-C ends it with what it has. A second one raises `KeyboardInterrupt`."""


def import_solver(package: str) -> ModuleType:
    try:
        return import_module(package)
    except ImportError as error:
        raise UnavailableError(
            f"{package} is not installed ({error}); run: pip install {package}"
        ) from None
