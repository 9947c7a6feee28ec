"""Core-guided search: each set of wishes that cannot all hold raises the lower bound.

It asks the SAT solver to avoid every penalty. A core of penalties that cannot all be avoided costs
at least its lightest, which moves into the bound, while a counter charges for any further ones.
That rewriting keeps the cost of every assignment, so the first model without penalties is optimal.
This is the OLL algorithm (Morgado, Dodaro and Marques-Silva, 2014), with the stratification,
hardening and cliques of RC2 (Ignatiev, Morgado and Marques-Silva, 2019).
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from mindist_bench.search.engine import Engine, Slice, Slices, SlicesThen, slice_after
from mindist_bench.search.maxsat.counters import Counter, count
from mindist_bench.search.maxsat.encoding import Encoding, can_encode, encoding_work
from mindist_bench.search.part import Part
from mindist_bench.search.sat.solver import KERNELS

_WORK_PER_CALL = 6_000
_PATIENT_CONFLICTS = 50


def _search(part: Part, seed: int) -> Slices:
    return _CoreSearch(part).slices()


class _CoreSearch:
    """The objective is `bound` plus the weights of the true penalties, some not yet in play."""

    def __init__(self, part: Part) -> None:
        self.part = part
        self.encoding = Encoding(part.market)
        self.formula, self.solver = self.encoding.formula, self.encoding.solver
        self.bound = self.encoding.base
        self.penalties: dict[int, int] = {}
        self._next_digit: dict[int, tuple[int, int]] = {}
        for counter, weight, _ in self.encoding.terms:
            self._penalise(counter, weight)

    def slices(self) -> Slices:
        """Heavy penalties come first; lighter ones join once those can all be avoided."""
        yield from self._relax_cliques()
        floor = max(self.penalties.values(), default=1)
        while not self.part.is_solved:
            self._harden()
            wishes = [penalty ^ 1 for penalty, weight in self.penalties.items() if weight >= floor]
            if (yield from self._decide(wishes)):
                yield Slice(0, self.encoding.assignment(), self.bound)
                lighter = [weight for weight in self.penalties.values() if weight < floor]
                if not lighter and not self.part.is_solved:
                    raise RuntimeError("a model without penalties does not meet the bound")
                floor = (max(lighter, default=1) + 1) // 2
            elif core := (yield from self._minimise(self.solver.core)):
                yield from self._relax([wish ^ 1 for wish in core])
            else:
                yield Slice(0, bound=self.part.cutoff)

    def _slice(self, work: int) -> Slice:
        return Slice(work + _WORK_PER_CALL, bound=self.bound)

    @property
    def _patience(self) -> float:
        """The work of some conflicts, for questions that are not worth a long search."""
        return _PATIENT_CONFLICTS * self.solver.work / (self.solver.conflicts + 10)

    def _decide(self, wishes: Sequence[int], patience: float = np.inf) -> SlicesThen[bool | None]:
        """Whether the wishes can all hold, or `None` if that takes more work than `patience`."""
        while True:
            before = self.solver.work
            outcome = self.solver.solve(wishes, int(min(patience, slice_after(before))))
            patience -= self.solver.work - before
            yield self._slice(self.solver.work - before)
            if outcome is not None or patience < 1:
                return outcome

    def _minimise(self, core: list[int]) -> SlicesThen[list[int]]:
        patience = self._patience
        for wish in list(core):
            rest = [other for other in core if other != wish]
            if 0 < len(rest) < len(core) and (yield from self._decide(rest, patience)) is False:
                core = [other for other in core if other in self.solver.core]
        return core

    def _penalise(self, counter: Counter, weight: int) -> None:
        """A digit can only be true after the one before, so it waits until that one must be."""
        if counter:
            self.penalties[counter[0]] = self.penalties.get(counter[0], 0) + weight
        for digit, following in pairwise(counter):
            self._next_digit[digit] = following, weight

    def _pay(self, penalties: Sequence[int], certain: int) -> int:
        """Move into the bound what `certain` of these penalties must cost. Returns that weight."""
        weight = min(self.penalties[penalty] for penalty in penalties)
        for penalty in penalties:
            self.penalties[penalty] -= weight
            if self.penalties[penalty] == 0:
                del self.penalties[penalty]
            if penalty in self._next_digit:
                following, its_weight = self._next_digit.pop(penalty)
                self.penalties[following] = its_weight
        self.bound += certain * weight
        return weight

    def _relax(self, core: list[int]) -> Slices:
        """Pay for one of the core's penalties, and count the others."""
        weight = self._pay(core, 1)
        self.formula.add(core)
        affordable = max(0, self.part.cutoff - self.bound) // weight
        counter = count(self.formula, core, affordable + 2, exact=False)[1:]
        self._penalise(counter, weight)
        yield Slice(0, bound=self.bound)
        for digit in counter:
            if (
                self.part.is_solved
                or (yield from self._decide([digit ^ 1], self._patience)) is not False
            ):
                break
            self.formula.add([digit])
            self._pay([digit], 1)
            yield Slice(0, bound=self.bound)

    def _harden(self) -> None:
        """Forbid the penalties that no better assignment can afford."""
        gap = self.part.cutoff - self.bound
        for penalty in [penalty for penalty, weight in self.penalties.items() if weight >= gap]:
            self.formula.add([penalty ^ 1])
            del self.penalties[penalty]

    def _find_rivals(self) -> SlicesThen[dict[int, set[int]]]:
        """By penalty, those that propagation makes true when it is avoided."""
        penalties = np.array(list(self.penalties), dtype=np.int64)
        rivals: dict[int, set[int]] = {penalty: set() for penalty in self.penalties}
        certain: set[int] = set()
        for penalty in penalties.tolist():
            before = self.solver.work
            if self.solver.assume([penalty ^ 1]):
                for rival in set(penalties[self.solver.holds(penalties)].tolist()) - certain:
                    rivals[penalty].add(rival)
                    rivals[rival].add(penalty)
            else:
                self.formula.add([penalty])
                self._pay([penalty], 1)
                certain.add(penalty)
            yield self._slice(self.solver.work - before + 2 * len(penalties))
        return {one: others - certain for one, others in rivals.items() if one not in certain}

    def _relax_cliques(self) -> Slices:
        """Of penalties no two of which can both be avoided, all but one are certain."""
        rivals = yield from self._find_rivals()
        while rivals := {penalty: others for penalty, others in rivals.items() if others}:
            clique = [min(rivals, key=lambda penalty: len(rivals[penalty]))]
            common = set(rivals[clique[0]])
            while common:
                clique.append(
                    max(common, key=lambda one: (len(rivals[one] & common), -len(rivals[one])))
                )
                common &= rivals[clique[-1]]
            weight = self._pay(clique, len(clique) - 1)
            all_paid = self.formula.new()
            self.formula.add([all_paid, *(penalty ^ 1 for penalty in clique)])
            self._penalise([all_paid], weight)
            for spent in [penalty for penalty in clique if penalty not in self.penalties]:
                for rival in rivals.pop(spent):
                    rivals[rival].discard(spent)
            yield Slice(40 * len(rivals), bound=self.bound)


CORES = Engine(name="cores", run=_search, fits=can_encode, kernels=KERNELS, set_up=encoding_work)
