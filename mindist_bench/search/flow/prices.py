"""From an efficient assignment to prices, and from prices to the cheapest assignment."""

import numpy as np

from mindist_bench.problem.market import IntArray, Market
from mindist_bench.search.compiling.kernels import kernel
from mindist_bench.search.engine import SlicesThen
from mindist_bench.search.flow import transport
from mindist_bench.search.flow.agent_types import AgentTypes, Aggregation
from mindist_bench.search.flow.transport import Network
from mindist_bench.search.presolve.components import component_labels


def price_rules(market: Market, chosen: IntArray) -> tuple[IntArray, IntArray]:
    """List the pairs (h, k) such that h may cost no more than k.

    Having nothing is a last object.
    """
    nothing = market.num_objects
    target, every = market.target % (nothing + 1), np.arange(nothing)
    envy = np.flatnonzero(market.rank <= market.rank[chosen][market.owner])
    occupants = np.bincount(target[chosen], minlength=nothing + 1)[:-1]
    vacant = np.flatnonzero(occupants < market.capacity)
    lows = np.concatenate([target[chosen][market.owner[envy]], vacant, np.full(nothing, nothing)])
    return lows, np.concatenate([target[envy], np.full_like(vacant, nothing), every])


def price_levels(market: Market, chosen: IntArray) -> IntArray:
    """Compute prices 0, 1, 2, … that support efficient options, and a last 0 for no object."""
    # SciPy numbers the components in reverse topological order.
    group = component_labels(*price_rules(market, chosen), market.num_objects + 1, "strong")
    levels: IntArray = group[-1] - group
    return levels


def cheapest_at(
    aggregation: Aggregation, price: IntArray, most_work: float
) -> SlicesThen[IntArray | None]:
    """Find the cheapest assignment that the prices prove efficient, unless that takes too long."""
    types = aggregation.types
    net = transport.empty_network(len(types.size), len(types.target), len(types.capacity))
    admit_supported(types, price, net)
    if not (yield from transport.solve_flow(net, types.capacity, most_work)):
        return None
    arcs = net.start[len(types.size)]
    flow = np.zeros_like(types.target)
    flow[net.option[:arcs]] = net.flow[:arcs]
    return aggregation.assignment_of(flow)


@kernel
def admit_supported(types: AgentTypes, price: IntArray, net: Network) -> None:
    """Make arcs of the options that are the cheapest in their tier, and cheaper than all above."""
    arcs = 0
    for kind in range(len(types.size)):
        net.start[kind], net.size[kind] = arcs, types.size[kind]
        first, lowest = types.start[kind], transport.FAR
        while first < types.start[kind + 1]:
            end, in_tier = first, transport.FAR
            while end < types.start[kind + 1] and types.rank[end] == types.rank[first]:
                in_tier = min(in_tier, price[types.target[end]])
                end += 1
            for option in range(first, end if in_tier < lowest else first):
                if price[types.target[option]] == in_tier:
                    net.option[arcs], net.target[arcs] = option, types.target[option]
                    net.cost[arcs] = types.cost[option]
                    arcs += 1
            first, lowest = end, min(lowest, in_tier)
    net.start[len(types.size)], net.scalars[0].types = arcs, len(types.size)
    net.scalars[0].work += 2 * len(types.target)


KERNELS = (admit_supported, *transport.KERNELS)
