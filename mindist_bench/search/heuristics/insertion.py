"""An engine for long strict lists, which anneals on the stayers and their order.

On long lists nearly every change of a price affects many agents, so annealing on prices seldom
changes who stays. Here each step does that, and the movers follow along augmenting paths.

Each annealing run starts from the incumbent and is twice as long as the last.
"""

from itertools import count

from mindist_bench.problem.market import Market
from mindist_bench.search.component import Component
from mindist_bench.search.costs import moving_costs
from mindist_bench.search.engine import Engine, Slice, Slices, slice_after
from mindist_bench.search.stayer_order.state import SeatMarket
from mindist_bench.search.stayer_order.steps import anneal_order
from mindist_bench.search.ttc import top_trading_cycles

_FIRST_TEMPERATURE, _LAST_TEMPERATURE = 0.35, 0.15  # in typical costs
_SHORTEST_RUN_PER_OPTION = 100
_FEWEST_STAGES = 20
_LEAST_OPTIONS_PER_AGENT, _MOST_PAIRS_PER_OPTION = 12, 25


def _fits(market: Market) -> bool:
    """Tell whether the lists are long and strict, as a step reads every seat and most lists."""
    size = market.num_agents + market.free_seats.sum(dtype=float)
    is_dense = size**2 <= _MOST_PAIRS_PER_OPTION * market.num_options
    is_long = market.num_options >= _LEAST_OPTIONS_PER_AGENT * market.num_agents
    return bool(is_long and is_dense and not market.has_ties and moving_costs(market).any())


def _set_up(market: Market) -> int:
    return 100_000 + 25 * market.num_options


def _anneal(component: Component, seed: int) -> Slices:
    market, seats = component.market, SeatMarket(component.market, seed)
    n, cooling = seats.state.scalars[0], _LAST_TEMPERATURE / _FIRST_TEMPERATURE
    for doubling in count():
        seats.load(component.incumbent)
        yield Slice(_set_up(market))
        begun, length = int(n["work"]), _SHORTEST_RUN_PER_OPTION * market.num_options << doubling
        while (done := ((before := int(n["work"])) - begun) / length) < 1:
            best, work = int(n["best_saving"]), min(slice_after(before), length // _FEWEST_STAGES)
            n["temperature"] = component.typical_cost * _FIRST_TEMPERATURE * cooling**done
            anneal_order(seats.state, market.num_agents, before + work)
            assignment = seats.best_assignment() if n["best_saving"] > best else None
            if assignment is not None and market.has_free_seats:
                assignment = top_trading_cycles(market, assignment)
                n["work"] += _set_up(market)
            yield Slice(int(n["work"]) - before, assignment)


INSERTION = Engine(
    name="insertion",
    run=_anneal,
    kernels=(anneal_order,),
    fits=_fits,
    set_up=_set_up,
    proves=False,
    first_gain_per_option=2_000,
    is_parallel=True,
)
