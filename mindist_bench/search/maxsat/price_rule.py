"""The price rule as clauses.

no_dearer[h, k]   the price of h is at most that of k; the solver keeps this relation transitive
priced[h]         the price of h is above 0, so all its seats are taken
"""

import numpy as np

from mindist_bench.problem.market import NOTHING, IntArray, Market
from mindist_bench.search.sat.formula import NEVER, Cnf
from mindist_bench.search.tiers import tier_ends, tier_keys

_MOST_RELATED = 3_000_000  # the largest `relation_size` that is encoded
_MOST_FULLY_RELATED = 90  # up to so many objects, every pair gets a variable


def relation_size(market: Market) -> float:
    """Estimate the price order's encoding: its clauses, plus matrix entries at half weight."""
    return pairs_within_lists(market) + market.num_objects**2 / 2


def pairs_within_lists(market: Market) -> float:
    lengths = np.diff(market.start).astype(float)
    return float(lengths @ (lengths - 1) / 2)


def is_worth_relating(market: Market) -> bool:
    """Tell whether pairs of prices get variables.

    That pays if lists share pairs, and there is room.
    """
    has_room = relation_size(market) <= _MOST_RELATED
    return has_room and pairs_within_lists(market) > market.num_objects**2 / 2


def price_the_envied(formula: Cnf, market: Market, takes: IntArray, priced: IntArray) -> None:
    """Give a price to all that an agent prefers to its object, or ties with a priced object."""
    number = np.cumsum(np.diff(tier_keys(market), prepend=-1) > 0) - 1
    passed_over = _passed_over(formula, market, takes, number)
    all_priced, has_tie = passed_over.copy(), np.bincount(number) > 1
    all_priced[has_tie] = formula.new_many(int(has_tie.sum()))
    formula.imply(passed_over[has_tie], all_priced[has_tie])
    is_tied, is_real = has_tie[number], market.target != NOTHING
    formula.imply(all_priced[number[is_real]], priced[market.target[is_real]])
    tied = takes[is_tied] ^ 1, priced[market.target[is_tied]] ^ 1, all_priced[number[is_tied]]
    formula.add_rows(np.column_stack(tied))


def _passed_over(formula: Cnf, market: Market, takes: IntArray, number: IntArray) -> IntArray:
    """Make for each tier a literal that holds if its agent takes a worse option.

    `number` is the tier of each option. An option's own literal is used wherever it will do.
    """
    is_alone = np.bincount(number)[number] == 1
    literals, is_open = np.full(int(number[-1]) + 1, NEVER), np.ones(int(number[-1]) + 1, bool)
    firsts = market.start[:-1][is_alone[market.start[:-1]]]
    homes = market.home[is_alone[market.home] & (market.rank[market.home] > 0)]
    literals[number[firsts]], literals[number[homes] - 1] = takes[firsts] ^ 1, takes[homes]
    is_open[number[firsts]] = is_open[number[homes] - 1] = is_open[number[market.home]] = False
    literals[is_open] = formula.new_many(int(is_open.sum()))
    lower = np.flatnonzero((market.rank > 0) & is_open[number - 1])
    formula.imply(takes[lower], literals[number[lower] - 1])
    opened = np.flatnonzero(is_open)
    formula.imply(literals[opened + 1], literals[opened])
    return literals


def relate_prices(formula: Cnf, market: Market, takes: IntArray) -> IntArray:
    """Add the price order. Return its arcs, as rows (literal, h, k) for "h is no dearer than k"."""
    own, other = _envy_pairs(market)
    strict = market.rank[other] < market.rank[own]
    held, envied = market.target[own], market.target[other]
    related = np.zeros((market.num_objects,) * 2, dtype=bool)
    related[np.minimum(held, envied), np.maximum(held, envied)] = True
    if market.num_objects <= _MOST_FULLY_RELATED:
        # Learnt clauses can then refer to long paths too.
        related = np.triu(np.ones_like(related), 1)
    low, high = np.nonzero(related)
    upward = formula.new_many(len(low))
    downward = upward ^ 1
    if market.has_ties:
        downward = formula.new_many(len(low))
        formula.imply(upward ^ 1, downward)
    no_dearer = np.empty(related.shape, dtype=np.int32)
    no_dearer[low, high], no_dearer[high, low] = upward, downward
    # Strict envy rules out the reverse arc, and so implies this one.
    needed = np.where(strict, no_dearer[envied, held] ^ 1, no_dearer[held, envied])
    formula.imply(takes[own], needed.astype(np.int64))
    arcs = [np.column_stack([upward, low, high]), np.column_stack([downward, high, low])]
    return np.concatenate(arcs)


def _envy_pairs(market: Market) -> tuple[IntArray, IntArray]:
    """Pair each option for an object with every other that its agent ranks at least as high."""
    lengths = tier_ends(market) - market.start[market.owner]
    lengths[market.target == NOTHING] = 0
    own = np.repeat(np.arange(market.num_options), lengths)
    other = np.arange(len(own)) - (np.cumsum(lengths) - lengths - market.start[market.owner])[own]
    return own[own != other], other[own != other]
