"""The explanations of all agents at once, without saying or working out anything twice."""

import re
from typing import NamedTuple

import numpy as np

from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import IntArray
from mindist_bench.report.explanation import _Plan
from mindist_bench.report.plan_text import labels
from mindist_bench.report.stable_explanation import StablePlan

# No name holds a control character. The page's script fills these two in.
_NAME, _CHOICE = "\x01", "\x02"
_NUMBER = re.compile(r"(?<=\(choice )\d+")


class Size(NamedTuple):
    """Agents, the entries on their lists, and those of them that are better than the outcome."""

    agents: int
    entries: int
    unmet: int

    def fits(self) -> bool:
        return all(count <= most for count, most in zip(self, LARGEST, strict=True))


LARGEST = Size(agents=20_000, entries=500_000, unmet=150_000)


class Reasons(NamedTuple):
    """`by_agent` has pairs of a number in `sentences` and the choice to put into that sentence."""

    sentences: list[str]
    by_agent: dict[int, list[tuple[int, str]]]


def size_of(instance: Instance, assignment: IntArray) -> Size:
    market = instance.market
    own = market.rank[market.chosen_options(assignment)]
    unmet = np.count_nonzero(market.rank < own[market.owner])
    return Size(int(instance.is_real.sum()), market.num_options - market.num_agents, int(unmet))


def all_reasons(instance: Instance, assignment: IntArray) -> Reasons:
    plan = (_RememberingPlan if instance.priorities is None else StablePlan)(instance, assignment)
    label = labels(instance)
    numbers: dict[str, int] = {}

    def shared(line: str, name: str) -> tuple[int, str]:
        choice = _NUMBER.search(line)
        line = _NUMBER.sub(_CHOICE, line, count=1)
        for following in " '.,":
            line = line.replace(f" {name}{following}", f" {_NAME}{following}")
        return numbers.setdefault(line, len(numbers)), choice[0] if choice else ""

    by_agent = {}
    for agent in np.flatnonzero(instance.is_real).tolist():
        _outcome, *lines = plan.explain(agent)
        name = label.get(instance.agents[agent], instance.agents[agent])
        by_agent[agent] = [shared(line.removeprefix("- "), name) for line in lines]
    return Reasons(list(numbers), by_agent)


class _RememberingPlan(_Plan):
    """What stands in the way of an object is the same for everyone, and takes a search to find."""

    def __init__(self, instance: Instance, assignment: IntArray) -> None:
        super().__init__(instance, assignment)
        self.obstacles: dict[int, str] = {}

    def _obstacle(self, wanted: int, choice: str, name: str) -> str:
        if wanted not in self.obstacles:
            self.obstacles[wanted] = super()._obstacle(wanted, _CHOICE, _NAME)
        return self.obstacles[wanted].replace(_CHOICE, choice).replace(_NAME, name)
