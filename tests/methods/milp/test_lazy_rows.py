"""Lazy rows, on the backends that call back and on those that solve again."""

import gc
import logging

import pytest

from mindist_bench import solve
from mindist_bench.families.registry import make_family
from mindist_bench.methods.milp.lazy import LazyFormulation
from mindist_bench.methods.registry import make_method
from mindist_bench.problem.objectives import make_objective
from tests.methods.milp.lazy_models import NoCycles, Stalls, Variant
from tests.methods.milp.test_precision import priced_case
from tests.oracle import least_cost, mixed_instance, random_instance
from tests.support import HOUSING, HOUSING_SEATS, cases, with_enough_time

INSTANCE = make_family("complete", agents=7).generate(3)
OPTIMUM = least_cost(INSTANCE.market)
BOTH_WAYS = ["gurobi", "scip", "highs"]


@pytest.mark.slow
def test_lazy_equals_brute_force_with_every_switch(backend):
    for seed in range(cases(48)):
        instance = mixed_instance(seed, 7)
        bits = [bool(seed >> bit & 1) for bit in range(4)]
        switches = dict(
            zip(["cliques", "separates_fractional", "presolve", "warm_start"], bits, strict=True)
        )
        result = solve(instance, make_method("lazy", backend=backend, **switches))
        assert (result.status, result.objective) == ("optimal", least_cost(instance.market)), seed


@pytest.mark.slow
def test_a_users_model_equals_brute_force(backend):
    rows = 0
    for seed in range(cases(36)):
        instance = random_instance(seed, costs=True)
        result = solve(instance, NoCycles(), backend=backend, presolve=seed % 4 == 0)
        assert (result.status, result.objective) == ("optimal", least_cost(instance.market)), seed
        rows += result.columns.get("lazy_rows", 0)
    assert rows > 0


@pytest.mark.slow
@pytest.mark.parametrize("digits", [5, 12])
def test_bounds_hold_with_large_costs(backend, digits):
    for seed in range(cases(15)):
        instance, objective, welfare = priced_case(seed, digits)
        goal = make_objective(instance, objective, welfare)
        given = {"objective": objective, "welfare": welfare, "presolve": seed % 2 == 1}
        result = solve(instance, "lazy", backend=backend, **given)
        assert result.status in ("optimal", "feasible"), result.message
        assert result.lower_bound <= goal.value(least_cost(goal.market)) <= result.upper_bound


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["gurobi", "scip"])
def test_it_agrees_with_auto_where_the_solver_must_branch(backend):
    families = [
        make_family("complete", agents=14),
        make_family("short", agents=25),
        make_family("binary", agents=36, seats=3),
    ]
    for seed in range(cases(9)):
        instance, where = families[seed % 3].generate(seed), [True, "root"][seed % 2]
        result = solve(instance, make_method("lazy", backend=backend, separates_fractional=where))
        assert (result.status, result.distance) == ("optimal", solve(instance).distance)
        assert all(
            point.lower_bound <= result.distance <= point.upper_bound for point in result.trace
        )


@pytest.mark.parametrize("how", ["is_reversed", "is_negated", "uses_a_new_variable"])
@pytest.mark.parametrize("backend", BOTH_WAYS)
def test_any_way_to_write_a_row_works(how, backend):
    result = solve(INSTANCE, Variant(how), backend=backend)
    assert (result.status, result.distance) == ("optimal", OPTIMUM)
    assert result.columns["lazy_rows"] > 0
    assert result.columns["nodes"] is not None


@pytest.mark.parametrize(
    ("how", "cause"),
    [
        ("cuts_nothing_off", "gave a row that cuts nothing off: x["),
        ("is_quadratic", "must give linear rows"),
        ("is_text", "must give Pyomo inequalities"),
        ("is_foreign", "uses stray, which formulate() did not declare"),
        ("raises", "ZeroDivisionError"),
        ("exits", "exit"),
    ],
)
@pytest.mark.parametrize("backend", BOTH_WAYS)
def test_a_fault_in_separate_is_an_error_that_names_it(how, cause, backend, caplog):
    with caplog.at_level(logging.ERROR, "mindist_bench"):
        result = solve(INSTANCE, Variant(how), backend=backend, warm_start=True)
    assert (result.status, result.allocation) == ("error", None)
    assert "separate() of Variant" in result.message
    assert cause in result.message
    assert ("lazy_models.py" in caplog.text) == (how in ("raises", "exits"))


@pytest.mark.slow
@pytest.mark.parametrize("presses_ctrl_c", [False, True])
def test_a_search_that_is_stopped_keeps_an_efficient_allocation_and_a_true_bound(
    backend, presses_ctrl_c
):
    instance = make_family("complete", agents=12).generate(0)
    calls_back = backend in ("gurobi", "scip")  # The others accept nothing before the optimum.

    def attempt(seconds):
        model, limit = Stalls(calls_back, presses_ctrl_c), 100 if presses_ctrl_c else seconds
        given = {"backend": backend, "warm_start": not calls_back, "time_limit": limit}
        return model, solve(instance, model, **given)

    _, result = with_enough_time(attempt, lambda outcome: outcome[0].has_stalled)
    assert (result.status, result.interrupted) == ("feasible", presses_ctrl_c)
    assert result.lower_bound <= solve(instance).distance <= result.distance


def test_a_time_out_never_returns_an_allocation_that_separate_rejects(backend):
    instance = make_family("complete", agents=30).generate(0)
    result = solve(instance, NoCycles(), backend=backend, time_limit=0.7)
    assert result.status in ("timeout", "feasible")
    assert result.lower_bound <= solve(instance).distance


def test_scip_leaves_no_search_tree_for_a_later_solve_to_free():
    pyscipopt = pytest.importorskip("pyscipopt")
    gc.collect()
    gc.disable()
    try:
        assert solve(INSTANCE, NoCycles(), backend="scip").status == "optimal"
        stages = {one.getStage() for one in gc.get_objects() if type(one) is pyscipopt.Model}
    finally:
        gc.enable()
    assert pyscipopt.SCIP_STAGE.SOLVED not in stages


@pytest.mark.parametrize("backend", ["scip", "cbc"])
def test_the_solvers_log_is_passed_on(backend, caplog):
    with caplog.at_level(logging.INFO, "mindist_bench"):
        solve(INSTANCE, NoCycles(), backend=backend)
    assert caplog.text.count("SCIP Status" if backend == "scip" else "Total time") >= 1 + (
        backend == "cbc"
    )


@pytest.mark.parametrize("backend", ["gurobi", "scip"])
@pytest.mark.parametrize("asks", [False, "root", True])
def test_fractional_points_are_shown_only_to_a_class_that_asks(backend, asks):
    class Watching(LazyFormulation):
        def separate(self, market, model):
            seen.extend(0.01 < x.value < 0.99 for x in model.x.values())
            return super().separate(market, model)

    instance, seen = make_family("short", agents=25).generate(0), []
    result = solve(instance, Watching(separates_fractional=asks), backend=backend)
    assert (result.status, any(seen)) == ("optimal", bool(asks))


def test_an_exported_model_says_that_it_is_a_relaxation(mindist, tmp_path):
    words = ["export", HOUSING, "--capacities", HOUSING_SEATS, "--out", tmp_path / "model.lp"]
    assert "relaxation" in mindist(*words, "--method", "lazy")[1]
    assert "relaxation" not in mindist(*words)[1]


def test_a_plug_in_keeps_its_own_presolve_separate_and_column():
    method = make_method("tests.methods.milp.lazy_models.OwnNames", presolve="deep")
    result = solve(INSTANCE, method)
    assert (result.status, result.columns["lazy_rows"]) == ("optimal", "deep on 7")
