"""The base class of the layouts, and what a layout is given."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from mindist_bench.formats.building.records import UNIT_COST, AgentRecord
from mindist_bench.formats.faults import Settings
from mindist_bench.formats.tables.evidence import ColumnEvidence
from mindist_bench.formats.tables.table import Table

TieredChoices = tuple[Sequence[str], Sequence[int] | None]
"""The choices and the tiers of an `AgentRecord`."""


class AgentCells(NamedTuple):
    """What each row says besides its preferences, and the names in the capacity table."""

    agents: Sequence[str]
    endowments: Sequence[str]
    costs: Sequence[Decimal | None]
    stated_objects: Sequence[str]


@dataclass(frozen=True)
class Layout(ABC):
    """One way to read preferences from a table. `columns` are the columns that hold them."""

    columns: Sequence[int]

    @property
    def object_columns(self) -> Sequence[int]:
        """Those of `columns` whose cells are objects."""
        return self.columns

    @property
    def redundant_columns(self) -> Sequence[int]:
        """Further columns about the same preferences. They are not read, and have no other role."""
        return []

    def objects(self, evidence: ColumnEvidence) -> set[str]:
        """The normalised names of the objects that the preferences mention."""
        return evidence.names(self.object_columns)

    def settings(self, evidence: ColumnEvidence) -> Settings:
        """The options with which a user can ask for exactly this reading."""
        return evidence.as_choices(self.object_columns)

    @abstractmethod
    def describe(self, table: Table) -> str:
        """How the columns are read, as words that follow "read" in a note."""

    @abstractmethod
    def meanings(self) -> list[str]:
        """What each of `columns` holds, in a few words."""

    @abstractmethod
    def records(self, table: Table, agent_cells: AgentCells) -> list[AgentRecord]:
        """The agents with their preferences. Faults go to `table.faults`."""


def record_per_row(
    table: Table, agent_cells: AgentCells, preferences: Iterable[TieredChoices]
) -> list[AgentRecord]:
    agents, endowments, costs, _ = agent_cells
    rows = zip(table.row_numbers, agents, endowments, preferences, costs, strict=True)
    make = AgentRecord._make  # twice as fast as the constructor
    return [
        make((row, agent, endowment, choices, tiers, UNIT_COST if cost is None else cost, None))
        for row, agent, endowment, (choices, tiers), cost in rows
    ]
