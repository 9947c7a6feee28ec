"""Ask the SAT solver for any assignment whose total cost is within the middle of the gap.

A model is a plan, and a refutation is a bound, so each answer halves the gap and the last one is
exact. The total is a totalizer (Bailleux and Boufkhad, 2003) over a tree that follows the market's
short cycles. What the solver learns for one question serves the next, so this costs no more than
asking only the last, and it shows the scheduler how the proof is going.
"""

from mindist_bench.search.engine import Engine, Slice, Slices, slice_after
from mindist_bench.search.maxsat.encoding import Encoding
from mindist_bench.search.maxsat.envy import is_worth_relating
from mindist_bench.search.maxsat.total import Total, can_count_total, total_work
from mindist_bench.search.part import Part
from mindist_bench.search.sat.solver import KERNELS

_WORK_PER_CALL = 6_000


def _bisect(part: Part, seed: int) -> Slices:
    encoding = Encoding(part.market, relates=is_worth_relating(part.market))
    solver, total = encoding.solver, Total(encoding, part.cutoff - 1, seed)
    cutoff, least, most = None, encoding.base, -1
    while not part.is_solved:
        if cutoff != part.cutoff:
            cutoff = part.cutoff
            encoding.formula.add([total.at_most(cutoff - 1)])
        if not least <= most < cutoff:
            most = (least + cutoff) // 2
        before = solver.work
        outcome = solver.solve([total.at_most(most)], slice_after(before))
        plan = encoding.assignment() if outcome else None
        least = most + 1 if outcome is False else least
        yield Slice(solver.work - before + _WORK_PER_CALL, plan, least)


BISECTION = Engine(
    name="bisection",
    run=_bisect,
    fits=can_count_total,
    kernels=KERNELS,
    set_up=total_work,
    is_random=True,
)
