"""One step: insert an agent into the order of the stayers, and match the movers again.

The agent goes where it conflicts least with the stayers, and those in conflict become movers. This
is the neighbourhood of Galinier, Lemamou and Bouzidi (2013) for the feedback vertex set problem.
Where a mover then finds no object, a stayer in its way becomes a mover too. The step is undone as
soon as it costs more than Metropolis's rule allows.
"""

import math

from mindist_bench.search.compiling.kernels import kernel, routine
from mindist_bench.search.compiling.records import Records
from mindist_bench.search.randomness import randint, uniform
from mindist_bench.search.stayer_order.movers import augment, find_times
from mindist_bench.search.stayer_order.state import ENVIES, IS_ENVIED, NONE, Entry, OrderState

_REPOSITIONING = 0.1
"""The chance that a step is tried for an agent who already stays. It can only change its place."""
_MOST_ROUNDS = 6
"""How often one step may compute the times and match the movers, before it is given up."""


@kernel
def anneal_order(state: OrderState, real_agents: int, until: int) -> None:
    """Take steps until the work reaches `until`. `best` then holds the best solution seen."""
    n = state.scalars[0]
    while n.work < until:
        agent = randint(n, real_agents)
        n.work += 4
        stays = state.current[agent].position > 0
        if stays and uniform(n) > _REPOSITIONING:
            continue
        least = n.saving + n.temperature * math.log(1 - uniform(n))
        index, lost = _best_index(state, agent)
        if n.saving + state.agents[agent].moving_cost * (not stays) - lost < least:
            continue
        stayers, saving = n.stayers, n.saving
        _copy(state.current, state.previous)
        _insert(state, agent, index)
        if not _match_movers(state, agent, least):
            _copy(state.previous, state.current)
            n.stayers, n.saving = stayers, saving
            continue
        if n.saving > n.best_saving:
            _copy(state.current, state.best)
            n.best_saving = n.saving


@routine
def _best_index(state: OrderState, agent: int) -> tuple[int, int]:
    """Choose an index with the cheapest conflicts. Return it, and their cost."""
    n, row = state.scalars[0], agent * len(state.agents)
    n.work += 10 + n.stayers
    best = change = least = at_front = 0
    ties = 1
    for index in range(n.stayers):
        stayer = state.current[index].stayer
        envy, cost = state.envy[row + stayer], state.agents[stayer].moving_cost
        at_front += cost * (envy & ENVIES)
        change += cost * ((envy >> 1) - (envy & ENVIES))
        if change <= least:
            ties = ties + 1 if change == least else 1
            least = change
            if randint(n, ties) == 0:
                best = index + 1
    return best, at_front + least


@routine
def _insert(state: OrderState, agent: int, index: int) -> None:
    """Put the agent before that index of the previous order, and drop the stayers in conflict."""
    n, current, previous = state.scalars[0], state.current, state.previous
    stayers, row = n.stayers, agent * len(state.agents)
    n.stayers = n.saving = 0
    for at in range(stayers):
        current[previous[at].stayer].position = 0
    for at in range(stayers + 1):
        stayer = agent
        if at != index:
            stayer = previous[at if at < index else at - 1].stayer
        conflict = IS_ENVIED if at < index else ENVIES
        if at == index or not (stayer == agent or state.envy[row + stayer] & conflict):
            current[n.stayers].stayer = stayer
            n.stayers += 1
            current[stayer].position = n.stayers
            n.saving += state.agents[stayer].moving_cost
    own = current[agent]
    if own.chosen != NONE:
        current[own.holder].chosen = current[state.target[own.chosen]].holder = NONE
        own.chosen = own.holder = NONE


@routine
def _match_movers(state: OrderState, inserted: int, least: float) -> bool:
    """Match every mover on time, with a saving of at least `least`. Return whether that worked."""
    n, current = state.scalars[0], state.current
    for _ in range(_MOST_ROUNDS):
        find_times(state)
        is_matched = True
        for agent in range(len(current)):
            if current[agent].position == 0 and current[agent].chosen == NONE:
                is_matched = False
                reached = augment(state, agent)
                if reached:
                    stayer = _first_envied_stayer(state, state.queue[randint(n, reached)], inserted)
                    if stayer == NONE:
                        return False
                    _remove(state, stayer)
                    if n.saving < least:
                        return False
                    break
        if is_matched:
            return True
    return False


@routine
def _first_envied_stayer(state: OrderState, agent: int, spared: int) -> int:
    """Return the stayer whose object the agent likes best, other than `spared`, or NONE."""
    own = state.agents[agent]
    for option in range(own.first, own.end):
        obj = state.target[option]
        if obj != spared and obj < len(state.current) and state.current[obj].position:
            return int(obj)
    return NONE


@routine
def _remove(state: OrderState, stayer: int) -> None:
    n, current = state.scalars[0], state.current
    for index in range(current[stayer].position, n.stayers):
        current[index - 1].stayer = current[index].stayer
        current[current[index].stayer].position = index
    current[stayer].position = 0
    n.stayers, n.saving = n.stayers - 1, n.saving - state.agents[stayer].moving_cost


@routine
def _copy(source: Records[Entry], copy: Records[Entry]) -> None:
    for at in range(len(source)):
        copy[at] = source[at]
