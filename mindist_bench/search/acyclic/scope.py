"""Which markets the search over stayers can take, and on which it beats the SAT solver."""

import numpy as np

from mindist_bench.problem.market import BoolArray, Market

_MOST_AGENTS = 400
"""The largest market. Memory grows with the cube of the agents, and other bounds do better."""
_LEAST_OPTIONS_PER_AGENT, _LEAST_MUTUAL_SHARE = 9, 0.15


def fits_stayer_search(market: Market) -> bool:
    if not market.num_agents == market.num_objects <= _MOST_AGENTS or market.has_newcomers:
        return False
    unit_costs = market.is_move * pays_for_moving(market)[market.owner]
    return bool((market.capacity == 1).all() and (market.cost == unit_costs).all())


def suits_stayer_search(market: Market) -> bool:
    """Tell whether the lists are long, with much mutual envy, as the bound by cliques needs."""
    if market.num_options < _LEAST_OPTIONS_PER_AGENT * market.num_agents:
        return False
    least = _LEAST_MUTUAL_SHARE * market.num_options
    return fits_stayer_search(market) and bool(mutual_envy(market).sum() >= least)


def mutual_envy(market: Market) -> BoolArray:
    """Tell for each pair of objects whether their holders envy each other."""
    envies = np.zeros((market.num_agents,) * 2, dtype=bool)
    envies[market.endowment[market.owner], market.target] = market.is_gain
    return envies & envies.T


def pays_for_moving(market: Market) -> BoolArray:
    """Tell for each agent whether its move costs anything."""
    return np.add.reduceat(market.cost, market.start[:-1]) > 0
