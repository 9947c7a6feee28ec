"""Finding the options that some assignment can use, and splitting a market into components."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from mindist_bench.problem.market import NOTHING, BoolArray, IntArray, Market


class Submarket(NamedTuple):
    """An independent market, with its options' numbers in the market that it came from."""

    market: Market
    options: IntArray


def component_labels(tails: IntArray, heads: IntArray, nodes: int, connection: str) -> IntArray:
    # SciPy's own conversion of pairs to CSR form takes longer than the search on a small market.
    """Label each node with its "strong" or "weak" component in the graph of these arcs."""
    arcs = np.sort(tails << 32 | heads)
    arcs = arcs[np.diff(arcs, prepend=-1) > 0]
    start = np.searchsorted(arcs, np.arange(nodes + 1) << 32).astype(np.int32)
    graph = csr_array((np.ones(len(arcs)), arcs.astype(np.int32), start), shape=(nodes, nodes))
    labels: IntArray = connected_components(graph, connection=connection)[1].astype(np.int64)
    return labels


def assignable(market: Market) -> tuple[BoolArray, BoolArray]:
    """Mark the options that some assignment uses, and the objects that all assignments fill.

    Such an option lies on a cycle of moves, or on a chain to a free seat. Such an object leads to
    no free seat (Dulmage and Mendelsohn, 1958). An extra node closes each chain to a cycle.
    """
    hub = market.num_objects
    target = market.target % (hub + 1)
    held = target[market.home][market.owner]
    free = np.flatnonzero(market.free_seats)
    tails = np.concatenate([held, free, np.full(hub, hub)])
    heads = np.concatenate([target, np.full_like(free, hub), np.arange(hub)])
    label = component_labels(tails, heads, hub + 1, "strong")
    return label[held] == label[target], label[:hub] != label[hub]


def usable_options(market: Market) -> BoolArray:
    return assignable(market)[0]


def restrict(
    market: Market,
    options: IntArray,
    *,
    cost: IntArray | None = None,
    free_seats: IntArray | None = None,
) -> Submarket:
    """Make the market of these options, each agent's endowment last, with least costs shifted to 0.

    The other agents keep their seats. `cost` and `free_seats` replace the market's own.
    """
    cost = (market.cost if cost is None else cost)[options]
    free_seats = market.free_seats if free_seats is None else free_seats
    first = np.flatnonzero(np.diff(market.owner[options], prepend=-1))
    start = np.append(first, len(options))
    lengths = np.diff(start)
    target = market.target[options]
    real = target != NOTHING
    objects, target[real] = _renumbered(target[real], market.num_objects)
    held = target[start[1:] - 1]
    holders = np.bincount(held[held != NOTHING], minlength=len(objects))
    tier = np.cumsum(np.diff(market.rank[options], prepend=0) > 0)
    rank: IntArray = tier - np.repeat(tier[first], lengths)
    cost -= np.repeat(np.minimum.reduceat(cost, first), lengths)
    return Submarket(Market(holders + free_seats[objects], start, target, rank, cost), options)


def _renumbered(objects: IntArray, count: int) -> tuple[IntArray, IntArray]:
    """Do what `np.unique` with `return_inverse` does, but without sorting a long input."""
    if len(objects) < count:
        return np.unique(objects, return_inverse=True)
    is_used = np.zeros(count, dtype=bool)
    is_used[objects] = True
    return np.flatnonzero(is_used), (np.cumsum(is_used) - 1)[objects]


def split(market: Market, *, merge_up_to: int) -> Iterator[Submarket]:
    """Yield the components, which are groups of agents who share no object, smallest first.

    Small ones are merged up to about `merge_up_to` agents, as each component has its overhead.
    """
    real = market.target != NOTHING
    anchor = market.target[market.start[:-1]]
    tails, heads = anchor[market.owner[real]], market.target[real]
    label = component_labels(tails, heads, market.num_objects, "weak")
    size = np.bincount(label[anchor])
    by_size = np.argsort(size, kind="stable")
    before = np.cumsum(size[by_size]) - size[by_size]
    is_first = (np.diff(before // merge_up_to, prepend=-1) > 0) | (size[by_size] >= merge_up_to)
    merged_into = np.empty_like(by_size)
    merged_into[by_size] = np.cumsum(is_first) - 1
    component = merged_into[label[anchor]][market.owner]
    if not component.any():
        yield Submarket(market, np.arange(market.num_options))
        return
    options = np.argsort(component, kind="stable")
    for first, end in pairwise([0, *np.cumsum(np.bincount(component)).tolist()]):
        yield restrict(market, options[first:end])
