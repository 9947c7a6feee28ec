"""Top trading cycles with ties, where an indifferent agent may have to make way.

An agent is *satisfied* once it holds one of the best objects still in play, and it stays so. An
object is *open* if it has a free seat or an unsatisfied holder. An unsatisfied agent searches for
the nearest open object, through satisfied agents who could swap to a tied one. The path goes on
from that object's holder, and all on it move when it closes. If a search fails, no seat that it met
can ever be given up, so those objects leave play. Pricing them as they leave proves efficiency.

Failed searches take linear time in all, and at most two per agent succeed. Those are long only
where a large web of ties has few ways out. So whenever they have cost as much as one pass over the
market, such a pass gives each object a *shortcut* towards an open one. With all preferences tied
this is maximum matching, for which no linear bound is known.
"""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import NOTHING, IntArray, Market
from mindist_bench.search.compiling.kernels import kernel, routine
from mindist_bench.search.compiling.records import Int32, Int32Array, Record, Records, new_records
from mindist_bench.search.tiers import tier_ends

_NONE = -1
_WORK_BETWEEN_PAUSES = 2_000_000  # so that Python can handle Ctrl-C


class TtcAgent(Record):
    best: Int32  # the first option of its best tier that may still be in play
    option: Int32  # the option that it holds; it is satisfied if that is in the same tier
    seat: Int32
    is_satisfied: Int32


class TtcObject(Record):
    """An object. Its seats are `first_seat` to `end_seat`."""

    first_seat: Int32
    end_seat: Int32
    free_seat: Int32  # the head of a list that runs through `next_free`
    unsatisfied_seat: Int32  # all seats before this one have satisfied holders
    on_path: Int32  # the step at which its holder is on the path
    is_out: Int32
    search: Int32  # the last search that reached it
    came_by: Int32  # the option by which that search came
    turn: Int32  # the seat that searches look at next
    unseen: Int32  # how many seats the present search has not looked at
    shortcut: Int32  # a holder's option that led towards an open object at the last pass
    first_option: Int32  # where the options for it begin in `by_object`


class TtcScalars(Record):
    next_agent: int
    steps: int
    searches: int
    work: int
    shortcuts_due: int  # the work at which to compute the shortcuts again


class Trading(NamedTuple):
    """The state of the trading.

    The path is `path[:steps]`. Each agent on it wants the next one's seat, by `wanted`.
    """

    scalars: Records[TtcScalars]
    agent: Records[TtcAgent]
    objects: Records[TtcObject]
    owner: Int32Array
    target: Int32Array
    tier_end: Int32Array  # by option
    by_object: Int32Array  # the options, by object
    holder: Int32Array  # by seat
    next_free: Int32Array
    path: Int32Array
    wanted: Int32Array
    queue: Int32Array
    reached: Int32Array


def trade(market: Market, held: IntArray) -> IntArray:
    """Trade from the options that the agents hold, and return those that they end with."""
    trading = _set_up(market, held)
    while not advance(trading):
        pass
    return trading.agent["option"].astype(np.int64)


def _set_up(market: Market, held: IntArray) -> Trading:
    agents, count = market.num_agents, market.num_objects
    seated = np.flatnonzero(market.target[held] != NOTHING)
    seated = seated[np.argsort(market.target[held[seated]], kind="stable")]
    held_object = market.target[held[seated]]
    takers = np.bincount(market.target + 1, minlength=count + 1)
    seats = np.minimum(market.capacity, takers[1:])
    taken, end = np.bincount(held_object, minlength=count), np.cumsum(seats)
    first = end - seats
    objects, agent = new_records(TtcObject, count), new_records(TtcAgent, agents)
    objects["first_seat"] = objects["unsatisfied_seat"] = objects["turn"] = first
    objects["end_seat"], objects["on_path"], objects["is_out"] = end, _NONE, seats == 0
    objects["free_seat"] = np.where(taken < seats, first + taken, _NONE)
    objects["shortcut"], objects["first_option"] = _NONE, np.cumsum(takers)[:-1]
    agent["best"], agent["option"], agent["seat"] = market.start[:-1], held, _NONE
    agent["is_satisfied"] = market.rank[held] == 0
    agent["seat"][seated] = np.arange(len(seated)) + (first - np.cumsum(taken) + taken)[held_object]
    holder = np.full(seats.sum(), _NONE)
    holder[agent["seat"][seated]] = seated
    next_free = np.arange(1, len(holder) + 1)
    next_free[end[seats > 0] - 1] = _NONE
    by_object = np.argsort(market.target.astype(np.int32), kind="stable")
    arrays = market.owner, market.target, tier_ends(market), by_object, holder, next_free
    known = (values.astype(np.int32) for values in arrays)
    scratch = (np.zeros(size, np.int32) for size in (agents, agents, count + 1, count))
    scalars = new_records(TtcScalars, 1)
    scalars["shortcuts_due"] = 2 * market.num_options
    return Trading(scalars, agent, objects, *known, *scratch)


@kernel
def advance(trading: Trading) -> bool:
    """Trade for a while. Return True once all agents are satisfied."""
    scalars, agent = trading.scalars[0], trading.agent
    pause_at = scalars.work + _WORK_BETWEEN_PAUSES
    while scalars.work < pause_at:
        if scalars.work >= scalars.shortcuts_due:
            _compute_shortcuts(trading)
            scalars.shortcuts_due = scalars.work + len(trading.target)
        if scalars.steps > 0:
            _step(trading, trading.path[scalars.steps - 1])
        elif scalars.next_agent == len(agent):
            return True
        elif agent[scalars.next_agent].is_satisfied:
            scalars.next_agent += 1
        else:
            _put_on_path(trading, scalars.next_agent, 0)
            scalars.steps = 1
    return False


@routine
def _step(trading: Trading, last: int) -> None:
    """Take one step from the agent at the end of the path."""
    scalars, agent, objects = trading.scalars[0], trading.agent[last], trading.objects
    if agent.option < trading.tier_end[agent.best]:
        agent.is_satisfied = 1
        _shorten_path(trading, scalars.steps - 1)
        return
    found = _search(trading, last)
    if found == _NONE:
        agent.best = trading.tier_end[agent.best]
        return
    own_step = scalars.steps - 1
    _extend_path(trading, last, found)
    if objects[found].free_seat != _NONE:
        seat = objects[found].free_seat
        objects[found].free_seat = trading.next_free[seat]
        _move(trading, own_step, seat)
    elif objects[found].on_path != _NONE:
        step = objects[found].on_path
        _move(trading, step, trading.agent[trading.path[step]].seat)
    else:
        _put_on_path(trading, trading.holder[objects[found].unsatisfied_seat], scalars.steps)
        scalars.steps += 1


@routine
def _search(trading: Trading, seeker: int) -> int:
    """Return a nearby open object. If none is within reach, remove those reached from play.

    Objects take turns to have a seat looked at, so that one with many holds up no other.
    """
    scalars, objects, queue = trading.scalars[0], trading.objects, trading.queue
    scalars.searches += 1
    mover, head, tail, reached = seeker, 0, 0, 0
    while True:
        best = trading.agent[mover].best
        for option in range(best, trading.tier_end[best]):
            obj = trading.target[option]
            scalars.work += 1
            if objects[obj].is_out or objects[obj].search == scalars.searches:
                continue
            objects[obj].search = scalars.searches
            objects[obj].came_by = option
            found = _follow_shortcuts(trading, obj)
            if found != _NONE:
                return found
            objects[obj].unseen = objects[obj].end_seat - objects[obj].first_seat
            trading.reached[reached] = queue[tail] = obj
            reached, tail = reached + 1, (tail + 1) % len(queue)
        if head == tail:
            break
        here = objects[queue[head]]
        mover = trading.holder[here.turn]
        here.turn = here.turn + 1 if here.turn + 1 < here.end_seat else here.first_seat
        here.unseen -= 1
        if here.unseen > 0:
            queue[tail] = queue[head]
            tail = (tail + 1) % len(queue)
        head = (head + 1) % len(queue)
    for at in range(reached):
        objects[trading.reached[at]].is_out = 1
    return _NONE


@routine
def _follow_shortcuts(trading: Trading, start: int) -> int:
    """Return the open object that the shortcuts lead to. If they are stale, delete them."""
    objects, end = trading.objects, start
    while not _is_open(trading, end):
        shortcut = objects[end].shortcut
        if shortcut == _NONE or _object_of(trading, trading.owner[shortcut]) != end:
            while start != end:
                shortcut, objects[start].shortcut = objects[start].shortcut, _NONE
                start = trading.target[shortcut]
            return _NONE
        end = trading.target[shortcut]
    while start != end:
        shortcut = objects[start].shortcut
        start = trading.target[shortcut]
        objects[start].came_by = shortcut
    return end


@routine
def _compute_shortcuts(trading: Trading) -> None:
    """Compute the shortcuts by one breadth-first search backwards from all open objects."""
    scalars, objects, queue = trading.scalars[0], trading.objects, trading.queue
    scalars.searches += 1
    head, tail = 0, 0
    for obj in range(len(objects)):
        objects[obj].shortcut = _NONE
        if not objects[obj].is_out and _is_open(trading, obj):
            objects[obj].search, queue[tail] = scalars.searches, obj
            tail += 1
    while head < tail:
        obj, head = queue[head], head + 1
        end = objects[obj + 1].first_option if obj + 1 < len(objects) else len(trading.by_object)
        for at in range(objects[obj].first_option, end):
            option = trading.by_object[at]
            agent = trading.agent[trading.owner[option]]
            if agent.is_satisfied and agent.best <= option < trading.tier_end[agent.best]:
                held = trading.target[agent.option]
                if objects[held].search != scalars.searches:
                    objects[held].search, objects[held].shortcut = scalars.searches, option
                    queue[tail], tail = held, tail + 1


@routine
def _is_open(trading: Trading, obj: int) -> bool:
    """Tell whether the object has a free seat, an unsatisfied holder, or a holder on the path."""
    own = trading.objects[obj]
    if own.free_seat != _NONE or own.on_path != _NONE:
        return True
    while own.unsatisfied_seat < own.end_seat:
        if not trading.agent[trading.holder[own.unsatisfied_seat]].is_satisfied:
            return True
        own.unsatisfied_seat += 1
    return False


@routine
def _extend_path(trading: Trading, seeker: int, found: int) -> None:
    """Append the satisfied agents who would make way, along the search's route to `found`."""
    scalars, objects, owner = trading.scalars[0], trading.objects, trading.owner
    option = objects[found].came_by
    while owner[option] != seeker:
        option = objects[_object_of(trading, owner[option])].came_by
        scalars.steps += 1
    step, option = scalars.steps - 1, objects[found].came_by
    while owner[option] != seeker:
        _put_on_path(trading, owner[option], step)
        trading.wanted[step] = option
        step, option = step - 1, objects[_object_of(trading, owner[option])].came_by
    trading.wanted[step] = option


@routine
def _move(trading: Trading, first_step: int, last_seat: int) -> None:
    """Move all on the path from `first_step` on. In a chain, the first one's seat falls free."""
    end, left = trading.scalars[0].steps, _object_of(trading, trading.path[first_step])
    _shorten_path(trading, first_step)
    seat = last_seat
    for step in range(end - 1, first_step - 1, -1):
        agent = trading.agent[trading.path[step]]
        trading.holder[seat] = trading.path[step]
        seat, agent.seat = agent.seat, seat
        agent.option, agent.is_satisfied = trading.wanted[step], 1
    if seat != last_seat and left != NOTHING:
        trading.next_free[seat] = trading.objects[left].free_seat
        trading.objects[left].free_seat = seat


@routine
def _shorten_path(trading: Trading, steps: int) -> None:
    """Cut the path to at most `steps` agents, so that it ends with an unsatisfied one."""
    scalars = trading.scalars[0]
    while scalars.steps > 0:
        last = trading.path[scalars.steps - 1]
        if scalars.steps <= steps and not trading.agent[last].is_satisfied:
            return
        scalars.steps -= 1
        if _object_of(trading, last) != NOTHING:
            trading.objects[_object_of(trading, last)].on_path = _NONE


@routine
def _put_on_path(trading: Trading, agent: int, step: int) -> None:
    trading.path[step] = agent
    if _object_of(trading, agent) != NOTHING:
        trading.objects[_object_of(trading, agent)].on_path = step


@routine
def _object_of(trading: Trading, agent: int) -> int:
    return int(trading.target[trading.agent[agent].option])


KERNELS = (advance,)
