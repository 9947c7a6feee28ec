"""The cheapest assignment, efficient or not: a lower bound, and a start for trading.

Where a better option never costs more, as for the most improved, trading keeps its cost, and that
is the exact answer in polynomial time.
"""

import numpy as np

from mindist_bench.methods.contest import Contest
from mindist_bench.methods.effort import Steps
from mindist_bench.methods.pools import transport
from mindist_bench.methods.ttc import top_trading_cycles


def relax_efficiency(contest: Contest) -> Steps:
    pooling = contest.pooling
    pool = pooling.pool
    net = transport.empty_network(len(pool.size), len(pool.target), len(pool.capacity))
    net.size[:], net.start[:], net.target[:], net.cost[:] = (
        pool.size,
        pool.start,
        pool.target,
        pool.cost,
    )
    net.tally[transport.TYPES] = len(pool.size)
    if not (yield from transport.solve_flow(net, pool.capacity)):
        raise RuntimeError("the flow has no solution, though the endowment is one")
    contest.prove(int(np.dot(net.flow, net.cost)))
    yield 0
    contest.offer(top_trading_cycles(contest.market, pooling.assignment_of(net.flow)))
