"""The layouts with a row per agent: a column per choice, a list in one cell, and a grid."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import repeat

from mindist_bench.formats.building.records import UNIT_COST, AgentRecord
from mindist_bench.formats.faults import Settings
from mindist_bench.formats.names import TIE, normalise, normalise_all
from mindist_bench.formats.tables.layouts.base import AgentCells, Layout
from mindist_bench.formats.tables.layouts.grades import read_grades
from mindist_bench.formats.tables.table import Table

_MAX_SEPARATORS_IN_A_NAME = 3
_QUOTE = re.compile(r"""^['"]|['"](?=,|$)|(?<=, )['"]|(?<=,)['"]""")
_NUMBERING = re.compile(r"(?<![^\s,;])\d{1,2}[.)] ")

TieredChoices = tuple[Sequence[str], Sequence[int] | None]
"""The choices and the tiers of an `AgentRecord`."""


def _record_per_row(
    table: Table, agent_cells: AgentCells, preferences: Iterable[TieredChoices]
) -> list[AgentRecord]:
    agents, endowments, costs, _ = agent_cells
    rows = zip(table.row_numbers, agents, endowments, preferences, costs, strict=True)
    make = AgentRecord._make  # twice as fast as the constructor
    return [
        make((row, agent, endowment, choices, tiers, UNIT_COST if cost is None else cost, None))
        for row, agent, endowment, (choices, tiers), cost in rows
    ]


class ChoiceColumns(Layout):
    """The layout with a column for the first choice, one for the second, and so on."""

    def summary(self, table: Table) -> str:
        return f"the choices, {self.order}" if self.columns[1:] else "the only choice"

    def meanings(self, table: Table) -> list[str]:
        if self.is_tied or not self.columns[1:]:
            return super().meanings(table)
        return [f"choice {place}" for place in range(1, len(self.columns) + 1)]

    def records(self, table: Table, agent_cells: AgentCells) -> list[AgentRecord]:
        columns = [table.cells(col) for col in self.columns]
        rows = zip(*columns, strict=True)
        if any(TIE in "".join(cells) for cells in columns):
            return _record_per_row(table, agent_cells, map(split_ties, rows))
        lists = rows if all(map(all, columns)) else (list(filter(None, row)) for row in rows)
        return _record_per_row(table, agent_cells, zip(lists, repeat(None)))


def split_ties(cells: Sequence[str]) -> TieredChoices:
    if TIE not in "".join(cells):
        return list(filter(None, cells)), None
    pairs = [(name.strip(), tier) for tier, cell in enumerate(cells) for name in cell.split(TIE)]
    return [name for name, _ in pairs if name], [tier for name, tier in pairs if name]


@dataclass(frozen=True)
class OneCell(Layout):
    """The layout with a whole list in one cell, as Microsoft Forms exports it."""

    separator: str

    def summary(self, table: Table) -> str:
        role = "a list of equal choices" if self.is_tied else "a whole ranking, best first"
        return f"{role}, split at {self.separator!r}"

    def records(self, table: Table, agent_cells: AgentCells) -> list[AgentRecord]:
        objects = set(normalise_all({*agent_cells.endowments, *agent_cells.stated_objects}))
        lists, cells = self.lists(table, objects), table.cells(self.columns[0])
        return _record_per_row(table, agent_cells, map(lists.__getitem__, cells))

    def lists(self, table: Table, objects: Collection[str]) -> dict[str, TieredChoices]:
        """Split each distinct cell into its choices."""
        cells = set(table.cells(self.columns[0]))
        return {cell: split_ties(list(_split(cell, self.separator, objects))) for cell in cells}


def _split(cell: str, separator: str, objects: Collection[str]) -> Iterator[str]:
    """Split a cell into its pieces. A known name that holds the separator stays whole."""
    pieces, start = _undecorated(cell, objects).split(separator), 0
    while start < len(pieces):
        ends = range(min(start + 1 + _MAX_SEPARATORS_IN_A_NAME, len(pieces)), start + 1, -1)
        known = (n for n in ends if normalise(separator.join(pieces[start:n])) in objects)
        end = next(known, start + 1)
        if name := separator.join(pieces[start:end]).strip():
            yield name
        start = end


def _undecorated(cell: str, objects: Collection[str]) -> str:
    """Remove the brackets and quotes of `['Elm', 'Oak']`, or the numbers of `1. Elm`."""
    if normalise(cell) in objects:
        return cell
    if cell.startswith("[") and cell.endswith("]"):
        return _QUOTE.sub("", cell[1:-1])
    return _NUMBERING.sub("", cell) if _NUMBERING.match(cell) else cell


@dataclass(frozen=True)
class Grid(Layout):
    """The layout with a column for each object in `labels`. `scale` is "ranks" or "scores"."""

    labels: Sequence[str]
    scale: str

    @property
    def object_columns(self) -> Sequence[int]:
        return []

    def settings(self, table: Table) -> Settings:
        return {"grid": self.scale, "choice_columns": table.labels(self.columns)}

    def summary(self, table: Table) -> str:
        return f"a grid of {self.scale}, {self._direction}"

    def meanings(self, table: Table) -> list[str]:
        return [f"the {self.scale[:-1]} of {name}, {self._direction}" for name in self.labels]

    @property
    def _direction(self) -> str:
        return f"the {'lowest' if self.scale == 'ranks' else 'highest'} being best"

    def records(self, table: Table, agent_cells: AgentCells) -> list[AgentRecord]:
        columns = read_grades(table, self.columns, self.scale.removesuffix("s"))
        if self.scale == "ranks":
            _mention_ranks_below_one(table, columns)
        return _record_per_row(table, agent_cells, map(self._choices, zip(*columns, strict=True)))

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
