"""Rows that share a name, but that an ignored column shows to be different people's."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from mindist_bench.formats.faults import Readings
from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.names import NO, YES, normalise_all
from mindist_bench.formats.tables.agent_columns import agent_names, holds_times
from mindist_bench.formats.tables.evidence import ColumnEvidence
from mindist_bench.formats.tables.layouts.base import Layout
from mindist_bench.formats.tables.layouts.long_form import LongForm
from mindist_bench.problem.instance import are_distinct

_NAME = re.compile(r"(?:[^\s\d!?:;,@/()]++\s*){1,4}")
_LEAST_FILLED, _LEAST_NAME_LIKE = 0.8, 0.8
_ENOUGH_NAMES, _LEAST_DISTINCT = 8, 0.6
"""A column with fewer values than either, the second being a share, may hold a class or a meal."""


def rest_of_name(
    evidence: ColumnEvidence, agent: Sequence[int], layout: Layout, unread: Iterable[int]
) -> int | None:
    """The ignored column that completes the agents' names, if rows with one name differ in it.

    Where that is only likely, the table is refused. Where it is only possible, it is offered.
    """
    table, options = evidence.table, evidence.options
    if options.agent_columns or table.with_key("agent") is not None:
        return None
    if not (unread := [col for col in unread if _may_identify(evidence, col, layout)]):
        return None
    if are_distinct(names := normalise_all(agent_names(table, agent))):
        return None
    telling = [col for col in unread if _tells_apart(evidence, names, col, layout)]
    if not telling:
        return None

    def distance(col: int) -> int:
        return min(abs(col - own) for own in agent)

    col = min(
        telling,
        key=lambda one: (
            not _is_name_header(evidence, one),
            not _holds_names(evidence, names, one),
            distance(one),
        ),
    )
    is_per_row, has_names = not isinstance(layout, LongForm), _holds_names(evidence, names, col)
    if _is_name_header(evidence, col) or (has_names and is_per_row and distance(col) == 1):
        return col
    apart: Readings = {
        f"if column {col + 1} tells people apart": {
            "agent_column": [table.label(one) for one in sorted([*agent, col])]
        }
    }
    if has_names and (is_per_row or distance(col) == 1):
        together: Readings = {"if it does not": {"agent_column": list(map(table.label, agent))}}
        cause = f"rows with the same {table.quoted(agent)} differ in {table.quoted([col])}"
        is_plausible = options.repeats or not is_per_row
        raise evidence.ambiguity(cause, {**apart, **together} if is_plausible else apart)
    if is_per_row and not options.repeats:
        table.faults.offer(apart)
    return None


def _may_identify(evidence: ColumnEvidence, col: int, layout: Layout) -> bool:
    header, values = evidence.headers[col], evidence.values(col)
    is_filled = values.total() >= _LEAST_FILLED * len(evidence.table.rows)
    is_other = header.has(vocab.REMARK) or header.is_serial or header.is_personal_id
    if not is_filled or is_other or values.keys() <= YES | NO or holds_times(evidence, col):
        return False
    return not evidence.names_objects(col, layout.objects(evidence) | evidence.stated)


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
    return is_varied and sum(
        bool(_NAME.fullmatch(cell)) for cell in cells
    ) >= _LEAST_NAME_LIKE * len(cells)
