"""Tie-breaking by lottery. One seed gives both methods the same strict market."""

import numpy as np

from mindist_bench.problem.market import IntArray, Market
from mindist_bench.search.tiers import tier_keys


def break_ties(market: Market, priority: IntArray, seed: int) -> tuple[IntArray, IntArray]:
    """Sort all options into strict preference lists, and give each a strict priority.

    This is single tie-breaking: each agent draws one number, which counts at every object.
    """
    # The stream of a RandomState never changes, so a draw can be repeated in any later release.
    rng = np.random.RandomState(seed)
    lottery_number = rng.permutation(market.num_agents)
    order = np.arange(market.num_options)
    if market.has_ties:
        order = np.argsort(tier_keys(market) * market.num_options + rng.permutation(len(order)))
    return order, priority * market.num_agents + lottery_number[market.owner]


def announcement(seed: int) -> str:
    return f"ties were broken by a lottery from seed {seed}"
