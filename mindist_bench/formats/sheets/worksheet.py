"""What all kinds of workbook have in common: typed, faulty, merged and hidden cells."""

import datetime
import re
from bisect import bisect_left
from dataclasses import dataclass, field

from openpyxl.utils import get_column_letter

from mindist_bench.formats.names import cell_text
from mindist_bench.formats.sheets.sheet import Sheet

_FIXED_DIGITS = re.compile(r"(0+)(?:\.(0+))?")
_NO_VALUE = "has no value; open the workbook in a spreadsheet program and save it"


@dataclass
class Worksheet:
    """One sheet, as a reader collects it. Rows count from 1 and columns from 0.

    Attributes:
        rows: the rows that are not empty, by number and in order.
        errors: the cells that hold an error value, such as `#REF!`.
        uncomputed: the formulas that have no value, or only a placeholder.
        merged: the rows and the columns of each merged range.
        filtered_rows: those of `hidden_rows` that a filter hides.
    """

    name: str
    is_hidden: bool = False
    rows: dict[int, list[str]] = field(default_factory=dict)
    errors: list[tuple[int, int]] = field(default_factory=list)
    uncomputed: list[tuple[int, int]] = field(default_factory=list)
    merged: list[tuple[range, range]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    filtered_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    def as_sheet(self, source: str) -> Sheet:
        rows, causes = self.rows, {}
        for number, col in self.errors:
            cause = f"the cell {_reference(number, col)} holds the error {rows[number][col]}"
            causes[number, col] = cause
        for number, col in self.uncomputed:
            if col < len(rows.get(number, ())):
                rows[number][col] = ""
                causes[number, col] = f"the formula in {_reference(number, col)} {_NO_VALUE}"
        _fill_merged(rows, self.merged)
        return Sheet(
            f"{source}, sheet {self.name!r}",
            list(rows.values()),
            list(rows),
            name=self.name,
            is_hidden=self.is_hidden,
            cell_errors=causes,
            hidden_rows=self.hidden_rows - self.filtered_rows,
            filtered_rows=self.filtered_rows,
            hidden_columns=self.hidden_columns,
        )


def displayed_text(value: object, number_format: str = "") -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, int | float) and (fixed := _FIXED_DIGITS.fullmatch(number_format)):
        places = len(fixed[2] or "")
        text = f"{value:0{len(fixed[0])}.{places}f}"
        # The format 000 shows 7 as 007, and 0.00 shows 1.1 as 1.10. Use that unless it rounds.
        if float(text) == value:
            return text
    return cell_text(value).replace("_x000D_", "").replace("\r", "")


def _reference(number: int, col: int) -> str:
    return f"{get_column_letter(col + 1)}{number}"


def _fill_merged(rows: dict[int, list[str]], merged: list[tuple[range, range]]) -> None:
    """Give every cell of a merged range the value that is stored in its first cell only."""
    numbers, width = list(rows), max(map(len, rows.values()), default=0)
    for row_range, col_range in merged:
        first = rows.get(row_range.start, [])
        value = first[col_range.start] if col_range.start < len(first) else ""
        # A banner across the table is one text, and not a value for each column.
        is_banner = col_range.start == 0 and not any(first[1:])
        end = 1 if is_banner else min(col_range.stop, width)
        top, bottom = bisect_left(numbers, row_range.start), bisect_left(numbers, row_range.stop)
        for number in numbers[top:bottom]:
            row = rows[number]
            row += [""] * (end - len(row))
            row[col_range.start : end] = [value] * (end - col_range.start)
