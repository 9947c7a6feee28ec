"""What a method is given, and what it gives back."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Protocol, runtime_checkable

from mindist_bench.problem.market import IntArray, Market
from mindist_bench.problem.priorities import Priorities
from mindist_bench.problem.result import ModelSize

OUT_OF_TIME_FOR_MODEL = "the time limit passed while the model was being built"
OUT_OF_TIME_FOR_SEARCH = "the time limit was too short to start the search"
OUT_OF_TIME_FOR_STABILITY = "the time ran out, and deferred acceptance has no allocation yet"


def _ignore(*bounds: object, **named: object) -> None:
    """Do nothing, as the default callback."""


@dataclass(frozen=True, kw_only=True)
class Budget:
    """The resources of one solve.

    Attributes:
        deadline: when to return, on the clock `time.monotonic`.
        threads: how many cores may be busy.
        seed: for every random choice.
        at_most: if set, a method may stop once it knows whether this cost can be reached.
        report: may be called with the lower and the upper bound whenever one improves.
        credit: may be called with the name of whatever has just moved a bound, and with both
            bounds. `--verbose` prints that.
    """

    deadline: float
    threads: int = 1
    seed: int = 0
    at_most: int | None = None
    report: Callable[[int | None, int | None], None] = _ignore
    credit: Callable[[str, int, int], None] = _ignore

    @property
    def seconds_left(self) -> float:
        """The time until the deadline, or 0 once it has passed."""
        return max(0.0, self.deadline - time.monotonic())


@dataclass(frozen=True, eq=False)
class Answer:
    """A method's claim, which `solve` checks before anybody sees it.

    Attributes:
        assignment: the best one found, with one object number per agent, or `None`.
        lower_bound: a total cost that no efficient assignment goes below, or `None`. Costs
            are whole numbers, so a fraction is rounded up, after allowing for rounding errors.
        build_seconds: the part of the time that went into building a model.
        model_size: that model's size.
        message: anything that the user should know.
        interrupted: whether Ctrl-C stopped the method.
        columns: further columns of an experiment's result table, by name.
    """

    assignment: IntArray | None
    lower_bound: float | None = None
    build_seconds: float = 0.0
    model_size: ModelSize | None = None
    message: str = ""
    interrupted: bool = False
    columns: Mapping[str, bool | int | float | str | None] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, kw_only=True)
class AnswerBesideTtc(Answer):
    """An answer with the result of top trading cycles, so that nobody need run that again."""

    ttc: IntArray


class Method(Protocol):
    """An algorithm that minimises the total option cost over a market's efficient assignments.

    A method may also have `prepare()`, which benchmarks call before they start the clock: the
    place for slow imports and compilation. They also warm a second copy of it up on tiny markets.
    """

    def solve(self, market: Market, budget: Budget) -> Answer:
        """Find the cheapest efficient assignment that the budget allows.

        Args:
            market: the numbers of the instance.
            budget: the deadline, the threads and the seed.

        Returns:
            The best assignment found, with a lower bound if the method has one.
        """


@runtime_checkable
class Licensed(Protocol):
    """A method or backend whose licence may come over a network, so it is fetched off the clock."""

    def check_out_licence(self) -> None:
        """Check out a licence that this process keeps, or raise `UnavailableError`."""


@runtime_checkable
class StableMethod(Protocol):
    """A method for priorities, whose assignment is stable and whose bound holds for all such."""

    def solve_stable(self, market: Market, priorities: Priorities, budget: Budget) -> Answer: ...
