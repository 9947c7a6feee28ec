"""Branch and bound over price orders, for few objects and any number of agents.

A node knows how some pairs of prices compare. Its bound is the cheapest flow over the options that
this allows. If that flow has an improving cycle, the node splits on a pair from the cycle.
"""

import heapq
from itertools import count
from typing import NamedTuple

import numpy as np

from mindist_bench.methods.contest import Contest
from mindist_bench.methods.effort import Steps
from mindist_bench.methods.pools import relaxation, transport
from mindist_bench.methods.pools.pool import Pool
from mindist_bench.problem.market import IntArray

MAX_OBJECTS = 62
"""Sets of objects are machine words, and having nothing may need a bit too."""

_MOST_OPEN_NODES = 500_000
_NODE_CHARGE = 10_000


class _Node(NamedTuple):
    bound: int
    tiebreak: int
    known: IntArray
    duals: IntArray
    pair: tuple[int, int, int]


def search_orders(contest: Contest) -> Steps:
    """Dive from the open node with the least bound, so that both bounds improve."""
    pooling = contest.pooling
    pool, objects = pooling.pool, len(pooling.pool.capacity)
    net = transport.empty_network(len(pool.size), len(pool.target), objects)
    tables = _tables(pool)
    duals, serial = net.node[:objects, transport.DUAL], count(0, -1)
    queue: list[_Node] = []
    dive: list[_Node] = []

    def evaluate(known: IntArray) -> Steps:
        relaxation.relax(pool, tables, known, net)
        net.tally[transport.WORK] += _NODE_CHARGE
        if not (yield from transport.solve_flow(net, pool.capacity)):
            return
        arcs = net.start[net.tally[transport.TYPES]]
        if (cost := int(net.flow[:arcs] @ net.cost[:arcs])) < contest.cutoff:
            relaxation.share_out(pool, tables, net)
            pair = relaxation.contested_pair(tables, known)
            if pair[0] < 0:
                contest.offer(pooling.assignment_of(tables.flow))
            else:
                dive.append(_Node(cost, next(serial), known, duals - duals.max(), pair))

    yield from evaluate(np.array([1 << np.arange(objects), np.zeros_like(pool.capacity)]))
    while dive or queue:
        contest.prove(min(node.bound for node in [*dive, *queue[:1]]))
        node = dive.pop() if dive else heapq.heappop(queue)
        if node.bound >= contest.cutoff:
            continue
        low, high, strict = node.pair
        waiting = len(dive)
        opposite = 1 - strict if contest.market.has_ties or pooling.has_vacancies else 1
        for choice in [(low, high, strict), (high, low, opposite)]:
            known = node.known.copy()
            relaxation.decide(known, *choice)
            duals[:] = node.duals
            yield from evaluate(known)
        dive[waiting:] = sorted(dive[waiting:], reverse=True)
        # With the queue full, the search goes on depth first and needs no more memory.
        while len(dive) > waiting + 1 and len(queue) < _MOST_OPEN_NODES:
            heapq.heappush(queue, dive.pop(waiting))
    contest.prove(contest.cutoff)


def _tables(pool: Pool) -> relaxation.Tables:
    objects, types = len(pool.capacity), len(pool.size)
    first = pool.start[pool.owner]
    tier = first + pool.rank
    # Sums of distinct bits are unions, and differences of them survive overflow.
    bits = 1 << pool.target
    running = np.concatenate([[0], np.cumsum(bits)])
    tier_start, tier_end = (np.searchsorted(tier, tier, side) for side in ("left", "right"))
    shapes = [types, 2 << types.bit_length(), objects, len(tier), (2, objects, objects), objects]
    return relaxation.Tables(
        running[tier_start] - running[first],
        running[tier_end] - running[tier_start] - bits,
        *(np.zeros(shape, dtype=np.int64) for shape in shapes),
    )
