"""Explaining a stable allocation: the occupants of a better object come before the agent."""

from collections.abc import Iterator

import numpy as np

from mindist_bench.handout.explanation.explainer import CHOICE, NAME, Explainer
from mindist_bench.handout.wording.phrases import some_of
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import IntArray
from mindist_bench.problem.priorities import HOLDER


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
