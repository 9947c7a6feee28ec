"""The table of priorities: `object,agent,rank`, `agent,rank`, or a ranked row per object."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import compress

from mindist_bench.formats.building.priority_lists import PriorityRecords, with_priority_records
from mindist_bench.formats.faults import Faults, quote_some
from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.headers.header import Header
from mindist_bench.formats.names import PADDING, Names, normalise, normalise_all
from mindist_bench.formats.sheets.sheet import Sheet
from mindist_bench.formats.tables.auxiliary import AuxiliaryTable
from mindist_bench.formats.tables.cleaning.non_agent_rows import is_remark
from mindist_bench.formats.tables.detection.sheet_roles import likeliest_priority_sheets
from mindist_bench.formats.tables.layouts.grades import stated_rank
from mindist_bench.formats.tables.layouts.row_per_agent import split_ties
from mindist_bench.formats.tables.table import Table
from mindist_bench.problem.instance import Instance, are_distinct

GUARD_ROW = ("# has priorities", "", "needs its sheet 'priorities', and a release that reads it")
"""The last row of the agents in a workbook that we write with priorities.

An older release would ignore the sheet of priorities, but finds an unknown object here and refuses.
"""

_PLAIN_DIGITS = 12


def with_priority_table(instance: Instance, sheets: Sequence[Sheet], faults: Faults) -> Instance:
    aux = AuxiliaryTable(likeliest_priority_sheets(sheets, faults), faults, "agent", "rank")
    aux.table = _without_footer(aux.table, instance.agents)
    if columns := _ranked_row_columns(aux, instance):
        return with_priority_records(instance, _ranked_rows(aux, *columns), aux.table.faults)
    rank = _find_rank(aux)
    if (target := aux.table.with_key("object")) is not None:
        aux.assign("object", target)
    aux.find_agent(instance, instance.objects)
    if target is None and aux.remaining:
        target = _find_object(aux, instance)
    aux.finish()
    table = aux.table
    if not table.rows:
        table.faults.note("nobody is listed, so all but an object's holders are tied")
    agents, cells = aux.pairs(instance, table.raw_cells(rank if target is None else target))
    targets = None if target is None else cells
    records = PriorityRecords(table.row_numbers, agents, _ranks(table, rank), targets)
    return with_priority_records(instance, records, table.faults)


def _ranked_row_columns(aux: AuxiliaryTable, instance: Instance) -> list[int]:
    """Find the objects' column and those of their ranked agents, if there is a row per object."""
    table = aux.table
    if table.with_key("agent") is not None or table.with_key("rank") is not None:
        return []
    numbers = {col: re.findall(r"\d{1,9}", table.headers[col].text) for col in table.columns}
    places = {
        col: table.headers[col].position or min(map(int, found), default=0)
        for col, found in numbers.items()
    }
    people = sorted(aux.containing(instance.agents, table.columns[1:]))
    is_numbered = len({places[col] for col in people} - {0}) == len(people) > 0
    # A column of ranks can pass for one of numbered agents.
    if not is_numbered and (len(people) < 2 or aux.numeric(people)):
        return []
    targets = aux.containing(instance.objects, range(people[0]))[:1]
    if not targets or not are_distinct(table.raw_cells(targets[0])):
        return []
    # A later column may hold only ties or slips, and must not be dropped for that.
    rest = [col for col in table.columns[people[0] :] if places[col] and is_numbered]
    return targets + (
        sorted(rest, key=places.__getitem__) or list(range(people[0], people[-1] + 1))
    )


def _ranked_rows(aux: AuxiliaryTable, target: int, *people: int) -> PriorityRecords:
    table = aux.table
    aux.assign("object", target)
    aux.assign("agents, the highest priority first", *people)
    aux.finish()
    rows = zip(table.row_numbers, *map(table.raw_cells, (target, *people)), strict=True)
    found = [
        (row, name, rank, obj)
        for row, obj, *cells in rows
        for name, rank in zip(*_with_ranks(cells), strict=True)
    ]
    return PriorityRecords(*zip(*found, strict=True))


def _with_ranks(cells: Sequence[str]) -> tuple[Sequence[str], Sequence[int]]:
    names, tiers = split_ties([cell for cell in cells if normalise(cell) not in PADDING])
    return names, tiers or range(len(names))


def _ranks(table: Table, column: int) -> Sequence[Decimal | int]:
    """Read the rank of each row. A faulty cell is recorded as a fault, and counts as 0."""
    cells = table.raw_cells(column)
    # Nearly every long list has plain integers only, which this reads several times faster.
    if all(map(str.isdecimal, cells)) and max(map(len, cells), default=0) <= _PLAIN_DIGITS:
        return list(map(int, cells))
    ordinals = {cell: stated_rank(cell) for cell in set(cells)}
    ranks = table.numbers([str(ordinals[cell] or cell) for cell in cells], "rank", required=True)
    return [rank or 0 for rank in ranks]


def _without_footer(table: Table, agents: Sequence[str]) -> Table:
    """Drop the last rows if each holds a single remark that names no agent."""
    names, footer = Names("agent", agents), {}
    for number, row in zip(reversed(table.row_numbers), reversed(table.rows), strict=True):
        text, *others = filter(None, row)
        if others or not is_remark(text) or names.matches(text):
            break
        footer[number] = text
    if footer:
        table.faults.note(f"ignored as a footer: {quote_some(reversed(footer.values()))}")
    return table.without(footer)


def _find_rank(aux: AuxiliaryTable) -> int:
    """Find the ranks by their header, which alone tells them from points or years of waiting."""
    table = aux.table
    by_header = aux.with_header(lambda header: header.is_priority)
    if not by_header and table.with_key("rank") is None:
        advice = ". A low rank goes first, so turn points or dates into ranks"
        raise table.missing("rank", advice=advice)
    clear = aux.with_header(lambda header: header.is_priority and header.has(vocab.PRIORITY))
    likeliest = aux.numeric(clear) or clear or aux.numeric(by_header) or by_header
    return aux.find("rank", likeliest.copy)


def _find_object(aux: AuxiliaryTable, instance: Instance) -> int | None:
    """Find the column of the objects, if any. A column that repeats the endowments is not it."""
    endowments, objects = instance.endowments, instance.objects
    table, agents = aux.table, normalise_all(aux.agents())
    held = dict(zip(normalise_all(endowments), endowments.values(), strict=True))
    endowed = normalise_all([held.get(agent) or "" for agent in agents])
    keys = set(normalise_all(objects))

    def may_be_object(header: Header) -> bool:
        return header.position is None and not (header.is_endowment or header.is_metadata)

    def shows_endowments(col: int) -> bool:
        cells = normalise_all(table.raw_cells(col))
        return any(endowed) and endowed == [cell if cell in keys else "" for cell in cells]

    by_header = aux.with_header(lambda header: header.is_object)
    # Numbers may match objects by chance, so a numeric column needs an object's header.
    others = set(aux.with_header(may_be_object)).difference(aux.numeric(aux.remaining))
    has_repeats = len(set(agents)) < len(agents)
    for found in (
        aux.containing(objects, by_header),
        aux.containing(objects, sorted(others)),
        aux.containing(objects, aux.remaining) if has_repeats else [],
        by_header,
    ):
        if columns := [col for col in found if not shows_endowments(col)]:
            return aux.find("object", columns.copy)
    return None


def without_guard_rows(sheets: Sequence[Sheet]) -> tuple[list[Sheet], bool]:
    """Remove any `GUARD_ROW` from the sheets, and say whether there was one."""
    cleaned, is_guarded = [], False
    for sheet in sheets:
        is_kept = [row[0] != GUARD_ROW[0] or GUARD_ROW[-1] not in row for row in sheet.rows]
        if not all(is_kept):
            rows, numbers = compress(sheet.rows, is_kept), compress(sheet.row_numbers, is_kept)
            sheet, is_guarded = replace(sheet, rows=list(rows), row_numbers=list(numbers)), True
        cleaned.append(sheet)
    return cleaned, is_guarded
