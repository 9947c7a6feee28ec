"""A formulation's model for one market: checked against the contract, and written to a file."""

import logging
import math
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.modeling import unique_component_name
from pyomo.core.base.label import cpxlp_label_from_name
from pyomo.repn import generate_standard_repn
from pyomo.repn.plugins.lp_writer import LPWriter

from mindist_bench.backends.protocol import QUADRATIC, SOS, Row
from mindist_bench.methods.milp.formulation import Formulation
from mindist_bench.methods.milp.precision import Precision
from mindist_bench.problem.errors import InputError, TooLargeError
from mindist_bench.problem.market import NOTHING, IntArray, Market
from mindist_bench.problem.result import ModelSize

MAX_NONZEROS = 6_000_000
"""The largest model that is built. Pyomo needs about 2 GB and a minute for one of this size."""
_LONGEST_NAME = 80
"""The longest name in a model file. CBC drops all names if one has over 100 characters."""


class Program:
    """A formulation's model. An objective in `x` alone is checked to be the total cost.

    Attributes:
        model: the Pyomo model.
        precision: how the solver's objective values translate into costs.
        variables: those in the file that was last written, by their names there.
        has_quadratic_rows: whether the LP file that was last written has such a row.

    Raises:
        InputError: the model breaks the contract of `Formulation.formulate`.
        TooLargeError: the model would be too large to build.
    """

    def __init__(self, formulation: Formulation, market: Market, tolerance: float = 0) -> None:
        self._market, self._name = market, type(formulation).__name__
        if (nonzeros := formulation._estimate_nonzeros(market)) > MAX_NONZEROS:
            raise TooLargeError(
                f"the model would have about {nonzeros:,.0f} nonzeros, beyond the limit of "
                f"{MAX_NONZEROS:,}; the method 'auto' needs no such model"
            )
        with _quiet_when_interrupted():
            self.model = formulation.formulate(market)
        self._require_variables()
        # In a file, having nothing is the object after the last, as names have no minus sign.
        objects = market.num_objects + 1
        self._x_names = {id(x): f"x({i}_{h % objects})" for (i, h), x in self.model.x.items()}
        self._terms, offset = self._linear_objective()
        self.variables: dict[str, Any] = {}
        self.has_quadratic_rows = self._has_sos_rows = False
        self._numbers = count()
        if isinstance(priority := self.model.component("priority"), pyo.Suffix):
            priority.direction = pyo.Suffix.LOCAL  # The file's writer would warn of any other.
        weight = market.highest_total_cost
        if all(id(variable) in self._x_names for _, variable in self._terms):
            offset = self._cost_minus_terms()
        else:
            weight = max(weight, sum(abs(coefficient) for coefficient, _ in self._terms))
        largest_m = formulation._largest_m(market)
        self.precision = Precision.of(market, largest_m, offset, weight, forced=tolerance)

    def _error(self, cause: str) -> InputError:
        return InputError(f"the formulation {self._name}: {cause}")

    def _require_variables(self) -> None:
        model, market = self.model, self._market
        if not isinstance(model, pyo.Block) or not model.is_constructed():
            raise self._error(
                f"formulate() must return a ConcreteModel, not {type(model).__name__}"
            )
        if not isinstance(x := model.component("x"), pyo.Var) or x.dim() != 2:
            raise self._error("the model needs a variable x[agent, object]")
        for i, h in zip(market.owner.tolist(), market.target.tolist(), strict=True):
            if h != NOTHING and (i, h) not in x:
                raise self._error(f"x[{i}, {h}] is missing, though agent {i} accepts object {h}")
        for (i, h), variable in x.items():
            if i not in market.agents or h not in range(NOTHING, market.num_objects + 1):
                raise self._error(f"x[{i!r}, {h!r}] is not for an agent and an object")
            if not (variable.is_integer() or variable.fixed):
                raise self._error(f"x[{i}, {h}] must be binary")

    def _linear_objective(self) -> tuple[list[tuple[float, Any]], float]:
        """Return the terms and the constant of the objective, as a minimisation."""
        objectives = list(self.model.component_data_objects(pyo.Objective, active=True))
        if len(objectives) != 1 or objectives[0] is not self.model.component("objective"):
            raise self._error("the model needs exactly one active objective, called `objective`")
        linear = generate_standard_repn(objectives[0].expr, quadratic=False)
        if not linear.is_linear():
            raise self._error("the objective must be linear")
        sign = -1 if objectives[0].sense == pyo.maximize else 1
        pairs = zip(linear.linear_coefs, linear.linear_vars, strict=True)
        return [
            (sign * float(value), variable) for value, variable in pairs
        ], sign * linear.constant

    def _cost_minus_terms(self) -> float:
        """Find the constant by which every allocation's cost exceeds the objective's terms.

        Each agent takes one option, so the difference must be the same for all its options.
        """
        market, x, total = self._market, dict(self.model.x.items()), 0.0
        coefficients = {id(variable): value for value, variable in self._terms}
        for i in market.agents:
            differences = {}
            for h in market.options(i):
                variable = x.get((i, h), x.get((i, h % (market.num_objects + 1))))
                if variable is not None and variable.fixed and variable.value:
                    differences = {h: float(market.cost_of(i, h))}
                    break
                if variable is None or not (variable.fixed or variable.ub == 0):
                    differences[h] = market.cost_of(i, h) - coefficients.get(id(variable), 0.0)
            low, high = min(differences.values(), default=0), max(differences.values(), default=0)
            if not math.isclose(low, high, rel_tol=0, abs_tol=1e-9):
                costs = ", ".join(f"{market.cost_of(i, h)} for x[{i}, {h}]" for h in differences)
                raise self._error(f"its objective is not the total cost, which has {costs}")
            total += low
        return total

    def _degrees(self) -> Iterator[tuple[str, int | None]]:
        """Yield each row's name and degree. That is slow, so it is done only to word an error."""
        for row in self.model.component_data_objects(pyo.Constraint, active=True):
            yield row.name, generate_standard_repn(row.body).polynomial_degree()

    def special_rows(self) -> dict[str, str]:
        """Name a row of each kind, other than linear, that the written file has."""
        rows = {}
        if self.has_quadratic_rows:
            rows[QUADRATIC] = next((name for name, degree in self._degrees() if degree == 2), "")
        if self._has_sos_rows:
            rows[SOS] = next(self.model.component_data_objects(pyo.SOSConstraint, active=True)).name
        return rows

    def minimise(self, *, in_costs: bool) -> None:
        """Restate the objective as the total cost, or else in the terms of `precision`."""
        scale, constant = (1, self.precision.offset) if in_costs else (self.precision.scale, 0)
        terms = (value / scale * variable for value, variable in self._terms)
        self.model.objective.set_value(sum(terms, constant))
        self.model.objective.sense = pyo.minimize

    def write(self, path: Path, *, readable: bool = False) -> None:
        """Write an LP or MPS file. Only `x` keeps its name, unless `readable` is set."""
        used, variables = set(self._x_names.values()), self.variables
        # A variable keeps its name when the file is written again.
        known = {id(variable): name for name, variable in variables.items()} | self._x_names

        def label(component: Any) -> str:
            name = known.get(id(component))
            if name is None:
                name = _readable(component, used) if readable else f"v{next(self._numbers)}"
            if component.ctype is pyo.Var:
                variables[name] = component
            return name

        with _quiet_when_interrupted(), self._naming_nonlinear_rows():
            if path.suffix.lower() == ".mps":
                options = {"labeler": label, "skip_objective_sense": True}
                self.model.write(str(path), format="mps", io_options=options)
            else:
                with path.open("w", encoding="utf-8", newline="") as file:
                    LPWriter().write(self.model, file, labeler=label)
                text = path.read_bytes()
                self.has_quadratic_rows = b"[\n" in text
                self._has_sos_rows = b"\nSOS\n" in text
                if self.has_quadratic_rows:  # SCIP cannot read squares as Pyomo writes them.
                    path.write_bytes(text.replace(b" ^ 2\n", b" ^2\n"))

    def add_rows(self, rows: Iterable[Row], path: Path) -> None:
        """Add rows to the model, and write its file again."""
        added = self._own_rows()
        for names, factors, least, most in rows:
            left = sum(f * self.variables[name] for name, f in zip(names, factors, strict=True))
            added.add(left == most if least == most else left <= most)
        self.write(path)

    def write_all_variables(self, path: Path) -> None:
        """Put the variables that are in no row yet into the file too, as lazy rows may use them."""
        written = set(map(id, self.variables.values()))
        every = self.model.component_data_objects(pyo.Var)
        if missing := [one for one in every if id(one) not in written and not one.fixed]:
            self.model.add_component(unique_component_name(self.model, "total"), total := pyo.Var())
            self._own_rows().add(sum(missing) == total)
            self.write(path)

    def _own_rows(self) -> Any:
        self.model.add_component(
            unique_component_name(self.model, "added"), rows := pyo.ConstraintList()
        )
        return rows

    def fix_to_zero(self, pairs: Iterable[tuple[int, int]]) -> None:
        """Rule these options out, as far as the model has a free variable for them."""
        for pair in pairs:
            if pair in self.model.x and not self.model.x[pair].fixed:
                self.model.x[pair].fix(0)

    def priorities(self) -> dict[str, int]:
        """Read the model's suffix `priority`, by the variables' names in the file."""
        suffix = self.model.component("priority")
        if not isinstance(suffix, pyo.Suffix):
            return {}
        found = {
            name: suffix.get(one, suffix.get(one.parent_component()))
            for name, one in self.variables.items()
        }
        return {name: int(priority) for name, priority in found.items() if priority}

    def given_start(self) -> dict[str, float]:
        """Collect the values that the formulation has set, if they give some agent an object."""
        values = {name: one.value for name, one in self.variables.items() if one.value is not None}
        has_start = any(values.get(name) for name in self._x_names.values())
        return self.integers_of(values) if has_start else {}

    def integers_of(self, values: Mapping[str, float]) -> dict[str, float]:
        return {
            n: float(round(v))
            for n, v in values.items()
            if n in self.variables and self.variables[n].is_integer()
        }

    def solvers_objective(self, values: Mapping[str, float]) -> float:
        """Evaluate the objective in a solution, as the solver sees it."""
        return (self.objective_at(values) - self.precision.offset) / self.precision.scale

    @contextmanager
    def _naming_nonlinear_rows(self) -> Iterator[None]:
        try:
            yield
        except (ValueError, RuntimeError):
            for name in (name for name, degree in self._degrees() if degree is None):
                cause = f"the row {name} is neither linear nor quadratic, and no backend takes that"
                raise self._error(cause) from None
            raise

    def values_of(self, assignment: IntArray) -> dict[str, float]:
        """Turn an assignment into values of those `x` that are in the file, by name."""
        objects = self._market.num_objects + 1
        return {
            name: float((assignment[i] - h) % objects == 0)
            for (i, h), x in self.model.x.items()
            if (name := self._x_names[id(x)]) in self.variables
        }

    def objective_at(self, values: Mapping[str, float]) -> float:
        """Evaluate the objective in a solution, as a cost."""
        value_of = {id(self.variables[name]): values.get(name, 0) for name in self.variables}
        return self.precision.offset + sum(c * value_of.get(id(v), 0) for c, v in self._terms)

    def assignment_of(self, values: Mapping[str, float]) -> IntArray:
        assignment = np.full(self._market.num_agents, NOTHING)
        for (i, h), x in self.model.x.items():
            value = x.value if x.fixed else values.get(self._x_names[id(x)], 0)
            if value > 0.5 and h in self._market.objects:
                assignment[i] = h
        return assignment


def _readable(component: Any, used: set[str]) -> str:
    """Make a component's own name unique and valid. With brackets it cannot be a keyword."""
    name: str = cpxlp_label_from_name(component.getname(fully_qualified=True))
    if component.ctype is pyo.Var and "(" not in name:
        name += "()"
    if name in used or len(name) > _LONGEST_NAME or not name.isascii():
        name = f"v({len(used)})"
    used.add(name)
    return name


def size_of(lp_file: Path) -> ModelSize:
    """Count the model as the solver gets it. Pyomo writes a line per name, term and bound."""
    rows, _, bounds = lp_file.read_bytes().partition(b"\ns.t.\n")[2].partition(b"\nbounds\n")
    terms = rows.count(b"\n+") + rows.count(b"\n-")
    return ModelSize(bounds.count(b" <= ") // 2, rows.count(b":\n"), terms)


@contextmanager
def _quiet_when_interrupted() -> Iterator[None]:
    """Keep Pyomo from logging Ctrl-C or a deadline as an error on standard output."""

    def is_not_an_interruption(_: logging.LogRecord) -> bool:
        return isinstance(sys.exception(), Exception | None)

    log = logging.getLogger("pyomo.core")
    log.addFilter(is_not_an_interruption)
    try:
        yield
    finally:
        log.removeFilter(is_not_an_interruption)
