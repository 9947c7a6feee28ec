"""Refusing a reading that would ignore columns which look like preferences."""

from collections.abc import Sequence

from mindist_bench.formats.names import NO, YES
from mindist_bench.formats.tables.description import Description
from mindist_bench.formats.tables.detection.evidence import ColumnEvidence
from mindist_bench.formats.tables.detection.readings import as_group, is_explained, ranking_groups
from mindist_bench.formats.tables.layouts.row_per_agent import ChoiceColumns, OneCell


def refuse_ignored_preferences(
    evidence: ColumnEvidence, roles: Description, unread: list[int]
) -> None:
    """Refuse the description, unless the user has said which columns to read."""
    unread = [col for col in unread if col not in evidence.table.sheet.hidden_columns]
    held = [] if roles.endowment is None else [roles.endowment]
    if unread and not (evidence.choices or evidence.options.grid):
        _refuse_columns_of_objects(evidence, roles, held, unread)
        _refuse_likelier_columns(evidence, roles, held, unread)


def _refuse_columns_of_objects(
    evidence: ColumnEvidence, roles: Description, held: Sequence[int], unread: list[int]
) -> None:
    table, layout = evidence.table, roles.layout
    unread = [col for col in unread if table.headers[col].text]
    if evidence.options.endowment_column is not None:
        unread = [col for col in unread if table.headers[col].is_preference]
    objects = evidence.wanted(layout) | evidence.names(held) - YES - NO | evidence.stated
    copies = [table.raw_cells(col) for col in (*roles.agent, *held)]
    with_objects = [col for col in unread if evidence.names_objects(col, objects)]
    if not (dropped := [col for col in with_objects if table.raw_cells(col) not in copies]):
        return
    readings = {"if they do not count": layout.settings(table)}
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
    evidence: ColumnEvidence, roles: Description, held: Sequence[int], unread: list[int]
) -> None:
    """Refuse choices that only their headers speak for, if other cells look like choices."""
    read, table = roles.layout.columns, evidence.table
    if isinstance(roles.layout, OneCell) or read != roles.layout.object_columns:
        return
    are_names = not evidence.are_numeric(read) and not evidence.names(read) <= YES | NO
    is_documented = all(table.headers[col].is_standard for col in (*read, *held)) and held
    known = evidence.names(held) | evidence.stated
    is_supported = evidence.names(read) - YES - NO and is_explained(evidence, read, known)
    if is_documented or (are_names and len(read) > 1) or (is_supported and (known or are_names)):
        return
    for group in ranking_groups(evidence, unread):
        # People may also be asked for their friends.
        names = evidence.names(group)
        are_people = 2 * len(names & evidence.names(roles.agent)) > len(names)
        if (are_people and are_names) or (is_supported and len(group) <= len(read)):
            continue
        cause = f"{table.quoted(group)} look more like preferences than {table.quoted(read)}"
        by_header = {"if the headers are right": roles.layout.settings(table)}
        raise evidence.ambiguity(cause, as_group(evidence, group) | by_header)
