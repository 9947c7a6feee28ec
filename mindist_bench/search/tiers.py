"""The tiers of ties in a market's lists."""

import numpy as np

from mindist_bench.problem.market import IntArray, Market


def tier_keys(market: Market) -> IntArray:
    """By option, a number that just its own tier shares. They rise along the options."""
    keys: IntArray = market.start[market.owner] + market.rank
    return keys


def tier_starts(market: Market) -> IntArray:
    """By option, the first that is tied with it."""
    keys = tier_keys(market)
    sizes = np.bincount(keys)
    return np.take(np.cumsum(sizes) - sizes, keys)


def tier_ends(market: Market) -> IntArray:
    """By option, the first option after its tier."""
    keys = tier_keys(market)
    return np.cumsum(np.bincount(keys))[keys]
