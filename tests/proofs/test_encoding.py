"""The encoder against brute force."""

import pytest
from pysat.solvers import Solver

from mindist_bench.proofs.encoding import efficient_allocations, takes
from tests.oracle import efficient_choices, mixed_instance, random_instance


def models(formula, market):
    """Each model's options, once."""
    found = set()
    with Solver("minisat22", bootstrap_with=formula.clauses) as solver:
        while solver.solve():
            true = set(solver.get_model())
            chosen = tuple(at for at in range(market.num_options) if takes(at) in true)
            found.add(chosen)
            solver.add_clause([-takes(option) for option in chosen])
    return found


@pytest.mark.parametrize("make", [mixed_instance, random_instance])
def test_the_models_are_exactly_the_efficient_allocations(make):
    for seed in range(300):
        market = make(seed, max_agents=7).market
        expected = set(map(tuple, efficient_choices(market).tolist()))
        assert models(efficient_allocations(market), market) == expected, seed
