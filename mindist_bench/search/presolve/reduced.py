"""The whole presolve, and the way back from its parts to the market."""

from collections.abc import Iterator

import numpy as np

from mindist_bench.problem.market import IntArray, Market
from mindist_bench.search.presolve.chains import contract_chains
from mindist_bench.search.presolve.parts import Submarket, mobile_options, restrict, split


class Presolved:
    """A market without unusable options, immobile agents and chains.

    Its efficient assignments match the original's one to one, at costs that differ by a constant.
    """

    def __init__(self, original: Market) -> None:
        self._original = original
        self._mobile = restrict(original, mobile_options(original))
        self._contraction = contract_chains(self._mobile.market)
        self.market = self._contraction.market

    def parts(self, *, bundle: int) -> Iterator[Submarket]:
        return split(self.market, bundle=bundle) if self.market.num_agents else iter(())

    def narrow(self, assignment: IntArray) -> IntArray:
        """The options of `market` that an original assignment takes."""
        original = self._original
        options = self._mobile.options[self._contraction.options]
        return np.flatnonzero(original.target[options] == assignment[original.owner[options]])

    def widen(self, chosen: IntArray) -> IntArray:
        """The original assignment for one option of `market` per agent."""
        original = self._original
        options = self._mobile.options[self._contraction.expand(chosen)]
        assignment = original.endowment.copy()
        assignment[original.owner[options]] = original.target[options]
        return assignment
