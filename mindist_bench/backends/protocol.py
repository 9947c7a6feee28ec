"""What a MILP solver is given, and what it gives back."""

import math
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Protocol

from mindist_bench.problem.errors import UnavailableError

_LONGEST_LIMIT = 1e9


@dataclass(frozen=True)
class Job:
    """A minimisation in an LP file, so that every solver gets the very same model.

    Attributes:
        model: the file, in a scratch folder that the backend may use.
        deadline: on the clock `time.monotonic`.
        start: values of the integer variables in a feasible solution, by name.
    """

    model: Path
    deadline: float
    threads: int = 1
    seed: int = 0
    start: Mapping[str, float] = field(default_factory=dict)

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


class Backend(Protocol):
    """Solves to a gap of zero, silently, within the job's wall-clock deadline."""

    def version(self) -> str:
        """The solver's version. Raises `UnavailableError` if it cannot run here."""

    def size_cap(self) -> int | None:
        """The most variables, and the most rows, that the licence allows."""

    def solve(self, job: Job) -> Outcome: ...


def import_solver(package: str) -> ModuleType:
    try:
        return import_module(package)
    except ImportError as error:
        raise UnavailableError(
            f"{package} is not installed ({error}); run: pip install {package}"
        ) from None
