"""Contracting paths of agents who move exactly when the agent behind them does.

A link is an object with one seat, whose holder prefers just one object, and which just one other
agent accepts, as its sole first choice. That agent gets the link exactly when the holder moves on,
and otherwise envies the holder's preferred object through it. So it may as well rank that first.
"""

from dataclasses import dataclass

import numpy as np

from mindist_bench.problem.market import NOTHING, BoolArray, IntArray, Market
from mindist_bench.search.presolve.components import restrict


@dataclass(frozen=True)
class Contraction:
    """A market without its links' holders.

    Attributes:
        market: the contracted market, in which each agent's least cost is 0.
        options: its options' numbers in the original market.
        followers: the agents that were removed.
        leaders: for each of them, the original option with which it moves.
    """

    original: Market
    market: Market
    options: IntArray
    followers: IntArray
    leaders: IntArray

    def expand(self, chosen: IntArray) -> IntArray:
        """Turn one contracted option per agent into one original option per agent."""
        taken = np.zeros(self.original.num_options, dtype=bool)
        taken[self.options[chosen]] = True
        taken[self.original.home[self.followers] - taken[self.leaders]] = True
        return np.flatnonzero(taken)


def contract_paths(market: Market) -> Contraction:
    is_top = _sole_first_choices(market)
    links, entries = _links(market, is_top)
    target, cost, start = market.target.copy(), market.cost.copy(), market.start
    entry_of = dict(zip(market.endowment[links].tolist(), entries.tolist(), strict=True))
    leader_of: dict[int, int] = {}
    for holder in links.tolist():
        onward, link = int(start[holder]), int(market.endowment[holder])
        entry, beyond = entry_of[link], int(target[onward])
        if beyond in target[entry : start[market.owner[entry] + 1]].tolist():
            continue
        target[entry] = beyond
        cost[entry] += cost[onward] - cost[onward + 1]
        leader_of[onward] = entry
        if beyond in entry_of:
            entry_of[beyond] = entry
    if not leader_of:
        none = np.zeros(0, dtype=np.int64)
        return Contraction(market, market, np.arange(market.num_options), none, none)
    for onward in reversed(leader_of):
        leader_of[onward] = leader_of.get(leader_of[onward], leader_of[onward])
    followers = market.owner[list(leader_of)]
    # A follower's own costs have passed to its leader.
    cost[start[followers]] = cost[market.home[followers]] = 0
    cost -= np.minimum.reduceat(cost, start[:-1])[market.owner]
    rewired = Market(market.capacity, start, target, market.rank, cost)
    submarket = restrict(rewired, np.flatnonzero(~np.isin(market.owner, followers)))
    return Contraction(market, *submarket, followers, np.array(list(leader_of.values())))


def _sole_first_choices(market: Market) -> BoolArray:
    is_top = np.zeros(market.num_options, dtype=bool)
    first = market.start[:-1][np.diff(market.start) > 1]
    is_top[first] = market.rank[first + 1] == 1
    return is_top


def _links(market: Market, is_top: BoolArray) -> tuple[IntArray, IntArray]:
    """Find the holder of each link, and the other agent's option for it."""
    takers = np.bincount(market.target[market.target != NOTHING], minlength=market.num_objects)
    entry = np.full(market.num_objects, -1)
    entry[market.target[is_top]] = np.flatnonzero(is_top)
    prefers_one = (np.diff(market.start) == 2) & is_top[market.start[:-1]]
    holders = np.flatnonzero(prefers_one & (market.endowment != NOTHING))
    endowment = market.endowment[holders]
    is_link = (market.capacity[endowment] == 1) & (takers[endowment] == 2) & (entry[endowment] >= 0)
    return holders[is_link], entry[endowment[is_link]]
