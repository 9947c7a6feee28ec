"""The order of a few objects' prices that lets the most weight stay, with seats ignored."""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import IntArray, Market
from mindist_bench.search.compiling.kernels import kernel, lowest_bit, routine
from mindist_bench.search.compiling.records import Int32Array, Int32Matrix
from mindist_bench.search.engine import Slice, SlicesThen, slice_after

_BLOCK_BITS = 10
_LARGEST_ENTRY = 2**31 - 1


class _SubsetTable(NamedTuple):
    """A group of objects, as bits. Holders with the same endowment and envy count as one."""

    start: IntArray  # by object: where its holders begin
    envied: IntArray  # by holder: the set of objects that it prefers to its endowment
    weight: Int32Array
    kept: Int32Array  # by set: the most weight that stays in it, if its objects are the dearest
    staying: Int32Matrix  # by object and by set in the current block: the weight that would stay
    work: IntArray  # just one


def least_moving_cost(market: Market, moving: IntArray, objects: IntArray) -> SlicesThen[int]:
    """Find the least moving cost of these objects' holders that leaves them no cycle of envy."""
    size = len(objects)
    bit = np.zeros(market.num_objects + 1, dtype=np.int64)
    bit[objects] = 1 << np.arange(size)
    envied = np.add.reduceat(bit[market.target] * market.is_gain, market.start[:-1])
    agents = np.flatnonzero((bit[market.endowment] > 0) & (envied > 0))
    endowment = bit[market.endowment[agents]]
    keys, kind = np.unique(endowment << size | envied[agents], return_inverse=True)
    # Large costs are rounded down to fit the table.
    unit = int(moving[agents].sum()) // _LARGEST_ENTRY + 1
    weight = (np.bincount(kind, moving[agents]).astype(np.int64) // unit).astype(np.int32)
    low = min(size, _BLOCK_BITS)
    group = _SubsetTable(
        start=np.searchsorted(keys >> size, 1 << np.arange(size + 1)),
        envied=keys & ((1 << size) - 1),
        weight=weight,
        kept=np.empty(1 << size, dtype=np.int32),
        staying=np.empty((low + 1, 1 << low), dtype=np.int32),
        work=np.zeros(1, dtype=np.int64),
    )
    yield Slice(2 * market.num_options)
    block = 0
    while block < len(group.kept) >> low:
        before = int(group.work[0])
        block = fill_table(group, block, before + slice_after(before))
        yield Slice(int(group.work[0]) - before)
    return unit * (int(weight.sum()) - int(group.kept[-1]))


@kernel
def fill_table(group: _SubsetTable, block: int, work_limit: int) -> int:
    """Fill `kept` from `block` on, and return the block that it paused at.

    A block's sets differ only in their low bits, so that the loops over them are vectorised. A
    set's entry is the best over its objects of making that one the cheapest.
    """
    low, width = len(group.staying) - 1, group.staying.shape[1]
    while block * width < len(group.kept) and group.work[0] < work_limit:
        kept = group.kept[block * width : (block + 1) * width]
        kept[:] = 0
        others = block
        while others:
            high = lowest_bit(others)
            others &= others - 1
            _count_stayers(group, low + high, block, group.staying[low])
            _improve(kept, group.kept[(block ^ 1 << high) * width :], group.staying[low])
        for obj in range(low):
            _count_stayers(group, obj, block, group.staying[obj])
        for first in range(1, width):
            # The run of sets before this one is final, and lacks just its lowest object.
            obj = lowest_bit(first)
            run = 1 << obj
            _improve(kept[first : first + run], kept[first - run :], group.staying[obj][first:])
        group.work[0] += 3 * width
        block += 1
    return block


@routine
def _count_stayers(group: _SubsetTable, obj: int, block: int, staying: Int32Array) -> None:
    """Weigh, for each set in the block, the object's holders who want nothing outside that set."""
    width, low = len(staying), len(group.staying) - 1
    staying[:] = 0
    passes = 2
    for holder in range(group.start[obj], group.start[obj + 1]):
        if group.envied[holder] >> low & ~block == 0:
            envied, weight = np.int32(group.envied[holder] & (width - 1)), group.weight[holder]
            for subset in range(width):
                staying[subset] += weight * (np.int32(envied & ~subset) == 0)
            passes += 1
    group.work[0] += passes * width // 32 + (group.start[obj + 1] - group.start[obj]) // 2


@routine
def _improve(kept: Int32Array, before: Int32Array, staying: Int32Array) -> None:
    for at in range(len(kept)):
        kept[at] = max(kept[at], np.int32(before[at] + staying[at]))
