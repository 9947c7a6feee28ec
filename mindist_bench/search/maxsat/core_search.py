"""Core-guided search: each set of cost literals that cannot all be false raises the lower bound.

Such a core costs at least its least weight, which moves into the bound, while a counter charges for
further true literals. That keeps every assignment's cost, so the first model with no true cost
literal is optimal. This is OLL (Morgado, Dodaro and Marques-Silva, 2014), with stratification,
hardening, and the at-most-one constraints of RC2 (Ignatiev, Morgado and Marques-Silva, 2019).

Cores grow until the next is out of reach, and small early cores put that off. So a round samples
several cores, and pays for the smallest. A sample drops assumptions until the rest can hold, so it
often ends in a good allocation too.
"""

import math
from collections.abc import Callable

import numpy as np

from mindist_bench.problem.market import IntArray
from mindist_bench.search.component import Component
from mindist_bench.search.engine import Slice, Slices, SlicesThen, slice_after
from mindist_bench.search.maxsat.at_most_one import pay_for_cliques
from mindist_bench.search.maxsat.encoding import Encoding
from mindist_bench.search.maxsat.reformulation import Reformulation

SMALL_COMPONENT = 150
"""The most agents for which cores are best combined with branch and bound."""

_WORK_PER_CALL, _WORK_PER_COST_LITERAL = 5_000, 30
_SHRUNK_SHARE = 0.2  # of the sampled cores, the smallest are minimised
_SHRINKING_PATIENCE = 0.2  # as a share of the work that it takes to find a core
_NEARLY_AS_SMALL = 1.3  # cores up to this factor above the smallest are paid for with it


class CoreSearch:
    def __init__(
        self,
        component: Component,
        random: np.random.RandomState | None,
        samples: int,
        *,
        relates: bool = False,
    ) -> None:
        self.component, self.random, self.samples = component, random, samples
        self.encoding = Encoding(component.market, relates=relates)
        self.solver, self.objective = self.encoding.solver, Reformulation(self.encoding)
        self._typical_work = 0.0
        self._cores: list[list[int]] = []

    def slices(
        self, *, stratifies: bool = True, is_enough: Callable[[int], bool] = lambda size: False
    ) -> Slices:
        """Raise the bound until the component is solved.

        Args:
            stratifies: whether light cost literals wait until the heavy ones can all be false.
            is_enough: says after each round, given its smallest core's size, whether to stop.
        """
        yield from pay_for_cliques(self.objective, self.solver)
        weights = self.objective.weights
        floor = max(weights.values(), default=1) if stratifies else 1
        while not self.component.is_solved:
            self.objective.harden(self.component.cutoff)
            heavy = np.array([one for one in weights if weights[one] >= floor], dtype=np.int64)
            yield Slice(_WORK_PER_COST_LITERAL * len(weights))
            sampled = yield from self._sample_cores(heavy)
            if not sampled:
                yield Slice(0, self.encoding.assignment(), self.objective.bound)
                lighter = [weight for weight in weights.values() if weight < floor]
                if not lighter and not self.component.is_solved:
                    raise RuntimeError("a model with no true cost literal misses the bound")
                floor = (max(lighter, default=1) + 1) // 2
                continue
            sampled.sort(key=self.objective.size)
            for core in sampled[: math.ceil(_SHRUNK_SHARE * len(sampled))]:
                self._cores.append((yield from self._shrink(core)))
            self._cores = [core for core in self._cores if all(one in weights for one in core)]
            self._cores.sort(key=self.objective.size)
            size = self.objective.size(self._cores[0])
            yield from self._pay_for_smallest()
            if is_enough(size):
                return

    def _can_avoid(self, literals: IntArray, patience: float) -> SlicesThen[bool | None]:
        """Tell whether the literals can all be false, or `None` after `patience` work."""
        while True:
            before = self.solver.work
            outcome = self.solver.solve(literals ^ 1, int(min(patience, slice_after(before))))
            work = self.solver.work - before
            patience -= work
            yield Slice(work + _WORK_PER_CALL + len(literals), bound=self.objective.bound)
            if outcome is not None or patience < 1:
                return outcome

    def _last_core(self) -> list[int]:
        return [assumption ^ 1 for assumption in self.solver.core]

    def _sample_cores(self, literals: IntArray) -> SlicesThen[list[list[int]]]:
        """Sample cores. There are none only if the solver has a model with all literals false."""
        cores: list[list[int]] = []
        for _ in range(self.samples):
            left = literals if self.random is None else self.random.permutation(literals)
            before = self.solver.work
            if (yield from self._can_avoid(left, math.inf)):
                return []
            self._typical_work += (self.solver.work - before - self._typical_work) / 4
            cores.append(self._last_core())
            # Dropping only the assumption that failed lets the solver go on from where it is.
            while cores[-1]:
                left = left[left != cores[-1][-1]]
                outcome = yield from self._can_avoid(left, self._typical_work)
                if outcome:
                    yield Slice(0, assignment=self.encoding.assignment())
                if outcome is not False:
                    break
                cores.append(self._last_core())
        return cores

    def _shrink(self, core: list[int]) -> SlicesThen[list[int]]:
        patience = _SHRINKING_PATIENCE * self._typical_work + 2 * _WORK_PER_CALL
        for literal in sorted(core, key=lambda one: -self.objective.size([one])):
            rest = np.array([other for other in core if other != literal], dtype=np.int64)
            if 0 < len(rest) < len(core) and (yield from self._can_avoid(rest, patience)) is False:
                core = self._last_core()
        return core

    def _pay_for_smallest(self) -> Slices:
        """Pay for the smallest cores, and keep the others while all their literals are active."""
        objective, weights, cores = self.objective, self.objective.weights, self._cores
        if not cores[0]:
            yield Slice(0, bound=self.component.cutoff)
            return
        largest = _NEARLY_AS_SMALL * objective.size(cores[0])
        self._cores = [core for core in cores if objective.size(core) > largest]
        for core in cores[: len(cores) - len(self._cores)]:
            if all(one in weights for one in core):
                objective.pay_one_of(core, self.component.cutoff)
                yield Slice(_WORK_PER_CALL * len(core) // 4, bound=objective.bound)
