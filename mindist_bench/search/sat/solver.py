"""The solver as Python sees it: it loads, shares and forgets clauses, and calls the kernels."""

from collections.abc import Mapping, Sequence

import numpy as np

from mindist_bench.problem.market import BoolArray, IntArray
from mindist_bench.search.compiling.records import Int32Array, UInt32Array
from mindist_bench.search.sat import search as kernels
from mindist_bench.search.sat.arrays import grow_arena, grow_variables, new_arrays
from mindist_bench.search.sat.formula import Cnf
from mindist_bench.search.sat.objective import new_sum
from mindist_bench.search.sat.seating import Seating
from mindist_bench.search.sat.state import FORGOTTEN, GLUE, HEADER, SIZE, TRUE, USED

Literals = Sequence[int] | IntArray

KERNELS = (kernels.search, kernels.load, kernels.list_learnt)

_REDUCTION_PACE = 300
_KEPT_GLUE, _USEFUL_GLUE, _SHARED_GLUE = 2, 6, 8
"""The most glue of a learnt clause that is kept always, kept after one use, and sent to threads."""


class SatSolver:
    """A solver for a formula under assumptions, in slices of work that do not depend on the clock.

    Args:
        formula: may grow between calls.
        seating: the literals that stand for options. A model gives each agent one, with a seat.
        arcs: rows (literal, tail, head). The true ones are closed under transitivity. A model may
            leave arcs open, so a clause that has two must follow from the others.
            With `None` the solver keeps prices instead, and the options of a model have no
            improving cycle.
    """

    def __init__(self, formula: Cnf, seating: Seating, arcs: IntArray | None) -> None:
        self.formula = formula
        self.core: list[int] = []
        order = np.zeros((0, 3), np.int64) if arcs is None else arcs
        self._arrays = new_arrays(formula.take_pairs(), order, seating, 2 * formula.variables)
        self._arrays.branching.needed[order[:, 0] >> 1] = False
        self._n = self._arrays.scalars[0]
        self._n["bump"], self._n["next_reduction"], self._n["keeps_prices"] = 1, 1000, arcs is None
        self._loaded = 0
        self._contradictory = False
        self._assumed = np.zeros(0, np.int32)
        self._reductions = 0
        self._passed_on = self._units_passed_on = 0
        self._outbox: list[Int32Array] | None = None

    @property
    def work(self) -> int:
        """A count of elementary steps, each some nanoseconds long."""
        return int(self._n["work"])

    @property
    def conflicts(self) -> int:
        return int(self._n["conflicts"])

    def holds(self, literals: IntArray) -> BoolArray:
        """Tell which literals are true in the model just found."""
        holding: BoolArray = self._arrays.trail.value[literals] == TRUE
        return holding

    @property
    def consequences(self) -> UInt32Array:
        """After `assume`: the literals that are true only because of the assumptions."""
        trail = self._arrays.trail
        return trail.literals[trail.level_start[0]["assigned"] : self._n["assigned"]]

    def assume(self, assumptions: Literals) -> bool:
        """Propagate the assumptions, and nothing else. False if that refutes them."""
        return self._search(assumptions, self.work, propagates_only=True) is not False

    def solve(self, assumptions: Literals, work: int) -> bool | None:
        """Tell whether a model exists, or `None` after `work` steps. The same call then resumes.

        After False, `core` has some assumptions that cannot all hold.
        """
        return self._search(assumptions, self.work + work, propagates_only=False)

    def set_costs(self, weights: Mapping[int, int]) -> None:
        """Give the solver the sum that `limit_costs` bounds, in place of any earlier one."""
        self._load()
        self._arrays = self._arrays._replace(costs=new_sum(weights))
        branching, literals = self._arrays.branching, self._arrays.costs.by_weight
        branching.keeps_phase[:] = False
        # A literal with a weight is always tried as false first, whatever it was last.
        branching.keeps_phase[literals >> 1] = True
        branching.phase[literals >> 1] = ~literals & 1

    def limit_costs(self, budget: int) -> None:
        """Keep the sum within this budget from now on, and within all earlier ones."""
        scalars = self._arrays.costs.scalars[0]
        scalars["budget"], scalars["is_changed"] = min(budget, scalars["budget"]), True

    def export_learnt(self) -> Int32Array:
        """Return the better clauses learnt since the last call, for another thread's solver."""
        self._load()
        units = self._arrays.trail.literals[self._units_passed_on : self._n["assigned"]]
        self._units_passed_on += len(units)
        rows = np.column_stack([np.tile([1, 0, 0], (len(units), 1)), units]).astype(np.int32)
        batches, self._outbox = [*(self._outbox or ()), self._unshared(), rows.ravel()], []
        return np.concatenate(batches)

    def adopt(self, clauses: Int32Array) -> None:
        """Add another solver's clauses. Call `export_learnt` first, so they are not sent back."""
        self._make_room(len(clauses))
        self._store(clauses.copy())
        self._passed_on = self._n["arena_size"]

    def _unshared(self) -> Int32Array:
        batch = self._arrays.clauses.arena[self._passed_on : self._n["arena_size"]].astype(np.int32)
        self._passed_on += len(batch)
        learnt = _learnt_in(batch)
        first = learnt[batch[learnt + GLUE] <= _SHARED_GLUE]
        sizes = HEADER + batch[first + SIZE]
        index = np.repeat(first + sizes - sizes.cumsum(), sizes) + np.arange(sizes.sum())
        clauses: Int32Array = batch[index]
        return clauses

    def _search(self, assumptions: Literals, limit: int, *, propagates_only: bool) -> bool | None:
        wanted = np.array(assumptions, dtype=np.int32)
        outcome = kernels.NEEDS_UPKEEP if self._is_behind else None
        while outcome in (None, kernels.NEEDS_UPKEEP):
            if outcome is not None:
                self._keep_up()
            if self._contradictory:
                self.core = []
                return False
            outcome = kernels.search(self._arrays, self._assumed, wanted, propagates_only, limit)
            self._assumed = wanted
        if outcome in (kernels.SATISFIED, kernels.PAUSED):
            return outcome == kernels.SATISFIED or None
        self._contradictory = outcome == kernels.CONTRADICTORY
        size = 0 if self._contradictory else self._n["conflict_size"]
        self.core = (self._arrays.buffers.learnt[:size] ^ 1).tolist()
        return False

    def _keep_up(self) -> None:
        if self.conflicts >= self._n["next_reduction"]:
            self.forget()
        self._load()

    @property
    def _is_behind(self) -> bool:
        return self.formula.has_clauses or self._loaded < self.formula.variables

    def _make_room(self, batch: int) -> None:
        needed = int(self._n["arena_size"]) + batch + 2 * (HEADER + len(self._arrays.trail.level))
        if needed > len(self._arrays.clauses.arena):
            self._arrays = grow_arena(self._arrays, 2 * needed)

    def _load(self) -> None:
        """Return to the root, and take in what the formula has gained."""
        if self.formula.variables > len(self._arrays.trail.level):
            self._arrays = grow_variables(self._arrays, 2 * self.formula.variables)
        batch = self.formula.take_clauses().astype(np.int32)
        self._make_room(len(batch))
        self._store(batch)

    def _store(self, batch: Int32Array) -> None:
        variables = self.formula.variables
        self._contradictory |= not kernels.load(self._arrays, batch, self._loaded, variables)
        self._loaded = variables

    def forget(self) -> None:
        """Drop most learnt clauses that have not been used lately, and store the others afresh."""
        self._reductions += 1
        interval = int(_REDUCTION_PACE * (self._reductions + 10) ** 0.5)
        self._n["next_reduction"] = self.conflicts + interval
        self._load()
        if self._outbox is not None:
            self._outbox.append(self._unshared())
        batch = self._arrays.clauses.arena[: self._n["arena_size"]].astype(np.int32)
        learnt = _learnt_in(batch)
        used, glue, size = (batch[learnt + field] for field in (USED, GLUE, SIZE))
        idle = np.flatnonzero((glue > _KEPT_GLUE) & (used < 1 + (glue > _USEFUL_GLUE)))
        idle = idle[np.lexsort((size[idle], glue[idle]))]
        batch[learnt[idle[len(idle) // 4 :]] + GLUE] = FORGOTTEN
        batch[learnt + USED] = used > 1
        self._arrays.clauses.watch_span[:] = 0
        self._n["arena_size"] = self._n["watch_size"] = 0
        self._n["work"] += len(batch)
        self._store(batch)
        self._passed_on = self._n["arena_size"]


def _learnt_in(batch: Int32Array) -> Int32Array:
    learnt = np.empty(len(batch) // HEADER, np.int32)
    return learnt[: kernels.list_learnt(batch, learnt)]
