"""Improving the program's duals, and computing the bound that any duals prove.

This is the method of multipliers (Hestenes, 1969), applied to the dual. Each row in turn adjusts
its dual towards being met. Then each variable takes a proximal step against its reduced cost.
"""

from mindist_bench.problem.market import IntArray
from mindist_bench.search.bounds.packing.program import Program, raise_dual, value_of
from mindist_bench.search.compiling.kernels import kernel, routine

_LARGEST_TOTAL = 2.0**61


@routine
def adjust_dual(program: Program, index: int) -> None:
    row, end = program.row[index], program.row[index + 1].first
    excess, slope = -float(row.limit), 0.0
    for at in range(row.first, end):
        term = program.term[at]
        excess += term.weight * value_of(program, term.variable)
        slope += term.weight * term.weight * program.variable[term.variable].step
    program.scalars[0].work += 4 + end - row.first
    amount = excess / slope if slope > 0 else 0.0
    if index >= program.scalars[0].equations:
        amount = max(amount, -row.dual)
    if amount != 0:
        raise_dual(program, index, amount)


@kernel
def sweep(program: Program, done: int, steps: int, work_limit: int) -> int:
    """Adjust the rows in turn, again and again. Returns the steps done when it pauses."""
    scalars = program.scalars[0]
    index = done % scalars.rows
    while done < steps and scalars.work < work_limit:
        adjust_dual(program, index)
        done, index = done + 1, index + 1
        if index == scalars.rows:
            index = 0
            _proximal_step(program)
    return done


@routine
def _proximal_step(program: Program) -> None:
    for index in range(len(program.variable)):
        variable = program.variable[index]
        variable.value = value_of(program, index) - variable.step * variable.reduced_cost
    program.scalars[0].work += len(program.variable) // 2


@kernel
def proved_bound(program: Program, reduced_cost: IntArray) -> int:
    """Compute the Lagrangian bound: with all other rows dualised, each agent takes its cheapest.

    The bound holds for any duals. So they are truncated to fixed point, and all sums are exact.
    """
    scalars, row, term = program.scalars[0], program.row, program.term
    scale, total = _scale_without_overflow(program), 0
    if scale == 0:
        return 0
    for variable in range(len(reduced_cost)):
        reduced_cost[variable] = scale * program.cost[variable]
    for index in range(scalars.agents, scalars.rows):
        dual = int(scale * row[index].dual)
        total -= dual * row[index].limit
        for at in range(row[index].first, row[index + 1].first):
            reduced_cost[term[at].variable] += dual * term[at].weight
    for agent in range(scalars.agents):
        least = reduced_cost[agent]
        for at in range(row[agent].first, row[agent + 1].first):
            least = min(least, reduced_cost[term[at].variable])
        total += least
    for vacancy in range(len(reduced_cost) - len(program.emptiable), len(reduced_cost)):
        total += min(0, reduced_cost[vacancy])
    scalars.work += row[scalars.rows].first
    return (total + scale - 1) // scale


@routine
def _scale_without_overflow(program: Program) -> int:
    """Find the largest fixed-point scale that cannot overflow; 0 if none, or if a dual is NaN."""
    scalars, row = program.scalars[0], program.row
    size = 1.0
    for variable in range(len(program.cost)):
        size += program.cost[variable]
    for index in range(scalars.agents, scalars.rows):
        # Only a seat row has a weight above 1, and that is at most its limit.
        terms = row[index + 1].first - row[index].first
        size += abs(row[index].dual) * (terms + 2 * row[index].limit)
    return int(_LARGEST_TOTAL / size) if size < _LARGEST_TOTAL else 0
