"""Top trading cycles where an agent who is indifferent may have to make way.

An agent is *content* once it holds one of the best objects still in play, and it stays so. A
restless agent searches for the nearest object with a free seat or a restless holder, through
content agents who could swap to something equal. The search goes on from that holder, and all move
when the path closes. If a search finds nothing, no seat that it has met can ever be given up, and
those objects leave play. Pricing them in the order of leaving proves the result efficient.

Failed searches take linear time in all, and at most two per agent succeed. Those are long only
where a large web of ties has few ways out. So whenever they have cost as much as one pass over the
market, such a pass puts up signs to the ways out. With every wish tied this is maximum matching,
for which no linear bound is known.
"""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import NOTHING, IntArray, Market
from mindist_bench.search.compiling.kernels import kernel, routine
from mindist_bench.search.compiling.records import Int32, Int32Array, Record, Records, new_records
from mindist_bench.search.tiers import tier_ends

_NONE = -1
_WORK_BETWEEN_PAUSES = 2_000_000
"""Python gets a turn that often, so that Ctrl-C is heard."""


class Agent(Record):
    best: Int32  # the first option of its best tier that may still be in play
    option: Int32  # the one that it holds; it is content if that is in the same tier
    seat: Int32
    is_content: Int32


class Place(Record):
    """An object. Its seats are `first_seat` to `end_seat`."""

    first_seat: Int32
    end_seat: Int32
    free_seat: Int32  # the head of a list that runs through `next_free`
    restless_seat: Int32  # all seats before it have content holders
    on_path: Int32  # the step at which its holder is on the path
    is_out: Int32
    search: Int32  # the last search that reached it
    came_by: Int32  # and the option by which it came
    turn: Int32  # the seat that searches look at next
    unseen: Int32  # how many seats the present search has not looked at
    sign: Int32  # the option by which a holder led towards an open object, when last looked at
    first_want: Int32  # where the options that name it begin in `wants`


class Tally(Record):
    next_agent: int
    steps: int
    searches: int
    work: int
    signs_due: int  # the work at which to put them up again


class Trading(NamedTuple):
    """The path is `walker[:steps]`, each of whom wants its `wish`: the next one's seat."""

    tally: Records[Tally]  # just one
    agent: Records[Agent]
    place: Records[Place]
    owner: Int32Array
    target: Int32Array
    tier_end: Int32Array  # by option
    wants: Int32Array  # the options, by object
    holder: Int32Array  # by seat
    next_free: Int32Array
    walker: Int32Array
    wish: Int32Array
    queue: Int32Array
    reached: Int32Array


def trade(market: Market, held: IntArray) -> IntArray:
    """From the options that the agents hold to those that they end with."""
    trading = _set_up(market, held)
    while not advance(trading):
        pass
    return trading.agent["option"].astype(np.int64)


def _set_up(market: Market, held: IntArray) -> Trading:
    agents, objects = market.num_agents, market.num_objects
    seated = np.flatnonzero(market.target[held] != NOTHING)
    seated = seated[np.argsort(market.target[held[seated]], kind="stable")]
    home = market.target[held[seated]]
    suitors = np.bincount(market.target + 1, minlength=objects + 1)
    seats = np.minimum(market.capacity, suitors[1:])
    taken, end = np.bincount(home, minlength=objects), np.cumsum(seats)
    first = end - seats
    place, agent = new_records(Place, objects), new_records(Agent, agents)
    place["first_seat"] = place["restless_seat"] = place["turn"] = first
    place["end_seat"], place["on_path"], place["is_out"] = end, _NONE, seats == 0
    place["free_seat"] = np.where(taken < seats, first + taken, _NONE)
    place["sign"], place["first_want"] = _NONE, np.cumsum(suitors)[:-1]
    agent["best"], agent["option"], agent["seat"] = market.start[:-1], held, _NONE
    agent["is_content"] = market.rank[held] == 0
    agent["seat"][seated] = np.arange(len(seated)) + (first - np.cumsum(taken) + taken)[home]
    holder = np.full(seats.sum(), _NONE)
    holder[agent["seat"][seated]] = seated
    next_free = np.arange(1, len(holder) + 1)
    next_free[end[seats > 0] - 1] = _NONE
    wants = np.argsort(market.target.astype(np.int32), kind="stable")
    arrays = market.owner, market.target, tier_ends(market), wants, holder, next_free
    known = (values.astype(np.int32) for values in arrays)
    scratch = (np.zeros(size, np.int32) for size in (agents, agents, objects + 1, objects))
    tally = new_records(Tally, 1)
    tally["signs_due"] = 2 * market.num_options
    return Trading(tally, agent, place, *known, *scratch)


@kernel
def advance(trading: Trading) -> bool:
    """Whether all are content. If not, it has only paused."""
    tally, agent = trading.tally[0], trading.agent
    pause_at = tally.work + _WORK_BETWEEN_PAUSES
    while tally.work < pause_at:
        if tally.work >= tally.signs_due:
            _put_up_signs(trading)
            tally.signs_due = tally.work + len(trading.target)
        if tally.steps > 0:
            _go_on(trading, trading.walker[tally.steps - 1])
        elif tally.next_agent == len(agent):
            return True
        elif agent[tally.next_agent].is_content:
            tally.next_agent += 1
        else:
            _put_on_path(trading, tally.next_agent, 0)
            tally.steps = 1
    return False


@routine
def _go_on(trading: Trading, last: int) -> None:
    """One step from the agent at the end of the path."""
    tally, agent, place = trading.tally[0], trading.agent[last], trading.place
    if agent.option < trading.tier_end[agent.best]:
        agent.is_content = 1
        _shorten_path(trading, tally.steps - 1)
        return
    found = _search(trading, last)
    if found == _NONE:
        agent.best = trading.tier_end[agent.best]
        return
    own_step = tally.steps - 1
    _extend_path(trading, last, found)
    if place[found].free_seat != _NONE:
        seat = place[found].free_seat
        place[found].free_seat = trading.next_free[seat]
        _move(trading, own_step, seat)
    elif place[found].on_path != _NONE:
        step = place[found].on_path
        _move(trading, step, trading.agent[trading.walker[step]].seat)
    else:
        _put_on_path(trading, trading.holder[place[found].restless_seat], tally.steps)
        tally.steps += 1


@routine
def _search(trading: Trading, seeker: int) -> int:
    """An open object nearby, if there is any within reach.

    Objects take turns to have a seat looked at, so that a crowded one holds up no other.
    """
    tally, place, queue = trading.tally[0], trading.place, trading.queue
    tally.searches += 1
    mover, head, tail, reached = seeker, 0, 0, 0
    while True:
        best = trading.agent[mover].best
        for option in range(best, trading.tier_end[best]):
            obj = trading.target[option]
            tally.work += 1
            if place[obj].is_out or place[obj].search == tally.searches:
                continue
            place[obj].search = tally.searches
            place[obj].came_by = option
            found = _follow_signs(trading, obj)
            if found != _NONE:
                return found
            place[obj].unseen = place[obj].end_seat - place[obj].first_seat
            trading.reached[reached] = queue[tail] = obj
            reached, tail = reached + 1, (tail + 1) % len(queue)
        if head == tail:
            break
        here = place[queue[head]]
        mover = trading.holder[here.turn]
        here.turn = here.turn + 1 if here.turn + 1 < here.end_seat else here.first_seat
        here.unseen -= 1
        if here.unseen > 0:
            queue[tail] = queue[head]
            tail = (tail + 1) % len(queue)
        head = (head + 1) % len(queue)
    for at in range(reached):
        place[trading.reached[at]].is_out = 1
    return _NONE


@routine
def _follow_signs(trading: Trading, start: int) -> int:
    """The open object that they lead to. If they are out of date, they are taken down."""
    place, end = trading.place, start
    while not _is_open(trading, end):
        sign = place[end].sign
        if sign == _NONE or _object_of(trading, trading.owner[sign]) != end:
            while start != end:
                sign, place[start].sign = place[start].sign, _NONE
                start = trading.target[sign]
            return _NONE
        end = trading.target[sign]
    while start != end:
        sign = place[start].sign
        start = trading.target[sign]
        place[start].came_by = sign
    return end


@routine
def _put_up_signs(trading: Trading) -> None:
    """By one search backwards from all open objects."""
    tally, place, queue = trading.tally[0], trading.place, trading.queue
    tally.searches += 1
    head, tail = 0, 0
    for obj in range(len(place)):
        place[obj].sign = _NONE
        if not place[obj].is_out and _is_open(trading, obj):
            place[obj].search, queue[tail] = tally.searches, obj
            tail += 1
    while head < tail:
        obj, head = queue[head], head + 1
        end = place[obj + 1].first_want if obj + 1 < len(place) else len(trading.wants)
        for at in range(place[obj].first_want, end):
            option = trading.wants[at]
            agent = trading.agent[trading.owner[option]]
            if agent.is_content and agent.best <= option < trading.tier_end[agent.best]:
                held = trading.target[agent.option]
                if place[held].search != tally.searches:
                    place[held].search, place[held].sign = tally.searches, option
                    queue[tail], tail = held, tail + 1


@routine
def _is_open(trading: Trading, obj: int) -> bool:
    """Whether it has a free seat, a restless holder, or one on the path."""
    place = trading.place[obj]
    if place.free_seat != _NONE or place.on_path != _NONE:
        return True
    while place.restless_seat < place.end_seat:
        if not trading.agent[trading.holder[place.restless_seat]].is_content:
            return True
        place.restless_seat += 1
    return False


@routine
def _extend_path(trading: Trading, seeker: int, found: int) -> None:
    """By the content agents who would make way, on the search's route to `found`."""
    tally, place, owner = trading.tally[0], trading.place, trading.owner
    option = place[found].came_by
    while owner[option] != seeker:
        option = place[_object_of(trading, owner[option])].came_by
        tally.steps += 1
    step, option = tally.steps - 1, place[found].came_by
    while owner[option] != seeker:
        _put_on_path(trading, owner[option], step)
        trading.wish[step] = option
        step, option = step - 1, place[_object_of(trading, owner[option])].came_by
    trading.wish[step] = option


@routine
def _move(trading: Trading, first_step: int, last_seat: int) -> None:
    """All from `first_step` on get their wishes. In a chain, the first one's seat falls free."""
    end, left = trading.tally[0].steps, _object_of(trading, trading.walker[first_step])
    _shorten_path(trading, first_step)
    seat = last_seat
    for step in range(end - 1, first_step - 1, -1):
        agent = trading.agent[trading.walker[step]]
        trading.holder[seat] = trading.walker[step]
        seat, agent.seat = agent.seat, seat
        agent.option, agent.is_content = trading.wish[step], 1
    if seat != last_seat and left != NOTHING:
        trading.next_free[seat] = trading.place[left].free_seat
        trading.place[left].free_seat = seat


@routine
def _shorten_path(trading: Trading, steps: int) -> None:
    """To at most so many, and so that it ends with a restless agent."""
    tally = trading.tally[0]
    while tally.steps > 0:
        last = trading.walker[tally.steps - 1]
        if tally.steps <= steps and not trading.agent[last].is_content:
            return
        tally.steps -= 1
        if _object_of(trading, last) != NOTHING:
            trading.place[_object_of(trading, last)].on_path = _NONE


@routine
def _put_on_path(trading: Trading, walker: int, step: int) -> None:
    trading.walker[step] = walker
    if _object_of(trading, walker) != NOTHING:
        trading.place[_object_of(trading, walker)].on_path = step


@routine
def _object_of(trading: Trading, agent: int) -> int:
    return int(trading.target[trading.agent[agent].option])


KERNELS = (advance,)
