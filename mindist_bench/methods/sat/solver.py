"""The solver as Python sees it: it owns the arrays, grows them, and forgets idle clauses."""

from collections.abc import Sequence
import os
import numpy as np

from mindist_bench.methods.sat import search as kernels
from mindist_bench.methods.sat.formula import Formula
from mindist_bench.methods.sat.state import (
    COUNTERS,
    GLUE,
    HEADER,
    SIZE,
    TRUE,
    USED,
    Array,
    Branching,
    Clauses,
    Relation,
    Scratch,
    Trail,
)
from mindist_bench.problem.market import BoolArray, IntArray

P = lambda k, d: type(d)(os.environ.get(k, d))


class Solver:
    """Solves a formula under assumptions, in slices of work that do not depend on the clock.

    Args:
        formula: may grow between calls.
        arcs: rows (literal, tail, head). The true ones are closed under transitivity.
    """

    def __init__(self, formula: Formula, arcs: IntArray) -> None:
        self.formula = formula
        self.core: list[int] = []
        self._counters = np.zeros(1, COUNTERS)
        self._n = self._counters[0]
        self._n["bump"], self._n["decay"] = 1, P("DECAY", 0.92)
        self._loaded = 0
        self._contradictory = False
        self._paused_on: list[int] | None = None
        self._cleanings = 0
        self._next_cleaning = 1000
        self._last_work = 0
        room = 2 * formula.variables
        self._trail, self._branching, self._scratch = _variable_arrays(room)
        self._relation = _relation(arcs, room)
        self._clauses = _clauses(formula.take_pairs(), room)
        self._branching.needed[arcs[:, 0] >> 1] = False

    @property
    def work(self) -> int:
        """A count of elementary steps, each some nanoseconds long."""
        return int(self._n["work"])

    @property
    def conflicts(self) -> int:
        return int(self._n["conflicts"])

    def holds(self, literals: IntArray) -> BoolArray:
        """Which literals are true in the model just found."""
        holding: BoolArray = self._trail.value[literals] == TRUE
        return holding

    def probe(self, literal: int, others: IntArray) -> BoolArray | None:
        """Which `others` follow from a literal by propagation; `None` if the literal fails."""
        conflicts = -1
        while conflicts < self.conflicts:
            conflicts = self.conflicts
            if self.solve([literal], 0) is False:
                return None
        return self.holds(others)

    def prefer(self, literals: IntArray) -> None:
        """Try these first."""
        self._load()
        self._branching.phase[literals >> 1] = literals & 1

    def solve(self, assumptions: Sequence[int], work: int) -> bool | None:
        """Whether a model exists, or `None` after `work` steps; a like call then goes on.

        After False, `core` has some assumptions that cannot all hold.
        """
        limit, wanted = self.work + work, np.array(assumptions, dtype=np.int32)
        resume = self._paused_on == list(assumptions) and not self.formula.has_news
        while True:
            if not resume:
                self._load()
            if self._contradictory:
                self.core = []
                return False
            outcome = kernels.search(
                *self._state, self._scratch, wanted, resume, limit, self._next_cleaning, P("GAP", 2)
            )
            self._paused_on = list(assumptions) if outcome == kernels.PAUSED else None
            self._contradictory = outcome == kernels.CONTRADICTORY
            if outcome == kernels.SATISFIED:
                return True
            if outcome == kernels.REFUTED:
                self.core = (self._scratch.learnt[: self._n["scratch_size"]] ^ 1).tolist()
                return False
            resume = False
            if self.conflicts >= self._next_cleaning:
                self._clean()
            elif self._room_needed(0) > len(self._clauses.arena):
                self._load()
            elif not self._contradictory:
                return None

    @property
    def _state(self) -> tuple[Array, Trail, Clauses, Relation, Branching]:
        return self._counters, self._trail, self._clauses, self._relation, self._branching

    def _room_needed(self, batch: int) -> int:
        return int(self._n["arena_size"]) + batch + 2 * (HEADER + len(self._trail.level))

    def _load(self) -> None:
        """Return to the root, and take in what the formula has gained."""
        self._paused_on = None
        if self.formula.variables > len(self._trail.level):
            self._grow_variables(2 * self.formula.variables)
        batch = self.formula.take_clauses().astype(np.int32)
        if (needed := self._room_needed(len(batch))) > len(self._clauses.arena):
            self._grow_clauses(2 * needed)
        self._store(batch)

    def _store(self, batch: Array) -> None:
        variables = self.formula.variables
        self._contradictory |= not kernels.load(*self._state, batch, self._loaded, variables)
        self._loaded = variables

    def _grow_variables(self, room: int) -> None:
        larger = _variable_arrays(room)
        for old, new in zip((self._trail, self._branching, self._scratch), larger, strict=True):
            for old_array, new_array in zip(old, new, strict=True):
                new_array[: len(old_array)] = old_array
        self._trail, self._branching, self._scratch = larger
        relation, clauses = self._relation, self._clauses
        more = 2 * room - len(relation.arc_of)
        rows = ((0, more), (0, 0))
        self._relation = relation._replace(arc_of=np.pad(relation.arc_of, rows, constant_values=-1))
        self._clauses = clauses._replace(
            implied_start=np.pad(clauses.implied_start, (0, more), "edge"),
            watch_span=np.pad(clauses.watch_span, rows),
        )

    def _grow_clauses(self, room: int) -> None:
        # A watch list moves when it doubles, so all the slots that a literal has ever reserved
        # number at most four per occurrence. Pages that are never touched cost nothing.
        arena, watches = np.empty(room, np.uint32), np.empty((4 * room, 2), np.uint32)
        used, slots = self._n["arena_size"], self._n["watch_size"]
        arena[:used], watches[:slots] = self._clauses.arena[:used], self._clauses.watches[:slots]
        self._clauses = self._clauses._replace(arena=arena, watches=watches)

    def _clean(self) -> None:
        """Forget the less useful learnt clauses, and store the others afresh."""
        self._cleanings += 1
        self._next_cleaning = self.conflicts + int(P("RED", 300) * (self._cleanings + 10) ** 0.5)
        none = np.zeros(0, np.int32)
        self._load()
        if (
            kernels.search(*self._state, self._scratch, none, False, 0, 0, 0)
            == kernels.CONTRADICTORY
        ):
            self._contradictory = True
            return
        batch = self._clauses.arena[: self._n["arena_size"]].astype(np.int32)
        learnt = np.empty(len(batch) // HEADER, np.int32)
        learnt = learnt[: kernels.list_learnt(batch, learnt)]
        used, glue, size = batch[learnt + USED], batch[learnt + GLUE], batch[learnt + SIZE]
        viv = used >> 30
        used = used & (1 << 30) - 1
        life = used >> 20
        used = used & (1 << 20) - 1
        life = np.where(
            used > 0, np.where(glue <= P("T2", 6), 2, 1) - (used < 2) * P("FRESH", 1), life - 1
        ).clip(0)
        keep = (glue <= 2) | (life > 0)
        idle = np.flatnonzero(~keep)
        idle = idle[np.lexsort((size[idle], glue[idle]))]
        drop = idle[int(len(idle) * P("KEEP", 0.25)) :]
        batch[learnt[drop] + GLUE] = -1
        if P("VIV", 0.0):
            cand = np.flatnonzero((glue <= P("VT", 6)) & (viv == 0) & (used > 1))
            cand = cand[np.argsort(-used[cand], kind="stable")]
            phase = self._branching.phase.copy()
            done = kernels.vivify(
                *self._state,
                self._scratch,
                batch,
                learnt[cand],
                self.work + int(P("VIV", 0.0) * (self.work - self._last_work)),
            )
            self._branching.phase[:] = phase
            viv[cand[:done]] = 1
            self._last_work = self.work
        batch[learnt + USED] = life << 20 | viv << 30
        self._clauses.watch_span[:] = 0
        self._n["arena_size"] = self._n["watch_size"] = 0
        self._store(batch)


def _variable_arrays(room: int) -> tuple[Trail, Branching, Scratch]:
    def ints(*shape: int, fill: int = 0) -> Array:
        return np.full(shape, fill, np.int32)

    levels = 2 * room + 1
    return (
        Trail(
            np.zeros(2 * room, np.int8),
            ints(room).view(np.uint32),
            ints(room),
            ints(room).view(np.uint32),
            ints(levels, 2),
        ),
        Branching(
            np.zeros(room),
            ints(room).view(np.uint32),
            ints(room, fill=-1),
            np.ones(room, np.int8),
            np.ones(room, bool),
        ),
        Scratch(
            ints(room + 1).view(np.uint32),
            ints(room + 1).view(np.uint32),
            np.zeros(room, np.int8),
            ints(room + 1).view(np.uint32),
            np.zeros(levels, np.int64),
        ),
    )


def _relation(arcs: IntArray, room: int) -> Relation:
    literals, tails, heads = arcs.T
    nodes = int(arcs[:, 1:].max(initial=0)) + 1
    arc_of = np.full((2 * room, 2), -1, np.int32)
    arc_of[literals] = arcs[:, 1:]
    literal_of = np.full((nodes, nodes), -1, np.int32)
    literal_of[tails, heads] = literals
    every = np.arange(nodes)
    itself = np.zeros((nodes, (nodes + 63) // 64), np.int64)
    itself[every, every >> 6] = 1 << (every & 63)
    via, pairs = np.empty((nodes, nodes), np.int32), np.empty(nodes * nodes, np.int32)
    return Relation(
        arc_of, literal_of, itself, itself.copy(), via, pairs, np.empty(nodes + 1, np.int32)
    )


def _clauses(pairs: IntArray, room: int) -> Clauses:
    both_ways = np.concatenate([pairs, pairs[:, ::-1]])
    keys = np.sort((both_ways[:, 0] ^ 1) << 32 | both_ways[:, 1])
    start = np.searchsorted(keys, np.arange(2 * room + 1) << 32).astype(np.uint32)
    arena, watches = np.empty(0, np.uint32), np.empty((0, 2), np.uint32)
    return Clauses(
        start, keys.astype(np.uint32), arena, np.zeros((2 * room, 3), np.uint32), watches
    )
