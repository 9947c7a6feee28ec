"""Every exact method against brute force, and against the others where that is too slow."""

import pytest

from mindist_bench import solve
from mindist_bench.families.registry import make_family
from mindist_bench.methods.registry import make_method
from tests.oracle import least_cost, mixed_instance, random_instance
from tests.support import cases

SEARCHES = [
    make_method(name, presolve=presolve)
    for name in ("auto", "maxsat", "order-search")
    for presolve in (True, False)
]


def assert_proves(instance, method, optimum, **options):
    result = solve(instance, method, **options)
    found = result.status, result.objective, result.lower_bound, result.upper_bound
    assert found == ("optimal", optimum, optimum, optimum), (method, result.message)
    assert all(lower <= optimum <= upper for _, lower, upper in result.trace), method


@pytest.mark.slow
@pytest.mark.parametrize("make", [random_instance, mixed_instance])
@pytest.mark.parametrize("first_seed", range(0, 1000, 250))
def test_searches_equal_brute_force(make, first_seed):
    for seed in range(first_seed, first_seed + cases(250)):
        instance = make(seed, max_agents=7)
        optimum = least_cost(instance.market)
        for method in SEARCHES:
            assert_proves(instance, method, optimum, seed=seed)


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["gurobi", "cbc", "highs", "scip"])
@pytest.mark.parametrize("model", ["paper", "compact"])
def test_models_equal_brute_force(model, backend):
    for seed in range(cases(80 if backend == "cbc" else 200)):  # CBC starts a process for each.
        instance = random_instance(seed, seats=seed % 2 == 1)
        assert_proves(instance, model, least_cost(instance.market), backend=backend)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("backend", "seeds"), [("gurobi", 60), ("cbc", 60), ("highs", 1000), ("scip", 60)]
)
def test_compact_equals_brute_force_with_every_feature(backend, seeds):
    for seed in range(cases(seeds)):
        instance = mixed_instance(seed)
        assert_proves(instance, "compact", least_cost(instance.market), backend=backend)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("family", "sizes"),
    [
        ("complete", {"agents": 12}),
        ("complete", {"agents": 40, "objects": 5, "capacities": "skewed"}),
        ("short", {"agents": 18}),
        ("binary", {"agents": 42}),
        ("binary", {"agents": 60, "seats": 8}),
        ("mallows", {"agents": 14}),
        ("plane", {"agents": 24, "seats": 3}),
    ],
)
def test_methods_agree_on_medium_instances(family, sizes):
    for seed in range(cases(5)):
        instance = make_family(family, **sizes).generate(seed)
        optimum = solve(instance, "compact").objective
        for method in SEARCHES:
            assert_proves(instance, method, optimum)


@pytest.mark.slow
def test_methods_agree_on_medium_instances_with_every_feature():
    for seed in range(cases(60)):
        instance = mixed_instance(seed, max_agents=14)
        optimum = solve(instance, "compact").objective
        for method in SEARCHES:
            assert_proves(instance, method, optimum)
