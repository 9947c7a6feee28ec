"""Rows that sum up the others."""

import re
from collections.abc import Sequence

from mindist_bench.problem.intake.names import PADDING, loose
from mindist_bench.problem.intake.table import Table

_LABEL = re.compile(
    r"(?:(?:grand|sub|overall)[ -]?)?"
    r"(?:total[se]?|totaal|sum|summe|gesamt|count|average|mean)"
    r"(?: (?:of )?(?:costs?|agents|tenants|students|people|seats|responses|rows))?"
    r"(?:\s*[:(=].{0,40}|\s*\.)?",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"[^\w]{0,2}\d[\d\s.,'\u2019]*[^\w]?|\d+ [a-z]+s|#\S+")


def is_total_label(cell: str) -> bool:
    return bool(_LABEL.fullmatch(cell))


def total_rows(table: Table) -> dict[int, Sequence[str]]:
    """By their numbers, the rows that have a label such as "Total" and otherwise only figures."""
    is_label = _LABEL.fullmatch
    return {
        number: row
        for number, row in zip(table.row_numbers, table.rows, strict=True)
        if is_label(row[0] or next(filter(None, row), ""))
        if all(_FIGURE.fullmatch(c) or loose(c) in PADDING for c in list(filter(None, row))[1:])
    }


def without_totals(table: Table, row_numbers: Sequence[int]) -> Table:
    if row_numbers:
        rows = ", ".join(map(str, row_numbers[:10])) + (", …" if row_numbers[10:] else "")
        table.faults.note(f"ignored as a total: row {rows}")
    return table.without(row_numbers)
