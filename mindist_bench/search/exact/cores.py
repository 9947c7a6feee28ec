"""An engine that raises the bound by cores until it meets the incumbent, with two strategies.

One samples many cores in random orders; when stuck, it restarts with more samples. The other keeps
to one order, in which the solver reuses more learnt clauses.
"""

import math
from itertools import count

import numpy as np

from mindist_bench.problem.market import Market
from mindist_bench.search.component import Component
from mindist_bench.search.engine import (
    LONGEST_SLICE,
    Engine,
    Slice,
    Slices,
)
from mindist_bench.search.maxsat.core_search import CoreSearch
from mindist_bench.search.maxsat.encoding import encoding_work
from mindist_bench.search.sat.solver import KERNELS

_HEAD_START = 1e7  # the work that the plain strategy does before sampling begins
_LEADERS_ADVANTAGE = 3  # the factor on the work of the strategy with the better bound
_LONGEST_RESTART = 100_000_000
"""The most work of a set-up that is repeated, as a set-up cannot be paused."""
_GROWTH = 4  # the factor on the samples, and at least on the work, from one attempt to the next


def _set_up(market: Market) -> float:
    return encoding_work(market, relates=False)


def _search(component: Component, seed: int) -> Slices:
    """Interleave the two strategies. The one with the better bound gets more work."""
    strategies = [CoreSearch(component, None, samples=1).slices()]
    if _set_up(component.market) <= _LONGEST_RESTART:
        strategies.append(_sampling_attempts(component, seed))
    spent, bounds = [0.0, _HEAD_START], [0, 0]
    while True:
        weights = [1 if bound == max(bounds) else _LEADERS_ADVANTAGE for bound in bounds]
        turn = min(range(len(strategies)), key=lambda at: spent[at] * weights[at])
        if (done := next(strategies[turn], None)) is None:
            return
        spent[turn], bounds[turn] = spent[turn] + done.work, max(bounds[turn], done.bound)
        yield done


def _sampling_attempts(component: Component, seed: int) -> Slices:
    """Restart whenever the wait for the bound's next rise has cost as much as all earlier rises."""
    random, work, set_up = np.random.RandomState(seed), _HEAD_START, _set_up(component.market)
    for attempts in count(1):
        # The next set-up is paid for in advance, so that other engines run in between.
        instalments = math.ceil(set_up / LONGEST_SLICE)
        yield from [Slice(set_up / instalments)] * instalments
        least_work = _GROWTH * (work + set_up)
        work, bound, last_rise = 0.0, 0, 0.0
        for done in CoreSearch(component, random, samples=_GROWTH**attempts).slices():
            yield done
            work += done.work
            if done.bound > bound:
                bound, last_rise = done.bound, work
            if work > max(least_work, 2 * last_rise):
                break
        else:
            return


CORES = Engine(
    name="cores",
    run=_search,
    kernels=KERNELS,
    set_up=_set_up,
)
