"""Telling a row of data from a header, by how much it resembles the other rows."""

import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto
from itertools import pairwise, zip_longest
from typing import NamedTuple

from mindist_bench.formats.headers.header import Header
from mindist_bench.formats.names import is_blank_word, normalise_all

Rows = Sequence[Sequence[str]]

_SAMPLED_ROWS, _SAMPLED_COLUMNS = 100, 50
_LONGEST_SCALE = 5  # of ratings
_MOSTLY = 0.8
_PATTERNED = re.compile("[0@]")
_NUMBER = re.compile(r"[+-]?\d+(?:[.,]\d+)?")


class RowKind(Enum):
    HEADER = auto()
    DATA = auto()
    UNCLEAR = auto()


class _Sign(Enum):
    """What one cell shows, from the strongest sign of data to the strongest sign of a header."""

    DATE_OR_ADDRESS = auto()  # above more of the same
    SAME_TEXT = auto()  # it occurs in other rows, or has their form
    SAME_NUMBERS = auto()  # which shows less, as numbers may head columns too
    NOTHING = auto()
    NEW_TEXT = auto()  # above values that recur
    HEADING = auto()  # a known header, or text above numbers


class _Cell(NamedTuple):
    """A cell of the row in question, its normalised text, and the other values of its column."""

    text: str
    key: str
    others: Counter[str]


def row_kind(rows: Rows, index: int) -> RowKind:
    cells = _cells(rows, index)
    signs = Counter(_sign(cell, cells) for cell in cells)
    alike, unlike = signs[_Sign.SAME_TEXT], signs[_Sign.NEW_TEXT]
    # The corner of a grid, or the header of an index column, may be empty.
    headings = signs[_Sign.HEADING] + (not rows[index][0] and bool(cells and cells[0].others))
    if signs[_Sign.DATE_OR_ADDRESS] or alike > unlike + headings:
        return RowKind.DATA
    if headings:
        return RowKind.HEADER
    if not _could_head_a_grid(cells):
        alike += signs[_Sign.SAME_NUMBERS]
    if alike > unlike:
        return RowKind.DATA
    return RowKind.HEADER if unlike > alike + 1 else RowKind.UNCLEAR


def _cells(rows: Rows, index: int) -> list[_Cell]:
    texts = rows[index][:_SAMPLED_COLUMNS]
    # Rows higher up count too, unless they are short enough to be a banner.
    above = [row for row in rows[:index] if 2 * sum(map(bool, row)) > len(texts)]
    others = [*above, *rows[index + 1 : index + 1 + _SAMPLED_ROWS]]
    keys = [normalise_all(row[: len(texts)]) for row in others if row != rows[index]]
    columns = (
        Counter(key for key in column if key and not is_blank_word(key))
        for column in zip_longest(*keys, fillvalue="")
    )
    return list(map(_Cell, texts, normalise_all(texts), columns))


def _sign(cell: _Cell, row: list[_Cell]) -> _Sign:
    text, key, others = cell
    if not key or not others or is_blank_word(key):
        return _Sign.NOTHING
    form, forms = _form(key), Counter(map(_form, others.elements()))
    if forms["0"] > _MOSTLY * others.total():
        if form != "0":
            return _Sign.HEADING
        return _Sign.SAME_NUMBERS if len(key) in map(len, others) else _Sign.NOTHING
    if others.keys() == {key}:
        return _Sign.NOTHING  # A form may export a check box as its header, or as an empty cell.
    has_one_form = len(forms) == 1 and all(map(_PATTERNED.search, forms))
    if has_one_form and form in forms:
        return _Sign.DATE_OR_ADDRESS if form == "@" or form.count("0") > 2 else _Sign.SAME_TEXT
    # Columns that share values draw on the same objects.
    related = [one for one in row if one.key in others or one.others.keys() & others]
    if any(key in one.others for one in related):
        return _Sign.SAME_TEXT
    header = Header(text)
    is_role = header.is_familiar and (header.is_agent or header.is_preference or header.is_standard)
    if is_role or (has_one_form and not _PATTERNED.search(form)):
        return _Sign.HEADING
    do_values_recur = len(related) > 1 or 2 * len(others) <= others.total()
    return _Sign.NEW_TEXT if do_values_recur or header.is_familiar else _Sign.NOTHING


def _form(key: str) -> str:
    """Return the pattern that `s01` shares with `s02`, one date with another, and all e-mails."""
    return "@" if "@" in key else _NUMBER.sub("0", key)


def _could_head_a_grid(cells: list[_Cell]) -> bool:
    """Tell whether the row's numbers count up, or else rise above cells that may be grades."""
    numbered = [cell for cell in cells if _form(cell.key) == "0"]
    if len(numbered) < 2 or not all(one.key.isdecimal() and len(one.key) < 10 for one in numbered):
        return False
    steps = {int(right.key) - int(left.key) for left, right in pairwise(numbered)}
    grades = set(map(str, range(max(_LONGEST_SCALE, len(numbered)) + 1)))
    are_graded = all(cell.others.keys() <= grades for cell in numbered)
    return steps == {1} or (min(steps) > 0 and are_graded)
