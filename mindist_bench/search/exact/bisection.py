"""An engine that asks the SAT solver for any assignment in the lowest third of the gap.

A model is an allocation and a refutation is a bound, so each answer narrows the gap, and the last
closes it. Some cores come first. The costs that they leave are summed by a totalizer (Bailleux and
Boufkhad, 2003), over a tree that follows the market's short cycles. The early queries cost little,
and give bounds where the proof is out of reach. Those within a few moves of the last would cost
much and save little, so they are left out.

Threads ask the same query of the same formula, and pass each other their best learnt clauses.
"""

import math

from mindist_bench.problem.market import Market
from mindist_bench.search.acyclic.scope import suits_stayer_search
from mindist_bench.search.component import Component
from mindist_bench.search.engine import Engine, Slice, Slices, slice_after
from mindist_bench.search.maxsat.core_search import SMALL_COMPONENT
from mindist_bench.search.maxsat.shared_proof import SharedProof
from mindist_bench.search.maxsat.totalizer import Totalizer, can_count_total, totalizer_work
from mindist_bench.search.sat.solver import KERNELS

_WORK_PER_CALL = 6_000
_LAST_GAP_IN_MOVES = 6


class _SharedBisection(SharedProof):
    def __init__(self, market: Market) -> None:
        super().__init__(market)
        self.least, self._most = 0, -1
        self._counted: int | None = None

    def counted(self, cutoff: int) -> int:
        """Return the cost that the totalizer must reach. The first thread to ask decides it."""
        with self._lock:
            self._counted = cutoff - 1 if self._counted is None else self._counted
            return self._counted

    def query(self, cutoff: int, typical_cost: float) -> int:
        """Return the cost limit that all threads are to try now."""
        with self._lock:
            if not self.least <= self._most < cutoff:
                gap = cutoff - self.least
                is_last = gap <= _LAST_GAP_IN_MOVES * typical_cost
                self._most = cutoff - 1 if is_last else self.least + gap // 3
            return self._most

    def refute(self, most: int) -> None:
        with self._lock:
            self.least = max(self.least, most + 1)


def _bisect(component: Component, seed: int) -> Slices:
    proof, cutoff = component.shared(_SharedBisection), None
    cores = yield from proof.pay_small_cores(component, seed, math.inf)
    encoding, solver = cores.encoding, cores.solver
    total = Totalizer(encoding, cores.objective, proof.counted(component.cutoff))
    proof.refute(cores.objective.bound - 1)
    while not component.is_solved:
        if cutoff != component.cutoff:
            cutoff = component.cutoff
            encoding.formula.add([total.at_most(cutoff - 1)])
        before, most = solver.work, proof.query(cutoff, component.typical_cost)
        proof.exchange_clauses(solver)
        outcome = solver.solve([total.at_most(most)], slice_after(before))
        if outcome is False:
            proof.refute(most)
        assignment = encoding.assignment() if outcome else None
        yield Slice(solver.work - before + _WORK_PER_CALL, assignment, proof.least)


BISECTION = Engine(
    name="bisection",
    run=_bisect,
    fits=can_count_total,
    leads=lambda market: market.num_agents <= SMALL_COMPONENT and not suits_stayer_search(market),
    kernels=KERNELS,
    set_up=totalizer_work,
    is_parallel=True,
)
