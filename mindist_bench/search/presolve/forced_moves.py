"""New endowments for the agents who must move: objects that they are sure to get or improve on."""

import numpy as np

from mindist_bench.problem.market import NOTHING, BoolArray, IntArray, Market


def held_last(market: Market, is_kept: BoolArray, held: IntArray) -> IntArray:
    """List the kept options in order, except that each of `held` ends its owner's list."""
    options, index = np.flatnonzero(is_kept), np.cumsum(is_kept) - 1
    last = index[market.home[market.owner[held]]]
    options[index[held]], options[last] = options[last], held
    return options


def assured_options(
    market: Market, is_possible: BoolArray, witness: IntArray, movers: IntArray
) -> IntArray:
    """Find an assignment, as options, that every possible option is at least as good as.

    The `movers` get their option in the assignment `witness`, if they can do no worse and the
    others leave a seat for them. The rest keep their endowments, so staying costs what it did.
    """
    worst = np.maximum.reduceat(market.rank * is_possible, market.start[:-1])
    movers = movers[market.rank[witness[movers]] == worst[movers]]
    held = market.home.copy()
    held[movers] = witness[movers]
    seats = market.target[held]
    excess = np.bincount(seats[seats != NOTHING], minlength=market.num_objects) - market.capacity
    movers = movers[np.argsort(seats[movers], kind="stable")]
    arrivals_end = np.cumsum(np.bincount(seats[movers], minlength=market.num_objects))
    turned_back = movers[_turn_back(excess.data, arrivals_end.data, market.endowment[movers].data)]
    held[turned_back] = market.home[turned_back]
    return held


def _turn_back(excess: memoryview, arrivals_end: memoryview, endowments: memoryview) -> list[int]:
    """Choose movers to send back until no object is overfull. Each may displace another."""
    turned_back = []
    for overfull in np.flatnonzero(np.asarray(excess) > 0).tolist():
        while excess[overfull] > 0:
            obj = overfull
            while obj != NOTHING and excess[obj] > 0:
                excess[obj] -= 1
                arrivals_end[obj] -= 1
                turned_back.append(arrivals_end[obj])
                if (obj := endowments[arrivals_end[obj]]) != NOTHING:
                    excess[obj] += 1
    return turned_back
