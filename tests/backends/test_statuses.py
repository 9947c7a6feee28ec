"""However a solver ends, `solve` returns one of our statuses."""

import math
import time

import gurobipy
import highspy
import pyomo.environ as pyo
import pytest

from mindist_bench import solve
from mindist_bench.backends import cbc, gurobi, highs, scip
from mindist_bench.backends.background import SearchState
from mindist_bench.backends.gurobi_environment import release_licence
from mindist_bench.backends.protocol import Ending, Job, SolverOutput
from mindist_bench.backends.registry import BACKENDS
from mindist_bench.families.registry import make_family
from tests.backends.test_contract import market_split, write_model

INSTANCE = make_family("complete", agents=14).generate(0)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "parameters", "status", "cause"),
    [
        ("gurobi", {"NodeLimit": 0, "Heuristics": 0}, "timeout", "NODE_LIMIT"),
        ("gurobi", {"IterationLimit": 0, "Heuristics": 0}, "timeout", "ITERATION_LIMIT"),
        ("gurobi", {"WorkLimit": 0, "Heuristics": 0}, "timeout", "WORK_LIMIT"),
        ("gurobi", {"Cutoff": 7.5}, "timeout", "CUTOFF"),
        ("gurobi", {"SolutionLimit": 1}, "feasible", "SOLUTION_LIMIT"),
        ("gurobi", {"BestObjStop": 100}, "feasible", "USER_OBJ_LIMIT"),
        ("gurobi", {"SoftMemLimit": 1e-6, "Heuristics": 0}, "memory", "MEM_LIMIT"),
        ("gurobi", {"MemLimit": 1e-6}, "memory", "of memory"),
        ("highs", {"mip_max_nodes": 0}, "timeout", "limit reached"),
        ("highs", {"mip_max_improving_sols": 1}, "feasible", "limit reached"),
        ("highs", {"objective_target": 100.0}, "feasible", "Target"),
        ("scip", {"limits/nodes": 0}, "timeout", "nodelimit"),
        ("scip", {"limits/solutions": 1}, "feasible", "sollimit"),
        ("scip", {"limits/memory": 0}, "memory", "memlimit"),
        ("cbc", {"maxNodes": 0, "cuts": "off"}, "feasible", "Stopped on"),
        ("cbc", {"maxNNIFS": 0, "cuts": "off"}, "feasible", "Stopped on"),
    ],
)
def test_a_limit_of_the_solver_keeps_what_is_true(name, parameters, status, cause):
    optimum = solve(INSTANCE).distance
    result = solve(INSTANCE, "compact", backend=name, options=parameters)
    assert (result.status, cause in result.message) == (status, True), result.message
    assert (result.lower_bound or 0) <= optimum <= (result.distance or math.inf)


def test_scip_reports_no_higher_bound_while_it_frees_its_open_nodes(tmp_path):
    write_model(market_split(slack=True), tmp_path / "model.lp")
    root_only = (scip.Scip().parameter("limits/nodes", 1),)
    job = Job(tmp_path / "model.lp", time.monotonic() + 60, parameters=root_only)
    state = SearchState()
    output = scip._search(job, state)
    assert state.bound <= output.bound < state.objective


def test_every_status_of_gurobi_and_highs_is_classified():
    def failures(statuses, endings):
        assert set().union(*endings.values()) <= set(statuses)
        return {status for status in statuses if Ending.of(status, endings) is Ending.FAILURE}

    assert failures(list(filter(str.isupper, dir(gurobipy.GRB.Status))), gurobi.ENDINGS) == {
        *("LOADED", "INPROGRESS", "UNBOUNDED", "NUMERIC", "SUBOPTIMAL"),
        *("LOCALLY_OPTIMAL", "LOCALLY_INFEASIBLE"),
    }
    assert failures(highspy.HighsModelStatus.__members__, highs.ENDINGS) == {
        *("kNotset", "kUnknown", "kUnbounded", "kModelEmpty", "kLoadError", "kModelError"),
        *("kPresolveError", "kSolveError", "kPostsolveError"),
    }


def test_a_failure_keeps_the_incumbent_and_loses_the_bound():
    outcome = SolverOutput.at(Ending.FAILURE, {"x": 1}, 3, "numerical trouble")
    assert (outcome.values, outcome.bound) == ({"x": 1}, -math.inf)


@pytest.mark.parametrize("is_readable", [True, False])
def test_an_unbounded_or_unreadable_model_is_no_crash_and_no_proof(backend, is_readable, tmp_path):
    model, path = pyo.ConcreteModel(), tmp_path / "model.lp"
    model.x, model.y = pyo.Var(domain=pyo.Binary), pyo.Var()
    model.row = pyo.Constraint(expr=model.y <= model.x)
    model.objective = pyo.Objective(expr=model.x + model.y)
    if is_readable:
        write_model(model, path)
    outcome = BACKENDS[backend].solve(Job(path, time.monotonic() + 60))
    # Some do not tell an unbounded model from an infeasible one.
    assert outcome.ending in [Ending.FAILURE, *[Ending.INFEASIBLE] * is_readable]
    assert not math.isfinite(outcome.bound)


@pytest.mark.parametrize(
    ("last_words", "status"), [("std::bad_alloc", "memory"), ("Assertion failed", "error")]
)
def test_a_cbc_that_crashes_gives_no_traceback(last_words, status, write, monkeypatch, mindist):
    script = f'#!/bin/sh\n[ "$1" = -quit ] && exit\necho "{last_words}" >&2\nkill -9 $$\n'
    program = write(script, "cbc")
    program.chmod(0o755)
    monkeypatch.setattr(cbc, "_program", lambda: str(program))
    table = write("agent,endowment,choice1\na,x,y\nb,y,x\n")
    code, _, errors = mindist("solve", table, "--method", "compact", "--backend", "cbc")
    assert code == 1
    assert f"mindist: {status}: CBC ended with code -9 and no solution: {last_words}" in errors


@pytest.mark.slow
def test_no_settings_file_in_the_working_folder_is_used(backend, write, tmp_path, monkeypatch):
    """These are the files that the solvers' own programs and their usual front ends read."""
    files = {
        "gurobi.env": "SolutionLimit 1",
        "scip.set": "limits/nodes = 0",
        **dict.fromkeys(["highs.opt", "HiGHS.opt", "Highs.set"], "mip_max_nodes = 0"),
        **dict.fromkeys(["cbc.opt", "cbc.par", ".cbcrc"], "maxNodes 0"),
    }
    for name, text in files.items():
        write(text + "\n", name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CBC_CLP_ENVIRONMENT", "maxNodes 0")
    release_licence()
    assert solve(INSTANCE, "compact", backend=backend).status == "optimal"
    assert {path.name for path in tmp_path.iterdir()} == set(files)
