"""What every reader hands to the builder: agents and capacities, still in names."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

from mindist_bench.formats.faults import Faults, Place, Settings

UNIT_COST = Decimal(1)


class AgentRecord(NamedTuple):
    """One agent as the input gives it. A newcomer's endowment is "".

    `tiers` and `places` have one item per choice. Without `tiers` the preference list is strict,
    and without `places` all its choices are at `place`.
    """

    place: Place
    agent: str
    endowment: str
    choices: Sequence[str]
    tiers: Sequence[int] | None = None
    cost: Decimal = UNIT_COST
    places: Sequence[Place] | None = None


@dataclass(frozen=True)
class Capacities:
    """The capacities that the input states, as (place, object, seats), and their source's faults.

    Attributes:
        may_be_free_seats: set by a header such as "Vacancies", which may not count held seats.
        are_certain: false if the objects are only collected from the agents' wishes.
        occupied: by place, the seats now taken, also by people who are not agents.
        markets: by place, the separate market that the row is about.
        alternatives: other ways to read the table, which matter only if a seat is free.
    """

    faults: Faults
    rows: Sequence[tuple[Place, str, Decimal]] = field(default_factory=list)
    may_be_free_seats: bool = False
    are_certain: bool = True
    occupied: Mapping[Place, Decimal] = field(default_factory=dict)
    markets: Mapping[Place, str] = field(default_factory=dict)
    alternatives: Mapping[str, Settings] = field(default_factory=dict)

    @property
    def objects(self) -> list[str]:
        return [name for _, name, _ in self.rows]

    def with_full(self, objects: Iterable[str]) -> "Capacities":
        """Add objects that have no seat."""
        return replace(self, rows=[*self.rows, *(("a wish", name, Decimal(0)) for name in objects)])
