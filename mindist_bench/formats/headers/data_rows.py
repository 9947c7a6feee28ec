"""Telling a row of data from a header, by how much it resembles the other rows."""

import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto
from itertools import pairwise, zip_longest

from mindist_bench.formats.headers.header import Header
from mindist_bench.formats.names import is_blank_word, normalise_all

Rows = Sequence[Sequence[str]]

_SAMPLED_ROWS, _SAMPLED_COLUMNS = 100, 50
_LONGEST_SCALE = 5
_NUMBER = re.compile(r"[+-]?\d+(?:[.,]\d+)?")


class RowKind(Enum):
    HEADER = auto()
    DATA = auto()
    UNCLEAR = auto()


class _Sign(Enum):
    """What one cell shows. Numbers may head columns too, so they show less than text does."""

    DATE_OR_ADDRESS = auto()
    SAME_TEXT = auto()
    SAME_NUMBERS = auto()
    NEW_TEXT = auto()
    HEADING = auto()
    NOTHING = auto()


def row_kind(rows: Rows, index: int) -> RowKind:
    texts = rows[index][:_SAMPLED_COLUMNS]
    # Rows higher up count too, unless they are short enough to be a banner.
    above = [row for row in rows[:index] if 2 * sum(map(bool, row)) > len(texts)]
    others = [
        row for row in [*above, *rows[index + 1 : index + 1 + _SAMPLED_ROWS]] if row != rows[index]
    ]
    keys = [normalise_all(row[: len(texts)]) for row in others]
    columns = [Counter(filter(None, cells)) for cells in zip_longest(*keys, fillvalue="")]
    for values in columns:
        for word in list(filter(is_blank_word, values)):
            del values[word]
    cells = list(zip(normalise_all(texts), columns, strict=False))
    signs = Counter(
        # Two columns are related if they share a value, counting this row's in the other one.
        _sign(
            text,
            key,
            values,
            [other for top, other in cells if top in values or other.keys() & values],
        )
        for text, (key, values) in zip(texts, cells, strict=False)
    )
    # The corner of a grid, or the header of an index column, may be empty.
    signs[_Sign.HEADING] += not texts[0] and all(row[0] for row in others)
    against = signs[_Sign.NEW_TEXT]
    if signs[_Sign.DATE_OR_ADDRESS] or signs[_Sign.SAME_TEXT] > against + signs[_Sign.HEADING]:
        return RowKind.DATA
    if signs[_Sign.HEADING]:
        return RowKind.HEADER
    alike = signs[_Sign.SAME_TEXT] + signs[_Sign.SAME_NUMBERS] * (not _could_head_a_grid(cells))
    if alike > against:
        return RowKind.DATA
    return RowKind.HEADER if against > alike + 1 else RowKind.UNCLEAR


def _sign(text: str, key: str, values: Counter[str], related: list[Counter[str]]) -> _Sign:
    if not key or not values or is_blank_word(key):
        return _Sign.NOTHING
    forms = set(map(_form, values))
    if 5 * sum(n for value, n in values.items() if _form(value) == "0") > 4 * values.total():
        if _form(key) != "0":
            return _Sign.HEADING
        is_as_long = any(len(key) == len(value) for value in values)
        return _Sign.SAME_NUMBERS if is_as_long else _Sign.NOTHING
    if values.keys() == {key}:
        return _Sign.NOTHING  # A form may export a check box as its header, or as an empty cell.
    has_one_form = len(forms) == 1 and bool(re.search("[0@]", next(iter(forms))))
    if has_one_form and _form(key) in forms and (_form(key) == "@" or _form(key).count("0") > 2):
        return _Sign.DATE_OR_ADDRESS
    if any(key in other for other in related) or (has_one_form and _form(key) in forms):
        return _Sign.SAME_TEXT
    header = Header(text)
    is_role = header.is_familiar and (header.is_agent or header.is_preference or header.is_standard)
    if is_role or (has_one_form and not re.search("[0@]", _form(key))):
        return _Sign.HEADING
    do_values_recur = len(related) > 1 or 2 * len(values) <= values.total()
    return _Sign.NEW_TEXT if do_values_recur or header.is_familiar else _Sign.NOTHING


def _form(key: str) -> str:
    """What `s01` shares with `s02`, one date with another, and all e-mail addresses."""
    return "@" if "@" in key else _NUMBER.sub("0", key)


def _could_head_a_grid(cells: Sequence[tuple[str, Counter[str]]]) -> bool:
    """Whether the row's numbers rise, as objects' do, above cells that may be grades."""
    numbered = [(key, values) for key, values in cells if _form(key) == "0"]
    if len(numbered) < 2 or not all(key.isdecimal() and len(key) < 10 for key, _ in numbered):
        return False
    steps = {int(b) - int(a) for (a, _), (b, _) in pairwise(numbered)}
    grades = set(map(str, range(max(_LONGEST_SCALE, len(numbered)) + 1)))
    return steps == {1} or (
        min(steps) > 0 and all(values.keys() <= grades for _, values in numbered)
    )
