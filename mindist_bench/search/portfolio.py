"""One solve: TTC, presolve, then work on the components until the bounds meet or time is up."""

import heapq
import logging
import math
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import count
from typing import Any

from mindist_bench.problem.errors import TooLargeError
from mindist_bench.problem.market import Market
from mindist_bench.problem.method import OUT_OF_TIME_FOR_SEARCH, Answer, AnswerBesideTtc, Budget
from mindist_bench.search.compiling import warm_up
from mindist_bench.search.compiling.kernels import Kernel
from mindist_bench.search.component import Component
from mindist_bench.search.costs import first_bound
from mindist_bench.search.decomposition import Decomposition
from mindist_bench.search.engine import LONGEST_SLICE, Engine, Slice, Slices
from mindist_bench.search.presolve import pruning
from mindist_bench.search.scheduler import Scheduler, Task
from mindist_bench.search.ttc import ties, top_trading_cycles, with_short_chains

_WORK_PER_COMPONENT = 50_000  # a component's head start before the next one is opened
_PATIENCE_PER_AGENT = 2_000_000  # work without progress, for `stops_when_stalled`
_POLL_SECONDS = 0.05
_WORTH_WAITING_SECONDS = 30  # with more time left than this, a solve waits for the compiler
_WIND_UP_SECONDS_PER_OPTION = 2e-7  # time kept back for naming and checking the answer
_PASS_SECONDS_PER_OPTION = 7e-7
"""The time for presolve or TTC. Neither can be paused, so with less time left it is skipped."""
_SET_UP_SECONDS_PER_WORK, _GRACE_SECONDS = 1e-8, 1.0
"""The time for an engine's set-up, and how long after the deadline one may end.

A set-up cannot be paused either, so none is begun that would end later.
"""

_log = logging.getLogger("mindist_bench")


@dataclass(frozen=True)
class Portfolio:
    """A set of engines that can be used as a method.

    Attributes:
        refusal: returns the reason why a component is too large for the engines, if it is.
        merge_up_to: small components are merged up to about this many agents, to save overhead.
        stops_when_stalled: whether to leave a component whose bounds have long stood still.
    """

    engines: Sequence[Engine]
    refusal: Callable[[Market], str | None] = lambda market: None
    merge_up_to: int = 24
    stops_when_stalled: bool = False

    @property
    def kernels(self) -> list[Kernel[..., Any]]:
        own = (kernel for engine in self.engines for kernel in engine.kernels)
        return [*ties.KERNELS, *pruning.KERNELS, *own]

    def prepare(self) -> None:
        warm_up.load_all(self.kernels)

    def solve(self, market: Market, budget: Budget, *, presolve: bool = True) -> Answer:
        return _Solve(self, market, budget).run(presolve)


class _Solve:
    """One call of `solve`. Its bounds are those of the components, plus presolve's fixed cost.

    The components get work in proportion to their gaps, and each has a scheduler to share that out.
    """

    def __init__(self, portfolio: Portfolio, market: Market, budget: Budget) -> None:
        self.portfolio, self.market, self.budget = portfolio, market, budget
        self.deadline = budget.deadline - _WIND_UP_SECONDS_PER_OPTION * market.num_options
        self.first_plan = self.ttc = top_trading_cycles(market)
        self.lower, self.upper = first_bound(market, self.ttc), market.total_cost(self.ttc)
        self._sum_of_bounds = int(market.least_costs.sum())
        self._has_searched = False
        self._unopened: Iterator[Component] = iter(())
        self._next_due = 0.0
        self._due: dict[Scheduler, float] = {}
        self._queue: list[tuple[float, int, Scheduler]] = []
        self._queued: set[Scheduler] = set()
        self._serial = count()
        self._work: Counter[str] = Counter()
        self._running = 0
        self._stopped = False
        self._changed = threading.Condition()

    def run(self, presolve: bool) -> Answer:
        interrupted, decomposition = False, None
        with ThreadPoolExecutor(self.budget.threads) as pool:
            try:
                self.budget.report(self.lower, self.upper)
                self.budget.credit("ttc", self.lower, self.upper)
                if not self._is_over():
                    self._shorten_chains()
                if not self._is_over():
                    decomposition = self._decompose(presolve)
                    rise = max(0, decomposition.fixed_cost - self._sum_of_bounds)
                    self._update_bounds("presolve", rise, 0)
                    most = math.inf if self.budget.at_most is None else self.budget.at_most
                    self._unopened = decomposition.components(self.portfolio.merge_up_to, most + 1)
                    workers = [pool.submit(self._serve) for _ in range(self.budget.threads - 1)]
                    self._serve(reports=True)
                    for worker in workers:
                        worker.result()
            except KeyboardInterrupt:
                interrupted = True
            finally:
                self._stopped = True
        self._log_shares()
        best = self.first_plan if decomposition is None else decomposition.best()
        message = "" if self._has_searched or self._is_settled() else OUT_OF_TIME_FOR_SEARCH
        return AnswerBesideTtc(
            best, self.lower, message=message, interrupted=interrupted, ttc=self.ttc
        )

    def _shorten_chains(self) -> None:
        """Try a second first plan, which moves far fewer where tastes are shared and seats free."""
        market = self.market
        if market.has_free_seats and not market.has_ties and self._has_time_for_a_pass():
            plan = with_short_chains(market)
            if (fall := self.upper - market.total_cost(plan)) > 0:
                self.first_plan = plan
                self._update_bounds("ttc", 0, fall)

    def _has_time_for_a_pass(self) -> bool:
        return (
            time.monotonic() + _PASS_SECONDS_PER_OPTION * self.market.num_options <= self.deadline
        )

    def _decompose(self, presolve: bool) -> Decomposition:
        """Presolve the market. If there is time to spare, first wait for presolve's kernels."""
        warm_up.start_compiling(self.portfolio.kernels)
        presolve = presolve and self._has_time_for_a_pass()
        while (is_pending := presolve and warm_up.is_pending(pruning.KERNELS)) and (
            self.budget.seconds_left > _WORTH_WAITING_SECONDS
        ):
            time.sleep(warm_up.POLL_SECONDS)
        return Decomposition(
            self.market, self.first_plan, presolve=presolve, compiled=not is_pending
        )

    def _is_settled(self) -> bool:
        goal = self.budget.at_most
        is_answered = goal is not None and not self.lower <= goal < self.upper
        return is_answered or self.lower >= self.upper

    def _is_over(self) -> bool:
        return self._stopped or time.monotonic() >= self.deadline or self._is_settled()

    def _open_due_components(self) -> None:
        """Start components one by one as they fall due, so that few hold memory at a time."""
        while not (self._queue and self._queue[0][0] < self._next_due) and not self._is_over():
            if (component := next(self._unopened, None)) is None:
                return
            if not component.is_solved:
                scheduler = Scheduler(component, self._tasks(component))
                self._due[scheduler] = self._next_due
                self._enqueue(scheduler)
                self._next_due += _WORK_PER_COMPONENT / (component.cutoff - component.lower)

    def _tasks(self, component: Component) -> Iterator[Task]:
        if refusal := self.portfolio.refusal(component.market):
            raise TooLargeError(refusal)
        engines = [engine for engine in self.portfolio.engines if engine.fits(component.market)]
        for copy in range(self.budget.threads):
            for engine in engines:
                if copy == 0 or engine.is_parallel:
                    set_up = engine.set_up(component.market)
                    slices = self._slices(engine, component, copy, set_up)
                    yield Task(engine, slices, set_up, engine.leads(component.market))

    def _slices(self, engine: Engine, component: Component, copy: int, set_up: float) -> Slices:
        """Run the engine once it is compiled. Unless time is short, the others wait too."""
        engines = self.portfolio.engines
        while warm_up.is_pending(engine.kernels):
            time.sleep(warm_up.POLL_SECONDS)
            # Waiting keeps the order of the slices the same as in any later solve.
            is_hurried = self.budget.seconds_left <= _WORTH_WAITING_SECONDS
            gives_way = is_hurried and not all(warm_up.is_pending(one.kernels) for one in engines)
            yield Slice(LONGEST_SLICE if gives_way else 0)
        if time.monotonic() + _SET_UP_SECONDS_PER_WORK * set_up < self.deadline + _GRACE_SECONDS:
            self._has_searched = True
            yield from engine.run(component, self.budget.seed + copy)

    def _enqueue(self, scheduler: Scheduler) -> None:
        if scheduler not in self._queued and scheduler.has_idle_task:
            self._queued.add(scheduler)
            heapq.heappush(self._queue, (self._due[scheduler], next(self._serial), scheduler))

    def _serve(self, reports: bool = False) -> None:
        try:
            while not self._is_over() and self._run_slice():
                if reports:
                    self.budget.report(self.lower, self.upper)
        finally:
            self._stopped = True

    def _run_slice(self) -> bool:
        """Run the next slice. Return False once no engine is left."""
        with self._changed:
            self._open_due_components()
            if not self._queue:
                is_busy = self._running > 0
                self._changed.wait(_POLL_SECONDS * is_busy)
                return is_busy
            scheduler = heapq.heappop(self._queue)[-1]
            self._queued.remove(scheduler)
            if not scheduler.has_idle_task:
                return True
            task = scheduler.next_task()
            self._enqueue(scheduler)
            self._running += 1
        done = task.advance()
        with self._changed:
            self._running -= 1
            self._record(scheduler, task, done)
            self._changed.notify()
        return True

    def _record(self, scheduler: Scheduler, task: Task, done: Slice | None) -> None:
        component, before = scheduler.component, scheduler.time
        self._update_bounds(task.engine.name, *scheduler.record(task, done))
        self._work[task.engine.name] += int(scheduler.time - before)
        patience = 10 * scheduler.last_progress + _PATIENCE_PER_AGENT * component.market.num_agents
        if component.is_solved or (self.portfolio.stops_when_stalled and scheduler.time > patience):
            scheduler.stop()
        else:
            self._due[scheduler] += (scheduler.time - before) / (component.cutoff - component.lower)
            self._enqueue(scheduler)

    def _update_bounds(self, source: str, rise: int, fall: int) -> None:
        if rise or fall:
            self._sum_of_bounds += rise
            self.lower, self.upper = max(self.lower, self._sum_of_bounds), self.upper - fall
            self.budget.credit(source, self.lower, self.upper)

    def _log_shares(self) -> None:
        if total := self._work.total():
            shares = (f"{name} {work / total:.0%}" for name, work in self._work.most_common())
            _log.info("shares of the work: %s", ", ".join(shares))
