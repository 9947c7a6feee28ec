"""Core-guided search (OLL): each set of wishes that cannot all hold raises the lower bound."""

from collections.abc import Generator, Sequence
from itertools import pairwise

import numpy as np

from mindist_bench.methods.contest import Contest
from mindist_bench.methods.effort import Steps, slice_after
from mindist_bench.methods.maxsat.counters import Counter, count
from mindist_bench.methods.maxsat.encoding import Encoding
from mindist_bench.methods.sat.solver import P

_CALL_CHARGE = 4_000


class CoreSearch:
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
        yield from self._relax_cliques()
        floor = max(self.penalties.values(), default=1)
        delayed: list[tuple[list[int], int]] = []
        while not self.contest.settled:
            self._harden()
            if P("PH", 0):
                self.encoding.start_from(self.contest.best)
            wishes = [penalty ^ 1 for penalty, weight in self.penalties.items() if weight >= floor]
            if P("REV", 0):
                wishes.reverse()
            if (yield from self._decide(wishes)):
                self.contest.offer(self.encoding.assignment())
                if not delayed:
                    lighter = [weight for weight in self.penalties.values() if weight < floor]
                    if not lighter and not self.contest.settled:
                        raise RuntimeError("a model without penalties does not meet the bound")
                    floor = (max(lighter, default=1) + 1) // 2
                for core, weight in delayed:
                    yield from self._relax(core, weight)
                delayed.clear()
            elif not self.solver.core:
                self.contest.prove(self.contest.cutoff)
            else:
                core = [wish ^ 1 for wish in (yield from self._minimise(self.solver.core))]
                if not core:
                    self.contest.prove(self.contest.cutoff)
                    return
                delayed.append((core, self._pay(core, 1)))
                if not P("WCE", 0):
                    yield from self._relax(*delayed.pop())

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
        patience = P("MINC", 50) * self.solver.work / (self.solver.conflicts + 10)
        for wish in list(core) if not P("MR", 0) else core[::-1]:
            if wish in core and len(core) > 1:
                outcome = yield from self._decide(
                    [other for other in core if other != wish], patience
                )
                if outcome is False:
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

    def _relax(self, core: list[int], weight: int) -> Steps:
        """One of the core's penalties is paid for; count the others."""
        self.formula.add(core)
        affordable = max(0, self.contest.cutoff - self.bound) // weight
        counter = count(self.formula, core, affordable + 2, exact=bool(P("EX", 0)))[1:]
        self._penalise(counter, weight)
        for digit in counter if P("EXH", 1) else ():
            if (
                self.contest.settled
                or (
                    yield from self._decide(
                        [digit ^ 1], P("EXC", 50) * self.solver.work / (self.solver.conflicts + 10)
                    )
                )
                is not False
            ):
                break
            self.formula.add([digit])
            self._pay([digit], 1)

    def _harden(self) -> None:
        gap = self.contest.cutoff - self.bound
        for penalty in [penalty for penalty, weight in self.penalties.items() if weight >= gap]:
            self.formula.add([penalty ^ 1])
            del self.penalties[penalty]

    def _relax_cliques(self) -> Steps:
        """Of penalties no two of which can both be avoided, all but one are certain."""
        penalties = np.array(list(self.penalties), dtype=np.int64)
        rivals: dict[int, set[int]] = {penalty: set() for penalty in self.penalties}
        for penalty in penalties.tolist():
            before = self.solver.work
            implied = self.solver.probe(penalty ^ 1, penalties)
            yield self.solver.work - before + _CALL_CHARGE
            if implied is None:
                self.formula.add([penalty])
                self._pay([penalty], 1)
                continue
            for rival in penalties[implied].tolist():
                rivals[penalty].add(rival)
                rivals[rival].add(penalty)
        active = {penalty for penalty in rivals if penalty in self.penalties}
        for penalty in rivals:
            rivals[penalty] &= active - {penalty} if penalty in active else set()
        while candidates := [penalty for penalty in active if rivals[penalty]]:
            clique = [min(candidates, key=lambda penalty: len(rivals[penalty]))]
            common = set(rivals[clique[0]])
            while common:
                clique.append(
                    max(
                        common,
                        key=lambda penalty: (
                            len(rivals[penalty] & common) * P("CQ", 1),
                            -len(rivals[penalty]),
                        ),
                    )
                )
                common &= rivals[clique[-1]]
            weight = self._pay(clique, len(clique) - 1)
            all_paid = self.formula.new()
            self.formula.add([all_paid, *(penalty ^ 1 for penalty in clique)])
            if P("EQ", 0):
                for penalty in clique:
                    self.formula.add([all_paid ^ 1, penalty])
            self._penalise([all_paid], weight)
            for penalty in clique:
                if penalty not in self.penalties:
                    active.remove(penalty)
                    for rival in rivals[penalty]:
                        rivals[rival].discard(penalty)
            yield 20 * len(active)
