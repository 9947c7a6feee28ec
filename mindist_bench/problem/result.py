"""What a solve returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from itertools import compress
from typing import TYPE_CHECKING, NamedTuple

from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import IntArray
from mindist_bench.problem.ranks import ranks_before_and_after
from mindist_bench.problem.trades.dummies import name_allocation

if TYPE_CHECKING:
    import pandas as pd


class Status(StrEnum):
    """How a solve, or a benchmark trial, ended. Each status equals its name in lower case.

    Attributes:
        OPTIMAL: there is a checked allocation, and a bound that meets it. In an experiment, the
            bound must have met it within the time limit.
        FEASIBLE: there is a checked allocation with no proof, or with one that came too late.
        TIMEOUT: the time limit was reached with no allocation.
        MEMORY: the memory limit was reached with no allocation.
        TOO_LARGE: a licence or a size limit refused the instance.
        UNAVAILABLE: the solver is not installed, has no licence, or declines priorities or a kind
            of row.
        SKIPPED: the trial was not run, because every seed failed at a smaller size.
        WRONG: the allocation failed the check, or a claim is refuted.
        ERROR: anything else went wrong, and the message says what.
    """

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    TIMEOUT = "timeout"
    MEMORY = "memory"
    TOO_LARGE = "too_large"
    UNAVAILABLE = "unavailable"
    SKIPPED = "skipped"
    WRONG = "wrong"
    ERROR = "error"


REFUSALS = (Status.TOO_LARGE, Status.UNAVAILABLE)
"""The statuses of a solve that could not be attempted. They say nothing of speed."""


class Progress(NamedTuple):
    """The bounds on the optimum, in the user's terms, some seconds into a solve."""

    seconds: float
    lower_bound: int | float | None
    upper_bound: int | float | None


class ModelSize(NamedTuple):
    variables: int
    rows: int
    nonzeros: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """A checked allocation with its proof and bounds, or the reason why there is none.

    Attributes:
        instance: the instance that was solved.
        status: `optimal` only if the allocation passed the check and the bounds meet.
        distance: how many agents move.
        ttc_distance: how many top trading cycles would move, if the method started from that.
        objective: the allocation's moving cost, agents improved, or welfare.
        lower_bound: a value that the optimum is not below, or `None` if unknown.
        upper_bound: a value that the optimum is not above, or `None` if unknown.
        prices: by object, the proof that the allocation is efficient; `None` with priorities.
        efficient: with priorities, whether the stable allocation is Pareto efficient too.
        answer: the answer to the question `at_most`, if it was asked: "yes", "no" or "unknown".
        message: why there is no allocation, that the search was interrupted, or how ties broke.
        interrupted: whether Ctrl-C stopped the method.
        seconds: the whole call but for checking out a licence. It includes the next two and the
            check.
        build_seconds: the time to build a model or formula.
        solve_seconds: the rest of the method's time.
        model_size: the `variables`, `rows` and `nonzeros` of the model that was built, if any.
        columns: what the method adds to a result table, such as the `nodes` of a MILP solver.
        trace: the `seconds`, `lower_bound` and `upper_bound`, each time that a bound improved.
        assignment: `allocation` as one object number per agent, -1 for none. It is in the
            market's terms, so in a math trade it goes through the dummies.
    """

    instance: Instance
    status: Status
    distance: int | None = None
    ttc_distance: int | None = None
    objective: int | float | None = None
    lower_bound: int | float | None = None
    upper_bound: int | float | None = None
    prices: dict[str, int] | None = field(default=None, repr=False)
    efficient: bool | None = None
    answer: str | None = None
    message: str = ""
    interrupted: bool = False
    seconds: float = 0.0
    build_seconds: float = 0.0
    solve_seconds: float = 0.0
    model_size: ModelSize | None = field(default=None, repr=False)
    columns: Mapping[str, bool | int | float | str | None] = field(default_factory=dict, repr=False)
    trace: tuple[Progress, ...] = field(default=(), repr=False)
    assignment: IntArray | None = field(default=None, repr=False)

    @cached_property
    def allocation(self) -> dict[str, str | None] | None:
        """Each agent's object, `None` for an agent who gets none. Dummies are passed through."""
        return None if self.assignment is None else name_allocation(self.instance, self.assignment)

    def to_frame(self) -> "pd.DataFrame":
        """Make a table with a row per agent, or in a math trade per real item.

        Returns:
            The columns agent, endowment, object, moved, rank_before and rank_after, and in a math
            trade also user. Ranks count from 1 for a first choice.

        Raises:
            ValueError: the result has no allocation.
        """
        import pandas as pd

        if self.assignment is None or self.allocation is None:
            raise ValueError(f"there is no allocation: the status is {self.status}")
        instance, held = self.instance, self.instance.endowments
        before, after = ranks_before_and_after(instance, self.assignment)
        users = {"user": list(compress(instance.users, instance.is_real))} if instance.users else {}
        return pd.DataFrame(
            {
                "agent": list(held),
                "endowment": list(held.values()),
                "object": [self.allocation[agent] for agent in held],
                "moved": (self.assignment != instance.market.endowment)[instance.is_real],
                "rank_before": before,
                "rank_after": after,
                **users,
            }
        )
