"""Deciding whether a low or a high number is better in a grid."""

import re
from collections.abc import Mapping
from decimal import Decimal
from itertools import pairwise

from mindist_bench.formats.faults import Settings
from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.headers.header import Header, words_of
from mindist_bench.formats.sheets.numbers import is_number
from mindist_bench.formats.tables.detection.candidates import (
    Suggestions,
    could_be_ranks,
    numbered_series,
    suggest,
)
from mindist_bench.formats.tables.detection.evidence import ColumnEvidence
from mindist_bench.formats.tables.detection.grid_columns import GridsByQuestion, HeaderParts
from mindist_bench.formats.tables.layouts.grades import read_grades, stated_rank
from mindist_bench.formats.tables.options import GRIDS

_LEGEND = re.compile(
    r"\b(\d+)\s*(?:[-=(:]|is|being|for|means|as)\s*(?:the |your |my )?"
    r"(?:(best|most|top|first|1st|highest|favou?rite)|worst|least|last|lowest)",
    re.IGNORECASE,
)
_DIRECTION = re.compile(
    r"\b(?:(high|larg|bigg)|low|small)(?:er|est)?\s+(?:(?:the|number|score|rank|value)s?\W+)*"
    r"(?:is|are|=|means?|the)\s*(?:the )?(?:(better|best|more|most)|worse|worst|less|least)",
    re.IGNORECASE,
)
_ONE_NUMBER = re.compile(r"\D*(\d{1,4})\D*")
_RANKING = frozenset({"order", "rank", "ranked", "ranking", "ranks"})
_MIN_RANKED_ROWS = 5


def find_scale(evidence: ColumnEvidence, parts: HeaderParts, grids: GridsByQuestion) -> str:
    """Decide which of `GRIDS` a grid is. It is refused unless the user, headers or cells decide."""
    if evidence.options.grid is not None:
        return evidence.options.grid
    columns, questions = list(parts), {question for question, _ in parts.values()}
    # Faulty cells are reported when the grid is read.
    grades = read_grades(evidence.table.muted(), columns, "grade")
    values = {grade for column in grades for grade in column if grade is not None}
    cells = set().union(*map(evidence.table.cells, columns))
    scale = _stated_scale(" ".join(questions), cells)
    if scale is None and any(Header(question).is_negative for question in questions):
        raise evidence.ambiguity(
            f"{evidence.table.quoted(columns, 3)} may mark what is not wanted",
            {f"if they are {grid} of preferences after all": {"grid": grid} for grid in GRIDS},
        )
    labelled = (_labelled_scale(evidence, parts, other) for other in grids.values())
    scale = next(filter(None, labelled), scale) or _evident_scale(values, grades)
    readings: dict[str, Settings] = {}
    if scale != "scores":
        readings["if a low number is better"] = {"grid": "ranks"}
        if 0 in values:
            condition = "if a low number is better, but 0 means unranked"
            readings[condition] = {"grid": "ranks", "blank": "0"}
    if scale != "ranks":
        readings["if a high number is better"] = {"grid": "scores"}
    is_numbered = all(evidence.headers[col].parts[1].isdecimal() for col in columns)
    if is_numbered and evidence.names(columns) - {"0"} <= evidence.evident_objects:
        readings["if the cells are objects"] = evidence.as_choices(columns)
    if scale is None or len(readings) > 1:
        cause = f"the numbers under {evidence.table.quoted(columns, 3)} can be read in several ways"
        is_certain = scale or any(questions) or grids or evidence.evident_objects
        raise evidence.ambiguity(
            cause, readings if is_certain else _likeliest(evidence, columns, readings)
        )
    return scale


def _likeliest(evidence: ColumnEvidence, columns: list[int], as_grid: Suggestions) -> Suggestions:
    """Suggest readings for numbers that may be a grid, but also ages or the names of objects."""
    suggestions, whole = suggest(evidence), {"grid": "ranks", **evidence.as_choices(columns)}
    if not could_be_ranks(evidence, columns) and whole not in suggestions.values():
        return suggestions or as_grid
    as_choices = (key for key, one in suggestions.items() if "grid" not in one)
    return as_grid | {key: suggestions[key] for key in as_choices if numbered_series(evidence)}


def _stated_scale(question: str, cells: set[str]) -> str | None:
    if legend := _LEGEND.search("\n".join([question, *sorted(cells)])):
        return "ranks" if (int(legend[1][:9]) <= 1) == bool(legend[2]) else "scores"
    if direction := _DIRECTION.search(question):
        return "scores" if bool(direction[1]) == bool(direction[2]) else "ranks"
    if any(stated_rank(cell) for cell in cells):
        return "ranks"
    words = set(words_of(question))
    if bool(words & _RANKING) == bool(words & vocab.SCORE):
        return None
    return "ranks" if words & _RANKING else "scores"


def _labelled_scale(
    evidence: ColumnEvidence, parts: HeaderParts, other: Mapping[int, str]
) -> str | None:
    """Infer the scale from another column for each object, such as "1st choice" beside a 3."""
    cells, beside = evidence.table.cells, {name: col for col, name in other.items()}
    pairs = {
        (int(grade), label)
        for col, (_, name) in parts.items()
        for grade, label in zip(cells(col), cells(beside.get(name, col)), strict=True)
        if grade.isdecimal() and len(grade) < 10
        if _ONE_NUMBER.fullmatch(label) and not is_number(label)
    }
    labels = [label for _, label in sorted(pairs)]
    forms = {re.sub(r"\d+", "0", label) for label in labels if not stated_rank(label)}
    if len(labels) < 2 or len(forms) > 1:
        return None
    places = [int(_ONE_NUMBER.sub(r"\1", label)) for label in labels]
    if all(a > b for a, b in pairwise(places)):
        # A count of stars would not run against its own number, so in any language it is a place.
        return None if Header(labels[0]).has(vocab.SCORE) else "scores"
    is_rising = all(a < b for a, b in pairwise(places))
    return "ranks" if is_rising and all(map(stated_rank, labels)) else None


def _evident_scale(values: set[Decimal], columns: list[list[Decimal | None]]) -> str | None:
    if all(0 <= value <= 1 for value in values):
        return "scores"
    # Complete lists could be points too. But lists of different lengths that all run 1, 2, …
    # are ranks, as points for a few objects would not all start at 1.
    rows = [sorted(filter(None, row)) for row in zip(*columns, strict=True) if any(row)]
    are_rankings = all(row == list(range(1, len(row) + 1)) for row in rows)
    is_conclusive = len(rows) >= _MIN_RANKED_ROWS and len(set(map(len, rows))) > 1
    return "ranks" if are_rankings and is_conclusive else None
