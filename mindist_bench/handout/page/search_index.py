"""The data behind the page's search: each agent's outcome, and the explanation of it."""

from typing import Any, NamedTuple

import numpy as np

from mindist_bench.handout.explanation import NOTHING_HIGHER, explainer_for
from mindist_bench.handout.facts.plan import Plan
from mindist_bench.problem.market import NOTHING
from mindist_bench.problem.trades.dummies import final_items


class IndexSize(NamedTuple):
    """How many agents and preferences there are. `unmet` ones rank above the assigned object."""

    agents: int
    preferences: int
    unmet: int

    def allows_explanations(self) -> bool:
        return all(count <= most for count, most in zip(self, MOST_EXPLAINED, strict=True))


MOST_AGENTS = 50_000
MOST_EXPLAINED = IndexSize(agents=20_000, preferences=500_000, unmet=150_000)


def size_of(plan: Plan) -> IndexSize:
    market, agents = plan.instance.market, int(plan.instance.is_real.sum())
    own = market.rank[market.chosen_options(plan.assignment)]
    unmet = np.count_nonzero(market.rank < own[market.owner])
    return IndexSize(agents, market.num_options - market.num_agents, int(unmet))


def search_index(plan: Plan, is_explained: bool) -> dict[str, Any]:
    """Build the JSON that search.js reads.

    Each of `people` is a label, an outcome, an exchange and a step in it (0 for none), and reasons.
    A reason is an index into `sentences`, and the choice to put into that sentence.
    """
    instance, people = plan.instance, []
    places = np.column_stack(plan.exchanges.places()).tolist()
    explainer = explainer_for(instance, plan.assignment) if is_explained else None
    sentences: dict[str, int] = {}
    for agent, outcome in _outcomes(plan).items():
        told = []
        if explainer is not None:
            told = [(NOTHING_HIGHER, "")] if explainer.has_first_choice(agent) else []
            told += [(text, explainer.choice(option)) for text, option in explainer.reasons(agent)]
        reasons = [(sentences.setdefault(text, len(sentences)), choice) for text, choice in told]
        people.append([plan.agent_labels[agent], outcome, *places[agent], reasons])
    return {"people": people, "sentences": list(sentences), "chains": plan.exchanges.chains}


def _outcomes(plan: Plan) -> dict[int, str]:
    instance, objects, outcomes = plan.instance, plan.instance.objects, {}
    final = final_items(instance, plan.assignment)
    receivers = {item: to for cycle in plan.numbered for item, _, to in cycle.shipments or []}
    agents = np.flatnonzero(instance.is_real).tolist()
    for agent, before, after in zip(agents, *plan.ranks, strict=True):
        held, got = instance.market.endowment[agent], final[agent]
        if got == NOTHING:
            outcome = "Is a newcomer, and gets no seat."
        elif held == NOTHING:
            outcome = f"Is a newcomer, and gets {objects[got]} (choice {after})."
        elif instance.users:
            outcome = "Is not traded."
            if held != got:
                receiver, item = receivers[instance.agents[agent]], plan.agent_labels[got]
                outcome = f"Goes to {receiver}, in return for {item}, choice {after}."
        elif held == got:
            outcome = f"Stays at {objects[held]} (choice {after})."
        else:
            outcome = f"Moves from {objects[held]} (choice {before}) to {objects[got]}"
            outcome += f" (choice {after})."
        outcomes[agent] = outcome
    return outcomes
