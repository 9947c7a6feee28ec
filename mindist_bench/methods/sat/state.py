"""The solver's arrays, and the elementary steps on them.

Variable v has the literals 2v and 2v + 1, so `literal ^ 1` is the negation.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mindist_bench.methods.compiled import routine

Array = NDArray[Any]

TRUE, FALSE, UNSET = 1, -1, 0

# A reason is a clause's offset in the arena, one of these, or BINARY minus the other literal.
DECIDED, TRANSITIVE, BINARY = -1, -2, -3

# A clause in the arena is this header, then its literals. GLUE is 0 unless it was learnt.
SIZE, GLUE, USED, HEADER = 0, 1, 2, 3
FORGOTTEN = -1

COUNTERS = np.dtype(
    [
        *(
            (name, np.int64)
            for name in (
                "assigned",
                "propagated",
                "closed",
                "level",
                "pairs",
                "heap_size",
                "arena_size",
                "watch_size",
                "scratch_size",
                "conflicts",
                "last_restart",
                "work",
                "stamp",
            )
        ),
        *((name, np.float64) for name in ("bump", "decay", "fast_glue", "slow_glue")),
    ]
)


class Trail(NamedTuple):
    """The partial assignment."""

    value: Array  # by literal
    level: Array  # by variable
    reason: Array  # by variable
    literals: Array  # the true ones, oldest first
    level_start: Array  # by level: the trail's length and the relation's size before it


class Clauses(NamedTuple):
    """Binary clauses of the formula as implication lists, and all others with two watches."""

    implied_start: Array
    implied: Array
    arena: Array
    watch_span: Array  # by literal: the first slot, the slots in use and the slots reserved
    watches: Array  # by slot: a clause, and a literal of it that may well be true


class Relation(NamedTuple):
    """The transitive closure of the true arcs, on nodes numbered from 0."""

    arc_of: Array  # by literal: its tail and head, or -1
    literal_of: Array  # by tail and head, or -1
    above: Array  # by node: the bit set of nodes that it reaches, itself included
    below: Array  # by node: the bit set of nodes that reach it
    via: Array  # by pair in the closure: the literal whose arc put it there
    pairs: Array  # the closure's pairs, oldest first
    pending: Array  # a stack for explanations


class Branching(NamedTuple):
    """A heap of the variables by their part in recent conflicts."""

    activity: Array
    heap: Array
    slot: Array  # by variable: its place in the heap, or -1
    phase: Array  # by variable: the last bit of the literal to try first
    needed: Array  # by variable: whether to branch on it


class Scratch(NamedTuple):
    """Working space for the analysis of a conflict."""

    literals: Array  # a falsified clause, or the reason being read
    learnt: Array
    seen: Array  # by variable
    touched: Array
    level_stamp: Array


@routine
def assign(n: Any, trail: Trail, literal: int, reason: int) -> None:
    trail.value[literal] = TRUE
    trail.value[literal ^ 1] = FALSE
    trail.level[literal >> 1] = n.level
    trail.reason[literal >> 1] = reason
    trail.literals[n.assigned] = literal
    n.assigned += 1


@routine
def watch(n: Any, clauses: Clauses, literal: int, clause: int, blocker: int) -> None:
    span, watches = clauses.watch_span, clauses.watches
    first, size = span[literal, 0], span[literal, 1]
    if size == span[literal, 2]:
        for at in range(size):
            watches[n.watch_size + at, 0] = watches[first + at, 0]
            watches[n.watch_size + at, 1] = watches[first + at, 1]
        first = span[literal, 0] = n.watch_size
        span[literal, 2] = max(4, 2 * size)
        n.watch_size += span[literal, 2]
    watches[first + size, 0] = clause
    watches[first + size, 1] = blocker
    span[literal, 1] = size + 1


@routine
def store(n: Any, clauses: Clauses, literals: Array, size: int, glue: int) -> int:
    clause: int = n.arena_size
    clauses.arena[clause + SIZE] = size
    clauses.arena[clause + GLUE] = glue
    clauses.arena[clause + USED] = 1
    for at in range(size):
        clauses.arena[clause + HEADER + at] = literals[at]
    n.arena_size += HEADER + size
    watch(n, clauses, literals[0], clause, literals[1])
    watch(n, clauses, literals[1], clause, literals[0])
    return clause
