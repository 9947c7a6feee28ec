"""The start of a proof by the SAT solver, and what the threads that work on it share.

The first cores are small and cheap, and their counters let the solver learn what each part of the
market must cost. Later cores are large, and make the learnt clauses long. So a proof begins with a
few rounds of cores, and then searches on the costs that they leave.

All threads find the same cores, so they have the same formula and can pass learnt clauses on.
"""

import threading
from collections import deque

import numpy as np

from mindist_bench.problem.market import IntArray, Market
from mindist_bench.search.compiling.records import Int32Array
from mindist_bench.search.component import Component
from mindist_bench.search.engine import SlicesThen
from mindist_bench.search.maxsat.core_search import CoreSearch
from mindist_bench.search.maxsat.price_rule import is_worth_relating
from mindist_bench.search.sat.solver import SatSolver

_SAMPLES, _LARGEST_CORE = 4, 14
_MOST_CORE_WORK = 20_000_000
_KEPT_BATCHES = 8  # a thread that falls further behind misses the older learnt clauses


class SharedProof:
    def __init__(self, market: Market) -> None:
        self._market = market
        self._start: tuple[IntArray, int] | None = None
        self._inboxes: dict[SatSolver, deque[Int32Array]] = {}
        self._lock = threading.Lock()

    def pay_small_cores(
        self, component: Component, seed: int, work: float
    ) -> SlicesThen[CoreSearch]:
        """Begin a thread's proof. No round of cores is begun after so much work.

        The search has a component of its own, whose incumbent no other engine changes.
        """
        with self._lock:
            incumbent, seed = self._start = self._start or (component.incumbent, seed)
        own, spent = Component(self._market, incumbent, component.ceiling), 0.0
        relates = is_worth_relating(self._market)
        cores = CoreSearch(own, np.random.RandomState(seed), _SAMPLES, relates=relates)

        def is_enough(size: int) -> bool:
            return size >= _LARGEST_CORE or spent >= work

        # Stratified, the search would be held up by a hard core among the heavy literals.
        for done in cores.slices(stratifies=False, is_enough=is_enough):
            if done.assignment is not None:
                own.offer(done.assignment)
            own.prove(done.bound)
            yield done
            if (spent := spent + done.work) > _MOST_CORE_WORK:
                break
        return cores

    def exchange_clauses(self, solver: SatSolver) -> None:
        """Exchange learnt clauses with the other threads.

        The solver's formula must be complete, as the others' clauses may name any variable.
        """
        with self._lock:
            own = self._inboxes.setdefault(solver, deque(maxlen=_KEPT_BATCHES))
            others = [inbox for inbox in self._inboxes.values() if inbox is not own]
        if others:
            clauses = solver.export_learnt()
            for inbox in others:
                inbox.append(clauses)
            while own:
                solver.adopt(own.popleft())
