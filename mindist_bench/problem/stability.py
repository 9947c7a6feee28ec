"""The independent check of stability, straight from its definition.

An agent is passed over if it strictly prefers an object that has a free seat, or an occupant of
strictly lower priority. Ties never block (weak stability). No method imports this module, and it
reads the lists of priorities by itself.
"""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import NOTHING, IntArray


class Blocking(NamedTuple):
    """`agent` has a claim to a seat of `object`: that of `occupant`, or a free one if `None`."""

    agent: str
    object: str
    occupant: str | None

    def describe(self) -> str:
        claim = f"not stable: {self.agent} would rather have {self.object}"
        if self.occupant is None:
            return f"{claim}, which has a free seat"
        return f"{claim}, and has a higher priority there than {self.occupant}, who gets it"


def find_blocking(instance: Instance, taken: IntArray) -> Blocking | None:
    """The strongest claim to the first object that passes someone over, if any does.

    `taken` is each agent's option in an allocation that keeps to the capacities.
    """
    market = instance.market
    housed = np.flatnonzero(market.target[taken] != NOTHING)
    seat = market.target[taken[housed]]
    place_of_housed = _places(instance, housed, seat)
    last_admitted = np.full(market.num_objects, -np.inf)
    np.maximum.at(last_admitted, seat, place_of_housed)
    has_room = np.bincount(seat, minlength=market.num_objects) < market.capacity

    preferred = market.rank < market.rank[taken][market.owner]
    agent, wanted = market.owner[preferred], market.target[preferred]
    place = _places(instance, agent, wanted)
    claims = np.flatnonzero(has_room[wanted] | (place < last_admitted[wanted]))
    if len(claims) == 0:
        return None
    obj = wanted[claims].min()
    claims = claims[wanted[claims] == obj]
    names = instance.agents[agent[claims[place[claims].argmin()]]], instance.objects[obj]
    if has_room[obj]:
        return Blocking(*names, None)
    weakest = housed[(seat == obj) & (place_of_housed == last_admitted[obj])][0]
    return Blocking(*names, instance.agents[weakest])


def _places(instance: Instance, agents: IntArray, objects: IntArray) -> np.ndarray:
    """Each agent's place at the object beside it: -inf for a holder, and inf if not listed."""
    lists, market = instance.priorities, instance.market
    assert lists is not None
    listed, asked = lists.agent, agents
    if lists.target is not None:
        listed = listed * market.num_objects + lists.target
        asked = asked * market.num_objects + objects
    places = np.full(len(asked), np.inf)
    if len(listed):
        order = np.argsort(listed)
        entry = order[np.searchsorted(listed[order], asked).clip(max=len(listed) - 1)]
        places = np.where(listed[entry] == asked, lists.rank[entry], np.inf)
    places[market.endowment[agents] == objects] = -np.inf
    return places
