"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) on prices, with soft capacities.

The prices always support the agents' options, but an object may be over- or under-filled at a
penalty. A step changes one price and reassigns the few agents who then lose their support, so it
reads a few lists on a market of any size. Surplus agents and empty seats wander until they meet. An
allocation is yielded only when no capacity is violated, and the prices then prove it efficient.

Each annealing run starts from the incumbent and is twice as long as the last, so good allocations
come early and the time limit need not be known. A run ends with the cheapest flow at its prices,
recombined with the incumbent.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from mindist_bench.problem.market import Market
from mindist_bench.search.component import Component
from mindist_bench.search.engine import Engine, Slice, Slices, SlicesThen, slice_after
from mindist_bench.search.flow import prices
from mindist_bench.search.flow.agent_types import Aggregation
from mindist_bench.search.flow.recombination import recombine
from mindist_bench.search.soft_capacity.constraints import add_all_constraints
from mindist_bench.search.soft_capacity.state import SoftState, empty_state, load_assignment
from mindist_bench.search.soft_capacity.sweep import FIRST_WEIGHT, AnnealingRun, sweep

_SHORTEST_RUN = 100_000
_FASTEST_BELOW = 2_000
"""The work per option of a run below which the multipliers change no faster."""
_SCALE_RATIO = 16
_MINOR_SCALE_SHARE = 1 / 8
"""The relative length of the extra runs for agents whose costs are `_SCALE_RATIO` times lower."""
_FLOW_SHARE, _FLOW_WORK_PER_OPTION = 1 / 8, 30
"""The share of a run's work that the flow may take, and the least per option that it needs."""


def _pass_work(market: Market) -> int:
    """Estimate the work of one pass over all preference lists."""
    return 60_000 + 15 * market.num_options


def _anneal(component: Component, seed: int) -> Slices:
    state = empty_state(component.market, seed)
    for doubling in count():
        if not (units := list(_cost_units(component))):
            return  # Every agent has its cheapest option, so the incumbent is optimal.
        length = (_SHORTEST_RUN + _pass_work(component.market)) * 2**doubling
        for scale, unit in enumerate(units):
            yield from _start_from_incumbent(component, state, unit, is_minor=scale > 0)
            work = int(length * (_MINOR_SCALE_SHARE if scale else 1))
            if (yield from _anneal_once(component.market, state, work)):
                yield from _recombine_result(component, state, length * _FLOW_SHARE)


def _cost_units(component: Component) -> Iterator[int]:
    """Yield the scales of the incumbent's costs, main one first. Each needs its own temperature."""
    market = component.market
    paid = np.sort(market.cost[market.chosen_options(component.incumbent)] - market.least_costs)
    while len(paid) and paid[-1] > 0:
        total = np.cumsum(paid)
        unit = int(paid[np.searchsorted(total, total[-1] / 2)])
        yield unit
        paid = paid[paid * _SCALE_RATIO <= unit]


def _start_from_incumbent(
    component: Component, state: SoftState, unit: int, *, is_minor: bool
) -> Slices:
    """Load the incumbent into the state, with costs measured in `unit`.

    A minor scale caps each agent's saving at one unit, as a larger one would outweigh any penalty.
    The cap only overstates costs, so an improvement under it is also a true one.
    """
    market = component.market
    chosen, cost = market.chosen_options(component.incumbent), market.cost
    if is_minor:
        cost = np.maximum(cost, cost[chosen][market.owner] - unit)
    load_assignment(state, market, cost / unit, chosen, prices.price_levels(market, chosen))
    add_all_constraints(state)
    yield Slice(_pass_work(market))


def _anneal_once(market: Market, state: SoftState, length: int) -> SlicesThen[bool]:
    """Do one run, and repair for up to as long again. Return whether no violation is left."""
    n = state.scalars[0]
    run = AnnealingRun(int(n["work"]), length, _dual_step(market, length))
    end = run.begun + length
    n["best_cost"], n["adapted_weight"] = np.nextafter(n["cost"], 0), FIRST_WEIGHT
    while (before := int(n["work"])) < end:
        sweep(state, run, min(end, before + slice_after(before)))
        assignment = None
        if n["violated_objects"] == 0 and n["cost"] < n["best_cost"]:
            assignment = market.target[state.agents["chosen"]]
            n["best_cost"] = np.nextafter(n["cost"], 0)
            n["work"] += _pass_work(market) // 10
        yield Slice(int(n["work"]) - before, assignment)
    n["best_cost"] = np.inf
    while n["violated_objects"] and (before := int(n["work"])) < end + length:
        sweep(state, run, before + slice_after(before))
        yield Slice(int(n["work"]) - before)
    return bool(n["violated_objects"] == 0)


def _dual_step(market: Market, length: int) -> float:
    """Choose how fast the Lagrange multipliers change in a run of this length.

    Fast changes diversify the search, which a long run needs less. Where many agents list an
    object, its multiplier sways them all, and a fast change makes more violations than it repairs.
    """
    sparsity = min(1, 4 * market.num_objects / market.num_options)
    work_per_option = max(_FASTEST_BELOW, length / market.num_options)
    return float((0.16 + 2 * sparsity**1.5) * (20_000 / work_per_option) ** 0.25)


def _recombine_result(component: Component, state: SoftState, flow_work: float) -> Slices:
    """Recombine the incumbent with the run's result, and with the cheapest flow at its prices."""
    market = component.market
    result = market.target[state.agents["chosen"]]
    yield Slice(_pass_work(market), recombine(market, component.incumbent, result))
    if flow_work >= _FLOW_WORK_PER_OPTION * market.num_options:
        price = np.append(state.price.astype(np.int64), 0)
        assignment = yield from prices.cheapest_at(component.shared(Aggregation), price, flow_work)
        if assignment is not None:
            yield Slice(_pass_work(market), recombine(market, component.incumbent, assignment))


ANNEALING = Engine(
    name="annealing",
    run=_anneal,
    kernels=(sweep, add_all_constraints, *prices.KERNELS),
    set_up=_pass_work,
    proves=False,
    first_gain_per_option=5_000,
    is_parallel=True,
)
