"""The counter of the total admits an assignment just when it is cheap enough."""

from dataclasses import replace

import numpy as np
import pytest

from mindist_bench.families.registry import make_family
from mindist_bench.search.maxsat.encoding import Encoding
from mindist_bench.search.maxsat.reformulation import Reformulation
from mindist_bench.search.maxsat.totalizer import Totalizer, can_count_total
from mindist_bench.search.presolve.symmetry import identical_agents
from tests.oracle import efficient_choices
from tests.search.driving import small_market


@pytest.mark.parametrize("dearest", [1, 2, 9])
@pytest.mark.parametrize("per_option", [False, True])
@pytest.mark.slow
def test_every_limit_is_exact(dearest, per_option):
    answers = set()
    for seed in range(60):
        market, random = small_market(seed), np.random.default_rng(seed)
        drawn = random.integers(dearest + 1, size=market.num_options)
        market = replace(market, cost=drawn if per_option else drawn[market.owner] * market.is_move)
        if len(set(identical_agents(market))) < market.num_agents:
            continue
        encoding, most = Encoding(market, relates=False), int(market.highest_total_cost)
        total = Totalizer(encoding, Reformulation(encoding), most)
        for choice in efficient_choices(market)[:4]:
            taken, cost = encoding.takes[choice].tolist(), int(market.cost[choice].sum())
            for limit in {cost - 1, cost, most, int(random.integers(most + 1))}:
                fits = encoding.solver.solve([total.at_most(limit), *taken], 10**9)
                assert fits == (cost <= limit), (seed, cost, limit)
                answers.add(fits)
    assert answers == {False, True}


def test_it_takes_neither_large_costs_nor_large_markets():
    def fits(**parameters):
        return can_count_total(make_family("estate", **parameters).generate(0).market)

    assert fits(agents=700, free_seats=0)
    assert not fits(agents=701, free_seats=0)
    assert fits(agents=80, max_cost=5)
    assert not fits(agents=80, max_cost=20)
