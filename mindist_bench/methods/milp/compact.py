"""The price model: efficiency as prices on the objects, with a row per pair of objects.

I, H, q[h]   the agents, the objects, and the capacity of h
x[i, h]      1 if agent i gets object h, for its options only
y[h, k, g]   1 if someone on h prefers k (g = 1), or ranks it equal (g = 0); where h has one seat
             this is exactly the sum of the x concerned, and needs no variable
p[h]         the price of h, from 0 to P; having nothing is an object priced 0
full[h]      0 if h has a free seat, in markets where one can
"""

from collections import defaultdict
from typing import Any

import numpy as np
import pyomo.environ as pyo

from mindist_bench.methods.milp.formulation import Formulation
from mindist_bench.problem.market import NOTHING, Market


class CompactFormulation(Formulation):
    """The integer program with a price per object, which is the method `compact`.

    It covers ties, free seats, newcomers and any costs.
    """

    def formulate(self, market: Market) -> Any:
        I, H = market.agents, market.objects
        q = np.minimum(market.capacity, len(I) + 1).tolist()
        P = len(H) if market.has_free_seats or market.has_newcomers else len(H) - 1
        options = [(i, h) for i in I for h in market.options(i)]
        enviers = enviers_of(market)
        shared = [(h, k, g) for h, k, g in enviers if h == NOTHING or q[h] != 1]

        model = pyo.ConcreteModel("MINDIST-compact")
        x = model.x = pyo.Var(options, domain=pyo.Binary)
        p = model.p = pyo.Var([*H, NOTHING], bounds=lambda _, h: (0, P * (h != NOTHING)))
        model.y = pyo.Var(shared, domain=pyo.Binary)
        y = {
            (h, k, g): model.y[h, k, g] if (h, k, g) in model.y else sum(x[i, h] for i in agents)
            for (h, k, g), agents in enviers.items()
        }
        taken = {h: sum(x[i, h] for i in agents) for h in H if (agents := market.applicants(h))}

        model.objective = pyo.Objective(
            expr=sum(market.cost_of(i, h) * x[i, h] for i, h in options)
        )
        for name in ("one_each", "seats", "filled", "free_if_vacant", "envy", "price", "one_way"):
            model.add_component(name, pyo.Constraint(pyo.Any))
        for i in I:
            model.one_each[i] = sum(x[i, h] for h in market.options(i)) == 1
        if market.has_free_seats:
            full = model.full = pyo.Var(list(taken), domain=pyo.Binary)
            for h in taken:
                model.seats[h] = taken[h] <= q[h]
                model.filled[h] = taken[h] >= q[h] * full[h]
                model.free_if_vacant[h] = p[h] <= P * full[h]
        else:
            for h in taken:
                model.seats[h] = taken[h] == q[h]
        for h, k, g in shared:
            for i in enviers[h, k, g]:
                model.envy[i, h, k] = y[h, k, g] >= x[i, h]
        for h, k, g in y:
            model.price[h, k, g] = p[k] >= p[h] + g - (P + g) * (1 - y[h, k, g])
            for back in (0, 1) if h < k else ():
                if g + back > 0 and (k, h, back) in y:
                    model.one_way[h, k, g, back] = y[h, k, g] + y[k, h, back] <= 1
        return model

    def _estimate_nonzeros(self, market: Market) -> float:
        lengths = np.diff(market.start).astype(float)
        pairs = float(lengths @ (lengths - 1)) / (1 if market.has_ties else 2)
        return 3 * market.num_options + 2 * pairs + 4 * min(pairs, market.num_objects**2)

    def _largest_m(self, market: Market) -> float:
        """Bound the factor by which the big-M rows magnify the solver's tolerance.

        A price row may be violated by P + 1 tolerances. With ties, a cycle may gain just 1.
        """
        return float(market.num_objects + 1) ** (2 if market.has_ties else 1)


def enviers_of(market: Market) -> dict[tuple[int, int, int], list[int]]:
    """List by (h, k, g) the agents who, given h, would prefer k (g = 1) or tie it (g = 0)."""
    enviers = defaultdict(list)
    for i in market.agents:
        ranked = [(h, market.rank_of(i, h)) for h in market.options(i)]
        for h, own in ranked:
            for k, other in ranked:
                if other <= own and k != h:
                    enviers[h, k, int(other < own)].append(i)
    return enviers
