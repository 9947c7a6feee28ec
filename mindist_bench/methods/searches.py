"""The methods that are a choice of engines: `auto`, and each kind of engine alone."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import ClassVar, NamedTuple

from mindist_bench.methods import warm_up
from mindist_bench.methods.contest import Contest
from mindist_bench.methods.effort import Steps
from mindist_bench.methods.maxsat import encoding, stayers
from mindist_bench.methods.maxsat.cores import raise_bound
from mindist_bench.methods.maxsat.descent import descend, polish
from mindist_bench.methods.maxsat.total import can_count_total
from mindist_bench.methods.packing import pack_cycles
from mindist_bench.methods.pools import order_search
from mindist_bench.methods.pools.flow_bound import relax_efficiency
from mindist_bench.methods.pools.local_search import LENIENT, STRICT, search_locally
from mindist_bench.methods.portfolio import Race
from mindist_bench.methods.protocol import Answer, Budget
from mindist_bench.problem.errors import TooLargeError, require_flag
from mindist_bench.problem.market import Market

_FEW_OBJECTS = 11
_MANY_SEATS = 20
_HOPELESS = 5_000
_SHORT_LIST = 6
_CLOSE = 0.96
_DENSE = 0.15
_CORES_RIVAL = 50
"""Up to this many agents, cores are as fast as the stayer search."""
_MOST_LENIENT_OBJECTS = 400
_TINY_OPTIONS = 500
_MINOR = 10
_WARM_UP = 3_000_000


class _Engine(NamedTuple):
    """An engine, and the stages of kernels that it needs.

    It gets time in inverse proportion to its `price`, once the others have been charged `delay`.
    """

    stages: str
    start: Callable[[], Steps]
    price: float = 1
    delay: float = 0

    def steps(self, budget: Budget) -> Steps:
        yield self.delay
        yield from warm_up.wait_for(self.stages.split(), budget)
        for charge in self.start():
            yield charge * self.price


@dataclass(frozen=True, kw_only=True)
class _Search(ABC):
    """`presolve` drops unusable options, contracts chains and splits the market into parts."""

    presolve: bool = True

    _bundle: ClassVar[int] = 24

    def __post_init__(self) -> None:
        require_flag("presolve", self.presolve)

    @abstractmethod
    def _engines(self, contest: Contest, budget: Budget) -> Iterator[_Engine]: ...

    def _lineup(self, contest: Contest, budget: Budget) -> Iterator[Steps]:
        return (engine.steps(budget) for engine in self._engines(contest, budget))

    def prepare(self) -> None:
        warm_up.compile_all()

    def solve(self, market: Market, budget: Budget) -> Answer:
        return Race(market, budget, self._lineup).run(presolve=self.presolve, bundle=self._bundle)


@dataclass(frozen=True, kw_only=True)
class LocalSearch(_Search):
    """Improves on TTC until the time is up, or it has long found nothing. It proves nothing."""

    def _engines(self, contest: Contest, budget: Budget) -> Iterator[_Engine]:
        return _walks(contest, budget.seed, budget.threads, gives_up=True)


@dataclass(frozen=True, kw_only=True)
class OrderSearch(_Search):
    """Exact, and fast where objects are few, however many the agents."""

    _bundle: ClassVar[int] = 1

    def _engines(self, contest: Contest, budget: Budget) -> Iterator[_Engine]:
        if (objects := contest.market.num_objects) > order_search.MAX_OBJECTS:
            raise TooLargeError(
                f"{objects:,} connected objects are beyond order-search's limit of "
                f"{order_search.MAX_OBJECTS}"
            )
        yield _Engine("orders", partial(order_search.search_orders, contest))


@dataclass(frozen=True, kw_only=True)
class MaxSat(_Search):
    """Exact: cores raise the lower bound, while searches from above lower the upper one."""

    def _engines(self, contest: Contest, budget: Budget) -> Iterator[_Engine]:
        if refusal := encoding.refusal(contest.market):
            raise TooLargeError(refusal)
        return _clause_engines(contest, budget, price=1)


@dataclass(frozen=True, kw_only=True)
class Auto(_Search):
    """All engines that fit a part, each with the share of the time that its shape suggests."""

    def _engines(self, contest: Contest, budget: Budget) -> Iterator[_Engine]:
        market = contest.market
        if market.cost[market.home].any():  # if staying is free, the flow gives no bound
            yield _Engine("flows", partial(relax_efficiency, contest), delay=-math.inf)
        seats = market.num_agents / market.num_objects
        has_few_objects = market.num_objects <= _FEW_OBJECTS
        yield from _walks(contest, budget.seed, 1 + budget.threads // 3, _walking_price(market))
        yield _Engine("packing", partial(pack_cycles, contest), 3)
        if market.num_objects <= order_search.MAX_OBJECTS:
            price = 1 if has_few_objects else _MINOR if seats >= _MANY_SEATS else _MINOR**2
            yield _Engine("orders", partial(order_search.search_orders, contest), price)
        if encoding.refusal(market) is None:
            yield from _clause_engines(
                contest,
                budget,
                _MINOR if seats >= _MANY_SEATS or market.num_agents > _HOPELESS else 1,
            )


def _walking_price(market: Market) -> float:
    """Walks matter less where the order search or polishing finds allocations too."""
    if market.num_objects <= _FEW_OBJECTS:
        return _MINOR
    if not can_count_total(market):
        return 1
    return (
        2 if market.num_agents > market.num_objects else 4 if _has_short_lists(market) else _MINOR
    )


def _walks(
    contest: Contest, first_seed: int, copies: int, price: float = 1, gives_up: bool = False
) -> Iterator[_Engine]:
    market = contest.market
    is_small = market.num_objects <= _MOST_LENIENT_OBJECTS
    tempers = [STRICT, LENIENT] if is_small and not _has_short_lists(market) else [STRICT]
    for seed in range(first_seed, first_seed + copies):
        for temper in tempers:
            yield _Engine("flows", partial(search_locally, contest, temper, seed, gives_up), price)


def _clause_engines(contest: Contest, budget: Budget, price: float) -> Iterator[_Engine]:
    """The descent proves short lists fastest, the stayer search dense ones, and cores the rest."""
    market, seed = contest.market, budget.seed
    has_total = can_count_total(market)
    descends = has_total and _has_short_lists(market)
    is_dense = market.num_options >= _DENSE * market.num_agents**2
    branches = is_dense and market.num_agents > _CORES_RIVAL and stayers.suits(market)
    cores_price = price * ((market.num_agents / _CORES_RIVAL) ** 3 if branches else 1)
    # Cores settle a tiny part before any other engine has warmed up.
    head_start = _WARM_UP * _MINOR * (market.num_options <= _TINY_OPTIONS)
    cores = partial(raise_bound, contest)
    if descends:
        cores = partial(_minor_if, contest, cores, is_close=False)
    yield _Engine("clauses", cores, cores_price, -head_start)
    if branches:
        yield _Engine("clauses cliques", partial(stayers.search_stayers, contest), price, _WARM_UP)
    if has_total:
        yield _Engine(
            "clauses", partial(polish, contest, seed), price * (4 if branches else 1), _WARM_UP
        )
    for thread in range(max(descends, budget.threads - 2) * has_total):
        descent = partial(descend, contest, seed + thread)
        yield _Engine(
            "clauses", partial(_minor_if, contest, descent, is_close=True), price, _WARM_UP
        )


def _minor_if(contest: Contest, start: Callable[[], Steps], *, is_close: bool) -> Steps:
    """Cores that have come close will finish first. If they stall far off, the descent will."""
    for charge in start():
        has_come_close = contest.lower >= _CLOSE * contest.cutoff
        yield charge * (_MINOR if has_come_close == is_close else 1)


def _has_short_lists(market: Market) -> bool:
    return market.num_options <= _SHORT_LIST * market.num_agents
