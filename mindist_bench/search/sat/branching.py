"""Which variable to branch on: the one most active in recent conflicts (VSIDS)."""

from mindist_bench.search.compiling.kernels import routine
from mindist_bench.search.compiling.records import Int8Array
from mindist_bench.search.sat.state import UNSET, Branching, SatScalars, Trail

_DECAY, _RESCALE_AT = 0.92, 1e100


@routine
def _rise(branching: Branching, variable: int, slot: int) -> None:
    heap, activity = branching.heap, branching.activity
    while slot > 0 and activity[heap[(slot - 1) >> 1]] < activity[variable]:
        heap[slot] = heap[(slot - 1) >> 1]
        branching.slot[heap[slot]] = slot
        slot = (slot - 1) >> 1
    heap[slot] = variable
    branching.slot[variable] = slot


@routine
def insert(n: SatScalars, branching: Branching, variable: int) -> None:
    if branching.slot[variable] < 0 and branching.needed[variable]:
        n.heap_size += 1
        _rise(branching, variable, n.heap_size - 1)


@routine
def bump(n: SatScalars, branching: Branching, variable: int) -> None:
    branching.activity[variable] += n.bump
    branching.needed[variable] = True
    if branching.slot[variable] >= 0:
        _rise(branching, variable, branching.slot[variable])


@routine
def decay(n: SatScalars, branching: Branching) -> None:
    n.bump /= _DECAY
    if n.bump > _RESCALE_AT:
        n.bump /= _RESCALE_AT
        for variable in range(len(branching.activity)):
            branching.activity[variable] /= _RESCALE_AT


@routine
def restart_level(n: SatScalars, trail: Trail, branching: Branching, level: int) -> int:
    """Choose the level to restart from. Decisions that would be made again at once are kept.

    This is trail reuse (van der Tak, Ramos and Heule, 2011).
    """
    literal = pick(n, branching, trail.value)
    while level < n.level and literal >= 0:
        decision = trail.literals[trail.level_start[level].assigned]
        if branching.activity[decision >> 1] < branching.activity[literal >> 1]:
            break
        level += 1
    return level


@routine
def pick(n: SatScalars, branching: Branching, value: Int8Array) -> int:
    """Pick the next literal to try, or -1 when every needed variable has a value."""
    heap, activity = branching.heap, branching.activity
    while n.heap_size > 0:
        top: int = heap[0]
        if value[2 * top] == UNSET:
            return 2 * top + int(branching.phase[top])
        n.heap_size -= 1
        n.work += 10
        last, slot = heap[n.heap_size], 0
        while 2 * slot + 1 < n.heap_size:
            child = 2 * slot + 1
            if child + 1 < n.heap_size and activity[heap[child + 1]] > activity[heap[child]]:
                child += 1
            if activity[heap[child]] <= activity[last]:
                break
            heap[slot] = heap[child]
            branching.slot[heap[slot]] = slot
            slot = child
        heap[slot] = last
        branching.slot[last] = slot
        branching.slot[top] = -1
    return -1
