"""Pruning an agent's options below a set of objects that the other agents are too few to fill.

By Hall's condition such a set has a free seat, which the agent would prefer to anything below it.
"""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import Market
from mindist_bench.search.compiling.kernels import routine
from mindist_bench.search.compiling.records import Int32, Int32Array, Record, Records, new_records
from mindist_bench.search.presolve.domains import Domains, prune_worse

_NOBODY = -1


class _HallSet(Record):
    """The agents who list a set of objects, where one of them found the others too few."""

    size: Int32
    seats: Int32  # the seats on the list of `reader` that only these agents can fill
    reader: Int32


class HallSets(NamedTuple):
    """The sets found so far, kept for others who list their objects, as counting takes long."""

    found_by: Records[_HallSet]
    counted_by: Int32Array  # by agent: who last counted it
    finder: Int32Array  # by object: the agent whose set has everyone who lists the object


def new_hall_sets(market: Market) -> HallSets:
    found_by = new_records(_HallSet, market.num_agents)
    found_by["reader"] = _NOBODY
    sizes = market.num_agents, market.num_objects + 1
    return HallSets(found_by, *(np.full(size, _NOBODY, dtype=np.int32) for size in sizes))


@routine
def prune_by_hall_set(domains: Domains, sets: HallSets, agent: int) -> None:
    """Prune below the first option that ensures the agent a seat. Call it once per agent."""
    option = _assured_by_known_set(domains, sets, agent)
    if option == _NOBODY:
        option = _assured_by_counting(domains, sets, agent)
    if option != _NOBODY:
        prune_worse(domains, option)


@routine
def _assured_by_known_set(domains: Domains, sets: HallSets, agent: int) -> int:
    for option in range(domains.start[agent], domains.start[agent + 1]):
        finder = sets.finder[domains.target[option]]
        if finder != _NOBODY and domains.is_open[option]:
            hall_set = sets.found_by[finder]
            if hall_set.reader != agent:
                hall_set.reader, hall_set.seats = agent, 0
            hall_set.seats += domains.objects[domains.target[option]].seats
            if hall_set.seats >= hall_set.size:
                return option
    return _NOBODY


@routine
def _assured_by_counting(domains: Domains, sets: HallSets, agent: int) -> int:
    """Find the first option down to which the agent's list has more seats than others want.

    The other agents are counted only until they suffice.
    """
    objects, target = domains.objects, domains.target
    reading = domains.start[agent]
    at, seats, others = objects[target[reading]].first, 0, 0
    sets.counted_by[agent] = agent
    for option in range(domains.start[agent], domains.start[agent + 1] - 1):
        seats += objects[target[option]].seats
        while others < seats:
            domains.scalars[0].work += 1
            if at < objects[target[reading]].end:
                listing = domains.named_agents[at]
                at += 1
                if domains.is_open[listing] and sets.counted_by[domains.owner[listing]] != agent:
                    sets.counted_by[domains.owner[listing]] = agent
                    others += 1
            elif reading < option:
                reading += 1
                at = objects[target[reading]].first
            else:
                _remember(domains, sets, agent, others + 1)
                return option
    return _NOBODY


@routine
def _remember(domains: Domains, sets: HallSets, agent: int, size: int) -> None:
    sets.found_by[agent].size = size
    for option in range(domains.start[agent], domains.start[agent + 1] - 1):
        obj = domains.objects[domains.target[option]]
        at = obj.first
        while at < obj.end and (
            not domains.is_open[domains.named_agents[at]]
            or sets.counted_by[domains.owner[domains.named_agents[at]]] == agent
        ):
            at += 1
        domains.scalars[0].work += 1 + at - obj.first
        if at == obj.end:
            sets.finder[domains.target[option]] = agent
