"""The market as the propagators see it: options with their literals, and objects with seats."""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import IntArray, Market
from mindist_bench.search.compiling.records import Int32, Int32Array, Record, Records, new_records
from mindist_bench.search.sat.formula import NEVER
from mindist_bench.search.tiers import tier_ends, tier_starts


class LiteralMeaning(Record):
    """What a true literal says about the market."""

    option: Int32  # the option that is taken, or -1
    filled: Int32  # the object that must be full, or -1


class SatOption(Record):
    literal: Int32
    agent: Int32
    target: Int32
    tier: Int32  # the first option that is tied with it
    tier_end: Int32
    earlier: Int32  # the option that was taken before it for the same object, or -1


class ObjectOption(Record):
    """An option, in the index by object."""

    literal: Int32
    option: Int32


class SatAgent(Record):
    first: Int32  # where its options begin
    end: Int32
    option: Int32  # the one that it has in the matching, or -1
    seat: Int32


class SatObject(Record):
    """An object, or having nothing."""

    first: Int32  # where its options begin in `by_object`
    end: Int32
    first_seat: Int32
    seats: Int32
    taken: Int32  # how many seats the matching uses
    must_fill: Int32  # the literal that says that it must be full
    latest: Int32  # the last option that was taken here, or -1
    via: Int32  # the option by which the last search reached it
    stamp: int  # the number of that search
    price: int
    old_price: int
    is_waiting: bool


class Seating(NamedTuple):
    meaning: Records[LiteralMeaning]  # by literal, up to the last literal that has one
    options: Records[SatOption]
    by_object: Records[ObjectOption]
    agents: Records[SatAgent]
    objects: Records[SatObject]
    occupants: Int32Array  # by seat, in the matching
    unseated: Int32Array
    queue: Int32Array
    priced_options: Int32Array  # the options whose constraints the prices obey, oldest first
    raised: Int32Array
    waiting: Int32Array  # a circular queue of objects


def new_seating(market: Market, takes: IntArray, must_fill: IntArray) -> Seating:
    """Build the seating, from a literal per option in `takes` and one per object in `must_fill`."""
    target = market.target % (market.num_objects + 1)
    options = new_records(SatOption, len(takes))
    options["literal"], options["agent"], options["target"] = takes, market.owner, target
    options["tier"], options["tier_end"] = tier_starts(market), tier_ends(market)
    by_object = new_records(ObjectOption, len(takes))
    by_object["option"] = np.argsort(target, kind="stable")
    by_object["literal"] = takes[by_object["option"]]
    objects = _objects(market, target, must_fill)
    last_literal = max(takes.max(initial=0), must_fill.max(initial=0)) | 1
    meaning = new_records(LiteralMeaning, last_literal + 1)
    meaning["option"] = meaning["filled"] = -1
    meaning["option"][takes] = np.arange(len(takes))
    meaning["filled"][must_fill] = np.arange(len(must_fill))
    agents = _agents_at_endowments(market, objects)
    sizes = [int(objects["seats"].sum()), *[len(agents)] * 3, *[len(objects)] * 2]
    occupants, *others = (np.zeros(size, np.int32) for size in sizes)
    occupants[agents["seat"]] = np.arange(len(agents))
    return Seating(meaning, options, by_object, agents, objects, occupants, *others)


def _objects(market: Market, target: IntArray, must_fill: IntArray) -> Records[SatObject]:
    objects = new_records(SatObject, market.num_objects + 1)
    takers = np.bincount(target, minlength=len(objects))
    # One seat more than there are options can never be filled, so further seats change nothing.
    seats = np.minimum(np.append(market.capacity, market.num_agents), takers + 1)
    objects["first"], objects["end"] = np.cumsum(takers) - takers, np.cumsum(takers)
    objects["first_seat"], objects["seats"] = np.cumsum(seats) - seats, seats
    objects["taken"] = np.bincount(target[market.home], minlength=len(objects))
    objects["must_fill"], objects["latest"] = np.append(must_fill, NEVER), -1
    return objects


def _agents_at_endowments(market: Market, objects: Records[SatObject]) -> Records[SatAgent]:
    agents = new_records(SatAgent, market.num_agents)
    agents["first"], agents["end"] = market.start[:-1], market.start[1:]
    held = market.endowment % len(objects)
    by_held, empty = np.argsort(held, kind="stable"), objects["seats"] - objects["taken"]
    agents["option"] = market.home
    agents["seat"][by_held] = (np.cumsum(empty) - empty)[held[by_held]] + np.arange(len(held))
    return agents
