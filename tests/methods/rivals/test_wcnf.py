"""The MaxSAT formula and its file, with solvers that no rival uses."""

import re
from dataclasses import replace

import pytest
from numpy.random import RandomState
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF
from pysat.solvers import Solver

from mindist_bench import check, read_instance, solve
from mindist_bench.methods.rivals.wcnf import weighted_formula, write_wcnf
from tests.oracle import (
    efficient_choices,
    least_cost,
    mixed_instance,
    random_instance,
    rational_choices,
)
from tests.support import HOUSING, HOUSING_SEATS, cases


def solve_file(path):
    with RC2(WCNF(from_file=str(path))) as solver:
        return set(solver.compute()), solver.cost


@pytest.mark.slow
@pytest.mark.parametrize("ties", [False, True])
def test_the_hard_clauses_admit_exactly_the_efficient_allocations(ties):
    for seed in range(cases(150)):
        features = {"ties": ties, "free_seats": seed % 2, "newcomers": seed % 3}
        market = random_instance(seed, max_agents=7, seats=False, **features).market
        with Solver(bootstrap_with=weighted_formula(market)[0].clauses) as solver:
            choices = rational_choices(market).tolist()
            admitted = [chosen for chosen in choices if solver.solve([at + 1 for at in chosen])]
        assert admitted == efficient_choices(market).tolist(), seed


def test_the_file_has_the_optimum_of_brute_force(tmp_path):
    for seed in range(cases(80)):
        market = mixed_instance(seed).market
        if seed % 2:
            market = replace(market, cost=RandomState(seed).randint(9, size=market.num_options))
        write_wcnf(market, tmp_path / "model.wcnf")
        assert solve_file(tmp_path / "model.wcnf")[1] == least_cost(market), seed


@pytest.mark.parametrize("objective", ["fewest-moves", "most-improved"])
def test_an_export_can_be_read_as_it_explains_and_holds_no_names(mindist, tmp_path, objective):
    out, instance = tmp_path / "model.wcnf", read_instance(HOUSING, HOUSING_SEATS)
    words = HOUSING, "--capacities", HOUSING_SEATS, "--objective", objective, "--out", out
    status, explanation, _ = mindist("export", *words)
    assert status == 0
    text, (model, cost) = out.read_text(), solve_file(out)
    assert all(re.fullmatch(r"c .*|(h|[1-9]\d*)( -?[1-9]\d*)+ 0", at) for at in text.splitlines())
    assert not any(name in text for name in [*instance.agents, *instance.objects])
    offset, step = re.search(r"objective is (\S+) \+ (\S+) \* z", explanation).groups()
    assert float(offset) + float(step) * cost == solve(instance, objective=objective).objective
    allocation = {
        instance.agents[int(agent)]: [*instance.objects, None][int(obj)]
        for variable, agent, obj in re.findall(r"^c x (\d+) (\d+) (-?\d+)$", text, re.MULTILINE)
        if int(variable) in model
    }
    assert check(instance, allocation)


@pytest.mark.parametrize("words", [("--method", "paper"), ("--big-m", 5)])
def test_the_papers_model_has_no_such_file(mindist, tmp_path, words):
    status, _, errors = mindist("export", HOUSING, *words, "--out", tmp_path / "model.wcnf")
    assert status == 2
    assert ".lp and .mps" in errors
    assert not list(tmp_path.iterdir())
