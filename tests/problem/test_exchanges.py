from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st

from mindist_bench import solve
from mindist_bench.problem.exchanges import exchanges
from tests.oracle import mixed_instance


@settings(max_examples=300)
@given(st.integers(0, 10**6))
def test_the_exchanges_can_be_carried_out_in_any_order_and_give_the_plan(seed):
    instance = mixed_instance(seed, max_agents=25)
    result = solve(instance, "ttc")
    groups = exchanges(instance, result.assignment)
    seats = dict(zip(instance.objects, instance.market.capacity, strict=True))
    for order in (groups, groups[::-1]):
        state = instance.endowments
        for kind, moves in order:
            assert len({move.target for move in moves}) == len(moves)
            for agent, source, target in moves:
                assert state[agent] == source != target
                state[agent] = target
                assert kind == "cycle" or Counter(state.values())[target] <= seats[target]
            assert all(Counter(state.values())[obj] <= seats[obj] for obj in seats)
        assert state == result.allocation
