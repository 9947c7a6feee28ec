"""What the explanations of efficient and of stable allocations share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator

from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import NOTHING, IntArray
from mindist_bench.problem.trades.dummies import final_items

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
