"""Shortening the longest cycle of moves at the expense of shorter ones.

Two cycles that meet at two objects can swap their paths between those objects. The same agents then
make the same moves, in two cycles of other lengths. Work is counted in meetings looked at.
"""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import IntArray

_WORK_PER_SPLICE = 3_000
_CYCLES_PER_WORK = 50  # so many lengths are compared in one unit of work


def balance_cycles(cycles: list[list[int]], target: IntArray, most_work: float) -> list[list[int]]:
    """Splice the longest cycle with another for as long as that makes the longest one shorter."""
    if len(cycles) < 2:
        return cycles
    pool = _CyclePool(cycles, target)
    while pool.work < most_work and (splice := pool.best_splice()):
        pool.carry_out(splice)
    return pool.cycles


class _Splice(NamedTuple):
    """Two cycles, and the steps of each at which they meet."""

    own: int
    own_steps: tuple[int, int]
    other: int
    other_steps: tuple[int, int]


class _CyclePool:
    def __init__(self, cycles: list[list[int]], target: IntArray) -> None:
        self.cycles, self.target, self.work = list(cycles), target, 0
        agents = np.fromiter(chain.from_iterable(cycles), np.int64)
        sizes = np.fromiter(map(len, cycles), np.int64)
        self.size = np.pad(sizes, (0, len(agents) // 2 - len(sizes)))
        # The arrivals are sorted by object, so that the cycles that meet there lie side by side.
        order = np.argsort(target[agents])
        self.first_arrival = np.append(0, np.cumsum(np.bincount(target[agents])))
        self.arrival_of = np.empty(len(target), np.int64)
        self.arrival_of[agents[order]] = np.arange(len(agents))
        self.cycle_at = np.repeat(np.arange(len(sizes)), sizes)[order]
        self.step_at = _ranges(np.zeros_like(sizes), sizes)[order]

    def best_splice(self) -> _Splice | None:
        """Find the splice of the longest cycle that makes the longer new cycle shortest."""
        own = int(self.size[: len(self.cycles)].argmax())
        objects = self.target[self.cycles[own]]
        counts = self.first_arrival[objects + 1] - self.first_arrival[objects]
        arrivals = _ranges(self.first_arrival[objects], counts)
        meetings = len(arrivals)
        self.work += _WORK_PER_SPLICE + meetings + len(self.cycles) // _CYCLES_PER_WORK
        keys = np.sort(self.cycle_at[arrivals] << 32 | np.arange(meetings))
        met, order = keys >> 32, keys & (1 << 32) - 1
        again = np.flatnonzero((met[1:] == met[:-1]) & (met[1:] != own))
        others, pairs = met[again], order[np.stack([again, again + 1])]
        steps = np.repeat(np.arange(len(objects)), counts)[pairs]
        other_steps, sizes = self.step_at[arrivals[pairs]], self.size[others]
        shift = steps[1] - steps[0] - (other_steps[1] - other_steps[0]) % sizes
        longer = np.maximum(sizes + shift, len(objects) - shift)
        if longer.min(initial=len(objects)) >= len(objects):
            return None
        best = longer.argmin()
        return _Splice(own, tuple(steps[:, best]), int(others[best]), tuple(other_steps[:, best]))

    def carry_out(self, splice: _Splice) -> None:
        own_out, own_back = _cut(self.cycles[splice.own], *splice.own_steps)
        other_out, other_back = _cut(self.cycles[splice.other], *splice.other_steps)
        unused = [splice.own, splice.other]
        for walk in (own_out + other_back, other_out + own_back):
            for cycle in self._without_repeats(walk):
                number = unused.pop() if unused else len(self.cycles)
                self.cycles[number : number + 1], self.size[number] = [cycle], len(cycle)
                arrivals = self.arrival_of[cycle]
                self.cycle_at[arrivals], self.step_at[arrivals] = number, np.arange(len(cycle))

    def _without_repeats(self, walk: list[int]) -> Iterator[list[int]]:
        """Split a closed walk into cycles that visit no object twice."""
        objects = self.target[walk].tolist()
        if len(set(objects)) == len(walk):
            yield walk
            return
        path: dict[int, int] = {}  # by object: the agent who enters it
        for agent, obj in zip(walk, objects, strict=True):
            loop = []
            while obj in path:
                loop.append(path.popitem()[1])
            if loop:
                yield loop[::-1]
            path[obj] = agent
        yield list(path.values())


def _ranges(firsts: IntArray, counts: IntArray) -> IntArray:
    """Concatenate `range(first, first + count)` for all firsts and counts."""
    ends = np.cumsum(counts)
    numbers: IntArray = np.repeat(firsts + counts - ends, counts) + np.arange(ends[-1])
    return numbers


def _cut(cycle: list[int], start: int, end: int) -> tuple[list[int], list[int]]:
    """Cut a cycle into its path from step `start` to step `end`, and the path back."""
    turned, length = cycle[start:] + cycle[:start], (end - start) % len(cycle)
    return turned[:length], turned[length:]
