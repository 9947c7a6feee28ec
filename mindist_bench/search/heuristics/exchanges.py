"""Two engines that anneal by moving agents along one cycle or chain at a time.

Annealing on single prices is slow where an exchange needs many prices to change together: with wide
ties, with dummy items, and with lists so short that the cycles are long.

Each annealing run starts from the incumbent and is twice as long as the last. The temperature is
adjusted so that the share of uphill steps that are accepted falls during a run.
"""

from functools import partial
from itertools import count

from mindist_bench.problem.market import Market
from mindist_bench.search.component import Component
from mindist_bench.search.engine import Engine, Slice, Slices, slice_after
from mindist_bench.search.exchange.cycles import CycleSearch, anneal_cycles, draw_all_lengths
from mindist_bench.search.exchange.weights import WeightSearch, anneal_weights

_HOTTEST = 4
"""The highest temperature, in typical costs."""
_RESPONSE = 0.2
"""The power of the wanted acceptance rate over the observed one that scales the temperature."""
_DELAY_WITH_TIES = 3
"""The power of a run's progress with which cycles cool on wide ties, where they gain while hot."""
_SETTLING = 0.2
"""The share of a run after which the temperature is noted as the first one of the next run."""
_SHORTEST_RUN_PER_OPTION = 100
_FEWEST_STAGES = 20
_LEAST_TIED_SHARE = 0.4
"""The share of the moves that must be tied with another option."""


def _has_wide_ties(market: Market) -> bool:
    tiers = int(market.rank[market.home].sum()) + market.num_agents
    moves = market.num_options - market.num_agents
    return market.num_options - tiers >= _LEAST_TIED_SHARE * moves


def _set_up(market: Market) -> int:
    return 100_000 + 40 * market.num_options


def _anneal(kind: type[WeightSearch | CycleSearch], component: Component, seed: int) -> Slices:
    market, search = component.market, kind(component, seed)
    scalars, (first, last) = search.state.scalars[0], kind.ACCEPTANCE
    hottest = _HOTTEST * component.typical_cost
    at_start = component.typical_cost / 2
    delay = _DELAY_WITH_TIES if kind is CycleSearch and _has_wide_ties(market) else 1
    for doubling in count() if len(search.state.flexible) else ():
        search.start_from(component.incumbent)
        yield Slice(_set_up(market))
        begun, temperature = int(scalars["work"]), at_start
        length = _SHORTEST_RUN_PER_OPTION * market.num_options << doubling
        while (done := ((before := int(scalars["work"])) - begun) / length) < 1:
            scalars["temperature"], scalars["uphill"], scalars["climbed"] = temperature, 0, 0
            search.run_until(before + min(slice_after(before), length // _FEWEST_STAGES))
            wanted = first * (last / first) ** (done**delay) * int(scalars["uphill"])
            shortfall = min(4, max(1 / 4, (wanted + 1) / (int(scalars["climbed"]) + 1)))
            temperature = min(hottest, temperature * shortfall**_RESPONSE)
            if done < _SETTLING:
                at_start = temperature
            is_better = scalars["best_cost"] < component.upper
            best = market.target[search.state.best] if is_better else None
            yield Slice(int(scalars["work"]) - before, best)


WEIGHTS = Engine(
    name="weights",
    run=partial(_anneal, WeightSearch),
    kernels=(anneal_weights,),
    fits=_has_wide_ties,
    set_up=_set_up,
    proves=False,
    is_parallel=True,
)
CYCLES = Engine(
    name="cycles",
    run=partial(_anneal, CycleSearch),
    kernels=(anneal_cycles, draw_all_lengths),
    set_up=_set_up,
    proves=False,
    is_parallel=True,
)
