"""The individually rational, Pareto-efficient allocations of a market, as clauses."""

from collections.abc import Iterator
from itertools import combinations, pairwise, permutations

from mindist_bench.problem.market import NOTHING, Market
from mindist_bench.proofs.counting import at_least, at_most_one, count
from mindist_bench.proofs.formula import Formula


def takes(option: int) -> int:
    """The variable that says that an option's agent takes it."""
    return option + 1


def efficient_allocations(market: Market) -> Formula:
    """A formula whose models, on the variables `takes`, are the efficient allocations.

    Raises:
        TooLargeError: it would have more than `MOST_CLAUSES` clauses.
    """
    formula = Formula(reserved=market.num_options)
    for first, end in pairwise(market.start.tolist()):
        options = [takes(option) for option in range(first, end)]
        formula.add(*options)
        at_most_one(formula, options)
    priced = {NOTHING: -formula.true}
    for obj in range(market.num_objects):
        priced[obj] = formula.new_variable() if market.has_free_seats else formula.true
    _fill_seats(formula, market, priced)
    _support_by_prices(formula, market, priced)
    return formula


def _fill_seats(formula: Formula, market: Market, priced: dict[int, int]) -> None:
    arriving: dict[int, list[int]] = {obj: [] for obj in priced}
    staying: dict[int, list[int]] = {obj: [] for obj in priced}
    homes = set(market.home.tolist())
    for option, obj in enumerate(market.target.tolist()):
        (staying if option in homes else arriving)[obj].append(takes(option))
    for obj, seats in enumerate(market.capacity.tolist()):
        if seats == 1:
            at_most_one(formula, arriving[obj] + staying[obj])
            formula.add(-priced[obj], *arriving[obj], *staying[obj])
            continue
        holders = len(staying[obj])
        free = seats - holders
        gone = count(formula, [-stays for stays in staying[obj]], holders)
        come = count(formula, arriving[obj], seats + 1)
        for number in range(holders + 1):
            too_many = at_least(formula, come, free + number + 1)
            formula.add(-too_many, at_least(formula, gone, number + 1))
            enough = at_least(formula, come, free + number)
            formula.add(-priced[obj], -at_least(formula, gone, number), enough)


def _wishes(market: Market) -> Iterator[tuple[int, int, int, bool]]:
    target, rank = market.target.tolist(), market.rank.tolist()
    for first, end in pairwise(market.start.tolist()):
        for own in range(first, end):
            for other in range(first, end):
                if rank[other] > rank[own]:
                    break
                if other != own:
                    yield takes(own), target[own], target[other], rank[other] < rank[own]


def _support_by_prices(formula: Formula, market: Market, priced: dict[int, int]) -> None:
    cheaper: dict[tuple[int, int], int] = {}
    neighbours: dict[int, set[int]] = {obj: set() for obj in range(market.num_objects)}

    def relate(h: int, k: int) -> None:
        if (h, k) not in cheaper:
            cheaper[h, k] = formula.new_variable()
            cheaper[k, h] = formula.new_variable() if market.has_ties else -cheaper[h, k]
            if market.has_ties:
                formula.add(-cheaper[h, k], -cheaper[k, h])
            neighbours[h].add(k)
            neighbours[k].add(h)

    for taken, held, wanted, is_better in _wishes(market):
        formula.add(-taken, -(formula.true if is_better else priced[held]), priced[wanted])
        if held != NOTHING:
            relate(held, wanted)
            formula.add(-taken, cheaper[held, wanted] if is_better else -cheaper[wanted, held])
    while neighbours:
        obj = min(neighbours, key=lambda obj: len(neighbours[obj]))
        around = sorted(neighbours.pop(obj))
        for other in around:
            neighbours[other].remove(obj)
        for h, k in combinations(around, 2):
            relate(h, k)
            orders = permutations((obj, h, k)) if market.has_ties else [(obj, h, k), (obj, k, h)]
            for a, b, c in orders:
                formula.add(-cheaper[a, c], cheaper[a, b], cheaper[b, c])
