"""The market as the propagators see it: options with their literals, and places with seats."""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import IntArray, Market
from mindist_bench.search.compiling.records import Int32, Int32Array, Record, Records, new_records
from mindist_bench.search.sat.formula import NEVER
from mindist_bench.search.tiers import tier_ends, tier_starts


class Meaning(Record):
    """Of a literal."""

    option: Int32  # that is taken, or -1
    filled: Int32  # the place that must be full, or -1


class Option(Record):
    literal: Int32
    agent: Int32
    place: Int32
    tier: Int32  # the first option that is tied with it
    tier_end: Int32
    earlier: Int32  # the option that was taken before it at the same place, or -1


class Suitor(Record):
    """An option, filed under its place."""

    literal: Int32
    option: Int32


class Agent(Record):
    first: Int32  # of its options
    end: Int32
    option: Int32  # the one that it has in the matching, or -1
    seat: Int32


class Place(Record):
    """An object, or having nothing."""

    first: Int32  # of its suitors
    end: Int32
    first_seat: Int32
    seats: Int32
    taken: Int32  # in the matching
    must_fill: Int32  # a literal
    latest: Int32  # the last option that was taken here, or -1
    via: Int32  # the option by which the last search reached it
    stamp: int  # that search
    price: int
    old_price: int
    is_waiting: bool


class Seating(NamedTuple):
    meaning: Records[Meaning]  # by literal, as far as any has one
    options: Records[Option]
    suitors: Records[Suitor]
    agents: Records[Agent]
    places: Records[Place]
    occupants: Int32Array  # by seat, in the matching
    unseated: Int32Array
    queue: Int32Array
    priced_options: Int32Array  # those whose rules the prices obey, oldest first
    raised: Int32Array
    waiting: Int32Array  # a ring of places


def new_seating(market: Market, takes: IntArray, must_fill: IntArray) -> Seating:
    """`takes` has a literal per option, and `must_fill` one per object."""
    place = market.target % (market.num_objects + 1)
    options = new_records(Option, len(takes))
    options["literal"], options["agent"], options["place"] = takes, market.owner, place
    options["tier"], options["tier_end"] = tier_starts(market), tier_ends(market)
    suitors = new_records(Suitor, len(takes))
    suitors["option"] = np.argsort(place, kind="stable")
    suitors["literal"] = takes[suitors["option"]]
    places = _places(market, place, must_fill)
    meaning = new_records(Meaning, max(takes.max(initial=0), must_fill.max(initial=0)) // 2 * 2 + 2)
    meaning["option"] = meaning["filled"] = -1
    meaning["option"][takes] = np.arange(len(takes))
    meaning["filled"][must_fill] = np.arange(len(must_fill))
    agents = _agents_at_home(market, places)
    sizes = [int(places["seats"].sum()), *[len(agents)] * 3, *[len(places)] * 2]
    occupants, *others = (np.zeros(size, np.int32) for size in sizes)
    occupants[agents["seat"]] = np.arange(len(agents))
    return Seating(meaning, options, suitors, agents, places, occupants, *others)


def _places(market: Market, place: IntArray, must_fill: IntArray) -> Records[Place]:
    places = new_records(Place, market.num_objects + 1)
    takers = np.bincount(place, minlength=len(places))
    # One seat beyond the takers is as many as any: it cannot be filled.
    seats = np.minimum(np.append(market.capacity, market.num_agents), takers + 1)
    places["first"], places["end"] = np.cumsum(takers) - takers, np.cumsum(takers)
    places["first_seat"], places["seats"] = np.cumsum(seats) - seats, seats
    places["taken"] = np.bincount(place[market.home], minlength=len(places))
    places["must_fill"], places["latest"] = np.append(must_fill, NEVER), -1
    return places


def _agents_at_home(market: Market, places: Records[Place]) -> Records[Agent]:
    agents = new_records(Agent, market.num_agents)
    agents["first"], agents["end"] = market.start[:-1], market.start[1:]
    home = market.endowment % len(places)
    by_home, empty = np.argsort(home, kind="stable"), places["seats"] - places["taken"]
    agents["option"] = market.home
    agents["seat"][by_home] = (np.cumsum(empty) - empty)[home[by_home]] + np.arange(len(home))
    return agents
