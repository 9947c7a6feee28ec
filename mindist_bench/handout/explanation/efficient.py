"""Explaining an efficient allocation: the occupants of a better object cannot make way."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from mindist_bench.handout.explanation.explainer import CHOICE, NAME, Explainer
from mindist_bench.handout.wording.names import labeller
from mindist_bench.handout.wording.phrases import some_of
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import NOTHING, IntArray
from mindist_bench.problem.trades.dummies import real_wants
from mindist_bench.search.presolve.components import usable_options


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
