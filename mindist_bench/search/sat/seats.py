"""What follows at once when an option is taken or lost. As clauses it takes quadratic space."""

from mindist_bench.search.compiling.kernels import routine
from mindist_bench.search.compiling.records import UInt32Array
from mindist_bench.search.sat.seating import Seating
from mindist_bench.search.sat.state import FALSE, TRUE, Counters, Trail, exclude


@routine
def take(n: Counters, trail: Trail, seating: Seating, option: int, conflict: UInt32Array) -> bool:
    """The agent takes nothing else, and nobody else takes an object's only seat."""
    options = seating.options
    taken, agent = options[option].literal, seating.agents[options[option].agent]
    place = seating.places[options[option].place]
    n.work += (agent.end - agent.first) // 4
    for other in range(agent.first, agent.end):
        if other != option and not exclude(n, trail, taken, options[other].literal, conflict):
            return False
    if place.seats == 1:
        n.work += (place.end - place.first) // 4
        for at in range(place.first, place.end):
            rival = seating.suitors[at].literal
            if rival != taken and not exclude(n, trail, taken, rival, conflict):
                return False
    return True


@routine
def can_fill(n: Counters, trail: Trail, seating: Seating, obj: int, conflict: UInt32Array) -> bool:
    """An object with a price needs a taker for every seat."""
    place, size = seating.places[obj], 1
    if trail.value[place.must_fill] != TRUE:
        return True
    conflict[0] = place.must_fill ^ 1
    for at in range(place.first, place.end):
        n.work += 1
        if trail.value[seating.suitors[at].literal] == FALSE:
            conflict[size] = seating.suitors[at].literal
            size += 1
        elif at + 2 - place.first - size >= place.seats:
            return True
    n.scratch_size = size
    return False
