"""Groups of objects that keep as much envy as possible inside them, found by swaps.

An agent's chance to stay is taken to shrink by a fixed factor with each wish in its home's group.
Swaps lower the weight that is then likely to stay. Any groups give a valid bound.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from mindist_bench.problem.market import NOTHING, IntArray, Market
from mindist_bench.search.compiling.kernels import kernel, routine
from mindist_bench.search.compiling.records import FloatArray, IntMatrix
from mindist_bench.search.engine import LONGEST_SLICE, Slice, SlicesThen

_CHANCE_PER_WISH = 0.65
_SWAPS_PER_OBJECT = 60


class _Grouping(NamedTuple):
    group: IntArray  # by object
    wishes: IntMatrix  # by group and holder: how many objects in it the holder prefers to its home
    home: IntArray  # by holder, in rising order
    weight: IntArray
    holders_start: IntArray
    suitors_start: IntArray
    suitors: IntArray
    chance: FloatArray  # by number of wishes


def close_groups(
    market: Market, moving: IntArray, size: int, random: np.random.Generator
) -> SlicesThen[list[IntArray]]:
    """All but the last have `size` objects."""
    objects = market.num_objects
    group = random.permutation(objects) // size
    count = int(group.max()) + 1
    if count > 1:
        grouping = _grouping(market, moving, group, count)
        # Small groups are there for a quick bound, so they get few swaps.
        swaps = objects * min(_SWAPS_PER_OBJECT, 2**size // 1024)
        pairs = random.integers(objects, size=(swaps, 2))
        work_per_swap = 4 * (market.num_options // objects + 1)
        batch = LONGEST_SLICE // (4 * work_per_swap) + 1
        for some in np.split(pairs, range(batch, len(pairs), batch)):
            _try_swaps(grouping, some)
            yield Slice(work_per_swap * len(some))
    return [np.flatnonzero(group == number) for number in range(count)]


def _grouping(market: Market, moving: IntArray, group: IntArray, count: int) -> _Grouping:
    holders = np.flatnonzero(market.endowment != NOTHING)
    holders = holders[np.argsort(market.endowment[holders], kind="stable")]
    home, objects = market.endowment[holders], len(group)
    wish = market.target[market.is_gain], market.owner[market.is_gain]
    shape = objects, market.num_agents
    wants = csr_array((np.ones_like(wish[0]), wish), shape=shape)[:, holders]
    return _Grouping(
        group=group,
        wishes=np.ascontiguousarray(np.equal.outer(np.arange(count), group) @ wants),
        home=home,
        weight=moving[holders],
        holders_start=np.searchsorted(home, np.arange(objects + 1)),
        suitors_start=wants.indptr.astype(np.int64),
        suitors=wants.indices.astype(np.int64),
        chance=_CHANCE_PER_WISH ** np.arange(objects + 1.0),
    )


@kernel
def _try_swaps(grouping: _Grouping, pairs: IntMatrix) -> None:
    for at in range(len(pairs)):
        one, other = pairs[at, 0], pairs[at, 1]
        here, there = grouping.group[one], grouping.group[other]
        if here != there and _move(grouping, one, there) + _move(grouping, other, here) > 0:
            _move(grouping, one, here)
            _move(grouping, other, there)


@routine
def _move(grouping: _Grouping, obj: int, new: int) -> float:
    """Put the object in another group. Returns the rise in the weight that is likely to stay."""
    wishes, chance, old, rise = grouping.wishes, grouping.chance, grouping.group[obj], 0.0
    for holder in range(grouping.holders_start[obj], grouping.holders_start[obj + 1]):
        change = chance[wishes[new, holder]] - chance[wishes[old, holder]]
        rise += grouping.weight[holder] * change
    grouping.group[obj] = new
    for at in range(grouping.suitors_start[obj], grouping.suitors_start[obj + 1]):
        suitor = grouping.suitors[at]
        own = grouping.group[grouping.home[suitor]]
        before = chance[wishes[own, suitor]]
        wishes[old, suitor] -= 1
        wishes[new, suitor] += 1
        rise += grouping.weight[suitor] * (chance[wishes[own, suitor]] - before)
    return rise


KERNELS = (_try_swaps,)
