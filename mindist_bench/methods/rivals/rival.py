"""What the rivals share: each builds and solves its model in a child process, and sends updates."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from multiprocessing.connection import Connection
from types import ModuleType

from mindist_bench.methods.rivals.model import require_short_lists
from mindist_bench.problem.errors import SolverError, TooLargeError, UnavailableError, require_flag
from mindist_bench.problem.market import IntArray, Market
from mindist_bench.problem.method import (
    OUT_OF_TIME_FOR_MODEL,
    Answer,
    Budget,
)
from mindist_bench.problem.result import ModelSize
from mindist_bench.processes.forking import Parent, forked

_LONGEST_WAIT_SECONDS = 3600
_GRACE_SECONDS = 1.5
"""How long to wait, after asking a solver to stop, for an incumbent that it has not yet sent."""


@dataclass(frozen=True, kw_only=True)
class SolverUpdate:
    """A message from the child process.

    Attributes:
        size: the model's size, once it is built.
        lower: a lower bound on the total cost.
        upper: the cost of an incumbent that the solver will send only when it stops.
        options: an allocation, as the option that each agent takes.
        is_optimal: whether the solver has proved that the best allocation sent is optimal.
    """

    size: ModelSize | None = None
    lower: int | None = None
    upper: int | None = None
    options: list[int] | None = None
    is_optimal: bool = False


@dataclass(frozen=True, kw_only=True)
class Rival(ABC):
    """A general-purpose solver, with the model and settings that suit it best.

    Attributes:
        cores: whether the search may be core-guided, which usually proves optimality soonest.
            If not, it only improves its incumbent, which is better where no proof is in reach.
    """

    cores: bool = True

    def __post_init__(self) -> None:
        require_flag("cores", self.cores)

    @property
    @abstractmethod
    def module(self) -> str:
        """The name of the solver's Python module."""

    @abstractmethod
    def version(self) -> str:
        """Return the solver's version. Raises `UnavailableError` if it is not installed."""

    @abstractmethod
    def search(self, market: Market, budget: Budget, parent: Parent) -> None:
        """Build, solve and send updates, in the child. Any message from `parent` means stop."""

    def load(self) -> ModuleType:
        try:
            return import_module(self.module)
        except ImportError as error:
            raise UnavailableError(
                f"{self.module.partition('.')[0]} is not installed ({error}); in the folder of "
                "mindist-bench's source, run: pip install '.[rivals]'"
            ) from None

    def prepare(self) -> None:
        self.load()

    def solve(self, market: Market, budget: Budget) -> Answer:
        self.load()
        require_short_lists(market)
        monitor = _ChildMonitor(market, budget, type(self).__name__)
        limits = Budget(deadline=budget.deadline, threads=budget.threads, seed=budget.seed)
        work = partial(self.search, market, replace(limits, at_most=budget.at_most))
        with forked(work, imports=[type(self).__module__, self.module]) as child:
            try:
                monitor.listen(child, budget.deadline, until=monitor.is_decided)
            except KeyboardInterrupt:
                monitor.is_interrupted = True
            if monitor.awaits_incumbent:
                with suppress(ConnectionError):
                    child.send(None)
                with suppress(KeyboardInterrupt):
                    monitor.listen(child, time.monotonic() + _GRACE_SECONDS, until=lambda: False)
        return monitor.answer()


class _ChildMonitor:
    """A collector of the child's updates. `best` is the incumbent, as its cost and assignment."""

    def __init__(self, market: Market, budget: Budget, name: str) -> None:
        self.market, self.budget, self.name = market, budget, name
        self.started = time.monotonic()
        self.built: float | None = None
        self.size: ModelSize | None = None
        self.lower = int(market.least_costs.sum())
        self.upper: int | None = None
        self.best: tuple[int, IntArray] | None = None
        self.failure: Exception | None = None
        self.has_ended = self.is_interrupted = False

    @property
    def awaits_incumbent(self) -> bool:
        return self.upper is not None and (self.best is None or self.upper < self.best[0])

    def is_decided(self) -> bool:
        at_most = self.budget.at_most
        if at_most is None:
            return False
        return self.lower > at_most or (self.upper is not None and self.upper <= at_most)

    def listen(self, child: Connection, deadline: float, until: Callable[[], bool]) -> None:
        while not (self.has_ended or until()) and (left := deadline - time.monotonic()) > 0:
            if not child.poll(min(left, _LONGEST_WAIT_SECONDS)):
                continue
            try:
                update = child.recv()
            except (EOFError, OSError):
                update = SolverError(f"{self.name} crashed, or was killed")
            if update is None or isinstance(update, Exception):
                self.has_ended, self.failure = True, update
            else:
                self._record(update)

    def _record(self, update: SolverUpdate) -> None:
        before, upper = (self.lower, self.upper), update.upper
        if update.size is not None:
            self.size, self.built = update.size, time.monotonic()
        if update.options is not None:
            upper = int(self.market.cost[update.options].sum())
            if self.best is None or upper < self.best[0]:
                self.best = upper, self.market.target[update.options]
        if upper is not None and (self.upper is None or upper < self.upper):
            self.upper = upper
        if update.lower is not None:
            self.lower = max(self.lower, update.lower)
        if update.is_optimal and self.best is not None:
            self.lower, self.has_ended = max(self.lower, self.best[0]), True
        if (self.lower, self.upper) != before:
            self.budget.report(self.lower, self.upper)
            if self.upper is not None:
                self.budget.credit(self.name.lower(), self.lower, self.upper)

    def answer(self) -> Answer:
        """Sum the updates up. A failure is raised only if it leaves no allocation to return."""
        if not isinstance(self.failure, SolverError | TooLargeError | MemoryError | None):
            self.failure = SolverError(f"{self.name} failed with {self.failure!r}")
        if self.failure is not None and self.best is None:
            raise self.failure
        build_seconds = (self.built or time.monotonic()) - self.started
        assignment = None if self.best is None else self.best[1]
        message, interrupted = self._message(), self.is_interrupted
        return Answer(assignment, self.lower, build_seconds, self.size, message, interrupted)

    def _message(self) -> str:
        if self.failure is not None:
            return (
                f"{str(self.failure) or 'out of memory'}; this is the best allocation it had found"
            )
        if self.best is None and self.is_decided():
            return "the bound answered the question before any allocation was found"
        return "" if self.size else OUT_OF_TIME_FOR_MODEL
