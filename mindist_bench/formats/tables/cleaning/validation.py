"""Reporting the cells that cannot be trusted, and those that are not read."""

from collections.abc import Collection, Sequence

from mindist_bench.formats.faults import quote, quote_some
from mindist_bench.formats.names import PADDING, normalise, normalise_all
from mindist_bench.formats.tables.table import Table


def without_previews(table: Table) -> Table:
    """Drop the previews of a survey, which Qualtrics exports among the real answers."""
    status = table.called("Status") if table.aliases else []
    cells = zip(table.row_numbers, table.raw_cells(status[0]), strict=True) if status else ()
    if previews := [row for row, cell in cells if cell in ("Survey Preview", "Survey Test")]:
        table.faults.note(f"ignored rows that are previews of the survey: {quote_some(previews)}")
    return table.without(previews)


def refuse_cell_errors(table: Table, columns: Collection[int]) -> None:
    """Refuse error values and uncomputed formulas in the header row or in these columns."""
    if not table.sheet.cell_errors:
        return
    rows = dict(zip(table.row_numbers, table.rows, strict=True))
    for (number, col), cause in table.sheet.cell_errors.items():
        is_read = number in rows and col in columns
        counts = is_read and normalise(rows[number][col]) not in table.blank_words
        if counts or number in table.header_rows:
            table.faults.add(number, cause)
    table.faults.raise_if_any()


def report_hidden(table: Table, columns: Collection[int]) -> None:
    """Report hidden rows, and these columns if hidden: it is unclear whether they should count."""
    sheet, advice = table.sheet, "unhide it if it counts, or else delete it"
    for col in sorted(set(columns).intersection(sheet.hidden_columns)):
        if any(table.raw_cells(col)):
            cause = f"column {col + 1}, {quote(table.headers[col].text)}, is hidden; {advice}"
            table.faults.add(table.header_row, cause)
    if sheet.hidden_rows:
        for number in set(sheet.hidden_rows).intersection(table.row_numbers):
            table.faults.add(number, f"the row is hidden; {advice}")
    if sheet.filtered_rows and (filtered := set(sheet.filtered_rows) & set(table.row_numbers)):
        table.faults.note(f"rows that a filter hides are read too: {quote_some(sorted(filtered))}")


def report_extra_cells(table: Table) -> None:
    """Report cells beyond the last header. A separator inside a value is the usual cause."""
    width = len(table.headers)
    if max(map(len, table.rows), default=0) > width:
        for number, row in zip(table.row_numbers, table.rows, strict=True):
            if extra := list(filter(None, row[width:])):
                _report_headerless(table, number, extra)


def report_repeated_header(table: Table) -> None:
    """Report a second header row, which is left when two exports are pasted together."""
    if not table.header_rows:
        return
    header_cells = table.sheet.rows[table.sheet.row_numbers.index(table.header_row)]
    if header_cells in table.rows and not all(header.is_standard for header in table.headers):
        number = table.row_numbers[table.rows.index(header_cells)]
        table.faults.add(number, "the header row is repeated")


def report_headerless_objects(
    table: Table, read: Collection[int], object_columns: Sequence[int], stated: Sequence[str]
) -> None:
    """Report objects in unread columns without a header. The first column may be an index."""
    headerless = [c for c in table.columns[1:] if not table.headers[c].text and c not in read]
    if not headerless:
        return
    names = set(stated).union(*map(table.cells, object_columns))
    objects = set(normalise_all(names)) - PADDING - {""}
    for col in headerless:
        for row, cell in zip(table.row_numbers, table.cells(col), strict=True):
            if cell and normalise(cell) in objects:
                _report_headerless(table, row, [cell])


def _report_headerless(table: Table, row_number: int, cells: Collection[str]) -> None:
    advice = "add one, or put quotes around a value that contains the separator"
    table.faults.add(row_number, f"{quote_some(cells)} has no column header above it; {advice}")


def note_reading(table: Table, roles: Collection[str], read: Collection[int]) -> None:
    """Say in one note how the table was read. `roles` is empty if the headers make them obvious."""
    ignored = [col for col in table.columns if col not in read and any(table.raw_cells(col))]
    clauses = [f"read {'; '.join(roles)}"] if roles else []
    clauses += [f"ignored columns: {table.quoted(ignored, 20)}"] if ignored else []
    if clauses:
        table.faults.note("; ".join(clauses))
