"""Top trading cycles: an efficient assignment in near-linear time, though seldom the nearest."""

from dataclasses import replace

import numpy as np

from mindist_bench.problem.market import NOTHING, IntArray, Market
from mindist_bench.search.ttc import strict


def top_trading_cycles(market: Market, assignment: IntArray | None = None) -> IntArray:
    """Find an efficient assignment in which nobody loses against `assignment` or the start."""
    held = market.home if assignment is None else market.chosen_options(assignment)
    if not market.has_ties:
        return market.target[strict.trade(market, held)]
    from mindist_bench.search.ttc import ties  # slow to import

    return market.target[ties.trade(market, held)]


def with_short_chains(market: Market) -> IntArray:
    """Run TTC so that the holders of the least envied objects get the free seats first.

    Few agents want the seats that they leave, so the chains of moves end sooner. Strict TTC takes
    the agents in the order of their objects, so it is enough to renumber these.
    """
    enviers = np.bincount(market.target[market.is_gain], minlength=market.num_objects)
    objects = np.append(np.argsort(enviers, kind="stable"), NOTHING)
    number = np.append(np.argsort(objects[:-1]), NOTHING)
    renumbered = replace(
        market, capacity=market.capacity[objects[:-1]], target=number[market.target]
    )
    return objects[top_trading_cycles(renumbered)]
