"""What every engine owes the scheduler. In a portfolio, a quicker one would hide its faults."""

from dataclasses import replace
from functools import cache
from itertools import islice

import numpy as np
import pytest

from mindist_bench import Instance
from mindist_bench.families.registry import make_family
from mindist_bench.problem.check import check_assignment
from mindist_bench.search.compiling.kernels import Kernel
from mindist_bench.search.component import Component
from mindist_bench.search.engine import LONGEST_SLICE
from mindist_bench.search.engines import ENGINES
from mindist_bench.search.ttc import top_trading_cycles
from tests.oracle import mixed_instance
from tests.search.driving import drive, small_markets
from tests.search.shared_component import SharedComponent
from tests.support import cases

pytestmark = pytest.mark.parametrize("engine", ENGINES, ids=lambda engine: engine.name)


@cache
def all_larger_markets():
    markets = [
        make_family("complete", agents=70).generate(0).market,
        make_family("binary", agents=300).generate(0).market,
        make_family("complete", agents=3000, objects=12).generate(0).market,
        make_family("short", agents=20_000, seats=4).generate(0).market,
        make_family("tiers", agents=300, list_length=2, tiers=1).generate(0).market,
        make_family("planted-cover", vertices=200).generate(0).market,
        *(mixed_instance(seed, max_agents=60).market for seed in range(4)),
    ]
    return markets + [
        replace(one, cost=np.random.RandomState(0).randint(9, size=one.num_options))
        for one in markets[:2]
    ]


def larger_markets(engine):
    fitting = [market for market in all_larger_markets() if engine.fits(market)]
    assert fitting
    return fitting


def fresh_component(market):
    return Component(market, top_trading_cycles(market))


def first_slices(engine, component, count, seed=0):
    for done in () if component.is_solved else islice(engine.run(component, seed), count):
        yield done
        if done.assignment is not None:
            component.offer(done.assignment)
        component.prove(done.bound)
        if component.is_solved:
            return


@pytest.mark.slow
def test_allocations_are_efficient_and_bounds_hold(engine):
    markets = small_markets(engine, cases(400))
    assert len(markets) == cases(400)
    for market, optimum in markets:
        component = drive(engine, market, optimum, slices=12)
        assert component.lower <= optimum <= component.upper


@pytest.mark.parametrize("update", SharedComponent.UPDATES)
@pytest.mark.slow
def test_another_thread_may_improve_or_solve_the_component_at_any_moment(engine, update):
    """The engine still pauses or returns, and all that it yields is true."""
    arrivals = 0
    for seed, (market, optimum) in enumerate(small_markets(engine, cases(150))):
        component, instance = SharedComponent(market, update, seed), Instance.from_market(market)
        for done in () if component.is_solved else islice(engine.run(component, seed), 12):
            assert done.assignment is None or check_assignment(instance, done.assignment)
            component.record(done)
            assert component.lower <= optimum <= component.upper
        arrivals += component.has_update
    assert arrivals >= cases(10)


@pytest.mark.slow
def test_on_larger_markets_allocations_are_efficient_and_something_moves(engine):
    gaps = []
    for market in larger_markets(engine):
        start, end = fresh_component(market), drive(engine, market, slices=60)
        gaps.append((start.upper - start.lower, end.upper - end.lower))
    assert any(after < before for before, after in gaps)


@pytest.mark.thorough
def test_slices_are_short(engine):
    """One pass over the lists cannot be paused, but nothing longer may go unpaused."""
    slices = 0
    for market in larger_markets(engine):
        for done in first_slices(engine, fresh_component(market), 60):
            assert 0 <= done.work <= 2 * LONGEST_SLICE + 200 * market.num_options
            slices += 1
    assert slices


@pytest.mark.slow
def test_a_seed_settles_the_whole_run(engine):
    def history(market):
        slices = first_slices(engine, fresh_component(market), 25, seed=3)
        return [
            (work, np.asarray(assignment).tolist(), bound) for work, assignment, bound in slices
        ]

    market = larger_markets(engine)[0]
    assert history(market) == history(market) != []


@pytest.mark.slow
def test_it_declares_the_kernels_that_it_calls(engine, monkeypatch):
    called, call = set(), Kernel.__call__

    def spy(kernel, *arguments):
        called.add(kernel)
        return call(kernel, *arguments)

    components = [fresh_component(market) for market in larger_markets(engine)]
    monkeypatch.setattr(Kernel, "__call__", spy)
    for component in components:
        list(first_slices(engine, component, 30))
    assert called
    assert called <= set(engine.kernels)
