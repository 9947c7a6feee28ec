"""Numbers as spreadsheets save them, with a decimal point or comma and grouped thousands."""

import re
from collections.abc import Collection
from decimal import Decimal

from mindist_bench.formats.faults import quote
from mindist_bench.formats.names import PADDING, normalise
from mindist_bench.problem.amounts import parse_amount


def _number_pattern(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{group}\s'\u2019]\d{{3}})+|\d*"
    return re.compile(rf"([+-]?)(?=\D?\d)({whole})(?:[{mark}](\d*))?([eE][+-]?\d{{1,3}})?")


_PATTERNS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def parse_numbers(
    cells: Collection[str], usual_mark: str
) -> tuple[dict[str, Decimal], dict[str, str]]:
    """Parse a column's cells into values, with the cause for each faulty one.

    Empty cells get neither.

    `1,234` is read with the decimal mark of the column's other cells. If they show none, it is read
    only if its own mark is the file's `usual_mark`. Anything else would be a guess.
    """
    readings = {cell: _readings(cell) for cell in cells if cell and normalise(cell) not in PADDING}
    marks = {mark for reading in readings.values() if len(reading) == 1 for mark in reading}
    values, causes = {}, {}
    for cell, reading in readings.items():
        texts = set(reading.values())
        if len(texts) > 1 and len(marks) == 1:
            texts = {reading[mark] for mark in marks}
        elif len(texts) > 1 and not marks and usual_mark in cell:
            texts = {reading[usual_mark]}
        if not texts:
            causes[cell] = f"{quote(cell)} is not a number"
        elif len(texts) > 1:
            either = " or ".join(sorted(texts))
            causes[cell] = f"{quote(cell)} could be {either}; write it unambiguously"
        else:
            try:
                values[cell] = parse_amount(texts.pop())
            except ValueError as fault:
                causes[cell] = str(fault)
    return values, causes


def is_number(cell: str) -> bool:
    return bool(_readings(cell))


def _readings(cell: str) -> dict[str, str]:
    readings = {}
    for mark, pattern in _PATTERNS.items():
        if len(cell) < 100 and (match := pattern.fullmatch(cell.replace("−", "-"))):
            sign, whole, fraction, exponent = match.groups(default="")
            digits = re.sub(r"\D", "", whole)
            readings[mark] = f"{sign}{digits}{'.' if fraction else ''}{fraction}{exponent}"
    return readings
