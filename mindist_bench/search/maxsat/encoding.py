"""The efficient assignments of a market, as clauses.

takes[option]     the agent takes this option
no_dearer[h, k]   the price of h is at most that of k; the solver keeps this relation transitive
priced[h]         the price of h is above 0, so all its seats are taken
"""

from collections import defaultdict
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import NOTHING, IntArray, Market
from mindist_bench.search.maxsat.counters import Counter, count, digit
from mindist_bench.search.presolve.twins import twin_classes
from mindist_bench.search.sat.formula import ALWAYS, Formula
from mindist_bench.search.sat.solver import Solver

MAX_OBJECTS = 6_000
MAX_CLAUSES = 4_000_000
_COUNTER_CLAUSE_WEIGHT = 8
"""Counters are written clause by clause, which is this much slower than whole arrays."""
_WORK_PER_CLAUSE, _WORK_PER_OBJECT = 30, 10_000
_MOST_PAIRWISE = 400
_MOST_FULLY_RELATED = 90


class Term(NamedTuple):
    """Each true digit of the counter costs `weight`. It concerns the holders of `place`."""

    counter: Counter
    weight: int
    place: int


def can_encode(market: Market) -> bool:
    return refusal(market) is None


def refusal(market: Market) -> str | None:
    """Why the formula would be too large, if it would."""
    if market.num_objects > MAX_OBJECTS:
        return f"{market.num_objects:,} objects are beyond maxsat's limit of {MAX_OBJECTS:,}"
    if (clauses := _clauses(market)) > MAX_CLAUSES:
        return f"the formula's size of about {clauses:,.0f} is beyond maxsat's {MAX_CLAUSES:,}"
    return None


def encoding_work(market: Market) -> float:
    objects = market.num_objects
    return _WORK_PER_CLAUSE * _clauses(market) + _WORK_PER_OBJECT * (objects + 10) + objects**2


def _clauses(market: Market) -> float:
    lengths = np.diff(market.start).astype(float)
    takers = np.bincount(market.target[market.target != NOTHING], minlength=market.num_objects)
    seats = np.minimum(market.capacity, takers)
    is_pairwise = (seats == 1) & (takers <= _MOST_PAIRWISE)
    per_taker = np.where(is_pairwise, takers / 2, _COUNTER_CLAUSE_WEIGHT * 2 * (seats + 2))
    return float(lengths @ (lengths + _COUNTER_CLAUSE_WEIGHT) + takers @ per_taker)


class Encoding:
    """A solver loaded with the market, and the objective as `base` plus the `terms`."""

    def __init__(self, market: Market) -> None:
        self.market = market
        # A variable for every pair lets lemmas speak of long paths, which shortens proofs.
        self._relates_all_pairs = market.num_objects <= _MOST_FULLY_RELATED
        self.formula = Formula()
        self.takes = self._choose_one_option_each()
        self._order_twins()
        self._is_open = market.has_free_seats
        self._priced = np.full(market.num_objects, ALWAYS)
        if self._is_open:
            self._priced = self.formula.new_many(market.num_objects)
        departures = self._fill_seats()
        self._arcs = self._price_envy()
        self.base = int(market.least_costs.sum())
        self.terms = self._cost_terms(departures)
        self.solver = Solver(self.formula, self._arcs)

    def assignment(self) -> IntArray:
        """Of the model that the solver has just found."""
        return self.market.target[self.solver.holds(self.takes)]

    def _choose_one_option_each(self) -> IntArray:
        market = self.market
        takes = self.formula.new_many(market.num_options)
        for first, end in pairwise(market.start.tolist()):
            if end - first == 2:
                takes[first + 1] = takes[first] ^ 1
            else:
                self.formula.add(takes[first:end].tolist())
                self._at_most_one(takes[first:end])
        return takes

    def _at_most_one(self, literals: IntArray) -> None:
        first, second = _pairs_below(len(literals))
        self.formula.imply(literals[first], literals[second] ^ 1)

    def _order_twins(self) -> None:
        """Of two identical agents, the earlier does at least as well."""
        lists = np.split(self.takes, self.market.start[1:-1])
        previous: dict[int, list[int]] = {}
        for kind, own in zip(twin_classes(self.market).tolist(), lists, strict=True):
            takes = own.tolist()
            for at in range(len(takes) - 1) if kind in previous else ():
                self.formula.add([takes[at] ^ 1, *previous[kind][: at + 1]])
            previous[kind] = takes

    def _fill_seats(self) -> list[Counter]:
        """Arrivals stay within departures plus free seats, and reach that at a priced object."""
        market, formula = self.market, self.formula
        arriving: dict[int, list[int]] = defaultdict(list)
        leaving: dict[int, list[int]] = defaultdict(list)
        stays = ~market.is_move
        for obj, takes, stay in zip(
            market.target.tolist(), self.takes.tolist(), stays, strict=True
        ):
            (leaving if stay else arriving)[obj].append(takes ^ int(stay))
        departures = []
        for obj, (free, priced) in enumerate(
            zip(market.free_seats.tolist(), self._priced.tolist(), strict=True)
        ):
            gone = count(formula, leaving[obj], len(leaving[obj]), exact=True)
            departures.append(gone)
            if len(gone) + free == 1 and len(arriving[obj]) <= _MOST_PAIRWISE:
                takers = [*arriving[obj], *(literal ^ 1 for literal in gone)]
                formula.add([*takers, priced ^ 1])
                self._at_most_one(np.array(takers, dtype=np.int64))
                continue
            come = count(formula, arriving[obj], len(gone) + free + 1, exact=True)
            for left in range(len(gone) + 1):
                formula.add([digit(come, free + left) ^ 1, digit(gone, left)])
                formula.add([digit(gone, left - 1) ^ 1, digit(come, free + left - 1), priced ^ 1])
        return departures

    def _price_envy(self) -> IntArray:
        """Returns the arcs, as rows (literal, h, k), that mean "h is no dearer than k"."""
        market, formula, takes = self.market, self.formula, self.takes
        own, other = _envy_pairs(market)
        strict = market.rank[other] < market.rank[own]
        held, envied = market.target[own], market.target[other]
        if self._is_open:
            formula.imply(takes[own[strict]], self._priced[envied[strict]])
            for option, low, high in zip(own[~strict], held[~strict], envied[~strict], strict=True):
                formula.add([takes[option] ^ 1, self._priced[low] ^ 1, self._priced[high]])
        real = held != NOTHING
        own, strict, held, envied = own[real], strict[real], held[real], envied[real]
        related = np.zeros((market.num_objects,) * 2, dtype=bool)
        related[np.minimum(held, envied), np.maximum(held, envied)] = True
        if self._relates_all_pairs:
            related = np.triu(np.ones_like(related), 1)
        low, high = np.nonzero(related)
        upward = formula.new_many(len(low))
        downward = upward ^ 1
        if market.has_ties:
            downward = formula.new_many(len(low))
            formula.imply(upward ^ 1, downward)
        no_dearer = np.empty(related.shape, dtype=np.int32)
        no_dearer[low, high], no_dearer[high, low] = upward, downward
        # Strict envy rules out the reverse arc, and so implies this one.
        needed = np.where(strict, no_dearer[envied, held] ^ 1, no_dearer[held, envied])
        formula.imply(takes[own], needed.astype(np.int64))
        arcs = [np.column_stack([upward, low, high]), np.column_stack([downward, high, low])]
        return np.concatenate(arcs)

    def _cost_terms(self, departures: list[Counter]) -> list[Term]:
        """A term per agent and cost level; but one per object whose holders all pay the same to
        move, as the solver learns far more from how many leave than from who.
        """
        market = self.market
        by_home: dict[int, list[Term]] = defaultdict(list)
        movers: dict[int, set[int]] = defaultdict(set)
        for (first, end), home in zip(
            pairwise(market.start.tolist()), market.endowment.tolist(), strict=True
        ):
            cost, takes = market.cost[first:end], self.takes[first:end]
            movers[home].add(int(takes[-1]) ^ 1)
            place = int(market.target[first]) if home == NOTHING else home
            for below, level in pairwise(sorted(set(cost.tolist()))):
                by_home[home].append(
                    Term([self._one_of(takes, cost >= level)], level - below, place)
                )
        terms = []
        for home, own in by_home.items():
            is_uniform = len({term.weight for term in own}) == 1
            if home != NOTHING and is_uniform and {term.counter[0] for term in own} == movers[home]:
                own = [Term(departures[home], own[0].weight, home)]
            terms += own
        return terms

    def _one_of(self, takes: IntArray, among: IntArray) -> int:
        """A literal that is true when the agent takes one of some of its options."""
        inside, outside = takes[among].tolist(), takes[~among].tolist()
        if len(outside) == 1 or len(inside) == 1:
            return int(outside[0] ^ 1 if len(outside) == 1 else inside[0])
        literal = self.formula.new()
        self.formula.imply(takes, literal ^ ~among)
        return literal


@cache
def _pairs_below(size: int) -> tuple[IntArray, IntArray]:
    return np.triu_indices(size, 1)


def _envy_pairs(market: Market) -> tuple[IntArray, IntArray]:
    """Each option with every other one that its agent ranks at least as high."""
    tier = market.start[market.owner] + market.rank
    lengths = np.searchsorted(tier, tier, side="right") - market.start[market.owner]
    own = np.repeat(np.arange(market.num_options), lengths)
    other = np.arange(len(own)) - (np.cumsum(lengths) - lengths - market.start[market.owner])[own]
    return own[own != other], other[own != other]
