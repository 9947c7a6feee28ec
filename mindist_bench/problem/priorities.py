"""The other side of a two-sided market: the order in which objects admit agents."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mindist_bench.problem.errors import InputError
from mindist_bench.problem.market import IntArray, Market

Ranking = Sequence[str | Collection[str]]
"""Names, with the highest priority first. A list within the list is a tie."""

PriorityLists = Mapping[str, Ranking] | Ranking
"""A ranking of the agents for each object, or one ranking that all objects share."""

HOLDER = -1
"""The position of an agent at the object that it holds, which is before every listed agent."""


@dataclass(frozen=True, eq=False)
class Priorities:
    """The entries of the objects' lists, in read-only arrays sorted by object, rank and agent.

    An object's holders come before all that it lists, and the agents that it leaves out come
    after them, tied with each other.

    Attributes:
        agent: the agent of each entry.
        rank: its tier. Any whole numbers may be given, the lowest first; each list is renumbered
            from 0.
        target: the object on whose list it stands, or `None` for one list that all objects share.
    """

    agent: IntArray
    rank: IntArray
    target: IntArray | None = None

    def __post_init__(self) -> None:
        agent, rank = (np.asarray(values, dtype=np.int64) for values in (self.agent, self.rank))
        target = np.zeros_like(agent) if self.target is None else np.asarray(self.target, np.int64)
        if not len(agent) == len(rank) == len(target):
            raise InputError("agent, rank and target must have one entry per priority")
        order = np.lexsort((agent, rank, target))
        agent, rank, target = agent[order], rank[order], target[order]
        tier = np.cumsum(np.diff(rank, prepend=rank[:1]) != 0, dtype=np.int64)
        rank = tier - tier[np.searchsorted(target, target)]
        for name, values in {"agent": agent, "rank": rank, "target": target}.items():
            values.flags.writeable = False
            if getattr(self, name) is not None:
                object.__setattr__(self, name, values)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.agent, self.rank, self.target)

    def require_fit(self, market: Market) -> None:
        if np.any((self.agent < 0) | (self.agent >= market.num_agents)):
            raise InputError("a priority names an agent that does not exist")
        target = self.target
        if target is not None and np.any((target < 0) | (target >= market.num_objects)):
            raise InputError("a priority names an object that does not exist")
        pairs = np.sort(self.agent if target is None else target * market.num_agents + self.agent)
        if np.any(pairs[1:] == pairs[:-1]):
            raise InputError("a list of priorities has an agent twice")

    def priority_ranks(self, market: Market) -> IntArray:
        """Give each option its agent's position among its object's priorities. Low goes first.

        The position is `HOLDER`, a rank, or the number of agents if the agent is not listed.
        """
        unlisted = market.num_agents
        if self.target is None:
            by_agent = np.full(market.num_agents, unlisted)
            by_agent[self.agent] = self.rank
            position = by_agent[market.owner]
        else:
            width = market.num_objects + 1
            _, options, entries = np.intersect1d(
                market.owner * width + market.target,
                self.agent * width + self.target,
                assume_unique=True,
                return_indices=True,
            )
            position = np.full(market.num_options, unlisted)
            position[options] = self.rank[entries]
        position[market.home] = HOLDER
        return position
