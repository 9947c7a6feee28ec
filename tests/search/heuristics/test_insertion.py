from dataclasses import replace

import numpy as np
import pytest

from mindist_bench import solve
from mindist_bench.families.registry import make_family
from mindist_bench.problem.check import check_assignment
from mindist_bench.search.heuristics.annealing import ANNEALING
from mindist_bench.search.heuristics.insertion import INSERTION
from mindist_bench.search.stayer_order.state import SeatMarket
from mindist_bench.search.stayer_order.steps import anneal_order
from mindist_bench.search.ttc import top_trading_cycles
from tests.search.driving import drive, reaches, small_markets

HOUSING = {"list_length": 30, "ties": 0, "max_cost": 9}


@pytest.mark.parametrize(
    ("family", "options"),
    [
        ("complete", {}),
        ("plane", {"seats": 3}),
        ("mallows", {"seats": 2, "capacities": "skewed"}),
        ("estate", HOUSING),
        ("estate", {**HOUSING, "seats": 2, "free_seats": 0.03, "newcomers": 0.1}),
    ],
)
def test_every_state_of_a_hot_walk_is_efficient_and_has_the_saving_that_it_claims(family, options):
    instance = make_family(family, agents=60, **options).generate(0)
    market, states = instance.market, set()
    seats = SeatMarket(market, 0)
    seats.load(top_trading_cycles(market))
    n, most = seats.state.scalars[0], seats.state.agents["moving_cost"].sum()
    n["temperature"] = 5 * market.cost.max()
    for _ in range(400):
        anneal_order(seats.state, market.num_agents, int(n["work"]) + 1)
        seats.state.best[:] = seats.state.current
        assignment = seats.best_assignment()
        if market.has_free_seats:
            assignment = top_trading_cycles(market, assignment)
        assert check_assignment(instance, assignment)
        assert market.total_cost(assignment) == most - n["saving"]
        states.add(tuple(assignment))
    assert len(states) > 30


@pytest.mark.slow
def test_it_mostly_finds_the_optimum_of_small_markets():
    markets = [
        (market, best)
        for market, best in small_markets(INSERTION, 400)
        if (market.cost == market.is_move).all()
    ]
    assert len(markets) > 50
    assert np.mean([reaches(INSERTION, market, best, 150) for market, best in markets]) >= 0.9


@pytest.mark.parametrize("family", ["complete", "plane", "mallows"])
def test_it_finds_the_proved_optimum_of_sixty_agents(family):
    instance = make_family(family, agents=60).generate(0)
    assert reaches(INSERTION, instance.market, solve(instance).distance, 400)


@pytest.mark.slow
def test_with_shared_tastes_it_moves_fewer_than_annealing_on_prices():
    market = make_family("mallows", agents=300, dispersion=0.95).generate(0).market
    assert drive(INSERTION, market, slices=150).upper < drive(ANNEALING, market, slices=150).upper


def test_it_is_tried_only_on_long_strict_lists_with_few_seats_to_spare():
    market = make_family("complete", agents=100).generate(0).market
    assert INSERTION.fits(market)
    assert not INSERTION.fits(make_family("short", agents=100).generate(0).market)
    assert not INSERTION.fits(make_family("tiers", agents=100, list_length=50).generate(0).market)
    assert not INSERTION.fits(replace(market, capacity=market.capacity * 10**9))
