"""A market's costs as weighted soft literals, the form in which every rival takes its objective."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

from mindist_bench.problem.market import Market
from mindist_bench.proofs.encoding import takes
from mindist_bench.proofs.formula import Formula


@dataclass(frozen=True)
class SoftCosts:
    """The objective as weighted literals.

    An allocation costs `offset`, plus the weight of each literal in `weights` that is false.
    """

    offset: int
    weights: dict[int, int]


def add_costs(formula: Formula, market: Market) -> SoftCosts:
    """Add a literal for each step up in an agent's costs, true if its option is below the step."""
    cost, weights = market.cost.tolist(), {}
    for first, end in pairwise(market.start.tolist()):
        options = defaultdict(list)
        for option in range(first, end):
            options[cost[option]].append(takes(option))
        cheaper: list[int] = []
        for low, high in pairwise(sorted(options)):
            cheaper = [any_of(formula, cheaper + options[low])]
            weights[cheaper[0]] = high - low
    return SoftCosts(int(market.least_costs.sum()), weights)


def any_of(formula: Formula, literals: list[int]) -> int:
    """Return a literal that holds exactly when one of these does."""
    if len(literals) == 1:
        return literals[0]
    some = formula.new_variable()
    formula.add(-some, *literals)
    for literal in literals:
        formula.add(-literal, some)
    return some
