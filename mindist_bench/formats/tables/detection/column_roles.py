"""Finding the role of each column, and refusing to ignore any that look like preferences."""

from collections.abc import Sequence
from dataclasses import replace

from mindist_bench.formats.faults import AmbiguityError
from mindist_bench.formats.names import NO, YES
from mindist_bench.formats.tables.description import Description
from mindist_bench.formats.tables.detection import agent_columns, candidates, choices
from mindist_bench.formats.tables.detection.endowment_column import find_endowment
from mindist_bench.formats.tables.detection.evidence import ColumnEvidence
from mindist_bench.formats.tables.detection.grid_columns import find_grid_columns
from mindist_bench.formats.tables.detection.grid_scale import find_scale
from mindist_bench.formats.tables.layouts.base import Layout
from mindist_bench.formats.tables.layouts.long_form import LongForm
from mindist_bench.formats.tables.layouts.row_per_agent import ChoiceColumns, Grid, OneCell
from mindist_bench.problem.errors import InputError


class NoPreferencesError(AmbiguityError):
    """Raised if a table has no layout that we know, so that it may be about something else."""


def find_columns(evidence: ColumnEvidence) -> Description:
    # The layouts that need the most evidence come first.
    grid, copies = _find_grid(evidence)
    layout: Layout | None = grid or choices.find_long_form(evidence)
    layout = layout or choices.find_one_cell(evidence) or choices.find_choice_columns(evidence)
    if layout is None:
        raise _no_preferences(evidence)
    if evidence.options.grid is not None and isinstance(layout, ChoiceColumns | OneCell):
        raise evidence.table.error(f"no columns hold a grid of {evidence.options.grid}")
    cost = find_cost(evidence, layout.columns)
    taken = {*layout.columns, *copies, *([] if cost is None else [cost])}
    agent = agent_columns.agent_by_header(evidence, taken)
    endowment = find_endowment(evidence, layout, taken, agent)
    if endowment is not None:
        taken.add(endowment)
    agent = agent or agent_columns.likely_agent(evidence, taken)
    agent = agent or ([] if endowment is None else [endowment])
    if not agent:
        raise evidence.table.missing("agent", ", or another that says whose preferences these are")
    unread = [col for col in evidence.remaining if col not in taken and col not in agent]
    personal_id = next(iter(agent_columns.personal_ids(evidence, agent)), None)
    is_open = evidence.options.within is None and endowment is not None
    groups = [col for col in unread if is_open and agent_columns.holds_groups(evidence, col)]
    columns = agent, endowment, cost, evidence.market, personal_id
    roles = Description(*columns, _with_ties(evidence, layout), evidence.named, groups)
    if (more := agent_columns.rest_of_name(evidence, roles, unread)) is not None:
        return find_columns(evidence.with_agent(sorted([*agent, more])))
    if isinstance(layout, LongForm):
        choices.refuse_resubmissions(evidence, layout)
    agent_columns.refuse_conflicting_ids(evidence, agent)
    unread = [col for col in unread if col not in evidence.table.sheet.hidden_columns]
    if unread and not (evidence.choices or evidence.options.grid):  # The user has not said.
        _refuse_ignored_objects(evidence, roles, unread)
        _refuse_weak_choices(evidence, roles, unread)
    return roles


def _with_ties(evidence: ColumnEvidence, layout: Layout) -> Layout:
    if (lists := evidence.options.lists) is not None:
        if layout.columns != layout.object_columns:
            raise evidence.table.error("the ranks or scores already say which choices are tied")
        return replace(layout, is_tied=lists == "tied")
    if isinstance(layout, OneCell) and choices.may_be_ticked(evidence, layout):
        condition = "if the lists are ticked boxes, as no two rows disagree on their order"
        evidence.table.faults.offer({condition: {"lists": "tied"}})
    return layout


def _find_grid(evidence: ColumnEvidence) -> tuple[Grid | None, list[int]]:
    """Find the grid, and any further columns on the same objects, which get no other role."""
    parts, grids = find_grid_columns(evidence)
    if not parts:
        return None, []
    labels, scale = [label for _, label in parts.values()], find_scale(evidence, parts, grids)
    return Grid(list(parts), labels, scale), [col for other in grids.values() for col in other]


def find_cost(evidence: ColumnEvidence, taken: Sequence[int]) -> int | None:
    if evidence.cost is not None or evidence.options.cost_column is not None:
        return evidence.cost
    found = [col for col in evidence.with_header(lambda header: header.is_cost) if col not in taken]
    if len(found) > 1:
        readings = evidence.per_column("cost_column", found)
        raise evidence.ambiguity("several columns could be the cost", readings)
    return found[0] if found else None


def _no_preferences(evidence: ColumnEvidence) -> InputError:
    table = evidence.table
    there = table.quoted(table.columns, 8)
    cause = f"no column is called choice1, choice2, … or the like; there are {there}"
    if not table.header_rows:
        cause = "without a header, nothing says which columns hold the preferences"
    readings = candidates.suggest(evidence) or candidates.single_columns(evidence)
    return NoPreferencesError(str(evidence.ambiguity(cause, readings)), table.faults.readings)


def _refuse_ignored_objects(
    evidence: ColumnEvidence, roles: Description, unread: list[int]
) -> None:
    table, layout, held = evidence.table, roles.layout, roles.held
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


def _refuse_weak_choices(evidence: ColumnEvidence, roles: Description, unread: list[int]) -> None:
    """Refuse choices that only their headers speak for, if other cells look like choices."""
    read, table, held = roles.layout.columns, evidence.table, roles.held
    if isinstance(roles.layout, OneCell) or read != roles.layout.object_columns:
        return
    are_names = not evidence.are_numeric(read) and not evidence.names(read) <= YES | NO
    is_documented = all(table.headers[col].is_standard for col in (*read, *held)) and held
    known = evidence.names(held) | evidence.stated
    is_explained = candidates.is_explained(evidence, read, known)
    is_supported = is_explained and evidence.names(read) - YES - NO
    if is_documented or (are_names and len(read) > 1) or (is_supported and (known or are_names)):
        return
    for group in candidates.ranking_groups(evidence, unread):
        # People may also be asked for their friends.
        names = evidence.names(group)
        are_people = 2 * len(names & evidence.names(roles.agent)) > len(names)
        if (are_people and are_names) or (is_supported and len(group) <= len(read)):
            continue
        cause = f"{table.quoted(group)} look more like preferences than {table.quoted(read)}"
        by_header = {"if the headers are right": roles.layout.settings(table)}
        raise evidence.ambiguity(cause, candidates.as_group(evidence, group) | by_header)
