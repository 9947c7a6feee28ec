"""Finding the role of each column of an instance table, before any preference is read."""

from collections.abc import Sequence
from dataclasses import replace

from mindist_bench.formats.faults import AmbiguityError
from mindist_bench.formats.tables.description import Description
from mindist_bench.formats.tables.detection import agent_columns, choices
from mindist_bench.formats.tables.detection.endowment_column import find_endowment
from mindist_bench.formats.tables.detection.evidence import ColumnEvidence
from mindist_bench.formats.tables.detection.grid_columns import find_grid_columns
from mindist_bench.formats.tables.detection.grid_scale import find_scale
from mindist_bench.formats.tables.detection.ignored_columns import refuse_ignored_preferences
from mindist_bench.formats.tables.detection.namesakes import holds_groups, rest_of_name
from mindist_bench.formats.tables.detection.readings import single_columns, suggest
from mindist_bench.formats.tables.layouts.base import Layout
from mindist_bench.formats.tables.layouts.long_form import LongForm
from mindist_bench.formats.tables.layouts.row_per_agent import ChoiceColumns, Grid, OneCell
from mindist_bench.problem.errors import InputError


class NoPreferencesError(AmbiguityError):
    """The table has no layout that we know, so it may be about something else."""


def find_columns(evidence: ColumnEvidence) -> Description:
    # The layouts that need the most evidence come first.
    grid, copies = _find_grid(evidence)
    layout = grid or choices.find_long_form(evidence) or choices.find_one_cell(evidence)
    if (layout := layout or choices.find_choice_columns(evidence)) is None:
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
    groups = [col for col in unread if is_open and holds_groups(evidence, col)]
    columns = agent, endowment, cost, evidence.market, personal_id
    roles = Description(*columns, _with_ties(evidence, layout), evidence.named, groups)
    if (more := rest_of_name(evidence, roles, unread)) is not None:
        return find_columns(evidence.with_agent(sorted([*agent, more])))
    if isinstance(layout, LongForm):
        choices.refuse_resubmissions(evidence, layout)
    agent_columns.refuse_conflicting_ids(evidence, agent)
    refuse_ignored_preferences(evidence, roles, unread)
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
    error = evidence.ambiguity(cause, suggest(evidence) or single_columns(evidence))
    return NoPreferencesError(str(error), table.faults.readings)
