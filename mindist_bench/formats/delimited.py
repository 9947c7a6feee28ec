"""CSV and TSV, with whichever separator the header shows."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from mindist_bench.problem.intake.faults import Faults
from mindist_bench.problem.intake.table import HEADER_SEARCH_ROWS, Sheet, column_key

_SEPARATORS = ",;\t|"
_TITLES = frozenset({"agent", "endowment", "object", "capacity", "rank", "welfare", "choice1"})
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*(?=\n)', re.IGNORECASE)
_FORMULA = re.compile(r"'*[=+\-@\t\n]")
_MAX_TITLE_LINE = 10_000
_MAX_CELL = 2**31 - 1


def header_separator(text: str) -> str | None:
    """The separator with which some early line has the most known titles, if two or more."""
    lines = [line[:_MAX_TITLE_LINE] for line in _first_lines(text)]
    scores = {
        separator: max(
            len(_TITLES & {column_key(cell.strip('" ')) for cell in line.split(separator)})
            for line in lines
        )
        for separator in _SEPARATORS
    }
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] >= 2 else None


def parse_delimited(text: str, source: str) -> Sheet:
    if (declared := _SEPARATOR_LINE.match(text)) and declared[1] != '"':
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = header_separator(text) or max(",;\t", key=text[:_MAX_TITLE_LINE].count)
    # A tie among thousands of objects makes a long cell.
    csv.field_size_limit(_MAX_CELL)
    try:
        return _parse(text, separator, source)
    except _QuoteError:
        text = re.sub(rf'" +(?={re.escape(separator)}|\n|\Z)', '"', text)
    try:
        return _parse(text, separator, source)
    except _QuoteError as error:
        cause = 'a quotation mark is not closed where its cell ends; inside a cell, write it as ""'
        raise Faults(source).error(error.args[0], cause) from None


class _QuoteError(Exception):
    """Carries the row at which the quoting breaks."""


def _parse(text: str, separator: str, source: str) -> Sheet:
    reader = csv.reader(
        io.StringIO(text), delimiter=separator, strict=True, skipinitialspace=separator != " "
    )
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


def _first_lines(text: str) -> list[str]:
    lines = re.finditer(r"[^\n]+", text)
    return [line[0] for line, _ in zip(lines, range(HEADER_SEARCH_ROWS), strict=False)] or [""]


def format_delimited(rows: Iterable[Sequence[object]], separator: str = ",") -> bytes:
    """UTF-8, with a byte-order mark where Excel needs one to see that."""
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator, lineterminator="\n").writerows(rows)
    text = buffer.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def guard_formula(cell: object) -> object:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def unguard_formula(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
