"""The search for cuts that the program's present values break. There are three kinds:

cycle    Of agents who would trade in a cycle, one moves.
clique   Of agents who would swap in every pair, all but one move.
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


class _Arc(Record):
    head: Int32
    agent: Int32
    move: Int32  # its variable, if it takes an only seat; else -1
    is_strict: Int32


class _Label(Record):
    distance: float
    stamp: int  # the last search that reached it
    tail: Int32  # the node that it came from, or -1
    arc: Int32


class _Entry(Record):
    distance: float
    node: int


class Envy(NamedTuple):
    """Node `2h` has arcs to all that the holders of `h` accept, and `2h + 1` has them reversed."""

    home: IntArray
    start: IntArray
    stop: IntArray  # by agent: where its better options end
    target: IntArray
    rank: IntArray
    arcs_start: IntArray
    arc: Records[_Arc]
    label: Records[_Label]
    ahead: Records[_Entry]  # the heaps of the two directions
    behind: Records[_Entry]
    agent_stamp: IntArray
    found: IntArray


def envy_in(market: Market) -> Envy:
    home, nodes = market.endowment, 2 * market.num_objects
    options = np.flatnonzero(market.is_move & (home != NOTHING)[market.owner])
    held, wanted = 2 * home[market.owner[options]], 2 * market.target[options]
    tail, head = np.concatenate([held, wanted + 1]), np.concatenate([wanted, held + 1])
    by_tail = csr_array((head, (tail, np.tile(options, 2))), shape=(nodes, market.num_options))
    arc = new_records(_Arc, len(tail))
    arc["head"], arc["agent"] = by_tail.data, market.owner[by_tail.indices]
    arc["is_strict"] = market.is_gain[by_tail.indices]
    is_only_seat = market.capacity[market.target[by_tail.indices]] == 1
    arc["move"] = np.where(is_only_seat, market.num_agents + by_tail.indices - arc["agent"], -1)
    gains = np.bincount(market.owner[market.is_gain], minlength=market.num_agents)
    return Envy(
        home=home,
        start=market.start,
        stop=market.start[:-1] + gains,
        target=market.target,
        rank=market.rank,
        arcs_start=by_tail.indptr.astype(np.int64),
        arc=arc,
        label=new_records(_Label, nodes),
        ahead=new_records(_Entry, len(options) + nodes),
        behind=new_records(_Entry, len(options) + 1),
        agent_stamp=np.zeros_like(home),
        found=np.zeros(market.num_agents + nodes + 2, dtype=np.int64),
    )


@kernel
def find_cuts(
    program: Program, envy: Envy, margin: float, agent: int, end: int, work_limit: int
) -> int:
    """Try a cut of each kind for each agent from `agent`. Returns the one that it paused at.

    A cut must be broken by `margin` for each agent in it. That favours small ones, and keeps the
    searches near.
    """
    while agent < end and program.tally[0].work < work_limit:
        _cut_vacancy(program, envy, agent, margin)
        if envy.home[agent] != NOTHING:
            _cut(program, envy, _light_clique(program, envy, agent, margin), 1)
            meeting = _lightest_cycle(program, envy, agent, margin)
            if meeting >= 0:
                _cut_cycle(program, envy, agent, meeting)
        agent += 1
    return agent


@routine
def _cut(program: Program, envy: Envy, size: int, limit: int) -> None:
    """It acts at once, so that the next search finds another."""
    if size > 0 and add_cut(program, envy.found, size, limit):
        adjust_dual(program, program.tally[0].rows - 1)


@routine
def _cut_vacancy(program: Program, envy: Envy, agent: int, margin: float) -> None:
    """Of the vacancy that the agent envies most often."""
    first, home, agents = envy.start[agent], envy.start[agent + 1] - 1, len(envy.home)
    first_vacancy = len(program.variable) - len(program.emptiable)
    envy.found[0], in_tier, below, worse = agent, value_of(program, agent), 0.0, 0
    most, size, vacancy, taking = 1 + margin, 0, -1, -1
    for option in range(home - 1, first - 1, -1):
        if envy.rank[option] < envy.rank[option + 1]:
            worse, below, in_tier = home - option, below + in_tier, 0.0
        obj, move = envy.target[option], agents + option - agent
        is_only_seat = program.row[agents + obj].limit == 1
        total = below + value_of(program, first_vacancy + obj)
        total += is_only_seat * value_of(program, move)
        if total > most and worse > 0 and program.emptiable[obj] > 0:
            most, size, vacancy = total, worse, first_vacancy + obj
            taking = move if is_only_seat else -1
        envy.found[home - option] = move
        in_tier += value_of(program, move)
    program.tally[0].work += 4 + home - first
    if size > 0:
        envy.found[size], envy.found[size + 1] = vacancy, taking
        _cut(program, envy, size + 1 + (taking >= 0), 1)


@routine
def _length(program: Program, agent: int, margin: float) -> float:
    """The share of the agent that moves, and the margin."""
    return 1 - value_of(program, agent) + margin


@routine
def _light_clique(program: Program, envy: Envy, agent: int, margin: float) -> int:
    """Write to `found` agents who all want each other's homes. Returns their number, or 0.

    The candidates follow the members there, and the one that stays most joins next.
    """
    found, node = envy.found, 2 * envy.home[agent] + 1
    found[0], size, end, staying = agent, 0, 1, 0.0
    for at in range(envy.arcs_start[node], envy.arcs_start[node + 1]):
        found[end] = envy.arc[at].agent
        end += _length(program, envy.arc[at].agent, margin) < 1
    while size < end:
        member, size = found[size], size + 1
        staying += 1 - _length(program, member, margin)
        stamp, kept = _stamp_neighbours(program, envy, member), size
        for at in range(size, end):
            other = found[at]
            if envy.agent_stamp[other] == stamp == envy.label[2 * envy.home[other]].stamp:
                found[kept] = other
                if value_of(program, other) > value_of(program, found[size]):
                    found[kept], found[size] = found[size], other
                kept += 1
        end = kept
    return size if size > 2 and staying > 1 else 0


@routine
def _stamp_neighbours(program: Program, envy: Envy, agent: int) -> int:
    """Mark the objects that it wants, and the agents who want its home, with a new stamp."""
    program.tally[0].searches += 1
    stamp, node = program.tally[0].searches, 2 * envy.home[agent] + 1
    for at in range(envy.start[agent], envy.stop[agent]):
        envy.label[2 * envy.target[at]].stamp = stamp
    for at in range(envy.arcs_start[node], envy.arcs_start[node + 1]):
        envy.agent_stamp[envy.arc[at].agent] = stamp * envy.arc[at].is_strict
    program.tally[0].work += 8 + envy.arcs_start[node + 1] - envy.arcs_start[node]
    return stamp


@routine
def _lightest_cycle(program: Program, envy: Envy, agent: int, margin: float) -> int:
    """Label the agent's lightest cycle, if it is under 1. Returns a node on it, or -1.

    This is Dijkstra's search from both ends: ahead from the wishes, and behind from the home.
    The agent itself gains, so the others need only be no worse off.
    """
    program.tally[0].searches += 1
    stamp, label = program.tally[0].searches, envy.label
    ahead, behind = 0, _reach(envy, envy.behind, 0, 2 * envy.home[agent] + 1, 0.0, stamp, -1, -1)
    for at in range(envy.start[agent], envy.stop[agent]):
        ahead = _reach(envy, envy.ahead, ahead, 2 * envy.target[at], 0.0, stamp, -1, -1)
    best, meeting = 1 - _length(program, agent, margin), -1
    while ahead and behind and envy.ahead[0].distance + envy.behind[0].distance < best:
        is_ahead = ahead < behind
        heap, size = (envy.ahead, ahead) if is_ahead else (envy.behind, behind)
        beyond = envy.behind[0].distance if is_ahead else envy.ahead[0].distance
        distance, node = heap[0].distance, heap[0].node
        size = _pop(heap, size)
        if distance == label[node].distance:
            first, end = envy.arcs_start[node], envy.arcs_start[node + 1]
            program.tally[0].work += _WORK_PER_NODE + 2 * (end - first)
            for at in range(first, end):
                arc, head = envy.arc[at], signed(envy.arc[at].head)
                length = _length(program, arc.agent, margin)
                if arc.move >= 0:
                    length = max(margin, length - value_of(program, arc.move))
                further = distance + length
                rest = label[head ^ 1].distance if label[head ^ 1].stamp == stamp else best
                is_nearer = label[head].stamp != stamp or further < label[head].distance
                if is_nearer and further + min(rest, beyond) < best:
                    size = _reach(envy, heap, size, head, further, stamp, node, at)
                    if further + rest < best:
                        best, meeting = further + rest, head
        ahead, behind = (size, behind) if is_ahead else (ahead, size)
    return meeting


@routine
def _cut_cycle(program: Program, envy: Envy, agent: int, meeting: int) -> None:
    envy.found[0], size, others = agent, 1, 0
    for node in (meeting, meeting ^ 1):
        while envy.label[node].tail >= 0:
            arc, node = envy.arc[envy.label[node].arc], envy.label[node].tail
            envy.found[size], envy.found[size + 1] = arc.agent, arc.move
            size, others = size + 1 + (arc.move >= 0), others + 1
    _cut(program, envy, size, others)


@routine
def _reach(
    envy: Envy,
    heap: Records[_Entry],
    size: int,
    node: int,
    distance: float,
    stamp: int,
    tail: int,
    arc: int,
) -> int:
    """Label the node and put it on the heap. Returns the heap's new size."""
    label, slot = envy.label[node], size
    label.distance, label.stamp, label.tail, label.arc = distance, stamp, tail, arc
    while slot > 0 and heap[(slot - 1) >> 1].distance > distance:
        heap[slot] = heap[(slot - 1) >> 1]
        slot = (slot - 1) >> 1
    heap[slot].distance, heap[slot].node = distance, node
    return size + 1


@routine
def _pop(heap: Records[_Entry], size: int) -> int:
    slot, last = 0, size - 1
    while 2 * slot + 1 < last:
        child = 2 * slot + 1
        child += heap[child + 1].distance < heap[child].distance
        if heap[child].distance >= heap[last].distance:
            break
        heap[slot], slot = heap[child], child
    heap[slot] = heap[last]
    return last
