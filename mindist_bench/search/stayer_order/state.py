"""The state of the annealing, and how it is built from a market and turned into an assignment.

Each seat counts as an object of its own, and they are numbered so that agent i is endowed with
object i. A newcomer is endowed with an object that nobody lists. Each free seat belongs to a dummy
agent, who accepts every object but chooses after all stayers.
"""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import IntArray, Market
from mindist_bench.search.compiling.records import (
    Int8Array,
    Int32,
    Int32Array,
    Record,
    Records,
    UInt64,
    new_records,
)
from mindist_bench.search.costs import moving_costs
from mindist_bench.search.flow.prices import price_levels
from mindist_bench.search.randomness import first_state

NONE = -1
ENVIES, IS_ENVIED = 1, 2
"""The bits in the matrix `envy`, which compares each agent's endowment with each other one's."""


class OrderAgent(Record):
    """An agent, whose options better than its endowment lie from `first` to `end`."""

    first: Int32
    end: Int32
    moving_cost: int


class Entry(Record):
    """What a solution says about the number i, as an index of the order, an agent and an object."""

    stayer: Int32  # the agent at index i of the order
    chosen: Int32  # the option of agent i, or NONE if it stays or is unmatched
    position: Int32  # of agent i in the order, from 1, or 0 if it moves
    holder: Int32  # the mover who has object i, or NONE


class Frame(Record):
    """An object that a search has reached, with an agent and a place in that agent's list."""

    obj: Int32
    agent: Int32
    option: Int32
    earliest: Int32


class OrderScalars(Record):
    random: UInt64
    work: int
    stayers: int
    saving: int  # the sum of the stayers' moving costs
    best_saving: int
    temperature: float


class OrderState(NamedTuple):
    """All that the annealing works on.

    Attributes:
        earliest: for each object, the first time at which its holder can take it. A last entry is
            for the object that heads the dummy agents' list, and makes them wait.
        latest: for each object, the time by which a mover must take it, or NONE if its agent stays.
        unreached: a copy of `latest`, in which the search for a path sets what it reaches to NONE.
        unreached_at: how many objects have each time in `unreached`.
        reached_by: the agent and the option by which that search has reached each object.
    """

    scalars: Records[OrderScalars]
    agents: Records[OrderAgent]
    target: Int32Array
    envy: Int8Array
    current: Records[Entry]
    previous: Records[Entry]
    best: Records[Entry]
    earliest: Int32Array
    latest: Int32Array
    stack: Records[Frame]
    unreached: Int32Array
    unreached_at: Int32Array
    reached_by: Records[Frame]
    queue: Int32Array


class SeatMarket:
    """A market with an object per seat, which converts its solutions to assignments and back."""

    def __init__(self, market: Market, seed: int) -> None:
        self._market = market
        free = np.repeat(np.arange(market.num_objects), market.free_seats)
        self._object = np.append(market.endowment, free)
        size, real = len(self._object), market.num_agents
        # An option becomes one for each seat of its object. Their order does not affect efficiency.
        self._by_object = np.argsort(self._object, kind="stable")
        self._first_seat = np.searchsorted(self._object[self._by_object], market.target)
        copies = market.capacity[market.target] * market.is_move
        self._first_copy = np.cumsum(copies) - copies
        shift = np.repeat(self._first_seat - self._first_copy, copies)
        seats = self._by_object[shift + np.arange(len(shift))]
        envy = np.zeros((size, size), np.int8)
        envy[np.repeat(market.owner, copies), seats] = 1
        self.state = OrderState(
            new_records(OrderScalars, 1),
            new_records(OrderAgent, size),
            np.concatenate([seats, [size], np.arange(size)]).astype(np.int32),
            (ENVIES * envy + IS_ENVIED * envy.T).ravel(),
            new_records(Entry, size),
            new_records(Entry, size),
            new_records(Entry, size),
            np.zeros(size + 1, np.int32),
            np.full(size + 1, NONE, np.int32),
            new_records(Frame, size),
            np.full(size + 1, NONE, np.int32),
            np.zeros(size + 2, np.int32),
            new_records(Frame, size),
            np.zeros(size, np.int32),
        )
        agents = self.state.agents
        agents["first"], agents["end"] = len(seats), len(self.state.target)
        agents["first"][:real] = self._first_copy[market.start[:-1]]
        agents["end"][:real] = self._first_copy[market.home]
        agents["moving_cost"][:real] = moving_costs(market)
        self.state.scalars["random"] = first_state(seed)

    def load(self, assignment: IntArray) -> None:
        """Make an efficient assignment the current solution, and the best one."""
        market, state, current = self._market, self.state, self.state.current
        chosen = market.chosen_options(assignment)
        stayers = np.flatnonzero(chosen == market.home)
        price = price_levels(market, chosen)[market.endowment[stayers]]
        stayers = stayers[np.argsort(-price, kind="stable")]
        current["position"], current["chosen"], current["holder"] = 0, NONE, NONE
        current["stayer"][: len(stayers)] = stayers
        current["position"][stayers] = 1 + np.arange(len(stayers))
        self._seat_movers(chosen)
        n = state.scalars[0]
        n["stayers"] = len(stayers)
        n["saving"] = n["best_saving"] = state.agents["moving_cost"][stayers].sum()

    def _seat_movers(self, chosen: IntArray) -> None:
        """Give the movers seats of their objects that no stayer has, and the dummies the rest."""
        market, state, current = self._market, self.state, self.state.current
        movers = np.flatnonzero(chosen != market.home)
        movers = movers[np.argsort(market.target[chosen[movers]], kind="stable")]
        options = chosen[movers]
        wanted = market.target[options]
        left = np.flatnonzero(current["position"][self._by_object] == 0)
        turn = np.arange(len(movers)) - np.searchsorted(wanted, wanted)
        taken = left[np.searchsorted(left, self._first_seat[options]) + turn]
        current["chosen"][movers] = self._first_copy[options] + taken - self._first_seat[options]
        current["holder"][self._by_object[taken]] = movers
        vacant = np.flatnonzero((current["position"] == 0) & (current["holder"] == NONE))
        current["holder"][vacant] = np.arange(market.num_agents, len(current))
        current["chosen"][market.num_agents :] = len(state.target) - len(current) + vacant

    def best_assignment(self) -> IntArray:
        """Return the best solution. It is efficient, except that movers may envy a free seat."""
        agents = self._market.num_agents
        chosen = self.state.best["chosen"][:agents]
        return self._object[np.where(chosen == NONE, np.arange(agents), self.state.target[chosen])]
