"""A row per agent, with a column for its first choice, one for its second, and so on."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import repeat

from mindist_bench.formats.building.records import AgentRecord
from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.headers.header import Header, ordinal
from mindist_bench.formats.names import TIE
from mindist_bench.formats.tables.evidence import ColumnEvidence
from mindist_bench.formats.tables.layouts.base import (
    AgentCells,
    Layout,
    TieredChoices,
    record_per_row,
)
from mindist_bench.formats.tables.likeness import numbered_series
from mindist_bench.formats.tables.table import Table
from mindist_bench.problem.errors import InputError


class ChoiceColumns(Layout):
    def describe(self, table: Table) -> str:
        role = "the choices, best first" if len(self.columns) > 1 else "the only choice"
        return f"{table.quoted(self.columns, 10)} as {role}"

    def meanings(self) -> list[str]:
        places = range(1, len(self.columns) + 1)
        return [f"choice {place}" for place in places] if places[1:] else ["the only choice"]

    def records(self, table: Table, agent_cells: AgentCells) -> list[AgentRecord]:
        columns = [table.cells(col) for col in self.columns]
        rows = zip(*columns, strict=True)
        if any(TIE in "".join(cells) for cells in columns):
            return record_per_row(table, agent_cells, map(split_ties, rows))
        lists = rows if all(map(all, columns)) else (list(filter(None, row)) for row in rows)
        return record_per_row(table, agent_cells, zip(lists, repeat(None)))


def split_ties(cells: Sequence[str]) -> TieredChoices:
    if TIE not in "".join(cells):
        return list(filter(None, cells)), None
    pairs = [(name.strip(), tier) for tier, cell in enumerate(cells) for name in cell.split(TIE)]
    return [name for name, _ in pairs if name], [tier for name, tier in pairs if name]


def find(evidence: ColumnEvidence) -> ChoiceColumns | None:
    if ordered := evidence.choices or _by_position(evidence) or _by_series(evidence):
        return ChoiceColumns(ordered)
    columns = preference_columns(evidence)
    if len(columns) > 1:
        raise _unclear_order(evidence, columns, "are not numbered")
    # Numbers under "Rank" are the agents' own ranks, unless there are objects with such names.
    is_named = columns and evidence.share(columns[0], evidence.evident_objects)
    return (
        ChoiceColumns(columns)
        if is_named or any(map(evidence.could_name_objects, columns))
        else None
    )


def preference_columns(evidence: ColumnEvidence) -> list[int]:
    """The columns of preferences that the user or else the headers name, in no certain order."""
    if evidence.choices:
        return evidence.choices
    by_header = evidence.with_header(lambda header: header.is_preference)
    if len(by_header) < 2 or all(evidence.headers[col].position for col in by_header):
        return by_header
    # "Would you like a call?" reads like the header of a choice, but its cells name no object.
    headers, objects = evidence.headers, evidence.names_elsewhere(by_header)
    certain = {col for col in by_header if headers[col].position or headers[col].key == "choice"}
    possible = filter(evidence.could_name_objects, by_header)
    return sorted(certain | {col for col in possible if evidence.share(col, objects)}) or by_header


def _by_position(evidence: ColumnEvidence) -> list[int]:
    headers = evidence.headers
    positions = {c: place for c in evidence.remaining if (place := headers[c].position) is not None}
    if not positions:
        return []
    positions = {col: positions[col] for col in _about_objects(evidence, list(positions))}
    columns = sorted(positions, key=positions.__getitem__)
    if len(set(positions.values())) < len(positions):
        raise _unclear_order(evidence, sorted(columns), "give the same place twice")
    if positions[columns[0]] > 1:
        # The first choice may have no number, as in "Preferred room", "Second choice".
        unnumbered = [col for col in preference_columns(evidence) if headers[col].position is None]
        if len(unnumbered) == 1:
            return unnumbered + columns
        _refuse_unlabelled_first_choice(evidence, columns)
    return columns


def _refuse_unlabelled_first_choice(evidence: ColumnEvidence, columns: list[int]) -> None:
    before = columns[0] - 1
    if before not in evidence.remaining or evidence.headers[before].suggests_endowment:
        return
    if evidence.names_objects(before, evidence.names_elsewhere([before])):
        cause = f"no header says first choice, but {evidence.table.quoted([before])} may be it"
        with_it = evidence.as_choices([before, *columns])
        raise evidence.ambiguity(
            cause, {"if it is": with_it, "if not": evidence.as_choices(columns)}
        )


def _about_objects(evidence: ColumnEvidence, columns: list[int]) -> list[int]:
    """Drop columns such as "Meal option 1", which ask another question and name no object."""
    headers = evidence.headers
    standard = [col for col in columns if headers[col].is_standard]
    if standard == columns:
        return columns
    objects = evidence.names_elsewhere(columns)
    certain = [col for col in columns if col in standard or evidence.share(col, objects)]
    topics = [_topic(headers[col]) for col in certain]

    def is_alike(header: Header) -> bool:
        is_worded_alike = "choice" in header.words or not standard
        return is_worded_alike and any(_topic(header) <= topic for topic in topics)

    return [col for col in columns if not certain or col in certain or is_alike(headers[col])]


def _topic(header: Header) -> frozenset[str]:
    generic = vocab.FILLER | vocab.BEST | vocab.PREFERENCE | vocab.OBJECT | {"#", "last"}
    return frozenset(w for w in header.words - generic if not w.isdecimal() and not ordinal(w))


def _by_series(evidence: ColumnEvidence) -> list[int]:
    """Numbered columns such as "Q2_1", "Q2_2", where only the cells show that they are choices."""
    found = []
    for stem, columns in numbered_series(evidence).items():
        # Ranks below "Room 1" and "Room 2" are a grid.
        if Header(stem).is_object and all(map(evidence.is_numeric, columns)):
            continue
        objects = evidence.names_elsewhere(columns) | evidence.names(columns[1:])
        if evidence.names_objects(columns[0], objects):
            found.append(columns)
    return found[0] if len(found) == 1 else []


def _unclear_order(evidence: ColumnEvidence, columns: list[int], cause: str) -> InputError:
    topics = defaultdict(list)
    for col in columns:
        topics[_topic(evidence.headers[col])].append(col)
    groups = [[col] for col in columns] if len(columns) == 2 else topics.values()
    readings = {"if they run from left to right": evidence.as_choices(columns)}
    for group in groups if len(groups) > 1 else ():
        readings[f"if only the question in column {group[0] + 1} counts"] = evidence.as_choices(
            group
        )
    return evidence.ambiguity(f"the choices {evidence.table.quoted(columns)} {cause}", readings)
