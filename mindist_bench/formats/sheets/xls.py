"""Reading the workbooks of Excel 97 to 2003."""

import io
import struct
from collections.abc import Iterator
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from mindist_bench.formats.sheets.worksheet import Worksheet, displayed_text

# Record types of the binary format, from Microsoft's specification [MS-XLS].
_FORMULA, _END_OF_SHEET, _SHEET, _FILTER_MODE = 0x0006, 0x000A, 0x0085, 0x009B
_SUMMARY = "\x05SummaryInformation"


def read_xls(data: bytes) -> Iterator[Worksheet]:
    container = CompDoc(data, logfile=io.StringIO())
    streams = {entry.name for entry in container.dirlist}
    if "EncryptedPackage" in streams:
        raise ValueError("it is protected by a password")
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    stream = container.get_named_stream("Workbook") or container.get_named_stream("Book")
    formats = [book.format_map[style.format_key].format_str for style in book.xf_list]
    for page, start in zip(book.sheets(), _sheet_starts(stream), strict=True):
        sheet = Worksheet(page.name, is_hidden=bool(page.visibility))
        sheet.merged = [(range(a + 1, b + 1), range(c, d)) for a, b, c, d in page.merged_cells]
        sheet.hidden_rows = {row + 1 for row, info in page.rowinfo_map.items() if info.hidden}
        sheet.hidden_columns = {
            col for col, info in page.colinfo_map.items() if info.hidden or not info.width
        }
        for kind, body in _records(stream, start):
            if kind == _FILTER_MODE:
                sheet.filtered_rows = sheet.hidden_rows
            # Spreadsheet programs write a summary. Libraries do not, and compute no formula.
            elif kind == _FORMULA and _SUMMARY not in streams:
                row, col = struct.unpack_from("<HH", body)
                if not page.cell_value(row, col):
                    sheet.uncomputed.append((row + 1, col))
        uncomputed_rows = {number for number, _ in sheet.uncomputed}
        for number, cells in enumerate(page.get_rows(), 1):
            texts = [_text(cell, formats, book.datemode) for cell in cells]
            if any(texts) or number in uncomputed_rows:
                sheet.rows[number] = texts
                sheet.errors += [
                    (number, col)
                    for col, cell in enumerate(cells)
                    if cell.ctype == xlrd.XL_CELL_ERROR
                ]
        yield sheet


def _text(cell: Any, formats: list[str | None], date_mode: int) -> str:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#ERROR!"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return displayed_text(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_DATE:
        moment = xlrd.xldate_as_datetime(cell.value, date_mode)
        return displayed_text(moment.time() if cell.value < 1 else moment)
    return displayed_text(cell.value, formats[cell.xf_index] or "")


def _sheet_starts(stream: bytes) -> list[int]:
    """Find where the records of each worksheet begin. Charts and macros have other sheet types."""
    entries = (
        struct.unpack_from("<IBB", body) for kind, body in _records(stream, 0) if kind == _SHEET
    )
    return [start for start, _, sheet_type in entries if sheet_type == 0]


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """Yield the raw records of one sheet, as xlrd reports neither formulas nor filters."""
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        if kind == _END_OF_SHEET:
            return
        yield kind, stream[position + 4 : (position := position + 4 + size)]
