"""The matching propagator: every agent needs a seat, among the options that are not false.

Clauses alone can take exponential time to see that twelve agents do not fit in eleven seats (Haken,
1985). So one such matching is kept, and mended by augmenting paths. Where none exists, the agents
that the search reached are too many for their objects (Hall, 1935), and that is the conflict.
Backtracking only returns options, so it leaves the matching alone.
"""

from mindist_bench.search.compiling.kernels import routine
from mindist_bench.search.compiling.records import UInt32Array
from mindist_bench.search.sat.seating import Seating
from mindist_bench.search.sat.state import FALSE, TRUE, Counters, Trail


@routine
def unseat(n: Counters, seating: Seating, option: int) -> None:
    """The option has become false."""
    agent = seating.agents[seating.options[option].agent]
    if agent.option == option:
        place = seating.places[seating.options[option].place]
        place.taken -= 1
        last = seating.occupants[place.first_seat + place.taken]
        seating.occupants[agent.seat], seating.agents[last].seat = last, agent.seat
        agent.option = -1
        seating.unseated[n.unseated] = seating.options[option].agent
        n.unseated += 1


@routine
def reseat(n: Counters, trail: Trail, seating: Seating, conflict: UInt32Array) -> bool:
    """Find seats for all who lost theirs, or else write the reason to `conflict`."""
    while n.unseated:
        if not _augment(n, trail, seating, seating.unseated[n.unseated - 1], conflict):
            return False
        n.unseated -= 1
    return True


@routine
def _augment(n: Counters, trail: Trail, seating: Seating, root: int, conflict: UInt32Array) -> bool:
    options, places, queue = seating.options, seating.places, seating.queue
    n.stamp += 1
    queue[0], count, scanned = root, 1, 0
    while scanned < count:
        agent = seating.agents[queue[scanned]]
        scanned += 1
        n.work += 2 + agent.end - agent.first
        for option in range(agent.first, agent.end):
            place = places[options[option].place]
            if trail.value[options[option].literal] == FALSE or place.stamp == n.stamp:
                continue
            place.stamp, place.via = n.stamp, option
            if place.taken < place.seats:
                place.taken += 1
                _shift(seating, option, place.first_seat + place.taken - 1)
                return True
            for seat in range(place.first_seat, place.first_seat + place.seats):
                queue[count] = seating.occupants[seat]
                count += 1
    _explain(n, trail, seating, count, conflict)
    return False


@routine
def _shift(seating: Seating, option: int, seat: int) -> None:
    """Each agent on the path takes the seat that the next one leaves."""
    while option >= 0:
        number = seating.options[option].agent
        agent = seating.agents[number]
        left, vacated = agent.option, agent.seat
        agent.option, agent.seat, seating.occupants[seat] = option, seat, number
        option, seat = -1, vacated
        if left >= 0:
            option = seating.places[seating.options[left].place].via


@routine
def _explain(n: Counters, trail: Trail, seating: Seating, count: int, out: UInt32Array) -> None:
    """One of the agents in the queue must take an option that leads out of their objects."""
    size = 0
    for at in range(count):
        agent = seating.agents[seating.queue[at]]
        if agent.option >= 0 and trail.value[seating.options[agent.option].literal] == TRUE:
            out[size] = seating.options[agent.option].literal ^ 1
            size += 1
            continue
        for option in range(agent.first, agent.end):
            if seating.places[seating.options[option].place].stamp != n.stamp:
                out[size] = seating.options[option].literal
                size += 1
    n.scratch_size = size
