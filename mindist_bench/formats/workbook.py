"""Excel workbooks, with each cell as the text that its owner sees."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

from openpyxl import Workbook, load_workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from mindist_bench.problem.errors import InputError
from mindist_bench.problem.intake.faults import Faults
from mindist_bench.problem.intake.table import Sheet, cell_text
from mindist_bench.problem.limits import require_within_limit

MAX_ROWS = 1_048_576
_MAX_COLUMNS = 16_384
_MAX_CELL = 32_767
_COLUMN_WIDTH = 18
_FIXED_DIGITS = re.compile(r"(0+)(?:\.(0+))?")
_UNCOMPUTED = re.compile(rb"(?:</f>|<f [^>]*/>)(?:<v ?/>|<v></v>)?</c>")


def parse_workbook(data: bytes, source: str) -> list[Sheet]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            return _sheets(data, source)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets every kind through from a damaged file
        raise InputError(f"{source}: this is not a readable xlsx workbook ({error})") from None


def _sheets(data: bytes, source: str) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        require_within_limit(sum(item.file_size for item in archive.infolist()), "bytes", source)
        parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
        if any(_UNCOMPUTED.search(part) for part in parts):
            _refuse_uncomputed_formulas(data, source)
    sheets = []
    for page in _pages(data, data_only=True):
        rows, numbers = [], []
        for number, cells in enumerate(page.iter_rows(), 1):
            if number > MAX_ROWS:
                raise ValueError(f"a sheet has more than {MAX_ROWS:,} rows")
            if any(row := [_shown(cell) for cell in cells]):
                rows.append(row)
                numbers.append(number)
        sheets.append(Sheet(_name(source, page), rows, numbers))
    return sheets


def _pages(data: bytes, *, data_only: bool) -> list[Any]:
    pages: list[Any] = load_workbook(io.BytesIO(data), True, data_only=data_only).worksheets
    for page in pages:
        page.reset_dimensions()  # some programs state a range smaller than the data
    return pages


def _name(source: str, page: Any) -> str:
    return f"{source}, sheet {page.title!r}"


def _refuse_uncomputed_formulas(data: bytes, source: str) -> None:
    """A formula that a script wrote has no value yet, and would pass for an empty cell."""
    faults = Faults(source)
    pages = zip(_pages(data, data_only=False), _pages(data, data_only=True), strict=True)
    for formulas, values in pages:
        cells = (chain.from_iterable(page.iter_rows()) for page in (formulas, values))
        for formula, value in zip(*cells, strict=True):
            if formula.data_type == "f" and value.value is None and value.data_type == "n":
                faults.of(_name(source, values)).add(
                    formula.row,
                    f"the formula in {formula.coordinate} has no value; "
                    "open the workbook in a spreadsheet program and save it",
                )
    faults.raise_if_any()


def _shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, int | float) and (fixed := _FIXED_DIGITS.fullmatch(cell.number_format)):
        places = len(fixed[2] or "")
        text = f"{value:0{len(fixed[0])}.{places}f}"
        # The format 000 makes a name of 007, and 0.00 of 1.10; but it must hide no digit.
        if float(text) == value:
            return text
    return cell_text(value).replace("_x000D_", "").replace("\r", "")


def format_workbook(tables: Mapping[str, Iterable[Sequence[object]]]) -> bytes:
    """One sheet per table, under a bold header. Text is stored as text, never as a formula."""
    contents = {title: list(rows) for title, rows in tables.items()}
    for rows in contents.values():
        _require_room(rows)
    book = Workbook(write_only=True)
    for title, rows in contents.items():
        page = book.create_sheet(title)
        page.freeze_panes = "A2"
        for column in range(len(rows[0])):
            page.column_dimensions[get_column_letter(column + 1)].width = _COLUMN_WIDTH
        for number, row in enumerate(rows):
            page.append([_stored(page, value, bold=number == 0) for value in row])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _require_room(rows: list[Sequence[object]]) -> None:
    longest = max(len(str(value)) for row in rows for value in row)
    if len(rows) > MAX_ROWS or len(rows[0]) > _MAX_COLUMNS or longest > _MAX_CELL:
        raise InputError("the table is too large for a workbook; write CSV or JSON")


def _stored(page: Any, value: Any, *, bold: bool) -> Any:
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(page, value or None)
    if value:
        cell.data_type = "s"
    if bold:
        cell.font = Font(bold=True)
    return cell
