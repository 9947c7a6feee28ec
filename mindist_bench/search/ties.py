"""The cheapest assignment among given options, by OR-Tools, which needs no compiling."""

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from mindist_bench.problem.errors import TooLargeError
from mindist_bench.problem.market import NOTHING, IntArray, Market


def cheapest_options(market: Market, options: IntArray, weight: IntArray) -> IntArray:
    """One of `options` per agent, within the capacities, with the least total `weight`.

    Some such choice must exist, as it does when the options contain an assignment.
    """
    agents, sink = market.num_agents, market.num_agents + market.num_objects
    target = market.target[options]
    flow = SimpleMinCostFlow()
    arcs = flow.add_arcs_with_capacity_and_unit_cost(
        market.owner[options],
        np.where(target == NOTHING, sink, agents + target),
        np.ones_like(options),
        weight,
    )
    seats = np.minimum(market.capacity, agents)
    flow.add_arcs_with_capacity_and_unit_cost(
        np.arange(agents, sink), np.full_like(seats, sink), seats, np.zeros_like(seats)
    )
    flow.set_nodes_supplies(np.arange(agents), np.ones(agents, dtype=np.int64))
    flow.set_node_supply(sink, -agents)
    status = flow.solve()
    if status == flow.BAD_COST_RANGE:
        raise TooLargeError("the weights are too large for a min-cost flow on this many agents")
    if status != flow.OPTIMAL:
        raise RuntimeError(f"the min-cost flow ended as {status.name}")
    chosen: IntArray = options[flow.flows(arcs) > 0]
    return chosen
