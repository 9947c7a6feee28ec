"""The options still open to each agent, and the propagation that follows when one is pruned.

Every efficient assignment gives each agent one option, keeps to the capacities, fills each envied
object, and has no two agents who would swap. Stopping early only leaves more options open.
"""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import NOTHING, BoolArray, IntArray, Market
from mindist_bench.search.compiling.kernels import routine
from mindist_bench.search.compiling.records import Int32, Int32Array, Record, Records, new_records

UNFIXED = -1


class _AgentDomain(Record):
    left: Int32  # how many of its options are open
    fixed: Int32  # its only open option, or UNFIXED
    last_pruned: Int32
    worst: Int32  # no later option is open


class _ObjectDomain(Record):
    first: Int32  # where its options begin in `named_agents`
    end: Int32
    seats: Int32
    takers: Int32  # how many options for it are open
    fixed_agents: Int32  # how many agents have no other option
    stamp: Int32  # the last agent whose list was marked
    rank: Int32  # its rank on that list
    must_fill: Int32


class _DomainScalars(Record):
    work: int
    pruned: int  # the length of the trail
    counted: int  # how much of the trail the agents' and objects' counts reflect


class Domains(NamedTuple):
    """The open options, with lists as in `Market`.

    Having nothing is a last object with room for all.
    """

    scalars: Records[_DomainScalars]
    start: IntArray
    owner: IntArray
    target: IntArray
    rank: IntArray
    is_open: BoolArray
    agents: Records[_AgentDomain]
    objects: Records[_ObjectDomain]
    named_agents: Int32Array  # the options, by object
    trail: Int32Array  # the pruned options, in order


def new_domains(market: Market, options: IntArray, must_fill: BoolArray) -> Domains:
    """Make domains of only these options, renumbered. A kernel must call `count_options` first."""
    agents = new_records(_AgentDomain, market.num_agents)
    objects = new_records(_ObjectDomain, market.num_objects + 1)
    # Any larger capacity behaves the same, as there are too few agents to come near it.
    plenty = market.num_agents + 2
    objects["seats"] = np.append(np.minimum(market.capacity, plenty), plenty)
    objects["must_fill"], objects["stamp"] = np.append(must_fill, False), UNFIXED
    owner, target = market.owner[options], market.target[options]
    target[target == NOTHING] = market.num_objects
    agents["left"] = np.bincount(owner, minlength=market.num_agents)
    agents["fixed"] = UNFIXED
    start = np.append(0, np.cumsum(agents["left"], dtype=np.int64))
    agents["worst"] = start[1:] - 1
    lists = start, owner, target, market.rank[options]
    is_open = np.ones(len(options), dtype=bool)
    named_agents, trail = np.zeros((2, len(options)), dtype=np.int32)
    return Domains(
        new_records(_DomainScalars, 1), *lists, is_open, agents, objects, named_agents, trail
    )


@routine
def count_options(domains: Domains) -> None:
    """Index the options by object, and prune what the first counts rule out."""
    objects, agents = domains.objects, domains.agents
    for option in range(len(domains.target)):
        objects[domains.target[option]].takers += 1
    listed = 0
    for obj in range(len(objects)):
        listed += objects[obj].takers
        objects[obj].first = objects[obj].end = listed
    for option in range(len(domains.target) - 1, -1, -1):
        objects[domains.target[option]].first -= 1
        domains.named_agents[objects[domains.target[option]].first] = option
    for obj in range(len(objects) - 1):
        if objects[obj].takers <= objects[obj].seats:
            _prune_below_object(domains, obj)
    for agent in range(len(agents)):
        if agents[agent].left == 1:
            _fix(domains, agent)


@routine
def prune(domains: Domains, option: int) -> None:
    if domains.is_open[option]:
        domains.is_open[option] = False
        domains.trail[domains.scalars[0].pruned] = option
        domains.scalars[0].pruned += 1


@routine
def prune_others(domains: Domains, option: int) -> None:
    agent = domains.owner[option]
    domains.scalars[0].work += domains.start[agent + 1] - domains.start[agent]
    for other in range(domains.start[agent], domains.start[agent + 1]):
        if other != option:
            prune(domains, other)


@routine
def prune_worse(domains: Domains, option: int) -> None:
    agent = domains.agents[domains.owner[option]]
    while domains.rank[agent.worst] > domains.rank[option]:
        domains.scalars[0].work += 1
        prune(domains, agent.worst)
        agent.worst -= 1


@routine
def propagate(domains: Domains, work_limit: int) -> bool:
    """Propagate the pruning so far. Return False if it leaves no efficient assignment."""
    scalars = domains.scalars[0]
    # Looking for swaps reads many lists, so it waits until counting has nothing more to say.
    searched = scalars.counted
    while searched < scalars.pruned and scalars.work < work_limit:
        if scalars.counted < scalars.pruned:
            if not _count_pruned(domains):
                return False
        else:
            agent = domains.agents[domains.owner[domains.trail[searched]]]
            if agent.fixed != UNFIXED and agent.last_pruned == domains.trail[searched]:
                _forbid_swaps(domains, agent.fixed)
            searched += 1
    return True


@routine
def undo(domains: Domains, pruned: int) -> None:
    """Reopen all but the first `pruned` options on the trail."""
    scalars = domains.scalars[0]
    while scalars.pruned > pruned:
        scalars.pruned -= 1
        option = domains.trail[scalars.pruned]
        domains.is_open[option] = True
        agent = domains.agents[domains.owner[option]]
        agent.worst = max(agent.worst, option)
        if scalars.pruned < scalars.counted:
            scalars.counted -= 1
            agent.left += 1
            domains.objects[domains.target[option]].takers += 1
            if agent.left == 2 and agent.fixed != UNFIXED:
                domains.objects[domains.target[agent.fixed]].fixed_agents -= 1
                agent.fixed = UNFIXED


@routine
def _count_pruned(domains: Domains) -> bool:
    """Take the next option on the trail off the counts. False on a conflict."""
    scalars = domains.scalars[0]
    option = domains.trail[scalars.counted]
    scalars.counted += 1
    scalars.work += 4
    agent, obj = domains.agents[domains.owner[option]], domains.objects[domains.target[option]]
    agent.left, agent.last_pruned = agent.left - 1, option
    obj.takers -= 1
    if agent.left == 0 or (obj.must_fill and obj.takers < obj.seats):
        return False
    if obj.seats - 1 <= obj.takers <= obj.seats:
        _prune_below_object(domains, domains.target[option])
    return agent.left > 1 or _fix(domains, domains.owner[option])


@routine
def _prune_below_object(domains: Domains, target: int) -> None:
    """Prune the options below an object that has a seat for everyone who lists it."""
    obj = domains.objects[target]
    domains.scalars[0].work += obj.end - obj.first
    for at in range(obj.first, obj.end):
        option = domains.named_agents[at]
        if domains.is_open[option] and obj.must_fill:
            prune_others(domains, option)
        elif domains.is_open[option] or obj.takers < obj.seats:
            prune_worse(domains, option)


@routine
def _fix(domains: Domains, agent: int) -> bool:
    """Fix the agent to its only open option. Return False if it has none, or no seat is left."""
    for option in range(domains.start[agent], domains.start[agent + 1]):
        domains.scalars[0].work += 1
        if domains.is_open[option]:
            obj = domains.objects[domains.target[option]]
            domains.agents[agent].fixed = option
            obj.fixed_agents += 1
            if obj.fixed_agents == obj.seats:
                domains.scalars[0].work += obj.end - obj.first
                for at in range(obj.first, obj.end):
                    other = domains.named_agents[at]
                    if domains.agents[domains.owner[other]].fixed != other:
                        prune(domains, other)
            return bool(obj.fixed_agents <= obj.seats)
    return False


@routine
def _forbid_swaps(domains: Domains, fixed: int) -> None:
    """Prune each option whose owner would swap it for `fixed`, with a gain and no loss."""
    agent, own = domains.owner[fixed], domains.objects[domains.target[fixed]]
    first, end, rank = domains.start[agent], domains.start[agent + 1], domains.rank
    is_sole_favourite = fixed == first and (first + 1 == end or rank[first + 1] > rank[first])
    if is_sole_favourite or domains.target[fixed] == len(domains.objects) - 1:
        return
    for option in range(first, end):
        listed = domains.objects[domains.target[option]]
        listed.stamp, listed.rank = agent, rank[option]
    domains.scalars[0].work += end - first
    for at in range(own.first, own.end):
        wanted = domains.named_agents[at]
        other = domains.owner[wanted]
        option = domains.start[other + 1] - 1
        while other != agent and option >= domains.start[other] and rank[option] >= rank[wanted]:
            domains.scalars[0].work += 2
            held = domains.objects[domains.target[option]]
            gain = rank[fixed] - held.rank
            if held.stamp == agent and gain >= 0 and gain + rank[option] > rank[wanted]:
                prune(domains, option)
            option -= 1
