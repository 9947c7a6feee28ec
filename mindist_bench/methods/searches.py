"""The methods that are a choice of engines: `auto`, and each kind of engine alone."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

from mindist_bench.methods import warm_up
from mindist_bench.methods.contest import Contest
from mindist_bench.methods.effort import Steps
from mindist_bench.methods.lineups import Engine, all_engines, clause_engines, walks
from mindist_bench.methods.maxsat import encoding
from mindist_bench.methods.pools import order_search
from mindist_bench.methods.portfolio import Race
from mindist_bench.methods.protocol import Answer, Budget
from mindist_bench.problem.errors import TooLargeError, require_flag
from mindist_bench.problem.market import Market


@dataclass(frozen=True, kw_only=True)
class _Search(ABC):
    """`presolve` drops unusable options, contracts chains and splits the market into parts."""

    presolve: bool = True

    _bundle: ClassVar[int] = 24

    def __post_init__(self) -> None:
        require_flag("presolve", self.presolve)

    @abstractmethod
    def _engines(self, contest: Contest, budget: Budget) -> Iterator[Engine]: ...

    def _lineup(self, contest: Contest, budget: Budget) -> Iterator[Steps]:
        return (engine.steps(budget) for engine in self._engines(contest, budget))

    def prepare(self) -> None:
        warm_up.compile_all()

    def solve(self, market: Market, budget: Budget) -> Answer:
        return Race(market, budget, self._lineup).run(presolve=self.presolve, bundle=self._bundle)


@dataclass(frozen=True, kw_only=True)
class LocalSearch(_Search):
    """Improves on TTC until the time is up, or it has long found nothing. It proves nothing."""

    def _engines(self, contest: Contest, budget: Budget) -> Iterator[Engine]:
        return walks(contest, budget.seed, budget.threads, gives_up=True)


@dataclass(frozen=True, kw_only=True)
class OrderSearch(_Search):
    """Exact, and fast where objects are few, however many the agents."""

    _bundle: ClassVar[int] = 1

    def _engines(self, contest: Contest, budget: Budget) -> Iterator[Engine]:
        if (objects := contest.market.num_objects) > order_search.MAX_OBJECTS:
            raise TooLargeError(
                f"{objects:,} connected objects are beyond order-search's limit of "
                f"{order_search.MAX_OBJECTS}"
            )
        yield Engine("orders", partial(order_search.search_orders, contest))


@dataclass(frozen=True, kw_only=True)
class MaxSat(_Search):
    """Exact: cores raise the lower bound, while searches from above lower the upper one."""

    def _engines(self, contest: Contest, budget: Budget) -> Iterator[Engine]:
        if refusal := encoding.refusal(contest.market):
            raise TooLargeError(refusal)
        return clause_engines(contest, budget, price=1)


@dataclass(frozen=True, kw_only=True)
class Auto(_Search):
    """All engines that fit a part, each with the share of the time that its shape suggests."""

    def _engines(self, contest: Contest, budget: Budget) -> Iterator[Engine]:
        return all_engines(contest, budget)
