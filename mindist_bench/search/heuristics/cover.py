"""Local search over who stays, for markets in which many pairs of agents would swap.

Of two such agents one must move, so the movers are a vertex cover of the pairs. The engine looks
for a cheap cover, and completes it: the others stay, and each mover gets an object that it prefers
to every stayer's, as far as a flow allows. Top trading cycles then make the result efficient.

Longer cycles or a lack of seats can make a completion cost more than its cover. The pairs then say
too little about the market, and the engine stops.
"""

from dataclasses import replace

import numpy as np

from mindist_bench.problem.market import BoolArray, IntArray, Market
from mindist_bench.search.component import Component
from mindist_bench.search.covering.graph import count_swaps, cover_state, pays_for_moving
from mindist_bench.search.covering.search import improve_cover
from mindist_bench.search.engine import Engine, Slice, Slices, SlicesThen, slice_after
from mindist_bench.search.flow import transport
from mindist_bench.search.flow.agent_types import Aggregation
from mindist_bench.search.ttc import ties, top_trading_cycles

_MOST_PAIRS_PER_OPTION = 2


def _fits(market: Market) -> bool:
    """Tell whether there is a swap for every two agents who pay, and room to store all swaps."""
    pairs, payers = count_swaps(market), int(pays_for_moving(market).sum())
    return 0 < payers <= 2 * pairs and pairs <= _MOST_PAIRS_PER_OPTION * market.num_options


def _pass_work(market: Market) -> int:
    return 200_000 + 50 * market.num_options


def _search(component: Component, seed: int) -> Slices:
    market, pays = component.market, pays_for_moving(component.market)
    state = cover_state(market, component.incumbent != market.endowment, seed)
    scalars, floor = state.scalars[0], int(market.least_costs.sum())
    completed, due = None, _pass_work(market)
    while scalars["best_cost"] > 0:
        before = int(scalars["work"])
        improve_cover(state, before + slice_after(before))
        yield Slice(int(scalars["work"]) - before)
        cost = int(scalars["best_cost"])
        if scalars["work"] >= due and cost != completed and floor + cost < component.upper:
            assignment = yield from _complete(market, pays & (state.best == 0))
            yield Slice(_pass_work(market), assignment)
            if market.total_cost(assignment) > floor + cost:
                return
            completed, due = cost, int(scalars["work"]) + 2 * _pass_work(market)


def _complete(market: Market, stays: BoolArray) -> SlicesThen[IntArray]:
    has_stayer = np.zeros(market.num_objects + 1, dtype=bool)
    has_stayer[market.endowment[stays]] = True
    ranks = np.where(
        has_stayer[market.target] & market.is_move, market.rank, market.num_objects + 1
    )
    envies_a_stayer = market.rank > np.minimum.reduceat(ranks, market.start[:-1])[market.owner]
    penalty = np.where(stays[market.owner], 2 * market.is_move, envies_a_stayer)
    aggregation = Aggregation(replace(market, cost=penalty))
    net = transport.full_network(aggregation.types, aggregation.types.cost)
    yield Slice(_pass_work(market))
    yield from transport.solve_flow(net, aggregation.types.capacity)
    return top_trading_cycles(market, aggregation.assignment_of(net.flow))


COVER = Engine(
    name="cover",
    run=_search,
    kernels=(improve_cover, *transport.KERNELS, *ties.KERNELS),
    fits=_fits,
    set_up=_pass_work,
    proves=False,
    is_parallel=True,
)
