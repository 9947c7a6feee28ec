"""Ties broken by lot. One seed gives both methods the same strict market."""

import numpy as np

from mindist_bench.problem.market import IntArray, Market


def break_ties(market: Market, standing: IntArray, seed: int) -> tuple[IntArray, IntArray]:
    """All options in their agents' strict order, and by option a strict standing.

    Each agent draws one ticket, which counts at every object.
    """
    # The stream of a RandomState never changes, so a draw can be repeated in any later release.
    rng = np.random.RandomState(seed)
    ticket = rng.permutation(market.num_agents)
    order = np.arange(market.num_options)
    if market.has_ties:
        order = np.argsort(tiers(market) * market.num_options + rng.permutation(len(order)))
    return order, standing * market.num_agents + ticket[market.owner]


def tiers(market: Market) -> IntArray:
    """A number that rises along the options, and that only an agent's tied options share."""
    return market.start[market.owner] + market.rank


def announcement(seed: int) -> str:
    return f"ties were broken by a lottery from seed {seed}"
