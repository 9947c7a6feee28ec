"""A table of text cells as people lay it out: titles above, any header spelling, ragged rows."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING

from mindist_bench.problem.errors import InputError
from mindist_bench.problem.intake.faults import Faults, quote, quote_some
from mindist_bench.problem.intake.names import loose
from mindist_bench.problem.intake.numbers import parse_numbers

if TYPE_CHECKING:
    import pandas as pd

HEADER_SEARCH_ROWS = 100


@dataclass(frozen=True)
class Sheet:
    """Rows of trimmed text with their row numbers, less the empty ones.

    `decimal_mark` is the one that the file's kind suggests.
    """

    source: str
    rows: Sequence[Sequence[str]]
    row_numbers: Sequence[int]
    decimal_mark: str = "."

    def header_at(self, *required: str) -> int | None:
        for at, row in enumerate(self.rows[:HEADER_SEARCH_ROWS]):
            if set(required) <= set(map(column_key, row)):
                return at
        return None


def column_key(title: str) -> str:
    """`Choice 1`, `choice_1` and `CHOICE #1` are one column."""
    return re.sub(r"[_.:#*-]", "", loose(title))


def cell_text(value: object) -> str:
    """A typed value as its owner would write it: 12, not 12.0."""
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() else f"{value:.15g}"
    return "" if value is None else str(value).strip()


def sheet_of_frame(frame: "pd.DataFrame", source: str) -> Sheet:
    """A DataFrame's rows, numbered from 1 below the header. A named index is a column."""
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows = [[cell_text(cell) for cell in row] for row in [list(frame.columns), *cells]]
    numbers = [number for number, row in enumerate(rows) if any(row)]
    return Sheet(source, [rows[number] for number in numbers], numbers)


class Table:
    """The part of a sheet below the header that has the `required` columns."""

    def __init__(self, sheets: Sequence[Sheet], faults: Faults, *required: str) -> None:
        found = [(sheet, at) for sheet in sheets if (at := sheet.header_at(*required)) is not None]
        if not found:
            raise _no_header(sheets, faults.source, required)
        self.sheet, at = found[0]
        self.faults = faults.of(self.sheet.source)
        for other, _ in found[1:]:
            faults.of(other.source).note("ignored: an earlier sheet has the same columns")
        self.titles = self.sheet.rows[at]
        self.header_row = self.sheet.row_numbers[at]
        self.keys = [column_key(title) for title in self.titles]
        self.rows = self.sheet.rows[at + 1 :]
        self.row_numbers = self.sheet.row_numbers[at + 1 :]
        self._read: set[int] = set()

    def index(self, key: str) -> int:
        if self.keys.count(key) > 1 and self.keys.index(key) not in self._read:
            self.faults.add(self.header_row, f"the column {quote(key)} appears twice")
        self._read.update(at for at, other in enumerate(self.keys) if other == key)
        return self.keys.index(key)

    def column(self, key: str) -> list[str]:
        at = self.index(key)
        return [row[at] if at < len(row) else "" for row in self.rows]

    def numbers(self, key: str) -> list[Decimal | None]:
        """A column as exact numbers, with `None` for an empty cell or a recorded fault."""
        cells = self.column(key)
        values, causes = parse_numbers(set(cells), self.sheet.decimal_mark)
        for row, cell in zip(self.row_numbers, cells, strict=True):
            if cell in causes:
                self.faults.add(row, f"the {key} {causes[cell]}")
        return [values.get(cell) for cell in cells]

    def required_numbers(self, key: str) -> Iterator[Decimal]:
        """Like `numbers`, but an empty cell is a fault. Faulty cells yield 0."""
        faults_before = len(self.faults.found)
        values = self.numbers(key)
        reported = {row for _, row, _ in self.faults.found[faults_before:]}
        for row, value in zip(self.row_numbers, values, strict=True):
            if value is None and row not in reported:
                self.faults.add(row, f"the {key} is missing")
            yield value or Decimal(0)

    def account_for_unread(self, matters: Callable[[str], bool] = lambda cell: False) -> None:
        """Say which columns were ignored, and refuse cells that seem to have lost theirs."""
        width = len(self.keys)
        unread = [at for at in range(width) if at not in self._read]
        untitled = [at for at in unread if not self.keys[at]]
        for number, row in zip(self.row_numbers, self.rows, strict=True):
            if len(row) > width and any(row[width:]):
                stray = [cell for cell in row[width:] if cell]
            elif untitled:
                stray = [row[at] for at in untitled if 0 < at < len(row) and matters(row[at])]
            else:
                continue
            if stray:
                self.faults.add(
                    number,
                    f"{quote_some(stray)} has no column title above it; add one, or put quotes "
                    "around a value that contains the separator",
                )
        used = [at for at in unread if any(at < len(row) and row[at] for row in self.rows)]
        if used:
            titles = (self.titles[at] or f"column {at + 1}" for at in used)
            self.faults.note(f"ignored columns: {quote_some(titles, 20)}")


def _no_header(sheets: Sequence[Sheet], source: str, required: Sequence[str]) -> InputError:
    candidates = [
        (sheet, number, row)
        for sheet in sheets
        for number, row in zip(sheet.row_numbers, sheet.rows[:HEADER_SEARCH_ROWS], strict=False)
    ]
    if not candidates:
        return InputError(f"{source}: the table is empty; it needs {', '.join(required)}")
    sheet, number, row = max(
        candidates, key=lambda item: len(set(required) & set(map(column_key, item[2])))
    )
    missing = [key for key in required if key not in map(column_key, row)]
    return InputError(
        f"{sheet.source}, row {number}: the header lacks the column {quote_some(missing)}; "
        f"it has {quote_some(filter(None, row), 8)}"
    )
