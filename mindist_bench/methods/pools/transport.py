"""Min-cost flow from types to objects by shortest augmenting paths, warm-started from duals.

The searches solve thousands of nearly equal flows a second. A library flow starts each from
nothing, and cannot be paused at a deadline.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from mindist_bench.methods.compiled import kernel, routine
from mindist_bench.methods.effort import Steps, slice_after
from mindist_bench.problem.market import IntArray

FAR = 2**62
SOLVED, INFEASIBLE, PAUSED = range(3)

# The columns of `Network.node`.
DUAL, EXCESS, FIRST_IN, TURN, DISTANCE, STAMP, LEFT_BY, CAME_BY, SLOT = range(9)
# The entries of `Network.tally`.
TYPES, NEXT_SOURCE, SEARCHES, WORK, CHARGED = range(5)


class Network(NamedTuple):
    """The usable options as arcs, type by type, with the state of the flow on them."""

    tally: IntArray
    size: IntArray
    start: IntArray
    option: IntArray
    owner: IntArray
    target: IntArray
    cost: IntArray
    flow: IntArray
    arcs_in: IntArray
    node: IntArray
    heap: IntArray
    settled: IntArray


def empty_network(types: int, options: int, objects: int) -> Network:
    sizes = [5, types, types + 1, *[options] * 6, (objects + 1, SLOT + 1), objects, objects]
    return Network(*(np.zeros(size, dtype=np.int64) for size in sizes))


def settle_charges(net: Network) -> Steps:
    """Yield the charge for the tallied work, if a slice of it has built up."""
    if (work := int(net.tally[WORK])) >= _slice_end(net):
        charge, net.tally[CHARGED] = work - net.tally[CHARGED], work
        yield charge


def _slice_end(net: Network) -> int:
    charged = int(net.tally[CHARGED])
    return charged + slice_after(charged)


def solve_flow(net: Network, capacity: IntArray) -> Generator[float, None, bool]:
    """Whether a flow exists."""
    outcome = PAUSED if seat_greedily(net, capacity) else INFEASIBLE
    yield from settle_charges(net)
    while outcome == PAUSED:
        outcome = rebalance(net, _slice_end(net))
        yield from settle_charges(net)
    return outcome == SOLVED


@kernel
def seat_greedily(net: Network, capacity: IntArray) -> bool:
    """Put each type on its best arc at the present duals. False if a type has no arc."""
    node, objects = net.node, len(capacity)
    for obj in range(objects):
        node[obj, EXCESS], node[obj, FIRST_IN], node[obj, TURN] = -capacity[obj], 0, 0
    for kind in range(net.tally[TYPES]):
        best, least = -1, FAR
        for arc in range(net.start[kind], net.start[kind + 1]):
            obj = net.target[arc]
            net.flow[arc], net.owner[arc] = 0, kind
            node[obj, FIRST_IN] += 1
            reduced = net.cost[arc] - node[obj, DUAL]
            if reduced < least or (
                reduced == least and node[obj, EXCESS] < node[net.target[best], EXCESS]
            ):
                best, least = arc, reduced
        if best < 0:
            return False
        net.flow[best] = net.size[kind]
        node[net.target[best], EXCESS] += net.size[kind]
    arcs = node[objects, FIRST_IN] = net.start[net.tally[TYPES]]
    for obj in range(1, objects):
        node[obj, FIRST_IN] += node[obj - 1, FIRST_IN]
    for arc in range(arcs):
        node[net.target[arc], FIRST_IN] -= 1
        net.arcs_in[node[net.target[arc], FIRST_IN]] = arc
    net.tally[NEXT_SOURCE] = 0
    net.tally[WORK] += 2 * arcs
    return True


@kernel
def rebalance(net: Network, work_limit: int) -> int:
    """Move agents from overfull objects to empty seats, each along a cheapest path."""
    node = net.node
    while net.tally[NEXT_SOURCE] < len(net.heap):
        source = net.tally[NEXT_SOURCE]
        if node[source, EXCESS] <= 0:
            net.tally[NEXT_SOURCE] += 1
            continue
        if net.tally[WORK] >= work_limit:
            return PAUSED
        sink = _nearest_seat(net, source)
        if sink < 0:
            return INFEASIBLE
        amount, obj = min(node[source, EXCESS], -node[sink, EXCESS]), sink
        while obj != source:
            amount = min(amount, net.flow[node[obj, LEFT_BY]])
            obj = net.target[node[obj, LEFT_BY]]
        node[source, EXCESS] -= amount
        node[sink, EXCESS] += amount
        while sink != source:
            net.flow[node[sink, CAME_BY]] += amount
            net.flow[node[sink, LEFT_BY]] -= amount
            sink = net.target[node[sink, LEFT_BY]]
    return SOLVED


@routine
def _nearest_seat(net: Network, source: int) -> int:
    """Dijkstra's search on reduced costs, which updates the duals. Returns -1 if no seat is near.

    Objects at the present distance skip the heap: with unit costs, most are.
    """
    node, heap, settled = net.node, net.heap, net.settled
    net.tally[SEARCHES] += 1
    stamp = net.tally[SEARCHES]
    node[source, STAMP], node[source, DISTANCE], node[source, SLOT] = stamp, 0, -1
    settled[0], count, scanned, waiting = source, 1, 0, 0
    radius, sink, seat_distance, work = 0, -1, FAR, 0
    while seat_distance > radius:
        if scanned == count:
            if waiting == 0:
                break
            nearest = heap[0]
            waiting = _remove(node, heap, waiting, nearest)
            radius = node[nearest, DISTANCE]
            settled[count] = nearest
            count += 1
            work += 8
            continue
        here = settled[scanned]
        scanned += 1
        first, end = node[here, FIRST_IN], node[here + 1, FIRST_IN]
        # Going on where the last search stopped spares crowded objects a scan from the top.
        at = first + node[here, TURN]
        for _ in range(end - first):
            left = net.arcs_in[at]
            work += 1
            if net.flow[left] > 0:
                base = radius - net.cost[left] + node[here, DUAL]
                kind = net.owner[left]
                for arc in range(net.start[kind], net.start[kind + 1]):
                    there = net.target[arc]
                    distance = base + net.cost[arc] - node[there, DUAL]
                    is_new = node[there, STAMP] != stamp
                    work += 1
                    if distance >= seat_distance or not (
                        is_new or distance < node[there, DISTANCE]
                    ):
                        continue
                    node[there, STAMP], node[there, DISTANCE] = stamp, distance
                    node[there, LEFT_BY], node[there, CAME_BY] = left, arc
                    if node[there, EXCESS] < 0:
                        sink, seat_distance = there, distance
                    if distance == radius:
                        if not is_new:
                            waiting = _remove(node, heap, waiting, there)
                        settled[count] = there
                        count += 1
                    else:
                        waiting += is_new
                        _rise(node, heap, there, waiting - 1 if is_new else node[there, SLOT])
                if seat_distance == radius:
                    break
            at = at + 1 if at + 1 < end else first
        node[here, TURN] = at - first
    net.tally[WORK] += work
    if sink >= 0:
        for at in range(count):
            node[settled[at], DUAL] += node[settled[at], DISTANCE] - seat_distance
    return sink


@routine
def _rise(node: IntArray, heap: IntArray, obj: int, slot: int) -> None:
    while slot > 0 and node[heap[(slot - 1) >> 1], DISTANCE] > node[obj, DISTANCE]:
        heap[slot] = heap[(slot - 1) >> 1]
        node[heap[slot], SLOT] = slot
        slot = (slot - 1) >> 1
    heap[slot], node[obj, SLOT] = obj, slot


@routine
def _remove(node: IntArray, heap: IntArray, size: int, obj: int) -> int:
    """Sink the gap to a leaf, and fill it with the heap's last object. Returns the new size."""
    slot, size = node[obj, SLOT], size - 1
    if slot == size:
        return size
    while 2 * slot + 1 < size:
        child = 2 * slot + 1
        if child + 1 < size and node[heap[child + 1], DISTANCE] < node[heap[child], DISTANCE]:
            child += 1
        heap[slot] = heap[child]
        node[heap[slot], SLOT] = slot
        slot = child
    _rise(node, heap, heap[size], slot)
    return size
