"""The formula that a proof refutes: "some efficient allocation costs less than this".

An efficient allocation satisfies the clauses of `encoding`. The clauses added here only define sums
of its moving costs, except the last one, which says that the total is below the claimed optimum.

Stored proofs are verified by building their formula again, so it must never change, not even in
the order of its clauses. A better encoding needs a new `VERSION`, with this one kept beside it.
"""

import math
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from mindist_bench.problem.market import Market
from mindist_bench.proofs.counting import Count, add_up, at_least
from mindist_bench.proofs.encoding import efficient_allocations, takes
from mindist_bench.proofs.formula import Formula
from mindist_bench.proofs.grouping import joins

FORMAT, VERSION = "mindist-formula", 1


def dimacs_lines(
    market: Market, cost: int, decimals: int, deadline: float = math.inf
) -> Iterator[bytes]:
    """Yield the lines of `formula.cnf`. `cost` is in whole units, each worth 10^-`decimals`."""
    formula = cheaper_than(market, cost, deadline)
    amount = Decimal(f"{cost}e-{decimals}")
    yield f"c {FORMAT} {VERSION}\n".encode()
    yield f"c some efficient allocation costs less than {amount:f}\n".encode()
    yield f"p cnf {formula.num_variables} {len(formula.clauses)}\n".encode()
    for clause in formula.clauses:
        yield f"{' '.join(map(str, clause))} 0\n".encode()


def cheaper_than(market: Market, cost: int, deadline: float = math.inf) -> Formula:
    """Build a formula whose models are the efficient allocations that cost less than `cost`.

    The total is found as in long addition, so the formula grows with the digits of the costs, not
    with their size. Each binary place has a column, which counts its ones and carries half of them
    on. The column of the highest place, `top`, then holds the total over 2^top, rounded down.
    Padding both sides until the limit is a multiple of 2^top makes that rounding harmless.
    With equal costs there is one column, which counts the moves.
    """
    formula = efficient_allocations(market, deadline)
    option_costs = market.cost.tolist()
    spans = pairwise(market.start.tolist())
    costs = [min(option_costs[first : end - 1], default=0) for first, end in spans]
    unit = math.gcd(cost, *costs) or 1
    costs = [own // unit for own in costs]
    top = max([1, *costs]).bit_length() - 1
    padding = -(cost // unit) % 2**top
    limit = cost // unit + padding
    order = list(joins(market))
    column: Count = ()
    for place in range(top + 1):
        # A column that gets this far reaches the limit alone, so it need count no further.
        most = limit >> place
        ones = _count_movers(formula, market, [own >> place & 1 for own in costs], order, most)
        carry = column[1::2]
        column = (formula.true,) * (padding >> place & 1) + add_up(formula, [ones, carry], most)
    formula.add(-at_least(formula, column, limit >> top))
    return formula


def _count_movers(
    formula: Formula, market: Market, bits: list[int], order: list[tuple[int, int]], most: int
) -> Count:
    """Count the movers among the agents whose bit is 1, up to `most`.

    Any order counts each once.
    """
    holders: dict[int, list[Count]] = {}
    for obj, home, bit in zip(market.endowment.tolist(), market.home.tolist(), bits, strict=True):
        holders.setdefault(obj, []).append((-takes(home),) if bit else ())
    groups = {obj: add_up(formula, own, most) for obj, own in holders.items()}
    for h, k in order:
        groups[h] = add_up(formula, [groups.pop(h), groups.pop(k)], most)
    return add_up(formula, list(groups.values()), most)
