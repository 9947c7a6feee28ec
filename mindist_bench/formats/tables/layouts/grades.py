"""Cells that give a grade, a rank or a score: `2`, `0,5`, `2nd choice`, `5 (best)`, or a tick."""

import re
from collections.abc import Sequence
from decimal import Decimal

from mindist_bench.formats.faults import quote
from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.headers.header import FALLBACK_POSITION, Header
from mindist_bench.formats.names import BLANK_WORDS, NO, YES, normalise
from mindist_bench.formats.sheets.numbers import is_number, parse_numbers
from mindist_bench.formats.tables.table import Table

_EXPLAINED_NUMBER = re.compile(r"(\d{1,3})\s*(?:\(\D+\)|[-=:–]\s*[^\W\d]\D*|stars?|points?)")
_UNRANKED = NO - {"0"} | BLANK_WORDS | {"unacceptable", "notinterested", "notranked", "unranked"}


def stated_rank(cell: str) -> int | None:
    """Read the rank in a cell that says in words that it is one, such as "2nd choice"."""
    header = Header(cell)
    if is_number(cell) or header.has(vocab.OBJECT | {"option"}) or len(header.words) > 3:
        return None
    return header.position if (header.position or 0) < FALLBACK_POSITION else None


def _as_number(cell: str) -> str:
    """Convert a cell to the text of a number, or to "" if it means unranked, or else leave it."""
    if is_number(cell):
        return cell
    if explained := _EXPLAINED_NUMBER.fullmatch(cell):
        return explained[1]
    if (key := normalise(cell)) in YES or key in _UNRANKED:
        return "1" if key in YES else ""
    rank = stated_rank(cell)
    return cell if rank is None else str(rank)


def holds_grades(table: Table, col: int) -> bool:
    """Tell whether most filled cells are grades. The others are then reported as faults."""
    texts = list(filter(None, map(_as_number, set(table.cells(col)))))
    return 2 * sum(map(is_number, texts)) >= len(texts)


def read_grades(table: Table, columns: Sequence[int], kind: str) -> list[list[Decimal | None]]:
    """Read each column's numbers, with `None` for a cell that is empty, unranked or faulty."""
    cells = [table.cells(col) for col in columns]
    texts = {cell: _as_number(cell) for cell in set().union(*cells)}
    values, causes = parse_numbers(set(texts.values()), table.sheet.decimal_mark)
    if causes:
        for col, column in zip(columns, cells, strict=True):
            where = f"under {quote(table.headers[col].text)}, " if len(columns) > 1 else ""
            for row, cell in zip(table.row_numbers, column, strict=True):
                if texts[cell] in causes:
                    table.faults.add(row, f"{where}the {kind} {causes[texts[cell]]}")
    # The blank word 0 stands for 0.0 too.
    blanks = set(parse_numbers(table.blank_words, ".")[0].values())
    kept = {text: value for text, value in values.items() if value not in blanks}
    grades = {cell: kept.get(text) for cell, text in texts.items()}
    return [list(map(grades.__getitem__, column)) for column in cells]
