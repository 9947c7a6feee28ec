"""How many more newcomers another allocation could place."""

import numpy as np

from mindist_bench.problem.market import NOTHING, IntArray, Market


def more_placeable(market: Market, assignment: IntArray) -> int:
    """Compute the most newcomers that any allocation places, less those that `assignment` places.

    This is a maximum flow from the unplaced to the free seats, along which agents make way by
    taking any other object on their lists. Improving exchanges can then make that allocation
    efficient, and they leave nobody without a seat.
    """
    agents, placed = market.num_agents, np.flatnonzero(assignment != NOTHING)
    free = market.capacity - np.bincount(assignment[placed], minlength=market.num_objects)
    unplaced, vacant = np.flatnonzero(assignment == NOTHING), np.flatnonzero(free)
    if len(unplaced) == 0 or len(vacant) == 0:
        return 0
    from ortools.graph.python.max_flow import SimpleMaxFlow  # slow to import

    source, sink = agents + market.num_objects, agents + market.num_objects + 1
    others = (market.target != NOTHING) & (market.target != assignment[market.owner])
    arcs = [
        (np.full_like(unplaced, source), unplaced),
        (market.owner[others], agents + market.target[others]),
        (agents + assignment[placed], placed),
        (agents + vacant, np.full_like(vacant, sink)),
    ]
    tails, heads = (np.concatenate(ends) for ends in zip(*arcs, strict=True))
    arc_capacity = np.ones_like(tails)
    arc_capacity[-len(vacant) :] = np.minimum(free[vacant], agents)
    flow = SimpleMaxFlow()
    flow.add_arcs_with_capacity(tails, heads, arc_capacity)
    if (status := flow.solve(source, sink)) != flow.OPTIMAL:
        raise RuntimeError(f"the maximum flow ended as {status.name}")
    return int(flow.optimal_flow())
