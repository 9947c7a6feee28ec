from mindist_bench.handout.facts.plan import more_placeable
from tests.oracle import efficient_choices, mixed_instance


def test_the_count_is_what_the_best_efficient_allocation_adds():
    shortfalls = 0
    for seed in range(300):
        market = mixed_instance(seed).market
        assignments = market.target[efficient_choices(market)]
        placed = (assignments >= 0).sum(axis=1)
        assert [more_placeable(market, each) for each in assignments] == list(placed.max() - placed)
        shortfalls += placed.min() < placed.max()
    assert shortfalls > 10
