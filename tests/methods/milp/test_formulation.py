"""A formulation of one's own gets all that the built-in ones get."""

import math
import subprocess
import sys
import threading
from pathlib import Path

import highspy
import pytest

from mindist_bench import Answer, InputError, solve
from mindist_bench.backends.registry import get_backend
from mindist_bench.families.registry import make_family
from mindist_bench.methods.registry import as_method, make_method
from mindist_bench.problem.method import OUT_OF_TIME_FOR_MODEL
from tests.formulations import Changed, Prices
from tests.oracle import least_cost, mixed_instance
from tests.support import HOUSING, HOUSING_SEATS

INSTANCE = make_family("complete", agents=7).generate(3)
OPTIMUM = least_cost(INSTANCE.market)


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["gurobi", "cbc", "highs", "scip"])
def test_a_model_written_with_the_accessors_equals_brute_force(backend):
    for seed in range(25):
        instance = mixed_instance(seed)
        result = solve(instance, Prices(), backend=backend)
        assert (result.status, result.objective) == ("optimal", least_cost(instance.market)), seed


def test_it_serves_the_other_objectives():
    instance = mixed_instance(4)
    own, best = (solve(instance, one, objective="most-improved") for one in (Prices(), "auto"))
    assert (own.status, own.objective) == ("optimal", best.objective)


@pytest.mark.parametrize("how", ["shifts", "maximises", "totals", "fixes", "has_odd_names"])
@pytest.mark.parametrize("warm_start", [False, True])
def test_any_way_to_state_the_cost_gives_the_optimum(how, warm_start):
    result = solve(INSTANCE, as_method(Changed(how), backend="scip", warm_start=warm_start))
    assert (result.status, result.distance, result.lower_bound) == ("optimal", OPTIMUM, OPTIMUM)


@pytest.mark.parametrize(
    ("how", "cause"),
    [
        ("doubles", "not the total cost"),
        ("relaxes", "must be binary"),
        ("drops_x", r"needs a variable x\[agent, object\]"),
        ("drops_an_option", r"x\[0, \d\] is missing"),
        ("drops_the_objective", "exactly one active objective"),
        ("returns_text", "must return a ConcreteModel"),
    ],
)
def test_a_model_that_breaks_the_contract_is_refused(how, cause):
    with pytest.raises(InputError, match=f"the formulation Changed: .*{cause}"):
        solve(INSTANCE, Changed(how))


def test_an_objective_in_other_variables_that_is_not_the_cost_proves_nothing():
    result = solve(INSTANCE, Changed("totals_plus_one"))
    assert (result.status, result.lower_bound) == ("feasible", 0)
    assert f"is {OPTIMUM + 1} for an allocation that costs {OPTIMUM}" in result.message


def test_the_check_refuses_the_answer_of_a_model_that_is_too_weak():
    result = solve(INSTANCE, Changed("drops_the_prices"))
    assert (result.status, result.allocation) == ("wrong", None)


def test_the_time_limit_stops_formulate_on_any_thread(capfd):
    results = []
    thread = threading.Thread(
        target=lambda: results.append(solve(INSTANCE, Changed("loops"), time_limit=0.05))
    )
    thread.start()
    results.append(solve(INSTANCE, Changed("loops"), time_limit=0.05))
    thread.join()
    assert [(one.status, one.message) for one in results] == [
        ("timeout", OUT_OF_TIME_FOR_MODEL)
    ] * 2
    assert capfd.readouterr() == ("", "")


def test_it_has_a_size_and_columns():
    result = solve(INSTANCE, Changed("counts"))
    assert result.model_size == solve(INSTANCE, "compact").model_size
    assert result.columns.keys() == {"nodes", "price_rows"}


@pytest.mark.parametrize("how", ["shifts", "maximises", "totals"])
def test_the_lp_bound_is_in_costs_however_the_objective_is_stated(how):
    usual = make_method("compact").relaxation_bound(INSTANCE.market, math.inf)
    assert 0 < usual <= OPTIMUM
    assert as_method(Changed(how)).relaxation_bound(INSTANCE.market, math.inf) == pytest.approx(
        usual
    )


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("name", ["Prices", "OddNames"])
def test_the_commands_solve_and_export_it(name, suffix, mindist, tmp_path, monkeypatch):
    (tmp_path / "own_models.py").write_text(
        "from tests.formulations import Changed, Prices\n"
        "class OddNames(Changed):\n"
        "    def __init__(self): self.how = 'has_odd_names'\n"
    )
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.path", sys.path.copy())
    words = HOUSING, "--capacities", HOUSING_SEATS, "--method", f"own_models.{name}"
    assert "moving cost: 10.5" in mindist("solve", *words)[1]
    assert "0 + 0.5 * z" in mindist("export", *words, "--out", f"model{suffix}")[1]
    solver = highspy.Highs()
    solver.readModel(f"model{suffix}")
    solver.run()
    assert solver.getInfo().objective_function_value == pytest.approx(21)


def test_no_script_of_another_package_hides_a_users_module(tmp_path):
    (tmp_path / "models.py").write_text("from mindist_bench import CompactFormulation as Mine\n")
    command = Path(sys.executable).with_name("mindist")
    assert command.with_name("models.py").exists(), "PySAT installs it"
    words = HOUSING, "--capacities", HOUSING_SEATS, "--method", "models.Mine"
    printed = subprocess.check_output([command, "solve", *words], cwd=tmp_path, text=True)
    assert "moving cost: 10.5" in printed


@pytest.mark.parametrize(
    ("name", "cause"),
    [("no_such.Model", "cannot import"), ("mindist_bench.Formulation", "must be a Formulation")],
)
def test_a_class_that_is_no_method(name, cause, mindist):
    status, _, errors = mindist("solve", HOUSING, "--capacities", HOUSING_SEATS, "--method", name)
    assert (status, cause in errors) == (2, True)


@pytest.mark.parametrize(
    ("error", "status", "shortfall"),
    [(-1e-9, "optimal", 0), (1e-9, "optimal", 0), (-0.5, "optimal", 0), (-1 + 1e-9, "feasible", 1)],
)
def test_a_fractional_bound_is_rounded_safely(error, status, shortfall):
    class Rounded:
        def solve(self, market, budget):
            budget.report(OPTIMUM + error, OPTIMUM - 1e-9)
            return Answer(solve(INSTANCE).assignment, OPTIMUM + error)

    result = solve(INSTANCE, Rounded())
    assert (result.status, result.lower_bound) == (status, OPTIMUM - shortfall)
    assert result.trace[0][1:] == (OPTIMUM - shortfall, OPTIMUM)


@pytest.mark.parametrize(
    ("how", "kind", "backends"),
    [
        ("has_a_quadratic_row", "quadratic", ["gurobi", "scip"]),
        ("has_an_sos_row", "SOS", ["gurobi", "cbc", "scip"]),
    ],
)
def test_a_row_that_the_backend_lacks_is_named_with_those_that_have_it(
    backend, how, kind, backends
):
    result = solve(INSTANCE, Changed(how), backend=backend)
    if backend in backends:
        assert (result.status, result.objective) == ("optimal", OPTIMUM), result.message
    else:
        assert result.status == "unavailable"
        assert f"no {kind} rows, such as extra; these do: {', '.join(backends)}" in result.message
    assert as_method(Changed(how)).relaxation_bound(INSTANCE.market, math.inf) is None


@pytest.mark.thorough
def test_scip_solves_more_than_64_quadratic_models_in_one_process():
    for _ in range(70):
        result = solve(INSTANCE, Changed("has_continuous_squares"), backend="scip")
        assert (result.status, result.objective) == ("optimal", OPTIMUM), result.message


def test_a_row_that_no_backend_takes_is_named():
    with pytest.raises(InputError, match="the row extra is neither linear nor quadratic"):
        solve(INSTANCE, Changed("has_a_cubic_row"), backend="scip")


def test_gurobis_lower_size_limit_for_quadratic_rows_is_a_refusal_with_a_text():
    if get_backend("gurobi").size_cap() is None:
        pytest.skip("this licence has no size limit")
    instance = make_family("complete", agents=22).generate(0)
    result = solve(instance, Changed("has_a_quadratic_row"), backend="gurobi")
    assert (result.status, "size" in result.message) == ("too_large", True), result.message


@pytest.mark.parametrize("words", [["solve"], ["export", "--out", "model.lp"]])
def test_a_plug_in_that_exits_does_not_end_the_command_with_success(
    words, mindist, monkeypatch, tmp_path
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Changed.__init__, "__defaults__", ("exits",))
    method = "--method", "tests.formulations.Changed"
    status, _, errors = mindist(*words, HOUSING, "--capacities", HOUSING_SEATS, *method)
    assert (status, "it called sys.exit(0)" in errors, "formulations.py, line" in errors) == (
        1,
        True,
        True,
    )


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (None, "must return an Answer, not None"),
        ([0, 1], "must return an Answer, not [0, 1]"),
        (Answer({"Ann": "x"}), "an array of object numbers as its assignment"),
        (Answer(None, "3"), "a number as its lower_bound, not '3'"),
        (Answer(None, build_seconds=None), "seconds as its build_seconds"),
        (Answer(None, build_seconds=math.nan), "seconds as its build_seconds"),
        (Answer(None, model_size=7), "three counts as its model_size"),
        (Answer(None, columns=None), "a dict as its columns"),
    ],
)
def test_a_malformed_answer_is_an_error_that_names_the_method(answer, cause):
    class Mine:
        def solve(self, market, budget):
            return answer

    result = solve(INSTANCE, Mine())
    assert (result.status, "'Mine'" in result.message, cause in result.message) == (
        "error",
        True,
        True,
    )


def test_a_method_cannot_claim_a_runtime_other_than_the_measured_one():
    class Mine:
        def solve(self, market, budget):
            return Answer(None, build_seconds=1e6)

    result = solve(INSTANCE, Mine())
    assert result.build_seconds + result.solve_seconds <= result.seconds
