"""All of the solver's arrays in one tuple, and how they are allocated and grown.

Indices are unsigned where they can be, which spares Numba a test for negative ones.
"""

from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from mindist_bench.problem.market import IntArray
from mindist_bench.search.compiling.records import Records, UInt32Array, new_records
from mindist_bench.search.sat import state
from mindist_bench.search.sat.objective import CostSum, new_sum
from mindist_bench.search.sat.seating import Seating
from mindist_bench.search.sat.state import Branching, Buffers, Clauses, Relation, SatScalars, Trail


class SatArrays(NamedTuple):
    scalars: Records[SatScalars]
    clauses: Clauses
    relation: Relation
    seating: Seating
    costs: CostSum
    trail: Trail
    branching: Branching
    buffers: Buffers


def new_arrays(pairs: IntArray, arcs: IntArray, seating: Seating, room: int) -> SatArrays:
    """Make arrays for `room` variables, with the binary clauses `pairs` and the order's arcs."""
    clauses, relation = _new_clauses(pairs, room), _new_relation(arcs, room)
    scalars, costs = new_records(SatScalars, 1), new_sum({})
    return SatArrays(scalars, clauses, relation, seating, costs, *_by_variable(room))


def grow_variables(arrays: SatArrays, room: int) -> SatArrays:
    scalars, clauses, relation, seating, costs, *smaller = arrays
    larger = _by_variable(room)
    for old, new in zip(chain[Any](*smaller), chain[Any](*larger), strict=True):
        new[: len(old)] = old
    literals = len(relation.arc_of)
    arc_of, watch_span = _no_arcs(2 * room), new_records(state.WatchSpan, 2 * room)
    arc_of[:literals], watch_span[:literals] = relation.arc_of, clauses.watch_span
    implied_start = np.pad(clauses.implied_start, (0, 2 * room - literals), "edge")
    clauses = clauses._replace(implied_start=implied_start, watch_span=watch_span)
    return SatArrays(scalars, clauses, relation._replace(arc_of=arc_of), seating, costs, *larger)


def grow_arena(arrays: SatArrays, room: int) -> SatArrays:
    # A watch list moves when it doubles, so all the slots that a literal has ever reserved
    # number at most four per occurrence. Pages that are never touched cost nothing.
    arena, watches = np.empty(room, np.uint32), new_records(state.Watcher, 4 * room)
    used, slots = arrays.scalars[0]["arena_size"], arrays.scalars[0]["watch_size"]
    arena[:used], watches[:slots] = arrays.clauses.arena[:used], arrays.clauses.watches[:slots]
    return arrays._replace(clauses=arrays.clauses._replace(arena=arena, watches=watches))


def _by_variable(room: int) -> tuple[Trail, Branching, Buffers]:
    def indices() -> UInt32Array:
        return np.zeros(room + 1, np.uint32)

    levels = 2 * room + 1
    trail = Trail(
        value=np.zeros(2 * room, np.int8),
        level=np.zeros(room, np.uint32),
        reason=np.zeros(room, np.int32),
        literals=indices(),
        level_start=new_records(state.LevelStart, levels),
    )
    branching = Branching(
        activity=np.zeros(room),
        heap=indices(),
        slot=np.full(room, -1, np.int32),
        phase=np.ones(room, np.int8),
        needed=np.ones(room, bool),
        keeps_phase=np.zeros(room, bool),
    )
    seen, level_stamp = np.zeros(room, np.int8), np.zeros(levels, np.int64)
    return trail, branching, Buffers(indices(), indices(), seen, indices(), level_stamp)


def _no_arcs(literals: int) -> Records[state.OrderArc]:
    arc_of = new_records(state.OrderArc, literals)
    arc_of["tail"] = -1
    return arc_of


def _new_relation(arcs: IntArray, room: int) -> Relation:
    literals, tails, heads = arcs.T
    nodes = int(arcs[:, 1:].max(initial=0)) + 1
    arc_of = _no_arcs(2 * room)
    arc_of["tail"][literals], arc_of["head"][literals] = tails, heads
    literal_of = np.full((nodes, nodes), -1, np.int32)
    literal_of[tails, heads] = literals
    every = np.arange(nodes)
    itself = np.zeros((nodes, (nodes + 63) // 64), np.int64)
    itself[every, every >> 6] = 1 << (every & 63)
    shapes = (nodes, nodes), nodes * nodes, nodes + 1
    via, pairs, pending = (np.empty(shape, np.int32) for shape in shapes)
    return Relation(arc_of, literal_of, itself, itself.copy(), via, pairs, pending)


def _new_clauses(pairs: IntArray, room: int) -> Clauses:
    both_ways = np.concatenate([pairs, pairs[:, ::-1]])
    keys = np.sort((both_ways[:, 0] ^ 1) << 32 | both_ways[:, 1])
    start = np.searchsorted(keys, np.arange(2 * room + 1) << 32).astype(np.uint32)
    arena, watches = np.empty(0, np.uint32), new_records(state.Watcher, 0)
    spans = new_records(state.WatchSpan, 2 * room)
    return Clauses(start, keys.astype(np.uint32), arena, spans, watches)
