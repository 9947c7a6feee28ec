"""Grids that have several columns for each object, such as `Oak`, `Oak - Text`, `Elm`, …."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import combinations

from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.headers.header import Header
from mindist_bench.formats.names import NO, YES, normalise
from mindist_bench.formats.tables.detection.evidence import ColumnEvidence

_DELIMITER = re.compile(r"\s+[-–/|]\s+|[\s:._(\[]+")
_LONGEST_HEADER = 200

GridsByQuestion = dict[str, dict[int, str]]
"""For each text that headers add to the objects' names, its columns and the object of each."""


def find_repeated_grids(evidence: ColumnEvidence, graded: Collection[int]) -> GridsByQuestion:
    """Several grids on the same objects, of which one is among the `graded` columns.

    `Art - I` and `Art - II` may well be two objects. So it takes more than the headers: either the
    objects are known, or the grids hold different kinds of value.
    """
    by_question: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for col in sorted({*evidence.remaining, *evidence.choices}):
        for question, name in _splits(evidence.headers[col].text):
            by_question[question][name] = col
    whole = by_question.pop(("", ""), {})
    by_objects: dict[frozenset[str], GridsByQuestion] = defaultdict(dict)
    for (before, after), columns in by_question.items():
        if len(columns) > 1 and not any(_is_place(name, whole) for name in columns):
            grids = by_objects[frozenset(columns)]
            if columns.keys() <= whole.keys():
                grids[""] = {whole[name]: name for name in columns}
            grids[before + after] = {col: name for name, col in columns.items()}
    found = [
        grids for names, grids in by_objects.items() if _repeat(evidence, names, grids, set(graded))
    ]
    return max(found, key=lambda grids: sum(map(len, grids.values())), default={})


def grid_to_read(evidence: ColumnEvidence, grids: GridsByQuestion, graded: list[int]) -> list[int]:
    """The columns with numbers, as words tend to explain those. Failing that, any with grades."""
    usable = [one for one in grids.values() if one.keys() <= set(graded) and evidence.names(one)]
    usable = [one for one in usable if evidence.are_numeric(one)] or usable
    # Beside grades, a column of 0 and 1 says what was allocated, or whether there was an answer.
    usable = [one for one in usable if not evidence.names(one) <= YES | NO] or usable
    return [col for one in usable for col in one]


def _splits(text: str) -> Iterator[tuple[tuple[str, str], str]]:
    """Each way to cut a header into the text before and after an object's name, and that name."""
    if text:
        yield ("", ""), text
    for cut in _DELIMITER.finditer(text) if len(text) < _LONGEST_HEADER else ():
        left, right = text[: cut.start()], text[cut.end() :]
        if left and right:
            yield ("", text[cut.start() :]), left
            closing = {"(": ")", "[": "]"}.get(cut[0][-1], "")
            yield (text[: cut.end()], ""), right.removesuffix(closing)


def _is_place(name: str, headers: Collection[str]) -> bool:
    """Whether the text may number the choices, as in `Choice 1` and `Reason 1`."""
    return (name.isdecimal() and name not in headers) or Header(name).position is not None


def _repeat(
    evidence: ColumnEvidence, names: Collection[str], grids: GridsByQuestion, graded: set[int]
) -> bool:
    """Whether these grids are about the objects `names`, and not about an object per column."""
    columns = [col for grid in grids.values() for col in grid]
    longer = (evidence.headers[col].text for col in columns if col not in grids.get("", ()))
    known = evidence.evident_objects
    if len(grids) < 2 or len(set(columns)) < len(columns) or known & set(map(normalise, longer)):
        return False
    if known & set(map(normalise, names)):
        return any(evidence.are_numeric(grid) or graded & grid.keys() for grid in grids.values())
    if not any(grid.keys() <= graded for grid in grids.values()):
        return False
    if any(Header(question).has(vocab.RANK | vocab.WELFARE) for question in grids):
        return True
    filled = [grid for grid in grids.values() if evidence.names(grid)]
    are_mixed = len({evidence.are_numeric(grid) for grid in filled}) > 1
    return are_mixed and any(
        a.isdisjoint(b) for a, b in combinations(map(evidence.names, filled), 2)
    )
