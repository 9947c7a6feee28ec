"""What the planner asked for, and the result with all that the outputs derive from it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from mindist_bench.handout.wording import labeller, with_safe_names
from mindist_bench.problem.exchanges.exchange import Exchanges
from mindist_bench.problem.exchanges.shipments import Shipment, shipments
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import NOTHING, IntArray, Market
from mindist_bench.problem.moves import Move
from mindist_bench.problem.ranks import ranks_before_and_after
from mindist_bench.problem.result import Result
from mindist_bench.solving import solve


class Measure(StrEnum):
    """What the objective counts, in the words that the planner reads."""

    MOVES = "moves"
    MOVING_COST = "moving cost"
    BETTER_OFF = "agents better off"
    WELFARE = "welfare"


class Question(NamedTuple):
    file_name: str
    measure: Measure
    method: str
    at_most: int | None


def measure_of(instance: Instance, objective: str, at_most: int | None) -> Measure:
    if objective != "fewest-moves":
        return {"most-improved": Measure.BETTER_OFF, "welfare": Measure.WELFARE}[objective]
    market = instance.market
    moving_costs = market.cost[market.is_move & instance.is_real[market.owner]]
    is_unit = (moving_costs == 10**instance.cost_decimals).all()
    return Measure.MOVES if is_unit or at_most is not None else Measure.MOVING_COST


def more_placeable(market: Market, assignment: IntArray) -> int:
    """Compute the most newcomers that any allocation places, less those that `assignment` places.

    This is a maximum flow from the unplaced to the free seats, along which agents make way by
    taking any other object on their lists. Improving exchanges can then make that allocation
    efficient, and they leave nobody without a seat.
    """
    agents, placed = market.num_agents, np.flatnonzero(assignment != NOTHING)
    free = market.capacity - np.bincount(assignment[placed], minlength=market.num_objects)
    unplaced, vacant = np.flatnonzero(assignment == NOTHING), np.flatnonzero(free)
    if len(unplaced) == 0 or len(vacant) == 0:
        return 0
    from ortools.graph.python.max_flow import SimpleMaxFlow  # slow to import

    source, sink = agents + market.num_objects, agents + market.num_objects + 1
    others = (market.target != NOTHING) & (market.target != assignment[market.owner])
    arcs = [
        (np.full_like(unplaced, source), unplaced),
        (market.owner[others], agents + market.target[others]),
        (agents + assignment[placed], placed),
        (agents + vacant, np.full_like(vacant, sink)),
    ]
    tails, heads = (np.concatenate(ends) for ends in zip(*arcs, strict=True))
    arc_capacity = np.ones_like(tails)
    arc_capacity[-len(vacant) :] = np.minimum(free[vacant], agents)
    flow = SimpleMaxFlow()
    flow.add_arcs_with_capacity(tails, heads, arc_capacity)
    if (status := flow.solve(source, sink)) != flow.OPTIMAL:
        raise RuntimeError(f"the maximum flow ended as {status.name}")
    return int(flow.optimal_flow())


class NumberedExchange(NamedTuple):
    """An exchange as it is shown. It has `shipments` only in a math trade with user names."""

    number: int
    kind: str
    moves: tuple[Move, ...]
    shipments: list[Shipment] | None

    @property
    def title(self) -> str:
        return f"{self.kind.capitalize()} {self.number}"


@dataclass(frozen=True)
class Plan:
    """A result with the facts that follow from it.

    Each fact is worked out when it is first needed, as some are slow on a large market.
    """

    result: Result
    question: Question
    exchanges: Exchanges
    cautions: Sequence[str] = ()
    """Other readings of the file, each of which could give another plan."""

    @property
    def instance(self) -> Instance:
        return self.result.instance

    @property
    def assignment(self) -> IntArray:
        assert self.result.assignment is not None
        return self.result.assignment

    @property
    def is_stable(self) -> bool:
        return self.instance.priorities is not None

    @property
    def numbered(self) -> Iterator[NumberedExchange]:
        return map(self._numbered, range(len(self.exchanges)))

    @cached_property
    def longest_cycle(self) -> NumberedExchange | None:
        at = self.exchanges.longest_cycle
        return None if at is None else self._numbered(at)

    def _numbered(self, at: int) -> NumberedExchange:
        sent = self._shipments[at] if self.instance.users else None
        return NumberedExchange(at + 1, *self.exchanges[at], sent)

    @cached_property
    def _shipments(self) -> list[list[Shipment]]:
        return shipments(self.exchanges)

    @cached_property
    def ranks(self) -> tuple[IntArray, IntArray]:
        return ranks_before_and_after(self.instance, self.assignment)

    @cached_property
    def agent_labels(self) -> list[str]:
        return list(map(labeller(self.instance), self.instance.agents))

    @cached_property
    def ttc_distance(self) -> int | None:
        """How many agents top trading cycles would move; `None` if that is the method used."""
        if self.result.ttc_distance is not None or self.question.method == "ttc":
            return self.result.ttc_distance
        return solve(self.instance.without_priorities, "ttc").distance

    @cached_property
    def more_placeable(self) -> int:
        return more_placeable(self.instance.market, self.assignment)

    def with_safe_names(self) -> Self:
        if (instance := with_safe_names(self.instance)) is self.instance:
            return self
        exchanges = replace(self.exchanges, instance=instance)
        return replace(self, result=replace(self.result, instance=instance), exchanges=exchanges)
