"""The cycle model: no prices and no big M, but a row for each improving cycle that turns up.

I, H, q[h]   the agents, the objects, and the capacity of h
x[i, h]      1 if agent i gets object h, for its options only
y[h, k, g]   1 if someone on h prefers k (g = 1), or ranks it equal (g = 0). These are the arcs of
             the envy graph. Where h has one seat, or only one agent is concerned, it is a sum of x
vacant[h]    1 if h has a free seat, in markets where one can

Having nothing is one more node. It has an arc to every object, and an arc from every object with a
free seat, so a chain of moves to a free seat is a cycle too. An allocation is efficient exactly
when no cycle C has an arc with g = 1, which gives the lazy rows

    sum of the arcs of C  <=  |C| - 1.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from mindist_bench.methods.milp.compact import enviers_of
from mindist_bench.methods.milp.formulation import Formulation
from mindist_bench.problem.errors import require_flag
from mindist_bench.problem.market import NOTHING, Market

_LEAST_VIOLATION = 0.1
_ARC_LENGTH = 1e-6
"""The length added to each arc, so that of equally violated cycles the shortest is found."""


class _Arc(NamedTuple):
    """An arc of the envy graph. It is there if its variables add up to 1, or if it has none."""

    tail: int
    head: int
    is_strict: bool
    variables: list[Any]


@dataclass(frozen=True, kw_only=True)
class LazyFormulation(Formulation):
    """The integer program that forbids improving cycles by lazy rows, which is the method `lazy`.

    It covers ties, free seats, newcomers and any costs.

    Attributes:
        cliques: start with a row for each group of agents of whom no two can both stay.
        separates_fractional: where to look for cycles at fractional points. Below the root, that
            costs more time than it saves.
    """

    cliques: bool = True
    separates_fractional: bool | str = "root"

    def __post_init__(self) -> None:
        require_flag("cliques", self.cliques)

    def formulate(self, market: Market) -> Any:
        I, H, home = market.agents, market.objects, market.endowment.tolist()
        q = np.minimum(market.capacity, len(I) + 1).tolist()
        options = [(i, h) for i in I for h in market.options(i)]
        enviers = enviers_of(market)
        shared = [
            (h, k, g)
            for (h, k, g), own in enviers.items()
            if len(own) > 1 and (h == NOTHING or q[h] > 1)
        ]

        model = pyo.ConcreteModel("MINDIST-lazy")
        x = model.x = pyo.Var(options, domain=pyo.Binary)
        y = model.y = pyo.Var(shared, domain=pyo.Binary)
        taken = {h: sum(x[i, h] for i in agents) for h in H if (agents := market.applicants(h))}
        vacant = model.vacant = pyo.Var(list(taken) * market.has_free_seats, domain=pyo.Binary)

        model.objective = pyo.Objective(
            expr=sum(market.cost_of(i, h) * x[i, h] for i, h in options)
        )
        for name in ("one_each", "seats", "filled", "envy", "cliques"):
            model.add_component(name, pyo.Constraint(pyo.Any))
        for i in I:
            model.one_each[i] = sum(x[i, h] for h in market.options(i)) == 1
        for h in taken:
            model.seats[h] = taken[h] <= q[h] if h in vacant else taken[h] == q[h]
        for h in vacant:
            model.filled[h] = taken[h] >= q[h] * (1 - vacant[h])
        for h, k, g in shared:
            for i in enviers[h, k, g]:
                model.envy[i, h, k] = y[h, k, g] >= x[i, h]
        for number, clique in enumerate(_cliques(market) if self.cliques else ()):
            model.cliques[number] = sum(x[i, home[i]] for i in clique) <= 1
        model.priority = pyo.Suffix()
        model.priority.update((x[i, home[i]], 1) for i in I)  # Branch first on who stays.

        arcs = [
            _Arc(h, k, bool(g), [y[h, k, g]] if (h, k, g) in y else [x[i, h] for i in agents])
            for (h, k, g), agents in enviers.items()
        ]
        arcs += [_Arc(h, NOTHING, False, [vacant[h]]) for h in vacant]
        arcs += [
            _Arc(NOTHING, h, False, []) for h in H if market.has_free_seats or market.has_newcomers
        ]
        model.graph = _EnvyGraph(arcs, nodes=len(H) + 1)
        return model

    def separate(self, market: Market, model: Any) -> Iterator[Any]:
        for cycle in model.graph.violated_cycles():
            uncertain = [arc for arc in cycle if arc.variables]
            yield sum(one for arc in uncertain for one in arc.variables) <= len(uncertain) - 1

    def _estimate_nonzeros(self, market: Market) -> float:
        lengths = np.diff(market.start).astype(float)
        return 3 * market.num_options + float(lengths @ (lengths - 1))


def _cliques(market: Market) -> Iterator[list[int]]:
    """Cover with cliques, greedily, the pairs of agents who would both rather swap than stay."""
    home = market.endowment.tolist()
    rivals: list[set[int]] = [set() for _ in market.agents]
    for i in market.agents:
        for j in (j for h in market.options(i)[:-1] for j in market.holders(h)):
            gains = [
                market.rank_of(a, home[a]) - market.rank_of(a, home[b]) for a, b in [(i, j), (j, i)]
            ]
            if min(gains) >= 0 and max(gains) > 0:
                rivals[i].add(j)
                rivals[j].add(i)
    uncovered = [set(own) for own in rivals]
    for i in market.agents:
        while uncovered[i]:
            clique = [i, min(uncovered[i])]
            while others := set.intersection(*(rivals[member] for member in clique)):
                clique.append(
                    max(
                        others,
                        key=lambda j: (
                            len(uncovered[j].intersection(clique)) > 0,
                            len(rivals[j] & others),
                        ),
                    )
                )
            for one, other in combinations(clique, 2):
                uncovered[one].discard(other)
                uncovered[other].discard(one)
            yield clique


class _EnvyGraph:
    """The arcs that an allocation can have. The node of having nothing is the last."""

    def __init__(self, arcs: list[_Arc], nodes: int) -> None:
        self._arcs, self._nodes = arcs, nodes
        self._tails, self._heads = (
            np.array([arc[end] for arc in arcs], int) % nodes for end in (0, 1)
        )
        self._is_strict = np.array([arc.is_strict for arc in arcs], bool)
        self._is_certain = np.array([not arc.variables for arc in arcs], bool)
        self._variables = list({id(one): one for arc in arcs for one in arc.variables}.values())
        number = {id(one): at for at, one in enumerate(self._variables)}
        columns = [number[id(one)] for arc in arcs for one in arc.variables]
        starts = np.cumsum([0, *(len(arc.variables) for arc in arcs)])
        self._sums = csr_array((np.ones(len(columns)), columns, starts), (len(arcs), len(number)))

    def violated_cycles(self) -> Iterator[list[_Arc]]:
        """Find for each node the most violated cycle that leaves it by a strict arc.

        Give each arc 1 minus its value as its length. A cycle's row is then violated exactly if the
        cycle is shorter than 1.
        """
        values = (
            self._sums @ np.array([one.value for one in self._variables], float) + self._is_certain
        )
        lengths, nodes = np.maximum(1 - values, 0) + _ARC_LENGTH, self._nodes
        short = np.flatnonzero(lengths < 1 - _LEAST_VIOLATION)
        short = short[np.argsort(lengths[short], kind="stable")]
        pairs, first = np.unique(self._tails[short] * nodes + self._heads[short], return_index=True)
        between = short[first]  # the shortest of any parallel arcs
        starts = np.searchsorted(pairs, nodes * np.arange(nodes + 1))
        graph = csr_array((lengths[between], pairs % nodes, starts), (nodes, nodes))
        distance, before = dijkstra(graph, limit=1, return_predecessors=True)
        strict = short[self._is_strict[short]]
        closed = lengths[strict] + distance[self._heads[strict], self._tails[strict]]
        order = np.argsort(closed, kind="stable")[: np.count_nonzero(closed < 1 - _LEAST_VIOLATION)]
        _, best = np.unique(self._tails[strict[order]], return_index=True)
        arc_of, seen = dict(zip(pairs.tolist(), between.tolist(), strict=True)), set()
        for arc in strict[order[np.sort(best)]].tolist():
            path, start = [int(self._tails[arc])], self._heads[arc]
            while path[-1] != start:
                path.append(int(before[start, path[-1]]))
            cycle = frozenset(
                [arc, *(arc_of[tail * nodes + head] for head, tail in pairwise(path))]
            )
            if cycle not in seen:
                seen.add(cycle)
                yield [self._arcs[number] for number in cycle]
