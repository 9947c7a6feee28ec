"""Reading and writing xlsx workbooks. Each cell is read as the text that Excel displays."""

import io
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from openpyxl import Workbook, load_workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from mindist_bench.formats.sheets.sheet import MAX_COLUMNS, MAX_ROWS
from mindist_bench.formats.sheets.worksheet import Worksheet, displayed_text
from mindist_bench.formats.sheets.xlsx_metadata import add_metadata, asks_for_recalculation
from mindist_bench.problem.errors import InputError

_MAX_CELL = 32_767
_COLUMN_WIDTH = 18


def read_xlsx(data: bytes) -> Iterator[Worksheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        settings = (archive.read(name) for name in archive.namelist() if name.endswith("book.xml"))
        is_stale = any(map(asks_for_recalculation, settings))
        for page in book.worksheets:
            sheet = Worksheet(page.title, is_hidden=page.sheet_state != "visible")
            xml = archive.read(page._worksheet_path)  # openpyxl has no public name for it
            add_metadata(sheet, xml, zeros_are_placeholders=is_stale)
            for table in _tables(archive, page._worksheet_path) if sheet.hidden_rows else ():
                add_metadata(sheet, table, zeros_are_placeholders=is_stale)
            _add_rows(sheet, page)
            yield sheet


def _tables(archive: zipfile.ZipFile, sheet_path: str) -> list[bytes]:
    """Read the sheet's Excel Tables, which keep their filters in files of their own."""
    if (path := get_rels_path(sheet_path)) not in archive.namelist():
        return []
    parts = get_dependents(archive, path)
    return [archive.read(part.target) for part in parts if part.Type.endswith("/table")]


def _add_rows(sheet: Worksheet, page: Any) -> None:
    page.reset_dimensions()  # Some programs state a range smaller than the data.
    uncomputed_rows = {number for number, _ in sheet.uncomputed}
    for number, cells in enumerate(page.iter_rows(), 1):
        if number > MAX_ROWS:
            raise ValueError(f"a sheet has more than {MAX_ROWS:,} rows")
        row = [_text(cell) for cell in cells]
        if any(row) or (row and number in uncomputed_rows):
            sheet.rows[number] = row
            sheet.errors += [(number, col) for col, one in enumerate(cells) if one.data_type == "e"]


def _text(cell: Any) -> str:
    is_number = isinstance(cell.value, int | float)  # Looking up a format takes time.
    return displayed_text(cell.value, cell.number_format if is_number else "")


def format_workbook(tables: Mapping[str, Iterable[Sequence[object]]]) -> bytes:
    """Write a workbook with one sheet per table. Text is stored as text, never as a formula."""
    contents = {name: list(rows) for name, rows in tables.items()}
    for rows in contents.values():
        _require_size(rows)
    book = Workbook(write_only=True)
    for name, rows in contents.items():
        worksheet = book.create_sheet(name)
        header = next(col for col, row in enumerate(rows) if len(row) == len(rows[-1]))
        worksheet.freeze_panes = f"A{header + 2}"
        for column in range(len(rows[header])):
            worksheet.column_dimensions[get_column_letter(column + 1)].width = _COLUMN_WIDTH
        for number, row in enumerate(rows):
            worksheet.append(
                [_stored_cell(worksheet, value, bold=number == header) for value in row]
            )
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _require_size(rows: list[Sequence[object]]) -> None:
    longest = max(len(str(value)) for row in rows for value in row)
    if len(rows) > MAX_ROWS or len(rows[-1]) > MAX_COLUMNS or longest > _MAX_CELL:
        raise InputError("the table is too large for a workbook; write CSV or JSON")


def _stored_cell(worksheet: Any, value: Any, *, bold: bool) -> Any:
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(worksheet, value or None)
    if value:
        cell.data_type = "s"
    if bold:
        cell.font = Font(bold=True)
    return cell
