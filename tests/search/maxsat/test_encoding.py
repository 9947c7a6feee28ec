"""The solver's models against the definition of efficiency, with each of its propagators."""

import random
from itertools import product

import numpy as np
import pytest

from mindist_bench.search.maxsat import capacities, encoding
from mindist_bench.search.presolve.symmetry import identical_agents
from tests.oracle import efficient_choices
from tests.search.driving import small_market


@pytest.mark.parametrize(("relates", "counts"), [*product([False, True], repeat=2)])
@pytest.mark.slow
def test_options_can_be_taken_together_just_if_some_efficient_assignment_has_them(
    relates, counts, monkeypatch
):
    if not counts:
        monkeypatch.setattr(capacities, "_LARGEST_COUNTER", 0)
    markets = [small_market(seed) for seed in range(500)]
    asymmetric = [one for one in markets if len(set(identical_agents(one))) == one.num_agents]
    assert len(asymmetric) > 200
    for number, market in enumerate(asymmetric):
        efficient = [set(choice) for choice in efficient_choices(market)]
        encoded, rng = encoding.Encoding(market, relates=relates), random.Random(number)
        for _ in range(12):
            agents = rng.sample(range(market.num_agents), rng.randint(0, market.num_agents))
            wanted = [rng.randrange(*market.start[agent : agent + 2]) for agent in agents]
            is_possible = encoded.solver.solve(encoded.takes[wanted], 10**9)
            assert is_possible == any(choice >= set(wanted) for choice in efficient)
            if is_possible:
                model = set(np.flatnonzero(encoded.solver.holds(encoded.takes)))
                assert model in efficient
                assert model >= set(wanted)
