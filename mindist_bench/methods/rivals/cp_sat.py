"""The method `cp-sat`: the solver of Google's OR-Tools."""

from collections.abc import Iterable
from importlib import import_module
from typing import Any

from mindist_bench.methods.rivals.elimination import forbid_cycles
from mindist_bench.methods.rivals.model import Envy, RivalModel
from mindist_bench.methods.rivals.rival import Rival, SolverUpdate
from mindist_bench.problem.errors import SolverError, TooLargeError
from mindist_bench.problem.market import Market
from mindist_bench.problem.method import Budget
from mindist_bench.problem.result import ModelSize
from mindist_bench.processes.forking import Parent

_MOST_JOINS, _MOST_JOINS_PER_ARC = 1_000_000, 60
"""The most clauses of vertex elimination. Beyond that, the prices are integer variables."""
_MANY_AGENTS_PER_OBJECT = 25
"""The agents per object from which the linear relaxation helps more than core-guided search."""

_NO_PRESOLVE = (
    "cp_model_presolve: false cp_model_probing_level: 0 symmetry_level: 0 "
    "use_sat_inprocessing: false"
)
_FIRST_SOLUTION = "stop_after_first_solution: true linearization_level: 0"
_CORE_GUIDED = (
    "optimize_with_core: true linearization_level: 0 core_minimization_level: 1 "
    "cover_optimization: false"
)


class CpSat(Rival):
    """CP-SAT, with vertex elimination against cycles of envy, and capacities as linear rows."""

    module = "ortools.sat.python.cp_model"

    def version(self) -> str:
        self.load()
        return str(import_module("ortools").__version__)

    def search(self, market: Market, budget: Budget, parent: Parent) -> None:
        cp_model, model = self.load(), RivalModel(market)
        problem = cp_model.CpModel()
        parent.send(SolverUpdate(size=_add_model(model, problem.proto)))

        class SendAllocation(cp_model.CpSolverSolutionCallback):  # type: ignore[name-defined, misc]
            def on_solution_callback(self) -> None:
                values = zip(range(market.num_options), self.response_proto.solution, strict=False)
                parent.send(SolverUpdate(options=[option for option, value in values if value]))

        for parameters in self._parameters(market, budget):
            solver = cp_model.CpSolver()
            if not solver.parameters.merge_text_format(parameters):
                raise SolverError(f"CP-SAT {self.version()} does not know our parameters")
            solver.parameters.num_workers = budget.threads
            solver.parameters.random_seed = budget.seed
            solver.parameters.absolute_gap_limit = 0
            solver.best_bound_callback = lambda bound: parent.send(SolverUpdate(lower=round(bound)))
            if (status := solver.solve(problem, SendAllocation())) == cp_model.OPTIMAL:
                return parent.send(SolverUpdate(is_optimal=True))
        raise SolverError(f"CP-SAT stopped as {status.name}: {solver.solution_info()}")

    def _parameters(self, market: Market, budget: Budget) -> list[str]:
        """List the parameters of each call of the solver."""
        if not self.cores or market.num_agents >= _MANY_AGENTS_PER_OBJECT * market.num_objects:
            return [""]
        if budget.threads == 1:
            # Core-guided search alone would find no allocation until the very end.
            return [f"{_NO_PRESOLVE} {_FIRST_SOLUTION}", f"{_NO_PRESOLVE} {_CORE_GUIDED}"]
        # Core-guided search becomes the first worker of CP-SAT's own portfolio.
        worker = f"subsolver_params {{ name: 'cores' {_CORE_GUIDED} }} extra_subsolvers: 'cores'"
        return [f"{_NO_PRESOLVE} {worker}"]


def _add_model(model: RivalModel, proto: Any) -> ModelSize:
    """Write straight into the protocol buffer, which avoids `CpModel`'s objects and checks."""
    envies: dict[Envy, int] = {}
    try:
        forbid_cycles(model, min(_MOST_JOINS, _MOST_JOINS_PER_ARC * len(model.envy_causes)))
    except TooLargeError:
        envies = model.envy_literals()
    formula, costs = model.formula, model.costs
    for _ in range(formula.num_variables):
        proto.variables.add().domain.extend((0, 1))
    constraints = proto.constraints
    for clause in formula.clauses:
        constraints.add().bool_or.literals.extend(_indices(clause))
    for variables, size, is_full in model.cardinalities:
        indices, ones = _indices(variables), [1] * len(variables)
        if is_full != formula.true:
            _add_linear(proto, indices, ones, (0, size), formula.true)
        if is_full == formula.true and size == 1:
            constraints.add().exactly_one.literals.extend(indices)
        else:
            _add_linear(proto, indices, ones, (size, size), is_full)
    num_prices = model.market.num_objects if envies else 0
    for _ in range(num_prices):
        proto.variables.add().domain.extend((0, num_prices))
    for (held, wanted, is_strict), literal in envies.items():
        prices = [formula.num_variables + obj for obj in (wanted, held)]
        _add_linear(proto, prices, [1, -1], (int(is_strict), num_prices), literal)
    proto.objective.vars.extend(_indices(costs.weights))
    proto.objective.coeffs.extend([-weight for weight in costs.weights.values()])
    proto.objective.offset = costs.offset + sum(costs.weights.values())
    return model.size(num_prices, len(envies), 3 * len(envies))


def _indices(literals: Iterable[int]) -> list[int]:
    """Convert literals for CP-SAT, which counts from 0 and writes the negation of v as -v - 1."""
    return [literal - (literal > 0) for literal in literals]


def _add_linear(
    proto: Any, indices: list[int], factors: list[int], bounds: tuple[int, int], only_if: int
) -> None:
    row = proto.constraints.add()
    row.enforcement_literal.extend(_indices([only_if]))
    row.linear.vars.extend(indices)
    row.linear.coeffs.extend(factors)
    row.linear.domain.extend(bounds)
