"""A lower bound where objects are few and seats many, by dynamic programming over subsets.

An agent can stay only if its endowment is cheaper than all that it prefers. With seats ignored, the
best order of k prices takes 2^k states, as in learning Bayesian networks (Silander and Myllymäki,
2006). More objects are split into groups, which start small and grow. Envy between groups is
ignored. Each endowment is in one group, so the groups' least costs add up to a bound.
"""

import numpy as np

from mindist_bench.problem.market import Market
from mindist_bench.search.bounds.subsets import grouping, ordering
from mindist_bench.search.component import Component
from mindist_bench.search.costs import moving_costs
from mindist_bench.search.engine import Engine, Slice, Slices

_MOST_OBJECTS = 100
_GROUP_SIZES = (10, 13, 17, 20, 22, 25, 25, 25, 25)
"""The size of the groups in each round.

The largest needs a table of 128 MB, and is tried with several groupings.
"""
_MOST_GROWTH_PER_OBJECT = 1.03  # an optimistic factor on the bound, per object added to a group


def _fits(market: Market) -> bool:
    return 2 <= market.num_objects <= min(_MOST_OBJECTS, market.num_agents / 2)


def _bound_by_groups(component: Component, seed: int) -> Slices:
    market, random = component.market, np.random.default_rng(seed)
    moving = moving_costs(market)
    for size in _GROUP_SIZES:
        bound = int(market.least_costs.sum())
        for objects in (yield from grouping.close_groups(market, moving, size, random)):
            bound += yield from ordering.least_moving_cost(market, moving, objects)
        yield Slice(0, bound=bound)
        largest = min(market.num_objects, _GROUP_SIZES[-1])
        hoped_for = bound * _MOST_GROWTH_PER_OBJECT ** (1 + largest - size)
        if size >= market.num_objects or hoped_for < component.lower:
            return


SUBSETS = Engine(
    name="subsets",
    run=_bound_by_groups,
    kernels=(grouping.try_swaps, ordering.fill_table),
    fits=_fits,
    set_up=lambda market: 30 * market.num_options,
)
