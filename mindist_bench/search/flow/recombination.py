"""Recombining two allocations by regions, as partition crossover does (Whitley and others, 2009).

Join the two envy graphs, and link each agent's two objects both ways. A region is a strongly
connected component of that graph. In it both allocations fill the same seats, and no cycle of envy
can leave it. So each region may follow the cheaper allocation, and the result is efficient.
"""

import numpy as np

from mindist_bench.problem.market import IntArray, Market
from mindist_bench.search.flow.prices import price_rules
from mindist_bench.search.presolve.components import component_labels


def recombine(market: Market, first: IntArray, second: IntArray) -> IntArray:
    chosen = [market.chosen_options(assignment) for assignment in (first, second)]
    lows, highs = zip(*(price_rules(market, options) for options in chosen), strict=True)
    held = [assignment % (market.num_objects + 1) for assignment in (first, second)]
    tails, heads = np.concatenate([*lows, *held]), np.concatenate([*highs, *held[::-1]])
    region = component_labels(tails, heads, market.num_objects + 1, "strong")[held[0]]
    saving = np.bincount(region, market.cost[chosen[0]] - market.cost[chosen[1]])
    return np.where(saving[region] > 0, second, first)
