"""What both kinds of step do with a path: judge it by Metropolis's rule, and move its agents."""

import math

from mindist_bench.search.compiling.kernels import routine
from mindist_bench.search.exchange.paths import BACKWARD, FORWARD
from mindist_bench.search.exchange.state import NONE, ExchangeState
from mindist_bench.search.randomness import uniform


@routine
def trace_path(state: ExchangeState) -> int:
    """Write the options on the path just found to `path`, and return what they add to the cost."""
    n, rise = state.scalars[0], 0
    n.path_size = 0
    for side in (FORWARD, BACKWARD):
        node = n.meeting
        while node != NONE:
            label = state.labels[state.frontiers[side].labels_at + node]
            if label.option != NONE:
                chosen = state.agents[state.options[label.option].owner].chosen
                rise += state.facts[label.option].cost - state.facts[chosen].cost
                state.path[n.path_size] = label.option
                n.path_size += 1
            node = label.neighbour
    return rise


@routine
def allowed_rise(state: ExchangeState) -> float:
    """Draw the most that a step may add to the cost, by Metropolis's rule."""
    return -state.scalars[0].temperature * math.log(1 - uniform(state.scalars[0]))


@routine
def accepts(state: ExchangeState, rise: int, allowed: float) -> bool:
    """Decide on a step, and count it for the control of the temperature."""
    n = state.scalars[0]
    n.uphill += rise > 0
    n.climbed += 0 < rise <= allowed
    return rise <= allowed


@routine
def take_path(state: ExchangeState) -> None:
    """Move the path's agents. `path` then has their former options."""
    n = state.scalars[0]
    for at in range(n.path_size):
        option = state.path[at]
        state.path[at] = state.agents[state.options[option].owner].chosen
        move(state, option)
    n.work += 5 * n.path_size


@routine
def move(state: ExchangeState, option: int) -> None:
    """Give the option to its agent."""
    agent = state.options[option].owner
    own = state.agents[agent]
    state.scalars[0].cost += state.facts[option].cost - state.facts[own.chosen].cost
    old, new = state.nodes[own.held], state.nodes[state.options[option].target]
    if own.previous_holder == NONE:
        old.first_holder = own.next_holder
    else:
        state.agents[own.previous_holder].next_holder = own.next_holder
    if own.next_holder != NONE:
        state.agents[own.next_holder].previous_holder = own.previous_holder
    if new.first_holder != NONE:
        state.agents[new.first_holder].previous_holder = agent
    own.next_holder, own.previous_holder, new.first_holder = new.first_holder, NONE, agent
    old.free_seats += 1
    new.free_seats -= 1
    old.holders_options -= own.end - own.first
    new.holders_options += own.end - own.first
    own.chosen, own.held = option, state.options[option].target


@routine
def keep_if_best(state: ExchangeState) -> None:
    n = state.scalars[0]
    if n.cost < n.best_cost:
        n.best_cost = n.cost
        n.work += len(state.agents) // 4
        for agent in range(len(state.agents)):
            state.best[agent] = state.agents[agent].chosen
