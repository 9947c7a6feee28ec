"""A step that makes one agent change its option, by a cycle or chain that adds little cost.

An option's length is what it would add to its agent's cost, plus some noise, and there are no
prices. Nothing then keeps the allocation efficient. So the step goes on with the cheapest improving
cycles, until none is left. It is taken back as soon as it costs more than Metropolis's rule allows.

Often only one agent on a long cycle can bring it about. So a quarter of the steps start from a pool
of the agents whose steps have lately changed the cost.
"""

import numpy as np

from mindist_bench.problem.market import IntArray
from mindist_bench.search.compiling.kernels import kernel, routine
from mindist_bench.search.compiling.records import Int32Array, Records, new_records
from mindist_bench.search.component import Component
from mindist_bench.search.exchange.envy import EnvyNode, find_gainer
from mindist_bench.search.exchange.moves import (
    accepts,
    allowed_rise,
    keep_if_best,
    move,
    take_path,
    trace_path,
)
from mindist_bench.search.exchange.paths import FAR, find_path
from mindist_bench.search.exchange.state import NONE, ExchangeState, empty_state, load_options
from mindist_bench.search.randomness import randint

_UNWANTED = FAR // 4
_UNLIMITED_ONCE_IN = 1000
"""How seldom a step has no limit. The others give up at twice the longest path that was kept."""
_NOISE = 8
"""The largest noise in an option's length, which is also the length of one typical move."""


class CycleSearch:
    ACCEPTANCE = 0.25, 0.0005
    """The share of uphill steps to accept, at the start of a run and at its end."""

    def __init__(self, component: Component, seed: int) -> None:
        self._market = market = component.market
        self.state = empty_state(market, np.diff(market.start) > 1, seed)
        self._starters = self.state.flexible.copy()
        self._envy = new_records(EnvyNode, len(self.state.nodes))
        self._unit = component.typical_cost
        self._longest = 0

    def start_from(self, assignment: IntArray) -> None:
        load_options(self.state, self._market, self._market.chosen_options(assignment))
        draw_all_lengths(self.state, self._unit)
        self._longest = 0

    def run_until(self, work: int) -> None:
        self._longest = anneal_cycles(
            self.state, self._envy, self._starters, self._unit, self._longest, work
        )


@kernel
def anneal_cycles(
    state: ExchangeState,
    envy: Records[EnvyNode],
    starters: Int32Array,
    unit: float,
    longest: int,
    until: int,
) -> int:
    """Take steps until the work reaches `until`. Return the length of the longest path kept."""
    n = state.scalars[0]
    while n.work < until:
        agents = state.flexible if randint(n, 4) else starters
        agent = agents[randint(n, len(agents))]
        limit = 2 * longest if longest and randint(n, _UNLIMITED_ONCE_IN) else _UNWANTED // 2
        _draw_lengths(state, agent, unit)
        given_up = state.options[state.agents[agent].chosen]
        length, given_up.loss = given_up.loss, _UNWANTED
        find_path(state, agent, limit)
        given_up.loss = length
        length, before, allowed = n.length, n.cost, allowed_rise(state)
        if length == limit or not accepts(state, trace_path(state), allowed):
            continue
        if allowed >= 1:
            keep_if_best(state)
        n.undo_size = 0
        _take_undoably(state)
        if _restore_efficiency(state, envy, unit, before + allowed):
            longest = max(longest, length)
            if n.cost != before:
                starters[randint(n, len(starters))] = agent
        else:
            for at in range(n.undo_size - 1, -1, -1):
                move(state, state.undo[at])
        for at in range(n.undo_size):
            _draw_lengths(state, state.options[state.undo[at]].owner, unit)
    keep_if_best(state)
    return longest


@routine
def _restore_efficiency(
    state: ExchangeState, envy: Records[EnvyNode], unit: float, most: float
) -> bool:
    """Carry out improving cycles until none is left. Give up if the cost would exceed `most`."""
    n = state.scalars[0]
    while True:
        agent = find_gainer(state, envy)
        if agent == NONE:
            return True
        own = state.agents[agent]
        for option in range(own.first, own.end):
            if state.facts[option].rank == state.facts[own.chosen].rank:
                state.options[option].loss = _UNWANTED
        n.harms_nobody = 1
        find_path(state, agent, _UNWANTED // 2)
        n.harms_nobody = 0
        _draw_lengths(state, agent, unit)
        if n.cost + trace_path(state) > most or n.undo_size + n.path_size > len(state.undo):
            return False
        _take_undoably(state)


@routine
def _take_undoably(state: ExchangeState) -> None:
    n = state.scalars[0]
    take_path(state)
    for at in range(n.path_size):
        state.undo[n.undo_size + at] = state.path[at]
    n.undo_size += n.path_size


@kernel
def draw_all_lengths(state: ExchangeState, unit: float) -> None:
    for agent in range(len(state.agents)):
        _draw_lengths(state, agent, unit)


@routine
def _draw_lengths(state: ExchangeState, agent: int, unit: float) -> None:
    own, n = state.agents[agent], state.scalars[0]
    for option in range(own.first, own.end):
        extra = max(0, state.facts[option].cost - state.facts[own.chosen].cost)
        state.options[option].loss = 1 + int(_NOISE * extra / unit) + randint(n, _NOISE)
    n.work += own.end - own.first
