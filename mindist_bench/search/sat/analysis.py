"""From a conflict to a learnt clause, and from a failed assumption to a core."""

from mindist_bench.search.compiling.kernels import routine
from mindist_bench.search.compiling.records import Int8Array, UInt32Array
from mindist_bench.search.sat.branching import bump
from mindist_bench.search.sat.closure import explain
from mindist_bench.search.sat.objective import CostSum, explain_exclusion
from mindist_bench.search.sat.state import (
    BINARY,
    DECIDED,
    GLUE,
    HEADER,
    OVER_BUDGET,
    SIZE,
    TRANSITIVE,
    USED,
    Branching,
    Buffers,
    Relation,
    SatScalars,
    Trail,
)

_UNSEEN, _IN_CLAUSE, _NEEDED = 0, 1, 2


@routine
def _reasons(
    trail: Trail,
    arena: UInt32Array,
    relation: Relation,
    costs: CostSum,
    literal: int,
    out: UInt32Array,
) -> int:
    """Write the false literals that forced a true one, and return their number."""
    reason = trail.reason[literal >> 1]
    if reason == TRANSITIVE:
        return explain(relation, literal, out, 0)
    if reason == OVER_BUDGET:
        return explain_exclusion(costs, literal ^ 1, out)
    if reason <= BINARY:
        out[0] = BINARY - reason
        return 1
    head = reason + HEADER
    out[0] = arena[head] ^ arena[head + 1] ^ literal
    size: int = arena[reason + SIZE] - 1
    for at in range(1, size):
        out[at] = arena[head + 1 + at]
    return size


@routine
def _take_latest_seen(trail: Trail, seen: Int8Array, position: int) -> int:
    """Unmark the last seen literal before `position` on the trail, and return where it is."""
    position -= 1
    while seen[trail.literals[position] >> 1] == _UNSEEN:
        position -= 1
    seen[trail.literals[position] >> 1] = _UNSEEN
    return position


@routine
def glue_of(n: SatScalars, trail: Trail, buffers: Buffers, literals: UInt32Array, size: int) -> int:
    """Compute the glue (LBD) of some literals: their number of decision levels. Low is valuable."""
    n.stamp += 1
    glue = 0
    for at in range(size):
        level = trail.level[literals[at] >> 1]
        if buffers.level_stamp[level] != n.stamp:
            buffers.level_stamp[level] = n.stamp
            glue += 1
    return glue


@routine
def learn(
    n: SatScalars,
    trail: Trail,
    arena: UInt32Array,
    relation: Relation,
    costs: CostSum,
    branching: Branching,
    buffers: Buffers,
) -> int:
    """Write the first-UIP clause to `buffers.learnt`, with its two latest literals in front."""
    seen, learnt = buffers.seen, buffers.learnt
    size, unresolved, position, count = 1, 0, n.assigned, n.conflict_size
    while True:
        n.work += 4 * count
        for at in range(count):
            variable = buffers.literals[at] >> 1
            if seen[variable] == _UNSEEN and trail.level[variable] > 0:
                seen[variable] = _IN_CLAUSE
                bump(n, branching, variable)
                if trail.level[variable] == n.level:
                    unresolved += 1
                else:
                    learnt[size] = buffers.literals[at]
                    size += 1
        position = _take_latest_seen(trail, seen, position)
        literal = trail.literals[position]
        unresolved -= 1
        if unresolved == 0:
            break
        count = _reasons(trail, arena, relation, costs, literal, buffers.literals)
        clause = trail.reason[literal >> 1]
        if clause >= 0 and arena[clause + GLUE] > 0:
            arena[clause + USED] += 1
            glue = glue_of(n, trail, buffers, buffers.literals, count)
            arena[clause + GLUE] = min(arena[clause + GLUE], glue)
    learnt[0] = literal ^ 1
    size = _minimise(n, trail, arena, relation, costs, buffers, size)
    for at in range(2, size):
        if trail.level[learnt[at] >> 1] > trail.level[learnt[1] >> 1]:
            learnt[1], learnt[at] = learnt[at], learnt[1]
    return size


@routine
def _minimise(
    n: SatScalars,
    trail: Trail,
    arena: UInt32Array,
    relation: Relation,
    costs: CostSum,
    buffers: Buffers,
    size: int,
) -> int:
    """Drop the literals that the others imply."""
    seen, learnt, touched = buffers.seen, buffers.learnt, buffers.touched
    glue_of(n, trail, buffers, learnt, size)
    for at in range(size):
        touched[at] = learnt[at]
    marked, kept = size, 1
    for at in range(1, size):
        literal, trial_start, cursor = learnt[at], marked, marked
        implied = trail.reason[literal >> 1] != DECIDED
        while implied:
            count = _reasons(trail, arena, relation, costs, literal ^ 1, buffers.literals)
            n.work += 2 * count
            for index in range(count):
                cause = buffers.literals[index] >> 1
                if seen[cause] == _IN_CLAUSE or trail.level[cause] == 0:
                    continue
                if (
                    seen[cause] == _NEEDED
                    or trail.reason[cause] == DECIDED
                    or buffers.level_stamp[trail.level[cause]] != n.stamp
                ):
                    implied = False
                    break
                seen[cause] = _IN_CLAUSE
                touched[marked] = buffers.literals[index]
                marked += 1
            if cursor == marked or not implied:
                break
            literal = touched[cursor]
            cursor += 1
        if not implied:
            for index in range(trial_start, marked):
                seen[touched[index] >> 1] = _UNSEEN
            marked = trial_start
            if literal != learnt[at]:
                seen[literal >> 1] = _NEEDED
                touched[marked] = literal
                marked += 1
            learnt[kept] = learnt[at]
            kept += 1
    for at in range(marked):
        seen[touched[at] >> 1] = _UNSEEN
    return kept


@routine
def analyse_final(
    n: SatScalars,
    trail: Trail,
    arena: UInt32Array,
    relation: Relation,
    costs: CostSum,
    buffers: Buffers,
) -> int:
    """Write the negated decisions behind the false `buffers.literals` to `buffers.learnt`."""
    seen, size, count, position = buffers.seen, 0, n.conflict_size, n.assigned
    unresolved = 0
    while True:
        n.work += 2 * count
        for at in range(count):
            variable = buffers.literals[at] >> 1
            if trail.level[variable] > 0 and seen[variable] == _UNSEEN:
                seen[variable] = _IN_CLAUSE
                unresolved += 1
        if unresolved == 0:
            return size
        position = _take_latest_seen(trail, seen, position)
        literal = trail.literals[position]
        unresolved -= 1
        count = 0
        if trail.reason[literal >> 1] == DECIDED:
            buffers.learnt[size] = literal ^ 1
            size += 1
        else:
            count = _reasons(trail, arena, relation, costs, literal, buffers.literals)
