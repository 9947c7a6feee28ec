"""A step that draws one agent's welfare weights anew, and restores the highest weighted welfare.

Each agent has a positive weight for each step down from one of its tiers to the next, and an
option's loss is the sum of the weights above it. An allocation of the least total loss is
efficient, whatever the weights are. Prices prove it optimal: every agent holds an option whose loss
plus price is least, and a free seat has the lowest price of all.
"""

import math

import numpy as np

from mindist_bench.problem.market import IntArray, Market
from mindist_bench.search.compiling.kernels import kernel, routine
from mindist_bench.search.component import Component
from mindist_bench.search.exchange.moves import (
    accepts,
    allowed_rise,
    keep_if_best,
    take_path,
    trace_path,
)
from mindist_bench.search.exchange.paths import FAR, adjust_prices, find_path
from mindist_bench.search.exchange.state import ExchangeState, empty_state, load_options
from mindist_bench.search.flow.prices import price_levels
from mindist_bench.search.randomness import randint, uniform
from mindist_bench.search.tiers import tier_keys

_HIGHEST_SUM, _HIGHEST_PRICE = 2.0**58, 2**59
_WIDEST_SPREAD = 25.0
"""The logarithm of the largest weight over the smallest."""
_TIE_BREAKS = 7


class WeightSearch:
    ACCEPTANCE = 0.006, 0.0005
    """The share of uphill steps to accept, at the start of a run and at its end."""

    def __init__(self, component: Component, seed: int) -> None:
        self._market = market = component.market
        tie_break = _tie_breaks(market)
        largest = np.maximum.reduceat(tie_break, market.start[:-1])
        self.state = empty_state(market, market.rank[market.home] + largest > 0, seed)
        self.state.facts["tie_break"] = tie_break
        # The smallest weight outweighs all tie-breaks together, so they cannot spoil efficiency.
        self._least = 64 + int(largest.sum())
        self._spread = min(_WIDEST_SPREAD, math.log(_HIGHEST_SUM / self._least / len(tie_break)))

    def start_from(self, assignment: IntArray) -> None:
        """Choose weights and prices for which this efficient assignment is optimal.

        An agent's weights above its option are too small to pay for a dearer object, and those
        below it are too large for a cheaper object to make up for them.
        """
        market, state = self._market, self.state
        chosen = market.chosen_options(assignment)
        load_options(state, market, chosen)
        levels, step = price_levels(market, chosen), self._least * (int(market.rank.max()) + 1)
        is_below = market.rank > market.rank[chosen][market.owner]
        state.options["loss"] = market.rank * self._least + is_below * step * (levels.max() + 1)
        state.agents["loss"] = state.options["loss"][chosen]
        state.nodes["price"] = np.append(levels * step, 0)

    def run_until(self, work: int) -> None:
        anneal_weights(self.state, self._least, self._spread, work)


def _tie_breaks(market: Market) -> IntArray:
    """Compute each option's cost above the cheapest in its tier, rounded to a few steps."""
    first = np.flatnonzero(np.diff(tier_keys(market), prepend=-1))
    sizes = np.diff(first, append=market.num_options)
    extra = market.cost - np.repeat(np.minimum.reduceat(market.cost, first), sizes)
    steps: IntArray = np.ceil(extra / max(1, extra.max() / _TIE_BREAKS)).astype(np.int64)
    return steps


@kernel
def anneal_weights(state: ExchangeState, least: int, spread: float, until: int) -> None:
    """Take steps until the work reaches `until`. `best` then holds the best options seen."""
    n = state.scalars[0]
    while n.work < until:
        agent = state.flexible[randint(n, len(state.flexible))]
        own = state.agents[agent]
        _draw_weights(state, agent, least, spread)
        find_path(state, agent, FAR)
        rise = trace_path(state)
        if not accepts(state, rise, allowed_rise(state) if rise > 0 else 0.0):
            for option in range(own.first, own.end):
                state.options[option].loss = state.facts[option].earlier_loss
            continue
        if rise > 0:
            keep_if_best(state)
        adjust_prices(state)
        take_path(state)
        for at in range(n.path_size):
            mover = state.agents[state.options[state.path[at]].owner]
            mover.loss = state.options[mover.chosen].loss
        # Only differences of prices matter, and all of them may drift the same way.
        drift = state.nodes[own.held].price
        if abs(drift) > _HIGHEST_PRICE:
            for node in range(len(state.nodes)):
                state.nodes[node].price -= drift
    keep_if_best(state)


@routine
def _draw_weights(state: ExchangeState, agent: int, least: int, spread: float) -> None:
    """Draw an agent's weights log-uniformly, so that any agent can come to outweigh many others."""
    loss = rank = 0
    for option in range(state.agents[agent].first, state.agents[agent].end):
        facts = state.facts[option]
        if facts.rank > rank:
            loss += int(least * math.exp(spread * uniform(state.scalars[0])))
            rank += 1
        facts.earlier_loss = state.options[option].loss
        state.options[option].loss = loss + facts.tie_break
