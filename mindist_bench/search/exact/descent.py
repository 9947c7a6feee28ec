"""Ask the SAT solver for any assignment within a given total cost.

A model is a plan, and a refutation is a bound, so the answer is exact once the two meet. The total
is a totalizer (Bailleux and Boufkhad, 2003) over a tree that follows the market's short cycles.
"""

import os

from mindist_bench.search.engine import Engine, Slice, Slices, slice_after
from mindist_bench.search.maxsat.encoding import Encoding
from mindist_bench.search.maxsat.total import Total, can_count_total, total_work
from mindist_bench.search.part import Part
from mindist_bench.search.sat.solver import KERNELS


def _search(part: Part, seed: int) -> Slices:
    encoding = Encoding(part.market)
    solver, total = encoding.solver, Total(encoding, part.cutoff - 1, seed)
    cutoff = None
    while not part.is_solved:
        if cutoff != part.cutoff:
            cutoff = part.cutoff
            encoding.formula.add([total.at_most(cutoff - 1)])
        before = solver.work
        limit = cutoff - 1
        if os.environ.get("ASC"):
            limit = min(limit, part.lower + int(float(os.environ["ASC"]) * (cutoff - part.lower)))
        outcome = solver.solve([total.at_most(limit)] * (limit < cutoff - 1), slice_after(before))
        plan = encoding.assignment() if outcome else None
        yield Slice(solver.work - before, plan, bound=limit + 1 if outcome is False else 0)


DESCENT = Engine(
    name="descent",
    run=_search,
    fits=can_count_total,
    kernels=KERNELS,
    set_up=total_work,
    is_random=True,
)
