"""Formulations with lazy rows, as a user would write them: sound ones, and faulty ones."""

import os
import signal
import time
from dataclasses import dataclass
from itertools import islice

import networkx as nx
import pyomo.environ as pyo

from mindist_bench import CompactFormulation, Formulation


class NoCycles(Formulation):
    """For strict preferences, in markets without free seats or newcomers."""

    def formulate(self, market):
        model = pyo.ConcreteModel()
        pairs = [(i, h) for i in market.agents for h in market.options(i)]
        x = model.x = pyo.Var(pairs, domain=pyo.Binary)
        model.objective = pyo.Objective(expr=sum(market.cost_of(*p) * x[p] for p in pairs))
        model.rows = pyo.ConstraintList()
        for i in market.agents:
            model.rows.add(sum(x[i, h] for h in market.options(i)) == 1)
        for h in market.objects:
            model.rows.add(sum(x[i, h] for i in market.applicants(h)) <= market.capacity[h])
        return model

    def cycles(self, market, model):
        gets = {i: h for (i, h), x in model.x.items() if x.value > 0.5}
        envy = nx.DiGraph((i, j) for i in gets for j in gets if market.prefers(i, gets[j], gets[i]))
        for cycle in islice(nx.simple_cycles(envy), 20):
            yield [model.x[i, gets[i]] for i in cycle]

    def separate(self, market, model):
        return [sum(cycle) <= len(cycle) - 1 for cycle in self.cycles(market, model)]


@dataclass
class Variant(NoCycles):
    how: str

    def formulate(self, market):
        model = super().formulate(market)
        model.unused = pyo.Var(bounds=(0, 0))
        return model

    def separate(self, market, model):
        for cycle in self.cycles(market, model):
            most = len(cycle) - 1
            yield {
                "is_reversed": lambda c, most: most >= sum(c),
                "is_negated": lambda c, most: sum(1 - x for x in c) >= 1,
                "uses_a_new_variable": lambda c, most: sum(c) <= most + model.unused,
                "cuts_nothing_off": lambda c, most: sum(c) <= most + 1,
                "is_quadratic": lambda c, most: c[0] * c[1] <= 0,
                "is_text": lambda c, most: "row",
                "is_foreign": lambda c, most: sum(c) <= most + _stray_variable(),
                "raises": lambda c, most: most / 0,
                "exits": lambda c, most: exit(3),
            }[self.how](cycle, most)


def _stray_variable():
    other = pyo.ConcreteModel()
    other.stray = pyo.Var(initialize=0)
    return other.stray


@dataclass
class Stalls(NoCycles):
    """Answers until it has rejected or accepted an allocation. Then it hangs, or is stopped."""

    waits_to_accept: bool
    presses_ctrl_c: bool
    is_due = has_stalled = False

    def separate(self, market, model):
        if self.is_due and not self.has_stalled:
            self.has_stalled = True
            if self.presses_ctrl_c:
                os.kill(os.getpid(), signal.SIGINT)
                time.sleep(0.3)
            while not self.presses_ctrl_c:
                time.sleep(0.01)
        rows = super().separate(market, model)
        self.is_due |= bool(rows) != self.waits_to_accept
        return rows


@dataclass
class Started(CompactFormulation):
    """Sets an allocation on `x`."""

    assignment: tuple = ()

    def formulate(self, market):
        model = super().formulate(market)
        for (i, h), x in model.x.items():
            x.value = int(self.assignment[i] == h)
        return model


@dataclass
class OwnNames(CompactFormulation):
    """Written for version 1.2, with its own `presolve`, `separate` and `lazy_rows`."""

    presolve: str = "light"

    def formulate(self, market):
        return self.separate(market, super().formulate(market))

    def separate(self, market, model):
        model.agents_seen = market.num_agents
        return model

    def columns(self, model):
        return {"lazy_rows": f"{self.presolve} on {model.agents_seen}"}
