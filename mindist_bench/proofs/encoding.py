"""The individually rational, Pareto-efficient allocations of a market, as clauses.

    takes(option)   the option's agent takes it. Options that hurt an agent are not in a market.
    priced[h]       the price of object h is above 0
    cheaper[h, k]   the price of h is below that of k

A refutation means something only if every efficient allocation satisfies the clauses. To see that
it does, draw an arc from each agent's object to every other that it ranks at least as high. The
arc is strict if the agent prefers its head. Having nothing counts as an object that no arc enters.

- No cycle has a strict arc: moving one agent along each arc would help one and hurt none.
- No path with a strict arc ends at a free seat, for the same reason.

Let the price of h be the most strict arcs on any path to h. By the first point it is finite, and
by the second an object with a free seat costs 0. Prices rise along strict arcs and fall along none.
Give each variable its meaning above, and every clause below holds. Two cases are simplified:

- Without ties all arcs are strict, so equal prices may be put in any order, and `cheaper[k, h]`
  is the negation of `cheaper[h, k]`.
- Without free seats every object is always full, so 1 may be added to its price: all are `priced`.

A math trade needs no rule of its own: a dummy is an agent who ranks all its options equal.
The converse, that each model is efficient, is true too, but no proof rests on it.
"""

import heapq
import math
from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise, permutations

from mindist_bench.problem.market import NOTHING, Market
from mindist_bench.proofs.counting import add_up, at_least, at_most_one
from mindist_bench.proofs.formula import Formula


def takes(option: int) -> int:
    """Return the variable that says that an option's agent takes it."""
    return option + 1


def efficient_allocations(market: Market, deadline: float = math.inf) -> Formula:
    """Build a formula whose models, on the variables `takes`, are the efficient allocations.

    Raises:
        TooLargeError: it would have more than `MOST_CLAUSES` clauses.
        TimeoutError: `time.monotonic` has passed the deadline.
    """
    formula = Formula(market.num_options, deadline)
    for first, end in pairwise(market.start.tolist()):
        options = [takes(option) for option in range(first, end)]
        formula.add(*options)
        at_most_one(formula, options)
    priced = {NOTHING: -formula.true}
    has_free_seats = market.has_free_seats
    for obj in range(market.num_objects):
        priced[obj] = formula.new_variable() if has_free_seats else formula.true
    _fill_seats(formula, market, priced)
    _support_by_prices(formula, market, priced)
    return formula


def _fill_seats(formula: Formula, market: Market, priced: dict[int, int]) -> None:
    """Require that no object is over-full, and that each priced one is full."""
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
        left = add_up(formula, [(-stays,) for stays in staying[obj]], holders)
        arrived = add_up(formula, [(arrives,) for arrives in arriving[obj]], seats + 1)
        for number in range(holders + 1):
            # arrived ≤ free + left, and at a priced object also arrived ≥ free + left.
            more = at_least(formula, arrived, free + number + 1)
            formula.add(-more, at_least(formula, left, number + 1))
            enough = at_least(formula, arrived, free + number)
            formula.add(-priced[obj], -at_least(formula, left, number), enough)


def _support_by_prices(formula: Formula, market: Market, priced: dict[int, int]) -> None:
    """Require that what an agent prefers to its object is dearer, and what it ties no cheaper."""
    cheaper: dict[tuple[int, int], int] = {}

    def compare(h: int, k: int) -> None:
        if (h, k) not in cheaper:
            cheaper[h, k] = formula.new_variable()
            cheaper[k, h] = formula.new_variable() if market.has_ties else -cheaper[h, k]
            if market.has_ties:
                formula.add(-cheaper[h, k], -cheaper[k, h])

    for taken, assigned, wanted, is_strict in _arcs(market):
        formula.add(-taken, -(formula.true if is_strict else priced[assigned]), priced[wanted])
        if assigned != NOTHING:
            compare(assigned, wanted)
            formula.add(
                -taken, cheaper[assigned, wanted] if is_strict else -cheaper[wanted, assigned]
            )
    for g, h, k in _triangles(list(cheaper)):
        compare(h, k)
        # If a is cheaper than c, then b is dearer than a or cheaper than c. Without ties, three
        # of the six orders give the same clause.
        for a, b, c in permutations((g, h, k)) if market.has_ties else [(g, h, k), (g, k, h)]:
            formula.add(-cheaper[a, c], cheaper[a, b], cheaper[b, c])


def _arcs(market: Market) -> Iterator[tuple[int, int, int, bool]]:
    """Yield each arc that an option would draw: its variable, tail, head and strictness."""
    target, rank = market.target.tolist(), market.rank.tolist()
    for first, end in pairwise(market.start.tolist()):
        for own in range(first, end):
            for other in range(first, end):
                if rank[other] > rank[own]:
                    break
                if other != own:
                    yield takes(own), target[own], target[other], rank[other] < rank[own]


def _triangles(pairs: Iterable[tuple[int, int]]) -> Iterator[tuple[int, int, int]]:
    """Yield the triples of objects on which transitivity must be stated to rule out every cycle.

    This is vertex elimination. The object with the fewest neighbours is removed, and its neighbours
    are joined to each other, so that a cycle through it leaves a shorter cycle behind.
    """
    neighbours: dict[int, set[int]] = {}
    for h, k in pairs:
        neighbours.setdefault(h, set()).add(k)
    waiting = sorted((len(around), obj) for obj, around in neighbours.items())
    while waiting:
        degree, obj = heapq.heappop(waiting)
        if obj not in neighbours or len(neighbours[obj]) != degree:
            continue
        around = sorted(neighbours.pop(obj))
        for h, k in combinations(around, 2):
            yield obj, h, k
            neighbours[h].add(k)
            neighbours[k].add(h)
        for other in around:
            neighbours[other].remove(obj)
            heapq.heappush(waiting, (len(neighbours[other]), other))
