"""Min-cost flow from types to objects by shortest augmenting paths, warm-started from duals.

The searches solve thousands of nearly equal flows a second. A library flow starts each from
nothing, and cannot be paused at a deadline.
"""

import math
from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import IntArray
from mindist_bench.search.compiling.kernels import kernel, routine
from mindist_bench.search.compiling.records import Record, Records, new_records
from mindist_bench.search.engine import Slice, SlicesThen, slice_after
from mindist_bench.search.flow.agent_types import AgentTypes

FAR = 2**62
_SOLVED, _INFEASIBLE, _PAUSED = range(3)


class FlowNode(Record):
    """An object, with its state in the flow and in the shortest-path search."""

    dual: int
    excess: int  # occupants less seats
    first_in: int  # where its arcs begin in `arcs_in`
    turn: int  # the offset among those arcs at which the last search stopped
    distance: int
    stamp: int  # the last search that reached it
    left_by: int  # the arc that an agent gives up to get here on the cheapest path
    came_by: int  # the arc that this agent takes instead
    slot: int  # its index in the heap


class FlowScalars(Record):
    types: int
    next_source: int
    searches: int
    work: int
    reported: int  # how much of the work has been yielded in slices
    pause_at: int


class Network(NamedTuple):
    """The usable options as arcs, type by type, with the state of the flow on them."""

    scalars: Records[FlowScalars]
    node: Records[FlowNode]
    size: IntArray
    start: IntArray
    option: IntArray
    owner: IntArray
    target: IntArray
    cost: IntArray
    flow: IntArray
    arcs_in: IntArray
    heap: IntArray
    settled: IntArray


def empty_network(types: int, options: int, objects: int) -> Network:
    sizes = [types, types + 1, *[options] * 6, objects, objects]
    arrays = (np.zeros(size, dtype=np.int64) for size in sizes)
    return Network(new_records(FlowScalars, 1), new_records(FlowNode, objects + 1), *arrays)


def full_network(types: AgentTypes, cost: IntArray) -> Network:
    """Make a network with an arc for every option."""
    net = empty_network(len(types.size), len(types.target), len(types.capacity))
    net.size[:], net.start[:], net.target[:] = types.size, types.start, types.target
    net.cost[:], net.scalars["types"] = cost, len(types.size)
    return net


def solve_flow(net: Network, capacity: IntArray, most_work: float = math.inf) -> SlicesThen[bool]:
    """Solve the flow. Return whether one exists, and was found within `most_work`."""
    outcome = advance(net, capacity, True)
    while outcome == _PAUSED:
        scalars = net.scalars[0]
        work = int(scalars["work"])
        yield Slice(work - int(scalars["reported"]))
        if work >= most_work:
            return False
        scalars["reported"], scalars["pause_at"] = work, work + slice_after(work)
        outcome = advance(net, capacity, False)
    return outcome == _SOLVED


@kernel
def advance(net: Network, capacity: IntArray, is_new: bool) -> int:
    if is_new and not _seat_greedily(net, capacity):
        return _INFEASIBLE
    return _PAUSED if net.scalars[0].work >= net.scalars[0].pause_at else _rebalance(net)


@routine
def _seat_greedily(net: Network, capacity: IntArray) -> bool:
    """Put each type on its best arc at the present duals. False if a type has no arc."""
    node, objects = net.node, len(capacity)
    for obj in range(objects):
        node[obj].excess, node[obj].first_in, node[obj].turn = -capacity[obj], 0, 0
    for kind in range(net.scalars[0].types):
        best, least = -1, FAR
        for arc in range(net.start[kind], net.start[kind + 1]):
            obj = net.target[arc]
            net.flow[arc], net.owner[arc] = 0, kind
            node[obj].first_in += 1
            reduced = net.cost[arc] - node[obj].dual
            if reduced < least or (
                reduced == least and node[obj].excess < node[net.target[best]].excess
            ):
                best, least = arc, reduced
        if best < 0:
            return False
        net.flow[best] = net.size[kind]
        node[net.target[best]].excess += net.size[kind]
    arcs = node[objects].first_in = net.start[net.scalars[0].types]
    for obj in range(1, objects):
        node[obj].first_in += node[obj - 1].first_in
    for arc in range(arcs):
        node[net.target[arc]].first_in -= 1
        net.arcs_in[node[net.target[arc]].first_in] = arc
    net.scalars[0].next_source = 0
    net.scalars[0].work += 2 * arcs
    return True


@routine
def _rebalance(net: Network) -> int:
    """Move agents from overfull objects to empty seats, each along a cheapest path."""
    node = net.node
    while net.scalars[0].next_source < len(net.heap):
        source = net.scalars[0].next_source
        if node[source].excess <= 0:
            net.scalars[0].next_source += 1
            continue
        if net.scalars[0].work >= net.scalars[0].pause_at:
            return _PAUSED
        sink = _nearest_seat(net, source)
        if sink < 0:
            return _INFEASIBLE
        amount, obj = min(node[source].excess, -node[sink].excess), sink
        while obj != source:
            amount = min(amount, net.flow[node[obj].left_by])
            obj = net.target[node[obj].left_by]
        node[source].excess -= amount
        node[sink].excess += amount
        while sink != source:
            net.flow[node[sink].came_by] += amount
            net.flow[node[sink].left_by] -= amount
            sink = net.target[node[sink].left_by]
    return _SOLVED


@routine
def _nearest_seat(net: Network, source: int) -> int:
    """Find the nearest empty seat, or -1, by Dijkstra on reduced costs, and update the duals.

    Objects at the current distance skip the heap. With unit costs, that is most of them.
    """
    node, heap, settled = net.node, net.heap, net.settled
    net.scalars[0].searches += 1
    stamp = net.scalars[0].searches
    node[source].stamp, node[source].distance, node[source].slot = stamp, 0, -1
    settled[0], count, scanned, waiting = source, 1, 0, 0
    radius, sink, seat_distance, work = 0, -1, FAR, 0
    while seat_distance > radius:
        if scanned == count:
            if waiting == 0:
                break
            nearest = heap[0]
            waiting = _remove(node, heap, waiting, nearest)
            radius = node[nearest].distance
            settled[count] = nearest
            count += 1
            work += 8
            continue
        here = settled[scanned]
        scanned += 1
        first, end = node[here].first_in, node[here + 1].first_in
        # Resuming where the last search stopped avoids rescanning an object with many arcs.
        at = first + node[here].turn
        for _ in range(end - first):
            left = net.arcs_in[at]
            work += 1
            if net.flow[left] > 0:
                base = radius - net.cost[left] + node[here].dual
                kind = net.owner[left]
                for arc in range(net.start[kind], net.start[kind + 1]):
                    there = net.target[arc]
                    distance = base + net.cost[arc] - node[there].dual
                    is_new = node[there].stamp != stamp
                    work += 1
                    if distance >= seat_distance or not (is_new or distance < node[there].distance):
                        continue
                    node[there].stamp, node[there].distance = stamp, distance
                    node[there].left_by, node[there].came_by = left, arc
                    if node[there].excess < 0:
                        sink, seat_distance = there, distance
                    if distance == radius:
                        if not is_new:
                            waiting = _remove(node, heap, waiting, there)
                        settled[count] = there
                        count += 1
                    else:
                        waiting += is_new
                        _sift_up(node, heap, there, waiting - 1 if is_new else node[there].slot)
                if seat_distance == radius:
                    break
            at = at + 1 if at + 1 < end else first
        node[here].turn = at - first
    net.scalars[0].work += work
    if sink >= 0:
        for at in range(count):
            node[settled[at]].dual += node[settled[at]].distance - seat_distance
    return sink


@routine
def _sift_up(node: Records[FlowNode], heap: IntArray, obj: int, slot: int) -> None:
    while slot > 0 and node[heap[(slot - 1) >> 1]].distance > node[obj].distance:
        heap[slot] = heap[(slot - 1) >> 1]
        node[heap[slot]].slot = slot
        slot = (slot - 1) >> 1
    heap[slot], node[obj].slot = obj, slot


@routine
def _remove(node: Records[FlowNode], heap: IntArray, size: int, obj: int) -> int:
    """Remove an object from the heap, and return the heap's new size."""
    slot, size = node[obj].slot, size - 1
    if slot == size:
        return size
    while 2 * slot + 1 < size:
        child = 2 * slot + 1
        if child + 1 < size and node[heap[child + 1]].distance < node[heap[child]].distance:
            child += 1
        heap[slot] = heap[child]
        node[heap[slot]].slot = slot
        slot = child
    _sift_up(node, heap, heap[size], slot)
    return size


KERNELS = (advance,)
