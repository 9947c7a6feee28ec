"""Where the tiers of tied objects begin and end in a market's preference lists."""

import numpy as np

from mindist_bench.problem.market import IntArray, Market


def tier_keys(market: Market) -> IntArray:
    """Give each option a number for its tier. The numbers rise along the options."""
    keys: IntArray = market.start[market.owner] + market.rank
    return keys


def tier_starts(market: Market) -> IntArray:
    """Find for each option the first option of its tier."""
    keys = tier_keys(market)
    sizes = np.bincount(keys)
    return np.take(np.cumsum(sizes) - sizes, keys)


def tier_ends(market: Market) -> IntArray:
    """Find for each option the first option after its tier."""
    keys = tier_keys(market)
    return np.cumsum(np.bincount(keys))[keys]
