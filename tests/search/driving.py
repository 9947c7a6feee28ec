"""Running one engine alone, with all that it yields checked."""

import random
from dataclasses import replace
from functools import cache
from itertools import islice
from unittest.mock import patch

import numpy as np

from mindist_bench import Instance
from mindist_bench.problem.check import check_assignment
from mindist_bench.search.component import Component
from mindist_bench.search.heuristics import insertion
from mindist_bench.search.ttc import top_trading_cycles
from tests.oracle import least_cost, mixed_instance, random_instance


def is_solved(component):
    return component.is_solved


def in_random_turns(runs):
    """As threads might take them, but repeatably."""
    rng = random.Random(0)
    while runs:
        if (done := next(run := rng.choice(runs), None)) is None:
            runs.remove(run)
        else:
            yield done


def drive(engine, market, optimum=np.inf, *, until=is_solved, slices=None, seed=0, copies=1):
    """Run the engine, and return its component. Fails on a bad allocation or too high a bound."""
    component, instance = (
        Component(market, top_trading_cycles(market)),
        Instance.from_market(market),
    )
    turns = in_random_turns([engine.run(component, seed + copy) for copy in range(copies)])
    for done in () if component.is_solved else islice(turns, slices):
        if done.assignment is not None:
            assert check_assignment(instance, done.assignment)
            component.offer(done.assignment)
        assert min(done.bound, component.cutoff) <= optimum
        component.prove(done.bound)
        if component.is_solved or until(component):
            break
    return component


def reaches(engine, market, goal, slices):
    component = drive(engine, market, until=lambda one: one.upper <= goal, slices=slices)
    return component.upper <= goal


def ttc_cost(market):
    return market.total_cost(top_trading_cycles(market))


@cache
def small_market(seed):
    """Some have every feature, some any costs, and some one seat each."""
    market = mixed_instance(seed, max_agents=7).market
    if seed % 4 == 1:
        cost = np.random.RandomState(seed).randint(6, size=market.num_options)
        market = replace(market, cost=cost)
    elif seed % 4 == 2:
        market = random_instance(seed, max_agents=7, seats=False, ties=True).market
    return market


_optimum = cache(least_cost)


def small_markets(engine, count):
    """The first `count` that the engine fits, each with its optimum."""
    # Lists that are short enough for brute force only make this engine slow, not wrong.
    with patch.object(insertion, "_LEAST_OPTIONS_PER_AGENT", 0):
        markets = islice(filter(engine.fits, map(small_market, range(20 * count))), count)
        return [(market, _optimum(market)) for market in markets]
