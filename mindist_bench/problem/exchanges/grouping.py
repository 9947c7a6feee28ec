"""Grouping an assignment's moves into exchanges."""

from itertools import chain

import numpy as np

from mindist_bench.problem.exchanges.cycle_splicing import balance_cycles
from mindist_bench.problem.exchanges.exchange import Exchanges
from mindist_bench.problem.exchanges.short_cycles import short_cycles
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import NOTHING, BoolArray, IntArray, Market
from mindist_bench.problem.trades.dummies import final_items

# Each of the two ways to shorten cycles has a limit on its work, worth one or two seconds.
_SEARCH_WORK, _SPLICING_WORK = 4_000_000, 20_000_000
_MOST_SEARCHED_ARCS = 200_000
"""The most pairs of objects with moves between them for which short cycles are sought.

With more, the search would reach too few of them to matter.
"""


def exchanges(instance: Instance, assignment: IntArray) -> Exchanges:
    """Group the moves into chains and cycles. None waits for another, or visits an object twice.

    Each cycle ends with its agent of least moving cost. In a math trade, the moves are those of the
    real items to their final items.
    """
    market, target = instance.market, final_items(instance, assignment)
    is_left = (target != market.endowment) & instance.is_real
    shares_seats = market.capacity.max(initial=0) > 1
    cycles = _shortest_first(market, target, is_left) if shares_seats else []
    is_left[list(chain.from_iterable(cycles))] = False
    chains, others = _follow_vacancies(market, target, np.flatnonzero(is_left))
    cycles += others
    if shares_seats:
        cycles = balance_cycles(cycles, target, _SPLICING_WORK)
    groups = chains + sorted(cycles, key=len)
    movers = np.fromiter(chain.from_iterable(groups), np.int64)
    start = np.cumsum([0, *map(len, groups)])
    if cycles:
        first = start[len(chains)]
        movers[first:] = _cheapest_last(market, movers[first:], start[len(chains) :] - first)
    return Exchanges(instance, target, movers, start, len(chains))


def _shortest_first(market: Market, target: IntArray, moves: BoolArray) -> list[list[int]]:
    agents = np.flatnonzero(moves & (market.endowment != NOTHING))[::-1]
    sources, targets = market.endowment[agents], target[agents]
    if np.count_nonzero(np.diff(np.sort(sources << 32 | targets))) > _MOST_SEARCHED_ARCS:
        return []
    arcs = zip(agents.tolist(), sources.tolist(), targets.tolist(), strict=True)
    return list(short_cycles(arcs, _SEARCH_WORK))


def _follow_vacancies(
    market: Market, target: IntArray, movers: IntArray
) -> tuple[list[list[int]], list[list[int]]]:
    """Follow each vacated seat to the agent who takes it. Return the chains and the cycles."""
    # The extra object is NOTHING, which nobody enters, so a chain ends at a newcomer.
    objects = market.num_objects + 1
    movers = movers[np.argsort(target[movers], kind="stable")]
    sources = market.endowment[movers] % objects
    arrivals = np.bincount(target[movers], minlength=objects)
    gain = np.maximum(arrivals - np.bincount(sources, minlength=objects), 0)
    ends = np.cumsum(arrivals)
    # Unlike a list's numbers, those of a memory view lie together, which saves cache misses.
    agent_at, source_at, end = movers.data, sources.data, ends.data
    unused, step_into = (ends - arrivals).data, np.full(objects, -1).data
    cycles: list[list[int]] = []

    def follow(obj: int) -> list[int]:
        path: list[int] = []
        visited, step_into[obj] = [obj], 0
        while (at := unused[obj]) < end[obj]:
            unused[obj], obj = at + 1, source_at[at]
            path.append(agent_at[at])
            if (step := step_into[obj]) >= 0:
                cycles.append(path[step:])
                for left in visited[step:]:
                    step_into[left] = -1
                del path[step:], visited[step:]
            step_into[obj] = len(path)
            visited.append(obj)
        for left in visited:
            step_into[left] = -1
        return path

    chains = [follow(obj) for obj in np.repeat(np.arange(objects), gain).tolist()]
    for obj in target[np.sort(movers)].tolist():
        if unused[obj] < end[obj]:
            follow(obj)
    return chains, cycles


def _cheapest_last(market: Market, movers: IntArray, start: IntArray) -> IntArray:
    """Turn each cycle so that it ends with the last of its cheapest movers."""
    cost, sizes = market.cost[market.start[movers]], np.diff(start)
    first, size, at = np.repeat(start[:-1], sizes), np.repeat(sizes, sizes), np.arange(len(movers))
    is_cheapest = cost == np.repeat(np.minimum.reduceat(cost, start[:-1]), sizes)
    last = np.repeat(np.maximum.reduceat(at * is_cheapest, start[:-1]), sizes)
    turned: IntArray = movers[first + (at + last + 1 - 2 * first) % size]
    return turned
