"""Calling a formulation's `separate`, and solving again on a backend that cannot call back."""

import logging
import math
import traceback
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from inspect import signature
from types import CodeType
from typing import Any

from pyomo.core.expr.relational_expr import EqualityExpression, RelationalExpression
from pyomo.repn import generate_standard_repn

from mindist_bench.backends.protocol import Backend, Ending, Job, Point, Row, SolverOutput
from mindist_bench.methods.milp.formulation import Formulation
from mindist_bench.methods.milp.program import Program
from mindist_bench.problem.errors import SolverError, described
from mindist_bench.problem.market import Market
from mindist_bench.processes.deadlines import DeadlinePassed, call_until

_LEAST_VIOLATION = 1e-4
"""The least violation of a lazy row that counts.

A solver may take a row that is violated by less as satisfied, and offer the same point again.
"""
_LONGEST_ROW_TEXT = 200

_log = logging.getLogger("mindist_bench")


def has_lazy_rows(formulation: Formulation) -> bool:
    """Tell whether the formulation's `separate` is meant for us to call.

    One that was written for version 1.2 may have a `separate` of its own. That takes other
    arguments, or its other methods call it.
    """
    try:
        signature(formulation.separate).bind("market", "model")  # type: ignore[attr-defined]
    except (AttributeError, TypeError, ValueError):
        return False
    members = [item for kind in type(formulation).__mro__ for item in vars(kind).items()]
    codes = [getattr(member, "__code__", None) for name, member in members if name != "separate"]
    return not any(map(_mentions_separate, codes))


def _mentions_separate(code: object) -> bool:
    if not isinstance(code, CodeType):
        return False
    return "separate" in code.co_names or any(map(_mentions_separate, code.co_consts))


class Separator:
    """A go-between that shows a solver's points to the formulation, and returns violated rows.

    Attributes:
        rows: the distinct rows that the solver was given.
        failure: the error that ends the solve, if the formulation's code is at fault.
    """

    def __init__(self, formulation: Any, market: Market, program: Program, deadline: float) -> None:
        self._separate = partial(formulation.separate, market, program.model)
        self._owner = f"separate() of {type(formulation).__name__}"
        self._program, self._deadline = program, deadline
        self._names = {id(variable): name for name, variable in program.variables.items()}
        self._variables = [(name, one, one.is_integer()) for name, one in program.variables.items()]
        self.rows: set[Row] = set()
        self.failure: SolverError | None = None

    def __call__(self, values: Mapping[str, float], point: Point) -> list[Row]:
        """Return the violated rows, or raise `DeadlinePassed` or `SolverError` for no answer."""
        is_integral = point is not Point.FRACTIONAL
        for name, variable, is_integer in self._variables:
            value = values.get(name, 0.0)
            variable.set_value(round(value) if is_integer and is_integral else value, True)
        try:
            rows = call_until(self._deadline, partial(self._violated, point))
        except SolverError as error:
            self.failure = error
            raise
        except (Exception, SystemExit) as error:
            _log.error("%s", traceback.format_exc().rstrip())
            self.failure = SolverError(f"{self._owner} failed: {described(error)}")
            raise self.failure from None
        self.rows.update(rows if point is not Point.CANDIDATE else ())
        return rows

    def _violated(self, point: Point) -> list[Row]:
        found = self._separate()
        found = () if found is None else found if isinstance(found, Iterable) else [found]
        rows, idle = [], []
        for inequality in found:
            row, violation = self._row(inequality)
            if violation <= _LEAST_VIOLATION:
                idle.append(inequality)
            elif point is Point.CANDIDATE:
                return [row]
            else:
                rows.append(row)
        if idle and not rows and point is not Point.FRACTIONAL:
            text = str(idle[0])[:_LONGEST_ROW_TEXT]
            raise SolverError(f"{self._owner} gave a row that cuts nothing off: {text}")
        return rows

    def _row(self, inequality: Any) -> tuple[Row, float]:
        """Convert an inequality, and measure by how much the variables' values violate it."""
        if inequality is True:  # Python has compared two numbers.
            return Row((), (), -math.inf, math.inf), 0
        if not isinstance(inequality, RelationalExpression) or inequality.nargs() != 2:
            text = str(inequality)[:_LONGEST_ROW_TEXT]
            raise SolverError(
                f"{self._owner} must give Pyomo inequalities with two sides, not {text}"
            )
        left, right = inequality.args
        linear = generate_standard_repn(left - right, quadratic=False)
        if not linear.is_linear() or getattr(inequality, "strict", False):
            text = str(inequality)[:_LONGEST_ROW_TEXT]
            raise SolverError(f"{self._owner} must give linear rows with <=, >= or ==, not {text}")
        variables, factors, most = linear.linear_vars, linear.linear_coefs, -float(linear.constant)
        names = tuple(self._names.get(id(variable), "") for variable in variables)
        if "" in names:
            unknown = variables[names.index("")].name
            raise SolverError(f"{self._owner} uses {unknown}, which formulate() did not declare")
        activity = sum(factor * one.value for factor, one in zip(factors, variables, strict=True))
        least = most if isinstance(inequality, EqualityExpression) else -math.inf
        row = Row(names, tuple(map(float, factors)), least, most)
        return row, max(activity - most, least - activity)


def solve_in_rounds(
    backend: Backend, job: Job, program: Program, is_enough: Callable[[float, float], bool]
) -> SolverOutput:
    """Solve, add the rows that the solver's solutions violate, and solve again.

    Each round's model is a relaxation, so its bound holds. `is_enough` takes that bound and the
    objective of the best accepted solution, and says whether the search is over.
    """
    separate, report = job.separate, job.report
    assert separate is not None
    best = SolverOutput(None, nodes=0)
    objective = math.inf

    def report_accepted(bound: float, _: float) -> None:
        report(max(bound, best.bound), objective)

    job = replace(job, separate=None, report=report_accepted)
    try:
        while True:
            output = backend.solve(job)
            nodes = None if output.nodes is None else (best.nodes or 0) + output.nodes
            bound = max(best.bound, output.bound)
            best = replace(output, values=best.values, bound=bound, nodes=nodes, earlier=())
            rows: dict[Row, None] = {}
            for values in [output.values, *output.earlier]:
                if values is not None and (violated := separate(values, Point.INTEGRAL)):
                    rows |= dict.fromkeys(violated)
                elif values is not None and program.solvers_objective(values) < objective:
                    best, objective = (
                        replace(best, values=values),
                        program.solvers_objective(values),
                    )
            report(best.bound, objective)
            has_ended = output.is_interrupted or output.ending not in (
                Ending.USUAL,
                Ending.OTHER_LIMIT,
            )
            if has_ended or not rows or is_enough(best.bound, objective) or not job.seconds_left:
                return best
            start = job.start if best.values is None else program.integers_of(best.values)
            program.add_rows(rows, job.model)
            job = replace(job, start=start)
    except KeyboardInterrupt:
        return replace(best, is_interrupted=True)
    except (DeadlinePassed, SolverError):  # The separator keeps its own failure.
        return best
