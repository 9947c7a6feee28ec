"""The propagator that keeps a weighted sum of literals within a budget.

A literal that weighs more than the rest of the budget is set to false. Its reason is written only
if the analysis of a conflict asks for it.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mindist_bench.search.compiling.kernels import routine
from mindist_bench.search.compiling.records import (
    Int32Array,
    Record,
    Records,
    UInt32Array,
    new_records,
)
from mindist_bench.search.sat.state import OVER_BUDGET, UNSET, SatScalars, Trail, assign


class SumScalars(Record):
    budget: int
    paid: int
    paying: int  # the number of true literals that have a weight
    counted: int  # how much of the trail the sum has seen
    is_changed: bool  # since literals were last set to false


class CostLiteral(Record):
    weight: int
    total: int  # if it was set to false: the sum that it would have led to
    paying: int  # and the number of paying literals at that moment


class CostSum(NamedTuple):
    scalars: Records[SumScalars]
    literals: Records[CostLiteral]  # by literal, up to the last one that has a weight
    by_weight: Int32Array  # the literals that have a weight, heaviest first
    paying: Int32Array  # those of them that are true, oldest first


def new_sum(weights: Mapping[int, int]) -> CostSum:
    """Make a sum of the literals with their positive weights, whose budget is not yet a limit."""
    scalars = new_records(SumScalars, 1)
    scalars["budget"] = sum(weights.values())
    literals = new_records(CostLiteral, max(weights, default=-1) + 1)
    by_weight = np.array(sorted(weights, key=weights.__getitem__, reverse=True), dtype=np.int32)
    literals["weight"][list(weights)] = list(weights.values())
    return CostSum(scalars, literals, by_weight, np.zeros_like(by_weight))


@routine
def keep_within_budget(n: SatScalars, trail: Trail, costs: CostSum, conflict: UInt32Array) -> bool:
    """Add up the new literals, and propagate. If the sum is too high, write why to `conflict`."""
    own = costs.scalars[0]
    if len(costs.literals) == 0:
        return own.budget >= 0 or _fail(n, costs, conflict)
    while own.counted < n.assigned and own.paid <= own.budget:
        literal = trail.literals[own.counted]
        own.counted += 1
        if literal < len(costs.literals) and costs.literals[literal].weight > 0:
            costs.paying[own.paying] = literal
            own.paying, own.paid = own.paying + 1, own.paid + costs.literals[literal].weight
            own.is_changed = True
    if own.paid > own.budget:
        return _fail(n, costs, conflict)
    for at in range(len(costs.by_weight) if own.is_changed else 0):
        cost = costs.literals[costs.by_weight[at]]
        if own.paid + cost.weight <= own.budget:
            break
        n.work += 1
        if trail.value[costs.by_weight[at]] == UNSET:
            cost.total, cost.paying = own.paid + cost.weight, own.paying
            assign(n, trail, costs.by_weight[at] ^ 1, OVER_BUDGET)
    own.is_changed = False
    return True


@routine
def _fail(n: SatScalars, costs: CostSum, conflict: UInt32Array) -> bool:
    n.conflict_size = _explain(costs, costs.scalars[0].paid, costs.scalars[0].paying, conflict)
    return False


@routine
def uncount(trail: Trail, costs: CostSum, size: int) -> None:
    """Take back the literals that backtracking to a trail of this size has unassigned."""
    own = costs.scalars[0]
    own.counted, own.is_changed = min(own.counted, size), True
    while own.paying > 0 and trail.value[costs.paying[own.paying - 1]] == UNSET:
        own.paying -= 1
        own.paid -= costs.literals[costs.paying[own.paying]].weight


@routine
def explain_exclusion(costs: CostSum, literal: int, out: UInt32Array) -> int:
    """Write the negations of the literals that made this one too dear, and return their number."""
    return _explain(costs, costs.literals[literal].total, costs.literals[literal].paying, out)


@routine
def _explain(costs: CostSum, total: int, paying: int, out: UInt32Array) -> int:
    """Leave out the latest literals without which the total is still over the budget."""
    overrun, size = total - costs.scalars[0].budget, 0
    for at in range(paying - 1, -1, -1):
        weight = costs.literals[costs.paying[at]].weight
        if weight < overrun:
            overrun -= weight
        else:
            out[size] = costs.paying[at] ^ 1
            size += 1
    return size
