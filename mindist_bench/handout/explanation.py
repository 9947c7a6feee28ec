"""Why an agent did not get the objects that it ranks higher: `--explain`, and the page's search.

In an efficient allocation, the occupants of a better object cannot make way. In a stable one, they
come before the agent.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from mindist_bench.formats.building.submarkets import in_market
from mindist_bench.formats.faults import Faults, Place, quote
from mindist_bench.formats.names import Names
from mindist_bench.handout.wording import labeller, some_of
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import NOTHING, IntArray
from mindist_bench.problem.priorities import HOLDER
from mindist_bench.problem.trades.dummies import final_items, real_wants
from mindist_bench.search.presolve.components import usable_options

# These stand for the agent's name and the number of its choice, so that many agents can share a
# sentence. No name contains a control character.
NAME, CHOICE = "\x01", "\x02"
NOTHING_HIGHER = "It ranks nothing higher."


class Explainer(ABC):
    def __init__(self, instance: Instance, assignment: IntArray, label: Callable[[str], str]):
        self.instance, self.market = instance, instance.market
        self.final = final_items(instance, assignment)
        self.chosen = instance.market.chosen_options(assignment)
        self.agents = list(map(label, instance.agents))
        self.objects = list(map(label, instance.objects))

    @abstractmethod
    def reasons(self, agent: int) -> Iterator[tuple[str, int]]:
        """Yield why the agent did not get other options, as a sentence to fill in and an option."""

    def has_first_choice(self, agent: int) -> bool:
        return bool(self.market.rank[self.chosen[agent]] == 0)

    def choice(self, option: int) -> str:
        return str(self.market.rank[option] + 1)

    def lines(self, agent: int) -> Iterator[str]:
        name, own, obj = self.agents[agent], self.chosen[agent], self.final[agent]
        ending = f"choice {self.choice(own)} on its list"
        if obj == NOTHING:
            yield f"{name} gets no object."
        elif own == self.market.home[agent]:
            yield f"{name} keeps {self.instance.objects[obj]}, {ending}."
        else:
            yield f"{name} gets {self.objects[obj]}, {ending}."
        if self.has_first_choice(agent):
            yield NOTHING_HIGHER
        for sentence, option in self.reasons(agent):
            yield f"- {sentence.replace(CHOICE, self.choice(option)).replace(NAME, name)}"


class EfficientExplainer(Explainer):
    """The explainer for efficient allocations.

    `would_go` has an arc from each object to those that an occupant likes at least as much.
    """

    def __init__(self, instance: Instance, assignment: IntArray) -> None:
        super().__init__(instance, assignment, labeller(instance))
        market = instance.market
        self.usable = usable_options(market)
        seat = assignment[market.owner]
        self.no_worse = (market.rank <= market.rank[self.chosen][market.owner]) & (seat != NOTHING)
        arcs = seat[self.no_worse], market.target[self.no_worse]
        shape = (market.num_objects,) * 2
        self.obstacles: dict[int, str] = {}
        self.would_go = csr_array((np.ones(len(arcs[0]), bool), arcs), shape=shape)

    def reasons(self, agent: int) -> Iterator[tuple[str, int]]:
        market, own = self.market, self.chosen[agent]
        for option in range(market.start[agent], own):
            if market.rank[option] == market.rank[own]:
                break
            wanted = int(market.target[option])
            if wanted not in self.obstacles:  # It takes a graph search, and is the same for all.
                self.obstacles[wanted] = self._obstacle(wanted)
            sentence = self.obstacles[wanted]
            if not self.usable[option] and market.capacity[wanted] > 0:
                sentence += f" No other plan could give it to {NAME} without making someone"
                sentence += " worse off than at the start."
            yield sentence, option

    def _obstacle(self, wanted: int) -> str:
        if wanted in self.instance.dummies:
            return self._dummy_obstacle(wanted)
        subject = f"{self.objects[wanted]} (choice {CHOICE})"
        occupants = np.flatnonzero((self.final == wanted) & self.instance.is_real)
        if len(occupants) == 0:
            return f"{subject} has no seats."
        taken = f"{subject} is full: the plan has {some_of(self.agents, occupants, 'and')} there"
        reached = breadth_first_order(self.would_go, wanted, return_predecessors=False)
        reached = np.setdiff1d(reached, [wanted, *self.instance.dummies])
        if len(reached) == 0:
            return f"{taken}, who would be worse off anywhere else."
        if len(direct := np.intersect1d(self._acceptable(occupants), reached)) == 0:
            return f"{taken}, who could leave only by taking a dummy that another item needs."
        text = f"{taken}, who would leave only for {some_of(self.objects, direct, 'or')}"
        if len(onward := np.setdiff1d(reached, direct)):
            text += f"; moves from there lead only to {some_of(self.objects, onward, 'or')}"
        return f"{text}. That way there is no free seat, and nobody who would take {NAME}'s place."

    def _acceptable(self, agents: IntArray) -> IntArray:
        """Find the objects that these agents like no less than their own, through any dummies."""
        market = self.market
        options = np.flatnonzero(self.no_worse & np.isin(market.owner, agents)).tolist()
        for dummy in self.instance.dummies.intersection(market.target[options].tolist()):
            options += real_wants(self.instance, dummy)
        return market.target[options]

    def _dummy_obstacle(self, dummy: int) -> str:
        items = np.unique(self.market.target[real_wants(self.instance, dummy)])
        if len(items) == 0:
            return f"The dummy at choice {CHOICE} wants nothing that is on offer."
        subject = f"{some_of(self.objects, items, 'or')} (choice {CHOICE}, through a dummy)"
        if (item := self.final[dummy]) == dummy:
            return f"{subject} is taken, and freeing it would make someone worse off."
        taker = self.agents[np.flatnonzero((self.final == item) & self.instance.is_real)[0]]
        return (
            f"{subject} is used up: {taker} gets {self.objects[item]} through that dummy, "
            "and handing it over would make someone worse off."
        )


class StableExplainer(Explainer):
    """The explainer for stable allocations.

    `occupants` lists the agents by object and priority, and `admitted` has their priorities.
    """

    def __init__(self, instance: Instance, assignment: IntArray) -> None:
        assert instance.priorities is not None
        super().__init__(instance, assignment, label=str)
        market = instance.market
        self.priority = instance.priorities.priority_ranks(market)
        self.occupants = np.lexsort((self.priority[self.chosen], assignment))
        self.admitted = self.priority[self.chosen[self.occupants]]
        self.first = np.searchsorted(assignment[self.occupants], np.arange(market.num_objects + 1))

    def reasons(self, agent: int) -> Iterator[tuple[str, int]]:
        market, own = self.market, self.chosen[agent]
        # The page would replace NAME by an item with its user, but these sentences name no users.
        name = self.agents[agent] if self.instance.users else NAME
        for option in range(market.start[agent], market.home[agent]):
            subject = f"{self.objects[market.target[option]]} (choice {CHOICE})"
            if market.rank[option] < market.rank[own]:
                yield f"{subject} {self._obstacle(option, name)}", option
            elif option != own and market.rank[option] == market.rank[own] and self._admits(option):
                reason = "the lottery chose" if market.is_move[own] else "a move would gain nothing"
                yield f"{subject} was open to {name}, who ranks it equal: {reason}.", option

    def _admits(self, option: int) -> bool:
        obj = self.market.target[option]
        admitted = self.admitted[self.first[obj] : self.first[obj + 1]]
        has_room = len(admitted) < self.market.capacity[obj]
        return bool(has_room or np.any(admitted[-1:] > self.priority[option]))

    def _obstacle(self, option: int, name: str) -> str:
        obj, own = self.market.target[option], self.priority[option]
        seats = slice(self.first[obj], self.first[obj + 1])
        if seats.start == seats.stop:
            return "has no seats."
        ends = np.searchsorted(self.admitted[seats], [HOLDER + 1, own])
        reasons = [
            "held it already, and holders come first",
            f"had a higher priority than {name}",
            f"had the same priority as {name}, and won the lottery",
        ]
        clauses = [
            f"{some_of(self.agents, group, 'and')} {reason}"
            for group, reason in zip(np.split(self.occupants[seats], ends), reasons, strict=True)
            if len(group)
        ]
        is_unlisted = own == self.market.num_agents and ends[0] < seats.stop - seats.start
        aside = f" {name} is not on its list of priorities." if is_unlisted else ""
        return f"is full: {'; '.join(clauses)}.{aside}"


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
