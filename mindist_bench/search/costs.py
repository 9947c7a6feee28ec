"""What it costs each agent to move, and the bound that follows at once."""

import numpy as np

from mindist_bench.problem.market import IntArray, Market


def moving_costs(market: Market) -> IntArray:
    """Compute for each agent the least that moving adds to staying; 0 if it cannot move."""
    cost = market.cost.copy()
    cost[market.home] = cost.max(initial=0)
    extra = np.minimum.reduceat(cost, market.start[:-1]) - market.cost[market.home]
    return np.where(np.diff(market.start) > 1, np.maximum(extra, 0), 0)


def first_bound(market: Market, efficient: IntArray) -> int:
    """Return the sum of the cheapest options, plus one move if the endowment is not efficient."""
    bound = int(market.least_costs.sum())
    if market.is_gain[market.chosen_options(efficient)].any():
        bound += int((market.cost - market.least_costs[market.owner])[market.is_move].min())
    return bound
