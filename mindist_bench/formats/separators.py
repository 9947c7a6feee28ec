"""Whether a text is a table, and what separates its cells."""

import csv
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from mindist_bench.problem.intake.faults import Faults
from mindist_bench.problem.intake.finding.header import (
    HEADER_SEARCH_ROWS,
    familiar_titles,
    likely_header,
    table_of,
)
from mindist_bench.problem.intake.table import Sheet
from mindist_bench.problem.intake.titles import Title, column_key

_SEPARATORS = ",;\t|"
_DOCUMENTED = frozenset({"agent", "endowment", "object", "capacity", "rank", "welfare", "choice1"})
_MAX_TITLE_LINE = 10_000
# A familiar title in the header weighs as much as this share of rows that fit below it.
_TITLE_WEIGHT = 0.1
_LEAST_DISTINCT = 0.6
_WANT_LIST_SYNTAX = re.compile(r"^\s*(?:#!|!BEGIN-|\([^)\n]*\)\s*[^\s,;|])", re.MULTILINE | re.I)
_COMMENT = re.compile(r"^[ \t]*#(?![,;\t|]).*", re.MULTILINE)
_ITEM = re.compile(r"[^\s,;:|=]+")


def find_separator(text: str) -> str:
    lines = _first_lines(text)
    return _documented_separator(lines) or max(_SEPARATORS, key=lambda one: _fit(lines, one))


def looks_like_table(text: str) -> bool:
    """Whether the text is a table rather than want lists, which may have separators too."""
    if _documented_separator(_first_lines(text)) and not re.search(r"^#!", text, re.MULTILINE):
        return True
    if _WANT_LIST_SYNTAX.search(text):
        return False
    text = _COMMENT.sub("", text)
    rows = _rows(_first_lines(text), find_separator(text))
    if 2 * sum(len(row) > 1 for row in rows) <= len(rows):
        return False
    lines = _items(text)
    sample = Sheet("", rows, range(len(rows)))
    header = [title.text for title in table_of(sample, Faults("")).titles]
    titles = _unique_titles(header, lines)
    if len(titles) > 1 or (header[0] in titles and Title(header[0]).is_bookkeeping):
        return True
    # Each want list begins with an item of its own, which other lists then name.
    offered = {items[0] for items in lines}
    linked = [not offered.isdisjoint(items[1:]) for items in lines]
    if not any(linked) or len(offered) < _LEAST_DISTINCT * len(lines):
        return True
    is_first_apart = not linked[0] and not any(lines[0][0] in items for items in lines[1:])
    return is_first_apart and len(set(map(len, rows))) == 1


def looks_like_spaced_table(text: str) -> bool:
    """Whether titles stand above the columns, with nothing but spaces between them."""
    if _WANT_LIST_SYNTAX.search(text):
        return False
    text = _COMMENT.sub("", text)
    header = next(filter(None, map(str.split, _first_lines(text))), [])
    return len(_unique_titles(header, _items(text))) > 1


def _items(text: str) -> list[list[str]]:
    return list(filter(None, map(_ITEM.findall, text.casefold().split("\n"))))


def _unique_titles(header: list[str], lines: list[list[str]]) -> list[str]:
    """An item may be called "Home" or "Wish1", but then another line offers it."""
    offered = {items[0] for items in lines[1:]}
    return [title for title in familiar_titles(header) if title.casefold() not in offered]


def _documented_separator(lines: list[str]) -> str | None:
    """The separator with which some early line has the most documented titles, if two or more."""
    scores = Counter[str]()
    for separator in _SEPARATORS:
        for line in lines:
            keys = {column_key(cell.strip('" ')) for cell in line.split(separator)}
            scores[separator] = max(scores[separator], len(_DOCUMENTED & keys))
    return next((separator for separator, score in scores.most_common(1) if score > 1), None)


def _fit(lines: list[str], separator: str) -> float:
    rows = _rows(lines, separator)
    if not rows:
        return 0
    header = rows[likely_header(rows)]
    fitting = sum(1 < len(row) <= len(header) for row in rows) / len(rows)
    return fitting + _TITLE_WEIGHT * min(len(familiar_titles(header)), 4) * (len(header) > 1)


def _rows(lines: list[str], separator: str) -> list[list[str]]:
    rows = []
    # An open quotation mark can make a cell too long. The rows before it are sample enough.
    with suppress(csv.Error):
        for record in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            if any(row := [cell.strip() for cell in record]):
                rows.append(row)
    return rows


def _first_lines(text: str) -> list[str]:
    lines = islice(re.finditer(r"[^\n]+", text), HEADER_SEARCH_ROWS)
    return [line[0][:_MAX_TITLE_LINE] for line in lines]
