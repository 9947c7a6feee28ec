"""What may come before a formulation's solver: `auto`'s presolve, and a start from a method."""

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import IntArray, Market
from mindist_bench.problem.method import Budget, Method
from mindist_bench.search.compiling import warm_up
from mindist_bench.search.presolve import pruning
from mindist_bench.search.presolve.presolved import Presolved
from mindist_bench.search.ttc import top_trading_cycles

_START_SECONDS_PER_PAIR = 2e-6
"""The time for finding a start, for each pair of an agent and an option.

The time for a solve grows much faster with the market than that.
"""
_MOST_START_SHARE = 0.1


class Reduced(NamedTuple):
    """The market that a formulation gets, and the way back to the given one.

    Attributes:
        offset: the cost that every assignment has on top of its cost in `market`.
        widen: turns an assignment of `market` into one of the given market.
        impossible: the pairs of an agent and an object whose variables are to be fixed to 0.
    """

    market: Market
    offset: int = 0
    widen: Callable[[IntArray], IntArray] = lambda assignment: assignment
    impossible: tuple[tuple[int, int], ...] = ()


def load_presolve() -> None:
    warm_up.load_all(pruning.KERNELS)


def presolved(market: Market) -> Reduced:
    """Prune options, remove the agents who have one left, and contract paths, as `auto` does."""
    ttc = top_trading_cycles(market)
    result = Presolved(market, ttc, pruning.usual_effort(market))
    small = result.market

    def widen(assignment: IntArray) -> IntArray:
        chosen = small.chosen_options(assignment)
        # An assignment that gives an agent none of its options must still fail the check.
        return result.widen(chosen) if len(chosen) == small.num_agents else np.zeros(0, np.int64)

    return Reduced(small, market.total_cost(ttc) - int(small.cost[result.narrow(ttc)].sum()), widen)


def pruned(market: Market) -> Reduced:
    """Rule out options only, for a formulation that does not cover the presolved market's costs."""
    witness = market.chosen_options(top_trading_cycles(market))
    is_possible = pruning.possible_options(market, witness, pruning.usual_effort(market))
    pairs = zip(
        market.owner[~is_possible].tolist(), market.target[~is_possible].tolist(), strict=True
    )
    return Reduced(market, impossible=tuple(pairs))


def find_start(method: Method, market: Market, budget: Budget) -> IntArray | None:
    """Run a method for a time that grows with the market, and at most a tenth of what is left."""
    seconds = _START_SECONDS_PER_PAIR * market.num_agents * market.num_options
    deadline = time.monotonic() + min(seconds, _MOST_START_SHARE * budget.seconds_left)
    answer = method.solve(market, Budget(deadline=deadline, seed=budget.seed))
    if answer.interrupted:
        raise KeyboardInterrupt
    return None if answer.assignment is None else np.asarray(answer.assignment)
