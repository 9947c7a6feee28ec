"""Rows that share a name, but that an ignored column shows to be different people's."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from mindist_bench.formats.faults import Settings
from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.names import NO, YES, normalise_all
from mindist_bench.formats.tables.detection.agent_columns import holds_times
from mindist_bench.formats.tables.detection.evidence import ColumnEvidence
from mindist_bench.formats.tables.layouts.base import Layout
from mindist_bench.formats.tables.layouts.long_form import LongForm
from mindist_bench.problem.instance import are_distinct

_NAME = re.compile(r"(?:[^\s\d!?:;,@/()]++\s*){1,4}")
_LEAST_FILLED, _LEAST_NAME_LIKE = 0.8, 0.8
_ENOUGH_NAMES, _LEAST_DISTINCT = 8, 0.6
"""A column of names has so many values, or so many per person. A class or a meal has fewer."""


def rest_of_name(
    evidence: ColumnEvidence, agent: Sequence[int], layout: Layout, unread: Iterable[int]
) -> int | None:
    """The ignored column that completes the agents' names, if rows with one name differ in it.

    Where that is only likely, the table is refused. Where it is only possible, it is offered.
    """
    table, options = evidence.table, evidence.options
    if evidence.is_agent_stated:
        return None
    if not (unread := [col for col in unread if _may_identify(evidence, col, layout)]):
        return None
    if are_distinct(names := normalise_all(table.joined(agent))):
        return None
    columns = [col for col in unread if _tells_apart(evidence, names, col, layout)]
    if by_header := [col for col in columns if _is_name_header(evidence, col)]:
        return by_header[0]
    columns.sort(key=lambda col: _distance(col, agent))
    with_names = [col for col in columns if _holds_names(evidence, names, col)]
    is_per_row = not isinstance(layout, LongForm)
    is_adjacent = bool(with_names) and _distance(with_names[0], agent) == 1
    if is_adjacent and is_per_row:
        return with_names[0]
    if with_names and (is_adjacent or is_per_row):
        readings = _joined(evidence, agent, with_names[0])
        if options.repeats or not is_per_row:
            readings["if it does not"] = {"agent_column": table.labels(agent)}
        cause = f"rows with the same {table.quoted(agent)} differ in {table.quoted(with_names[:1])}"
        raise evidence.ambiguity(cause, readings)
    if columns and is_per_row and not options.repeats:
        table.faults.offer(_joined(evidence, agent, columns[0]))
    return None


def _distance(col: int, agent: Sequence[int]) -> int:
    return min(abs(col - own) for own in agent)


def _joined(evidence: ColumnEvidence, agent: Sequence[int], col: int) -> dict[str, Settings]:
    labels = list(map(evidence.table.label, sorted([*agent, col])))
    return {f"if column {col + 1} tells people apart": {"agent_column": labels}}


def _may_identify(evidence: ColumnEvidence, col: int, layout: Layout) -> bool:
    header, values = evidence.headers[col], evidence.values(col)
    is_filled = values.total() >= _LEAST_FILLED * len(evidence.table.rows)
    is_other = header.has(vocab.REMARK) or header.is_serial or header.is_personal_id
    if not is_filled or is_other or values.keys() <= YES | NO or holds_times(evidence, col):
        return False
    return not evidence.names_objects(col, evidence.wanted(layout) | evidence.stated)


def _tells_apart(evidence: ColumnEvidence, names: list[str], col: int, layout: Layout) -> bool:
    cells = normalise_all(evidence.table.raw_cells(col))
    if not _varies(names, cells):
        return False
    if not isinstance(layout, LongForm):
        return True
    # With a row per preference, the column may describe the object, as a course's teacher does.
    targets, *grades = (normalise_all(evidence.table.cells(own)) for own in layout.columns)
    if not _varies(targets, cells) and not are_distinct(list(filter(None, targets))):
        return False
    return not grades or _has_repeats(names, *grades) or _has_repeats(names, targets)


def _varies(keys: Sequence[str], cells: Sequence[str]) -> bool:
    """Whether two rows with one key have different cells."""
    by_key = defaultdict(set)
    for key, cell in zip(keys, cells, strict=True):
        if key and cell:
            by_key[key].add(cell)
    return any(len(own) > 1 for own in by_key.values())


def _has_repeats(names: Sequence[str], cells: Collection[str]) -> bool:
    pairs = list(filter(all, zip(names, cells, strict=True)))
    return len(set(pairs)) < len(pairs)


def _is_name_header(evidence: ColumnEvidence, col: int) -> bool:
    return evidence.headers[col].only(vocab.GIVEN_NAME | vocab.FAMILY_NAME, {"name"})


def _holds_names(evidence: ColumnEvidence, names: Sequence[str], col: int) -> bool:
    people = set(zip(names, evidence.table.raw_cells(col), strict=True))
    cells = {cell for _, cell in people if cell}
    is_varied = len(cells) >= min(_ENOUGH_NAMES, _LEAST_DISTINCT * len(people))
    like_names = list(filter(_NAME.fullmatch, cells))
    return is_varied and len(like_names) >= _LEAST_NAME_LIKE * len(cells)
