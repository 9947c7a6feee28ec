"""A market with the names that its users know."""

import hashlib
import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Self

from mindist_bench.problem.amounts import Amount
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.intake.frames import build_from_frame
from mindist_bench.problem.intake.mappings import build_from_dicts
from mindist_bench.problem.market import NOTHING, IntArray, Market

if TYPE_CHECKING:
    import pandas as pd

Allocation = Mapping[str, str | None]


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Who holds what, and what each would rather have.

    Attributes:
        agents: the agents' names, in the market's order.
        objects: the objects' names, likewise.
        market: the numbers. Each agent stays for free and moves at its one moving cost.
        cost_decimals: a moving cost is its value in `market.cost` over `10 ** cost_decimals`.
    """

    agents: tuple[str, ...]
    objects: tuple[str, ...]
    market: Market
    cost_decimals: int = 0

    def __post_init__(self) -> None:
        for kind, names, count in [
            ("agent", self.agents, self.market.num_agents),
            ("object", self.objects, self.market.num_objects),
        ]:
            if not len(names) == len(set(names)) == count:
                raise InputError(f"the instance needs {count} different {kind} names")

    @classmethod
    def from_dicts(
        cls,
        preferences: Mapping[str, Sequence[str | Collection[str]]],
        endowments: Mapping[str, str | None],
        capacities: Mapping[str, int] | None = None,
        costs: Mapping[str, Amount] | None = None,
    ) -> Self:
        """An instance from plain Python values.

        Args:
            preferences: each agent's choices, best first. A list within the list is a tie.
            endowments: what each agent holds. An agent left out, or with `None`, is a newcomer.
            capacities: seats by object. An object left out has as many seats as holders.
            costs: what it costs to move each agent; 1 for an agent left out.
        """
        return cls(*build_from_dicts(preferences, endowments, capacities or {}, costs or {}))

    @classmethod
    def from_frame(
        cls, frame: "pd.DataFrame", capacities: "Mapping[str, int] | pd.DataFrame | None" = None
    ) -> Self:
        """An instance from the instance table, in its wide or its long form."""
        return cls(*build_from_frame(frame, capacities))

    @classmethod
    def from_market(cls, market: Market) -> Self:
        """The market with its agents named a0, a1, … and its objects h0, h1, …"""
        agents = tuple(f"a{agent}" for agent in range(market.num_agents))
        return cls(agents, tuple(f"h{obj}" for obj in range(market.num_objects)), market)

    def __repr__(self) -> str:
        return f"<Instance of {len(self.agents):,} agents and {len(self.objects):,} objects>"

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the numbers, the same on every machine. Names do not count."""
        market = self.market
        shape = [market.num_agents, market.num_objects, self.cost_decimals]
        digest = hashlib.sha256(json.dumps(shape).encode())
        for values in (market.capacity, market.start, market.target, market.rank, market.cost):
            digest.update(values.astype("<i8").tobytes())
        return digest.hexdigest()[:16]

    @property
    def endowments(self) -> dict[str, str | None]:
        """What each agent holds at the start; `None` for a newcomer."""
        return name_assignment(self, self.market.endowment)


def name_assignment(instance: Instance, assignment: IntArray) -> dict[str, str | None]:
    """An assignment in the instance's names."""
    names = (None if obj == NOTHING else instance.objects[obj] for obj in assignment.tolist())
    return dict(zip(instance.agents, names, strict=True))
