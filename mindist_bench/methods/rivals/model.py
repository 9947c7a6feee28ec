"""The rivals' model: clauses, a cardinality constraint per agent and object, and envy arcs.

Prices that prove efficiency exist only if every cycle of envy consists of ties. The model leaves
that condition to the solver, or to `elimination`.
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
    """An arc: an agent on `held` prefers `wanted`, or ranks it equal if the envy is not strict."""

    held: int
    wanted: int
    is_strict: bool


class Cardinality(NamedTuple):
    """A limit: at most `size` of the variables are true, and exactly `size` if `is_full` is."""

    variables: list[int]
    size: int
    is_full: int


def require_short_lists(market: Market) -> None:
    """Refuse a model before building it, if a clause per pair of an agent's options is too many."""
    lengths = np.diff(market.start).astype(float)
    if (clauses := float(lengths @ (lengths + 1)) / 2) > MOST_CLAUSES:
        raise TooLargeError(
            f"the model would have over {clauses:,.0f} clauses, beyond the limit of "
            f"{MOST_CLAUSES:,}; the method 'auto' needs no such model"
        )


def size_of(formula: Formula, variables: int = 0, rows: int = 0, nonzeros: int = 0) -> ModelSize:
    """Count the formula plus the given extras. A clause counts as a row."""
    literals = sum(map(len, formula.clauses))
    return ModelSize(
        formula.num_variables + variables, len(formula.clauses) + rows, literals + nonzeros
    )


class RivalModel:
    """The model that all rivals start from.

    The variables `takes(option)` are the allocation. `envy_causes` lists them by envy arc.
    """

    def __init__(self, market: Market) -> None:
        self.market = market
        self.formula = formula = Formula(reserved=market.num_options)
        self.costs = add_costs(formula, market)
        self.envy_causes: dict[Envy, list[int]] = defaultdict(list)
        self.cardinalities = [
            Cardinality([takes(option) for option in range(first, end)], 1, formula.true)
            for first, end in pairwise(market.start.tolist())
        ]
        has_free_seats = market.has_free_seats
        has_price = [
            formula.new_variable() if has_free_seats else formula.true for _ in market.capacity
        ]
        takers = defaultdict(list)
        for option, obj in enumerate(market.target.tolist()):
            takers[obj].append(takes(option))
        for obj, seats in enumerate(market.capacity.tolist()):
            size = min(seats, len(takers[obj]) + 1)
            self.cardinalities.append(Cardinality(takers[obj], size, has_price[obj]))
        for taken, envy in _envies(market):
            if envy.held != NOTHING:
                self.envy_causes[envy].append(taken)
            if has_free_seats:
                binds = formula.true if envy.is_strict else has_price[envy.held]
                formula.add(-taken, -binds, has_price[envy.wanted])

    def envy_literals(self) -> dict[Envy, int]:
        """Make a literal per arc, for a solver that forbids cycles itself.

        Clauses forbid 2-cycles.
        """
        literals = {envy: any_of(self.formula, causes) for envy, causes in self.envy_causes.items()}
        for (held, wanted, is_strict), literal in literals.items():
            back = literals.get(Envy(wanted, held, is_strict=True))
            if back is not None and (held < wanted or not is_strict):
                self.formula.add(-literal, -back)
        return literals

    def size(self, variables: int = 0, rows: int = 0, nonzeros: int = 0) -> ModelSize:
        counted = sum(len(row.variables) for row in self.cardinalities)
        return size_of(self.formula, variables, rows + len(self.cardinalities), nonzeros + counted)


def _envies(market: Market) -> Iterator[tuple[int, Envy]]:
    target, rank = market.target.tolist(), market.rank.tolist()
    for first, end in pairwise(market.start.tolist()):
        ranked = list(zip(target[first:end], rank[first:end], strict=True))
        for option, (held, own) in enumerate(ranked, first):
            for wanted, other in ranked:
                if other <= own and wanted != held:
                    yield takes(option), Envy(held, wanted, other < own)
