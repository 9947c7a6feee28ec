"""The first packing: each group is charged until a member's moving cost is used up.

This is the local-ratio technique (Bar-Yehuda and Even, 1985), with cliques and short cycles first.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from mindist_bench.problem.market import NOTHING, IntArray, Market
from mindist_bench.search.bounds.packing.program import Program, add_cut, raise_dual
from mindist_bench.search.compiling.kernels import kernel, routine
from mindist_bench.search.compiling.records import Record, Records, new_records
from mindist_bench.search.costs import moving_costs
from mindist_bench.search.engine import Slice, Slices, slice_after

_RADII = (2, 3, 4, 6, 9, 14, 24, 64, 2**40)  # the longest cycle sought in each round
_WORK_PER_OPTION = 2
_WORK_PER_GROUP = 10_000  # this much work per group found does not count as wasted
_LEAST_WORK = 10_000_000


class _PackingNode(Record):
    """An object, with its state in the search for a cycle or a clique."""

    first: int  # where its holders with slack begin in `holders`
    end: int
    stamp: int  # the last search that reached it; negative if that search ran backwards
    depth: int
    via: int  # the agent by which it was reached
    onward: int  # in a backward search, the object that this agent prefers
    wanted_by: int  # how many members of the clique prefer it


class _PackingScalars(Record):
    bound: int
    work: int
    searches: int
    groups: int


class _EnvyGraph(NamedTuple):
    """The envy graph: each agent has arcs from its endowment to the objects that it prefers."""

    scalars: Records[_PackingScalars]
    start: IntArray
    stop: IntArray  # by agent: where its better options end
    target: IntArray
    held: IntArray  # by agent: its endowment
    slack: IntArray  # by agent: how much of its moving cost no group has used
    holders: IntArray
    enviers_start: IntArray
    enviers: IntArray  # by object: the holders who strictly prefer it
    node: Records[_PackingNode]
    queue: IntArray


def pack_greedily(market: Market, program: Program) -> Slices:
    graph = _graph(market)
    scalars = graph.scalars[0]
    agents = graph.holders[np.argsort(-np.diff(market.start)[graph.holders], kind="stable")]
    for radius in _RADII:
        # A radius that finds little is soon given up for the next.
        allowance = _wasted_work(scalars) + _LEAST_WORK + _WORK_PER_OPTION * market.num_options
        waiting = agents[graph.slack[agents] > 0]
        while len(waiting) and _wasted_work(scalars) < allowance:
            before = int(scalars["work"])
            done = charge_groups(graph, program, waiting, radius, before + slice_after(before))
            waiting = waiting[done:]
            yield Slice(int(scalars["work"]) - before, bound=int(scalars["bound"]))


def _wasted_work(scalars: _PackingScalars) -> int:
    return int(scalars["work"] - _WORK_PER_GROUP * scalars["groups"])


def _graph(market: Market) -> _EnvyGraph:
    first, held = market.start[:-1], market.endowment
    is_better, slack = market.is_gain, moving_costs(market)
    holders = np.flatnonzero(held != NOTHING)
    holders = holders[np.argsort(held[holders], kind="stable")]
    node, scalars = new_records(_PackingNode, market.num_objects), new_records(_PackingScalars, 1)
    bounds = np.searchsorted(held[holders], np.arange(len(node) + 1))
    node["first"], node["end"], scalars["bound"] = bounds[:-1], bounds[1:], market.least_costs.sum()
    stop = first + np.bincount(market.owner[is_better], minlength=market.num_agents)
    queue = np.zeros(len(node) + 1, dtype=np.int64)
    envy = np.flatnonzero(is_better & (held != NOTHING)[market.owner])
    shape = market.num_objects, market.num_agents
    enviers = csr_array(
        (np.ones(len(envy), bool), (market.target[envy], market.owner[envy])), shape=shape
    )
    by_object = holders, enviers.indptr.astype(np.int64), enviers.indices.astype(np.int64)
    return _EnvyGraph(scalars, first, stop, market.target, held, slack, *by_object, node, queue)


@kernel
def charge_groups(
    graph: _EnvyGraph, program: Program, agents: IntArray, radius: int, work_limit: int
) -> int:
    """Charge groups around each agent in turn, and return how many agents are done."""
    for done in range(len(agents)):
        agent, size = agents[done], 2
        while graph.slack[agent] > 0 and size > 1:
            if graph.scalars[0].work >= work_limit:
                return done
            size = _clique(graph, agent) if radius == 2 else _cycle(graph, agent, radius)
            amount = graph.slack[agent]
            for at in range(size):
                amount = min(amount, graph.slack[graph.queue[at]])
            if size > 1:
                movers = size - 1 if radius == 2 else 1
                graph.scalars[0].groups += 1
                graph.scalars[0].bound += amount * movers
                if add_cut(program, graph.queue, size, size - movers):
                    raise_dual(program, program.scalars[0].rows - 1, amount)
                for at in range(size):
                    graph.slack[graph.queue[at]] -= amount
    return len(agents)


@routine
def _next_holder(graph: _EnvyGraph, obj: int, at: int) -> int:
    """Return the index, from `at` on, of the object's next holder with slack, or -1."""
    node, holders = graph.node, graph.holders
    while at < node[obj].end and graph.slack[holders[at]] == 0:
        node[obj].end -= 1
        holders[at] = holders[node[obj].end]
    return at if at < node[obj].end else -1


@routine
def _clique(graph: _EnvyGraph, agent: int) -> int:
    """Write to the queue some agents who all envy each other, and return their number."""
    node = graph.node
    graph.scalars[0].searches += 1
    stamp, size = graph.scalars[0].searches, 0
    member, option = agent, graph.start[agent]
    while member >= 0:
        graph.queue[size] = member
        size += 1
        node[graph.held[member]].stamp = stamp
        for better in range(graph.start[member], graph.stop[member]):
            wanted = graph.target[better]
            node[wanted].wanted_by = 1 if size == 1 else node[wanted].wanted_by + 1
        member = -1
        while member < 0 and option < graph.stop[agent]:
            obj = graph.target[option]
            option += 1
            at = _next_holder(graph, obj, node[obj].first) if node[obj].wanted_by == size else -1
            graph.scalars[0].work += 4
            while at >= 0 and member < 0:
                holder, members_envied = graph.holders[at], 0
                for better in range(graph.start[holder], graph.stop[holder]):
                    members_envied += node[graph.target[better]].stamp == stamp
                graph.scalars[0].work += 4 + graph.stop[holder] - graph.start[holder]
                member = holder if members_envied == size else -1
                at = _next_holder(graph, obj, at + 1)
    return size


@routine
def _cycle(graph: _EnvyGraph, agent: int, radius: int) -> int:
    """Write to the queue a short cycle of at most `radius` agents. Returns its length, or 0.

    The search is bidirectional, as a one-way search would visit most of a large market.
    """
    node, queue, goal = graph.node, graph.queue, graph.held[agent]
    graph.scalars[0].searches += 1
    stamp = graph.scalars[0].searches
    forward = radius - _search_backwards(graph, goal, radius // 2, stamp)
    queue[0], count, scanned = goal, 1, 0
    node[goal].depth = 0
    while scanned < count:
        obj = queue[scanned]
        scanned += 1
        at = node[obj].first if obj == goal else _next_holder(graph, obj, node[obj].first)
        while at >= 0:
            holder = agent if obj == goal else graph.holders[at]
            graph.scalars[0].work += 4 + 2 * (graph.stop[holder] - graph.start[holder])
            for better in range(graph.start[holder], graph.stop[holder]):
                wanted = graph.target[better]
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
def _search_backwards(graph: _EnvyGraph, goal: int, radius: int, stamp: int) -> int:
    """Mark about √n of the n objects that have a path to `goal`. Return the depth reached."""
    node, queue = graph.node, graph.queue
    queue[0], count, scanned = goal, 1, 0
    node[goal].stamp, node[goal].depth = -stamp, 0
    while scanned < count and count * count < len(node) and node[queue[scanned]].depth < radius:
        obj = queue[scanned]
        scanned += 1
        graph.scalars[0].work += 4 * (graph.enviers_start[obj + 1] - graph.enviers_start[obj])
        for at in range(graph.enviers_start[obj], graph.enviers_start[obj + 1]):
            envier = graph.enviers[at]
            held = graph.held[envier]
            if graph.slack[envier] > 0 and node[held].stamp != -stamp:
                node[held].stamp, node[held].via, node[held].onward = -stamp, envier, obj
                node[held].depth = node[obj].depth + 1
                queue[count] = held
                count += 1
    return int(node[queue[count - 1]].depth)


@routine
def _write_cycle(graph: _EnvyGraph, holder: int, wanted: int, goal: int) -> int:
    node, length = graph.node, 1
    graph.queue[0] = holder
    while graph.held[holder] != goal:
        holder = graph.queue[length] = node[graph.held[holder]].via
        length += 1
    while wanted != goal:
        graph.queue[length], wanted = node[wanted].via, node[wanted].onward
        length += 1
    return length
