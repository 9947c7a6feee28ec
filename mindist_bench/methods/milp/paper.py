"""MINDIST-ILP, from section 5 of Salman (2025).

I, H         the agents and the objects
q[h]         the capacity of h
omega[i]     the endowment of i
A[i]         the objects that i accepts, as they are at least as good as omega[i]
pr(i, k, h)  1 if i prefers k to h
x[i, h]      1 if i gets h
u[i]         in [0, 1], and higher than u[j] whenever i envies j
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pyomo.environ as pyo

from mindist_bench.methods.milp.formulation import Formulation
from mindist_bench.problem.errors import InputError, UnsupportedError, require_flag
from mindist_bench.problem.market import Market


@dataclass(frozen=True, kw_only=True)
class PaperFormulation(Formulation):
    """The paper's model, which is the method `paper`.

    The paper asks for a very big M and a very small ε, but then M times the solver's integrality
    tolerance exceeds ε. As u lies in [0, 1], ε = 1/n and M = 1 + ε are enough for n agents.

    Attributes:
        all_rows: build the model as printed, with the variables that IP-3 forces to 0 and the rows
            of IP-4 that can never bind. Without those variables, IP-3 is the same as IP-2.
        big_m: M, if not 1 + ε.
        epsilon: ε, if not 1/n.
    """

    all_rows: bool = False
    big_m: float | None = None
    epsilon: float | None = None

    def __post_init__(self) -> None:
        require_flag("all_rows", self.all_rows)
        for name, value in [("big_m", self.big_m), ("epsilon", self.epsilon)]:
            if value is not None and not (isinstance(value, int | float) and 0 < value < math.inf):
                raise InputError(f"{name} must be a positive number, not {value!r}")

    def formulate(self, market: Market) -> Any:
        _require_the_papers_setting(market)
        I, H, pr = market.agents, market.objects, market.prefers
        q, omega = market.capacity.tolist(), market.endowment.tolist()
        A = [market.options(i) for i in I]
        epsilon = self.epsilon or 1 / len(I)
        M = self.big_m or 1 + epsilon
        objects_of = [H if self.all_rows else sorted(A[i]) for i in I]
        agents_of = [I if self.all_rows else market.applicants(h) for h in H]

        model = pyo.ConcreteModel("MINDIST-ILP")
        x = model.x = pyo.Var([(i, h) for i in I for h in objects_of[i]], domain=pyo.Binary)
        u = model.u = pyo.Var(I, bounds=(0, 1))

        model.objective = pyo.Objective(expr=sum(x[i, omega[i]] for i in I), sense=pyo.maximize)
        model.IP1, model.IP2, model.IP3, model.IP4 = (pyo.Constraint(pyo.Any) for _ in range(4))
        for h in H:
            if agents_of[h]:
                model.IP1[h] = sum(x[i, h] for i in agents_of[h]) == q[h]
        for i in I:
            model.IP2[i] = sum(x[i, h] for h in objects_of[i]) == 1
            if self.all_rows:
                model.IP3[i] = sum(x[i, h] for h in sorted(A[i])) == 1
        for i, j, h, k in product(I, I, H, H) if self.all_rows else _rows_that_can_bind(market):
            model.IP4[i, j, h, k] = (
                M * (x[i, h] + x[j, k] + pr(i, k, h) - 3) <= u[i] - u[j] - epsilon
            )
        return model

    def _estimate_nonzeros(self, market: Market) -> float:
        _require_the_papers_setting(market)
        if self.all_rows:
            pairs = float(market.num_agents) * market.num_objects
            return 3 * pairs + 4 * pairs**2
        other_applicants = np.bincount(market.target)[market.target] - 1.0
        options_below = market.home[market.owner] - np.arange(market.num_options)
        return 2 * market.num_options + 4 * float(other_applicants @ options_below)


def _rows_that_can_bind(market: Market) -> Iterator[tuple[int, int, int, int]]:
    """Yield the indices where agent i accepts h and prefers k, and another agent j accepts k."""
    for i in market.agents:
        accepted = market.options(i)
        for at, h in enumerate(accepted):
            yield from ((i, j, h, k) for k in accepted[:at] for j in market.applicants(k) if j != i)


def _require_the_papers_setting(market: Market) -> None:
    features = {
        "ties": market.has_ties,
        "free seats": market.has_free_seats,
        "newcomers": market.has_newcomers,
        "moving costs or other objectives": bool(np.any(market.cost != market.is_move)),
    }
    if present := [name for name, found in features.items() if found]:
        raise UnsupportedError(
            f"the paper's model does not cover {', '.join(present)}; use 'compact' or 'auto'"
        )
