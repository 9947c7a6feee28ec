"""What every reader hands to the builder: agents and capacities, still in names."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from mindist_bench.formats.faults import Faults, Place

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

    `may_be_free_seats` is set by a header such as "Vacancies", which may not count held seats.
    `are_certain` is false if the objects are only collected from the agents' wishes.
    """

    faults: Faults
    rows: Sequence[tuple[Place, str, Decimal]] = field(default_factory=list)
    may_be_free_seats: bool = False
    are_certain: bool = True

    @property
    def objects(self) -> list[str]:
        return [name for _, name, _ in self.rows]
