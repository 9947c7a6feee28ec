"""Single moves, in the instance's names."""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import NOTHING, IntArray
from mindist_bench.problem.trades.dummies import final_items

_MOVES_IN_MESSAGE = 12


class Move(NamedTuple):
    """One agent's move from `source`, which is `None` if it has no object, to `target`."""

    agent: str
    source: str | None
    target: str


def distance_of(instance: Instance, assignment: IntArray) -> int:
    return int(np.count_nonzero((assignment != instance.market.endowment) & instance.is_real))


def describe_move(instance: Instance, agent: int, source: int, target: int) -> Move:
    left = None if source == NOTHING else instance.objects[source]
    return Move(instance.agents[agent], left, instance.objects[target])


def improving_moves(
    instance: Instance, assignment: IntArray, options: list[int]
) -> tuple[Move, ...]:
    """List the moves of the real agents when a cycle or a chain of `options` is carried out."""
    agents, improved = instance.market.owner[options].tolist(), assignment.copy()
    improved[agents] = instance.market.target[options]
    before, after = final_items(instance, assignment), final_items(instance, improved)
    if instance.dummies:
        # An item also moves when a dummy that it goes through takes another item.
        real = np.flatnonzero(instance.is_real).tolist()
        holder = dict(zip(before[real].tolist(), real, strict=True))
        in_order: dict[int, None] = {}
        for agent in [*agents, *np.flatnonzero(before != after).tolist()]:
            while instance.is_real[agent] and agent not in in_order:
                in_order[agent] = None
                agent = holder[after[agent]]
        agents = list(in_order)
    return tuple(describe_move(instance, agent, before[agent], after[agent]) for agent in agents)


def describe_improvement(kind: str, moves: tuple[Move, ...]) -> str:
    steps = [
        f"{agent} from {source or 'nothing'} to {target}"
        for agent, source, target in moves[:_MOVES_IN_MESSAGE]
    ]
    if len(moves) > len(steps):
        steps.append(f"and {len(moves) - len(steps):,} more")
    return f"not efficient: this {kind} helps someone and hurts nobody: {'; '.join(steps)}"
