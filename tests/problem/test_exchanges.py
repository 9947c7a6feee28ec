from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mindist_bench import Instance, solve
from mindist_bench.problem.exchanges import grouping as module
from mindist_bench.problem.exchanges.cycle_splicing import balance_cycles
from mindist_bench.problem.exchanges.exchange import one_at_a_time
from mindist_bench.problem.exchanges.grouping import exchanges
from mindist_bench.problem.exchanges.short_cycles import short_cycles
from tests.oracle import mixed_instance


def with_moves(arcs, costs=None):
    """An instance and an assignment that moves agent `i` along `arcs[i]`, from None if new."""
    held = {str(i): source and str(source) for i, (source, _) in enumerate(arcs)}
    preferences = {str(i): [str(target)] for i, (_, target) in enumerate(arcs)}
    seats = Counter(filter(None, held.values())) | Counter(
        choice for (choice,) in preferences.values()
    )
    instance = Instance.from_dicts(preferences, held, dict(seats), costs)
    return instance, instance.market.target[instance.market.start[:-1]]


def shuffled(agents, objects, seed):
    """Arcs that leave every object as full as it was."""
    sources = np.arange(agents) % objects + 1
    targets = np.random.default_rng(seed).permutation(sources)
    return [(int(a), int(b)) for a, b in zip(sources, targets, strict=True) if a != b]


def carry_out(instance, assignment):
    """In both orders of the exchanges, with cycles at once and through one spare seat."""
    groups = list(exchanges(instance, assignment))
    seats = dict(zip(instance.objects, instance.market.capacity, strict=True)) | {"spare": 1}
    allocation = [instance.objects[obj] if obj >= 0 else None for obj in assignment]
    for order, has_spare in [(groups, False), (groups[::-1], False), (groups, True)]:
        state = instance.endowments
        load = Counter(state.values())
        for group in order:
            assert len({move.target for move in group.moves}) == len(group.moves)
            is_at_once = group.kind == "cycle" and not has_spare
            is_lent = group.kind == "cycle" and has_spare
            for agent, source, target in one_at_a_time(group, "spare") if is_lent else group.moves:
                assert state[agent] == source != target
                state[agent] = target
                load.update({source: -1, target: 1})
                assert is_at_once or load[target] <= seats[target]
            assert all(load[move.target] <= seats[move.target] for move in group.moves)
            assert load["spare"] == 0
            for before, after in zip(group.moves, group.moves[1:], strict=False):
                assert after.target == before.source
        assert list(state.values()) == allocation
    order = [(group.kind == "cycle") * len(group.moves) for group in groups]
    assert order == sorted(order)
    return groups


@pytest.mark.slow
@settings(max_examples=200)
@given(st.integers(0, 10**6))
def test_the_exchanges_can_be_carried_out_in_any_order_and_give_the_allocation(seed):
    instance = mixed_instance(seed, max_agents=25)
    carry_out(instance, solve(instance, "ttc").assignment)


@given(st.integers(0, 10**6), st.integers(3, 30), st.integers(0, 6))
def test_the_exchanges_can_be_carried_out_where_many_seats_are_shared(seed, objects, dropped):
    arcs = shuffled(80, objects, seed)[dropped:]
    carry_out(*with_moves(arcs + [(None, target) for _, target in arcs[: dropped // 2]]))


@pytest.mark.parametrize("work", [0, 300, 3000])
def test_the_exchanges_can_be_carried_out_when_the_search_runs_out_of_work(monkeypatch, work):
    monkeypatch.setattr(module, "_SEARCH_WORK", work)
    monkeypatch.setattr(module, "_SPLICING_WORK", 20 * work)
    carry_out(*with_moves(shuffled(400, 60, seed=1)))


@given(st.integers(0, 10**6), st.integers(3, 14))
def test_each_cycle_taken_is_a_shortest_one_left(seed, objects):
    left = dict(enumerate(shuffled(40, objects, seed)))
    graph = nx.DiGraph(list(left.values()))
    for cycle in list(short_cycles([(i, *arc) for i, arc in left.items()], most_work=10**9)):
        remaining = nx.DiGraph(list(left.values()))
        for shorter in nx.simple_cycles(remaining, length_bound=len(cycle) - 1):
            assert all(graph.degree(obj) == 2 for obj in shorter)  # Isolated cycles are left out.
        for agent in cycle:
            del left[agent]
    for cycle in nx.simple_cycles(nx.DiGraph(list(left.values()))):
        assert all(graph.degree(obj) == 2 for obj in cycle)


def test_a_long_cycle_is_halved_by_a_swap_across_it():
    target = np.array([0, 1, 2, 3, 4, 5, 6, 7, 0, 4])
    cycles = balance_cycles([list(range(8)), [8, 9]], target, most_work=10**9)
    assert sorted(map(sorted, cycles)) == [[0, 1, 2, 3, 9], [4, 5, 6, 7, 8]]


def test_shared_seats_give_short_cycles():
    """Following each vacancy until it closes a cycle gives one of about a hundred moves."""
    assert len(carry_out(*with_moves(shuffled(5000, 500, seed=0)))[-1].moves) <= 20


def test_splicing_alone_shortens_the_cycles_of_a_market_too_large_to_search(monkeypatch):
    monkeypatch.setattr(module, "_MOST_SEARCHED_ARCS", 0)
    monkeypatch.setattr(module, "short_cycles", None)
    assert len(carry_out(*with_moves(shuffled(5000, 500, seed=0)))[-1].moves) <= 40


@pytest.mark.parametrize("cheapest", "012")
def test_the_agent_who_moves_twice_is_the_cheapest_to_move(cheapest):
    costs = dict.fromkeys("012", 5) | {cheapest: 1}
    (cycle,) = exchanges(*with_moves([(1, 2), (2, 3), (3, 1)], costs))
    moves = Counter(move.agent for move in one_at_a_time(cycle, "spare"))
    assert moves == Counter("012" + cheapest)
