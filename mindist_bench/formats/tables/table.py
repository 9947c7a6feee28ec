"""The rows of a sheet below its header row."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import compress
from operator import itemgetter

from mindist_bench.formats.building.submarkets import in_one_spelling, told_apart
from mindist_bench.formats.faults import Faults, quote, quote_some
from mindist_bench.formats.headers.data_rows import RowKind
from mindist_bench.formats.headers.header import Header, header_key
from mindist_bench.formats.headers.header_rows import find_header_rows
from mindist_bench.formats.names import normalise, normalise_all
from mindist_bench.formats.sheets.numbers import parse_numbers
from mindist_bench.formats.sheets.sheet import Sheet
from mindist_bench.problem.errors import InputError

LITERAL_MARK = "# names are literal"
"""The line above a table that turns the cleaning off, so that its names are read as they are."""

_Normaliser = Callable[[str], str]
# The ways to compare a user's text with a header, from the strictest to the most lenient.
_NORMALISERS: list[_Normaliser] = [lambda name: " ".join(name.split()), normalise, header_key]


@dataclass(frozen=True)
class Table:
    """The rows below a header row. A column is known by its index.

    Attributes:
        header_rows: the numbers of the header's rows. Without any, the headers are `column 1`, ….
        header_kind: whether the header is certainly one, or may be the first row of the data.
        aliases: the second header of each column, where there are several header rows.
        blank_words: the words that the user has declared to mean an empty cell.
    """

    sheet: Sheet
    faults: Faults
    header_rows: Sequence[int]
    header_kind: RowKind
    headers: Sequence[Header]
    rows: Sequence[Sequence[str]]
    row_numbers: Sequence[int]
    aliases: Sequence[str] = ()
    blank_words: frozenset[str] = frozenset()

    @property
    def columns(self) -> range:
        return range(len(self.headers))

    @property
    def header_row(self) -> int:
        """The row at which faults of the columns are reported."""
        return (self.header_rows or self.sheet.row_numbers)[0]

    @property
    def is_literal(self) -> bool:
        return next(filter(None, self.sheet.rows[0]), "") == LITERAL_MARK

    def error(self, cause: str) -> InputError:
        """Make the error for a fault of the header row, which stops the reading."""
        return self.faults.error(self.header_row, cause)

    def missing(self, key: str, alternative: str = "", advice: str = "") -> InputError:
        cause = f"the header row lacks the column {quote(key)}{alternative}"
        return self.error(f"{cause}; it has {self.quoted(self.columns, 8)}{advice}")

    def muted(self) -> "Table":
        """Make a copy whose faults are not reported, for a tentative reading."""
        return replace(self, faults=Faults(self.sheet.source))

    def label(self, col: int) -> str:
        """Say what a user can call the column: its header if that is unique, or else its number."""
        header = " ".join(self.headers[col].text.split())
        can_be_typed = header.strip("-") and header.isprintable()
        return header if can_be_typed and len(self.called(header)) == 1 else f"column {col + 1}"

    def labels(self, columns: Iterable[int]) -> list[str]:
        return list(map(self.label, columns))

    def quoted(self, columns: Sequence[int], most: int = 5) -> str:
        return quote_some(self.labels(columns), most)

    def called(self, name: str) -> list[int]:
        """Find the columns that a user may mean by `name`."""
        for to_key, columns_by_name in self._lookups:
            if found := columns_by_name.get(to_key(name)):
                return found
        return []

    def column(self, name: str) -> int:
        """Find the one column that a user means by `name`."""
        if len(found := self.called(name)) == 1:
            return found[0]
        if found:
            raise self.error(
                f"{quote(name)} fits several columns; name one of {self.quoted(found)}"
            )
        there = self.quoted(self.columns, 20)
        raise self.error(f"no column is called {quote(name)}; there are {there}")

    @cached_property
    def _lookups(self) -> list[tuple[_Normaliser, dict[str, list[int]]]]:
        texts = [header.text for header in self.headers]
        numbers = [f"column {col + 1}" for col in self.columns]
        lookups = []
        for names in (texts, self.aliases, numbers):
            for to_key in _NORMALISERS:
                columns_by_name: dict[str, list[int]] = {}
                for col, name in enumerate(names):
                    if to_key(name):
                        columns_by_name.setdefault(to_key(name), []).append(col)
                lookups.append((to_key, columns_by_name))
        return lookups

    def with_key(self, key: str) -> int | None:
        """Find the column whose header has this key, if there is one."""
        found = [col for col, header in enumerate(self.headers) if header.key == key]
        if len(found) > 1:
            raise self.error(f"the column {quote(key)} appears twice")
        return found[0] if found else None

    def raw_cells(self, col: int) -> list[str]:
        """Return a column as it stands in the file."""
        try:
            return list(map(itemgetter(col), self.rows))
        except IndexError:
            return [row[col] if col < len(row) else "" for row in self.rows]

    def joined(self, columns: Sequence[int]) -> list[str]:
        """Join each row's cells in these columns, such as a given and a family name."""
        if len(columns) == 1:
            return self.raw_cells(columns[0])
        rows = zip(*map(self.raw_cells, columns), strict=True)
        return [" ".join(filter(None, parts)) for parts in rows]

    def agents(self, columns: Sequence[int], market: int | None) -> list[str]:
        """Name each row's agent, with its market if the person is in several."""
        names = self.joined(columns)
        return names if market is None else told_apart(names, self.groups(market))

    def groups(self, col: int) -> list[str]:
        return in_one_spelling(self.cells(col))

    def cells(self, col: int) -> list[str]:
        """Return a column, with the user's blank words made empty."""
        cells = self.raw_cells(col)
        if not self.blank_words:
            return cells
        keys = normalise_all(cells)
        return ["" if key in self.blank_words else c for c, key in zip(cells, keys, strict=True)]

    def numbers(
        self, cells: Sequence[str], kind: str, *, required: bool = False
    ) -> list[Decimal | None]:
        """Parse cells as exact numbers, with `None` for an empty cell or a recorded fault."""
        values, causes = parse_numbers(set(cells), self.sheet.decimal_mark)
        if causes or required:
            for row, cell in zip(self.row_numbers, cells, strict=True):
                if cell in causes:
                    self.faults.add(row, f"the {kind} {causes[cell]}")
                elif required and cell not in values:
                    self.faults.add(row, f"the {kind} is missing")
        return list(map(values.get, cells))

    def without(self, row_numbers: Iterable[int]) -> "Table":
        if not (dropped := set(row_numbers)):
            return self
        kept = [number not in dropped for number in self.row_numbers]
        rows, numbers = compress(self.rows, kept), compress(self.row_numbers, kept)
        return replace(self, rows=list(rows), row_numbers=list(numbers))


def table_of(
    sheet: Sheet, faults: Faults, *key_sets: Collection[str], header_rows: int | None = None
) -> Table:
    """Make the table that lies below the header that `find_header_rows` picks."""
    if not sheet.rows:
        raise InputError(f"{sheet.source}: the table is empty")
    start, data_start, headers, aliases, kind = find_header_rows(
        sheet.rows, *key_sets, count=header_rows
    )
    rows, numbers = sheet.rows[data_start:], sheet.row_numbers[data_start:]
    above = sheet.row_numbers[start:data_start]
    return Table(sheet, faults.of(sheet.source), above, kind, headers, rows, numbers, aliases)
