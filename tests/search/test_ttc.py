import numpy as np

from mindist_bench import Instance, Market, solve
from mindist_bench.search.ttc import top_trading_cycles
from tests.oracle import efficient_choices, mixed_instance, rational_choices


def test_trading_from_any_start_ends_efficient_and_hurts_nobody():
    for seed in range(400):
        market = mixed_instance(seed).market
        efficient = {tuple(choice) for choice in efficient_choices(market)}
        starts = rational_choices(market)
        for start in (market.home, starts[seed % len(starts)]):
            end = market.chosen_options(top_trading_cycles(market, market.target[start]))
            assert tuple(end) in efficient, seed
            assert (market.rank[end] <= market.rank[start]).all(), seed


def test_one_cycle_far_longer_than_the_recursion_limit():
    agents = np.arange(50_000)
    target = np.column_stack([np.roll(agents, -1), agents]).ravel()
    market = Market.from_lists(np.ones_like(agents), np.arange(0, len(target) + 1, 2), target)
    assert solve(Instance.from_market(market), "ttc").distance == len(agents)
