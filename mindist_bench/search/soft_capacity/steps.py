"""One step: give an agent an option, change one price to support it, and reassign those affected.

The energy is the cost plus, for each capacity violation, the penalty weight and the object's
Lagrange multiplier. A step is made, and then kept or undone by the Metropolis rule. The price
constraints are updated only if it is kept.
"""

import numpy as np

from mindist_bench.search.compiling.kernels import routine, signed
from mindist_bench.search.randomness import randint, uniform
from mindist_bench.search.soft_capacity.constraints import (
    add_constraints,
    remove_constraints,
    update_violations,
    violations,
)
from mindist_bench.search.soft_capacity.state import TOP_PRICE, SoftState

NOBODY = -1

_NOISE = 0.9  # in the energy of a reassigned agent's options, as a multiple of the temperature
_ABANDON_MARGIN = 0.21
"""The excess energy at which a step is abandoned, as a share of one cost and two penalties."""
_EXPONENTIAL = -np.log((np.arange(4096) + 0.5) / 4096).astype(np.float32)
"""Quantiles of the exponential distribution, as a logarithm would take a tenth of the time."""
_IMPOSSIBLE = 1e30


@routine
def try_step(state: SoftState, agent: int, option: int, obj: int) -> None:
    """Try giving the agent the option. If the agent is `NOBODY`, try pricing the object at 0."""
    n = state.scalars[0]
    n.work += 10
    n.changed, change, price = 0, 0.0, 0
    allowed = n.temperature * _EXPONENTIAL[randint(n, len(_EXPONENTIAL))]
    limit = allowed + _ABANDON_MARGIN * (1 + 2 * n.penalty_weight)
    if agent != NOBODY:
        change = _switch_energy(state, agent, option)
        if change > limit:
            return
        obj, price = _supporting_price(state, agent, option)
        if (obj < 0 and change > allowed) or not 0 <= price <= TOP_PRICE:
            return
        _switch_undoably(state, agent, option)
    old_price = state.price[max(0, obj)]
    if obj >= 0:
        change += _reprice(state, obj, price, agent, limit - change)
    if change <= allowed:
        _keep(state, obj)
        return
    state.price[obj] = old_price
    for at in range(n.changed):
        _switch(state, state.undo[at].agent, state.undo[at].option)


@routine
def drift(state: SoftState, obj: int) -> None:
    """Redraw a price within the range that affects nobody, which makes room for later steps."""
    n, own, constraints = state.scalars[0], state.objects[obj], state.constraints
    n.work += 6 + own.envy_end - own.first
    lowest, highest = 0, TOP_PRICE
    for slot in range(own.first, own.envy_end):
        lowest = max(lowest, state.price[constraints[slot].held] + constraints[slot].margin)
    for slot in range(own.holders, own.end):
        holder = constraints[slot]
        highest = min(highest, _highest_price(state, holder.agent, holder.option))
    if lowest == n.free_price and (own.excess < 0 or randint(n, 2)):
        highest = 0
    state.price[obj] = lowest + randint(n, highest - lowest + 1)
    update_violations(state, obj)


@routine
def best_supported(state: SoftState, agent: int, avoided: int) -> int:
    """Pick the supported option with the least noisy energy, or -1 if only `avoided` is supported.

    An option is supported if it is the cheapest in its tier, and cheaper than all tiers above.
    """
    n, own, options, price = state.scalars[0], state.agents[agent], state.options, state.price
    n.work += 4 + own.end - own.first
    best, least, lowest, first = -1, _IMPOSSIBLE, TOP_PRICE + 1, own.first
    while first < own.end:
        end, in_tier = options[first].tier_end, price[options[first].target]
        for option in range(first + 1, end):
            in_tier = min(in_tier, price[options[option].target])
        if in_tier < lowest:
            lowest = in_tier
            for option in range(first, end):
                obj = options[option].target
                if price[obj] == lowest and option != avoided:
                    excess = state.objects[obj].excess - (option == own.chosen)
                    energy = options[option].cost + _seat_energy(state, obj, excess)
                    energy += _NOISE * n.temperature * uniform(n)
                    if energy < least:
                        best, least = signed(option), energy
        first = end
    return best


@routine
def _highest_price(state: SoftState, agent: int, option: int) -> int:
    """Compute the highest price at which the option is supported."""
    options, first = state.options, state.agents[agent].first
    tier_end, highest = options[option].tier_end, TOP_PRICE
    state.scalars[0].work += tier_end - first
    for other in range(first, tier_end):
        if other != option:
            margin = options[other].tier_end != tier_end
            highest = min(highest, state.price[options[other].target] - margin)
    return highest


@routine
def _supporting_price(state: SoftState, agent: int, option: int) -> tuple[int, int]:
    """Find an object, and a price for it that supports the option. It is -1 if none is needed.

    Either the option's own price falls, or that of the one object in its way rises.
    """
    n, options, price = state.scalars[0], state.options, state.price
    obj, tier_end = options[option].target, options[option].tier_end
    blockers, blocker, needed, highest = 0, 0, 0, TOP_PRICE
    n.work += tier_end - state.agents[agent].first
    for other in range(state.agents[agent].first, tier_end):
        margin = options[other].tier_end != tier_end
        room = price[options[other].target] - margin
        if room < price[obj]:
            blockers, blocker, needed = blockers + 1, options[other].target, price[obj] + margin
            highest = min(highest, room)
    if blockers == 0:
        return -1, 0
    if blockers == 1 and (highest < 0 or randint(n, 2)):
        return blocker, needed
    return signed(obj), highest


@routine
def _reprice(state: SoftState, obj: int, price: int, spared: int, limit: float) -> float:
    """Set a price and reassign those affected. Return the change in energy; stop above `limit`."""
    own, is_raised, before = state.objects[obj], price > state.price[obj], _energy(state, obj)
    state.price[obj] = price
    change = _energy(state, obj) - before
    first, end = (own.holders, own.end) if is_raised else (own.first, own.envy_end)
    for slot in range(first, end):
        constraint = state.constraints[slot]
        state.scalars[0].work += 1
        if is_raised:
            is_affected = _highest_price(state, constraint.agent, constraint.option) < price
        else:
            is_affected = state.price[constraint.held] + constraint.margin > price
        if is_affected and constraint.agent != spared:
            option = best_supported(state, constraint.agent, -1)
            change += _switch_energy(state, constraint.agent, option)
            if change > limit:
                return _IMPOSSIBLE
            _switch_undoably(state, constraint.agent, option)
    return change


@routine
def _energy(state: SoftState, obj: int) -> float:
    seats = violations(state, obj)
    return state.scalars[0].penalty_weight * abs(seats) + state.objects[obj].multiplier * seats


@routine
def _seat_energy(state: SoftState, obj: int, excess: int) -> float:
    """Compute the energy of one more occupant, where the object has `excess` without it."""
    n, multiplier = state.scalars[0], state.objects[obj].multiplier
    is_free: bool = (excess < 0) & (state.price[obj] == n.free_price)
    return (multiplier + n.penalty_weight * (1 - 2 * (excess < 0))) * (1 - is_free)


@routine
def _switch_energy(state: SoftState, agent: int, option: int) -> float:
    old, new = state.options[state.agents[agent].chosen], state.options[option]
    leaving = _seat_energy(state, old.target, state.objects[old.target].excess - 1)
    entering = _seat_energy(state, new.target, state.objects[new.target].excess)
    return new.cost - old.cost + entering - leaving


@routine
def _switch(state: SoftState, agent: int, option: int) -> None:
    own = state.agents[agent]
    state.objects[state.options[own.chosen].target].excess -= 1
    state.objects[state.options[option].target].excess += 1
    own.chosen = option


@routine
def _switch_undoably(state: SoftState, agent: int, option: int) -> None:
    n = state.scalars[0]
    state.undo[n.changed].agent, state.undo[n.changed].option = agent, state.agents[agent].chosen
    n.changed += 1
    _switch(state, agent, option)


@routine
def _keep(state: SoftState, repriced: int) -> None:
    for at in range(state.scalars[0].changed):
        agent, previous = state.undo[at].agent, state.undo[at].option
        remove_constraints(state, agent, previous)
        add_constraints(state, agent)
        update_violations(state, state.options[previous].target)
        update_violations(state, state.options[state.agents[agent].chosen].target)
    if repriced >= 0:
        update_violations(state, repriced)
