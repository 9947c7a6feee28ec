"""An allocation with its holders by object, and the arrays of the search for a shortest path."""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import BoolArray, IntArray, Market
from mindist_bench.search.compiling.records import (
    Int32,
    Int32Array,
    Record,
    Records,
    UInt64,
    new_records,
)
from mindist_bench.search.randomness import first_state

NONE = -1


class ExchangeOption(Record):
    loss: int
    target: Int32
    owner: Int32


class OptionFacts(Record):
    """The cost and rank of an option, with what else the inner loop seldom reads."""

    cost: int
    earlier_loss: int  # is restored if the step is rejected
    rank: Int32
    tie_break: Int32  # a small loss that makes the cheaper of two tied options win


class ExchangeAgent(Record):
    loss: int  # of its chosen option
    first: Int32
    end: Int32
    chosen: Int32
    held: Int32
    next_holder: Int32
    previous_holder: Int32


class ExchangeNode(Record):
    """An object. Having nothing is one more, and a last node stands for all the free seats."""

    price: int
    first_holder: Int32
    free_seats: Int32
    first_applicant: Int32
    holders_options: Int32  # the work of going through its holders' lists


class PathLabel(Record):
    """A node's state in the search from one end of the path."""

    distance: int
    search: int  # the last search that reached it
    neighbour: Int32  # the next node towards that end
    option: Int32  # which an agent takes on the arc between the two, or NONE for a free seat


class HeapItem(Record):
    distance: int
    node: int


class Frontier(Record):
    """The progress of the search from one end. Its arrays start at `labels_at` and `heap_at`."""

    labels_at: int
    heap_at: int
    radius: int
    settled: int
    scanned: int
    waiting: int
    work: int


class ExchangeScalars(Record):
    random: UInt64
    work: int
    searches: int
    length: int  # of the shortest path found
    meeting: int  # the node at which its two halves meet
    path_size: int
    undo_size: int
    harms_nobody: int  # whether the path may only use options as good as those held
    vacancy: int  # the node of the free seats, or NONE
    cost: int
    best_cost: int
    temperature: float
    uphill: int  # the steps that would have raised the cost
    climbed: int  # those of them that Metropolis's rule allowed


class ExchangeState(NamedTuple):
    scalars: Records[ExchangeScalars]
    options: Records[ExchangeOption]
    facts: Records[OptionFacts]
    agents: Records[ExchangeAgent]
    nodes: Records[ExchangeNode]
    applicants: Int32Array  # every option, grouped by object
    labels: Records[PathLabel]
    settled: Int32Array
    heap: Records[HeapItem]
    frontiers: Records[Frontier]
    path: Int32Array  # the options that are taken along the shortest path
    undo: Int32Array  # the options that the current step has replaced
    flexible: Int32Array  # the agents at which a step may start
    best: Int32Array  # the chosen options at `best_cost`


def empty_state(market: Market, flexible: BoolArray, seed: int) -> ExchangeState:
    """Make a state that holds the preference lists. `load_options` must follow."""
    objects, heap = market.num_objects + 1, market.num_options + market.num_objects + 2
    target = market.target % objects
    state = ExchangeState(
        new_records(ExchangeScalars, 1),
        new_records(ExchangeOption, market.num_options),
        new_records(OptionFacts, market.num_options),
        new_records(ExchangeAgent, market.num_agents),
        new_records(ExchangeNode, objects + 1),
        np.argsort(target, kind="stable").astype(np.int32),
        new_records(PathLabel, 2 * (objects + 1)),
        np.zeros(2 * (objects + 1), np.int32),
        new_records(HeapItem, 4 * heap),
        new_records(Frontier, 2),
        np.zeros(objects + 2, np.int32),
        np.zeros(3 * (objects + 2), np.int32),
        np.flatnonzero(flexible).astype(np.int32),
        np.zeros(market.num_agents, np.int32),
    )
    state.options["target"], state.options["owner"] = target, market.owner
    state.facts["cost"], state.facts["rank"] = market.cost, market.rank
    state.agents["first"], state.agents["end"] = market.start[:-1], market.start[1:]
    state.nodes["first_applicant"][1:] = np.cumsum(np.bincount(target, minlength=objects))
    state.frontiers["labels_at"][1], state.frontiers["heap_at"][1] = objects + 1, 2 * heap
    scalars = state.scalars[0]
    scalars["random"] = first_state(seed)
    scalars["vacancy"] = objects if market.has_free_seats or market.has_newcomers else NONE
    return state


def load_options(state: ExchangeState, market: Market, chosen: IntArray) -> None:
    """Make this the current allocation, and the best one."""
    held, nodes, agents = state.options["target"][chosen], len(state.nodes), state.agents
    agents["chosen"], agents["held"] = chosen, held
    # Having nothing always has a free seat, so that its price stays the lowest.
    plenty = market.num_agents + 1
    seats = np.append(np.minimum(market.capacity, plenty), [plenty, 0])
    state.nodes["free_seats"] = seats - np.bincount(held, minlength=nodes)
    state.nodes["holders_options"] = np.bincount(held, np.diff(market.start), nodes)
    order = np.argsort(held, kind="stable")
    is_first = np.diff(held[order], prepend=NONE) > 0
    agents["previous_holder"][order] = np.where(is_first, NONE, np.roll(order, 1))
    agents["next_holder"][order] = np.where(np.roll(is_first, -1), NONE, np.roll(order, -1))
    state.nodes["first_holder"] = NONE
    state.nodes["first_holder"][held[order[is_first]]] = order[is_first]
    state.scalars["cost"] = state.scalars["best_cost"] = market.cost[chosen].sum()
    state.best[:] = chosen
