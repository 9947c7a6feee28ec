"""The problem as weighted MaxSAT: hard clauses for efficiency, and soft ones for the costs."""

from pathlib import Path

from mindist_bench.methods.rivals.costs import SoftCosts, add_costs
from mindist_bench.methods.rivals.elimination import forbid_cycles
from mindist_bench.methods.rivals.model import RivalModel, require_short_lists
from mindist_bench.problem.market import Market
from mindist_bench.proofs.counting import at_most_one
from mindist_bench.proofs.encoding import efficient_allocations, takes
from mindist_bench.proofs.formula import Formula


def weighted_formula(market: Market) -> tuple[Formula, SoftCosts]:
    """Build the formula.

    Capacities above 1 need the proofs' counters; others allow a sparser one.
    """
    require_short_lists(market)
    if market.capacity.max(initial=0) > 1:
        formula = efficient_allocations(market)
        return formula, add_costs(formula, market)
    model = RivalModel(market)
    forbid_cycles(model)
    for variables, size, is_full in model.cardinalities:
        if size == 0:
            for variable in variables:
                model.formula.add(-variable)
        else:
            at_most_one(model.formula, variables)
            model.formula.add(-is_full, *variables)
    return model.formula, model.costs


def write_wcnf(market: Market, path: Path) -> None:
    """Write the MaxSAT Evaluation's format of 2022. A solution costs what its allocation costs."""
    formula, costs = weighted_formula(market)
    options = zip(market.owner.tolist(), market.target.tolist(), strict=True)
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.write("c MINDIST. A line 'c x v i h' says that variable v gives agent i object h.\n")
        file.write("c Both count from 0, and object -1 is nothing.\n")
        file.writelines(f"c x {takes(at)} {i} {h}\n" for at, (i, h) in enumerate(options))
        file.writelines(f"h {' '.join(map(str, clause))} 0\n" for clause in formula.clauses)
        file.writelines(f"{weight} {literal} 0\n" for literal, weight in costs.weights.items())
        if costs.offset:
            file.write(f"{costs.offset} {-formula.true} 0\n")
