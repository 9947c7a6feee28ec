"""An instance's agents and priorities in names, as the writers need them."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from operator import itemgetter
from typing import NamedTuple

from mindist_bench.problem.amounts import from_whole_units
from mindist_bench.problem.instance import Instance, name_assignment
from mindist_bench.problem.priorities import PriorityLists, Ranking


class NamedAgent(NamedTuple):
    """One agent. `tiers` includes the endowment only if it is tied with another object."""

    agent: str
    endowment: str | None
    cost: int | float
    tiers: list[list[str]]


def named_agents(instance: Instance) -> Iterator[NamedAgent]:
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
        yield NamedAgent(agent, endowment, moving_cost, tiers)


def priority_rows(instance: Instance) -> list[list[object]]:
    """Make the table of priorities, with its header row. Ranks count from 1."""
    priorities = instance.priorities
    assert priorities is not None
    records = zip(priorities.agent.tolist(), priorities.rank.tolist(), strict=True)
    rows: list[list[object]] = [[instance.agents[agent], rank + 1] for agent, rank in records]
    if priorities.target is None:
        return [["agent", "rank"], *rows]
    by_object = zip(priorities.target.tolist(), rows, strict=True)
    return [["object", "agent", "rank"], *([instance.objects[obj], *row] for obj, row in by_object)]


def priority_lists(instance: Instance) -> PriorityLists:
    """Return the priorities in the form that `Instance.from_dicts` takes."""
    header, *rows = priority_rows(instance)
    if "object" not in header:
        return _ranking(rows)
    return {str(obj): _ranking(list(own)) for obj, own in groupby(rows, itemgetter(0))}


def _ranking(rows: list[list[object]]) -> Ranking:
    tiers = ([str(row[-2]) for row in tied] for _, tied in groupby(rows, itemgetter(-1)))
    return [tier[0] if len(tier) == 1 else tier for tier in tiers]
