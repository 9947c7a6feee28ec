"""The pairs of agents who cannot both stay, and the state of the search for a cover of them."""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import NOTHING, BoolArray, IntArray, Market
from mindist_bench.search.compiling.records import (
    Int32,
    Int32Array,
    Record,
    Records,
    UInt64,
    new_records,
)
from mindist_bench.search.costs import moving_costs
from mindist_bench.search.randomness import first_state


class CoverVertex(Record):
    score: int  # the weight of the edges that would become covered, or uncovered, if it flipped
    cost: int
    flipped_at: int
    first: Int32
    position: Int32  # in `cover`, or -1 if it is not in the cover
    may_enter: Int32  # 0 from its removal until a neighbour flips


class CoverEdge(Record):
    weight: int
    one: Int32
    other: Int32
    position: Int32  # in `uncovered`, while it is there


class Incidence(Record):
    neighbour: Int32
    edge: Int32


class CoverScalars(Record):
    random: UInt64
    work: int
    step: int
    size: int
    uncovered: int
    cost: int
    best_cost: int
    last_added: int


class CoverState(NamedTuple):
    scalars: Records[CoverScalars]
    vertices: Records[CoverVertex]
    edges: Records[CoverEdge]
    incidences: Records[Incidence]
    cover: Int32Array
    uncovered: Int32Array
    best: Int32Array  # 1 for the vertices of the cover that costs `best_cost`


def pays_for_moving(market: Market) -> BoolArray:
    """Tell for each agent whether it holds an object, and all its other options cost more."""
    pays: BoolArray = (moving_costs(market) > 0) & (market.endowment != NOTHING)
    return pays


def count_swaps(market: Market) -> int:
    """Count the pairs of agents who pay for moving, and of whom neither loses by a swap."""
    _, keys, reverse = _swap_keys(market)
    return int(_matches(np.sort(keys), np.sort(reverse[keys < reverse]))[1].sum())


def swap_edges(market: Market) -> tuple[IntArray, IntArray]:
    """List the swaps between agents who pay for moving in which at least one of the two gains."""
    options, keys, reverse = _swap_keys(market)
    order, upwards = np.argsort(keys), np.flatnonzero(keys < reverse)
    first, counts = _matches(keys[order], reverse[upwards])
    offsets = np.repeat(first - (np.cumsum(counts) - counts), counts)
    one, other = (
        np.repeat(options[upwards], counts),
        options[order[offsets + np.arange(len(offsets))]],
    )
    gains = market.is_gain[one] | market.is_gain[other]
    return market.owner[one[gains]], market.owner[other[gains]]


def _swap_keys(market: Market) -> tuple[IntArray, IntArray, IntArray]:
    """List the moves of the agents who pay, with a key for each move and one for its reverse."""
    options = np.flatnonzero(market.is_move & pays_for_moving(market)[market.owner])
    home, target = market.endowment[market.owner[options]], market.target[options]
    return options, home * market.num_objects + target, target * market.num_objects + home


def _matches(ascending: IntArray, wanted: IntArray) -> tuple[IntArray, IntArray]:
    """Find where each wanted key first occurs, and how often."""
    first = np.searchsorted(ascending, wanted)
    return first, np.searchsorted(ascending, wanted, "right") - first


def cover_state(market: Market, moves: BoolArray, seed: int) -> CoverState:
    """Build the state from the movers of an efficient assignment, who always cover every edge."""
    one, other = swap_edges(market)
    agents, ends, neighbours = market.num_agents, np.append(one, other), np.append(other, one)
    degree = np.bincount(ends, minlength=agents)
    members = np.flatnonzero(moves & (degree > 0))
    state = CoverState(
        new_records(CoverScalars, 1),
        new_records(CoverVertex, agents + 1),
        new_records(CoverEdge, len(one)),
        new_records(Incidence, len(ends)),
        np.pad(members, (0, agents - len(members))).astype(np.int32),
        np.zeros(len(one), np.int32),
        np.zeros(agents, np.int32),
    )
    order, vertices = np.argsort(ends, kind="stable"), state.vertices
    state.edges["one"], state.edges["other"], state.edges["weight"] = one, other, 1
    state.incidences["neighbour"] = neighbours[order]
    state.incidences["edge"] = np.tile(np.arange(len(one)), 2)[order]
    vertices["first"][1:], vertices["cost"][:-1] = np.cumsum(degree), moving_costs(market)
    vertices["position"], vertices["may_enter"] = -1, 1
    vertices["position"][members] = np.arange(len(members))
    vertices["score"][:-1] = np.bincount(ends[~moves[neighbours]], minlength=agents)
    scalars, state.best[members] = state.scalars[0], 1
    scalars["random"] = first_state(seed)
    scalars["cost"] = scalars["best_cost"] = vertices["cost"][members].sum()
    scalars["size"], scalars["last_added"] = len(members), -1
    return state
