"""Finding a table's header below any banner, and joining its rows if it has several."""

import re
from collections.abc import Collection, Sequence
from functools import reduce
from itertools import zip_longest
from typing import NamedTuple

from mindist_bench.formats.headers.data_rows import RowKind, Rows, row_kind
from mindist_bench.formats.headers.header import Header, header_key

HEADER_SEARCH_ROWS = 100
UNNAMED = re.compile(r"Unnamed: \d+(?:_level_\d+)?")
"""What pandas calls a column whose header is empty."""

_SAMPLED_ROWS = 100
_QUESTION_CODE = re.compile(r"(?:QID|Q|V)\d+(?:[._#]\w+)*", re.IGNORECASE)
_IMPORT_ID = re.compile(r"\{.ImportId.:")
_QUALTRICS_FIELDS = frozenset({"startdate", "enddate", "recordeddate", "responseid"})


class HeaderRows(NamedTuple):
    """The header of a table.

    Attributes:
        start, data_start: the indices of the first header row and the first data row.
        aliases: the second header of each column, where there are several header rows.
        kind: `DATA` if the supposed header looks like the other rows, and `UNCLEAR` if it may.
    """

    start: int
    data_start: int
    headers: list[Header]
    aliases: list[str]
    kind: RowKind


def find_header_rows(
    rows: Rows, *key_sets: Collection[str], count: int | None = None
) -> HeaderRows:
    """Find the row with all the keys of a set, trying each in turn, or else the likeliest row.

    `count` is the number of header rows, if the user has stated it.
    """
    if count == 0:
        headers = [Header(f"column {col + 1}") for col in range(max(map(len, rows)))]
        return HeaderRows(0, 0, headers, [], RowKind.HEADER)
    found = (i for keys in key_sets if (i := row_with(rows, keys)) is not None)
    start, kind = next(found, None), RowKind.HEADER
    # A user may have named columns by the cells of a first row that is no header.
    if start is None or sum(Header(cell).is_standard for cell in rows[start]) < 2:
        start, kind = _header_at_or_above(rows, likely_header_row(rows) if start is None else start)
    start -= _continues_header(rows, start)
    if count is None:
        count = 1 + _continues_header(rows, start + 1)
    else:
        start, kind = _start_of_stated_rows(rows, start, kind, count), RowKind.HEADER
    block = [
        rows[i] for i in range(start, min(start + count, len(rows))) if not _is_import_row(rows, i)
    ]
    # A title among the header rows is not the header of the first column.
    block = [row for row in block[:-1] if any(row[1:])] + block[-1:] or [rows[start]]
    texts, aliases = _join_headers(block) if len(block) > 1 else (list(block[0]), [])
    data_start = start + count + _is_import_row(rows, start + count)
    return HeaderRows(start, data_start, list(map(Header, texts)), aliases, kind)


def _header_at_or_above(rows: Rows, likely: int) -> tuple[int, RowKind]:
    """Choose the likeliest row, unless it is like the rows below and a header stands higher up."""
    if _continues_header(rows, likely) or _continues_header(rows, likely + 1):
        return likely, RowKind.HEADER
    top, kind = likely, row_kind(rows, likely)
    while top and any(rows[top - 1][1:]):
        if _continues_header(rows, top - 1):
            return top - 1, RowKind.HEADER
        above = row_kind(rows, top - 1)
        filled, own = (sum(map(bool, rows[index])) for index in (top - 1, likely))
        if above is RowKind.HEADER:
            is_banner = kind is RowKind.HEADER or filled < own
            return (top, kind) if is_banner else (top - 1, above)
        if above is not RowKind.DATA and (kind is RowKind.HEADER or 2 * filled <= own):
            break
        top, kind = top - 1, above if kind is not RowKind.DATA else kind
    return top, kind


def _start_of_stated_rows(rows: Rows, found: int, kind: RowKind, count: int) -> int:
    """Find where so many header rows begin. A user may or may not have counted a banner."""
    end = found + 1
    while end < min(found + count, len(rows)) and (
        _continues_header(rows, end) or row_kind(rows, end) is RowKind.HEADER
    ):
        end += 1
    # Without evidence for any header, the user means the first rows.
    is_below_header = kind is RowKind.DATA and found >= count
    return max(0, end - count - is_below_header)


def row_with(rows: Rows, keys: Collection[str]) -> int | None:
    """Find the first row near the top that has a header for each of these keys."""
    for i, row in enumerate(rows[:HEADER_SEARCH_ROWS]):
        if set(keys) <= set(map(header_key, row)):
            return i
    return None


def familiar_headers(row: Sequence[str]) -> list[str]:
    return [cell for cell in dict.fromkeys(row[:HEADER_SEARCH_ROWS]) if Header(cell).is_familiar]


def likely_header_row(rows: Rows) -> int:
    """Find the first row that spans the table or has familiar headers. A banner does neither."""
    early = rows[:HEADER_SEARCH_ROWS]
    widths = [len(set(row) - {""}) for row in early]
    widest = max(widths)
    for i, (row, width) in enumerate(zip(early, widths, strict=True)):
        # A grid's corner, like the header of an index column, may be empty.
        if width > 1 and width + (not row[0]) >= widest:
            return i
        familiar = len(familiar_headers(row))
        if familiar > 1 and not any(
            wider > width and len(familiar_headers(below)) >= familiar
            for below, wider in zip(early[i + 1 : i + 4], widths[i + 1 :], strict=False)
        ):
            return i
    return 0


def _continues_header(rows: Rows, index: int) -> bool:
    """Tell whether this row is a further header row, given that the row above it is one."""
    return 0 < index < len(rows) and (_spells_out_codes(rows, index) or _fills_gaps(rows, index))


def _is_import_row(rows: Rows, index: int) -> bool:
    """Tell whether this is the row that Qualtrics adds below the headers, for its own use."""
    is_wide = index < len(rows) and len(rows[index]) > 1
    return is_wide and all(map(_IMPORT_ID.match, rows[index][:3]))


def _join_headers(rows: Rows) -> tuple[list[str], list[str]]:
    """Join the rows into each column's header, and another text by which a user may call it."""
    texts = reduce(lambda upper, lower: _join(upper, lower)[0], rows[:-1])
    return _join(texts, rows[-1])


def _join(upper: Sequence[str], lower: Sequence[str]) -> tuple[list[str], list[str]]:
    pairs = list(zip_longest(_named(upper), _named(lower), fillvalue=""))
    # A question stands above its first column only, or is repeated if its cells were merged.
    questions: list[str] = []
    for question, label in pairs:
        questions.append(question or (questions[-1] if label and questions else ""))
    texts, aliases = [], []
    for col, (question, (_, label)) in enumerate(zip(questions, pairs, strict=True)):
        is_shared = questions[max(0, col - 1) : col + 2].count(question) > 1
        text, alias = _joined(question, label, is_shared=is_shared)
        texts.append(text)
        aliases.append(alias)
    return texts, aliases


def _joined(upper: str, lower: str, *, is_shared: bool) -> tuple[str, str]:
    if not upper or not lower or upper == lower:
        return upper or lower, upper or lower
    above, below = Header(upper), Header(lower)
    if is_shared:
        has_role = below.is_agent or below.is_endowment or below.is_cost or below.is_standard
        return (lower, upper) if has_role else (f"{upper} [{lower}]", lower)
    if above.is_familiar:
        says_more = bool(below.parts[0]) and not above.is_standard
    else:
        says_more = below.is_familiar or bool(below.parts[0] or _QUESTION_CODE.fullmatch(upper))
    return (lower, upper) if says_more else (upper, lower)


def _named(row: Sequence[str]) -> list[str]:
    return ["" if UNNAMED.fullmatch(cell) else cell for cell in row]


def _fills_gaps(rows: Rows, index: int) -> bool:
    """Tell whether the row labels the columns that share a header, and is no agent's."""
    upper, lower = _named(rows[index - 1]), _named(rows[index])
    if len(set(upper) - {""}) < 2 or index + 1 == len(rows):
        return False
    upper += [""] * (len(lower) - len(upper))
    gaps = [col for col in range(1, len(lower)) if upper[col] in ("", upper[col - 1])]
    if not any(lower[col] and lower[col] != lower[col - 1] for col in gaps):
        return False
    data = rows[index + 1 : index + _SAMPLED_ROWS]
    # Some column that every agent fills has its header in the upper row alone.
    is_merged = all(upper[col] for col in gaps if lower[col])
    labels = [
        "" if is_merged and cell == top else cell for top, cell in zip(upper, lower, strict=False)
    ]
    alone = [
        col
        for col, label in enumerate(labels)
        if upper[col] and not label and _is_filled(data, col, upper[col])
    ]
    if not alone or row_kind([upper, *data], 0) is RowKind.DATA:
        return False
    # An agent may leave a cell empty too, but hardly the first.
    kind = row_kind([labels, *data], 0)
    return kind is RowKind.HEADER or (kind is RowKind.UNCLEAR and alone[0] == 0)


def _is_filled(data: Rows, col: int, header: str) -> bool:
    return all(col < len(row) and row[col] not in ("", header) for row in data[:3])


def _spells_out_codes(rows: Rows, index: int) -> bool:
    """Tell whether the row has the questions for the codes above it, as Qualtrics exports do."""
    if _is_import_row(rows, index):
        return False
    if _is_import_row(rows, index + 1):
        return len(set(rows[index - 1]) - {""}) > 1
    pairs = list(zip(rows[index - 1], rows[index], strict=False))
    if any(header_key(code) == header_key(text) in _QUALTRICS_FIELDS for code, text in pairs):
        return True
    # Someone may have deleted the questions, and left the answers right below the codes.
    questions = [Header(text) for code, text in pairs if _QUESTION_CODE.fullmatch(code)]
    familiar = {one.text for one in questions if one.is_familiar and not one.is_serial}
    is_worded = len(familiar) > 1 and all(one.text for one in questions)
    return is_worded and row_kind(rows, index) is not RowKind.DATA
