"""The quotas and the score, on engines whose yields are scripted."""

from collections import Counter
from itertools import count, repeat

import numpy as np

from mindist_bench.families.registry import make_family
from mindist_bench.search.component import Component
from mindist_bench.search.engine import Engine, Slice
from mindist_bench.search.scheduler import Scheduler, Task
from mindist_bench.search.ttc import top_trading_cycles

INSTANCE = make_family("short", agents=2000).generate(0)
UPPER = INSTANCE.market.total_cost(top_trading_cycles(INSTANCE.market))


def turns(slices, set_up=(), first_gain=(), market=INSTANCE.market, **scripts):
    """The names of the engines that get the first so many slices."""
    component = Component(market, top_trading_cycles(market))
    tasks = [
        Task(
            Engine(
                name=name,
                run=None,
                proves="heuristic" not in name,
                first_gain_per_option=dict(first_gain).get(name, 0),
            ),
            script,
            dict(set_up).get(name, 0),
            leads="leader" in name,
        )
        for name, script in scripts.items()
    ]
    scheduler, names = Scheduler(component, tasks), []
    for _ in range(slices):
        task = scheduler.next_task()
        scheduler.record(task, next(task.slices, None))
        names.append(task.engine.name)
    return names


def rising(start, every, until=10**9, work=1000):
    return (Slice(work, bound=min(until, start + at // every)) for at in count())


def test_engines_that_achieve_nothing_share_the_work_equally():
    shares = Counter(turns(3000, small=repeat(Slice(1000)), large=repeat(Slice(2000))))
    assert 1900 < shares["small"] < 2100


def test_the_engine_that_moves_a_bound_gets_most_and_the_other_does_not_starve():
    shares = Counter(turns(3000, idle=repeat(Slice(1000)), busy=rising(500, 300))[1000:])
    assert 2 < shares["idle"] < 200


def test_a_past_success_fades():
    names = turns(20_000, early=rising(0, 1, until=5), late=repeat(Slice(1000)))
    assert 0.4 < names[-5000:].count("early") / 5000 < 0.6


def test_an_engine_that_trails_but_is_faster_takes_over():
    names = turns(3000, slow=rising(600, 50), fast=rising(500, 10))
    assert names[-500:].count("fast") > 450


def test_of_two_silent_engines_the_one_nearer_a_proof_gets_more():
    def stuck_at(gap, work):
        yield Slice(work, bound=UPPER - gap)
        yield from repeat(Slice(10**6))

    for names in [
        turns(9000, near=stuck_at(1, 10**6), far=stuck_at(4, 10**6)),
        turns(9000, near=stuck_at(2, 10**6), slow=stuck_at(2, 10**8)),
    ]:
        assert names[-2000:].count("near") > 1300


def test_far_from_a_proof_a_rising_bound_does_not_starve_a_silent_heuristic():
    names = turns(2000, heuristic=repeat(Slice(10**6)), bounds=rising(1, 1, until=300, work=10**6))
    assert names.count("heuristic") > 1650


def test_far_from_a_proof_a_first_bound_does_not_wait_for_the_heuristic_to_stall():
    names = turns(200, {"bounds": 10**9}, heuristic=repeat(Slice(10**6)), bounds=rising(1, 1))
    assert "bounds" in names


def test_a_stalled_bound_near_in_percent_but_far_in_moves_leaves_the_time_to_the_heuristics():
    stalled = repeat(Slice(10**6, bound=UPPER - 100))
    names = turns(4000, heuristic=repeat(Slice(10**6)), bounds=stalled)
    assert 0.9 < names[:1500].count("heuristic") / 1500 < 0.95
    # Once the heuristics have long found nothing, the bounds get their turn again.
    assert names[-2000:].count("bounds") > 1000


def test_a_bound_that_is_about_to_close_the_gap_gets_a_larger_quota():
    closing = rising(UPPER - 400, 1, until=UPPER - 20, work=10**6)
    assert turns(900, heuristic=repeat(Slice(10**6)), bounds=closing).count("bounds") > 200


def test_a_costly_set_up_waits_until_the_others_have_worked_for_a_while():
    names = turns(3000, {"dear": 10**6}, dear=repeat(Slice(1000)), cheap=repeat(Slice(1000)))
    assert 100 < names.index("dear") < 3000


def test_the_leading_engine_gets_most_although_another_shows_more_progress():
    names = turns(3000, leader=repeat(Slice(1000)), busy=rising(500, 300))
    assert 0.89 < names.count("leader") / 3000 < 0.92


def test_on_a_small_market_a_heuristic_that_finds_nothing_loses_its_quota():
    small = make_family("short", agents=40).generate(0).market
    names = turns(
        2000, market=small, heuristic=repeat(Slice(10**5)), leader=rising(1, 400, work=10**5)
    )
    assert names.count("heuristic") < 1000


def improving():
    """One move fewer in every tenth slice. The scheduler only counts the moves."""
    market = INSTANCE.market
    assignment = top_trading_cycles(market)
    for mover in np.flatnonzero(assignment != market.endowment):
        assignment = assignment.copy()
        assignment[mover] = market.endowment[mover]
        yield from [Slice(10**6, assignment), *[Slice(10**6)] * 9]


def test_a_heuristic_that_gains_gets_most_and_another_keeps_its_quota():
    names = turns(2000, busy_heuristic=improving(), idle_heuristic=repeat(Slice(10**6)))
    assert 0.11 < names.count("idle_heuristic") / 2000 < 0.13


def test_a_heuristic_is_favoured_until_its_first_gain_is_due():
    due = {"slow_heuristic": 500 * 10**6 / INSTANCE.market.num_options}
    names = turns(1500, (), due, busy_heuristic=improving(), slow_heuristic=repeat(Slice(10**6)))
    assert names[:590].count("slow_heuristic") > 450
    assert names[-500:].count("slow_heuristic") < 50


def test_short_slices_are_joined_until_one_has_news():
    slices = [Slice(10), Slice(10, bound=3), Slice(5, bound=3), Slice(10**6), Slice(0), Slice(1)]
    task = Task(Engine(name="short", run=None), iter(slices), 0)
    assert task.advance() == Slice(20, bound=3)
    task.bound = 3
    assert [task.advance() for _ in range(3)] == [Slice(10**6 + 5), Slice(0), None]
