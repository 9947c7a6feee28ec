"""Finding the rows of a table's header, below any banner."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from mindist_bench.formats.headers.data_rows import RowKind, Rows, row_kind
from mindist_bench.formats.headers.header import Header, header_key
from mindist_bench.formats.headers.stacked_headers import (
    continues_header,
    is_import_row,
    join_headers,
)

HEADER_SEARCH_ROWS = 100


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
    start -= continues_header(rows, start)
    if count is None:
        count = 1 + continues_header(rows, start + 1)
    else:
        start, kind = _start_of_stated_rows(rows, start, kind, count), RowKind.HEADER
    block = [
        rows[i] for i in range(start, min(start + count, len(rows))) if not is_import_row(rows, i)
    ]
    # A title among the header rows is not the header of the first column.
    block = [row for row in block[:-1] if any(row[1:])] + block[-1:] or [rows[start]]
    texts, aliases = join_headers(block) if len(block) > 1 else (list(block[0]), [])
    data_start = start + count + is_import_row(rows, start + count)
    return HeaderRows(start, data_start, list(map(Header, texts)), aliases, kind)


def _header_at_or_above(rows: Rows, likely: int) -> tuple[int, RowKind]:
    """The likeliest row, unless that is like the rows below it and a header stands higher up."""
    if continues_header(rows, likely) or continues_header(rows, likely + 1):
        return likely, RowKind.HEADER
    top, kind = likely, row_kind(rows, likely)
    while top and any(rows[top - 1][1:]):
        if continues_header(rows, top - 1):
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
    """Where so many header rows begin. A user may or may not have counted a banner among them."""
    end = found + 1
    while end < min(found + count, len(rows)) and (
        continues_header(rows, end) or row_kind(rows, end) is RowKind.HEADER
    ):
        end += 1
    # Without evidence for any header, the user means the first rows.
    is_below_header = kind is RowKind.DATA and found >= count
    return max(0, end - count - is_below_header)


def row_with(rows: Rows, keys: Collection[str]) -> int | None:
    """The index of the first row near the top that has a header for each of these keys."""
    for i, row in enumerate(rows[:HEADER_SEARCH_ROWS]):
        if set(keys) <= set(map(header_key, row)):
            return i
    return None


def familiar_headers(row: Sequence[str]) -> list[str]:
    return [cell for cell in dict.fromkeys(row[:HEADER_SEARCH_ROWS]) if Header(cell).is_familiar]


def likely_header_row(rows: Rows) -> int:
    """The first row that spans the table or has familiar headers. A banner does neither."""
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
