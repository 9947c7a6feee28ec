"""A lower bound in near-linear time, for markets of any size.

Agents who would trade in a cycle cannot all stay, and of agents who would swap in every pair only
one can. Each such group is charged to its members' moving costs until those are used up.
"""

from typing import NamedTuple

import numpy as np

from mindist_bench.methods.compiled import kernel, routine
from mindist_bench.methods.contest import Contest
from mindist_bench.methods.effort import Steps, slice_after
from mindist_bench.problem.market import NOTHING, IntArray, Market

_RADII = (2, 3, 4, 6, 9, 14, 24, 64, 2**40)
_WORK_PER_OPTION = 150
_LEAST_WORK = 2_000_000

# The columns of `_Graph.node`.
_FIRST, _END, _STAMP, _DEPTH, _VIA, _WANTED_BY = range(6)
# The entries of `_Graph.tally`.
_BOUND, _WORK, _SEARCHES = range(3)


class _Graph(NamedTuple):
    """The agents as arcs from their homes to the objects that they strictly prefer."""

    tally: IntArray
    start: IntArray
    stop: IntArray  # by agent: where its better options end
    target: IntArray
    home: IntArray
    slack: IntArray  # by agent: the part of its moving cost that no group has used
    holders: IntArray
    node: IntArray
    queue: IntArray


def pack_cycles(contest: Contest) -> Steps:
    market = contest.market
    graph = _graph(market)
    contest.prove(_vacancy_bound(market, graph))
    agents = graph.holders[np.argsort(-np.diff(market.start)[graph.holders], kind="stable")]
    for radius in _RADII:
        allowance = graph.tally[_WORK] + _LEAST_WORK + _WORK_PER_OPTION * market.num_options
        waiting = agents[graph.slack[agents] > 0]
        while len(waiting) and (before := int(graph.tally[_WORK])) < allowance:
            waiting = waiting[_pack(graph, waiting, radius, before + slice_after(before)) :]
            contest.prove(int(graph.tally[_BOUND]))
            yield graph.tally[_WORK] - before


def _graph(market: Market) -> _Graph:
    first, home = market.start[:-1], market.endowment
    is_better = market.rank < market.rank[market.home][market.owner]
    moving = market.cost.copy()
    moving[market.home] = moving.max(initial=0)
    slack = np.maximum(np.minimum.reduceat(moving, first) - market.cost[market.home], 0)
    holders = np.flatnonzero(home != NOTHING)
    holders = holders[np.argsort(home[holders], kind="stable")]
    node = np.zeros((market.num_objects, _WANTED_BY + 1), dtype=np.int64)
    for column, side in [(_FIRST, "left"), (_END, "right")]:
        node[:, column] = np.searchsorted(home[holders], np.arange(len(node)), side)  # type: ignore[call-overload]
    tally = np.array([np.minimum.reduceat(market.cost, first).sum(), 0, 0])
    stop = first + np.bincount(market.owner[is_better], minlength=market.num_agents)
    queue = np.zeros(len(node) + 1, dtype=np.int64)
    return _Graph(tally, first, stop, market.target, home, slack, holders, node, queue)


def _vacancy_bound(market: Market, graph: _Graph) -> int:
    """Pair agents with free seats that they want. Each pair has a mover, who is in at most two."""
    seats = np.append(market.free_seats, 0)
    wanted = (seats[market.target] > 0) & (np.arange(market.num_options) < graph.stop[market.owner])
    left, paired = seats.tolist(), set()
    for agent, obj in zip(
        market.owner[wanted].tolist(), market.target[wanted].tolist(), strict=True
    ):
        if left[obj] > 0 and agent not in paired:
            left[obj] -= 1
            paired.add(agent)
    return int(graph.tally[_BOUND] + np.sort(graph.slack)[: (len(paired) + 1) // 2].sum())


@kernel
def _pack(graph: _Graph, agents: IntArray, radius: int, work_limit: int) -> int:
    """Charge groups around each agent in turn, and return how many agents are done."""
    for done in range(len(agents)):
        agent, size = agents[done], 2
        while graph.slack[agent] > 0 and size > 1:
            if graph.tally[_WORK] >= work_limit:
                return done
            size = _clique(graph, agent) if radius == 2 else _cycle(graph, agent, radius)
            amount = graph.slack[agent]
            for at in range(size):
                amount = min(amount, graph.slack[graph.queue[at]])
            if size > 1:
                graph.tally[_BOUND] += amount * (size - 1 if radius == 2 else 1)
                for at in range(size):
                    graph.slack[graph.queue[at]] -= amount
    return len(agents)


@routine
def _next_holder(graph: _Graph, obj: int, at: int) -> int:
    """The first place from `at` among the object's holders whose slack is not used up."""
    node, holders = graph.node, graph.holders
    while at < node[obj, _END] and graph.slack[holders[at]] == 0:
        node[obj, _END] -= 1
        holders[at] = holders[node[obj, _END]]
    return at if at < node[obj, _END] else -1


@routine
def _clique(graph: _Graph, agent: int) -> int:
    """Write to the queue some agents who all want each other's homes. Returns their number."""
    node = graph.node
    graph.tally[_SEARCHES] += 1
    stamp, size = graph.tally[_SEARCHES], 0
    member, option = agent, graph.start[agent]
    while member >= 0:
        graph.queue[size] = member
        size += 1
        node[graph.home[member], _STAMP] = stamp
        for wish in range(graph.start[member], graph.stop[member]):
            wanted = graph.target[wish]
            node[wanted, _WANTED_BY] = 1 if size == 1 else node[wanted, _WANTED_BY] + 1
        member = -1
        while member < 0 and option < graph.stop[agent]:
            obj = graph.target[option]
            option += 1
            at = (
                _next_holder(graph, obj, node[obj, _FIRST]) if node[obj, _WANTED_BY] == size else -1
            )
            graph.tally[_WORK] += 4
            while at >= 0 and member < 0:
                holder, homes_wanted = graph.holders[at], 0
                for wish in range(graph.start[holder], graph.stop[holder]):
                    homes_wanted += node[graph.target[wish], _STAMP] == stamp
                graph.tally[_WORK] += 4 + graph.stop[holder] - graph.start[holder]
                member = holder if homes_wanted == size else -1
                at = _next_holder(graph, obj, at + 1)
    return size


@routine
def _cycle(graph: _Graph, agent: int, radius: int) -> int:
    """Write to the queue a shortest cycle of at most `radius` agents. Returns its length, or 0."""
    node, queue, goal = graph.node, graph.queue, graph.home[agent]
    graph.tally[_SEARCHES] += 1
    stamp = graph.tally[_SEARCHES]
    queue[0], count, scanned = goal, 1, 0
    node[goal, _DEPTH] = 0
    while scanned < count:
        obj = queue[scanned]
        scanned += 1
        at = node[obj, _FIRST] if obj == goal else _next_holder(graph, obj, node[obj, _FIRST])
        while at >= 0:
            holder = agent if obj == goal else graph.holders[at]
            graph.tally[_WORK] += 4 + 2 * (graph.stop[holder] - graph.start[holder])
            for wish in range(graph.start[holder], graph.stop[holder]):
                wanted = graph.target[wish]
                if wanted == goal:
                    length: int = node[obj, _DEPTH] + 1
                    for step in range(length):
                        queue[step], holder = holder, node[graph.home[holder], _VIA]
                    return length
                if node[wanted, _STAMP] != stamp and node[obj, _DEPTH] + 1 < radius:
                    node[wanted, _STAMP], node[wanted, _VIA] = stamp, holder
                    node[wanted, _DEPTH] = node[obj, _DEPTH] + 1
                    queue[count] = wanted
                    count += 1
            at = -1 if obj == goal else _next_holder(graph, obj, at + 1)
    return 0
