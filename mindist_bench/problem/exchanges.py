"""An assignment's moves, grouped as they must be carried out."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from mindist_bench.problem.dummies import final_items
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import NOTHING, IntArray
from mindist_bench.problem.moves import Move, describe_move


class Exchange(NamedTuple):
    """Moves in which each agent takes the seat that the one before it leaves.

    The first agent of a "chain" takes a free seat, so its moves can happen one after another.
    The first of a "cycle" takes the last one's seat, so all must move at once.
    """

    kind: str
    moves: tuple[Move, ...]


def exchanges(instance: Instance, assignment: IntArray) -> list[Exchange]:
    """The chains, then the cycles. No exchange waits for another, or visits an object twice.

    A math trade's dummies are passed through.
    """
    market, assignment = instance.market, final_items(instance, assignment)
    source, target = market.endowment.tolist(), assignment.tolist()
    movers = np.flatnonzero((assignment != market.endowment) & instance.is_real)
    arriving: dict[int, list[int]] = defaultdict(list)
    for agent in reversed(movers.tolist()):
        arriving[target[agent]].append(agent)
    gain = np.bincount(assignment[movers], minlength=market.num_objects)
    left = market.endowment[movers]
    gain -= np.bincount(left[left != NOTHING], minlength=market.num_objects)
    chains, cycles = [], []

    def follow_vacancy(obj: int) -> list[int]:
        path: list[int] = []
        visited = {obj: 0}
        while arriving[obj]:
            path.append(arriving[obj].pop())
            obj = source[path[-1]]
            if obj in visited:
                cycles.append(path[visited[obj] :])
                del path[visited[obj] :]
                for agent in cycles[-1][:-1]:
                    del visited[source[agent]]
            visited[obj] = len(path)
        return path

    for obj in np.repeat(np.arange(market.num_objects), np.maximum(gain, 0)).tolist():
        chains.append(follow_vacancy(obj))
    for obj in list(arriving):
        follow_vacancy(obj)
    return [
        Exchange(kind, tuple(describe_move(instance, i, source[i], target[i]) for i in group))
        for kind, groups in [("chain", chains), ("cycle", cycles)]
        for group in groups
    ]
