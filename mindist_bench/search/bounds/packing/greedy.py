"""The first packing: each group is charged until a member's moving cost is used up.

This is the local-ratio bound (Bar-Yehuda and Even, 1985), with cliques and short cycles first.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from mindist_bench.problem.market import NOTHING, IntArray, Market
from mindist_bench.search.bounds import moving_costs
from mindist_bench.search.bounds.packing.program import Program, add_cut, raise_dual
from mindist_bench.search.compiling.kernels import kernel, routine
from mindist_bench.search.compiling.records import Record, Records, new_records
from mindist_bench.search.engine import Slice, Slices, slice_after

_RADII = (2, 3, 4, 6, 9, 14, 24, 64, 2**40)
_WORK_PER_OPTION = 2
_WORK_PER_GROUP = 10_000
_LEAST_WORK = 10_000_000


class _Node(Record):
    """An object."""

    first: int  # where its holders with slack begin in `holders`
    end: int
    stamp: int  # the last search that reached it; negative if that came from behind
    depth: int
    via: int  # the agent by which it was reached
    onward: int  # the object that this agent wants, on the way back
    wanted_by: int  # how many members of the clique


class _Tally(Record):
    bound: int
    work: int
    searches: int
    groups: int


class _Graph(NamedTuple):
    """The agents as arcs from their homes to the objects that they strictly prefer."""

    tally: Records[_Tally]  # just one
    start: IntArray
    stop: IntArray  # by agent: where its better options end
    target: IntArray
    home: IntArray
    slack: IntArray  # by agent: the part of its moving cost that no group has used
    holders: IntArray
    suitors_start: IntArray
    suitors: IntArray  # by object: the holders who strictly prefer it
    node: Records[_Node]
    queue: IntArray


def pack_greedily(market: Market, program: Program) -> Slices:
    graph = _graph(market)
    tally = graph.tally[0]
    agents = graph.holders[np.argsort(-np.diff(market.start)[graph.holders], kind="stable")]
    for radius in _RADII:
        # A radius that finds little is soon given up for the next.
        allowance = _wasted_work(tally) + _LEAST_WORK + _WORK_PER_OPTION * market.num_options
        waiting = agents[graph.slack[agents] > 0]
        while len(waiting) and _wasted_work(tally) < allowance:
            before = int(tally["work"])
            waiting = waiting[
                _pack(graph, program, waiting, radius, before + slice_after(before)) :
            ]
            yield Slice(int(tally["work"]) - before, bound=int(tally["bound"]))


def _wasted_work(tally: _Tally) -> int:
    return int(tally["work"] - _WORK_PER_GROUP * tally["groups"])


def _graph(market: Market) -> _Graph:
    first, home = market.start[:-1], market.endowment
    is_better, slack = market.is_gain, moving_costs(market)
    holders = np.flatnonzero(home != NOTHING)
    holders = holders[np.argsort(home[holders], kind="stable")]
    node, tally = new_records(_Node, market.num_objects), new_records(_Tally, 1)
    bounds = np.searchsorted(home[holders], np.arange(len(node) + 1))
    node["first"], node["end"], tally["bound"] = bounds[:-1], bounds[1:], market.least_costs.sum()
    stop = first + np.bincount(market.owner[is_better], minlength=market.num_agents)
    queue = np.zeros(len(node) + 1, dtype=np.int64)
    wishes = np.flatnonzero(is_better & (home != NOTHING)[market.owner])
    shape = market.num_objects, market.num_agents
    suitors = csr_array(
        (np.ones(len(wishes), bool), (market.target[wishes], market.owner[wishes])), shape=shape
    )
    by_object = holders, suitors.indptr.astype(np.int64), suitors.indices.astype(np.int64)
    return _Graph(tally, first, stop, market.target, home, slack, *by_object, node, queue)


@kernel
def _pack(graph: _Graph, program: Program, agents: IntArray, radius: int, work_limit: int) -> int:
    """Charge groups around each agent in turn, and return how many agents are done."""
    for done in range(len(agents)):
        agent, size = agents[done], 2
        while graph.slack[agent] > 0 and size > 1:
            if graph.tally[0].work >= work_limit:
                return done
            size = _clique(graph, agent) if radius == 2 else _cycle(graph, agent, radius)
            amount = graph.slack[agent]
            for at in range(size):
                amount = min(amount, graph.slack[graph.queue[at]])
            if size > 1:
                movers = size - 1 if radius == 2 else 1
                graph.tally[0].groups += 1
                graph.tally[0].bound += amount * movers
                if add_cut(program, graph.queue, size, size - movers):
                    raise_dual(program, program.tally[0].rows - 1, amount)
                for at in range(size):
                    graph.slack[graph.queue[at]] -= amount
    return len(agents)


@routine
def _next_holder(graph: _Graph, obj: int, at: int) -> int:
    """The first place from `at` among the object's holders whose slack is not used up."""
    node, holders = graph.node, graph.holders
    while at < node[obj].end and graph.slack[holders[at]] == 0:
        node[obj].end -= 1
        holders[at] = holders[node[obj].end]
    return at if at < node[obj].end else -1


@routine
def _clique(graph: _Graph, agent: int) -> int:
    """Write to the queue some agents who all want each other's homes. Returns their number."""
    node = graph.node
    graph.tally[0].searches += 1
    stamp, size = graph.tally[0].searches, 0
    member, option = agent, graph.start[agent]
    while member >= 0:
        graph.queue[size] = member
        size += 1
        node[graph.home[member]].stamp = stamp
        for wish in range(graph.start[member], graph.stop[member]):
            wanted = graph.target[wish]
            node[wanted].wanted_by = 1 if size == 1 else node[wanted].wanted_by + 1
        member = -1
        while member < 0 and option < graph.stop[agent]:
            obj = graph.target[option]
            option += 1
            at = _next_holder(graph, obj, node[obj].first) if node[obj].wanted_by == size else -1
            graph.tally[0].work += 4
            while at >= 0 and member < 0:
                holder, homes_wanted = graph.holders[at], 0
                for wish in range(graph.start[holder], graph.stop[holder]):
                    homes_wanted += node[graph.target[wish]].stamp == stamp
                graph.tally[0].work += 4 + graph.stop[holder] - graph.start[holder]
                member = holder if homes_wanted == size else -1
                at = _next_holder(graph, obj, at + 1)
    return size


@routine
def _cycle(graph: _Graph, agent: int, radius: int) -> int:
    """Write to the queue a short cycle of at most `radius` agents. Returns its length, or 0.

    The search meets in the middle: one way only, it would visit most of a large market.
    """
    node, queue, goal = graph.node, graph.queue, graph.home[agent]
    graph.tally[0].searches += 1
    stamp = graph.tally[0].searches
    forward = radius - _mark_ways_back(graph, goal, radius // 2, stamp)
    queue[0], count, scanned = goal, 1, 0
    node[goal].depth = 0
    while scanned < count:
        obj = queue[scanned]
        scanned += 1
        at = node[obj].first if obj == goal else _next_holder(graph, obj, node[obj].first)
        while at >= 0:
            holder = agent if obj == goal else graph.holders[at]
            graph.tally[0].work += 4 + 2 * (graph.stop[holder] - graph.start[holder])
            for wish in range(graph.start[holder], graph.stop[holder]):
                wanted = graph.target[wish]
                if node[wanted].stamp == -stamp:
                    return _write_cycle(graph, holder, wanted, goal)
                if node[wanted].stamp != stamp and node[obj].depth + 1 < forward:
                    node[wanted].stamp, node[wanted].via = stamp, holder
                    node[wanted].depth = node[obj].depth + 1
                    queue[count] = wanted
                    count += 1
            at = -1 if obj == goal else _next_holder(graph, obj, at + 1)
    return 0


@routine
def _mark_ways_back(graph: _Graph, goal: int, radius: int, stamp: int) -> int:
    """Mark about the square root of all objects with a way to `goal`. Returns the depth reached."""
    node, queue = graph.node, graph.queue
    queue[0], count, scanned = goal, 1, 0
    node[goal].stamp, node[goal].depth = -stamp, 0
    while scanned < count and count * count < len(node) and node[queue[scanned]].depth < radius:
        obj = queue[scanned]
        scanned += 1
        graph.tally[0].work += 4 * (graph.suitors_start[obj + 1] - graph.suitors_start[obj])
        for at in range(graph.suitors_start[obj], graph.suitors_start[obj + 1]):
            suitor = graph.suitors[at]
            home = graph.home[suitor]
            if graph.slack[suitor] > 0 and node[home].stamp != -stamp:
                node[home].stamp, node[home].via, node[home].onward = -stamp, suitor, obj
                node[home].depth = node[obj].depth + 1
                queue[count] = home
                count += 1
    return int(node[queue[count - 1]].depth)


@routine
def _write_cycle(graph: _Graph, holder: int, wanted: int, goal: int) -> int:
    node, length = graph.node, 1
    graph.queue[0] = holder
    while graph.home[holder] != goal:
        holder = graph.queue[length] = node[graph.home[holder]].via
        length += 1
    while wanted != goal:
        graph.queue[length], wanted = node[wanted].via, node[wanted].onward
        length += 1
    return length


KERNELS = (_pack,)
