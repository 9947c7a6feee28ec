"""Search from above, on the whole formula or on a neighbourhood of the best assignment."""

import numpy as np

from mindist_bench.methods.contest import Contest
from mindist_bench.methods.effort import Steps, idleness_price, slice_after
from mindist_bench.methods.maxsat.encoding import Encoding
from mindist_bench.methods.maxsat.total import Total

_CALL_CHARGE = 20_000
_WORK_PER_TRY = 3_000_000
_PATIENCE = 30_000_000


def descend(contest: Contest, seed: int) -> Steps:
    """Forbid the best known cost, until nothing is left. That proves it optimal."""
    encoding = Encoding(contest.market)
    yield encoding.size
    solver, total = encoding.solver, Total(encoding, contest.cutoff - 1, seed)
    cutoff = None
    while not contest.settled:
        if cutoff != contest.cutoff:
            cutoff = contest.cutoff
            encoding.formula.add([total.at_most(cutoff - 1)])
        before = solver.work
        outcome = solver.solve([], slice_after(before))
        if outcome:
            contest.offer(encoding.assignment())
        elif outcome is False:
            contest.prove(cutoff)
        yield solver.work - before


def polish(contest: Contest, seed: int) -> Steps:
    """Hold some of the agents who cost nothing where they are, and re-solve for all others.

    Half the tries ask for a lower cost. The others ask for the same cost with one more agent on
    its cheapest option, which walks along plateaus. The share that is held adapts so that the
    tries neither fail at once nor run out of work.
    """
    market, rng = contest.market, np.random.RandomState(seed)
    encoding = Encoding(market)
    yield encoding.size
    solver, total = encoding.solver, Total(encoding, contest.upper, seed)
    is_cheapest = market.cost == market.least_costs[market.owner]
    current, share, last_gain = contest.best, 0.5, 0
    while not contest.settled:
        if (cost := market.total_cost(current)) > contest.upper:
            current = contest.best
            continue
        chosen = market.chosen_options(current)
        held = chosen[is_cheapest[chosen] & (rng.random_sample(len(chosen)) < share)]
        cheaper = np.flatnonzero(is_cheapest & ~is_cheapest[chosen][market.owner])
        if len(cheaper) and rng.random_sample() < 0.5:
            wishes = [total.at_most(cost), *encoding.takes[[rng.choice(cheaper), *held]]]
        else:
            wishes = [total.at_most(cost - 1), *encoding.takes[held]]
        encoding.start_from(current)
        before = solver.work
        outcome = solver.solve(wishes, min(_WORK_PER_TRY, slice_after(before)))
        if outcome:
            current = encoding.assignment()
            last_gain = solver.work if market.total_cost(current) < contest.upper else last_gain
            contest.offer(current)
        else:
            share = min(0.98, max(0.02, share + (0.02 if outcome is None else -0.01)))
        price = idleness_price(solver.work, last_gain, _PATIENCE)
        yield (solver.work - before + _CALL_CHARGE) * price
