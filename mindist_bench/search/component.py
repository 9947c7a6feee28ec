"""An independent piece of a market, with its incumbent and its bounds."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from mindist_bench.problem.market import IntArray, Market

Derived = TypeVar("Derived")


class Component:
    """A piece of a market, with its incumbent and its bounds.

    Engines only read a component. The scheduler updates it with what they yield.

    Attributes:
        incumbent: the best efficient assignment so far, of cost `upper`.
        lower: no efficient assignment costs less.
        ceiling: costs of this or more are of no interest.
    """

    def __init__(self, market: Market, incumbent: IntArray, ceiling: float = math.inf) -> None:
        self.market, self.incumbent, self.ceiling = market, incumbent, ceiling
        self.lower, self.upper = int(market.least_costs.sum()), market.total_cost(incumbent)
        self._derived: dict[Callable[[Market], Any], Any] = {}

    @property
    def cutoff(self) -> int:
        """The cost that engines must get below, or else prove that nothing does."""
        return int(min(self.upper, self.ceiling))

    @property
    def is_solved(self) -> bool:
        return self.lower >= self.cutoff

    @cached_property
    def typical_cost(self) -> float:
        """The median of the positive costs, which engines treat as the cost of one move."""
        cost = self.market.cost
        return float(np.median(cost[cost > 0])) if cost.any() else 1.0

    def shared(self, derive: Callable[[Market], Derived]) -> Derived:
        """Return `derive(market)`, the same object to every caller on every thread."""
        if derive not in self._derived:
            self._derived.setdefault(derive, derive(self.market))
        derived: Derived = self._derived[derive]
        return derived

    def offer(self, assignment: IntArray) -> int:
        """Keep the assignment if it is the best so far. Return how far the upper bound fell."""
        fall = max(0, self.upper - self.market.total_cost(assignment))
        if fall:
            self.incumbent, self.upper = assignment, self.upper - fall
        return fall

    def prove(self, bound: int) -> int:
        """Keep the bound if it is the best so far. Return how far the lower bound rose."""
        rise = max(0, min(bound, self.cutoff) - self.lower)
        self.lower += rise
        return rise
