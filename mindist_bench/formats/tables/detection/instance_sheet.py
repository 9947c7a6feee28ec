"""Which sheet of a workbook holds the instance."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from mindist_bench.formats.faults import Faults, quote, quote_some
from mindist_bench.formats.headers.data_rows import RowKind
from mindist_bench.formats.headers.header import header_key
from mindist_bench.formats.names import Names
from mindist_bench.formats.sheets.sheet import Sheet
from mindist_bench.formats.tables.cleaning.literal_names import is_marked
from mindist_bench.formats.tables.cleaning.non_agent_rows import total_rows
from mindist_bench.formats.tables.cleaning.validation import refuse_cell_errors
from mindist_bench.formats.tables.description import Description
from mindist_bench.formats.tables.detection import column_roles
from mindist_bench.formats.tables.detection.evidence import NO_HEADER, ColumnEvidence
from mindist_bench.formats.tables.options import TableOptions
from mindist_bench.formats.tables.table import Table, table_of
from mindist_bench.problem.errors import InputError, unknown_choice

_DOCUMENTED_HEADERS = [("agent", "object", "rank"), ("agent", "endowment")]


def candidate_sheets(sheets: Sequence[Sheet], faults: Faults, name: str | None) -> list[Sheet]:
    """The sheet with this name, or else those that a person who opens the file would see."""
    if name is not None:
        if not any(sheet.name for sheet in sheets):
            raise faults.file_error("only a workbook has sheets to choose from")
        matches = Names("sheet", (sheet.name for sheet in sheets)).matches(str(name))
        if len(matches) != 1:
            error = unknown_choice("sheet", name, (sheet.name for sheet in sheets))
            raise faults.file_error(str(error))
        return [sheet for sheet in sheets if sheet.name == matches[0]]
    filled = [sheet for sheet in sheets if sheet.rows]
    if hidden := [sheet.name for sheet in filled if sheet.is_hidden]:
        faults.note(f"ignored hidden sheets: {quote_some(hidden)}")
    if visible := [sheet for sheet in filled if not sheet.is_hidden]:
        return visible
    raise faults.file_error("the table is empty" + " or hidden" * bool(hidden))


def choose_table(
    sheets: Sequence[Sheet], faults: Faults, options: TableOptions, stated: Sequence[str]
) -> tuple[Table, Description]:
    offered = candidate_sheets(sheets, faults, options.sheet)
    if len(offered) == 1:
        return _detect(offered[0], faults, options, stated)
    tables = [_table(sheet, faults, options) for sheet in offered]
    candidates = [table for table in tables if _has_preferences(table, options, stated)]
    candidates = [table for table in candidates if _count_agent_headers(table)] or candidates
    if len(candidates) > 1:
        names = [table.sheet.name for table in candidates]
        faults.offer({f"if it is sheet {at}": {"sheet": name} for at, name in enumerate(names, 1)})
        raise faults.file_error(f"the sheets {quote_some(names)} each hold preferences")
    chosen = max(candidates or tables, key=_count_agent_headers).sheet
    if ignored := [sheet.name for sheet in offered if sheet is not chosen]:
        faults.note(f"read the sheet {quote(chosen.name)}, and not {quote_some(ignored)}")
    return _detect(chosen, faults, options, stated)


def _table(sheet: Sheet, faults: Faults, options: TableOptions) -> Table:
    named = [name for name in (*options.agent_columns, options.endowment_column) if name]
    key_sets = [[header_key(str(name)) for name in named]] if named else []
    table = table_of(
        sheet, faults, *key_sets, *_DOCUMENTED_HEADERS, header_rows=options.header_rows
    )
    return replace(table, blank_words=options.blank_words)


def _detect(
    sheet: Sheet, faults: Faults, options: TableOptions, stated: Sequence[str]
) -> tuple[Table, Description]:
    table = _table(sheet, faults, options)
    if not table.rows:
        raise InputError(f"{sheet.source}: there are no agents")
    if table.header_kind is RowKind.DATA:
        faults.offer(NO_HEADER)
        raise table.error("the header seems to be missing, as this row looks like those below it")
    data = table if is_marked(table) else table.without(total_rows(table))
    if sheet.cell_errors:
        # Cell errors can make the detection fail, and are then the better fault to report.
        with suppress(InputError):
            return table, column_roles.find_columns(ColumnEvidence(data.muted(), options, stated))
        refuse_cell_errors(table, table.columns)
    return table, column_roles.find_columns(ColumnEvidence(data, options, stated))


def holds_preferences(sheet: Sheet, options: TableOptions, stated: Sequence[str]) -> bool:
    return _has_preferences(_table(sheet, Faults(sheet.source), options), options, stated)


def _has_preferences(table: Table, options: TableOptions, stated: Sequence[str]) -> bool:
    try:
        evidence = ColumnEvidence(table.without(total_rows(table)).muted(), options, stated)
    except InputError:
        return False
    try:
        column_roles.find_columns(evidence)
    except InputError as error:
        return bool(table.rows) and not isinstance(error, column_roles.NoPreferencesError)
    return bool(table.rows)


def _count_agent_headers(table: Table) -> int:
    """Count headers of agents and endowments. Statistics may pass for a grid, but have none."""
    return sum(header.is_agent or header.suggests_endowment for header in table.headers)
