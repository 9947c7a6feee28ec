"""Leaving out the objects that nobody holds or wants, where they would take most of the time."""

from dataclasses import replace

import numpy as np

from mindist_bench.problem.instance import Instance
from mindist_bench.problem.limits import MOST_IDLE_OBJECTS
from mindist_bench.problem.market import NOTHING, IntArray, Market
from mindist_bench.problem.priorities import Priorities


class Narrowing:
    """A map that removes the idle objects from an instance, and restores them in an assignment."""

    def __init__(self, market: Market) -> None:
        self._kept = np.unique(market.target[market.target != NOTHING])

    @staticmethod
    def pays_on(market: Market) -> bool:
        return market.num_objects - market.num_options > MOST_IDLE_OBJECTS

    def market(self, market: Market) -> Market:
        target = np.where(market.target == NOTHING, NOTHING, self._numbers(market.target))
        return replace(market, capacity=market.capacity[self._kept], target=target)

    def instance(self, instance: Instance) -> Instance:
        lists = instance.priorities
        if lists is not None and lists.target is not None:
            stays = np.isin(lists.target, self._kept)
            target = self._numbers(lists.target[stays])
            lists = Priorities(lists.agent[stays], lists.rank[stays], target)
        objects = tuple(instance.objects[obj] for obj in self._kept.tolist())
        market = self.market(instance.market)
        return replace(instance, objects=objects, market=market, priorities=lists)

    def widen(self, assignment: IntArray) -> IntArray:
        return np.take(np.append(self._kept, NOTHING), assignment)

    def _numbers(self, objects: IntArray) -> IntArray:
        return np.searchsorted(self._kept, objects)
