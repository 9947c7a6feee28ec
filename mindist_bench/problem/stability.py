"""The independent check of stability, straight from its definition.

An agent and an object block if the agent strictly prefers the object, and it has a free seat or an
occupant of strictly lower priority. Ties never block (weak stability). No method imports this
module, and it shares no code with `Priorities.priority_ranks`, which the methods use.
"""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import NOTHING, IntArray


class Blocking(NamedTuple):
    """A blocking pair: `agent` should get the seat of `occupant`, or a free one if `None`."""

    agent: str
    object: str
    occupant: str | None

    def describe(self) -> str:
        text = f"not stable: {self.agent} would rather have {self.object}"
        if self.occupant is None:
            return f"{text}, which has a free seat"
        return f"{text}, and has a higher priority there than {self.occupant}, who gets it"


def find_blocking(instance: Instance, taken: IntArray) -> Blocking | None:
    """Find the first object that blocks, with its blocking agent of highest priority, if any.

    `taken` is each agent's option in an allocation that keeps to the capacities.
    """
    market = instance.market
    housed = np.flatnonzero(market.target[taken] != NOTHING)
    seat = market.target[taken[housed]]
    housed_position = _positions(instance, housed, seat)
    last_admitted = np.full(market.num_objects, -np.inf)
    np.maximum.at(last_admitted, seat, housed_position)
    has_room = np.bincount(seat, minlength=market.num_objects) < market.capacity

    preferred = market.rank < market.rank[taken][market.owner]
    agent, wanted = market.owner[preferred], market.target[preferred]
    position = _positions(instance, agent, wanted)
    blocking = np.flatnonzero(has_room[wanted] | (position < last_admitted[wanted]))
    if len(blocking) == 0:
        return None
    obj = wanted[blocking].min()
    blocking = blocking[wanted[blocking] == obj]
    names = instance.agents[agent[blocking[position[blocking].argmin()]]], instance.objects[obj]
    if has_room[obj]:
        return Blocking(*names, None)
    weakest = housed[(seat == obj) & (housed_position == last_admitted[obj])][0]
    return Blocking(*names, instance.agents[weakest])


def _positions(instance: Instance, agents: IntArray, objects: IntArray) -> np.ndarray:
    """Find each agent's position at the matching object: -inf for a holder, inf if unlisted."""
    lists, market = instance.priorities, instance.market
    assert lists is not None
    listed, asked = lists.agent, agents
    if lists.target is not None:
        listed = listed * market.num_objects + lists.target
        asked = asked * market.num_objects + objects
    positions = np.full(len(asked), np.inf)
    if len(listed):
        order = np.argsort(listed)
        entry = order[np.searchsorted(listed[order], asked).clip(max=len(listed) - 1)]
        positions = np.where(listed[entry] == asked, lists.rank[entry], np.inf)
    positions[market.endowment[agents] == objects] = -np.inf
    return positions
