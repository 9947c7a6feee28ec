"""The compiled halves of a local-search round: new prices for a flow, new options for prices."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mindist_bench.methods.compiled import kernel, routine
from mindist_bench.methods.pools.pool import Pool
from mindist_bench.methods.pools.transport import DUAL, FAR, TYPES, WORK, Network
from mindist_bench.problem.market import BoolArray, IntArray

FloatArray = NDArray[np.float64]

COST_SCALE = 16
"""The flow's costs are this much finer than the market's, to leave room for noise."""

# A demand is a row (cheaper object, dearer object, kind): one of these, or a wish's weight.
MUST_EXCEED, MUST_REACH = -1, -2
_WEIGHT_SCALE = 1024
_PATIENCE = 3


class Links(NamedTuple):
    """Demands by group of objects: the other group, the kind, and whether that one is dearer."""

    start: IntArray
    rows: IntArray


@routine
def _uniform(rng: NDArray[np.uint64]) -> float:
    rng[0] = rng[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(rng[0] >> np.uint64(11)) / 2**53


@kernel
def list_demands(
    pool: Pool,
    types: int,
    flow: IntArray,
    node: IntArray,
    unit: int,
    rng: NDArray[np.uint64],
    out: IntArray,
    alpha: float,
    zero: float,
    cap: float,
) -> int:
    """What prices must do to keep the flow efficient, and what would open cheaper options.

    Each type wishes for one option that the duals rate at least as high as what it has.
    """
    count = 0
    for kind in range(types):
        first, end = pool.start[kind], pool.start[kind + 1]
        held = -FAR
        for option in range(first, end):
            if flow[option] > 0:
                count = _demand(pool, option, MUST_EXCEED, MUST_REACH, out, count)
                held = max(held, COST_SCALE * pool.cost[option] - node[pool.target[option], DUAL])
        wish, total, weight = -1, 0.0, 0.0
        for option in range(first + 1, end):
            gain = held - COST_SCALE * pool.cost[option] + node[pool.target[option], DUAL]
            if flow[option] == 0 and gain >= 0:
                appeal = (zero + min(gain / (COST_SCALE * unit), cap)) / (option - first) ** alpha
                total += appeal
                if _uniform(rng) * total <= appeal:
                    wish, weight = option, appeal
        if wish >= 0:
            strength = int(_WEIGHT_SCALE * weight * min(pool.size[kind], _PATIENCE))
            count = _demand(pool, wish, strength, strength, out, count)
    return count


@routine
def _demand(pool: Pool, option: int, strict: int, tied: int, out: IntArray, count: int) -> int:
    for other in range(pool.start[pool.owner[option]], pool.start[pool.owner[option] + 1]):
        if pool.rank[other] > pool.rank[option]:
            break
        if other != option:
            if count < len(out):
                out[count, 0], out[count, 1] = pool.target[option], pool.target[other]
                out[count, 2] = strict if pool.rank[other] < pool.rank[option] else tied
            count += 1
    return count


@kernel
def link(demands: IntArray, group: IntArray, links: Links) -> None:
    start, rows = links
    for at in range(len(start)):
        start[at] = 0
    for at in range(len(demands)):
        low, high = group[demands[at, 0]], group[demands[at, 1]]
        start[low] += low != high
        start[high] += low != high
    for at in range(1, len(start)):
        start[at] += start[at - 1]
    for at in range(len(demands)):
        for side in range(2):
            here, other = group[demands[at, side]], group[demands[at, 1 - side]]
            if here != other:
                start[here] -= 1
                row = start[here]
                rows[row, 0], rows[row, 1], rows[row, 2] = other, demands[at, 2], 1 - side


@kernel
def sift(
    links: Links,
    price: FloatArray,
    pinned: BoolArray,
    sweeps: int,
    temperature: float,
    snap: float,
    rng: NDArray[np.uint64],
) -> None:
    """Move each group within the range that its demands leave, favouring the granted wishes.

    With probability `snap` a move goes to exactly 0 or another's price, which ties and free seats
    need. A pinned group stays at 0.
    """
    start, rows = links
    for _ in range(sweeps):
        for here in range(len(price)):
            if pinned[here]:
                continue
            first, end = start[here], start[here + 1]
            proposal = _propose(rows[first:end], price, snap, rng)
            if proposal < 0:
                continue
            gain = 0
            for at in range(first, end):
                other, weight = price[rows[at, 0]], rows[at, 1]
                if weight > 0 and rows[at, 2]:
                    gain += weight * (int(proposal <= other) - int(price[here] <= other))
                elif weight > 0:
                    gain += weight * (int(proposal >= other) - int(price[here] >= other))
            if gain >= 0 or _uniform(rng) < math.exp(gain / (_WEIGHT_SCALE * temperature)):
                price[here] = proposal


@routine
def _propose(rows: IntArray, price: FloatArray, snap: float, rng: NDArray[np.uint64]) -> float:
    """A random price that meets the demands, or -1."""
    above, below, least, most = -1.0, 2.0, 0.0, 1.0
    for at in range(len(rows)):
        other, kind, is_dearer = price[rows[at, 0]], rows[at, 1], rows[at, 2]
        if kind == MUST_EXCEED and is_dearer:
            below = min(below, other)
        elif kind == MUST_EXCEED:
            above = max(above, other)
        elif kind == MUST_REACH and is_dearer:
            most = min(most, other)
        elif kind == MUST_REACH:
            least = max(least, other)
    low, high = max(least, above), min(most, below)
    proposal = low + _uniform(rng) * (high - low)
    if snap > 0 and _uniform(rng) < snap:
        at = int(_uniform(rng) * (len(rows) + 2))
        proposal = price[rows[at, 0]] if at < len(rows) else 0.0
        proposal = min(max(proposal, least), most)
    return proposal if above < proposal < below and least <= proposal <= most else -1.0


@kernel
def admit(
    pool: Pool, price: FloatArray, noise: float, rng: NDArray[np.uint64], net: Network
) -> None:
    """Make arcs of the options that are cheaper than all preferred, and no dearer than the tied."""
    arcs = 0
    for kind in range(len(pool.size)):
        net.start[kind], net.size[kind] = arcs, pool.size[kind]
        ceiling, option, end = math.inf, pool.start[kind], pool.start[kind + 1]
        while option < end:
            tier_end, lowest = option, math.inf
            while tier_end < end and pool.rank[tier_end] == pool.rank[option]:
                lowest = min(lowest, price[pool.target[tier_end]])
                tier_end += 1
            if lowest < ceiling:
                ceiling = lowest
                for tied in range(option, tier_end):
                    if price[pool.target[tied]] == lowest:
                        net.option[arcs], net.target[arcs] = tied, pool.target[tied]
                        net.cost[arcs] = COST_SCALE * pool.cost[tied] + int(noise * _uniform(rng))
                        arcs += 1
            option = tier_end
    net.start[len(pool.size)], net.tally[TYPES] = arcs, len(pool.size)
    net.tally[WORK] += len(pool.target)


@kernel
def collect(pool: Pool, net: Network, flow: IntArray) -> int:
    """Copy the network's flow to the options, and return its true cost."""
    for option in range(len(flow)):
        flow[option] = 0
    cost = 0
    for arc in range(net.start[net.tally[TYPES]]):
        flow[net.option[arc]] = net.flow[arc]
        cost += net.flow[arc] * pool.cost[net.option[arc]]
    return cost
