"""`auto` returns, on any number of threads, with the right answer and within its time limit."""

import random
import sys
import time
from dataclasses import replace

import numpy as np
import pytest

from mindist_bench import Instance, Market, read_instance, solve
from mindist_bench.families.registry import make_family
from mindist_bench.problem.method import Budget
from mindist_bench.search import portfolio
from mindist_bench.search.engines import ENGINES
from mindist_bench.search.portfolio import Portfolio
from mindist_bench.search.scheduler import _SHORTEST_TURN
from tests.oracle import least_cost, mixed_instance
from tests.support import ROOT, cases


@pytest.fixture
def frequent_thread_switches():
    """Python's usual interval is longer than a small solve, so the threads would seldom meet."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(usual)


def with_free_moves(seed, max_agents):
    """A market that may have every feature, in which many agents move at no cost."""
    market, rng = mixed_instance(seed, max_agents).market, random.Random(seed)
    costs = rng.choice([[0, 1], [0, 0, 0, 1], [0, 1, 7, 100], [1]])
    move_cost = np.array([rng.choice(costs) for _ in range(market.num_agents)])
    lists = market.capacity, market.start, market.target, market.rank
    return Instance.from_market(Market.from_lists(*lists, move_cost))


@pytest.mark.usefixtures("frequent_thread_switches")
class TestTwoThreads:
    def test_a_component_that_one_thread_solves_at_no_cost_does_not_hold_up_the_other(self):
        instance = read_instance(ROOT / "tests/methods/field/two-threads-hang.csv")
        for seed in range(cases(40)):
            result = solve(instance, threads=2, seed=seed)
            assert (result.status, result.objective) == ("optimal", 2), seed

    @pytest.mark.slow
    def test_they_find_the_optimum_of_a_brute_force(self):
        for seed in range(cases(100)):
            instance = with_free_moves(seed, max_agents=7)
            result = solve(instance, threads=2, seed=seed)
            assert (result.status, result.objective) == ("optimal", least_cost(instance.market))

    @pytest.mark.parametrize("objective", ["fewest-moves", "most-improved"])
    @pytest.mark.slow
    def test_they_prove_what_one_thread_proves(self, objective):
        for seed in range(cases(60)):
            instance = with_free_moves(seed, max_agents=24)
            one, two = (solve(instance, threads=n, seed=seed, objective=objective) for n in (1, 2))
            assert (two.status, two.objective) == ("optimal", one.objective), seed


@pytest.mark.slow
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    ("family", "options"),
    [
        ("short", {"agents": 300}),
        ("short", {"agents": 20_000, "seats": 4}),
        ("complete", {"agents": 1000, "objects": 50}),
        ("estate", {"agents": 2000}),
    ],
)
def test_the_search_ends_with_the_turns_that_run_at_its_limit(family, options, threads):
    """The engine contract keeps each slice short, so this holds `auto` to its limit."""
    instance, limit, pauses = make_family(family, **options).generate(0), 0.5, []

    def timed(engine):
        def run(component, seed):
            for done in engine.run(component, seed):
                pauses.append((time.monotonic(), done.work))
                yield done

        return replace(engine, run=run)

    class Auto:
        def solve(self, market, budget):
            self.deadline = budget.deadline
            return Portfolio([timed(engine) for engine in ENGINES]).solve(market, budget)

    result = solve(instance, auto := Auto(), time_limit=limit, threads=threads)
    assert result.status == "feasible"
    # A turn is one slice, or several short ones and one more.
    late = sorted(work for pause, work in pauses if pause > auto.deadline)
    assert sum(late[:-threads]) < threads * _SHORTEST_TURN


class WorkClock:
    """A clock that only counted work advances, at the speed of a slow machine."""

    SECONDS_PER_WORK, SECONDS_PER_OPTION = 1e-8, 1e-6

    def __init__(self, monkeypatch):
        self.now = 0.0
        monkeypatch.setattr(portfolio, "time", self)
        for name in ("top_trading_cycles", "with_short_chains", "Decomposition"):
            monkeypatch.setattr(portfolio, name, self.charged(getattr(portfolio, name)))

    def monotonic(self):
        return self.now

    def charged(self, one_pass):
        def run(market, *arguments, **options):
            self.now += self.SECONDS_PER_OPTION * market.num_options * options.get("presolve", True)
            return one_pass(market, *arguments, **options)

        return run

    def timed(self, engine):
        def run(component, seed):
            self.now += self.SECONDS_PER_WORK * engine.set_up(component.market)
            for done in engine.run(component, seed):
                self.now += self.SECONDS_PER_WORK * done.work
                yield done

        return replace(engine, run=run)

    def solve(self, market, limit):
        Portfolio(ENGINES).prepare()
        engines = [self.timed(engine) for engine in ENGINES]
        return Portfolio(engines).solve(market, Budget(deadline=limit))


@pytest.mark.slow
@pytest.mark.parametrize("limit", [0.6, 2])
@pytest.mark.parametrize(
    ("family", "options"),
    [
        ("short", {"agents": 300}),
        ("complete", {"agents": 900}),
        ("estate", {"agents": 100_000, "ties": 0}),
    ],
)
def test_auto_uses_its_time_and_returns_within_two_seconds_more(
    family, options, limit, monkeypatch
):
    clock = WorkClock(monkeypatch)
    answer = clock.solve(make_family(family, **options).generate(0).market, limit)
    assert limit - 0.1 <= clock.now <= limit + 2
    assert not answer.message


def identical_lists(agents, spare_seats):
    """All rank the objects alike, agent i holds the i-th best, and the best has spare seats."""
    lengths = 1 + np.arange(agents)
    start = np.append(0, np.cumsum(lengths))
    target = np.arange(start[-1]) - np.repeat(start[:-1], lengths)
    return Market.from_lists(np.append(1 + spare_seats, np.ones(agents - 1, int)), start, target)


@pytest.mark.slow
def test_with_identical_lists_only_the_last_agent_takes_the_spare_seat():
    result = solve(Instance.from_market(identical_lists(2000, 1)), time_limit=600)
    assert (result.status, result.distance, result.ttc_distance) == ("optimal", 1, 1999)
    assert result.trace[0].lower_bound == 1


def test_a_limit_that_is_too_short_to_start_the_search_is_named_as_the_cause():
    result = solve(Instance.from_market(identical_lists(30, 2)), time_limit=0)
    assert (result.status, result.lower_bound) == ("feasible", 1)
    assert result.message == "the time limit was too short to start the search"


def test_an_efficient_endowment_needs_no_search_and_no_note():
    result = solve(Instance.from_market(identical_lists(30, 0)), time_limit=0)
    assert (result.status, result.distance, result.message) == ("optimal", 0, "")
