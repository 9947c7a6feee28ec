"""Splitting a market into components, and joining their incumbents into one assignment."""

from collections.abc import Iterator

import numpy as np

from mindist_bench.problem.market import IntArray, Market
from mindist_bench.search.component import Component
from mindist_bench.search.presolve.components import Submarket, split
from mindist_bench.search.presolve.presolved import Presolved
from mindist_bench.search.presolve.pruning import usual_effort


class Decomposition:
    """A market in components, each of which starts from its share of the assignment `start`.

    Attributes:
        fixed_cost: what an assignment costs beyond the sum of its costs in the components.
    """

    def __init__(
        self, market: Market, start: IntArray, *, presolve: bool, compiled: bool = True
    ) -> None:
        """Presolve the market. Unless its kernels are `compiled`, presolve does without them."""
        effort = usual_effort(market) if compiled else None
        self._presolved = Presolved(market, start, effort) if presolve else None
        self._whole, self._chosen = market, market.chosen_options(start)
        if self._presolved is not None:
            self._whole, self._chosen = self._presolved.market, self._presolved.narrow(start)
        self.fixed_cost = market.total_cost(start) - int(self._whole.cost[self._chosen].sum())
        self._components: list[tuple[Component, IntArray]] = []

    def components(self, merge_up_to: int, ceiling: float) -> Iterator[Component]:
        """Yield the components, smallest first. Total costs of `ceiling` or more do not matter."""
        whole = self._whole
        is_chosen = np.zeros(whole.num_options, dtype=bool)
        is_chosen[self._chosen] = True
        pieces = iter([Submarket(whole, np.arange(whole.num_options))])
        if self._presolved is not None:
            pieces = split(whole, merge_up_to=merge_up_to) if whole.num_agents else iter(())
        for market, options in pieces:
            incumbent = market.target[is_chosen[options]]
            component = Component(market, incumbent, ceiling - self.fixed_cost)
            self._components.append((component, options))
            yield component

    def best(self) -> IntArray:
        chosen = self._chosen.copy()
        for component, options in self._components:
            taken = options[component.market.chosen_options(component.incumbent)]
            chosen[self._whole.owner[taken]] = taken
        if self._presolved is None:
            return self._whole.target[chosen]
        return self._presolved.widen(chosen)
