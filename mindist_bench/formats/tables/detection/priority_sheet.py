"""Finding the sheet of a workbook that holds the priorities.

Preferences in long form have the headers `object,agent,rank` too. So the sheet's name counts most,
and then whether the object's column comes before the agent's.
"""

from collections.abc import Sequence
from enum import IntEnum

from mindist_bench.formats.faults import Faults, quote_some
from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.headers.header import Header
from mindist_bench.formats.headers.header_rows import HEADER_SEARCH_ROWS
from mindist_bench.formats.names import normalise_all
from mindist_bench.formats.sheets.sheet import Sheet
from mindist_bench.formats.tables.detection.agent_columns import name_parts
from mindist_bench.formats.tables.detection.instance_sheet import holds_preferences
from mindist_bench.formats.tables.options import TableOptions
from mindist_bench.formats.tables.table import table_of


class _Likelihood(IntEnum):
    NONE = 0
    AMBIGUOUS = 1
    BY_HEADERS = 2
    BY_NAME = 3


def likeliest_priority_sheets(sheets: Sequence[Sheet], faults: Faults) -> list[Sheet]:
    """The sheets to read from a file that the user has given as the priorities."""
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
    """The sheets that may hold the instance, and those that seem to hold its priorities."""
    if len(sheets) < 2:
        return list(sheets), []
    chosen = Header(str(options.sheet or "")).key
    rest = [one for one in sheets if one.rows and not (chosen and Header(one.name).key == chosen)]
    found = _likeliest([sheet for sheet in rest if not sheet.is_hidden], _Likelihood.BY_HEADERS)
    others = [sheet for sheet in sheets if sheet not in found]
    if found and not chosen:
        visible = (sheet for sheet in others if sheet.rows and not sheet.is_hidden)
        if not any(holds_preferences(sheet, options, stated) for sheet in visible):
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
    """Whether the sheet has ranks and agents. If not, it is ignored, whatever its name."""
    table = table_of(sheet, Faults(sheet.source), ("agent", "rank"))
    if not any(header.is_priority for header in table.headers):
        return False
    columns = [*map(table.raw_cells, table.columns)]
    if parts := name_parts(table, table.columns):
        columns.append(table.joined(parts))
    names = set(normalise_all(agents))
    return any(names.intersection(normalise_all(cells)) for cells in columns)


def _is_ignored(sheet: Sheet, *, has_chosen: bool) -> bool:
    """Whether the sheet may hold priorities, and needs a note of its own as it is not read."""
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
