"""Grids that have several columns for each object, such as `Oak`, `Oak - Text`, `Elm`, …."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import combinations

from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.headers.header import Header
from mindist_bench.formats.names import normalise
from mindist_bench.formats.tables.evidence import ColumnEvidence
from mindist_bench.formats.tables.likeness import are_numeric

_DELIMITER = re.compile(r"\s+[-–/|]\s+|[\s:._(\[]+")
_LONGEST_HEADER = 200

Views = dict[str, dict[int, str]]
"""By the words that their headers add to the objects' names, columns and the object of each."""


def find_views(evidence: ColumnEvidence, grid: Collection[int]) -> Views:
    """The sets of columns that repeat the same objects, of which one set is part of `grid`.

    `Art - I` and `Art - II` may well be two objects. So it takes more than the headers: either the
    objects are known, or the sets hold different kinds of value.
    """
    by_affix: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for col in sorted({*evidence.remaining, *evidence.choices}):
        for affix, stem in _splits(evidence.headers[col].text):
            by_affix[affix][stem] = col
    bare = by_affix.pop(("", ""), {})
    by_objects: dict[frozenset[str], Views] = defaultdict(dict)
    for (before, after), stems in by_affix.items():
        if len(stems) > 1 and not any(_is_place(stem, bare) for stem in stems):
            views = by_objects[frozenset(stems)]
            if stems.keys() <= bare.keys():
                views[""] = {bare[stem]: stem for stem in stems}
            views[before + after] = {col: stem for stem, col in stems.items()}
    found = [views for views in by_objects.values() if _are_views(evidence, views, grid)]
    return max(found, key=lambda views: sum(map(len, views.values())), default={})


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


def _is_place(stem: str, headers: Collection[str]) -> bool:
    """Whether the text may number the choices, as in `Choice 1` and `Reason 1`."""
    is_number = stem.isdecimal() and stem not in headers
    return is_number or Header(stem).position is not None


def _are_views(evidence: ColumnEvidence, views: Views, grid: Collection[int]) -> bool:
    columns = [col for view in views.values() for col in view]
    if len(views) < 2 or len(set(columns)) < len(columns):
        return False
    known = evidence.evident_objects
    if any(
        normalise(evidence.headers[col].text) in known
        for affix in views
        if affix
        for col in views[affix]
    ):
        return False
    if any(normalise(stem) in known for stem in next(iter(views.values())).values()):
        return any(
            are_numeric(evidence, view) or not view.keys().isdisjoint(grid)
            for view in views.values()
        )
    if not any(view.keys() <= set(grid) for view in views.values()):
        return False
    kinds = {are_numeric(evidence, view) for view in views.values() if evidence.names(view)}
    are_named = any(Header(affix).has(vocab.RANK | vocab.WELFARE) for affix in views)
    values = (evidence.names(view) for view in views.values())
    return are_named or (
        len(kinds) > 1 and any(a.isdisjoint(b) for a, b in combinations(values, 2))
    )
