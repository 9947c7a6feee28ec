"""The price rule for solvers that can count: clauses, a row per agent and object, and envy.

Every cycle of envy must consist of ties. That is left to the solver, or to `elimination`.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mindist_bench.methods.rivals.costs import add_costs, any_of
from mindist_bench.problem.errors import TooLargeError
from mindist_bench.problem.market import NOTHING, Market
from mindist_bench.problem.result import ModelSize
from mindist_bench.proofs.encoding import takes
from mindist_bench.proofs.formula import MOST_CLAUSES, Formula


class Envy(NamedTuple):
    """Someone on `held` prefers `wanted`, or ranks it equal if the envy is not strict."""

    held: int
    wanted: int
    is_strict: bool


class Row(NamedTuple):
    """At most `size` of the variables hold, and exactly so many if the literal `is_full` does."""

    variables: list[int]
    size: int
    is_full: int


def require_modest_lists(market: Market) -> None:
    """Every model has a clause for each two options of an agent, so some can be refused unbuilt."""
    lengths = np.diff(market.start).astype(float)
    if (clauses := float(lengths @ (lengths + 1)) / 2) > MOST_CLAUSES:
        raise TooLargeError(
            f"the model would have over {clauses:,.0f} clauses, beyond the limit of "
            f"{MOST_CLAUSES:,}; the method 'auto' needs no such model"
        )


def size_of(formula: Formula, variables: int = 0, rows: int = 0, nonzeros: int = 0) -> ModelSize:
    """Of the formula, with what a model has beside it. A clause is a row."""
    literals = sum(map(len, formula.clauses))
    return ModelSize(
        formula.num_variables + variables, len(formula.clauses) + rows, literals + nonzeros
    )


class Model:
    """The variables `takes` are the plan. `causes` has those that bring about each envy."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.formula = formula = Formula(reserved=market.num_options)
        self.costs = add_costs(formula, market)
        self.causes: dict[Envy, list[int]] = defaultdict(list)
        self.rows = [
            Row([takes(option) for option in range(first, end)], 1, formula.true)
            for first, end in pairwise(market.start.tolist())
        ]
        has_free_seats = market.has_free_seats
        priced = [
            formula.new_variable() if has_free_seats else formula.true for _ in market.capacity
        ]
        takers = defaultdict(list)
        for option, obj in enumerate(market.target.tolist()):
            takers[obj].append(takes(option))
        for obj, seats in enumerate(market.capacity.tolist()):
            self.rows.append(Row(takers[obj], min(seats, len(takers[obj]) + 1), priced[obj]))
        for taken, envy in _envies(market):
            if envy.held != NOTHING:
                self.causes[envy].append(taken)
            if has_free_seats:
                binds = formula.true if envy.is_strict else priced[envy.held]
                formula.add(-taken, -binds, priced[envy.wanted])

    def envy_literals(self) -> dict[Envy, int]:
        """For a solver that rules out cycles itself. Those of two objects get a clause as well."""
        literals = {envy: any_of(self.formula, causes) for envy, causes in self.causes.items()}
        for (held, wanted, is_strict), literal in literals.items():
            back = literals.get(Envy(wanted, held, is_strict=True))
            if back is not None and (held < wanted or not is_strict):
                self.formula.add(-literal, -back)
        return literals

    def size(self, variables: int = 0, rows: int = 0, nonzeros: int = 0) -> ModelSize:
        counted = sum(len(row.variables) for row in self.rows)
        return size_of(self.formula, variables, rows + len(self.rows), nonzeros + counted)


def _envies(market: Market) -> Iterator[tuple[int, Envy]]:
    target, rank = market.target.tolist(), market.rank.tolist()
    for first, end in pairwise(market.start.tolist()):
        ranked = list(zip(target[first:end], rank[first:end], strict=True))
        for option, (held, own) in enumerate(ranked, first):
            for wanted, other in ranked:
                if other <= own and wanted != held:
                    yield takes(option), Envy(held, wanted, other < own)
