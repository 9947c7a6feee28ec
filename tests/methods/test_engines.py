"""Each engine alone. In a portfolio, a quicker one would hide its faults."""

from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
import pytest

from mindist_bench import Instance, solve
from mindist_bench.families.registry import make_family
from mindist_bench.methods import compiled
from mindist_bench.methods.contest import Contest
from mindist_bench.methods.maxsat import stayers
from mindist_bench.methods.maxsat.cores import raise_bound
from mindist_bench.methods.maxsat.descent import descend, polish
from mindist_bench.methods.packing import pack_cycles
from mindist_bench.methods.pools.local_search import LENIENT, STRICT, search_locally
from mindist_bench.methods.pools.order_search import search_orders
from mindist_bench.methods.ttc import top_trading_cycles
from mindist_bench.problem.check import check_assignment
from tests.oracle import least_cost, mixed_instance, random_instance

PROVERS = {"cores": raise_bound, "descent": partial(descend, seed=0), "orders": search_orders}
IMPROVERS = {
    "strict": partial(search_locally, temper=STRICT, seed=0),
    "lenient": partial(search_locally, temper=LENIENT, seed=0),
    "polish": partial(polish, seed=0),
}


class Audited(Contest):
    """Fails at once on an inefficient offer, or on a bound above the optimum."""

    def __init__(self, market, optimum):
        super().__init__(market, top_trading_cycles(market))
        self.optimum = optimum

    def offer(self, assignment):
        assert check_assignment(Instance.from_market(self.market), assignment)
        super().offer(assignment)

    def prove(self, bound):
        assert min(bound, self.cutoff) <= self.optimum
        super().prove(bound)


def run(engine, market, optimum, *, until, steps=None):
    contest = Audited(market, optimum)
    for _ in () if until(contest) else islice(engine(contest), steps):
        if until(contest):
            break
    return contest


def small_markets(count):
    for seed in range(count):
        market = mixed_instance(seed, max_agents=7).market
        if seed % 2:
            market = replace(
                market, cost=np.random.RandomState(seed).randint(6, size=market.num_options)
            )
        yield market, least_cost(market)


@pytest.mark.parametrize("name", PROVERS)
def test_a_prover_equals_brute_force_for_any_costs(name):
    for market, optimum in small_markets(1000):
        contest = run(PROVERS[name], market, optimum, until=lambda contest: contest.settled)
        assert contest.lower == contest.upper == optimum


def test_the_stayer_search_equals_brute_force_and_the_cores():
    small = [random_instance(seed, max_agents=7, seats=False, ties=True) for seed in range(1000)]
    cases = [(instance.market, least_cost(instance.market)) for instance in small]
    for name, agents in [
        ("complete", 30),
        ("complete", 70),
        ("short", 25),
        ("mallows", 30),
        ("plane", 40),
    ]:
        for seed in range(1 if agents > 50 else 6):
            market = make_family(name, agents=agents).generate(seed).market
            proved = run(raise_bound, market, np.inf, until=lambda contest: contest.settled)
            cases.append((market, proved.upper))
    for market, optimum in cases:
        assert stayers.suits(market)
        contest = run(
            stayers.search_stayers, market, optimum, until=lambda contest: contest.settled
        )
        assert contest.lower == contest.upper == optimum


@pytest.mark.parametrize("name", IMPROVERS)
def test_an_improver_offers_only_efficient_assignments_and_nearly_always_finds_the_optimum(name):
    found = [
        run(IMPROVERS[name], market, optimum, until=lambda c: c.upper == c.optimum, steps=30).upper
        == optimum
        for market, optimum in small_markets(400)
    ]
    assert np.mean(found) > 0.97


def test_every_kernel_is_always_called_with_the_types_it_was_compiled_for(monkeypatch):
    monkeypatch.setattr(compiled, "CHECKS_TYPES", True)
    markets = [market for market, _ in small_markets(12)]
    markets += [make_family("complete", agents=30).generate(0).market]
    for market in markets:
        engines = [*PROVERS.values(), *IMPROVERS.values(), pack_cycles]
        for engine in engines + [stayers.search_stayers] * stayers.suits(market):
            contest = run(engine, market, np.inf, until=lambda c: c.settled, steps=4)
            assert contest.lower <= contest.upper


def test_shortcuts_on_a_large_market_stay_efficient_and_save_moves():
    market = make_family("short", agents=20_000, seats=5).generate(0).market
    start = market.total_cost(top_trading_cycles(market))
    contest = run(
        IMPROVERS["strict"], market, np.inf, until=lambda c: c.upper < 0.9 * start, steps=40
    )
    assert contest.upper < 0.9 * start


def test_packing_bounds_from_below():
    for market, optimum in small_markets(1000):
        assert run(pack_cycles, market, optimum, until=lambda contest: False).lower <= optimum
    for name, sizes in [
        ("complete", {"agents": 40}),
        ("binary", {"agents": 60}),
        ("complete", {"agents": 300, "objects": 5}),
    ]:
        for seed in range(5):
            instance = make_family(name, **sizes).generate(seed)
            optimum = solve(instance).distance
            assert (
                run(pack_cycles, instance.market, optimum, until=lambda c: False).lower
                > optimum / 6
            )
