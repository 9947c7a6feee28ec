"""Deferred acceptance with the objects proposing, which leaves all ties unbroken.

An object makes offers in order of priority, a whole tier at a time, as long as it has a seat for
every offer that is not rejected. An agent with an offer rejects all that it ranks lower. No stable
allocation uses a rejected option (docs/problem.md has the proof). Without ties this is the
algorithm of Gale and Shapley (1962), and the offers that are held at the end are an allocation.
"""

import time
from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import NOTHING, BoolArray, IntArray, Market

STEPS_PER_CLOCK_CHECK = 1 << 16


class Offers(NamedTuple):
    """The state of the offers.

    `remaining` are the options that are not rejected, and `held` those of them with an offer.
    """

    remaining: IntArray
    held: IntArray
    is_complete: bool

    def is_allocation(self, market: Market) -> bool:
        """Tell whether no tie is left, between two offers or for an object's last seats."""
        offered, wanted = (
            np.bincount(market.target[options] + 1, minlength=market.num_objects + 1)[1:]
            for options in (self.held, self.remaining)
        )
        is_single = np.diff(market.owner[self.held]).all()
        return bool(is_single and np.array_equal(offered, np.minimum(wanted, market.capacity)))


def make_offers(
    market: Market, options: IntArray, tier: IntArray, priority: IntArray, deadline: float
) -> Offers:
    """Let the objects make all offers that depend on no tie.

    `options` are sorted by agent and preference. Equal `tier` or `priority` values are ties.
    """
    owner, target = market.owner[options], market.target[options]
    queue = np.lexsort((priority, target))
    queue = queue[target[queue] != NOTHING]
    position = np.full(len(options), len(queue))
    position[queue] = np.arange(len(queue))
    bounds = np.searchsorted(target[queue], np.arange(market.num_objects + 1))
    offered_to = bounds[:-1].copy()
    is_remaining = np.ones(len(options), dtype=bool)
    is_complete = _propose(
        queue=queue.data,
        queue_end=bounds[1:].data,
        tie_end=_run_ends(target[queue], priority[queue]).data,
        position=position.data,
        target=target.data,
        first_worse=_run_ends(tier).data,
        list_end=_run_ends(owner).data,
        slack=market.capacity.copy().data,
        offered_to=offered_to.data,
        counted_to=offered_to.copy().data,
        is_remaining=is_remaining.data,
        deadline=deadline,
    )
    is_offered: BoolArray = position < np.append(offered_to, 0)[target]
    return Offers(options[is_remaining], options[is_remaining & is_offered], is_complete)


def _run_ends(*keys: IntArray) -> IntArray:
    """Find for each entry where the run of entries with the same keys ends."""
    is_last = np.ones(len(keys[0]), dtype=bool)
    is_last[:-1] = np.any([key[1:] != key[:-1] for key in keys], axis=0)
    ends = np.flatnonzero(is_last) + 1
    return np.repeat(ends, np.diff(ends, prepend=0))


def _propose(
    *,
    queue: memoryview,
    queue_end: memoryview,
    tie_end: memoryview,
    position: memoryview,
    target: memoryview,
    first_worse: memoryview,
    list_end: memoryview,
    slack: memoryview,
    offered_to: memoryview,
    counted_to: memoryview,
    is_remaining: memoryview,
    deadline: float,
) -> bool:
    """Count, offer and reject each option at most once. Returns False if the time ran out.

    `queue` has the options by object and priority. An object's next tier lies there between
    `offered_to` and `counted_to`. Its `slack` is its capacity less its remaining options up to
    `counted_to`, so the tier fits once the slack is not negative.
    """
    pending, steps = list(range(len(slack))), 0
    while pending:
        obj = pending.pop()
        while slack[obj] >= 0 and offered_to[obj] < queue_end[obj]:
            steps += 1
            if steps % STEPS_PER_CLOCK_CHECK == 0 and time.monotonic() > deadline:
                return False
            first = counted_to[obj]
            for option in queue[offered_to[obj] : first]:
                if not is_remaining[option]:
                    continue
                for rejected in range(first_worse[option], list_end[option]):
                    if not is_remaining[rejected]:
                        break
                    is_remaining[rejected] = False
                    other = target[rejected]
                    if other != NOTHING and position[rejected] < counted_to[other]:
                        slack[other] += 1
                        pending.append(other)
            offered_to[obj] = first
            if first < queue_end[obj]:
                counted_to[obj] = tie_end[first]
                for option in queue[first : tie_end[first]]:
                    slack[obj] -= is_remaining[option]
    return True
