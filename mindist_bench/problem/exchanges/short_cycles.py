"""Splitting the moves between objects with several seats into short cycles.

Such moves can be grouped in many ways. This is greedy: it takes out all swaps, then all cycles of
three, and so on. Its work is counted in arcs scanned.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

_Arcs = dict[int, dict[int, list[int]]]


def short_cycles(moves: Iterable[tuple[int, int, int]], most_work: float) -> Iterator[list[int]]:
    """Yield disjoint cycles among `(agent, source, target)`, each agent after the one it replaces.

    After half of `most_work`, each object takes its own shortest cycles, whatever their length.
    Cycles that remain after all of it, or that meet no other move, are not returned.
    """
    graph = _MoveGraph(moves)
    starts, longest = graph.junctions(), 2
    while starts:
        unfinished = []
        for start in starts:
            limit = longest if graph.work < most_work / 2 else math.inf
            while graph.work < most_work and (objects := graph.shortest_cycle(start, limit)):
                yield from graph.take(objects)
            if graph.work >= most_work:
                return
            if objects is not None:
                unfinished.append(start)
        # Raising the limit by one each round would take quadratic time on a long cycle.
        starts, longest = unfinished, longest + 1 + longest // 16


class _MoveGraph:
    """The objects, with an arc from each move's target to its source."""

    def __init__(self, moves: Iterable[tuple[int, int, int]]) -> None:
        self.onward: _Arcs = defaultdict(dict)
        self.backward: _Arcs = defaultdict(dict)
        self.work = 0
        for agent, source, target in moves:
            agents = self.backward[source][target] = self.onward[target].setdefault(source, [])
            agents.append(agent)

    def junctions(self) -> list[int]:
        """List the objects with more than one arc in, or more than one arc out."""
        forks = (obj for arcs in (self.onward, self.backward) for obj in arcs if len(arcs[obj]) > 1)
        return sorted(set(forks))

    def shortest_cycle(self, start: int, limit: float) -> list[int] | None:
        """Find a shortest cycle from `start`. Return [] if over `limit`, and `None` if none.

        This is a breadth-first search from both ends, which always grows the smaller frontier.
        """
        arcs = self.onward, self.backward
        parents: list[dict[int, int]] = [{start: start}, {start: start}]
        frontiers, length = [[start], [start]], 0
        while length < limit:
            side = int(len(frontiers[1]) < len(frontiers[0]))
            own, other, grown = parents[side], parents[1 - side], []
            for obj in frontiers[side]:
                self.work += 1 + len(neighbours := arcs[side][obj])
                for neighbour in neighbours:
                    if neighbour in other:
                        ahead, behind = (neighbour, obj) if side else (obj, neighbour)
                        outward = _path_to_root(parents[0], ahead)[::-1]
                        return [start, *outward, *_path_to_root(parents[1], behind)]
                    if neighbour not in own:
                        own[neighbour] = obj
                        grown.append(neighbour)
            if not grown:
                return None
            frontiers[side], length = grown, length + 1
        return []

    def take(self, objects: list[int]) -> Iterator[list[int]]:
        """Remove as many cycles along these objects as there are agents for."""
        pairs = list(zip(objects, [*objects[1:], objects[0]], strict=True))
        queues = [self.onward[target][source] for target, source in pairs]
        while all(queues):
            yield [queue.pop() for queue in queues]
        for (target, source), queue in zip(pairs, queues, strict=True):
            if not queue:
                del self.onward[target][source], self.backward[source][target]


def _path_to_root(parents: dict[int, int], obj: int) -> list[int]:
    """Return the path from `obj` to the root of the search tree, without the root."""
    path = []
    while parents[obj] != obj:
        path.append(obj)
        obj = parents[obj]
    return path
