"""Ignored columns that tell rows apart: the rest of a name, or a separate market."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from mindist_bench.formats.faults import Settings, quote
from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.names import NO, YES, normalise_all
from mindist_bench.formats.tables.description import Description
from mindist_bench.formats.tables.detection.agent_columns import holds_times
from mindist_bench.formats.tables.detection.evidence import ColumnEvidence
from mindist_bench.formats.tables.layouts.base import Layout
from mindist_bench.formats.tables.layouts.long_form import LongForm
from mindist_bench.problem.instance import are_distinct

_NAME = re.compile(r"(?:[^\s\d!?:;,@/()]++\s*){1,4}")
_LEAST_FILLED, _LEAST_NAME_LIKE = 0.8, 0.8
_ENOUGH_NAMES, _LEAST_DISTINCT = 8, 0.6
"""A column of names has so many values, or so many per person. A class or a meal has fewer."""
_MARK = re.compile(r"\W*(?:\d\d?|100)\W*|.*\d\D+\d.*")
"""A small number, or a text with two numbers, such as a decimal, a date or a time."""
_LETTER_MARK = re.compile(r"[a-f][+-]?")


def holds_groups(evidence: ColumnEvidence, col: int) -> bool:
    """Tell whether an ignored column sorts the rows into a few groups, which may be markets."""
    header, values, rows = evidence.headers[col], evidence.values(col), len(evidence.table.rows)
    is_few = 1 < len(values) <= min((rows + 1) / 2, 3 * rows**0.5)
    if not is_few or values.total() < _LEAST_FILLED * rows or values.keys() <= YES | NO:
        return False
    is_scale = len(values) > 2 and all(map(_LETTER_MARK.fullmatch, values))
    are_marks = is_scale or 2 * len(list(filter(_MARK.fullmatch, values))) > len(values)
    is_other = header.is_metadata or header.has(vocab.REMARK | vocab.SCORE)
    return header.is_object or not (are_marks or is_other)


def rest_of_name(evidence: ColumnEvidence, roles: Description, unread: Iterable[int]) -> int | None:
    """The ignored column that completes the agents' names, if rows with one name differ in it.

    Where that is only likely, the table is refused. Where it is only possible, it is offered.
    """
    table, options, agent, layout = evidence.table, evidence.options, roles.agent, roles.layout
    unread = [col for col in unread if _may_identify(evidence, col, layout)]
    if not unread or are_distinct(names := normalise_all(evidence.agents(agent))):
        return None
    held = [] if roles.endowment is None else normalise_all(table.cells(roles.endowment))
    columns = [col for col in unread if _tells_apart(evidence, names, col, layout)]
    markets = [col for col in roles.groups if held and (col in columns or _varies(names, held))]
    for label in table.labels(c for c in markets if _varies(names, table.groups(c))):
        table.faults.offer({f"if each {quote(label)} is a separate market": {"within": label}})
    if evidence.is_agent_stated:
        return None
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
        # In a form, the second row may be a correction, and a serial number counts the answers.
        serial = [col for col in columns if evidence.headers[col].is_serial]
        is_doubtful = markets or any(header.is_time for header in evidence.headers)
        are_two = held and not _has_repeats(names, held) and not are_distinct(table.joined(agent))
        if serial and are_two and not is_doubtful:
            return serial[0]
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
    is_other = header.has(vocab.REMARK) or header.is_personal_id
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
    is_varied &= not evidence.headers[col].is_serial
    return is_varied and len(like_names) >= _LEAST_NAME_LIKE * len(cells)
