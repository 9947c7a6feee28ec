"""A row per preference, with a rank or a score beside it, or else in order with the best first."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from mindist_bench.formats.building.records import UNIT_COST, AgentRecord
from mindist_bench.formats.faults import Faults, quote, quote_some
from mindist_bench.formats.names import NO, YES, is_blank_word, normalise, normalise_all
from mindist_bench.formats.tables.layouts.base import AgentCells, Layout
from mindist_bench.formats.tables.layouts.grades import read_grades
from mindist_bench.formats.tables.table import Table


class _PreferenceRow(NamedTuple):
    row: int
    target: str
    rank: Decimal | None
    endowment: str
    cost: Decimal | None


@dataclass(frozen=True)
class LongForm(Layout):
    """The layout with a row per preference.

    `columns` are the column of objects and then, if there is one, that of ranks or scores.
    """

    is_score: bool = False
    repeats: str | None = None

    @property
    def object_columns(self) -> Sequence[int]:
        return self.columns[:1]

    def summary(self, table: Table) -> str:
        graded = (
            f"{'highest' if self.is_score else 'lowest'} {table.quoted(self.columns[1:])} first"
        )
        return f"one preference per row, {graded if self.columns[1:] else self.order}"

    def meanings(self, table: Table) -> list[str]:
        if len(self.columns) == 1:
            return [f"one choice per row, {self.order}"]
        grade = "score, the highest" if self.is_score else "rank, the lowest"
        return ["one choice per row", f"its {grade} being best"]

    def records(self, table: Table, agent_cells: AgentCells) -> list[AgentRecord]:
        targets = table.cells(self.columns[0])
        held = _endowments(table, agent_cells.endowments, targets)
        columns = table.row_numbers, targets, self._ranks(table), held, agent_cells.costs
        lines: dict[str, list[_PreferenceRow]] = defaultdict(list)
        for agent, *cells in zip(agent_cells.agents, *columns, strict=True):
            lines[agent].append(_PreferenceRow._make(cells))
        _merge_spellings(lines, table.faults)
        return [self._record(agent, own, table.faults) for agent, own in lines.items()]

    def _ranks(self, table: Table) -> Sequence[Decimal | None]:
        if len(self.columns) == 1:
            return list(map(Decimal, table.row_numbers))
        (grades,) = read_grades(table, self.columns[1:], "score" if self.is_score else "rank")
        # Stop here, or a cell that is not a number would be reported again as a missing rank.
        table.faults.raise_if_any()
        return [-grade if grade and self.is_score else grade for grade in grades]

    def _record(self, agent: str, lines: list[_PreferenceRow], faults: Faults) -> AgentRecord:
        held = {line.endowment: line.row for line in lines if line.endowment}
        costs = {line.cost: line.row for line in lines if line.cost is not None}
        if len(held) > 1 and sum(not is_blank_word(key) for key in set(normalise_all(held))) > 1:
            faults.add(max(held.values()), f"{quote(agent)} has two endowments: {quote_some(held)}")
        if len(costs) > 1:
            faults.add(max(costs.values()), f"{quote(agent)} has two costs: {quote_some(costs)}")
        choices: dict[str, tuple[Decimal, int, str]] = {}
        for row, target, rank, _, _ in reversed(lines) if self.repeats == "last" else lines:
            if rank is None:
                if target and target not in held and not is_blank_word(normalise(target)):
                    faults.add(row, f"{quote(target)} has no rank")
            elif target and not (self.is_score and rank >= 0):
                first = choices.setdefault(target, (rank, row, target))
                if first[0] != rank and len(self.columns) > 1 and self.repeats is None:
                    faults.add(row, f"{quote(agent)} ranks {quote(target)} twice")
        ranked = sorted(choices.values())
        tier = {rank: index for index, (rank, _, _) in enumerate(ranked)}
        return AgentRecord(
            min(costs.values(), default=lines[0].row),
            agent,
            min(held, key=lambda name: is_blank_word(normalise(name)), default=""),
            [target for _, _, target in ranked],
            [tier[rank] for rank, _, _ in ranked],
            next(iter(costs), UNIT_COST),
            [row for _, row, _ in ranked],
        )


def _endowments(table: Table, cells: Sequence[str], targets: list[str]) -> Sequence[str]:
    """Read the endowment that each row states. The column holds either names, or marks for yes."""
    marks = normalise_all(cells)
    others = set(marks) - YES - NO
    are_numbers = all(map(str.isdecimal, others))
    if others and (are_numbers or not set(marks) & YES - set(normalise_all(targets))):
        return cells
    for row, cell, mark in zip(table.row_numbers, cells, marks, strict=True):
        if mark in others:
            table.faults.add(row, f"the endowment mark {quote(cell)} is neither yes nor no")
    return [target if mark in YES else "" for target, mark in zip(targets, marks, strict=True)]


def _merge_spellings(lines: dict[str, list[_PreferenceRow]], faults: Faults) -> None:
    """Merge the rows of "Ada" and "ada" into one agent, unless they hold different objects."""
    first_spelling: dict[str, str] = {}
    for agent, key in zip(list(lines), normalise_all(lines), strict=True):
        first = first_spelling.setdefault(key, agent)
        if first != agent:
            both = sorted(lines[first] + lines[agent], key=lambda line: line.row)
            if len({normalise(line.endowment) for line in both} - {""}) < 2:
                faults.note(f"{quote(agent)} is read as {quote(first)}")
                lines[first] = both
                del lines[agent]
