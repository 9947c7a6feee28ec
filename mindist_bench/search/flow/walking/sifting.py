"""The half of a local-search round that moves the prices."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mindist_bench.problem.market import IntArray
from mindist_bench.search.compiling.kernels import kernel, routine
from mindist_bench.search.compiling.records import Int32Matrix

FloatArray = NDArray[np.float64]
RandomState = NDArray[np.uint64]

# A demand is a row: one object should cost less than another, or with STRICT = 0 no more.
# Its WEIGHT is in thousandths of the temperature. A MUST comes from the flow; others are wishes.
LOW, HIGH, WEIGHT, STRICT, MUST = range(5)
# A link is a demand as one of its ends sees it.
_OTHER, _OTHER_IS_HIGH = LOW, HIGH


class Links(NamedTuple):
    """The demands by group of objects."""

    start: IntArray
    rows: Int32Matrix


@routine
def uniform(rng: RandomState) -> float:
    """Knuth's linear congruential generator, whose state is all in `rng`."""
    rng[0] = rng[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(rng[0] >> np.uint64(11))) * 2.0**-53


@kernel
def link(demands: Int32Matrix, group: IntArray, links: Links) -> None:
    start, rows = links
    for at in range(len(start)):
        start[at] = 0
    for at in range(len(demands)):
        low, high = group[demands[at, LOW]], group[demands[at, HIGH]]
        start[low] += low != high
        start[high] += low != high
    for at in range(1, len(start)):
        start[at] += start[at - 1]
    for at in range(len(demands)):
        for side in (LOW, HIGH):
            here, other = group[demands[at, side]], group[demands[at, LOW + HIGH - side]]
            if here != other:
                start[here] -= 1
                rows[start[here], _OTHER], rows[start[here], _OTHER_IS_HIGH] = other, side == LOW
                for column in (WEIGHT, STRICT, MUST):
                    rows[start[here], column] = demands[at, column]


@kernel
def sift(
    links: Links,
    price: FloatArray,
    pinned: int,
    sweeps: int,
    keeps_musts: bool,
    snap: float,
    rng: RandomState,
) -> None:
    """Offer each group a random price, which it takes by Metropolis's rule on the demands met.

    With probability `snap` the offer is exactly 0 or a neighbour's price, as ties and free seats
    need. The group `pinned` stays where it is.
    """
    start, rows = links
    for _ in range(sweeps):
        for here in range(len(price)):
            first, end = start[here], start[here + 1]
            least, most = 0.0, 1.0
            for at in range(first, end if keeps_musts else first):
                other, is_must = price[rows[at, _OTHER]], rows[at, MUST]
                most = min(most, other if is_must & rows[at, _OTHER_IS_HIGH] else 1.0)
                least = max(least, other if is_must > rows[at, _OTHER_IS_HIGH] else 0.0)
            offer = least + uniform(rng) * (most - least)
            if snap > 0 and uniform(rng) < snap:
                at = first + int(uniform(rng) * (end - first + 2))
                offer = min(max(price[rows[at, _OTHER]] if at < end else 0.0, least), most)
            gain = broken = 0
            for at in range(first, end):
                other, sign = price[rows[at, _OTHER]], 2 * rows[at, _OTHER_IS_HIGH] - 1
                margin = 1e-300 * rows[at, STRICT]
                change = int(sign * (other - offer) >= margin) - int(
                    sign * (other - price[here]) >= margin
                )
                gain += change * rows[at, WEIGHT]
                broken |= (change < 0) & rows[at, MUST]
            if here == pinned or (broken and keeps_musts):
                continue
            if gain >= 0 or (gain > -20_000 and uniform(rng) < math.exp(gain / 1000)):
                price[here] = offer
