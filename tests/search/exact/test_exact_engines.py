from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from numpy.random import default_rng

from mindist_bench import Instance
from mindist_bench.families.registry import make_family
from mindist_bench.search.component import Component
from mindist_bench.search.exact.bisection import BISECTION
from mindist_bench.search.exact.branching import BRANCHING
from mindist_bench.search.exact.cores import CORES
from mindist_bench.search.exact.orders import ORDERS
from mindist_bench.search.exact.stayers import STAYERS
from mindist_bench.search.maxsat import shared_proof
from tests.search.driving import drive, in_random_turns, small_markets
from tests.support import cases


@pytest.fixture(params=["one slice", "one round", "all"])
def cores_first(request, monkeypatch):
    """On a small market the first cores would finish the proof, unless they are cut short."""
    if request.param == "one slice":
        monkeypatch.setattr(shared_proof, "_MOST_CORE_WORK", -1)
    elif request.param == "one round":
        monkeypatch.setattr(shared_proof, "_LARGEST_CORE", 0)


def on_any_market(engine):
    return replace(engine, fits=lambda market: True)


@pytest.mark.parametrize("engine", [CORES, ORDERS, STAYERS], ids=lambda one: one.name)
@pytest.mark.slow
def test_it_equals_brute_force(engine):
    for market, optimum in small_markets(engine, cases(1000)):
        component = drive(engine, market, optimum)
        assert component.lower == component.upper == optimum


@pytest.mark.parametrize("engine", [BRANCHING, BISECTION], ids=lambda one: one.name)
@pytest.mark.usefixtures("cores_first")
@pytest.mark.slow
def test_a_proof_after_cores_equals_brute_force_alone_and_in_two_copies(engine):
    for number, (market, optimum) in enumerate(small_markets(on_any_market(engine), cases(700))):
        component = drive(engine, market, optimum, copies=1 + number % 3 // 2)
        assert component.lower == component.upper == optimum


@cache
def estate_with_optimum(seed, max_cost):
    family = make_family("estate", agents=27, seats=1 + seed % 3, max_cost=max_cost)
    market = family.generate(seed).market
    return market, drive(CORES, market).upper


@pytest.mark.parametrize(
    ("engine", "max_cost"),
    [(BISECTION, 1), (BISECTION, 5), (BRANCHING, 20), (BRANCHING, 10**12)],
    ids=lambda one: getattr(one, "name", one),
)
@pytest.mark.usefixtures("cores_first")
@pytest.mark.slow
def test_a_proof_after_cores_equals_cores_alone_on_estates(engine, max_cost):
    for seed in range(8):
        market, optimum = estate_with_optimum(seed, max_cost)
        component = drive(engine, market, optimum, copies=1 + seed // 4)
        assert component.lower == component.upper == optimum


def housing_market(family, seed, **parameters):
    """Some get ties, and some get agents who move for free."""
    market, random = make_family(family, **parameters).generate(seed).market, default_rng(seed)
    if seed % 3 == 1:
        is_new_tier = random.random(market.num_options) > 0.25
        tier = np.cumsum(is_new_tier)
        market = replace(market, rank=tier - tier[market.start[market.owner]])
    elif seed % 3 == 2:
        pays = random.random(market.num_agents) > 0.15
        market = replace(market, cost=market.cost * pays[market.owner])
    return market


@pytest.mark.parametrize(
    ("family", "agents", "list_length"),
    [
        ("complete", 30, None),
        ("complete", 70, None),
        ("short", 25, 3),
        ("short", 25, 8),
        ("mallows", 30, None),
        ("plane", 32, None),
    ],
)
@pytest.mark.slow
def test_the_stayer_search_equals_bisection(family, agents, list_length):
    for seed in range(1 if agents > 50 else cases(12)):
        market = housing_market(family, seed, agents=agents, list_length=list_length)
        optimum = drive(BISECTION, market).upper
        assert STAYERS.fits(market)
        component = drive(STAYERS, market, optimum)
        assert component.lower == component.upper == optimum


@pytest.mark.parametrize("engine", [BISECTION, STAYERS], ids=lambda one: one.name)
@pytest.mark.slow
def test_copies_that_share_a_proof_find_the_same_optimum(engine):
    for seed in range(cases(15)):
        market = housing_market("short", seed, agents=28, list_length=6)
        optimum = drive(CORES, market).upper
        component = drive(engine, market, optimum, copies=3)
        assert component.lower == component.upper == optimum


@pytest.mark.parametrize(("engine", "list_length"), [(BISECTION, 5), (STAYERS, 10)])
@pytest.mark.slow
def test_two_copies_do_not_each_do_the_whole_proof(engine, list_length):
    def work_with(copies):
        component, work = Component(market, best), 0
        for done in in_random_turns([engine.run(component, seed) for seed in range(copies)]):
            work += done.work
            if component.prove(done.bound) and component.is_solved:
                break
        assert component.is_solved
        return work

    market = make_family("short", agents=40, list_length=list_length).generate(0).market
    best = drive(engine, market).incumbent
    assert work_with(2) < 1.7 * work_with(1)


@pytest.mark.slow
def test_cores_bound_a_component_too_large_for_a_variable_per_pair_of_objects():
    agents = 9000
    lists = {str(at): [str((at + 1) % agents), str((at - 1) % agents)] for at in range(agents)}
    market = Instance.from_dicts(lists, {agent: agent for agent in lists}).market
    component = drive(
        CORES, market, until=lambda component: component.lower >= agents // 2, slices=2000
    )
    assert component.lower >= agents // 2
