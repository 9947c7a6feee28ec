"""Top trading cycles: an efficient assignment in linear time, though seldom the nearest."""

from dataclasses import dataclass

import numpy as np

from mindist_bench.methods.protocol import Answer, Budget
from mindist_bench.problem.market import NOTHING, IntArray, Market


@dataclass(frozen=True)
class Ttc:
    """The textbook mechanism, as a baseline. It ignores costs and proves no bound."""

    def solve(self, market: Market, budget: Budget) -> Answer:
        return Answer(top_trading_cycles(market))


def top_trading_cycles(market: Market, assignment: IntArray | None = None) -> IntArray:
    """An efficient assignment that leaves nobody worse off than `assignment` or the endowment."""
    held = market.home if assignment is None else market.chosen_options(assignment)
    held = _trade(market, held)
    if market.has_ties:
        held = _settle_ties(market, held)
    return market.target[held]


def _trade(market: Market, held: IntArray) -> IntArray:
    """Walk from agent to wanted object to its holder, until a cycle closes or a seat is free.

    An agent leaves with the best object that still has a seat in play, and objects never return
    to play, so each list is read once.
    """
    seat = market.target[held]
    seated = np.flatnonzero(seat != NOTHING)
    occupants = np.bincount(seat[seated], minlength=market.num_objects)
    queue_end = np.cumsum(occupants)
    # Views of 32-bit arrays index as fast as lists, and stay in the cache on large markets.
    target, rank, own, source = map(_view, (market.target, market.rank, held, seat))
    holders = _view(seated[np.argsort(seat[seated], kind="stable")])
    next_holder, last_holder = _view(queue_end - occupants), _view(queue_end)
    free = _view(np.minimum(market.capacity - occupants, market.num_agents))
    wish = _view(market.start[:-1])
    state = bytearray(market.num_agents)
    waiting, on_path, done = 0, 1, 2

    def leave(agent: int) -> None:
        state[agent] = done
        if source[agent] != NOTHING:
            free[source[agent]] += 1

    for root in range(market.num_agents):
        path = [] if state[root] == done else [root]
        while path:
            agent = path[-1]
            state[agent] = on_path
            option = wish[agent]
            if rank[option] == rank[own[agent]]:
                wish[agent] = own[agent]
                state[path.pop()] = done
                continue
            obj = target[option]
            if free[obj] > 0:
                free[obj] -= 1
                leave(path.pop())
                continue
            at = next_holder[obj]
            while at < last_holder[obj] and state[holders[at]] == done:
                at += 1
            next_holder[obj] = at
            if at == last_holder[obj]:
                wish[agent] += 1
            elif state[holders[at]] == waiting:
                path.append(holders[at])
            else:
                while state[holders[at]] != done:
                    state[path.pop()] = done
    return np.asarray(wish, dtype=np.int64)


def _view(values: IntArray) -> memoryview:
    return values.astype(np.int32).data


def _settle_ties(market: Market, held: IntArray) -> IntArray:
    """Trading misses the gains that need an indifferent agent to make way.

    The least sum of ranks among the assignments that hurt nobody leaves no gain of any kind.
    """
    from mindist_bench.methods.flow import cheapest_options  # slow to import

    no_worse = np.flatnonzero(market.rank <= market.rank[held][market.owner])
    disturbs = no_worse != held[market.owner[no_worse]]
    weight = market.rank[no_worse] * (market.num_agents + 1) + disturbs
    return cheapest_options(market, no_worse, weight)
