"""Presolve, then let engines take turns on the parts until the bounds meet or time is up."""

import heapq
import math
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import numpy as np

from mindist_bench.methods.contest import Contest
from mindist_bench.methods.effort import Steps
from mindist_bench.methods.presolve.parts import Part
from mindist_bench.methods.presolve.reduced import Presolved
from mindist_bench.methods.protocol import Answer, Budget
from mindist_bench.methods.ttc import top_trading_cycles
from mindist_bench.problem.market import IntArray, Market

Lineup = Callable[[Contest, Budget], Iterable[Steps]]
"""Chooses the engines for one part."""

_PART_CHARGE = 50_000
_POLL_SECONDS = 0.05
_WIND_UP_SECONDS_PER_OPTION = 5e-7
"""Time kept back for naming and checking the answer."""
_PRESOLVE_SECONDS_PER_OPTION = 1e-6
"""Presolve cannot be paused, so it is not begun with less time than this."""


class Race:
    """One solve. Its bounds are the sums of its parts' bounds, plus what presolve has fixed."""

    def __init__(self, market: Market, budget: Budget, lineup: Lineup) -> None:
        self.market, self.budget, self.lineup = market, budget, lineup
        self.deadline = budget.deadline - _WIND_UP_SECONDS_PER_OPTION * market.num_options
        self.start = top_trading_cycles(market)
        self.upper = market.total_cost(self.start)
        self.lower = int(market.least_costs.sum())
        self._presolved: Presolved | None = None
        self._chosen = np.zeros(0, dtype=np.int64)
        self._contests: list[tuple[Part, Contest]] = []
        self._turns: list[tuple[float, int, Contest | None, Steps]] = []
        self._serial = count()
        self._running = 0
        self._stopped = False
        self._changed = threading.Condition()

    def run(self, *, presolve: bool, bundle: int) -> Answer:
        message = ""
        with ThreadPoolExecutor(self.budget.threads) as pool:
            try:
                self.budget.report(self.lower, self.upper)
                self._enqueue(0, next(self._serial), None, self._open_parts(presolve, bundle))
                helpers = [pool.submit(self._work) for _ in range(self.budget.threads - 1)]
                self._work(reports=True)
                for helper in helpers:
                    helper.result()
            except KeyboardInterrupt:
                message = "interrupted; this is the best allocation found so far"
            finally:
                self._stopped = True
        return Answer(self._best(), self.lower, message=message)

    def _is_over(self) -> bool:
        goal = self.budget.at_most
        is_answered = goal is not None and not self.lower <= goal < self.upper
        is_late = time.monotonic() >= self.deadline
        return self._stopped or is_late or is_answered or self.lower >= self.upper

    def _open_parts(self, presolve: bool, bundle: int) -> Steps:
        whole = self.market
        if time.monotonic() + _PRESOLVE_SECONDS_PER_OPTION * whole.num_options > self.deadline:
            return
        if presolve:
            presolved = Presolved(whole)
            yield 0
            whole, self._chosen = presolved.market, presolved.narrow(self.start)
            self._presolved, parts = presolved, presolved.parts(bundle=bundle)
        else:
            self._chosen = whole.chosen_options(self.start)
            parts = iter([Part(whole, np.arange(whole.num_options))])
        fixed = self.upper - int(whole.cost[self._chosen].sum())
        self._record(max(0, fixed - self.lower), 0)
        ceiling = math.inf if self.budget.at_most is None else self.budget.at_most + 1 - fixed
        is_chosen = np.zeros(whole.num_options, dtype=bool)
        is_chosen[self._chosen] = True
        for number, part in enumerate(parts):
            best = part.market.target[is_chosen[part.options]]
            contest = Contest(part.market, best, ceiling, self._record)
            self._contests.append((part, contest))
            for engine in () if contest.settled else self.lineup(contest, self.budget):
                self._enqueue(number * _PART_CHARGE, next(self._serial), contest, engine)
            yield _PART_CHARGE

    def _record(self, rise: int, fall: int) -> None:
        with self._changed:
            self.lower += rise
            self.upper -= fall

    def _enqueue(self, charge: float, serial: int, contest: Contest | None, engine: Steps) -> None:
        with self._changed:
            heapq.heappush(self._turns, (charge, serial, contest, engine))

    def _work(self, reports: bool = False) -> None:
        try:
            while not self._is_over() and self._take_turn():
                if reports:
                    self.budget.report(self.lower, self.upper)
        finally:
            self._stopped = True

    def _take_turn(self) -> bool:
        """Run the engine that has been charged least. False once no engine is left."""
        with self._changed:
            if not self._turns:
                is_busy = self._running > 0
                self._changed.wait(_POLL_SECONDS * is_busy)
                return is_busy
            charged, serial, contest, engine = heapq.heappop(self._turns)
            self._running += 1
        charge = None if contest is not None and contest.settled else next(engine, None)
        with self._changed:
            self._running -= 1
            if charge is not None:
                self._enqueue(charged + charge, serial, contest, engine)
            self._changed.notify()
        return True

    def _best(self) -> IntArray:
        if not self._contests:
            return self.start
        whole = self.market if self._presolved is None else self._presolved.market
        chosen = self._chosen.copy()
        for part, contest in self._contests:
            options = part.options[part.market.chosen_options(contest.best)]
            chosen[whole.owner[options]] = options
        return whole.target[chosen] if self._presolved is None else self._presolved.widen(chosen)
