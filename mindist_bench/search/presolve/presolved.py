"""Applying every step of presolve, and mapping assignments to and from the presolved market."""

import numpy as np

from mindist_bench.problem.market import NOTHING, BoolArray, IntArray, Market
from mindist_bench.search.presolve.components import Submarket, restrict
from mindist_bench.search.presolve.contraction import contract_paths
from mindist_bench.search.presolve.forced_moves import assured_options, held_last
from mindist_bench.search.presolve.pruning import Effort, possible_options

_FEW_MOVERS = 0.25  # as a share of the agents who have more than one option


class Presolved:
    """A market after pruning options, removing agents with one option, and contracting paths.

    Its efficient assignments match the original's one to one, at costs that differ by a constant.
    `efficient` is any one of them, and `effort` is as for `possible_options`.
    """

    def __init__(self, original: Market, efficient: IntArray, effort: Effort | None) -> None:
        witness = original.chosen_options(efficient)
        is_possible = possible_options(original, witness, effort)
        must_move, cost = ~is_possible[original.home], original.cost
        is_unfixed = _has_alternatives(original, is_possible)
        if must_move.any() and _is_worth_prepaying(original, must_move[is_unfixed]):
            cost = _prepaid_costs(original, is_possible)
        else:
            must_move &= ~is_unfixed
        self._original = original
        self._held = assured_options(original, is_possible, witness, np.flatnonzero(must_move))
        self._mobile = _without_fixed_agents(original, is_possible, self._held, cost)
        self._contraction = contract_paths(self._mobile.market)
        self.market = self._contraction.market

    def narrow(self, assignment: IntArray) -> IntArray:
        """Find the options of `market` that an original assignment takes."""
        original = self._original
        options = self._mobile.options[self._contraction.options]
        return np.flatnonzero(original.target[options] == assignment[original.owner[options]])

    def widen(self, chosen: IntArray) -> IntArray:
        """Turn one option of `market` per agent into the original assignment."""
        original = self._original
        options = self._mobile.options[self._contraction.expand(chosen)]
        assignment = original.target[self._held]
        assignment[original.owner[options]] = original.target[options]
        return assignment


def _is_worth_prepaying(market: Market, must_move: BoolArray) -> bool:
    """Decide whether forced moves become a constant cost, which rules out the stayer search.

    On long lists, that search is worth far more than a head start of a few moves.
    """
    is_housing = (market.capacity == 1).all() and not market.has_free_seats
    has_unit_costs = not market.has_newcomers and (market.cost == market.is_move).all()
    return not (is_housing and has_unit_costs and must_move.sum() <= _FEW_MOVERS * len(must_move))


def _prepaid_costs(market: Market, is_possible: BoolArray) -> IntArray:
    """Make costs in which a pruned endowment costs as much as the agent's dearest possible option.

    It may have to remain on the list, but the search then has no reason to try to keep it.
    """
    cost = market.cost * is_possible
    dearest = np.maximum.reduceat(cost, market.start[:-1])
    cost[market.home] = np.where(is_possible[market.home], cost[market.home], dearest)
    return cost


def _without_fixed_agents(
    market: Market, is_possible: BoolArray, held: IntArray, cost: IntArray
) -> Submarket:
    """Make the market of the agents who still have several options, endowed with `held`."""
    is_kept = is_possible.copy()
    is_kept[held] = True
    is_unfixed = _has_alternatives(market, is_kept)
    options = held_last(market, is_kept & is_unfixed[market.owner], held[is_unfixed])
    seats = market.target[held]
    taken = np.bincount(seats[seats != NOTHING], minlength=market.num_objects)
    return restrict(market, options, cost=cost, free_seats=market.capacity - taken)


def _has_alternatives(market: Market, is_open: BoolArray) -> BoolArray:
    return np.add.reduceat(is_open, market.start[:-1], dtype=np.int64) > 1
