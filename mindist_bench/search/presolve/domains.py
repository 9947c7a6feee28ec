"""The options still open to each agent, and what follows when one is struck.

Every efficient assignment gives each agent one option, keeps to the seats, fills each object that
somebody envies, and has no two agents who would swap. Stopping early only leaves more options open.
"""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import NOTHING, BoolArray, IntArray, Market
from mindist_bench.search.compiling.kernels import routine
from mindist_bench.search.compiling.records import Int32, Int32Array, Record, Records, new_records

UNSETTLED = -1


class _Agent(Record):
    left: Int32  # open options
    choice: Int32  # the last of them, or UNSETTLED
    last_struck: Int32
    worst: Int32  # no later option is open


class _Object(Record):
    first: Int32  # where its options begin in `listings`
    end: Int32
    seats: Int32
    takers: Int32  # open options
    settled: Int32  # agents who have no other
    stamp: Int32  # the last agent whose list was marked
    rank: Int32  # on that list
    must_fill: Int32


class _Tally(Record):
    work: int
    struck: int  # the length of the trail
    counted: int  # how much of the trail the agents' and objects' counts reflect


class Domains(NamedTuple):
    """The lists are as in `Market`. Having nothing is the last object, and has room for all."""

    tally: Records[_Tally]  # just one
    start: IntArray
    owner: IntArray
    target: IntArray
    rank: IntArray
    is_open: BoolArray
    agents: Records[_Agent]
    objects: Records[_Object]
    listings: Int32Array  # the options, by object
    trail: Int32Array  # the options struck, in order


def new_domains(market: Market, options: IntArray, must_fill: BoolArray) -> Domains:
    """With only these options, renumbered and all open. A kernel begins with `count_options`."""
    agents = new_records(_Agent, market.num_agents)
    objects = new_records(_Object, market.num_objects + 1)
    # No count of takers comes near more seats than this.
    plenty = market.num_agents + 2
    objects["seats"] = np.append(np.minimum(market.capacity, plenty), plenty)
    objects["must_fill"], objects["stamp"] = np.append(must_fill, False), UNSETTLED
    owner, target = market.owner[options], market.target[options]
    target[target == NOTHING] = market.num_objects
    agents["left"] = np.bincount(owner, minlength=market.num_agents)
    agents["choice"] = UNSETTLED
    start = np.append(0, np.cumsum(agents["left"], dtype=np.int64))
    agents["worst"] = start[1:] - 1
    lists = start, owner, target, market.rank[options]
    is_open = np.ones(len(options), dtype=bool)
    listings, trail = np.zeros((2, len(options)), dtype=np.int32)
    return Domains(new_records(_Tally, 1), *lists, is_open, agents, objects, listings, trail)


@routine
def count_options(domains: Domains) -> None:
    """Index the options by object, and strike what the first counts rule out."""
    objects, agents = domains.objects, domains.agents
    for option in range(len(domains.target)):
        objects[domains.target[option]].takers += 1
    listed = 0
    for obj in range(len(objects)):
        listed += objects[obj].takers
        objects[obj].first = objects[obj].end = listed
    for option in range(len(domains.target) - 1, -1, -1):
        objects[domains.target[option]].first -= 1
        domains.listings[objects[domains.target[option]].first] = option
    for obj in range(len(objects) - 1):
        if objects[obj].takers <= objects[obj].seats:
            _offer_room(domains, obj)
    for agent in range(len(agents)):
        if agents[agent].left == 1:
            _settle(domains, agent)


@routine
def strike(domains: Domains, option: int) -> None:
    if domains.is_open[option]:
        domains.is_open[option] = False
        domains.trail[domains.tally[0].struck] = option
        domains.tally[0].struck += 1


@routine
def strike_others(domains: Domains, option: int) -> None:
    agent = domains.owner[option]
    domains.tally[0].work += domains.start[agent + 1] - domains.start[agent]
    for other in range(domains.start[agent], domains.start[agent + 1]):
        if other != option:
            strike(domains, other)


@routine
def strike_worse(domains: Domains, option: int) -> None:
    agent = domains.agents[domains.owner[option]]
    while domains.rank[agent.worst] > domains.rank[option]:
        domains.tally[0].work += 1
        strike(domains, agent.worst)
        agent.worst -= 1


@routine
def propagate(domains: Domains, work_limit: int) -> bool:
    """Follow up the strikes so far. False if they leave no efficient assignment."""
    tally = domains.tally[0]
    # Looking for swaps reads many lists, so it waits until counting has nothing more to say.
    searched = tally.counted
    while searched < tally.struck and tally.work < work_limit:
        if tally.counted < tally.struck:
            if not _count_strike(domains):
                return False
        else:
            agent = domains.agents[domains.owner[domains.trail[searched]]]
            if agent.choice != UNSETTLED and agent.last_struck == domains.trail[searched]:
                _forbid_swaps(domains, agent.choice)
            searched += 1
    return True


@routine
def undo(domains: Domains, struck: int) -> None:
    """Reopen all but the first so many options on the trail."""
    tally = domains.tally[0]
    while tally.struck > struck:
        tally.struck -= 1
        option = domains.trail[tally.struck]
        domains.is_open[option] = True
        agent = domains.agents[domains.owner[option]]
        agent.worst = max(agent.worst, option)
        if tally.struck < tally.counted:
            tally.counted -= 1
            agent.left += 1
            domains.objects[domains.target[option]].takers += 1
            if agent.left == 2 and agent.choice != UNSETTLED:
                domains.objects[domains.target[agent.choice]].settled -= 1
                agent.choice = UNSETTLED


@routine
def _count_strike(domains: Domains) -> bool:
    """Take the next option on the trail off the counts. False on a conflict."""
    tally = domains.tally[0]
    option = domains.trail[tally.counted]
    tally.counted += 1
    tally.work += 4
    agent, obj = domains.agents[domains.owner[option]], domains.objects[domains.target[option]]
    agent.left, agent.last_struck = agent.left - 1, option
    obj.takers -= 1
    if agent.left == 0 or (obj.must_fill and obj.takers < obj.seats):
        return False
    if obj.seats - 1 <= obj.takers <= obj.seats:
        _offer_room(domains, domains.target[option])
    return agent.left > 1 or _settle(domains, domains.owner[option])


@routine
def _offer_room(domains: Domains, target: int) -> None:
    """The object has a seat for each of its takers, so none of them accepts anything worse."""
    obj = domains.objects[target]
    domains.tally[0].work += obj.end - obj.first
    for at in range(obj.first, obj.end):
        option = domains.listings[at]
        if domains.is_open[option] and obj.must_fill:
            strike_others(domains, option)
        elif domains.is_open[option] or obj.takers < obj.seats:
            strike_worse(domains, option)


@routine
def _settle(domains: Domains, agent: int) -> bool:
    """Give the agent a seat for its last option. False if there is no such option or seat."""
    for option in range(domains.start[agent], domains.start[agent + 1]):
        domains.tally[0].work += 1
        if domains.is_open[option]:
            obj = domains.objects[domains.target[option]]
            domains.agents[agent].choice = option
            obj.settled += 1
            if obj.settled == obj.seats:
                domains.tally[0].work += obj.end - obj.first
                for at in range(obj.first, obj.end):
                    rival = domains.listings[at]
                    if domains.agents[domains.owner[rival]].choice != rival:
                        strike(domains, rival)
            return bool(obj.settled <= obj.seats)
    return False


@routine
def _forbid_swaps(domains: Domains, choice: int) -> None:
    """Strike each option whose owner would swap it for `choice`, with a gain and no loss."""
    agent, own = domains.owner[choice], domains.objects[domains.target[choice]]
    first, end, rank = domains.start[agent], domains.start[agent + 1], domains.rank
    is_sole_favourite = choice == first and (first + 1 == end or rank[first + 1] > rank[first])
    if is_sole_favourite or domains.target[choice] == len(domains.objects) - 1:
        return
    for option in range(first, end):
        listed = domains.objects[domains.target[option]]
        listed.stamp, listed.rank = agent, rank[option]
    domains.tally[0].work += end - first
    for at in range(own.first, own.end):
        wish = domains.listings[at]
        rival = domains.owner[wish]
        option = domains.start[rival + 1] - 1
        while rival != agent and option >= domains.start[rival] and rank[option] >= rank[wish]:
            domains.tally[0].work += 2
            held = domains.objects[domains.target[option]]
            gain = rank[choice] - held.rank
            if held.stamp == agent and gain >= 0 and gain + rank[option] > rank[wish]:
                strike(domains, option)
            option -= 1
