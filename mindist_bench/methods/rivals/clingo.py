"""The method `clingo`: the answer set solver of Potassco, given a ground program."""

from collections.abc import Sequence
from typing import Any

from mindist_bench.methods.rivals.elimination import forbid_cycles
from mindist_bench.methods.rivals.model import Envy, RivalModel
from mindist_bench.methods.rivals.rival import Rival, SolverUpdate
from mindist_bench.problem.errors import SolverError
from mindist_bench.problem.market import Market
from mindist_bench.problem.method import Budget
from mindist_bench.problem.result import ModelSize
from mindist_bench.processes.forking import Parent
from mindist_bench.proofs.encoding import takes

_MOST_THREADS = 64
_MOST_WEIGHT = 2**31 - 1
"""The largest total weight of a rule, or of literals that clingo finds to be equivalent."""
_CORE_GUIDED, _BRANCH_AND_BOUND = "usc,oll,disjoint,stratify", "bb"

Terms = list[tuple[int, int]]
"""Literals with their weights."""


class Clingo(Rival):
    """clingo, which forbids cycles of envy by its directive `#edge` or, with ties, by clauses."""

    module = "clingo"

    def version(self) -> str:
        return str(self.load().__version__)

    def search(self, market: Market, budget: Budget, parent: Parent) -> None:
        model = RivalModel(market)
        control = self._control(model, budget)
        with control.backend() as backend:
            size = _add_model(model, backend)
            terms = [(-literal, weight) for literal, weight in model.costs.weights.items()]
            unit = _minimise(terms, backend)
        parent.send(SolverUpdate(size=size))

        def send_allocation(answer_set: Any) -> None:
            options = [at for at in range(market.num_options) if answer_set.is_true(takes(at))]
            parent.send(SolverUpdate(options=options))

        def send_bound(digits: Sequence[int]) -> None:
            parent.send(SolverUpdate(lower=model.costs.offset + unit * digits[0]))

        result = control.solve(on_model=send_allocation, on_unsat=send_bound)
        if not (result.satisfiable and (result.exhausted or not terms)):
            raise SolverError(f"clingo stopped as {result}")
        parent.send(SolverUpdate(is_optimal=True))

    def _control(self, model: RivalModel, budget: Budget) -> Any:
        """Configure the solver.

        Its threads alternate strategies. Branch and bound is faster on unequal costs, and goes
        first there.
        """
        threads = min(budget.threads, _MOST_THREADS)
        preset = "trendy" if threads == 1 else "many"
        control = self.load().Control([f"--configuration={preset}", f"--parallel-mode={threads}"])
        strategies = [_CORE_GUIDED, _BRANCH_AND_BOUND] if self.cores else [_BRANCH_AND_BOUND]
        if len(set(model.costs.weights.values())) > 1:
            strategies.reverse()
        for thread in range(threads):
            solver = control.configuration.solver[thread]
            solver.opt_strategy = strategies[thread % len(strategies)]
            solver.opt_usc_shrink = "min"
            solver.seed = budget.seed + thread
        return control


def _add_model(model: RivalModel, backend: Any) -> ModelSize:
    envies: dict[Envy, int] = {}
    if model.market.has_ties:
        forbid_cycles(model)
    else:
        envies = model.envy_literals()
    # Atoms are numbered from 1, as our variables are.
    backend.add_rule([backend.add_atom() for _ in range(model.formula.num_variables)], choice=True)
    for clause in model.formula.clauses:
        backend.add_rule([], [-literal for literal in clause])
    for variables, size, is_full in model.cardinalities:
        terms = [(variable, 1) for variable in variables]
        backend.add_weight_rule([], size + 1, terms)
        backend.add_weight_rule([filled := backend.add_atom()], size, terms)
        backend.add_rule([], [is_full, -filled])
    for (held, wanted, _), literal in envies.items():
        backend.add_acyc_edge(held, wanted, [literal])
    return model.size(rows=len(envies), nonzeros=len(envies))


def _minimise(terms: Terms, backend: Any) -> int:
    """Minimise the sum exactly, and return the cost of one unit at the highest priority.

    clingo's weights have 32 bits. A larger sum is written in digits, with a priority for each.
    """
    unit, priority = 1, 0
    while sum(weight for _, weight in terms) > _MOST_WEIGHT:
        bits = len(terms).bit_length()
        base = 2 ** (29 - bits)
        carry = [(backend.add_atom(), 2**bit) for bit in range(bits)]
        backend.add_rule([atom for atom, _ in carry], choice=True)
        # With the carry taken off, the low parts must add up to a digit. Weights cannot be
        # negative, so `shifted` is that digit plus the largest carry.
        shifted = [(literal, weight % base) for literal, weight in terms]
        shifted += [(-atom, weight * base) for atom, weight in carry]
        shift = (2**bits - 1) * base
        backend.add_weight_rule([], shift + base, shifted)
        backend.add_weight_rule([is_digit := backend.add_atom()], shift, shifted)
        backend.add_rule([], [-is_digit])
        backend.add_minimize(priority, shifted)
        terms = [(literal, weight // base) for literal, weight in terms] + carry
        unit, priority = unit * base, priority + 1
    if terms:
        backend.add_minimize(priority, terms)
    return unit
