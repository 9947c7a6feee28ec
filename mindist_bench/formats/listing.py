"""An instance agent by agent, in names, as the writers need it."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from mindist_bench.problem.amounts import from_whole_units
from mindist_bench.problem.instance import Instance, name_assignment


class Listing(NamedTuple):
    """`tiers` has the endowment only where it is tied with another object."""

    agent: str
    endowment: str | None
    cost: int | float
    tiers: list[list[str]]


def listings(instance: Instance) -> Iterator[Listing]:
    market = instance.market
    target, rank, cost = market.target.tolist(), market.rank.tolist(), market.cost.tolist()
    spans = pairwise(market.start.tolist())
    held = name_assignment(instance, market.endowment)
    for (agent, endowment), (first, end) in zip(held.items(), spans, strict=True):
        tiers: list[list[str]] = [[] for _ in range(rank[end - 1] + 1)]
        for option in range(first, end - 1):
            tiers[rank[option]].append(instance.objects[target[option]])
        if tiers[-1] and endowment is not None:
            tiers[-1].append(endowment)
        else:
            tiers.pop()
        moving_cost = from_whole_units(cost[first], instance.cost_decimals) if tiers else 1
        yield Listing(agent, endowment, moving_cost, tiers)
