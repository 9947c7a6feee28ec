"""The backend `pyomo:NAME`, on GLPK's program, and as another name for our four solvers."""

import os
import re
import shutil
import signal
import time
from dataclasses import replace

import numpy as np
import psutil
import pytest

from mindist_bench import InputError, Instance, read_instance, solve
from mindist_bench.backends import cbc
from mindist_bench.backends.protocol import Job
from mindist_bench.backends.registry import get_backend, solver_behind
from mindist_bench.families.registry import make_family
from mindist_bench.methods.registry import make_method
from tests.backends.test_contract import market_split
from tests.oracle import least_cost, mixed_instance, random_instance
from tests.support import HOUSING, HOUSING_SEATS, ROOT, with_enough_time

GLPK = "pyomo:glpk"

pytestmark = pytest.mark.skipif(
    not shutil.which("glpsol") and not os.environ.get("CI"), reason="install glpk-utils"
)


@pytest.mark.slow
@pytest.mark.parametrize("name", [GLPK, "pyomo:appsi_highs"])
def test_it_equals_brute_force_in_silence(name, capfd):
    for seed in range(8):
        for model, instance in [
            ("paper", random_instance(seed)),
            ("compact", mixed_instance(seed)),
        ]:
            result = solve(instance, model, backend=name)
            assert (result.status, result.objective) == ("optimal", least_cost(instance.market))
    assert capfd.readouterr() == ("", "")


@pytest.mark.slow
def test_a_time_out_keeps_the_incumbent_and_claims_nothing(tmp_path):
    model = market_split(slack=True)
    variables = {str(one): one for one in [*model.x.values(), *model.miss.values()]}

    def attempt(seconds):
        deadline = time.monotonic() + seconds
        job = Job(tmp_path / "m.lp", deadline, pyomo_model=model, pyomo_variables=variables)
        return get_backend(GLPK).solve(job)

    output = with_enough_time(attempt, lambda one: one.values)
    assert {output.values[f"x[{j}]"] for j in range(60)} == {0, 1}
    assert output.bound == float("-inf")


@pytest.mark.slow
def test_ctrl_c_ends_the_solvers_program(tmp_path):
    programs = []

    def interrupt_once_running(*_):
        children = psutil.Process().children(recursive=True)
        programs.extend(child for child in children if "--cpxlp" in child.cmdline())
        if programs:
            signal.raise_signal(signal.SIGINT)

    model, deadline = market_split(slack=True), time.monotonic() + 600
    job = Job(tmp_path / "m.lp", deadline, report=interrupt_once_running, pyomo_model=model)
    assert get_backend(GLPK).solve(job).is_interrupted
    assert not psutil.wait_procs(programs, timeout=60)[1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "may_prove"),
    [
        ({"cuts": True}, True),
        ({"mipgap": 0.9}, False),
        ({"nomip": True}, False),
        ({"xcheck": True}, False),
    ],
)
def test_parameters_never_yield_a_false_proof(options, may_prove):
    instance = make_family("complete", agents=11).generate(0)
    result, optimum = solve(instance, "compact", backend=GLPK, options=options), solve(instance)
    assert (result.status == "optimal") == may_prove
    assert (result.lower_bound or 0) <= optimum.distance


def test_cbcs_increment_gives_no_false_optimum():
    instance = read_instance(ROOT / "tests/methods/field/twelve-agents.json")
    result = solve(instance, "compact", backend="pyomo:cbc", options={"increment": 3})
    assert (result.status, result.lower_bound) == ("feasible", 0)
    assert solve(instance, "compact", backend="pyomo:cbc").distance == 9


@pytest.mark.parametrize(
    ("name", "gap", "seed", "least"),
    [
        ("pyomo:highs", "mip_abs_gap", 4, 10**6),
        ("pyomo:gurobi_direct", "MIPGapAbs", 1, 10**6),
        (GLPK, "mipgap", 1, 10**8),
    ],
)
def test_a_gap_of_zero_gives_no_false_optimum_on_large_costs(name, gap, seed, least):
    market = make_family("complete", agents=9).generate(seed).market
    costs = least + np.random.RandomState(seed).randint(60, size=9)
    instance = Instance.from_market(replace(market, cost=costs[market.owner] * market.is_move))
    result = solve(instance, "compact", backend=name, options={gap: 0})
    assert result.lower_bound <= solve(instance).objective <= result.objective
    assert (result.status == "optimal") == (name != GLPK)


@pytest.mark.parametrize(
    ("name", "own"),
    [
        *(("cbc", "cbc"), ("appsi_cbc", "cbc"), ("highs", "highs"), ("scip_persistent", "scip")),
        *(("gurobi", "gurobi"), ("gurobi_direct_v2", "gurobi"), ("appsi_gurobi", "gurobi")),
    ],
)
def test_one_of_our_solvers_has_its_parameters_checked_and_its_size_limit(name, own):
    assert solver_behind(f"pyomo:{name}") == own
    assert get_backend(f"pyomo:{name}").size_cap() == get_backend(own).size_cap()
    with pytest.raises(InputError, match="has no parameter 'presolvv'"):
        make_method("compact", backend=f"pyomo:{name}", options={"presolvv": "off"})
    assert solver_behind("pyomo:scipy.root") == "pyomo:scipy.root"


@pytest.mark.parametrize(
    ("options", "shown"),
    [
        ([], "Threads  1"),
        (["Threads=2", "OutputFlag=0"], "Threads  2"),
        (["TimeLimit=7"], "TimeLimit"),
    ],
)
def test_threads_seed_and_limit_reach_gurobi(mindist, options, shown):
    words = HOUSING, "--capacities", HOUSING_SEATS, "--method", "compact", "--seed", 5, "--verbose"
    flags = [word for option in options for word in ("--option", option)]
    _, output, errors = mindist("solve", *words, "--backend", "pyomo:gurobi_direct", *flags)
    assert ("proved optimal" in output, shown in errors, "Seed  5" in errors) == (True,) * 3
    assert float(re.search(r"TimeLimit +([\d.]+)", errors)[1]) <= (7 if "Time" in shown else 60)


def test_pyomos_cbc_is_the_one_on_the_path_and_keeps_a_proof_late_in_its_limit(write, monkeypatch):
    """This `cbc` is slow to start, so that its proof comes in the second half of the limit."""
    lines = ['[ "$1" = -quit ] && echo "Version: slow" && exit', "sleep 3"]
    program = write("\n".join(["#!/bin/sh", *lines, f'exec {cbc._program()} "$@"']), "cbc")
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(program.parent), prepend=os.pathsep)
    assert get_backend("pyomo:cbc").version() == "slow" != get_backend("cbc").version()
    result = solve(random_instance(0), "compact", backend="pyomo:cbc", time_limit=6)
    assert result.status == "optimal" or result.seconds >= 6


def test_an_unknown_parameter_or_solver_is_refused():
    with pytest.raises(InputError, match=r"glpk does not accept cutz=True: .*Invalid option"):
        solve(random_instance(0), "compact", backend=GLPK, options={"cutz": True})
    with pytest.raises(InputError, match="did you mean 'glpk'"):
        solve(random_instance(0), "compact", backend="pyomo:glpkk")


def test_a_solver_that_is_not_installed_is_unavailable(capfd):
    result = solve(random_instance(0), "compact", backend="pyomo:baron")
    assert (result.status, "install it" in result.message) == ("unavailable", True)
    assert capfd.readouterr() == ("", "")


def test_verbose_shows_its_log(mindist):
    words = HOUSING, "--capacities", HOUSING_SEATS, "--method", "compact", "--backend", GLPK
    _, output, errors = mindist("solve", *words, "--verbose")
    assert "proved optimal" in output
    assert "INTEGER OPTIMAL SOLUTION FOUND" in errors
