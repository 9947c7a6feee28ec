"""Core-guided search (OLL): each set of wishes that cannot all hold raises the lower bound."""

from collections.abc import Generator, Sequence
from itertools import pairwise

import numpy as np

from mindist_bench.methods.contest import Contest
from mindist_bench.methods.effort import Steps, slice_after
from mindist_bench.methods.maxsat.counters import Counter, count
from mindist_bench.methods.maxsat.encoding import Encoding

_CALL_CHARGE = 6_000
_PATIENT_CONFLICTS = 50


def raise_bound(contest: Contest) -> Steps:
    search = _CoreSearch(contest)
    yield search.encoding.size
    yield from search.steps()


class _CoreSearch:
    """The objective is `bound` plus the weights of the true penalties, some not yet in play."""

    def __init__(self, contest: Contest) -> None:
        self.contest = contest
        self.encoding = Encoding(contest.market)
        self.formula, self.solver = self.encoding.formula, self.encoding.solver
        self.bound = self.encoding.base
        self.penalties: dict[int, int] = {}
        self._next_digit: dict[int, tuple[int, int]] = {}
        for counter, weight, _ in self.encoding.terms:
            self._penalise(counter, weight)

    def steps(self) -> Steps:
        """Heavy penalties come first; lighter ones join once those can all be avoided."""
        yield from self._relax_cliques()
        floor = max(self.penalties.values(), default=1)
        while not self.contest.settled:
            self._harden()
            wishes = [penalty ^ 1 for penalty, weight in self.penalties.items() if weight >= floor]
            if (yield from self._decide(wishes)):
                self.contest.offer(self.encoding.assignment())
                lighter = [weight for weight in self.penalties.values() if weight < floor]
                if not lighter and not self.contest.settled:
                    raise RuntimeError("a model without penalties does not meet the bound")
                floor = (max(lighter, default=1) + 1) // 2
            elif core := (yield from self._minimise(self.solver.core)):
                yield from self._relax([wish ^ 1 for wish in core])
            else:
                self.contest.prove(self.contest.cutoff)

    @property
    def _patience(self) -> float:
        """The work of some conflicts, for questions that are not worth a long search."""
        return _PATIENT_CONFLICTS * self.solver.work / (self.solver.conflicts + 10)

    def _decide(
        self, wishes: Sequence[int], patience: float = np.inf
    ) -> Generator[float, None, bool | None]:
        """Whether the wishes can all hold, or `None` if that takes more work than `patience`."""
        while True:
            before = self.solver.work
            outcome = self.solver.solve(wishes, int(min(patience, slice_after(before))))
            patience -= self.solver.work - before
            yield self.solver.work - before + _CALL_CHARGE
            if outcome is not None or patience < 1:
                return outcome

    def _minimise(self, core: list[int]) -> Generator[float, None, list[int]]:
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
        self.contest.prove(self.bound)
        return weight

    def _relax(self, core: list[int]) -> Steps:
        """Pay for one of the core's penalties, and count the others."""
        weight = self._pay(core, 1)
        self.formula.add(core)
        affordable = max(0, self.contest.cutoff - self.bound) // weight
        counter = count(self.formula, core, affordable + 2, exact=False)[1:]
        self._penalise(counter, weight)
        for digit in counter:
            if (
                self.contest.settled
                or (yield from self._decide([digit ^ 1], self._patience)) is not False
            ):
                break
            self.formula.add([digit])
            self._pay([digit], 1)

    def _harden(self) -> None:
        """Forbid the penalties that no better assignment can afford."""
        gap = self.contest.cutoff - self.bound
        for penalty in [penalty for penalty, weight in self.penalties.items() if weight >= gap]:
            self.formula.add([penalty ^ 1])
            del self.penalties[penalty]

    def _find_rivals(self) -> Generator[float, None, dict[int, set[int]]]:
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
            yield self.solver.work - before + _CALL_CHARGE + 2 * len(penalties)
        return {one: others - certain for one, others in rivals.items() if one not in certain}

    def _relax_cliques(self) -> Steps:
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
            yield 40 * len(rivals)
