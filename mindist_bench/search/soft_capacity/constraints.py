"""For each object, the constraints that its holders and enviers put on its price.

A change of price can affect only those agents. On long lists they are a small share of all who list
the object. This module also keeps the list of the objects whose capacities are violated.
"""

from mindist_bench.search.compiling.kernels import kernel, routine
from mindist_bench.search.soft_capacity.state import SoftState


@routine
def violations(state: SoftState, obj: int) -> int:
    """Return the object's violation: positive for surplus agents, negative for empty seats."""
    excess = state.objects[obj].excess
    return 0 if excess < 0 and state.price[obj] == state.scalars[0].free_price else excess


@routine
def update_violations(state: SoftState, obj: int) -> None:
    n, own, seats = state.scalars[0], state.objects[obj], abs(violations(state, obj))
    n.violations += seats - own.violations
    own.violations = seats
    if seats and own.violated_at < 0:
        state.violated[n.violated_objects], own.violated_at = obj, n.violated_objects
        n.violated_objects += 1
    elif not seats and own.violated_at >= 0:
        n.violated_objects -= 1
        last = state.violated[own.violated_at] = state.violated[n.violated_objects]
        state.objects[last].violated_at = own.violated_at
        own.violated_at = -1


@routine
def add_constraints(state: SoftState, agent: int) -> None:
    n, own = state.scalars[0], state.agents[agent]
    chosen = state.options[own.chosen]
    n.cost += chosen.cost
    n.work += 5 + 2 * (chosen.tier_end - own.first)
    for option in range(own.first, chosen.tier_end):
        wanted = state.options[option]
        obj = state.objects[wanted.target]
        if option == own.chosen:
            obj.holders -= 1
            wanted.slot = obj.holders
        else:
            wanted.slot = obj.envy_end
            obj.envy_end += 1
        constraint = state.constraints[wanted.slot]
        constraint.agent, constraint.option, constraint.held = agent, option, chosen.target
        constraint.margin = wanted.tier_end != chosen.tier_end


@routine
def remove_constraints(state: SoftState, agent: int, chosen: int) -> None:
    """Remove the constraints that were added when the agent took the option `chosen`."""
    n, first, old = state.scalars[0], state.agents[agent].first, state.options[chosen]
    n.cost -= old.cost
    n.work += 5 + 2 * (old.tier_end - first)
    for option in range(first, old.tier_end):
        obj, slot = state.objects[state.options[option].target], state.options[option].slot
        if option == chosen:
            last = state.constraints[obj.holders]
            obj.holders += 1
        else:
            obj.envy_end -= 1
            last = state.constraints[obj.envy_end]
        state.constraints[slot] = last
        state.options[last.option].slot = slot


@kernel
def add_all_constraints(state: SoftState) -> None:
    n = state.scalars[0]
    n.cost = n.violated_objects = n.violations = 0
    for obj in range(len(state.objects)):
        own = state.objects[obj]
        own.envy_end, own.holders, own.violated_at, own.violations = own.first, own.end, -1, 0
        update_violations(state, obj)
    for agent in range(len(state.agents)):
        add_constraints(state, agent)
