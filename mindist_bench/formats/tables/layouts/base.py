"""The base class of the layouts, and what a layout is given."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from mindist_bench.formats.building.records import AgentRecord
from mindist_bench.formats.faults import Settings
from mindist_bench.formats.tables.table import Table


class AgentCells(NamedTuple):
    """What each row says besides its preferences, and the names in the capacity table."""

    agents: Sequence[str]
    endowments: Sequence[str]
    costs: Sequence[Decimal | None]
    stated_objects: Sequence[str]


@dataclass(frozen=True)
class Layout(ABC):
    """One way to read preferences from the `columns` of a table.

    `is_tied` makes all of an agent's choices equal, as check boxes are listed in the form's order.
    """

    columns: Sequence[int]
    is_tied: bool = field(default=False, kw_only=True)

    @property
    def object_columns(self) -> Sequence[int]:
        """The columns of this layout whose cells are objects."""
        return self.columns

    @property
    def order(self) -> str:
        return "all equal" if self.is_tied else "best first"

    def settings(self, table: Table) -> Settings:
        """Give the options with which a user can ask for exactly this layout."""
        return {"choice_columns": table.labels(self.object_columns)}

    def meanings(self, table: Table) -> list[str]:
        """Say in a few words what each of `columns` holds."""
        return [self.summary(table)] * len(self.columns)

    @abstractmethod
    def summary(self, table: Table) -> str:
        """Say in a few words what the columns hold together."""

    @abstractmethod
    def records(self, table: Table, agent_cells: AgentCells) -> list[AgentRecord]:
        """Read the agents with their preferences. Faults go to `table.faults`."""
