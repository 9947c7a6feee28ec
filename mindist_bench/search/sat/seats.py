"""Propagating an option's truth to its agent and object. As clauses this takes quadratic space."""

from mindist_bench.search.compiling.kernels import routine
from mindist_bench.search.compiling.records import UInt32Array
from mindist_bench.search.sat.seating import Seating
from mindist_bench.search.sat.state import FALSE, TRUE, SatScalars, Trail, exclude


@routine
def take(n: SatScalars, trail: Trail, seating: Seating, option: int, conflict: UInt32Array) -> bool:
    """Exclude the agent's other options and, if the object has one seat, all others for it."""
    options = seating.options
    taken, agent = options[option].literal, seating.agents[options[option].agent]
    target = seating.objects[options[option].target]
    n.work += (agent.end - agent.first) // 4
    for other in range(agent.first, agent.end):
        if other != option and not exclude(n, trail, taken, options[other].literal, conflict):
            return False
    if target.seats == 1:
        n.work += (target.end - target.first) // 4
        for at in range(target.first, target.end):
            literal = seating.by_object[at].literal
            if literal != taken and not exclude(n, trail, taken, literal, conflict):
                return False
    return True


@routine
def can_fill(
    n: SatScalars, trail: Trail, seating: Seating, obj: int, conflict: UInt32Array
) -> bool:
    """Tell whether enough options are left to fill the object, if its price requires that."""
    target, size = seating.objects[obj], 1
    if trail.value[target.must_fill] != TRUE:
        return True
    conflict[0] = target.must_fill ^ 1
    for at in range(target.first, target.end):
        n.work += 1
        if trail.value[seating.by_object[at].literal] == FALSE:
            conflict[size] = seating.by_object[at].literal
            size += 1
        elif at + 2 - target.first - size >= target.seats:
            return True
    n.conflict_size = size
    return False
