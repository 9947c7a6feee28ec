"""Finding which sheet of a workbook holds the instance, and which its priorities.

Preferences in long form have the headers `object,agent,rank` too. So for priorities the sheet's
name counts most, and then whether the object's column comes before the agent's.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from enum import IntEnum

from mindist_bench.formats.faults import Faults, quote, quote_some
from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.headers.data_rows import RowKind
from mindist_bench.formats.headers.header import Header, header_key
from mindist_bench.formats.headers.header_rows import HEADER_SEARCH_ROWS
from mindist_bench.formats.names import Names, normalise_all
from mindist_bench.formats.sheets.sheet import Sheet
from mindist_bench.formats.tables.cleaning.non_agent_rows import total_rows
from mindist_bench.formats.tables.cleaning.validation import refuse_cell_errors
from mindist_bench.formats.tables.description import Description
from mindist_bench.formats.tables.detection import column_roles
from mindist_bench.formats.tables.detection.agent_columns import name_parts
from mindist_bench.formats.tables.detection.evidence import NO_HEADER, ColumnEvidence
from mindist_bench.formats.tables.options import TableOptions
from mindist_bench.formats.tables.table import Table, table_of
from mindist_bench.problem.errors import InputError, unknown_choice

_DOCUMENTED = [("agent", "object", "rank"), ("agent", "endowment")]


def candidate_sheets(sheets: Sequence[Sheet], faults: Faults, name: str | None) -> list[Sheet]:
    """Pick the sheet with this name, or else those that a person who opens the file would see."""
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
    table = table_of(sheet, faults, *key_sets, *_DOCUMENTED, header_rows=options.header_rows)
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
    data = table if table.is_literal else table.without(total_rows(table))
    if sheet.cell_errors:
        # Cell errors can make the detection fail, and are then the better fault to report.
        with suppress(InputError):
            return table, column_roles.find_columns(ColumnEvidence(data.muted(), options, stated))
        refuse_cell_errors(table, table.columns)
    return table, column_roles.find_columns(ColumnEvidence(data, options, stated))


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


class _Likelihood(IntEnum):
    NONE = 0
    AMBIGUOUS = 1
    BY_HEADERS = 2
    BY_NAME = 3


def likeliest_priority_sheets(sheets: Sequence[Sheet], faults: Faults) -> list[Sheet]:
    """Pick the sheets to read from a file that the user has given as the priorities."""
    visible = [sheet for sheet in sheets if sheet.rows and not sheet.is_hidden]
    if len(visible) < 2:
        return list(sheets)
    if len(found := _likeliest(visible, _Likelihood.AMBIGUOUS)) > 1:
        names, advice = quote_some(sheet.name for sheet in found), "keep one, and hide the others"
        raise faults.file_error(f"each of the sheets {names} could be the priorities; {advice}")
    return found or list(sheets)


def split_off_priorities(
    sheets: Sequence[Sheet], faults: Faults, options: TableOptions, stated: Sequence[str]
) -> tuple[list[Sheet], list[Sheet]]:
    """Separate the sheets that may hold the instance from those that seem to hold priorities."""
    if len(sheets) < 2:
        return list(sheets), []
    chosen = Header(str(options.sheet or "")).key
    rest = [one for one in sheets if one.rows and not (chosen and Header(one.name).key == chosen)]
    found = _likeliest([sheet for sheet in rest if not sheet.is_hidden], _Likelihood.BY_HEADERS)
    others = [sheet for sheet in sheets if sheet not in found]
    if found and not chosen:
        tables = (_table(one, faults, options) for one in others if one.rows and not one.is_hidden)
        if not any(_has_preferences(table, options, stated) for table in tables):
            for sheet in found:
                note = faults.of(sheet.source).note
                note("not read as priorities, because no other sheet has preferences")
            return list(sheets), []
    for sheet in rest:
        if sheet not in found and _is_ignored(sheet, has_chosen=bool(chosen)):
            faults.of(sheet.source).note(
                "not read as priorities, which need a visible sheet 'priorities' with ranks"
            )
    return others, found


def ranks_agents(sheet: Sheet, agents: Sequence[str]) -> bool:
    """Tell whether the sheet has ranks and agents. If not, it is ignored, whatever its name."""
    table = table_of(sheet, Faults(sheet.source), ("agent", "rank"))
    if not any(header.is_priority for header in table.headers):
        return False
    columns = [*map(table.raw_cells, table.columns)]
    if parts := name_parts(table, table.columns):
        columns.append(table.joined(parts))
    names = set(normalise_all(agents))
    return any(names.intersection(normalise_all(cells)) for cells in columns)


def _is_ignored(sheet: Sheet, *, has_chosen: bool) -> bool:
    """Tell whether the sheet may hold priorities but is not read, and so needs a note."""
    if not (sheet.is_hidden or has_chosen):
        return False
    return Header(sheet.name).has(vocab.PRIORITY_LIST) or _likelihood(sheet) > _Likelihood.NONE


def _likeliest(sheets: Sequence[Sheet], least: _Likelihood) -> list[Sheet]:
    likelihoods = list(map(_likelihood, sheets))
    most = max([least, *likelihoods])
    return [sheet for sheet, own in zip(sheets, likelihoods, strict=True) if own == most]


def _likelihood(sheet: Sheet) -> _Likelihood:
    table = table_of(sheet, Faults(sheet.source), ("agent", "rank"))
    headers = table.headers
    has_choices = any(header.position is not None for header in headers)
    has_ranks = any(header.is_priority for header in headers)
    if has_choices or (any(header.key == "endowment" for header in headers) and not has_ranks):
        return _Likelihood.NONE
    if Header(sheet.name).has(vocab.PRIORITY_LIST):
        return _Likelihood.BY_NAME
    people = [col for col in table.columns if headers[col].is_agent]
    ranks = [
        col
        for col in table.columns
        if headers[col].is_priority
        and headers[col].has(vocab.PRIORITY)
        and any(cell[:1].isdecimal() for cell in table.raw_cells(col)[:HEADER_SEARCH_ROWS])
    ]
    if not people or len(ranks) != 1:
        return _Likelihood.NONE
    rest = [col for col in table.columns if col not in (*people, *ranks) and headers[col].text]
    if any(headers[col].suggests_endowment for col in rest):
        return _Likelihood.NONE
    rest = [col for col in rest if not (headers[col].is_metadata or headers[col].has(vocab.REMARK))]
    is_documented = not rest or (len(rest) == 1 and rest[0] < people[0])
    return _Likelihood.BY_HEADERS if is_documented else _Likelihood.AMBIGUOUS
