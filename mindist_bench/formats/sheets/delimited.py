"""Reading and writing CSV and TSV."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING, TextIO

from mindist_bench.formats.faults import Faults
from mindist_bench.formats.sheets.separators import find_separator
from mindist_bench.formats.sheets.sheet import Sheet

if TYPE_CHECKING:
    from _csv import Reader

_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*(?=\n)', re.IGNORECASE)
_CODE_FENCE = re.compile(r"^ *(?:```+|~~~+)\w* *$", re.MULTILINE)
"""The line above or below a table that was copied from a Markdown page."""
_FORMULA = re.compile(r"'*[=+\-@\t\n]")
_FORMULA_AFTER_NUL = re.compile(f"\0{_FORMULA.pattern}")
_MAX_CELL = 2**31 - 1


def parse_delimited(text: str, source: str) -> Sheet:
    if "```" in text or "~~~" in text:
        text = _CODE_FENCE.sub("", text)
    separator, start = choose_separator(text)
    text = text[start:]
    try:
        return _parse(text, separator, source)
    except _QuoteError:
        text = re.sub(rf'" +(?={re.escape(separator)}|\n|\Z)', '"', text)
    try:
        return _parse(text, separator, source)
    except _QuoteError as error:
        cause = 'a quotation mark is not closed where its cell ends; inside a cell, write it as ""'
        raise Faults(source).error(error.args[0], cause) from None


def stream_delimited(file: TextIO, beginning: str) -> Iterator[list[str]]:
    """Parse the rows one by one, without trimming their cells or checking their quoting."""
    separator, start = choose_separator(beginning)
    file.seek(0)
    lines = chain([file.readline().lstrip("\ufeff")[start:]], file)
    return _reader(lines, separator, strict=False)


def choose_separator(text: str) -> tuple[str, int]:
    """Find the separator, and the end of any first line that declares it."""
    if (declared := _SEPARATOR_LINE.match(text)) and declared[1] != '"':
        return declared[1], declared.end()
    return find_separator(text), 0


def _reader(lines: Iterable[str], separator: str, *, strict: bool) -> "Reader":
    # A tie among thousands of objects makes a long cell.
    csv.field_size_limit(_MAX_CELL)
    return csv.reader(lines, delimiter=separator, strict=strict, skipinitialspace=separator != " ")


class _QuoteError(Exception):
    """Raised where a file's quoting breaks, with the number of that row."""


def _parse(text: str, separator: str, source: str) -> Sheet:
    reader = _reader(io.StringIO(text), separator, strict=True)
    rows, numbers = [], []
    number = 1
    try:
        for record in reader:
            row = tuple(map(str.strip, record))
            if any(row):
                rows.append(row)
                numbers.append(number)
            number = reader.line_num + 1
    except csv.Error:
        raise _QuoteError(number) from None
    return Sheet(source, rows, numbers, "," if separator == ";" else ".")


def format_delimited(rows: Iterable[Sequence[object]], suffix: str) -> bytes:
    """Encode the rows in UTF-8, with a byte-order mark if Excel needs one to detect that."""
    buffer, separator = io.StringIO(), "\t" if suffix == ".tsv" else ","
    csv.writer(buffer, delimiter=separator, lineterminator="\n").writerows(rows)
    text = buffer.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def guard_formula(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def guard_formulas(texts: Sequence[str]) -> Sequence[str]:
    """Apply `guard_formula` to each text, after one search that shows whether any needs it."""
    if not _FORMULA_AFTER_NUL.search("\0" + "\0".join(texts)):
        return texts
    return [str(guard_formula(text)) for text in texts]


def unguard_formula(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
