"""The total cost as one unary counter.

It is added up along a tree that joins closely linked objects first. The solver can then learn
lemmas such as "this neighbourhood needs seven moves", which a tree in any other order hides.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from mindist_bench.problem.market import NOTHING, Market
from mindist_bench.search.maxsat.counters import Counter, add_up, digit
from mindist_bench.search.maxsat.encoding import Encoding, encoding_work
from mindist_bench.search.maxsat.envy import is_worth_relating

MAX_TOTAL = 700
"""The counter's clauses grow with the square of the highest possible cost."""

_LONGEST_CYCLE = 7
_STEP_WEIGHT = 0.75
_BALANCE = 1.5
"""Affinity is divided by more than the number of pairs, which keeps the tree balanced."""


def can_count_total(market: Market) -> bool:
    return max(market.highest_total_cost, market.num_objects) <= MAX_TOTAL


def total_work(market: Market) -> float:
    """Of the encoding with its total."""
    encoding = encoding_work(market, relates=is_worth_relating(market))
    return encoding + 40 * market.highest_total_cost**2 + 5_000 * market.num_objects


class Total:
    """Counts an encoding's cost up to `most`."""

    def __init__(self, encoding: Encoding, most: int, seed: int) -> None:
        self._encoding, self._digits = encoding, most + 1 - encoding.base
        counters: list[Counter] = [[] for _ in range(encoding.market.num_objects)]
        for counter, weight, place in encoding.terms:
            weighted = [literal for literal in counter for _ in range(weight)]
            counters[place] = self._join(counters[place], weighted)
        for kept, merged in _merges(_affinity(encoding.market, seed)):
            counters[kept] = self._join(counters[kept], counters[merged])
        self._counter = counters[0]

    def at_most(self, cost: int) -> int:
        """The literal that keeps the total within `cost`."""
        return digit(self._counter, cost - self._encoding.base) ^ 1

    def _join(self, left: Counter, right: Counter) -> Counter:
        if not left or not right:
            return left or right
        return add_up(self._encoding.formula, left, right, self._digits, exact=False)


def _affinity(market: Market, seed: int) -> NDArray[np.float64]:
    """By pair of objects, how much a wish from one for the other lies on short cycles."""
    wishes = np.zeros((market.num_objects,) * 2)
    home = market.endowment[market.owner]
    moves = (home != NOTHING) & (home != market.target)
    wishes[home[moves], market.target[moves]] = 1
    step = csr_array(wishes * _STEP_WEIGHT * len(wishes) / max(3 * len(wishes), wishes.sum()))
    walks = first = step.toarray()
    for _ in range(_LONGEST_CYCLE - 2):
        walks = first + step @ walks
    affinity = wishes * walks.T * np.random.RandomState(seed).uniform(1, 1.01, wishes.shape)
    affinity += affinity.T
    smoothed: NDArray[np.float64] = affinity + 0.01 * affinity.mean() + 1e-9
    return smoothed


def _merges(affinity: NDArray[np.float64]) -> list[tuple[int, int]]:
    """Agglomerative clustering. A cluster goes by its lowest object."""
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
