"""The methods that are a choice of engines: `auto`, and each kind of engine alone."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from mindist_bench.methods import warm_up
from mindist_bench.methods.contest import Contest
from mindist_bench.methods.effort import Steps
from mindist_bench.methods.flow import cheapest_options
from mindist_bench.methods.maxsat import encoding
from mindist_bench.methods.maxsat.cores import CoreSearch
from mindist_bench.methods.maxsat.descent import descend, suits_descent
from mindist_bench.methods.packing import pack_cycles
from mindist_bench.methods.pools import order_search
from mindist_bench.methods.pools.local_search import anneal
from mindist_bench.methods.portfolio import Race
from mindist_bench.methods.protocol import Answer, Budget
from mindist_bench.methods.ttc import top_trading_cycles
from mindist_bench.problem.errors import TooLargeError, require_flag
from mindist_bench.problem.market import Market
from mindist_bench.methods.sat.solver import P


@dataclass(frozen=True, kw_only=True)
class _Search(ABC):
    """`presolve` drops unusable options, contracts chains and splits the market into parts."""

    presolve: bool = True

    _bundle: ClassVar[int] = 24

    def __post_init__(self) -> None:
        require_flag("presolve", self.presolve)

    @abstractmethod
    def _lineup(self, contest: Contest, budget: Budget) -> Iterator[Steps]: ...

    def prepare(self) -> None:
        warm_up.compile_all()

    def solve(self, market: Market, budget: Budget) -> Answer:
        return Race(market, budget, self._lineup).run(presolve=self.presolve, bundle=self._bundle)


@dataclass(frozen=True, kw_only=True)
class LocalSearch(_Search):
    """Improves on TTC until the time is up. It proves nothing."""

    def _lineup(self, contest: Contest, budget: Budget) -> Iterator[Steps]:
        for thread in range(budget.threads):
            yield _engine("flows", lambda seed=budget.seed + thread: anneal(contest, seed))


@dataclass(frozen=True, kw_only=True)
class OrderSearch(_Search):
    """Exact, and fast where objects are few, however many the agents."""

    _bundle: ClassVar[int] = 1

    def _lineup(self, contest: Contest, budget: Budget) -> Iterator[Steps]:
        if (objects := contest.market.num_objects) > order_search.MAX_OBJECTS:
            raise TooLargeError(
                f"{objects:,} connected objects are beyond order-search's limit of "
                f"{order_search.MAX_OBJECTS}"
            )
        yield _engine("orders", lambda: order_search.search_orders(contest))


@dataclass(frozen=True, kw_only=True)
class MaxSat(_Search):
    """Exact: cores raise the lower bound, while a descent lowers the upper one."""

    def _lineup(self, contest: Contest, budget: Budget) -> Iterator[Steps]:
        if refusal := encoding.refusal(contest.market):
            raise TooLargeError(refusal)
        yield from _maxsat_engines(contest, budget, 1)


@dataclass(frozen=True, kw_only=True)
class Auto(_Search):
    """All engines that fit a part, each with the share of the time that its shape suggests."""

    def _lineup(self, contest: Contest, budget: Budget) -> Iterator[Steps]:
        market = contest.market
        if market.cost[market.home].any():
            yield _flow_bound(contest)
        for thread in range(1 + budget.threads // 3):
            yield _engine("flows", lambda seed=budget.seed + thread: anneal(contest, seed))
        yield _engine("packing", lambda: pack_cycles(contest), price=2)
        seats = market.num_agents / market.num_objects
        if market.num_objects <= order_search.MAX_OBJECTS:
            price = 1 if market.num_objects <= 12 else 4 if seats >= 8 else 20
            yield _engine("orders", lambda: order_search.search_orders(contest), price)
        if encoding.refusal(market) is None:
            yield from _maxsat_engines(contest, budget, 4 if seats >= 30 else 1)


def _maxsat_engines(contest: Contest, budget: Budget, price: float) -> Iterator[Steps]:
    market = contest.market
    descends = suits_descent(market)
    is_sparse = market.num_options <= 6 * market.num_agents
    favours_descent = descends and is_sparse
    yield _engine(
        "clauses", lambda: CoreSearch(contest).steps(), price * (8 if favours_descent else 1)
    )
    for thread in range(max(1, budget.threads - 1) * descends):
        yield _engine(
            "clauses",
            lambda seed=budget.seed + thread: descend(contest, seed),
            price * (1 if favours_descent else 8),
        )


def _engine(stage: str, start: Callable[[], Steps], price: float = 1) -> Steps:
    yield 1000 * price
    yield from warm_up.wait_for(stage)
    for charge in start():
        yield charge * price


def _flow_bound(contest: Contest) -> Steps:
    """The cheapest assignment, efficient or not, is a bound; trading on from it may keep its cost."""
    market = contest.market
    cheapest = cheapest_options(market, np.arange(market.num_options), market.cost)
    contest.prove(int(market.cost[cheapest].sum()))
    yield 0
    contest.offer(top_trading_cycles(market, market.target[cheapest]))
