"""Separation, which finds cuts of three kinds that the program's current values violate.

cycle    Of agents who would trade in a cycle, one moves.
clique   Of agents who all envy each other, all but one move.
vacancy  An object is full if an agent takes something that it likes less.

Objects with one seat make two of them stronger. Such an object is also full if the agent takes it.
And nobody can take it while its holder stays. So if one agent on a cycle stays, and each of the
others stays or takes the next one's only seat, then all stay: such moves count as staying.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from mindist_bench.problem.market import NOTHING, IntArray, Market
from mindist_bench.search.bounds.packing.duals import adjust_dual
from mindist_bench.search.bounds.packing.program import Program, add_cut, value_of
from mindist_bench.search.compiling.kernels import kernel, routine, signed
from mindist_bench.search.compiling.records import Int32, Record, Records, new_records

_WORK_PER_NODE = 16


class _EnvyArc(Record):
    head: Int32
    agent: Int32
    move: Int32  # the variable of this move if its object has one seat, or else -1
    is_strict: Int32


class _Label(Record):
    distance: float
    stamp: int  # the last search that reached it
    tail: Int32  # the node that it came from, or -1
    arc: Int32


class _HeapItem(Record):
    distance: float
    node: int


class Separator(NamedTuple):
    """The envy graph and the working space of the search for cuts.

    Node `2h` has arcs to all that the holders of `h` accept, and `2h + 1` has them reversed.
    """

    endowment: IntArray
    start: IntArray
    stop: IntArray  # by agent: where its better options end
    target: IntArray
    rank: IntArray
    arcs_start: IntArray
    arc: Records[_EnvyArc]
    label: Records[_Label]
    ahead: Records[_HeapItem]  # the heaps of the two directions
    behind: Records[_HeapItem]
    agent_stamp: IntArray
    found: IntArray


def new_separator(market: Market) -> Separator:
    endowment, nodes = market.endowment, 2 * market.num_objects
    options = np.flatnonzero(market.is_move & (endowment != NOTHING)[market.owner])
    held, wanted = 2 * endowment[market.owner[options]], 2 * market.target[options]
    tail, head = np.concatenate([held, wanted + 1]), np.concatenate([wanted, held + 1])
    by_tail = csr_array((head, (tail, np.tile(options, 2))), shape=(nodes, market.num_options))
    arc = new_records(_EnvyArc, len(tail))
    arc["head"], arc["agent"] = by_tail.data, market.owner[by_tail.indices]
    arc["is_strict"] = market.is_gain[by_tail.indices]
    is_only_seat = market.capacity[market.target[by_tail.indices]] == 1
    arc["move"] = np.where(is_only_seat, market.num_agents + by_tail.indices - arc["agent"], -1)
    gains = np.bincount(market.owner[market.is_gain], minlength=market.num_agents)
    return Separator(
        endowment=endowment,
        start=market.start,
        stop=market.start[:-1] + gains,
        target=market.target,
        rank=market.rank,
        arcs_start=by_tail.indptr.astype(np.int64),
        arc=arc,
        label=new_records(_Label, nodes),
        ahead=new_records(_HeapItem, len(options) + nodes),
        behind=new_records(_HeapItem, len(options) + 1),
        agent_stamp=np.zeros_like(endowment),
        found=np.zeros(market.num_agents + nodes + 2, dtype=np.int64),
    )


@kernel
def find_cuts(
    program: Program, graph: Separator, margin: float, agent: int, end: int, work_limit: int
) -> int:
    """Try a cut of each kind for each agent from `agent` on. Return the agent that is next.

    A cut must be violated by `margin` for each agent in it. That favours small cuts, and keeps the
    searches local.
    """
    while agent < end and program.scalars[0].work < work_limit:
        _cut_vacancy(program, graph, agent, margin)
        if graph.endowment[agent] != NOTHING:
            _cut(program, graph, _violated_clique(program, graph, agent, margin), 1)
            meeting = _shortest_cycle(program, graph, agent, margin)
            if meeting >= 0:
                _cut_cycle(program, graph, agent, meeting)
        agent += 1
    return agent


@routine
def _cut(program: Program, graph: Separator, size: int, limit: int) -> None:
    """Add the cut in `found` and adjust its dual at once, so that the next search finds another."""
    if size > 0 and add_cut(program, graph.found, size, limit):
        adjust_dual(program, program.scalars[0].rows - 1)


@routine
def _cut_vacancy(program: Program, graph: Separator, agent: int, margin: float) -> None:
    """Add the agent's most violated vacancy cut, if it has one."""
    first, home, agents = graph.start[agent], graph.start[agent + 1] - 1, len(graph.endowment)
    first_vacancy = len(program.variable) - len(program.emptiable)
    graph.found[0], in_tier, below, worse = agent, value_of(program, agent), 0.0, 0
    most, size, vacancy, taking = 1 + margin, 0, -1, -1
    for option in range(home - 1, first - 1, -1):
        if graph.rank[option] < graph.rank[option + 1]:
            worse, below, in_tier = home - option, below + in_tier, 0.0
        obj, move = graph.target[option], agents + option - agent
        is_only_seat = program.row[agents + obj].limit == 1
        total = below + value_of(program, first_vacancy + obj)
        total += is_only_seat * value_of(program, move)
        if total > most and worse > 0 and program.emptiable[obj] > 0:
            most, size, vacancy = total, worse, first_vacancy + obj
            taking = move if is_only_seat else -1
        graph.found[home - option] = move
        in_tier += value_of(program, move)
    program.scalars[0].work += 4 + home - first
    if size > 0:
        graph.found[size], graph.found[size + 1] = vacancy, taking
        _cut(program, graph, size + 1 + (taking >= 0), 1)


@routine
def _length(program: Program, agent: int, margin: float) -> float:
    """Return the length of the agent's arcs: the share of it that moves, plus the margin."""
    return 1 - value_of(program, agent) + margin


@routine
def _violated_clique(program: Program, graph: Separator, agent: int, margin: float) -> int:
    """Write to `found` a violated clique of agents who envy each other. Return its size, or 0.

    The candidates follow the members in `found`. The one with the most staying value joins next.
    """
    found, node = graph.found, 2 * graph.endowment[agent] + 1
    found[0], size, end, staying = agent, 0, 1, 0.0
    for at in range(graph.arcs_start[node], graph.arcs_start[node + 1]):
        found[end] = graph.arc[at].agent
        end += _length(program, graph.arc[at].agent, margin) < 1
    while size < end:
        member, size = found[size], size + 1
        staying += 1 - _length(program, member, margin)
        stamp, kept = _stamp_neighbours(program, graph, member), size
        for at in range(size, end):
            other = found[at]
            if graph.agent_stamp[other] == stamp == graph.label[2 * graph.endowment[other]].stamp:
                found[kept] = other
                if value_of(program, other) > value_of(program, found[size]):
                    found[kept], found[size] = found[size], other
                kept += 1
        end = kept
    return size if size > 2 and staying > 1 else 0


@routine
def _stamp_neighbours(program: Program, graph: Separator, agent: int) -> int:
    """Mark the objects that the agent envies, and the agents who envy it, with a new stamp."""
    program.scalars[0].searches += 1
    stamp, node = program.scalars[0].searches, 2 * graph.endowment[agent] + 1
    for at in range(graph.start[agent], graph.stop[agent]):
        graph.label[2 * graph.target[at]].stamp = stamp
    for at in range(graph.arcs_start[node], graph.arcs_start[node + 1]):
        graph.agent_stamp[graph.arc[at].agent] = stamp * graph.arc[at].is_strict
    program.scalars[0].work += 8 + graph.arcs_start[node + 1] - graph.arcs_start[node]
    return stamp


@routine
def _shortest_cycle(program: Program, graph: Separator, agent: int, margin: float) -> int:
    """Label the agent's shortest cycle, if its length is under 1. Return a node on it, or -1.

    This is Dijkstra's search from both ends: the agent's preferred objects, and its endowment.
    The agent itself gains, so the others need only be no worse off.
    """
    program.scalars[0].searches += 1
    stamp, label = program.scalars[0].searches, graph.label
    behind = _reach(graph, graph.behind, 0, 2 * graph.endowment[agent] + 1, 0.0, stamp, -1, -1)
    ahead = 0
    for at in range(graph.start[agent], graph.stop[agent]):
        ahead = _reach(graph, graph.ahead, ahead, 2 * graph.target[at], 0.0, stamp, -1, -1)
    best, meeting = 1 - _length(program, agent, margin), -1
    while ahead and behind and graph.ahead[0].distance + graph.behind[0].distance < best:
        is_ahead = ahead < behind
        heap, size = (graph.ahead, ahead) if is_ahead else (graph.behind, behind)
        beyond = graph.behind[0].distance if is_ahead else graph.ahead[0].distance
        distance, node = heap[0].distance, heap[0].node
        size = _pop(heap, size)
        if distance == label[node].distance:
            first, end = graph.arcs_start[node], graph.arcs_start[node + 1]
            program.scalars[0].work += _WORK_PER_NODE + 2 * (end - first)
            for at in range(first, end):
                arc, head = graph.arc[at], signed(graph.arc[at].head)
                length = _length(program, arc.agent, margin)
                if arc.move >= 0:
                    length = max(margin, length - value_of(program, arc.move))
                further = distance + length
                rest = label[head ^ 1].distance if label[head ^ 1].stamp == stamp else best
                is_nearer = label[head].stamp != stamp or further < label[head].distance
                if is_nearer and further + min(rest, beyond) < best:
                    size = _reach(graph, heap, size, head, further, stamp, node, at)
                    if further + rest < best:
                        best, meeting = further + rest, head
        ahead, behind = (size, behind) if is_ahead else (ahead, size)
    return meeting


@routine
def _cut_cycle(program: Program, graph: Separator, agent: int, meeting: int) -> None:
    graph.found[0], size, others = agent, 1, 0
    for node in (meeting, meeting ^ 1):
        while graph.label[node].tail >= 0:
            arc, node = graph.arc[graph.label[node].arc], graph.label[node].tail
            graph.found[size], graph.found[size + 1] = arc.agent, arc.move
            size, others = size + 1 + (arc.move >= 0), others + 1
    _cut(program, graph, size, others)


@routine
def _reach(
    graph: Separator,
    heap: Records[_HeapItem],
    size: int,
    node: int,
    distance: float,
    stamp: int,
    tail: int,
    arc: int,
) -> int:
    """Label the node and put it on the heap. Returns the heap's new size."""
    label, slot = graph.label[node], size
    label.distance, label.stamp, label.tail, label.arc = distance, stamp, tail, arc
    while slot > 0 and heap[(slot - 1) >> 1].distance > distance:
        heap[slot] = heap[(slot - 1) >> 1]
        slot = (slot - 1) >> 1
    heap[slot].distance, heap[slot].node = distance, node
    return size + 1


@routine
def _pop(heap: Records[_HeapItem], size: int) -> int:
    slot, last = 0, size - 1
    while 2 * slot + 1 < last:
        child = 2 * slot + 1
        child += heap[child + 1].distance < heap[child].distance
        if heap[child].distance >= heap[last].distance:
            break
        heap[slot], slot = heap[child], child
    heap[slot] = heap[last]
    return last
