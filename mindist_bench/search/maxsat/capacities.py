"""Capacities as clauses: no object is overfilled, and one with a price is full.

The solver's propagators enforce that anyway. But they explain a conflict by single options, and it
takes very many such clauses to say "these objects lack two agents". Counters say it in one.
"""

from collections import defaultdict

import numpy as np

from mindist_bench.problem.market import NOTHING, BoolArray, IntArray, Market
from mindist_bench.search.maxsat.counters import Counter, add_up, add_up_all, count, digit
from mindist_bench.search.sat.formula import Cnf

_LARGEST_COUNTER = 4_000  # an object's number of options times its capacity
_LARGEST_BALANCE = 4_000  # the number of seats times the number of free ones


def counter_size(market: Market) -> float:
    """Estimate the number of clauses in all counters."""
    by_object = (_takers(market) * (market.capacity + 2.0))[is_counted(market)].sum()
    return float(by_object) + _counts_vacancies(market) * _balance_size(market)


def is_counted(market: Market) -> BoolArray:
    """Tell for each object whether it gets counters of arrivals and departures.

    One seat needs none.
    """
    size = _takers(market) * market.capacity.astype(float)
    counted: BoolArray = (market.capacity > 1) & (size <= _LARGEST_COUNTER)
    return counted


def _takers(market: Market) -> IntArray:
    return np.bincount(market.target[market.target != NOTHING], minlength=market.num_objects)


def _usable_seats(market: Market) -> IntArray:
    seats: IntArray = np.minimum(market.capacity, _takers(market))
    return seats


def _free_seats(market: Market) -> int:
    """Count the seats that some agent could take, and that are not held at the start."""
    return int(_usable_seats(market).sum()) - int(np.count_nonzero(market.endowment != NOTHING))


def _balance_size(market: Market) -> int:
    return (market.num_agents + _free_seats(market)) * _free_seats(market)


def _counts_vacancies(market: Market) -> bool:
    """Tell whether all vacancies are added up. With one seat each, that gains nothing."""
    is_shared = market.capacity > 1
    has_counters = bool(is_shared.any() and is_counted(market)[is_shared].all())
    return has_counters and 0 < _balance_size(market) <= _LARGEST_BALANCE


def fill_seats(
    formula: Cnf, market: Market, takes: IntArray, priced: IntArray
) -> dict[int, Counter]:
    """Add the clauses, and return the counters of departures by object, or from NOTHING."""
    arriving: dict[int, list[int]] = defaultdict(list)
    staying: dict[int, list[int]] = defaultdict(list)
    for obj, literal, is_move in zip(
        market.target.tolist(), takes.tolist(), market.is_move, strict=True
    ):
        (arriving if is_move else staying)[obj].append(literal)
    counts_vacancies, departures = _counts_vacancies(market), {}
    vacancies: list[Counter] = []
    for obj in np.flatnonzero(market.capacity == 1).tolist():
        takers = [*arriving[obj], *staying[obj]]
        formula.add([*takers, int(priced[obj]) ^ 1])
        if counts_vacancies:
            vacancies.append(_negations(count(formula, takers, 1, exact=True)))
    for obj in np.flatnonzero(is_counted(market)).tolist():
        seats, leaving = int(market.capacity[obj]), _negations(staying[obj])
        gone = departures[obj] = count(formula, leaving, len(leaving), exact=True)
        come = count(formula, arriving[obj], seats + 1, exact=True)
        occupants = add_up(formula, _negations(gone), come, seats + 1, exact=True)
        formula.add([digit(occupants, seats) ^ 1])
        formula.add([digit(occupants, seats - 1), int(priced[obj]) ^ 1])
        vacancies.append(_negations(occupants[:seats]))
    if counts_vacancies:
        # Each seat that is free at the start ends as a vacancy, or is made up for by a newcomer.
        free, placed = _free_seats(market), _negations(staying[NOTHING])
        departures[NOTHING] = count(formula, placed, len(placed), exact=True)
        vacant = add_up_all(formula, vacancies, free + 1, exact=True)
        total = add_up(formula, vacant, departures[NOTHING], free + 1, exact=True)
        formula.add([digit(total, free - 1)])
        formula.add([digit(total, free) ^ 1])
    return departures


def _negations(literals: Counter) -> Counter:
    """Negate and reverse the literals, so that a counter of the true ones counts the false."""
    return [literal ^ 1 for literal in reversed(literals)]
