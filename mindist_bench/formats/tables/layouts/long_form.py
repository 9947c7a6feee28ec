"""A row per preference, with a rank or a score beside it, or else in order with the best first."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from mindist_bench.formats.building.records import UNIT_COST, AgentRecord
from mindist_bench.formats.faults import Faults, quote, quote_some
from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.names import NO, YES, is_blank_word, normalise, normalise_all
from mindist_bench.formats.tables.agent_columns import agent_names, counting_columns, likely_agent
from mindist_bench.formats.tables.evidence import ColumnEvidence
from mindist_bench.formats.tables.layouts.base import AgentCells, Layout
from mindist_bench.formats.tables.layouts.choice_columns import preference_columns
from mindist_bench.formats.tables.layouts.grades import holds_grades, read_grades
from mindist_bench.formats.tables.layouts.one_cell import separator_of
from mindist_bench.formats.tables.table import Table


class _PreferenceRow(NamedTuple):
    row: int
    target: str
    rank: Decimal | None
    endowment: str
    cost: Decimal | None


@dataclass(frozen=True)
class LongForm(Layout):
    """`columns` are the column of objects and then, if there is one, that of ranks or scores."""

    is_score: bool = False
    repeats: str | None = None

    @property
    def object_columns(self) -> Sequence[int]:
        return self.columns[:1]

    def describe(self, table: Table) -> str:
        order = "best first"
        if grade := self.columns[1:]:
            order = f"{'highest' if self.is_score else 'lowest'} {table.quoted(grade)} first"
        return f"{table.quoted(self.object_columns)} as one preference per row, {order}"

    def meanings(self) -> list[str]:
        if len(self.columns) == 1:
            return ["one choice per row, best first"]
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
    """The endowment that each row states. The column holds either names, or marks for yes."""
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


def find(evidence: ColumnEvidence) -> LongForm | None:
    table, repeats = evidence.table, evidence.options.repeats
    target, rank = table.with_key("object"), table.with_key("rank")
    if target is not None and rank is not None and evidence.choices in ([], [target]):
        return LongForm([target, rank], evidence.options.grid == "scores", repeats)
    grades = [col for col in evidence.remaining if _is_grade_column(evidence, col)]
    targets = _target_columns(evidence, grades)
    if len(targets) != 1 or len(grades) > 1:
        return None
    has_only_firsts = bool(grades) and evidence.values(grades[0]).keys() == {"1"}
    if not has_only_firsts and not _agents_repeat(evidence, [*targets, *grades]):
        return None
    if grades:
        is_score = evidence.headers[grades[0]].has(vocab.SCORE)
        grid = evidence.options.grid
        return LongForm(targets + grades, grid == "scores" if grid else is_score, repeats)
    if repeats or separator_of(evidence, targets[0], evidence.names_elsewhere(targets)):
        return None
    agents = agent_names(table, likely_agent(evidence, targets))
    others = [col for col in evidence.remaining if col not in targets]
    if len(counting := counting_columns(evidence, agents, others)) == 1:
        return LongForm(targets + counting)
    return LongForm(targets)


def refuse_resubmissions(evidence: ColumnEvidence, layout: LongForm) -> None:
    """In the export of a form, an agent's second row may as well be a correction."""
    is_form = any(header.is_time for header in evidence.headers)
    if is_form and not evidence.choices and len(layout.columns) == 1:
        readings = {
            "if each row is a preference, best first": evidence.as_choices(layout.columns),
            "if a later answer replaces an earlier one": {"repeats": "last"},
        }
        raise evidence.ambiguity("an agent has several rows", readings)


def _is_grade_column(evidence: ColumnEvidence, col: int) -> bool:
    header = evidence.headers[col]
    has_grade_header = header.only(vocab.RANK | vocab.SCORE, vocab.IDENTIFIER | vocab.PREFERENCE)
    if not has_grade_header or header.position is not None or not holds_grades(evidence, col):
        return False
    # A column "Choice" with numbers holds ranks, unless the objects have these numbers.
    may_be_choice = header.only({"bid", "choice", "pref", "preference"})
    return not may_be_choice or evidence.share(col, evidence.evident_objects) < 1


def _target_columns(evidence: ColumnEvidence, grades: list[int]) -> list[int]:
    choices = [col for col in preference_columns(evidence) if col not in grades]
    if any(evidence.headers[col].position is not None for col in choices):
        return []
    if choices or not grades:
        return choices
    rest = evidence.with_header(lambda header: not header.suggests_endowment)
    rest = [col for col in rest if col not in grades]
    by_header = [col for col in rest if evidence.headers[col].is_object]
    return by_header or [c for c in rest if evidence.names_objects(c, evidence.evident_objects)]


def _agents_repeat(evidence: ColumnEvidence, choices: list[int]) -> bool:
    agents = list(filter(None, agent_names(evidence.table, likely_agent(evidence, choices))))
    return len(set(agents)) < len(agents)
