"""Native parameters reach the solver, are checked first, and never yield a false `optimal`."""

import logging
from functools import cache

import pytest
from cbcbox import cbc_bin_path

from mindist_bench import InputError, solve
from mindist_bench.backends.cbc_parameters import checked_parameter
from mindist_bench.families.registry import make_family
from mindist_bench.methods.registry import make_method
from tests.support import HOUSING, HOUSING_SEATS, cases

STEERING = {
    "gurobi": {"mipfocus": "2", "Heuristics": 0.2, "IntFeasTol": 1e-7},
    "cbc": {"cuts": False, "strong": "3"},
    "highs": {"presolve": False, "mip_heuristic_effort": 0, "mip_detect_symmetry": "false"},
    "scip": {"separating/maxrounds": 0, "numerics/feastol": "1e-7"},
}
HASTY = {
    "gurobi": [
        *({"MIPGap": 0.9}, {"MIPGapAbs": 4}, {"ObjScale": 1e6}, {"Cutoff": 2}),
        *({"IntFeasTol": 0.1, "OptimalityTol": 0.01}, {"BestBdStop": 1}),
    ],
    "cbc": [{"ratio": 0.9}, {"allow": 4}, {"increment": 4}, {"cutoff": 2}, {"dualT": 10}],
    "highs": [
        *({"mip_rel_gap": 0.9}, {"mip_abs_gap": 4}, {"objective_bound": 2}),
        *({"dual_feasibility_tolerance": 10}, {"small_matrix_value": 2}),
    ],
    "scip": [{"limits/gap": 5}, {"limits/absgap": 4}, {"numerics/dualfeastol": 1e-3}],
}


@cache
def solved(seed):
    instance = make_family("estate", agents=11, list_length=5, max_cost=3).generate(seed)
    return instance, solve(instance).objective


@pytest.mark.slow
def test_parameters_that_steer_the_search_keep_the_proof(backend):
    instance, optimum = solved(0)
    result = solve(instance, "compact", backend=backend, options=STEERING[backend])
    assert (result.status, result.objective) == ("optimal", optimum)
    assert result.columns["nodes"] >= 0


@pytest.mark.slow
def test_no_parameter_yields_a_false_bound(backend):
    dear = 0
    for options in HASTY[backend]:
        for instance, optimum in map(solved, range(cases(5))):
            method = make_method("compact", backend=backend, options=options, warm_start=True)
            result = solve(instance, method)
            assert all((lower or 0) <= optimum for _, lower, _ in result.trace), options
            assert (result.lower_bound or 0) <= optimum, options
            assert result.status != "optimal" or result.objective == optimum, options
            dear += result.objective not in (None, optimum)
    assert dear, "no parameter stopped the solver at a dearer allocation"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("cbc", {"lpMethod": "dual", "pumpTune": 1005043, "multipleRootPasses": 2}),
        ("cbc", {"scaling": "off", "dualPivot": "steepest", "rinsNodes": 50}),
        ("scip", {"presolving/restartfac": 0.5, "estimation/restarts/restartpolicy": "n"}),
        ("scip", {"conflict/restartfac": 2, "presolving/immrestartfac": 0.5}),
        ("gurobi", {"StartTimeLimit": 1, "StartWorkLimit": 1, "IntFeasTol": 1e-5, "ObjScale": 0}),
        ("highs", {"mip_min_logging_interval": 1, "mip_allow_restart": False}),
    ],
)
def test_harmless_parameters_cost_no_proof(name, options):
    instance, optimum = solved(0)
    result = solve(instance, "compact", backend=name, options=options)
    assert (result.status, result.objective) == ("optimal", optimum), result.message


@pytest.mark.parametrize(("given", "sent"), [(0, 0), (2, 102), (10003, 10103), (202, 202)])
def test_cbcs_root_passes_take_one_thread_unless_more_are_named(given, sent):
    assert checked_parameter(cbc_bin_path(), "multipleRootPasses", given).value == sent


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("scip", {"constraints/countsols/active": True}),
        ("scip", {"constraints/benders/active": True}),
        ("scip", {"numerics/epsilon": 1e-3}),
        ("cbc", {"fixOnDj": 1}),
        ("cbc", {"dualBound": 1e-4}),
        ("gurobi", {"IntFeasTol": 1e-3}),
        ("highs", {"solve_relaxation": True}),
    ],
)
def test_a_parameter_that_can_falsify_a_bound_is_not_trusted(name, options):
    assert make_method("compact", backend=name, options=options).unsafe == list(options)


def test_the_result_says_why_a_bound_does_not_count():
    result = solve(solved(0)[0], "compact", backend="gurobi", options={"ObjScale": 2})
    assert (result.status, result.lower_bound) == ("feasible", 0)
    assert "ObjScale may make it false" in result.message


@pytest.mark.parametrize(
    ("backend", "name", "value", "cause"),
    [
        ("gurobi", "MIPFokus", 1, "did you mean 'MIPFocus'"),
        ("gurobi", "MIPFocus", 9, "allowed values"),
        ("gurobi", "MIPFocus", 1.5, "a whole number"),
        ("gurobi", "timelimit", 1, "use the time limit"),
        ("gurobi", "ResultFile", "a.sol", "files and servers"),
        ("cbc", "cutz", "off", "no parameter 'cutz'"),
        ("cbc", "cuts", "never", "options for cutsOnOff"),
        ("cbc", "maxNodes", -5, "valid range"),
        ("cbc", "quit", 1, "no parameter 'quit'"),
        ("cbc", "allSlack", 1, "no parameter 'allSlack'"),
        ("cbc", "scaling", "sideways", "options for scaling"),
        ("cbc", "rinsNodes", "many", "cannot be 'many'"),
        ("cbc", "sec", 1, "use the time limit"),
        ("system-cbc", "cuts", "never", "options for cutsOnOff"),
        ("system-cbc", "export", "a.mps", "no parameter 'export'"),
        ("highs", "presolv", "off", "did you mean 'presolve'"),
        ("highs", "presolve", "never", "allowed values"),
        ("highs", "threads", 2, "use the setting threads"),
        ("scip", "limits/node", 1, "did you mean 'limits/nodes'"),
        ("scip", "limits/gap", -1, "allowed values"),
        ("scip", "limits/gap", "nan", "a number"),
    ],
    indirect=["backend"],
)
def test_a_bad_parameter_is_refused_before_any_solve(backend, name, value, cause, capfd):
    with pytest.raises(InputError, match=cause):
        make_method("paper", backend=backend, options={name: value})
    assert capfd.readouterr() == ("", "")


def test_an_error_of_scip_during_the_search_does_not_crash_python():
    options = {"estimation/regforestfilename": "absent.rfcsv"}
    result = solve(solved(0)[0], "compact", backend="scip", options=options)
    assert result.status == "error"
    assert "SCIP" in result.message


def test_a_method_without_a_backend_takes_no_parameters():
    with pytest.raises(InputError, match="'auto' uses no options"):
        solve(solved(0)[0], options={"MIPFocus": 1})


def test_verbose_shows_the_solvers_log_with_the_parameter_in_it(backend, mindist):
    option, shown = {
        "gurobi": ("MIPFocus=2", "MIPFocus  2"),
        "cbc": ("cuts=off", "-cutsOnOff off"),
        "highs": ("mip_rel_gap=0.25", "tolerance: 25%"),
        "scip": ("presolving/maxrounds=0", "presolving (0 rounds"),
    }[backend]
    words = HOUSING, "--capacities", HOUSING_SEATS, "--method", "compact", "--backend", backend
    _, output, errors = mindist("solve", *words, "--option", option, "--verbose", "--json")
    assert shown in errors
    assert output.startswith("{")
    assert not logging.getLogger("mindist_bench").isEnabledFor(logging.INFO)
