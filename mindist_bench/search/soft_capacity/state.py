"""The state of the local search, and how it is built from a market."""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import NOTHING, IntArray, Market
from mindist_bench.search.compiling.records import (
    Float32,
    FloatArray,
    Int32,
    Int32Array,
    Record,
    Records,
    UInt32,
    UInt32Array,
    UInt64,
    new_records,
)
from mindist_bench.search.randomness import first_state
from mindist_bench.search.tiers import tier_ends

TOP_PRICE = 2**30


class SoftOption(Record):
    target: UInt32
    cost: Float32
    tier_end: UInt32  # the first option that its agent ranks lower
    slot: UInt32  # the index of its price constraint, if it has one


class SoftAgent(Record):
    first: UInt32
    end: UInt32
    chosen: UInt32
    cheapest: UInt32


class SoftObject(Record):
    """An object, whose constraints lie from `first` to `end`, with the holders' last."""

    excess: Int32  # occupants less seats
    multiplier: Float32  # the Lagrange multiplier of its capacity
    violations: Int32
    violated_at: Int32  # its index in `violated`, or -1
    first: UInt32
    envy_end: UInt32
    holders: UInt32
    end: UInt32


class PriceConstraint(Record):
    """The fact that an agent holds an object, or ranks it at least as high as the object `held`."""

    agent: UInt32
    option: UInt32
    held: UInt32
    margin: Int32  # by how much the object must be dearer than the held one: 1, or 0 for a tie


class AgentOption(Record):
    agent: UInt32
    option: UInt32


class AnnealingScalars(Record):
    random: UInt64
    work: int
    changed: int  # the length of `undo`
    violated_objects: int
    violations: int
    free_price: int  # the price at which a seat may be empty: 0, or -1 if all must be taken
    visited: int  # the object that the sweep has reached
    focus: float  # the index in `violated` that the repairs have reached
    cost: float
    best_cost: float  # a sweep stops when no capacity is violated and the cost is below this
    adapted_weight: float  # the penalty weight that meets the target number of violations
    penalty_weight: float  # per violation: the adapted weight, or more during the final repair
    temperature: float


class SoftState(NamedTuple):
    """All that the local search works on. Having nothing is a last object, always priced 0."""

    scalars: Records[AnnealingScalars]
    options: Records[SoftOption]
    agents: Records[SoftAgent]
    objects: Records[SoftObject]
    price: Int32Array
    constraints: Records[PriceConstraint]
    by_object: Records[AgentOption]  # every option, grouped by object
    undo: Records[AgentOption]  # the options that the current step has replaced
    violated: UInt32Array


def empty_state(market: Market, seed: int) -> SoftState:
    """Make a state that holds the preference lists, with no agent assigned yet."""
    objects = market.num_objects + market.has_newcomers
    state = SoftState(
        new_records(AnnealingScalars, 1),
        new_records(SoftOption, market.num_options),
        new_records(SoftAgent, market.num_agents),
        new_records(SoftObject, objects),
        np.zeros(objects, np.int32),
        new_records(PriceConstraint, market.num_options),
        new_records(AgentOption, market.num_options),
        new_records(AgentOption, market.num_agents),
        np.zeros(objects, np.uint32),
    )
    target = np.where(market.target == NOTHING, market.num_objects, market.target)
    state.options["target"], state.options["tier_end"] = target, tier_ends(market)
    state.agents["first"], state.agents["end"] = market.start[:-1], market.start[1:]
    slots = np.concatenate([[0], np.cumsum(np.bincount(target, minlength=objects))])
    state.objects["first"], state.objects["end"] = slots[:-1], slots[1:]
    by_object = np.sort(target << 32 | np.arange(len(target))) & 0xFFFFFFFF
    state.by_object["option"], state.by_object["agent"] = by_object, market.owner[by_object]
    state.scalars["random"] = first_state(seed)
    state.scalars["free_price"] = 0 if market.has_free_seats or market.has_newcomers else -1
    return state


def load_assignment(
    state: SoftState, market: Market, cost: FloatArray, chosen: IntArray, levels: IntArray
) -> None:
    """Assign options that the price levels support. `add_all_constraints` must follow."""
    objects = len(state.objects)
    extra = cost - np.minimum.reduceat(cost, market.start[:-1])[market.owner]
    cheapest = np.flatnonzero(extra == 0)
    state.options["cost"], state.agents["chosen"] = extra, chosen
    state.agents["cheapest"][market.owner[cheapest]] = cheapest
    state.price[:] = levels[:objects] * (TOP_PRICE // (levels.max() + 1))
    plenty = market.num_agents + 1
    seats = np.append(np.minimum(market.capacity, plenty), plenty)[:objects]
    occupants = np.bincount(state.options["target"][chosen], minlength=objects)
    state.objects["excess"], state.objects["multiplier"] = occupants - seats, 0
