"""Trades with dummies, held to a brute force that looks at the real items alone."""

import random
from itertools import permutations

import numpy as np
import pytest

from mindist_bench import InputError, Status, check, read_instance, solve
from mindist_bench.handout.explanation import explain
from tests.oracle import rational_choices
from tests.support import DUMMY_TRADE, cases

SEEDS = range(cases(120))


@pytest.fixture
def read(write):
    return lambda text: read_instance(write(text, "wants.txt"))


def random_trade(seed):
    """Five real items, and dummies that overlap, nest and want each other."""
    rng = random.Random(seed)
    items = {"ada": ["A1", "A2", "%1", "%2"], "ben": ["B1", "B2", "%1"], "cy": ["C1"]}
    lines = [f"#! ALLOW-DUMMIES LINEAR-PRIORITIES SMALL-STEP={seed % 3}"]
    for user, offered in items.items():
        others = [item for item in ["A1", "A2", "B1", "B2", "C1"] if item not in offered]
        wanted = others + [item for item in offered if item.startswith("%")]
        for item in offered:
            wants = rng.sample(wanted, rng.randint(1, 4))
            lines.append(f"({user}) {item} : {rng.choice([' ', ' ; ']).join(wants)}")
    return "\n".join(lines)


def outcomes(trade):
    """Each feasible allocation as ({real item: final item}, whether it is efficient for them)."""
    market, choices = trade.market, rational_choices(trade.market)
    real = [at for at, name in enumerate(trade.agents) if not name.startswith("%")]
    ranks = market.rank[choices][:, real]
    for chosen, own in zip(choices, ranks, strict=True):
        gets = dict(zip(trade.agents, np.array(trade.objects)[market.target[chosen]], strict=True))
        allocation = {trade.agents[at]: str(gets[trade.agents[at]]) for at in real}
        for item in allocation:
            while allocation[item].startswith("%"):
                allocation[item] = str(gets[allocation[item]])
        yield allocation, not ((ranks <= own).all(axis=1) & (ranks < own).any(axis=1)).any()


def moves(allocation):
    return sum(item != got for item, got in allocation.items())


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_every_objective_counts_real_items_only(read, seed):
    trade, rng = read(random_trade(seed)), random.Random(seed)
    efficient = [allocation for allocation, is_efficient in outcomes(trade) if is_efficient]
    fewest, worth = min(map(moves, efficient)), {item: rng.randint(-3, 9) for item in efficient[0]}
    welfare = {(a, b): worth[b] * (1 + (a < "B")) for a, b in permutations(worth, 2)}
    best_welfare = max(
        sum(welfare.get(pair, 0) for pair in allocation.items()) for allocation in efficient
    )
    for options, optimum in [
        ({}, fewest),
        ({"objective": "most-improved"}, max(map(moves, efficient))),
        ({"objective": "welfare", "welfare": welfare}, best_welfare),
    ]:
        result = solve(trade, **options)
        allocation = dict(result.to_frame()[["agent", "object"]].to_numpy())
        assert (result.status, result.objective) == (Status.OPTIMAL, optimum)
        assert allocation in efficient
        verdict = check(trade, result.allocation)
        assert verdict.ok
        assert verdict.distance == verdict.cost == result.distance == moves(allocation)
    assert solve(trade, at_most=fewest).answer == "yes"
    assert fewest == 0 or solve(trade, at_most=fewest - 1).answer == "no"


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS[:40])
def test_the_check_judges_an_allocation_of_real_items_as_brute_force_does(read, seed):
    trade = read(random_trade(seed))
    feasible, items = list(outcomes(trade)), list(trade.endowments)
    for received in permutations(items):
        allocation = dict(zip(items, received, strict=True))
        verdict = check(trade, allocation)
        possible = {None if good else "cycle" for other, good in feasible if other == allocation}
        assert verdict.fault in (possible or {"agent"})
        assert bool(verdict.improvement) == (verdict.fault == "cycle")
        if verdict.improvement:
            assert all(allocation[agent] == source for agent, source, _ in verdict.improvement)
            improved = allocation | {agent: target for agent, _, target in verdict.improvement}
            assert improved in [other for other, _ in feasible]


def test_no_explanation_names_a_dummy(read):
    for seed in SEEDS:
        trade = read(random_trade(seed))
        items = np.flatnonzero(trade.is_real).tolist()
        lines = list(explain(trade, solve(trade, "ttc").assignment, items))
        assert len(lines) >= 2 * len(items)
        assert "%" not in "".join(lines)


def test_a_used_dummy_does_not_stand_in_the_way_of_people(read):
    lists = "(a) A : X %D\n(a) %D : Y\n(b) B : Y X\n(x) X : A\n(y) Y : B"
    verdict = check(read(f"#! ALLOW-DUMMIES\n{lists}"), {"A": "Y", "B": "X", "X": "A", "Y": "B"})
    assert sorted(verdict.improvement) == [("A", "Y", "X"), ("B", "X", "Y")]


def test_the_check_refuses_the_duplicate_that_a_dummy_prevents(read):
    verdict = check(read(DUMMY_TRADE), {"A1": "B1", "B1": "A1", "A2": "C1", "C1": "A2"})
    assert (verdict.fault, verdict.culprit in ("A1", "A2")) == ("agent", True)
    assert "another item of ada needs" in verdict.message


def test_an_allocation_may_spell_out_its_dummies(read):
    trade, allocation = read(DUMMY_TRADE), {"A1": "A1", "A2": "%ONE (ada)", "B1": "B1", "C1": "A2"}
    assert check(trade, allocation | {"%ONE (ada)": "C1"}).distance == 2
    assert check(trade, allocation | {"%ONE (ada)": None}).fault == "agent"
    assert "passes no item on" in check(trade, allocation).message


def test_a_dummy_is_listed_where_the_items_alone_would_not_tell_who_used_it(read):
    lists = "(a) A1 : %D X\n(a) A2 : %D Y\n(a) %D : X Y\n(x) X : A1\n(y) Y : A2"
    allocation = solve(read(f"#! ALLOW-DUMMIES\n{lists}")).allocation
    assert allocation.pop("%D (a)") in ("X", "Y")
    assert moves(allocation) == len(allocation) == 4


def test_welfare_that_cannot_pass_through_a_dummy_is_refused(read):
    trade = read(DUMMY_TRADE)
    for welfare, cause in [
        ({("A2", "C1"): 5}, "'A2': it values the items behind the dummy"),
        ({("A2", "%ONE (ada)"): 5}, "a dummy has no welfare"),
    ]:
        with pytest.raises(InputError, match=cause):
            solve(trade, objective="welfare", welfare=welfare)
    welfare = {("A2", "B1"): 5, ("A2", "C1"): 5, ("B1", "A1"): 4}
    assert solve(trade, objective="welfare", welfare=welfare).objective == 5
