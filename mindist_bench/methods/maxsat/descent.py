"""Search from above: forbid the best known cost, until nothing is left.

The total is counted up a tree that joins closely linked objects first. The solver can then learn
lemmas such as "this neighbourhood needs seven moves", which a tree in any other order hides.
"""

import numpy as np

from mindist_bench.methods.contest import Contest
from mindist_bench.methods.effort import Steps, slice_after
from mindist_bench.methods.maxsat.counters import Counter, add_up, digit
from mindist_bench.methods.maxsat.encoding import Encoding
from mindist_bench.methods.sat.solver import P
from mindist_bench.problem.market import NOTHING, Market

MAX_TOTAL = 500
"""The counter is unary, so its clauses grow with the square of the highest possible cost."""


def suits_descent(market: Market) -> bool:
    highest = np.maximum.reduceat(market.cost, market.start[:-1]).sum()
    return bool(max(highest, market.num_objects) <= MAX_TOTAL)


def descend(contest: Contest, seed: int) -> Steps:
    encoding = Encoding(contest.market)
    solver = encoding.solver
    total = _count_total(encoding, contest.cutoff - encoding.base, seed)
    cutoff = None
    while not contest.settled:
        if cutoff != contest.cutoff:
            cutoff = contest.cutoff
            encoding.formula.add([digit(total, cutoff - encoding.base - 1) ^ 1])
            if P("PH", 0):
                encoding.start_from(contest.best)
        before = solver.work
        outcome = solver.solve([], slice_after(before))
        if outcome:
            contest.offer(encoding.assignment())
        elif outcome is False:
            contest.prove(cutoff)
        yield solver.work - before


def _count_total(encoding: Encoding, cap: int, seed: int) -> Counter:
    def join(left: Counter, right: Counter) -> Counter:
        if not left or not right:
            return left or right
        return add_up(encoding.formula, left, right, cap, exact=False)

    counters: list[Counter] = [[] for _ in range(encoding.market.num_objects)]
    for counter, weight, place in encoding.terms:
        counters[place] = join(counters[place], [one for one in counter for _ in range(weight)])
    affinity, size = _affinity(encoding.market, seed), np.ones(len(counters))
    for _ in range(len(counters) - 1):
        # Dividing by more than the number of pairs keeps the tree balanced.
        score = affinity / np.outer(size, size) ** P("POW", 1.5)
        np.fill_diagonal(score, -np.inf)
        kept, merged = sorted(divmod(int(score.argmax()), len(counters)))
        counters[kept] = join(counters[kept], counters[merged])
        size[kept] += size[merged]
        affinity[kept] = affinity[:, kept] = affinity[kept] + affinity[merged]
        affinity[merged] = affinity[:, merged] = -np.inf
    return counters[0]


def _affinity(market: Market, seed: int) -> np.ndarray:
    """By pair of objects, how much a wish from one for the other lies on short cycles."""
    wishes = np.zeros((market.num_objects,) * 2)
    home = market.endowment[market.owner]
    moves = (home != NOTHING) & (home != market.target)
    wishes[home[moves], market.target[moves]] = 1
    step = wishes * P("B", 0.25) * min(1, 3 * len(wishes) / max(1, wishes.sum()))
    walks = step
    for _ in range(5):
        walks = step + step @ walks
    affinity = wishes * walks.T
    if P("CYM", 0):
        affinity = affinity + P("CYM", 0) / 10 * walks * walks.T
    affinity *= 1 + P("JIT", 0.01) * np.random.default_rng(seed).random(affinity.shape)
    affinity += affinity.T
    return affinity + 0.01 * affinity.mean() + 1e-9
