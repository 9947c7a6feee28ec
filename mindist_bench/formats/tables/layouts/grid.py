"""A row per agent and a column per object, with ranks or scores in the cells."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from mindist_bench.formats.building.records import AgentRecord
from mindist_bench.formats.faults import Settings
from mindist_bench.formats.names import normalise_all
from mindist_bench.formats.tables.evidence import ColumnEvidence
from mindist_bench.formats.tables.layouts.base import (
    AgentCells,
    Layout,
    TieredChoices,
    record_per_row,
)
from mindist_bench.formats.tables.layouts.grades import read_grades
from mindist_bench.formats.tables.layouts.grid_columns import find_grid_columns
from mindist_bench.formats.tables.layouts.grid_scale import find_scale
from mindist_bench.formats.tables.table import Table


@dataclass(frozen=True)
class Grid(Layout):
    """`labels` has the object of each column, and `scale` is "ranks" or "scores".

    `repeats` are the columns that are about the same objects again.
    """

    labels: Sequence[str]
    scale: str
    repeats: Sequence[int]

    @property
    def redundant_columns(self) -> Sequence[int]:
        return self.repeats

    @property
    def object_columns(self) -> Sequence[int]:
        return []

    def objects(self, evidence: ColumnEvidence) -> set[str]:
        return set(normalise_all(self.labels))

    def settings(self, evidence: ColumnEvidence) -> Settings:
        return {"grid": self.scale, **evidence.as_choices(self.columns)}

    def describe(self, table: Table) -> str:
        return f"{table.quoted(self.columns, 3)} as a grid of {self.scale}, {self._direction}"

    def meanings(self) -> list[str]:
        return [f"the {self.scale[:-1]} of {name}, {self._direction}" for name in self.labels]

    @property
    def _direction(self) -> str:
        return f"the {'lowest' if self.scale == 'ranks' else 'highest'} being best"

    def records(self, table: Table, agent_cells: AgentCells) -> list[AgentRecord]:
        columns = read_grades(table, self.columns, self.scale.removesuffix("s"))
        if self.scale == "ranks":
            _mention_ranks_below_one(table, columns)
        return record_per_row(table, agent_cells, map(self._choices, zip(*columns, strict=True)))

    def _choices(self, grades: Sequence[Decimal | None]) -> TieredChoices:
        pairs = zip(grades, self.labels, strict=True)
        if self.scale == "ranks":
            ranked = [(grade, name) for grade, name in pairs if grade is not None]
        else:
            ranked = [(-grade, name) for grade, name in pairs if grade and grade > 0]
        ranked.sort(key=lambda pair: pair[0])
        tier = {rank: index for index, (rank, _) in enumerate(ranked)}
        return [name for _, name in ranked], [tier[rank] for rank, _ in ranked]


def _mention_ranks_below_one(table: Table, columns: list[list[Decimal | None]]) -> None:
    """Warn of 0 and report -99: programs write them for no answer, but as ranks they would win."""
    ranks = set().union(*columns)
    if 0 in ranks:
        table.faults.note("a rank of 0 is read as the best")
        table.faults.offer({"if 0 means unranked": {"blank": "0"}})
    if any(rank and rank < 0 for rank in ranks):
        for row, *own in zip(table.row_numbers, *columns, strict=True):
            if (least := min(filter(None, own), default=0)) < 0:
                table.faults.add(row, f"the rank {least} is negative")
        negative = sorted(str(rank) for rank in ranks if rank and rank < 0)
        table.faults.offer({"if that means unranked": {"blank": negative}})


def find(evidence: ColumnEvidence) -> Grid | None:
    parts, grids = find_grid_columns(evidence)
    if not parts:
        return None
    repeats = [col for other in grids.values() for col in other if col not in parts]
    return Grid(
        list(parts),
        [label for _, label in parts.values()],
        find_scale(evidence, parts, grids),
        repeats,
    )
