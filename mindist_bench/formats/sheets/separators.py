"""Finding the character that separates the cells of a text table."""

import csv
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from mindist_bench.formats.headers.header import header_key
from mindist_bench.formats.headers.header_rows import (
    HEADER_SEARCH_ROWS,
    familiar_headers,
    likely_header_row,
)

_SEPARATORS = ",;\t|"
_DOCUMENTED = frozenset({"agent", "endowment", "object", "capacity", "rank", "welfare", "choice1"})
_MAX_SAMPLED_LINE = 10_000
# One familiar header adds this much to a separator's score, the share of rows that fit.
_HEADER_WEIGHT = 0.1


def find_separator(text: str) -> str:
    lines = sample_lines(text)
    return documented_separator(lines) or max(_SEPARATORS, key=lambda one: _score(lines, one))


def documented_separator(lines: list[str]) -> str | None:
    """Find the separator that gives some line the most documented headers, if two or more."""
    scores = Counter[str]()
    for separator in _SEPARATORS:
        for line in lines:
            keys = {header_key(cell.strip('" ')) for cell in line.split(separator)}
            scores[separator] = max(scores[separator], len(_DOCUMENTED & keys))
    return next((separator for separator, score in scores.most_common(1) if score > 1), None)


def _score(lines: list[str], separator: str) -> float:
    rows = split_lines(lines, separator)
    if not rows:
        return 0
    header_row = rows[likely_header_row(rows)]
    fitting = sum(1 < len(row) <= len(header_row) for row in rows) / len(rows)
    familiar = len(familiar_headers(header_row)) if len(header_row) > 1 else 0
    return fitting + _HEADER_WEIGHT * min(familiar, 4)


def split_lines(lines: list[str], separator: str) -> list[list[str]]:
    rows = []
    # An open quotation mark can make a cell too long. The rows before it are sample enough.
    with suppress(csv.Error):
        for record in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            if any(row := [cell.strip() for cell in record]):
                rows.append(row)
    return rows


def sample_lines(text: str) -> list[str]:
    lines = islice(re.finditer(r"[^\n]+", text), HEADER_SEARCH_ROWS)
    return [line[0][:_MAX_SAMPLED_LINE] for line in lines]
