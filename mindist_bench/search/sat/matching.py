"""The matching propagator: every agent needs a seat, among the options that are not false.

Clauses alone can take exponential time to see that twelve agents do not fit in eleven seats (Haken,
1985). So a matching is kept, and repaired by augmenting paths. Where none exists, the agents that
the search reached are too many for their objects (Hall, 1935), and that is the conflict.
Backtracking only reopens options, so the matching remains valid.
"""

from mindist_bench.search.compiling.kernels import routine
from mindist_bench.search.compiling.records import UInt32Array
from mindist_bench.search.sat.seating import Seating
from mindist_bench.search.sat.state import FALSE, TRUE, SatScalars, Trail


@routine
def unseat(n: SatScalars, seating: Seating, option: int) -> None:
    """Remove from the matching an option that has become false."""
    agent = seating.agents[seating.options[option].agent]
    if agent.option == option:
        target = seating.objects[seating.options[option].target]
        target.taken -= 1
        last = seating.occupants[target.first_seat + target.taken]
        seating.occupants[agent.seat], seating.agents[last].seat = last, agent.seat
        agent.option = -1
        seating.unseated[n.unseated] = seating.options[option].agent
        n.unseated += 1


@routine
def reseat(n: SatScalars, trail: Trail, seating: Seating, conflict: UInt32Array) -> bool:
    """Find seats for all who lost theirs, or else write the reason to `conflict`."""
    while n.unseated:
        if not _augment(n, trail, seating, seating.unseated[n.unseated - 1], conflict):
            return False
        n.unseated -= 1
    return True


@routine
def _augment(
    n: SatScalars, trail: Trail, seating: Seating, root: int, conflict: UInt32Array
) -> bool:
    options, objects, queue = seating.options, seating.objects, seating.queue
    n.stamp += 1
    queue[0], count, scanned = root, 1, 0
    while scanned < count:
        agent = seating.agents[queue[scanned]]
        scanned += 1
        n.work += 2 + agent.end - agent.first
        for option in range(agent.first, agent.end):
            target = objects[options[option].target]
            if trail.value[options[option].literal] == FALSE or target.stamp == n.stamp:
                continue
            target.stamp, target.via = n.stamp, option
            if target.taken < target.seats:
                target.taken += 1
                _shift(seating, option, target.first_seat + target.taken - 1)
                return True
            for seat in range(target.first_seat, target.first_seat + target.seats):
                queue[count] = seating.occupants[seat]
                count += 1
    _explain(n, trail, seating, count, conflict)
    return False


@routine
def _shift(seating: Seating, option: int, seat: int) -> None:
    """Move each agent on the path into the seat that the next one leaves."""
    while option >= 0:
        number = seating.options[option].agent
        agent = seating.agents[number]
        left, vacated = agent.option, agent.seat
        agent.option, agent.seat, seating.occupants[seat] = option, seat, number
        option, seat = -1, vacated
        if left >= 0:
            option = seating.objects[seating.options[left].target].via


@routine
def _explain(n: SatScalars, trail: Trail, seating: Seating, count: int, out: UInt32Array) -> None:
    """Write the clause that some agent in the queue takes an object that was not reached."""
    size = 0
    for at in range(count):
        agent = seating.agents[seating.queue[at]]
        if agent.option >= 0 and trail.value[seating.options[agent.option].literal] == TRUE:
            out[size] = seating.options[agent.option].literal ^ 1
            size += 1
            continue
        for option in range(agent.first, agent.end):
            if seating.objects[seating.options[option].target].stamp != n.stamp:
                out[size] = seating.options[option].literal
                size += 1
    n.conflict_size = size
