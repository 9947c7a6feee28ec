"""The cheapest assignment, efficient or not, which is one min-cost flow.

Dropping efficiency can only lower the optimum, so the flow's cost is a lower bound. TTC from that
assignment gives an efficient one. Where a better option never costs more, as for `most-improved`,
TTC keeps the cost, so this engine is exact in polynomial time.
"""

import numpy as np

from mindist_bench.problem.market import Market
from mindist_bench.search.component import Component
from mindist_bench.search.engine import Engine, Slice, Slices
from mindist_bench.search.flow import transport
from mindist_bench.search.flow.agent_types import Aggregation
from mindist_bench.search.ttc import top_trading_cycles


def _fits(market: Market) -> bool:
    """Tell whether staying costs anything. Otherwise the bound would be 0."""
    return bool(market.cost[market.home].any())


def _relax(component: Component, seed: int) -> Slices:
    aggregation = component.shared(Aggregation)
    types = aggregation.types
    net = transport.full_network(types, types.cost)
    if not (yield from transport.solve_flow(net, types.capacity)):
        raise RuntimeError("the flow has no solution, though the endowment is one")
    yield Slice(0, bound=int(np.dot(net.flow, net.cost)))
    yield Slice(0, top_trading_cycles(component.market, aggregation.assignment_of(net.flow)))


RELAXATION = Engine(name="relaxation", run=_relax, fits=_fits, kernels=transport.KERNELS)
