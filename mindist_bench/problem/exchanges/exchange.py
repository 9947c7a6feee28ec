"""Exchanges: groups of moves that can be carried out independently of each other."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import IntArray
from mindist_bench.problem.moves import Move, describe_move


class Exchange(NamedTuple):
    """Moves in which each agent takes the seat that the one before it leaves.

    The first agent of a "chain" takes a free seat, so its moves can happen one after another.
    The first of a "cycle" takes the last one's seat, so all must move at once.
    """

    kind: str
    moves: tuple[Move, ...]


@dataclass(frozen=True, eq=False)
class Exchanges:
    """The chains, then the cycles from the shortest on. Each is put into names when it is read.

    Attributes:
        target: each agent's object. In a math trade, that is its final item.
        movers: the agents who move, exchange by exchange.
        start: where each exchange begins among the movers, and at the end their number.
        chains: how many of the exchanges are chains.
    """

    instance: Instance
    target: IntArray
    movers: IntArray
    start: IntArray
    chains: int

    def __len__(self) -> int:
        return len(self.start) - 1

    def __getitem__(self, at: int) -> Exchange:
        agents = self.movers[self.start[at] : self.start[at + 1]]
        sources, targets = self.instance.market.endowment[agents], self.target[agents]
        moves = zip(agents.tolist(), sources.tolist(), targets.tolist(), strict=True)
        return Exchange(self.kind(at), tuple(describe_move(self.instance, *one) for one in moves))

    def __iter__(self) -> Iterator[Exchange]:
        return map(self.__getitem__, range(len(self)))

    def kind(self, at: int) -> str:
        return "chain" if at < self.chains else "cycle"

    @property
    def sizes(self) -> IntArray:
        return np.diff(self.start)

    @property
    def longest_cycle(self) -> int | None:
        """The index of the first of the longest cycles."""
        sizes = self.sizes[self.chains :]
        return self.chains + int(sizes.argmax()) if len(sizes) else None

    def places(self) -> tuple[IntArray, IntArray]:
        """Return each agent's exchange and its step in it, from 1. Both are 0 if it stays."""
        number, step = np.zeros((2, len(self.target)), np.int64)
        number[self.movers] = np.repeat(np.arange(len(self)), self.sizes) + 1
        step[self.movers] = np.arange(len(self.movers)) - np.repeat(self.start[:-1], self.sizes) + 1
        return number, step


def one_at_a_time(cycle: Exchange, spare: str) -> tuple[Move, ...]:
    """Break a cycle into single moves into free seats. Its last agent waits in the seat `spare`."""
    *others, last = cycle.moves
    return last._replace(target=spare), *others, last._replace(source=spare)
