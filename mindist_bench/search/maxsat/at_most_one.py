"""Cliques of cost literals of which at most one can be false, so that all others must be paid."""

import heapq

from mindist_bench.search.engine import LONGEST_SLICE, Slice, Slices, SlicesThen
from mindist_bench.search.maxsat.reformulation import Reformulation
from mindist_bench.search.sat.solver import SatSolver

_WORK_PER_COST_LITERAL, _WORK_PER_LITERAL = 4_000, 10

ConflictGraph = dict[int, set[int]]


def pay_for_cliques(objective: Reformulation, solver: SatSolver) -> Slices:
    """Find cliques greedily. Literals of low degree go first, as they have the fewest chances."""
    graph = yield from _conflict_graph(objective, solver)
    waiting = sorted((len(others), literal) for literal, others in graph.items())
    work = 0
    while waiting:
        degree, first = heapq.heappop(waiting)
        if not degree or len(graph.get(first, ())) != degree:
            continue
        clique, common = [first], set(graph[first])
        while common:
            work += _WORK_PER_COST_LITERAL + _WORK_PER_LITERAL * len(common) ** 2
            clique.append(max(common, key=lambda one: (len(graph[one] & common), -len(graph[one]))))
            common &= graph[clique[-1]]
        objective.pay_all_but_one_of(clique)
        touched = set(clique)
        for spent in [literal for literal in clique if literal not in objective.weights]:
            for neighbour in graph.pop(spent):
                graph[neighbour].discard(spent)
                touched.add(neighbour)
        for literal in touched & graph.keys():
            heapq.heappush(waiting, (len(graph[literal]), literal))
        if work >= LONGEST_SLICE / 4:
            yield Slice(work, bound=objective.bound)
            work = 0
    yield Slice(work, bound=objective.bound)


def _conflict_graph(objective: Reformulation, solver: SatSolver) -> SlicesThen[ConflictGraph]:
    """Find for each literal those that propagate to true if it is false.

    Forced literals are paid.
    """
    graph: ConflictGraph = {literal: set() for literal in objective.weights}
    work = 0
    for literal in list(graph):
        before = solver.work
        if solver.assume([literal ^ 1]):
            consequences = solver.consequences.tolist()
            work += _WORK_PER_LITERAL * len(consequences)
            for neighbour in filter(graph.__contains__, consequences):
                graph[literal].add(neighbour)
                graph[neighbour].add(literal)
        else:
            objective.pay_one_of([literal], cutoff=0)
            for neighbour in graph.pop(literal):
                graph[neighbour].discard(literal)
        work += solver.work - before + _WORK_PER_COST_LITERAL
        if work >= LONGEST_SLICE / 4:
            yield Slice(work, bound=objective.bound)
            work = 0
    yield Slice(work, bound=objective.bound)
    return graph
