"""Deferred acceptance with the objects proposing, which never takes a side in a tie.

An object offers its seats down its queue, a whole tier at a time, while it has a seat for every
agent so far who has not turned it down. An agent with an offer turns down all that it ranks lower.
No stable allocation uses an option that was turned down (docs/problem.md has the proof). Without
ties this is the algorithm of Gale and Shapley, and the offers that stand are an allocation.
"""

import time
from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import NOTHING, BoolArray, IntArray, Market

STEPS_PER_LOOK_AT_CLOCK = 1 << 16


class Offers(NamedTuple):
    """`remaining` are the options that nobody has turned down, and `held` those on offer."""

    remaining: IntArray
    held: IntArray
    is_complete: bool

    def is_allocation(self, market: Market) -> bool:
        """Whether no tie is left to break: between two offers, or for an object's last seats."""
        offered, wanted = (
            np.bincount(market.target[options] + 1, minlength=market.num_objects + 1)[1:]
            for options in (self.held, self.remaining)
        )
        is_single = np.diff(market.owner[self.held]).all()
        return bool(is_single and np.array_equal(offered, np.minimum(wanted, market.capacity)))


def make_offers(
    market: Market, options: IntArray, tier: IntArray, standing: IntArray, deadline: float
) -> Offers:
    """`options` are in the agents' order. `tier` and `standing` run beside them, and show ties."""
    owner, target = market.owner[options], market.target[options]
    queue = np.lexsort((standing, target))
    queue = queue[target[queue] != NOTHING]
    place = np.full(len(options), len(queue))
    place[queue] = np.arange(len(queue))
    bounds = np.searchsorted(target[queue], np.arange(market.num_objects + 1))
    offered_to = bounds[:-1].copy()
    is_open = np.ones(len(options), dtype=bool)
    is_complete = _propose(
        queue=queue.data,
        queue_end=bounds[1:].data,
        tie_end=_run_ends(target[queue], standing[queue]).data,
        place=place.data,
        target=target.data,
        worse=_run_ends(tier).data,
        list_end=_run_ends(owner).data,
        room=market.capacity.copy().data,
        offered_to=offered_to.data,
        counted_to=offered_to.copy().data,
        is_open=is_open.data,
        deadline=deadline,
    )
    is_offered: BoolArray = place < np.append(offered_to, 0)[target]
    return Offers(options[is_open], options[is_open & is_offered], is_complete)


def _run_ends(*keys: IntArray) -> IntArray:
    """For each entry, where the run of entries with the same keys ends."""
    is_last = np.ones(len(keys[0]), dtype=bool)
    is_last[:-1] = np.any([key[1:] != key[:-1] for key in keys], axis=0)
    ends = np.flatnonzero(is_last) + 1
    return np.repeat(ends, np.diff(ends, prepend=0))


def _propose(
    *,
    queue: memoryview,
    queue_end: memoryview,
    tie_end: memoryview,
    place: memoryview,
    target: memoryview,
    worse: memoryview,
    list_end: memoryview,
    room: memoryview,
    offered_to: memoryview,
    counted_to: memoryview,
    is_open: memoryview,
    deadline: float,
) -> bool:
    """Each option is counted, offered and turned down at most once. False if the time ran out.

    An object's next tier lies between `offered_to` and `counted_to` in the queue. Its `room` is
    its seats less the open options up to there, so the tier fits once that is not negative.
    """
    pending, steps = list(range(len(room))), 0
    while pending:
        obj = pending.pop()
        while room[obj] >= 0 and offered_to[obj] < queue_end[obj]:
            steps += 1
            if steps % STEPS_PER_LOOK_AT_CLOCK == 0 and time.monotonic() > deadline:
                return False
            first = counted_to[obj]
            for option in queue[offered_to[obj] : first]:
                if not is_open[option]:
                    continue
                for refused in range(worse[option], list_end[option]):
                    if not is_open[refused]:
                        break
                    is_open[refused] = False
                    other = target[refused]
                    if other != NOTHING and place[refused] < counted_to[other]:
                        room[other] += 1
                        pending.append(other)
            offered_to[obj] = first
            if first < queue_end[obj]:
                counted_to[obj] = tie_end[first]
                for option in queue[first : tie_end[first]]:
                    room[obj] -= is_open[option]
    return True
