"""The efficient assignments of a market, as clauses on a literal per option.

The solver's propagators enforce the rest, so the formula can always be kept linear in the lists.
Two larger encodings help the solver to learn, and are added where they are affordable: counters of
agents at objects, and variables that compare prices.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import NOTHING, IntArray, Market
from mindist_bench.search.maxsat import capacities, price_rule
from mindist_bench.search.maxsat.counters import Counter, add_up, count
from mindist_bench.search.presolve.symmetry import identical_agents
from mindist_bench.search.sat.formula import ALWAYS, NEVER, Cnf
from mindist_bench.search.sat.seating import new_seating
from mindist_bench.search.sat.solver import SatSolver

_MOST_COST_LEVELS = 8  # of the holders of one object, for them to be counted together
_ORDERED_OPTIONS = 30  # symmetry is broken among so many of a list's first options
_WORK_PER_AGENT, _WORK_PER_OPTION, _WORK_PER_COUNTED, _WORK_PER_PAIR = 8_000, 300, 500, 60


class CostTerm(NamedTuple):
    """A counter whose true digits cost `weight` each. It concerns the holders of `obj`."""

    counter: Counter
    weight: int
    obj: int


def encoding_work(market: Market, *, relates: bool) -> float:
    work = _WORK_PER_AGENT * (market.num_agents + 12) + _WORK_PER_OPTION * market.num_options
    counters = _WORK_PER_COUNTED * capacities.counter_size(market)
    return work + counters + _WORK_PER_PAIR * price_rule.relation_size(market) * relates


class Encoding:
    """A solver loaded with the market, and the objective as `base` plus the `terms`.

    Args:
        relates: whether pairs of objects get variables that compare their prices.
    """

    def __init__(self, market: Market, *, relates: bool) -> None:
        self.market = market
        self.formula = formula = Cnf()
        self.takes = self._choose_an_option_each()
        priced, must_fill = (np.full(market.num_objects, one) for one in (ALWAYS, NEVER))
        if market.has_free_seats:
            priced = formula.new_many(market.num_objects)
            has_clauses = (market.capacity <= 1) | capacities.is_counted(market)
            must_fill = np.where(has_clauses, NEVER, priced)
            price_rule.price_the_envied(formula, market, self.takes, priced)
        departures = capacities.fill_seats(formula, market, self.takes, priced)
        self._break_symmetry()
        arcs = price_rule.relate_prices(formula, market, self.takes) if relates else None
        self.base = int(market.least_costs.sum())
        self.terms = self._cost_terms(departures)
        self.solver = SatSolver(formula, new_seating(market, self.takes, must_fill), arcs)

    def assignment(self) -> IntArray:
        """Return the assignment in the model that the solver has just found."""
        return self.market.target[self.solver.holds(self.takes)]

    def _choose_an_option_each(self) -> IntArray:
        market = self.market
        takes = self.formula.new_many(market.num_options)
        for first, end in pairwise(market.start.tolist()):
            if end - first == 2:
                takes[first + 1] = takes[first] ^ 1
            else:
                self.formula.add(takes[first:end].tolist())
        return takes

    def _break_symmetry(self) -> None:
        """Break symmetry: of two identical agents, the earlier does at least as well."""
        lists = np.split(self.takes, self.market.start[1:-1])
        previous: dict[int, list[int]] = {}
        for kind, own in zip(identical_agents(self.market).tolist(), lists, strict=True):
            takes = own.tolist()
            for at in range(min(len(takes) - 1, _ORDERED_OPTIONS)) if kind in previous else ():
                self.formula.add([takes[at] ^ 1, *previous[kind][: at + 1]])
            previous[kind] = takes

    def _cost_terms(self, departures: dict[int, Counter]) -> list[CostTerm]:
        """Make a term for each agent and cost level, or terms for all holders of an object.

        The solver learns far more from how many agents leave an object than from which of them do.
        The same goes for the newcomers who are placed.
        """
        market = self.market
        by_object: dict[int, list[CostTerm]] = defaultdict(list)
        movers: dict[int, set[int]] = defaultdict(set)
        for (first, end), held in zip(
            pairwise(market.start.tolist()), market.endowment.tolist(), strict=True
        ):
            cost, takes = market.cost[first:end], self.takes[first:end]
            movers[held].add(int(takes[-1]) ^ 1)
            obj = int(market.target[first]) if held == NOTHING else held
            for below, level in pairwise(sorted(set(cost.tolist()))):
                by_object[held].append(
                    CostTerm([self._one_of(takes, cost >= level)], level - below, obj)
                )
        terms: list[CostTerm] = []
        for held, own in by_object.items():
            is_moving_cost = sorted(term.counter[0] for term in own) == sorted(movers[held])
            has_few_levels = len({term.weight for term in own}) <= _MOST_COST_LEVELS
            is_counted = held in departures and is_moving_cost and has_few_levels
            terms += self._by_cost_level(own, departures[held]) if is_counted else own
        return terms

    def _by_cost_level(self, moves: list[CostTerm], departures: Counter) -> Iterator[CostTerm]:
        """Yield a term per step between moving costs, paid by all movers who cost that much."""
        obj, levels = moves[0].obj, sorted({move.weight for move in moves}, reverse=True)
        dearer: Counter = []
        for level, below in pairwise(levels):
            alike = [move.counter[0] for move in moves if move.weight == level]
            counter = count(self.formula, alike, len(alike), exact=True)
            dearer = add_up(self.formula, dearer, counter, len(moves), exact=True)
            yield CostTerm(dearer, level - below, obj)
        yield CostTerm(departures, levels[-1], obj)

    def _one_of(self, takes: IntArray, among: IntArray) -> int:
        """Return a literal that is true when the agent takes one of some of its options."""
        inside, outside = takes[among].tolist(), takes[~among].tolist()
        if len(outside) == 1 or len(inside) == 1:
            return int(outside[0] ^ 1 if len(outside) == 1 else inside[0])
        literal = self.formula.new()
        self.formula.imply(takes, literal ^ ~among)
        return literal
