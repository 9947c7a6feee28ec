"""A result, with all that the summary, the page and the plot derive from it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

from mindist_bench.handout.facts.placement import more_placeable
from mindist_bench.handout.facts.question import Question
from mindist_bench.handout.wording.names import labeller, with_safe_names
from mindist_bench.problem.exchanges.exchange import Exchanges
from mindist_bench.problem.exchanges.shipments import Shipment, shipments
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import IntArray
from mindist_bench.problem.moves import Move
from mindist_bench.problem.ranks import ranks_before_and_after
from mindist_bench.problem.result import Result
from mindist_bench.solving import solve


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
