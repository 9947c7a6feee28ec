"""Refusing a reading that would ignore columns which look like preferences."""

from collections.abc import Sequence

from mindist_bench.formats.names import NO, YES
from mindist_bench.formats.tables.evidence import ColumnEvidence
from mindist_bench.formats.tables.layouts.base import Layout
from mindist_bench.formats.tables.layouts.choice_columns import ChoiceColumns
from mindist_bench.formats.tables.layouts.long_form import LongForm
from mindist_bench.formats.tables.likeness import are_numeric, ranking_groups, share_in_common
from mindist_bench.formats.tables.suggestions import as_group


def refuse_ignored_preferences(
    evidence: ColumnEvidence,
    layout: Layout,
    agent: Sequence[int],
    held: Sequence[int],
    unread: list[int],
) -> None:
    """`held` is the endowment's column, if any. What the user has said to read is never refused."""
    unread = [col for col in unread if col not in evidence.table.sheet.hidden_columns]
    if unread and not (evidence.choices or evidence.options.grid):
        _refuse_columns_of_objects(evidence, layout, agent, held, unread)
        _refuse_likelier_columns(evidence, layout, agent, held, unread)


def _refuse_columns_of_objects(
    evidence: ColumnEvidence,
    layout: Layout,
    agent: Sequence[int],
    held: Sequence[int],
    unread: list[int],
) -> None:
    table = evidence.table
    unread = [col for col in unread if table.headers[col].text]
    if evidence.options.endowment_column is not None:
        unread = [col for col in unread if table.headers[col].is_preference]
    objects = layout.objects(evidence) | evidence.names(held) - YES - NO | evidence.stated
    copies = [table.raw_cells(col) for col in (*agent, *held)]
    with_objects = [col for col in unread if evidence.names_objects(col, objects)]
    if not (dropped := [col for col in with_objects if table.raw_cells(col) not in copies]):
        return
    readings = {"if they do not count": layout.settings(evidence)}
    if not held and len(dropped) == 1:
        readings["if they are the endowments"] = {"endowment_column": table.label(dropped[0])}
    if not isinstance(layout, ChoiceColumns):
        readings["if they count instead"] = evidence.as_choices(dropped)
    else:
        is_last = min(dropped) > min(layout.columns)
        order = [*layout.columns, *dropped] if is_last else [*dropped, *layout.columns]
        readings["if they are choices"] = evidence.as_choices(order)
    cause = f"the cells under {table.quoted(dropped)} name objects, but their role is not clear"
    raise evidence.ambiguity(cause, readings)


def _refuse_likelier_columns(
    evidence: ColumnEvidence,
    layout: Layout,
    agent: Sequence[int],
    held: Sequence[int],
    unread: list[int],
) -> None:
    """Refuse choices that only their headers speak for, if other cells look like choices."""
    read, table = layout.columns, evidence.table
    if not isinstance(layout, ChoiceColumns | LongForm) or read != layout.object_columns:
        return
    are_names = not are_numeric(evidence, read) and not evidence.names(read) <= YES | NO
    is_documented = all(table.headers[col].is_standard for col in (*read, *held)) and held
    known = evidence.names(held) | evidence.stated
    is_supported = evidence.names(read) - YES - NO and share_in_common(evidence, read, known) >= 0.5
    if is_documented or (are_names and len(read) > 1) or (is_supported and (known or are_names)):
        return
    for group in ranking_groups(evidence, unread):
        # People may also be asked for their friends.
        names = evidence.names(group)
        are_people = 2 * len(names & evidence.names(agent)) > len(names)
        if (are_people and are_names) or (is_supported and len(group) <= len(read)):
            continue
        cause = f"{table.quoted(group)} look more like preferences than {table.quoted(read)}"
        by_header = {"if the headers are right": layout.settings(evidence)}
        raise evidence.ambiguity(cause, as_group(evidence, group) | by_header)
