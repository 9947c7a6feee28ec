"""Large-neighbourhood search (Shaw, 1998) with the SAT solver.

It holds some of the agents who cost nothing where they are, and re-solves for all others. Every
model of the formula is an efficient assignment.

Half the tries ask for a lower cost. The others ask for the same cost with one more agent on its
cheapest option, which walks along plateaus. The share that is held adapts so that the tries
neither fail at once nor run out of work.
"""

import numpy as np

from mindist_bench.search.engine import Engine, Slice, Slices, slice_after
from mindist_bench.search.maxsat.encoding import Encoding
from mindist_bench.search.maxsat.total import Total, can_count_total, total_work
from mindist_bench.search.part import Part
from mindist_bench.search.sat.solver import KERNELS

_WORK_PER_CALL = 20_000
_WORK_PER_TRY = 3_000_000


def _polish(part: Part, seed: int) -> Slices:
    market, rng = part.market, np.random.RandomState(seed)
    encoding = Encoding(market)
    solver, total = encoding.solver, Total(encoding, part.upper, seed)
    is_cheapest = market.cost == market.least_costs[market.owner]
    current, share = part.incumbent, 0.5
    while not part.is_solved:
        if (cost := market.total_cost(current)) > part.upper:
            current = part.incumbent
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
        else:
            share = min(0.98, max(0.02, share + (0.02 if outcome is None else -0.01)))
        yield Slice(solver.work - before + _WORK_PER_CALL, current if outcome else None)


POLISH = Engine(
    name="polish",
    run=_polish,
    fits=can_count_total,
    kernels=KERNELS,
    set_up=total_work,
    is_random=True,
)
