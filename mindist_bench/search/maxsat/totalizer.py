"""The total cost as a unary counter (a totalizer).

The counter is summed along a tree that joins closely linked objects first. The solver can then
learn clauses such as "this neighbourhood needs seven moves", which any other tree hides.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from mindist_bench.problem.market import NOTHING, IntArray, Market
from mindist_bench.search.maxsat.counters import Counter, add_up, digit
from mindist_bench.search.maxsat.encoding import Encoding, encoding_work
from mindist_bench.search.maxsat.price_rule import is_worth_relating
from mindist_bench.search.maxsat.reformulation import Reformulation

_MOST_DIGITS = 700  # a counter's clauses grow with the square of its digits
_DIGITS_PER_TERM = 3.5
"""The largest mean cost for a totalizer. Beyond it, branch and bound is faster."""

_LONGEST_CYCLE = 7
_STEP_WEIGHT = 0.75
_OVERLAP_WEIGHT = 0.3  # of an object that two counters share, relative to all of its arcs
_BALANCE = 1.5
"""The power of the number of pairs that divides an affinity, which keeps the tree balanced."""


def can_count_total(market: Market) -> bool:
    if market.num_objects > _MOST_DIGITS or np.count_nonzero(market.cost) > _MOST_DIGITS**2:
        return False
    steps = _cost_steps(market)
    return bool(steps.sum() <= min(_MOST_DIGITS, _DIGITS_PER_TERM * len(steps)))


def totalizer_work(market: Market) -> float:
    """Estimate the work of building the encoding and its totalizer."""
    encoding = encoding_work(market, relates=is_worth_relating(market))
    return encoding + 40 * int(_cost_steps(market).sum()) ** 2 + 5_000 * market.num_objects


def _cost_steps(market: Market) -> IntArray:
    """List the differences between each agent's levels of cost."""
    order = np.lexsort((market.cost, market.owner))
    steps: IntArray = np.diff(market.cost[order])[np.diff(market.owner) == 0]
    return steps.compress(steps > 0)


class Totalizer:
    """A unary counter of the cost of a reformulated objective, up to `most`."""

    def __init__(self, encoding: Encoding, objective: Reformulation, most: int) -> None:
        formula, self._base = encoding.formula, objective.bound
        digits = max(1, most - self._base + 1)
        by_objects: dict[frozenset[int], Counter] = {}
        for counter, objects in objective.remaining_counters():
            earlier = by_objects.get(objects, [])
            by_objects[objects] = add_up(formula, earlier, counter, digits, exact=False)
        counters = [*by_objects.values(), [], []]
        merges = _merges(_affinity_of_groups(encoding.market, list(by_objects)))
        _, last = merges.pop() if merges else (0, 1)
        for kept, merged in merges:
            counters[kept] = add_up(formula, counters[kept], counters[merged], digits, exact=False)
        self._formula, self._halves = formula, (counters[0], counters[last])
        self._exceeds: list[int] = formula.new_many(digits).tolist()
        self._asked: set[int] = set()

    def at_most(self, cost: int) -> int:
        """Return the literal that keeps the total within `cost`.

        The root of the tree has half of all clauses, so only those for this limit are added.
        """
        left, right = self._halves
        exceeds = digit(self._exceeds, limit := cost - self._base)
        if limit >= 0 and limit not in self._asked:
            self._asked.add(limit)
            for own in range(max(0, limit + 1 - len(right)), min(len(left), limit + 1) + 1):
                both = digit(left, own - 1), digit(right, limit - own)
                self._formula.add([exceeds, *(literal ^ 1 for literal in both)])
        return exceeds ^ 1


def _affinity_of_groups(market: Market, groups: list[frozenset[int]]) -> NDArray[np.float64]:
    members = np.zeros((len(groups), market.num_objects))
    for row, objects in zip(members, groups, strict=True):
        row[list(objects)] = len(objects) ** -0.5
    affinity, sparse = _affinity(market), csr_array(members)
    np.fill_diagonal(affinity, _OVERLAP_WEIGHT * affinity.sum() / len(affinity))
    of_groups: NDArray[np.float64] = sparse @ (sparse @ affinity).T
    return of_groups


def _affinity(market: Market) -> NDArray[np.float64]:
    """Measure for each pair of objects how much their arcs of envy lie on short cycles."""
    arcs = np.zeros((market.num_objects,) * 2)
    endowment = market.endowment[market.owner]
    moves = (endowment != NOTHING) & (endowment != market.target)
    arcs[endowment[moves], market.target[moves]] = 1
    step = csr_array(arcs * _STEP_WEIGHT * len(arcs) / max(3 * len(arcs), arcs.sum()))
    walks = first = step.toarray()
    for _ in range(_LONGEST_CYCLE - 2):
        walks = first + step @ walks
    affinity = arcs * walks.T
    affinity += affinity.T
    smoothed: NDArray[np.float64] = affinity + 0.01 * affinity.mean() + 1e-9
    return smoothed


def _merges(affinity: NDArray[np.float64]) -> list[tuple[int, int]]:
    """List the merges of an agglomerative clustering. A cluster is named by its lowest member."""
    np.fill_diagonal(affinity, -np.inf)
    score, size, merges = affinity.copy(), np.ones(len(affinity)), []
    for _ in range(len(affinity) - 1):
        kept, merged = sorted(divmod(int(score.argmax()), len(affinity)))
        merges.append((kept, merged))
        size[kept] += size[merged]
        affinity[kept] = affinity[:, kept] = affinity[kept] + affinity[merged]
        affinity[merged] = affinity[:, merged] = score[merged] = score[:, merged] = -np.inf
        score[kept] = score[:, kept] = affinity[kept] / (size[kept] * size) ** _BALANCE
    return merges
