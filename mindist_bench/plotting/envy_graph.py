"""The nodes and arrows of an envy graph, with an allocation's moves."""

from collections.abc import Collection
from typing import NamedTuple

from mindist_bench.problem.check import check
from mindist_bench.problem.errors import InputError, UnsupportedError, did_you_mean
from mindist_bench.problem.instance import Allocation, Instance
from mindist_bench.problem.market import NOTHING

MOST_AGENTS = 40
MOST_NODES = 40
MOST_ARROWS = 150

FIRST_CHOICE, PREFERRED, TIED = "first choice", "also preferred", "tied"


class Node(NamedTuple):
    """An object with those who hold it, or one agent who holds nothing."""

    obj: str | None
    holders: list[str]

    @property
    def name(self) -> str:
        return self.holders[0] if self.obj is None else self.obj


class Arrow(NamedTuple):
    """An arrow between two nodes, by their numbers. It is `TIED` only as a move without a gain."""

    tail: int
    head: int
    kind: str
    is_move: bool


class EnvyGraph(NamedTuple):
    nodes: list[Node]
    arrows: dict[Arrow, list[str]]
    """The agents that each arrow stands for."""
    movers: set[str]


def envy_graph(
    instance: Instance, allocation: Allocation | None, after: bool, agents: Collection[str] | None
) -> EnvyGraph:
    """Build the graph of these agents' envy, or of all, at the start or after the allocation."""
    if instance.dummies:
        raise UnsupportedError("an envy graph cannot show a math trade's dummy items")
    if after and allocation is None:
        raise InputError("after=True needs an allocation")
    shown = _numbers(instance, agents)
    _require_at_most(MOST_AGENTS, len(shown), "agents")
    if allocation is not None:
        verdict = check(instance, allocation)
        if verdict.distance is None:
            raise InputError(f"the allocation cannot be drawn: {verdict.message}")

    market = instance.market
    nodes: dict[tuple[str | None, str | None], Node] = {}
    wishes, movers = [], set()
    for agent in shown:
        name, options = instance.agents[agent], range(*market.start[agent : agent + 2])
        ranks = {_name(instance, market.target[at]): market.rank[at] for at in options}
        endowment = _name(instance, market.endowment[agent])
        given = endowment if allocation is None else allocation[name]
        held = given if after else endowment
        movers |= {name} if given != endowment else set()
        tail = held, name if held is None else None
        nodes.setdefault(tail, Node(held, [])).holders.append(name)
        for obj, rank in ranks.items():
            is_move = obj == given != held
            if rank < ranks[held] or is_move:
                kind = TIED if rank == ranks[held] else PREFERRED if rank else FIRST_CHOICE
                wishes.append((name, tail, (obj, None), kind, is_move))
    for _, _, head, _, _ in wishes:
        nodes.setdefault(head, Node(head[0], []))

    # Objects keep the instance's order, so that all drawings of it have them in the same places.
    order = {obj: at for at, obj in enumerate(instance.objects)}
    if agents is None:
        nodes = {(obj, None): Node(obj, []) for obj in _listed(instance)} | nodes
    keys = sorted(nodes, key=lambda key: len(order) if key[0] is None else order[key[0]])
    _require_at_most(MOST_NODES, len(keys), "nodes")
    arrows: dict[Arrow, list[str]] = {}
    for name, tail, head, kind, is_move in wishes:
        arrows.setdefault(Arrow(keys.index(tail), keys.index(head), kind, is_move), []).append(name)
    _require_at_most(MOST_ARROWS, len(arrows), "arrows")
    return EnvyGraph([nodes[key] for key in keys], arrows, movers)


def _name(instance: Instance, obj: int) -> str | None:
    return None if obj == NOTHING else instance.objects[obj]


def _listed(instance: Instance) -> list[str]:
    return [instance.objects[obj] for obj in set(instance.market.target.tolist()) - {NOTHING}]


def _numbers(instance: Instance, agents: Collection[str] | None) -> Collection[int]:
    if isinstance(agents, str) or not len(instance.agents if agents is None else agents):
        raise InputError("an envy graph needs a list of one or more agents")
    if agents is None:
        return range(len(instance.agents))
    numbers = {name: number for number, name in enumerate(instance.agents)}
    for name in agents:
        if name not in numbers:
            raise InputError(
                f"{name!r} is not an agent of the instance{did_you_mean(name, numbers)}"
            )
    return sorted({numbers[name] for name in agents})


def _require_at_most(most: int, count: int, things: str) -> None:
    if count > most:
        raise InputError(
            f"the instance is too large to draw: its envy graph has {count:,} {things}, and at "
            f"most {most} can be read; choose a part of it with agents=[...]"
        )
