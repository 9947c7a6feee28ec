"""Top trading cycles on strict lists, in linear time and with nothing to compile."""

import numpy as np

from mindist_bench.problem.market import NOTHING, IntArray, Market

_STATE, _SEAT, _CURSOR, _NEXT, _LIST = range(5)
_WAITING, _ON_PATH, _DONE = range(3)
_END = -1


def trade(market: Market, held: IntArray) -> IntArray:
    """Follow each agent to its best object's holder, until a cycle closes or a seat is free.

    An agent leaves with the best object that still has a seat in play, and objects never return
    to play, so each list is read once.
    """
    # On a large market the time goes into cache misses. So agents are sorted by their seat, and
    # each has one record: its state, its seat, a cursor, and the objects that it prefers.
    seat = market.target[held]
    agents = np.argsort(seat.astype(np.int32), kind="stable")
    is_better = market.rank < market.rank[held][market.owner]
    lengths = np.add.reduceat(is_better, market.start[:-1], dtype=np.int64)
    bounds = np.concatenate([[0], np.cumsum(lengths[agents] + _LIST + 1)])
    record = np.empty_like(agents)
    record[agents] = bounds[:-1]
    records = np.full(bounds[-1], _END, dtype=np.int32)
    records[bounds[:-1] + _STATE], records[bounds[:-1] + _SEAT] = _WAITING, seat[agents]
    records[bounds[:-1] + _CURSOR] = bounds[:-1] + _LIST
    records[bounds[:-1] + _NEXT] = bounds[1:]
    options, shift = np.flatnonzero(is_better), record + _LIST - market.start[:-1]
    records[options + shift[market.owner[options]]] = market.target[options]
    queue = np.cumsum(np.bincount(seat + 1, minlength=market.num_objects + 1))
    free = np.minimum(market.capacity - np.diff(queue), market.num_agents)
    objects = np.column_stack([free, bounds[queue[:-1]], bounds[queue[1:]]]).astype(np.int32)
    _walk(records.data, objects.ravel().data)
    cursor = records[record + _CURSOR]
    traded: IntArray = np.where(records[cursor] == _END, held, cursor - shift)
    return traded


def _walk(agents: memoryview, objects: memoryview) -> None:
    """Run TTC in place. An object's entries are its free seats, next holder and holders' end."""
    root, is_gone = 0, bytearray(len(objects) // 3 + 1)  # The last entry is for `_END`.
    while root < len(agents):
        path = [] if agents[root] == _DONE else [root]
        root = agents[root + _NEXT]
        while path:
            agent = path[-1]
            agents[agent] = _ON_PATH
            cursor = agents[agent + _CURSOR]
            while is_gone[wanted := agents[cursor]]:
                cursor += 1
            agents[agent + _CURSOR] = cursor
            if wanted == _END:
                agents[path.pop()] = _DONE
                continue
            free, holder, end = 3 * wanted, objects[3 * wanted + 1], objects[3 * wanted + 2]
            if objects[free] > 0:
                objects[free] -= 1
                agents[path.pop()] = _DONE
                if agents[agent + _SEAT] != NOTHING:
                    objects[3 * agents[agent + _SEAT]] += 1
                continue
            while holder < end and agents[holder] == _DONE:
                holder = objects[free + 1] = agents[holder + _NEXT]
            if holder == end:
                is_gone[wanted] = True
            elif agents[holder] == _WAITING:
                path.append(holder)
            else:
                while agents[holder] != _DONE:
                    agents[path.pop()] = _DONE
