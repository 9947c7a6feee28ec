"""A market's costs as weighted literals, which is how all the rivals take an objective."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from mindist_bench.problem.market import Market
from mindist_bench.proofs.encoding import takes
from mindist_bench.proofs.formula import Formula


@dataclass(frozen=True)
class Costs:
    """A plan costs `least`, plus the weight of each literal in `wishes` that is false."""

    least: int
    wishes: dict[int, int]


def add_costs(formula: Formula, market: Market) -> Costs:
    """One wish for each step up in an agent's costs: that it takes an option below the step."""
    cost, wishes = market.cost.tolist(), {}
    for first, end in pairwise(market.start.tolist()):
        options = defaultdict(list)
        for option in range(first, end):
            options[cost[option]].append(takes(option))
        below: list[int] = []
        for low, high in pairwise(sorted(options)):
            below = [any_of(formula, below + options[low])]
            wishes[below[0]] = high - low
    return Costs(int(market.least_costs.sum()), wishes)


def any_of(formula: Formula, literals: list[int]) -> int:
    """A literal that holds exactly when one of these does."""
    if len(literals) == 1:
        return literals[0]
    some = formula.new_variable()
    formula.add(-some, *literals)
    for literal in literals:
        formula.add(-literal, some)
    return some
