"""The encoder against brute force."""

import hashlib
import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pysat.solvers import Solver

from mindist_bench import Instance, Market, read_instance
from mindist_bench.families.estate import Estate
from mindist_bench.families.random_lists import Binary, Complete
from mindist_bench.formats.json.instances import format_instance_json
from mindist_bench.problem.errors import TooLargeError
from mindist_bench.proofs import formula as formula_module
from mindist_bench.proofs.claim import cheaper_than, dimacs_lines
from mindist_bench.proofs.counting import add_up, at_most_one
from mindist_bench.proofs.encoding import efficient_allocations, takes
from mindist_bench.proofs.formula import Formula
from mindist_bench.proofs.grouping import joins
from tests.oracle import efficient_choices, mixed_instance, random_instance
from tests.problem.trades.test_dummies import moves, outcomes, random_trade
from tests.support import DUMMY_TRADE, HOUSING, HOUSING_SEATS, cases


def models(formula, market):
    """Each model's options, once."""
    found = set()
    with Solver("minisat22", bootstrap_with=formula.clauses) as solver:
        while solver.solve():
            true = set(solver.get_model())
            chosen = tuple(at for at in range(market.num_options) if takes(at) in true)
            found.add(chosen)
            solver.add_clause([-takes(option) for option in chosen])
    return found


def with_costs(market, costs):
    return replace(market, cost=np.array(costs)[market.owner] * market.is_move)


@pytest.mark.slow
@pytest.mark.parametrize("make", [mixed_instance, random_instance])
def test_the_models_are_exactly_the_efficient_allocations(make):
    for seed in range(cases(300)):
        market = make(seed, max_agents=7).market
        expected = set(map(tuple, efficient_choices(market).tolist()))
        assert models(efficient_allocations(market), market) == expected, seed


@pytest.mark.slow
@pytest.mark.parametrize("dearest", [1, 9, 1000, 10**12])
def test_the_bound_keeps_exactly_the_cheaper_allocations(dearest):
    for seed in range(cases(150)):
        market, rng = mixed_instance(seed).market, random.Random(seed)
        market = with_costs(market, [rng.randint(0, dearest) for _ in range(market.num_agents)])
        efficient = efficient_choices(market).tolist()
        costs = {tuple(chosen): int(market.cost[chosen].sum()) for chosen in efficient}
        optimum, other = min(costs.values()), rng.choice(list(costs.values()))
        for bound in {0, optimum, optimum + 1, other, other + 1}:
            expected = {chosen for chosen, cost in costs.items() if cost < bound}
            assert models(cheaper_than(market, bound), market) == expected, (seed, bound)


def test_a_trade_is_satisfiable_at_the_optimum_of_its_real_items_and_not_below(write):
    for seed in range(cases(60)):
        trade = read_instance(write(random_trade(seed), "wants.txt"))
        fewest = min(moves(plan) for plan, is_efficient in outcomes(trade) if is_efficient)
        assert models(cheaper_than(trade.market, fewest + 1), trade.market), seed
        assert not models(cheaper_than(trade.market, fewest), trade.market), seed


@pytest.mark.parametrize("most", range(8))
def test_a_sum_has_one_value_for_each_input(most):
    formula = Formula(reserved=6)
    digits = add_up(formula, [(1,), (2, 2), (), (3,), (4,), (5,), (6,)], most)
    with Solver("minisat22", bootstrap_with=formula.clauses) as solver:
        for inputs in product(*[(-variable, variable) for variable in range(1, 7)]):
            total = sum(literal > 0 for literal in inputs) + (2 in inputs)
            right = [digit if at < total else -digit for at, digit in enumerate(digits)]
            assert len(right) == most
            assert solver.solve([*inputs, *right])
            assert not any(solver.solve([*inputs, -literal]) for literal in right)


@pytest.mark.parametrize("length", [2, 6, 7, 37, 50])
def test_at_most_one_of_a_long_list(length):
    formula, variables = Formula(reserved=length), range(1, length + 1)
    at_most_one(formula, variables)
    with Solver("minisat22", bootstrap_with=formula.clauses) as solver:
        for true in map(set, [(), *product(variables, repeat=2)]):
            inputs = [variable if variable in true else -variable for variable in variables]
            assert solver.solve(inputs) == (len(true) <= 1)


def test_the_formula_grows_with_the_digits_of_the_costs_not_their_size():
    market, rng = Estate(agents=30).generate(0).market, random.Random(0)
    costs = [rng.randrange(10**12) for _ in range(30)]
    assert len(cheaper_than(with_costs(market, costs), sum(costs) // 2).clauses) < 100_000
    equal = cheaper_than(with_costs(market, [10**12] * 30), 15 * 10**12)
    assert equal.clauses == cheaper_than(market, 15).clauses


def test_empty_seats_cost_no_clauses():
    wishes, held = {"Ann": ["x"], "Bo": ["x"]}, {"Ann": "y"}
    market = Instance.from_dicts(wishes, held, {"x": 10**6}).market
    assert len(efficient_allocations(market).clauses) < 30
    assert len(models(efficient_allocations(market), market)) == 1


def test_an_object_that_everybody_wants_joins_only_a_bounded_group():
    others = np.arange(1, 300)
    target = [1, 0, *np.column_stack([0 * others, others]).ravel()]
    market = Market.from_lists(np.ones(300), np.arange(0, 601, 2), np.array(target))
    assert len(list(joins(market))) == 127


def test_building_stops_at_the_size_limit_and_at_the_deadline(monkeypatch):
    market = Complete(agents=20).generate(0).market
    with pytest.raises(TimeoutError):
        efficient_allocations(market, deadline=0)
    monkeypatch.setattr(formula_module, "MOST_CLAUSES", 1000)
    with pytest.raises(TooLargeError, match="over 1,000 clauses"):
        efficient_allocations(market)


def test_version_1_of_the_formula_never_changes(write):
    """Stored proofs would no longer verify. This pins the reader's numbering too."""
    estate = Estate(agents=40, seats=3, list_length=8, max_cost=1000)
    cases = {
        "housing": (read_instance(HOUSING, HOUSING_SEATS), 105),
        "trade": (read_instance(write(DUMMY_TRADE, "wants.txt")), 2),
        "complete": (Complete(agents=20).generate(0), 13),
        "binary": (Binary(agents=400, seats=2).generate(0), 50),
        "estate": (estate.generate(0), 12_345),
    }
    hashes = {}
    for name, (instance, cost) in cases.items():
        stored = read_instance(write(format_instance_json(instance), "instance.json"))
        text = b"".join(dimacs_lines(stored.market, cost, stored.cost_decimals))
        hashes[name] = hashlib.sha256(text).hexdigest()[:16]
    assert hashes == {
        "housing": "71c44ef7f4630114",
        "trade": "53990d45decd8396",
        "complete": "1daff9eba855fb00",
        "binary": "b5eca08a589a50bd",
        "estate": "e4df7345bf0bb4bb",
    }
