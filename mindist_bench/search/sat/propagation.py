"""Drawing the consequences of an assignment, and taking them back."""

from mindist_bench.search.compiling.kernels import routine
from mindist_bench.search.compiling.records import UInt32Array
from mindist_bench.search.sat.branching import offer
from mindist_bench.search.sat.closure import close, reopen
from mindist_bench.search.sat.state import (
    BINARY,
    FALSE,
    HEADER,
    SIZE,
    TRANSITIVE,
    TRUE,
    UNSET,
    USED,
    Branching,
    Clauses,
    Counters,
    Relation,
    Trail,
    assign,
    watch,
)


@routine
def propagate(
    n: Counters, trail: Trail, clauses: Clauses, relation: Relation, conflict: UInt32Array
) -> bool:
    """False if a clause fails; it is then the first `n.scratch_size` literals of `conflict`."""
    value = trail.value
    while n.closed < n.assigned:
        if n.propagated == n.assigned:
            literal = trail.literals[n.closed]
            n.closed += 1
            is_new_arc = (
                relation.arc_of[literal].tail >= 0 and trail.reason[literal >> 1] != TRANSITIVE
            )
            if is_new_arc and not close(n, trail, relation, literal, conflict):
                return False
            continue
        literal = trail.literals[n.propagated]
        n.propagated += 1
        first, end = clauses.implied_start[literal], clauses.implied_start[literal + 1]
        n.work += 4 + (end - first) // 4
        for at in range(first, end):
            implied = clauses.implied[at]
            if value[implied] == TRUE:
                continue
            if value[implied] == FALSE:
                conflict[0], conflict[1], n.scratch_size = literal ^ 1, implied, 2
                return False
            assign(n, trail, implied, BINARY - (literal ^ 1))
        if clauses.watch_span[literal ^ 1].used == 0:
            continue
        failed = _visit_watches(n, trail, clauses, literal ^ 1)
        if failed >= 0:
            n.scratch_size = clauses.arena[failed + SIZE]
            clauses.arena[failed + USED] += 1
            for at in range(n.scratch_size):
                conflict[at] = clauses.arena[failed + HEADER + at]
            return False
    return True


@routine
def _visit_watches(n: Counters, trail: Trail, clauses: Clauses, false: int) -> int:
    """Move the watches off a false literal. Returns a clause that fails, or -1."""
    value, arena, watches = trail.value, clauses.arena, clauses.watches
    first = clauses.watch_span[false].first
    end = first + clauses.watch_span[false].used
    kept, failed, work = first, -1, end - first
    for at in range(first, end):
        clause, blocker = watches[at].clause, watches[at].blocker
        if value[blocker] != TRUE and failed < 0:
            head = clause + HEADER
            blocker = arena[head] ^ arena[head + 1] ^ false
            work += 4
            if value[blocker] != TRUE:
                spare, stop = head + 2, head + arena[clause + SIZE]
                while spare < stop and value[arena[spare]] == FALSE:
                    spare += 1
                if spare < stop and value[arena[spare]] == TRUE:
                    blocker = arena[spare]
                elif spare < stop:
                    arena[head], arena[head + 1], arena[spare] = blocker, arena[spare], false
                    watch(n, clauses, arena[head + 1], clause, blocker)
                    continue
                elif value[blocker] == UNSET:
                    assign(n, trail, blocker, clause)
                else:
                    failed = clause
        watches[kept].clause, watches[kept].blocker = clause, blocker
        kept += 1
    clauses.watch_span[false].used = kept - first
    n.work += work
    return failed


@routine
def open_level(n: Counters, trail: Trail) -> None:
    trail.level_start[n.level].assigned, trail.level_start[n.level].pairs = n.assigned, n.pairs
    n.level += 1


@routine
def backtrack(
    n: Counters, trail: Trail, relation: Relation, branching: Branching, level: int
) -> None:
    if n.level <= level:
        return
    size = trail.level_start[level].assigned
    for at in range(size, n.assigned):
        literal = trail.literals[at]
        trail.value[literal] = trail.value[literal ^ 1] = UNSET
        branching.phase[literal >> 1] = literal & 1
        offer(n, branching, literal >> 1)
    reopen(n, relation, trail.level_start[level].pairs)
    n.assigned = n.propagated = n.closed = size
    n.level = level
