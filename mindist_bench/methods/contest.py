"""What the engines that work on one part share: its best assignment and its lower bound."""

import threading
from collections.abc import Callable
from functools import cached_property

from mindist_bench.methods.pools.pool import Pooling
from mindist_bench.problem.market import IntArray, Market


class Contest:
    """One part's bounds.

    Attributes:
        best: an efficient assignment, of cost `upper`.
        lower: no efficient assignment costs less.
        ceiling: costs of this or more are of no interest.
    """

    def __init__(
        self,
        market: Market,
        best: IntArray,
        ceiling: float = float("inf"),
        on_change: Callable[[int, int], None] = lambda rise, fall: None,
    ) -> None:
        self.market, self.best, self.ceiling = market, best, ceiling
        self.lower, self.upper = int(market.least_costs.sum()), market.total_cost(best)
        self._on_change = on_change
        self._lock = threading.Lock()

    @property
    def cutoff(self) -> int:
        """Engines look for costs below this, or for the proof that there are none."""
        return int(min(self.upper, self.ceiling))

    @property
    def settled(self) -> bool:
        return self.lower >= self.cutoff

    @cached_property
    def pooling(self) -> Pooling:
        return Pooling(self.market)

    def offer(self, assignment: IntArray) -> None:
        cost = self.market.total_cost(assignment)
        with self._lock:
            if (fall := self.upper - cost) > 0:
                self.best, self.upper = assignment, cost
                self._on_change(0, fall)

    def prove(self, bound: int) -> None:
        """Record that every assignment cheaper than the cutoff costs at least `bound`."""
        with self._lock:
            if (rise := min(bound, self.cutoff) - self.lower) > 0:
                self.lower += rise
                self._on_change(rise, 0)
