"""Formulations as a researcher would write them, some of them faulty on purpose."""

import sys
import time
from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo

from mindist_bench import CompactFormulation, Formulation


class Prices(Formulation):
    """The price rule written out with the market's accessors, without `x` for having nothing."""

    def formulate(self, market):
        most = market.num_objects
        model = pyo.ConcreteModel()
        pairs = [(i, h) for i in market.agents for h in market.options(i) if h >= 0]
        x = model.x = pyo.Var(pairs, domain=pyo.Binary)
        p = model.p = pyo.Var(market.objects, bounds=(0, most))
        full = model.full = pyo.Var(market.objects, domain=pyo.Binary)
        model.rows, cost = pyo.ConstraintList(), 0
        for h in market.objects:
            taken = sum(x[i, h] for i in market.applicants(h))
            model.rows.add(p[h] <= most * full[h])
            if market.applicants(h):
                model.rows.add(taken <= market.capacity[h])
            if market.capacity[h]:
                model.rows.add(taken >= market.capacity[h] * full[h])
        for i in market.agents:
            gets = {h: x[i, h] for h in market.options(i) if h >= 0}
            if len(gets) == len(market.options(i)):
                model.rows.add(sum(gets.values()) == 1)
            else:
                if gets:
                    model.rows.add(sum(gets.values()) <= 1)
                gets[-1] = 1 - sum(gets.values())
            for h, taken in gets.items():
                cost += market.cost_of(i, h) * taken
                for k in gets.keys() - {h}:
                    if not market.prefers(i, h, k):
                        rise = p[k] - (p[h] if h >= 0 else 0)
                        model.rows.add(rise >= market.prefers(i, k, h) - (most + 1) * (1 - taken))
        model.objective = pyo.Objective(expr=cost)
        return model


@dataclass
class Changed(CompactFormulation):
    """The compact model with the one change that `how` names."""

    how: str = "talks"

    def formulate(self, market):
        model = super().formulate(market)
        return getattr(self, f"_{self.how}")(model, market) or model

    def columns(self, model):
        named = {"counts": {"price_rows": np.int64(len(model.price))}, "clashes": {"seats": 1}}
        return named.get(self.how, {})

    def _talks(self, model, market):
        print("a word from the plug-in")

    _counts = _clashes = _talks

    def _raises(self, model, market):
        raise ZeroDivisionError("a slip in the plug-in")

    def _loops(self, model, market):
        while True:
            try:  # noqa: SIM105
                time.sleep(0.001)
            except Exception:
                pass

    def _shifts(self, model, market):
        model.objective.expr += 7.25

    def _maximises(self, model, market):
        model.objective.expr, model.objective.sense = -model.objective.expr, pyo.maximize

    def _doubles(self, model, market):
        model.objective.expr *= 2

    def _totals(self, model, market, extra=0):
        model.free = pyo.Var(bounds=(0, None))
        model.total = pyo.Constraint(expr=model.free >= model.objective.expr)
        model.objective.expr = model.free + extra

    def _totals_plus_one(self, model, market):
        self._totals(model, market, extra=1)

    def _fixes(self, model, market):
        for i in market.agents:
            if len(market.options(i)) == 1:
                model.x[i, market.options(i)[0]].fix(1)

    def _has_odd_names(self, model, market):
        model.odd = pyo.Var(["a b", "a_b", "é" * 200, "名"], bounds=(0, 1))
        model.odd_row = pyo.Constraint(expr=sum(model.odd.values()) <= 1)

    def _relaxes(self, model, market):
        next(iter(model.x.values())).domain = pyo.UnitInterval

    def _has_a_quadratic_row(self, model, market):
        first, second = list(model.x.values())[:2]
        model.extra = pyo.Constraint(expr=first * second + first**2 <= 2)

    def _has_continuous_squares(self, model, market):
        model.w = pyo.Var([0, 1], bounds=(0, 10))
        (first, second), some = model.w.values(), sum(list(model.x.values())[::2])
        model.least = pyo.Constraint(expr=first**2 + first * second + second**2 >= some)
        model.most = pyo.Constraint(expr=first**2 + 2 * second**2 <= 10 + some)

    def _has_a_cubic_row(self, model, market):
        first, second = list(model.x.values())[:2]
        model.extra = pyo.Constraint(expr=first * second**2 <= 1)

    def _has_an_sos_row(self, model, market):
        """A set that changes nothing, and one that alone keeps the objective from going to -1."""
        model.extra = pyo.SOSConstraint(
            var=model.x, index=[(0, h) for h in market.options(0)], sos=1
        )
        model.z = pyo.Var([0, 1], bounds=(0, 1))
        model.one_z = pyo.SOSConstraint(var=model.z, sos=1)
        model.both = pyo.Constraint(expr=model.z[0] + model.z[1] >= 1)
        model.objective.expr += 1 - model.z[0] - model.z[1]

    def _exits(self, model, market):
        sys.exit(0)

    def _drops_x(self, model, market):
        model.del_component("x")

    def _drops_an_option(self, model, market):
        del model.x[0, market.options(0)[0]]

    def _drops_the_objective(self, model, market):
        model.del_component("objective")

    def _drops_the_prices(self, model, market):
        model.price.deactivate()
        model.one_way.deactivate()

    def _returns_text(self, model, market):
        return "model"
