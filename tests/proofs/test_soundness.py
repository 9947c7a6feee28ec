"""No checker accepts a proof for a plan that is not optimal, and every honest proof still holds."""

import random
from collections import defaultdict
from functools import cache
from itertools import count, islice

import pytest

from mindist_bench import solve
from mindist_bench.proofs.checkers import check_refutation, find_checker
from mindist_bench.proofs.claim import cheaper_than, dimacs_lines
from mindist_bench.proofs.errors import ProofError
from mindist_bench.proofs.proving import prove
from mindist_bench.proofs.verifying import verify
from tests.oracle import least_cost, mixed_instance
from tests.support import ROOT, cases

STORED = ROOT / "tests/proofs/stored"


def test_a_proof_that_deletes_a_reason_and_then_negates_its_literal(mindist, checker):
    status, output, _ = mindist("verify", STORED / "false")
    assert status == 1
    assert f"{checker} finds that it does not refute" in output


@pytest.mark.parametrize(("name", "cost"), [("housing-1.1.0", 10.5), ("short-1.1.0", 14)])
def test_an_honest_proof_of_an_earlier_release(name, cost, checker):
    verified = verify(STORED / name)
    assert (verified.cost, verified.checker) == (cost, checker)


@cache
def dear_plans():
    """Instances on which top trading cycles is not optimal, each with the cost of that plan."""
    instances = (mixed_instance(seed, max_agents=7) for seed in count())
    costed = ((one, one.market.total_cost(solve(one, "ttc").assignment)) for one in instances)
    return list(islice((pair for pair in costed if pair[1] > least_cost(pair[0].market)), 6))


def reasons_of(clauses):
    """The literals that unit propagation sets, each with the clause that implies it."""
    reasons = {}
    while True:
        known = len(reasons)
        for clause in clauses:
            free = [literal for literal in clause if -literal not in reasons]
            if len(free) == 1:
                reasons.setdefault(free[0], clause)
        if len(reasons) == known:
            return reasons


def generated(clauses, rng):
    """Steps on which checkers disagree: RAT additions, after deleting reasons or their like."""
    reasons, containing = reasons_of(clauses), defaultdict(list)
    for clause in clauses:
        for literal in clause:
            containing[literal].append(clause)
    fresh, steps = max(map(abs, containing)) + 1, []
    for _ in range(rng.randint(1, 3)):
        literal = rng.choice(list(reasons if rng.random() < 0.8 else containing))
        deletions = [("d", *clause) for clause in containing[literal]]
        steps += rng.choice(
            [
                [*deletions, (-literal,)],
                [*deletions, (-literal, -literal), (literal, -literal)],
                [("d", *reasons.get(literal, [literal])), (-literal, rng.choice(list(reasons)))],
                [(fresh, -literal), ("d", fresh, -literal), (-fresh,)],
                [(fresh,), ("d", fresh), (-fresh,)],
            ]
        )
    return steps


def mutated(honest, clauses, rng):
    """The refutation of the formula for the true optimum, with a few steps changed."""
    steps = list(honest)
    for _ in range(rng.randint(0, 4)):
        at = rng.randrange(len(steps) + 1)
        other = rng.choice([step for step in steps if step[0] != "d"] or clauses)
        steps[at : at + rng.randint(0, 1)] = rng.choice(
            [[], [("d", *other)], [(-other[0], *other[1:])], [other[1:]], generated(clauses, rng)]
        )
        steps = [step for step in steps if step]
    return steps


def honest_steps(instance, folder):
    prove(instance, solve(instance).assignment, folder)
    lines = (line.split()[:-1] for line in (folder / "proof.drat").read_text().splitlines())
    return [tuple(word if word == "d" else int(word) for word in line) for line in lines if line]


@pytest.mark.slow
@pytest.mark.parametrize("case", range(6))
def test_no_generated_or_mutated_proof_of_a_dear_plan_is_accepted(case, checker, tmp_path):
    instance, cost = dear_plans()[case]
    formula, proof = tmp_path / "formula.cnf", tmp_path / "proof.drat"
    formula.write_bytes(b"".join(dimacs_lines(instance.market, cost, instance.cost_decimals)))
    clauses = cheaper_than(instance.market, cost).clauses
    honest, rng = honest_steps(instance, tmp_path / "honest"), random.Random(case)
    for attempt in range(cases(12)):
        steps = mutated(honest, clauses, rng) if attempt % 2 else generated(clauses, rng)
        proof.write_text("".join(" ".join(map(str, [*step, "0\n"])) for step in [*steps, ()]))
        with pytest.raises(ProofError, match=checker):
            check_refutation(find_checker(), formula, proof)
