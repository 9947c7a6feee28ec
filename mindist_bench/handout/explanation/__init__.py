"""Why an agent did not get the objects that it ranks higher: `--explain`, and the page's search."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from mindist_bench.formats.building.submarkets import in_market
from mindist_bench.formats.faults import Faults, Place, quote
from mindist_bench.formats.names import Names
from mindist_bench.handout.explanation.efficient import EfficientExplainer
from mindist_bench.handout.explanation.explainer import Explainer
from mindist_bench.handout.explanation.stable import StableExplainer
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import IntArray


def agents_named(instance: Instance, typed: str, faults: Faults, place: Place) -> list[int]:
    """Find the agent of that name, or else that person's agents in all markets or user's items."""
    agents, users = Names("agent", instance.agents), Names("user", filter(None, instance.users))
    if not agents.matches(typed) and (named := users.matches(typed)):
        real = np.flatnonzero(instance.is_real).tolist()
        return [item for item in real if instance.users[item] in named]
    requests = (agents.matches(in_market(typed, one)) for one in dict.fromkeys(instance.submarkets))
    if not agents.matches(typed) and (named := list(chain.from_iterable(requests))):
        return [agents.exact[name] for name in named]
    agent = agents.find(typed, faults, place)
    if agent in instance.dummies:
        faults.add(place, f"{quote(typed)} is a dummy; name a real item or its user")
    faults.raise_if_any()
    return [] if agent is None else [agent]


def explainer_for(instance: Instance, assignment: IntArray) -> Explainer:
    """Make the explainer for an assignment that is efficient or, with priorities, stable."""
    kind = EfficientExplainer if instance.priorities is None else StableExplainer
    return kind(instance, assignment)


def explain(instance: Instance, assignment: IntArray, agents: list[int]) -> Iterator[str]:
    explainer = explainer_for(instance, assignment)
    for agent in agents:
        yield from explainer.lines(agent)
