"""Which engines work on a part, and how they share the time."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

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
from mindist_bench.methods.protocol import Budget
from mindist_bench.problem.market import Market

_MINOR = 10
"""The price of an engine that is unlikely to be the one that finishes."""
_WARM_UP = 3_000_000
"""The work that the walks get before the searches that profit from their best assignment."""

# The shapes of a part at which one engine overtakes another.
_FEW_OBJECTS = 11  # up to here, the order search leads
_MANY_SEATS = 20  # per object; from here, counting them makes formulas slow
_HOPELESS = 5_000  # agents; beyond, no formula is solved
_SHORT_LIST = 6  # options per agent; up to here, the descent leads
_DENSE = 0.15  # of all pairs are options; from here, cliques bound well
_CORES_RIVAL = 50  # agents; up to here, cores are as fast as the stayer search
_CLOSE = 0.96  # of the best cost; cores that get this far go on to finish
_MOST_LENIENT_OBJECTS = 400  # beyond, a lenient walk seldom returns to an efficient flow
_TINY_OPTIONS = 500


class Engine(NamedTuple):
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


def all_engines(contest: Contest, budget: Budget) -> Iterator[Engine]:
    market = contest.market
    if market.cost[market.home].any():  # if staying is free, the flow gives no bound
        yield Engine("flows", partial(relax_efficiency, contest), delay=-math.inf)
    seats = market.num_agents / market.num_objects
    has_few_objects = market.num_objects <= _FEW_OBJECTS
    yield from walks(contest, budget.seed, 1 + budget.threads // 3, _walking_price(market))
    yield Engine("packing", partial(pack_cycles, contest), 3)
    if market.num_objects <= order_search.MAX_OBJECTS:
        price = 1 if has_few_objects else _MINOR if seats >= _MANY_SEATS else _MINOR**2
        yield Engine("orders", partial(order_search.search_orders, contest), price)
    if encoding.refusal(market) is None:
        yield from clause_engines(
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


def walks(
    contest: Contest, first_seed: int, copies: int, price: float = 1, gives_up: bool = False
) -> Iterator[Engine]:
    market = contest.market
    is_small = market.num_objects <= _MOST_LENIENT_OBJECTS
    tempers = [STRICT, LENIENT] if is_small and not _has_short_lists(market) else [STRICT]
    for seed in range(first_seed, first_seed + copies):
        for temper in tempers:
            yield Engine("flows", partial(search_locally, contest, temper, seed, gives_up), price)


def clause_engines(contest: Contest, budget: Budget, price: float) -> Iterator[Engine]:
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
    yield Engine("clauses", cores, cores_price, -head_start)
    if branches:
        yield Engine("clauses cliques", partial(stayers.search_stayers, contest), price, _WARM_UP)
    if has_total:
        yield Engine(
            "clauses", partial(polish, contest, seed), price * (4 if branches else 1), _WARM_UP
        )
    for thread in range(max(descends, budget.threads - 2) * has_total):
        descent = partial(descend, contest, seed + thread)
        yield Engine(
            "clauses", partial(_minor_if, contest, descent, is_close=True), price, _WARM_UP
        )


def _minor_if(contest: Contest, start: Callable[[], Steps], *, is_close: bool) -> Steps:
    """Cores that have come close will finish first. If they stall far off, the descent will."""
    for charge in start():
        has_come_close = contest.lower >= _CLOSE * contest.cutoff
        yield charge * (_MINOR if has_come_close == is_close else 1)


def _has_short_lists(market: Market) -> bool:
    return market.num_options <= _SHORT_LIST * market.num_agents
