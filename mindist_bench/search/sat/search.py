"""The kernels that Python calls: the search loop, and the upkeep of the clauses."""

from mindist_bench.search.compiling.kernels import kernel, routine
from mindist_bench.search.compiling.records import Int32Array
from mindist_bench.search.sat.analysis import analyse_final, glue_of, learn
from mindist_bench.search.sat.arrays import SatArrays
from mindist_bench.search.sat.branching import decay, insert, pick, restart_level
from mindist_bench.search.sat.propagation import backtrack, open_level, propagate
from mindist_bench.search.sat.state import (
    DECIDED,
    FALSE,
    FORGOTTEN,
    GLUE,
    HEADER,
    SIZE,
    TRUE,
    UNSET,
    USED,
    Clauses,
    SatScalars,
    Trail,
    assign,
    store,
)

SATISFIED, REFUTED, CONTRADICTORY, PAUSED, NEEDS_UPKEEP = range(5)

_RESTART_MARGIN = 1.1  # restart when the recent mean glue exceeds the long-run mean by this factor


@kernel
def search(
    arrays: SatArrays,
    assumed: Int32Array,
    assumptions: Int32Array,
    propagates_only: bool,
    work_limit: int,
) -> int:
    """Search until there is an answer or the work runs out. `assumed` is from the last call.

    After REFUTED, the first `conflict_size` literals of `buffers.learnt` are the negations of
    assumptions that cannot all hold.
    """
    scalars, clauses, relation, seating, costs, trail, branching, buffers = arrays
    n, shared = scalars[0], 0
    while shared < min(len(assumed), len(assumptions)) and assumed[shared] == assumptions[shared]:
        shared += 1
    if propagates_only or shared < max(len(assumed), len(assumptions)):
        backtrack(n, trail, relation, seating, costs, branching, shared)
    while True:
        if not propagate(n, trail, clauses, relation, seating, costs, buffers.literals):
            # A lower budget can fail at an earlier level than the present one.
            level = 0
            for at in range(n.conflict_size):
                level = max(level, trail.level[buffers.literals[at] >> 1])
            if level == 0:
                return CONTRADICTORY
            backtrack(n, trail, relation, seating, costs, branching, level)
            size = learn(n, trail, clauses.arena, relation, costs, branching, buffers)
            level = trail.level[buffers.learnt[1] >> 1] if size > 1 else 0
            glue = glue_of(n, trail, buffers, buffers.learnt, size)
            backtrack(n, trail, relation, seating, costs, branching, level)
            reason = store(n, clauses, buffers.learnt, size, glue) if size > 1 else DECIDED
            assign(n, trail, buffers.learnt[0], reason)
            decay(n, branching)
            n.conflicts += 1
            n.fast_glue += (glue - n.fast_glue) / 32
            n.slow_glue += (glue - n.slow_glue) / min(n.conflicts, 8192)
            is_full = n.arena_size + HEADER + len(trail.level) > len(clauses.arena)
            if is_full or n.conflicts >= n.next_reduction:
                return NEEDS_UPKEEP
            if n.work >= work_limit and not propagates_only:
                return PAUSED
            continue
        if n.level >= len(assumptions) if propagates_only else n.work >= work_limit:
            return PAUSED
        if n.conflicts > n.last_restart + 1 and n.fast_glue > _RESTART_MARGIN * n.slow_glue:
            n.last_restart = n.conflicts
            level = restart_level(n, trail, branching, len(assumptions))
            backtrack(n, trail, relation, seating, costs, branching, level)
        if n.level < len(assumptions):
            literal = assumptions[n.level]
            if trail.value[literal] == FALSE:
                buffers.literals[0], n.conflict_size = literal, 1
                size = analyse_final(n, trail, clauses.arena, relation, costs, buffers)
                buffers.learnt[size], n.conflict_size = literal ^ 1, size + 1
                return REFUTED
        else:
            literal = pick(n, branching, trail.value)
            if literal < 0:
                return SATISFIED
        open_level(n, trail)
        if trail.value[literal] == UNSET:
            assign(n, trail, literal, DECIDED)


@kernel
def load(arrays: SatArrays, batch: Int32Array, first_new: int, variables: int) -> bool:
    """Add new variables, and clauses laid out as in the arena. False if one is already false."""
    scalars, clauses, relation, seating, costs, trail, branching, _ = arrays
    n = scalars[0]
    backtrack(n, trail, relation, seating, costs, branching, 0)
    for variable in range(first_new, variables):
        insert(n, branching, variable)
    return _store_all(n, trail, clauses, batch)


@routine
def _store_all(n: SatScalars, trail: Trail, clauses: Clauses, batch: Int32Array) -> bool:
    clause = 0
    while clause < len(batch):
        first = clause + HEADER
        end, size, satisfied = first + batch[clause + SIZE], 0, batch[clause + GLUE] == FORGOTTEN
        for at in range(first, end):
            satisfied |= trail.value[batch[at]] == TRUE
            if trail.value[batch[at]] == UNSET:
                batch[first + size] = batch[at]
                size += 1
        if satisfied:
            pass
        elif size == 0:
            return False
        elif size == 1:
            assign(n, trail, batch[first], DECIDED)
        else:
            stored = store(n, clauses, batch[first:], size, batch[clause + GLUE])
            clauses.arena[stored + USED] = batch[clause + USED]
        clause = end
    return True


@kernel
def list_learnt(arena: Int32Array, out: Int32Array) -> int:
    clause = count = 0
    while clause < len(arena):
        if arena[clause + GLUE] > 0:
            out[count] = clause
            count += 1
        clause += HEADER + arena[clause + SIZE]
    return count
