"""Presolve and starts, for any formulation."""

import pytest

from mindist_bench import InputError, Instance, solve
from mindist_bench.families.registry import make_family
from tests.formulations import Prices
from tests.methods.milp.lazy_models import Started
from tests.oracle import least_cost, mixed_instance, random_instance
from tests.support import cases


@pytest.mark.slow
@pytest.mark.parametrize("model", ["compact", Prices()], ids=["compact", "own"])
def test_presolve_and_starts_keep_the_optimum(backend, model):
    for seed in range(cases(45)):
        instance = mixed_instance(seed + 200, 7)
        start = [False, True, "local-search"][seed % 3]
        result = solve(instance, model, backend=backend, presolve=seed % 5 > 0, warm_start=start)
        assert (result.status, result.objective) == ("optimal", least_cost(instance.market)), seed
        assert all(low <= result.objective <= high for _, low, high in result.trace)


def test_the_papers_model_takes_presolve_though_it_covers_no_costs():
    for seed in range(cases(60)):
        instance = random_instance(seed, max_agents=7)
        result = solve(instance, "paper", presolve=True)
        assert (result.status, result.distance) == ("optimal", least_cost(instance.market)), seed


def test_presolve_makes_the_model_smaller():
    instance = make_family("short", agents=14, list_length=2).generate(2)
    plain, small = (solve(instance, "compact", presolve=flag) for flag in (False, True))
    assert small.model_size.variables < plain.model_size.variables
    assert small.distance == plain.distance


def test_a_market_that_presolve_decides_needs_no_model():
    swap = Instance.from_dicts({"a": ["y"], "b": ["x"]}, {"a": "x", "b": "y"})
    result = solve(swap, "lazy", presolve=True)
    assert (result.status, result.distance, result.model_size) == ("optimal", 2, None)


def test_values_set_on_x_are_the_start():
    instance = make_family("complete", agents=16).generate(0)
    best = solve(instance)
    first_only = {"backend": "gurobi", "options": {"SolutionLimit": 1}}
    started = Started(tuple(best.assignment.tolist()))
    assert solve(instance, started, **first_only).distance == best.distance
    assert solve(instance, "compact", **first_only).distance > best.distance
    assert (
        "values set on x are not used"
        in solve(instance, started, warm_start=True, **first_only).message
    )


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"warm_start": "local-serch"}, "local-search"),
        ({"warm_start": 3}, "warm_start must be true, false or a method"),
        ({"warm_start": "agent-proposing"}, "needs priorities"),
        ({"presolve": "yes"}, "presolve"),
        ({"method": "ttc", "warm_start": True}, "uses no warm_start"),
    ],
)
def test_a_wrong_setting_is_named(given, cause):
    with pytest.raises(InputError, match=cause):
        solve(random_instance(0), **{"method": "compact"} | given)
