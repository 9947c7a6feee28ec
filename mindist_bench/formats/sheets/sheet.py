"""The cells of a CSV file or of one worksheet, as text."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

MAX_ROWS, MAX_COLUMNS = 1_048_576, 16_384
"""The size of a workbook's sheet."""


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty, as trimmed text, with their row numbers.

    Attributes:
        decimal_mark: the decimal mark that is usual in this kind of file.
        name: the name of a worksheet. The remaining fields are for workbooks too.
        cell_errors: why a cell cannot be trusted, by row number and column.
        hidden_rows: the numbers of the rows that were hidden by hand.
        filtered_rows: the numbers of the rows that a filter hides.
    """

    source: str
    rows: Sequence[Sequence[str]]
    row_numbers: Sequence[int]
    decimal_mark: str = "."
    name: str = ""
    is_hidden: bool = False
    cell_errors: Mapping[tuple[int, int], str] = field(default_factory=dict)
    hidden_rows: Collection[int] = frozenset()
    filtered_rows: Collection[int] = frozenset()
    hidden_columns: Collection[int] = frozenset()
