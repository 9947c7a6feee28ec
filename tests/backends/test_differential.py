"""Random native parameters and large costs against brute force, on every backend.

`python -m tests.backends.test_differential BACKEND FIRST LAST` runs those seeds, and prints faults.
"""

import random
import re
import shutil
import sys
import tempfile
from contextlib import chdir, suppress
from functools import cache

import gurobipy
import highspy
import pyscipopt
import pytest

from mindist_bench import InputError, solve
from mindist_bench.backends import cbc_parameters
from mindist_bench.backends.registry import get_backend, solver_behind
from mindist_bench.methods.registry import make_method
from mindist_bench.problem.objectives import make_objective
from tests.methods.milp.test_precision import priced_case
from tests.oracle import least_cost
from tests.support import cases

THROUGH_PYOMO = [
    "pyomo:cbc",
    "pyomo:highs",
    "pyomo:gurobi_direct",
    "pyomo:scip_direct",
    "pyomo:glpk",
]
NUMBERS = [0, 1, 2, 3, 5, 10, 100, -1, 1e-8, 1e-7, 1e-4, 0.01, 0.1, 0.5, 0.9, 1e6]
WORDS = ["on", "off", "choose", "simplex", "ipm", *"abcdefilnpqs"]
GLPK = (
    "mipgap cuts gomory cover clique mir fpump proxy dual nopresol nointopt pcost dfs nomip exact"
)


@cache
def names_of(backend):
    solver = solver_behind(backend)
    if solver == "cbc":
        own = get_backend(backend)
        return sorted(cbc_parameters.known_parameters(getattr(own, "backend", own)._program))
    return {
        "gurobi": lambda: [name for name in dir(gurobipy.GRB.Param) if name[0].isupper()],
        "highs": lambda: [name for name in dir(highspy.HighsOptions) if name[0] != "_"],
        "scip": lambda: list(pyscipopt.Model().getParams()),
        "pyomo:glpk": GLPK.split,
    }[solver]()


def values_of(backend, name):
    if solver_behind(backend) == "cbc":
        own = get_backend(backend)
        text = cbc_parameters._ask(getattr(own, "backend", own)._program, f"-{name}??", "-quit")
        if keywords := re.search(r"(?s)Possible options for \w+ are:(.*?)(<current|;)", text):
            return re.sub(r"[()]", "", keywords[1]).split()
    return [True, 0, 1e-7, 0.5] if backend == "pyomo:glpk" else NUMBERS + WORDS


def random_options(backend, rng):
    """Parameters that the backend accepts. In three of four cases it takes all for harmless."""
    options, names, may_be_unsafe = {}, names_of(backend), rng.random() < 0.25
    groups = sorted({name.partition("/")[0] for name in names})  # SCIP's differ greatly in size.
    for group in rng.choices(groups, k=rng.choice([1, 3, 8])):
        name = rng.choice([name for name in names if name.partition("/")[0] == group])
        values = values_of(backend, name)
        for value in rng.sample(values, min(len(values), 6)):
            with suppress(InputError):
                if (
                    not make_method("compact", backend=backend, options={name: value}).unsafe
                    or may_be_unsafe
                ):
                    options[name] = value
                    break
    return options


def fault(backend, seed):
    """Solve one case, and say what is false about the result, if anything."""
    rng = random.Random(seed)
    instance, objective, welfare = priced_case(seed, rng.choice([2, 2, 5, 7, 8, 9, 12]))
    options, goal = random_options(backend, rng), make_objective(instance, objective, welfare)
    method = make_method("compact", backend=backend, options=options, warm_start=rng.random() < 0.3)
    result = solve(instance, method, objective=objective, welfare=welfare, time_limit=20, seed=seed)
    optimum = goal.value(least_cost(goal.market))
    points = [*result.trace, (0, result.lower_bound, result.upper_bound)]
    bounds = [upper if goal.maximises else lower for _, lower, upper in points]
    if any(bound is not None and goal.step * (bound - optimum) > 0 for bound in bounds):
        return result, f"a false bound with {options}: {result.status} {bounds}, not {optimum}"
    if result.status == "wrong" and not method.unsafe:
        return result, f"the model is blamed with {options}: {result.message}"
    return result, None


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    """Some parameters write files."""
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
def test_no_parameter_and_no_cost_gives_a_false_bound(backend):
    outcomes = [fault(backend, seed) for seed in range(cases(45))]
    assert [text for _, text in outcomes if text] == []
    assert sum(result.status == "optimal" for result, _ in outcomes) >= len(outcomes) // 3


@pytest.mark.slow
@pytest.mark.parametrize("name", THROUGH_PYOMO)
def test_nor_does_one_through_pyomo(name):
    if name == "pyomo:glpk" and not shutil.which("glpsol"):
        pytest.skip("install glpk-utils")
    outcomes = [fault(name, seed) for seed in range(100, 100 + cases(24))]
    assert [text for _, text in outcomes if text] == []
    assert any(result.status == "optimal" for result, _ in outcomes)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        for number in range(int(sys.argv[2]), int(sys.argv[3])):
            print("seed", number, end=" ", flush=True)
            found, text = fault(sys.argv[1], number)
            print(found.status, f"FAULT: {text}" if text else found.message[:150], flush=True)
