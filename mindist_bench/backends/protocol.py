"""What a MILP solver is given, and what it gives back."""

import math
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, Protocol

from mindist_bench.backends.parameters import Parameter
from mindist_bench.problem.errors import UnavailableError

POLL_SECONDS = 0.05
"""How often a backend reports its bounds."""
GRACE_SECONDS = 2
"""How long we wait for a solver that overruns its limit, as it can in the root LP."""
USUAL_TOLERANCE = 1e-5
"""The loosest default tolerance of the common solvers, which is Gurobi's and CPLEX's."""
QUADRATIC, SOS = "quadratic", "SOS"
"""The kinds of row, besides linear ones, that an LP file can hold."""
_LONGEST_LIMIT = 1e9


class Row(NamedTuple):
    """A linear row: `least` <= the sum of each factor times its variable <= `most`."""

    names: tuple[str, ...]
    factors: tuple[float, ...]
    least: float
    most: float


class Point(Enum):
    """What kind of point a solver asks about."""

    INTEGRAL = auto()
    FRACTIONAL = auto()
    CANDIDATE = auto()  # It is integral, and the solver will only accept or reject it.


Separate = Callable[[Mapping[str, float], Point], list[Row]]


@dataclass(frozen=True)
class Job:
    """A minimisation in an LP file, so that every solver gets the very same model.

    Attributes:
        model: the file, in a scratch folder that the backend may use.
        deadline: when to return, on the clock `time.monotonic`.
        start: values of the integer variables in a feasible solution, by name.
        tolerance: the tolerance for integrality and feasibility, if not the solver's default.
        parameters: the user's native parameters, which are set after our own.
        log: the file that the solver's log should go to, if it is wanted.
        report: called regularly, on the caller's thread, with the bound and the incumbent's
            objective. Each is infinite while there is none.
        pyomo_model: the model that the file was written from, for a solver that reads no file.
        pyomo_variables: its variables, by their names in the file.
        priorities: by name, how early to branch on a variable. The default is 0.
        separate: gives the lazy rows that a point violates, to a backend that `has_callbacks`.
        separates_fractional: whether it also takes fractional points, or "root" if only there.
        has_quadratic_rows: whether the model has such a row.
    """

    model: Path
    deadline: float
    threads: int = 1
    seed: int = 0
    start: Mapping[str, float] = field(default_factory=dict)
    tolerance: float | None = None
    parameters: Sequence[Parameter] = ()
    log: Path | None = None
    report: Callable[[float, float], None] = lambda bound, objective: None
    pyomo_model: Any = None
    pyomo_variables: Mapping[str, Any] = field(default_factory=dict)
    priorities: Mapping[str, int] = field(default_factory=dict)
    separate: Separate | None = None
    separates_fractional: bool | str = False
    has_quadratic_rows: bool = False

    @property
    def seconds_left(self) -> float:
        return min(max(0.0, self.deadline - time.monotonic()), _LONGEST_LIMIT)


class Ending(Enum):
    """What a solver's status means for its incumbent and its bound."""

    USUAL = auto()  # at the optimum, at the time limit, or by Ctrl-C
    INFEASIBLE = auto()
    OTHER_LIMIT = auto()  # such as one on nodes
    MEMORY = auto()
    TOO_LARGE = auto()  # for the licence
    FAILURE = auto()  # such as numerical trouble

    @staticmethod
    def of(status: str, endings: Mapping["Ending", Collection[str]]) -> "Ending":
        """Look up what a status means.

        One that is not listed, perhaps of a later release, fails.
        """
        return next((ending for ending in endings if status in endings[ending]), Ending.FAILURE)


@dataclass(frozen=True)
class SolverOutput:
    """The best solution by variable name, if any, and the bound: infinite if infeasible.

    A variable that is left out is 0. `message` tells of an ending that is not the usual one, and
    `nodes` counts the nodes of the branch and bound, as the solver does. `earlier` has the
    incumbents before the best, if the solver tells them.
    """

    values: Mapping[str, float] | None
    bound: float = -math.inf
    is_interrupted: bool = False
    ending: Ending = Ending.USUAL
    message: str = ""
    nodes: int | None = None
    earlier: Sequence[Mapping[str, float]] = ()

    @classmethod
    def at(
        cls, ending: Ending, values: Mapping[str, float] | None, bound: float, message: str
    ) -> "SolverOutput":
        """Keep what counts at such an ending. An incumbent always does, as it will be checked."""
        if ending is Ending.INFEASIBLE:
            return cls(None, math.inf, ending=ending)
        if ending is Ending.FAILURE or not math.isfinite(bound):
            bound = -math.inf
        return cls(values, bound, ending=ending, message="" if ending is Ending.USUAL else message)


class Backend(Protocol):
    """Solves to a gap of zero, silently, within the job's wall-clock deadline.

    One that needs a licence is also `Licensed`.
    """

    @property
    def row_kinds(self) -> Collection[str]:
        """The kinds of row, of `QUADRATIC` and `SOS`, that the solver takes."""

    @property
    def sets_tolerance(self) -> bool:
        """Whether a job's `tolerance` reaches the solver."""

    @property
    def has_callbacks(self) -> bool:
        """Whether it calls a job's `separate` during its search."""

    def version(self) -> str:
        """Return the solver's version. Raises `UnavailableError` if it is not installed."""

    def size_cap(self) -> int | None:
        """Return the most variables, and the most rows, that the licence allows.

        Raises `UnavailableError` if there is no valid licence.
        """

    def parameter(self, name: str, value: object) -> Parameter:
        """Check a native parameter. Raises `InputError` for an unknown name or a bad value."""

    def solve(self, job: Job) -> SolverOutput:
        """Solve the job's model.

        Ctrl-C ends the solve with what it has. A second one raises `KeyboardInterrupt`.
        """


def import_solver(package: str) -> ModuleType:
    try:
        return import_module(package)
    except ImportError as error:
        raise UnavailableError(
            f"{package} is not installed ({error}); run: pip install {package}"
        ) from None
