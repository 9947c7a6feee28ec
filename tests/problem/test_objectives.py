import random
from decimal import Decimal
from itertools import product

import pytest

from mindist_bench import InputError, Instance, solve
from mindist_bench.families.registry import make_family
from tests.oracle import efficient_choices, least_cost, mixed_instance, random_instance
from tests.support import cases

METHODS = ["auto", "maxsat", "order-search", "compact"]


def assert_optimum(instance, expected, **options):
    for method in METHODS:
        result = solve(instance, method, **options)
        found = result.status, result.objective, result.lower_bound, result.upper_bound
        assert found == ("optimal", expected, expected, expected), method


@pytest.mark.slow
def test_most_improved_equals_brute_force():
    for seed in range(cases(300)):
        instance = mixed_instance(seed)
        market = instance.market
        gains = market.rank[efficient_choices(market)] < market.rank[market.home]
        assert_optimum(instance, gains.sum(axis=1).max(), objective="most-improved")


def test_most_improved_needs_no_search():
    instance = make_family("short", agents=3000, seats=3).generate(0)
    result = solve(instance, objective="most-improved", time_limit=3600)
    assert result.status == "optimal"
    assert result.objective == result.distance > solve(instance, "ttc").distance


@pytest.mark.slow
def test_welfare_equals_brute_force_with_negative_decimal_and_missing_values():
    for seed in range(cases(300)):
        instance, rng = mixed_instance(seed), random.Random(seed)
        pairs = product(instance.agents, instance.objects)
        welfare = {pair: Decimal(rng.randint(-40, 40)) / 4 for pair in pairs if rng.random() < 0.8}
        names = [*instance.objects, None]
        best = max(
            sum(
                welfare.get((agent, names[obj]), 0)
                for agent, obj in zip(instance.agents, objects, strict=True)
            )
            for objects in instance.market.target[efficient_choices(instance.market)]
        )
        assert_optimum(instance, float(best), objective="welfare", welfare=welfare)


@pytest.mark.slow
def test_the_paper_embeds_mindist_in_welfare():
    """The endowment is worth 0, anything better -1, and anything worse very little."""
    for seed in range(cases(60)):
        instance = random_instance(seed)
        market = instance.market
        welfare = dict.fromkeys(product(instance.agents, instance.objects), -(10**6))
        for agent, obj in zip(market.owner, market.target, strict=True):
            welfare[instance.agents[agent], instance.objects[obj]] = -int(
                obj != market.endowment[agent]
            )
        assert_optimum(instance, -least_cost(market), objective="welfare", welfare=welfare)


@pytest.mark.slow
def test_with_no_endowments_the_optimum_is_the_smallest_pareto_optimal_matching():
    for seed in range(cases(300)):
        rng, objects = random.Random(seed), list("vwxyz")
        lists = {f"a{agent}": rng.sample(objects, rng.randint(1, 3)) for agent in range(5)}
        if seed % 2:
            lists["a0"] = [lists["a0"]]
        instance = Instance.from_dicts(
            lists, {}, {obj: 1 + (rng.random() < 0.2) for obj in objects}
        )
        matched = instance.market.target[efficient_choices(instance.market)] >= 0
        assert_optimum(instance, matched.sum(axis=1).min())


def test_decimal_costs_add_up_exactly():
    swap = {"a": ["y"], "b": ["x"]}, {"a": "x", "b": "y"}
    assert_optimum(Instance.from_dicts(*swap, costs={"a": 0.1, "b": 0.2}), 0.3)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"objective": "welfare"}, "go together"),
        ({"welfare": {}}, "go together"),
        ({"objective": "fewest"}, "fewest-moves, most-improved, welfare"),
        ({"objective": "welfare", "welfare": {("a0", "nowhere"): 1}}, "no such object"),
        ({"objective": "most-improved", "at_most": 3}, "counts moves"),
    ],
)
def test_an_inconsistent_objective_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        solve(random_instance(0), **options)
