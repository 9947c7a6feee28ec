"""Finding the role of each column of an instance table, before any preference is read."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from mindist_bench.formats.faults import AmbiguityError
from mindist_bench.formats.reading import Column
from mindist_bench.formats.tables import agent_columns
from mindist_bench.formats.tables.detection.endowment_column import find_endowment
from mindist_bench.formats.tables.detection.ignored_columns import (
    refuse_ignored_preferences,
)
from mindist_bench.formats.tables.detection.namesakes import rest_of_name
from mindist_bench.formats.tables.evidence import ColumnEvidence
from mindist_bench.formats.tables.layouts.base import Layout
from mindist_bench.formats.tables.layouts.choice_columns import ChoiceColumns
from mindist_bench.formats.tables.layouts.long_form import LongForm, refuse_resubmissions
from mindist_bench.formats.tables.layouts.one_cell import OneCell
from mindist_bench.formats.tables.layouts.registry import find_layout
from mindist_bench.formats.tables.suggestions import single_columns, suggest
from mindist_bench.formats.tables.table import Table
from mindist_bench.problem.errors import InputError


class NoPreferencesError(AmbiguityError):
    """The table has no layout that we know, so it may be about something else."""


@dataclass(frozen=True)
class ColumnRoles:
    """The role of each column that is read.

    Attributes:
        personal_id: a column that can tell agents apart whose names look alike.
        named: the columns that the user has asked for.
    """

    agent: Sequence[int]
    endowment: int | None
    cost: int | None
    personal_id: int | None
    layout: Layout
    named: set[int]

    @cached_property
    def read(self) -> set[int]:
        roles = (*self.agent, self.endowment, self.cost, *self.layout.columns)
        return {col for col in roles if col is not None}

    @cached_property
    def object_columns(self) -> list[int]:
        """The columns whose cells are objects, with the endowment last."""
        return [*self.layout.object_columns, *([] if self.endowment is None else [self.endowment])]

    def each(self, table: Table) -> list[Column]:
        """Every column of the table, with its role."""
        name = "the agent" if len(self.agent) == 1 else "part of the agent's name"
        roles: dict[int | None, tuple[str, str]] = {
            self.endowment: ("endowment", "the endowment, which the agent holds now"),
            self.cost: ("cost", "the cost of moving the agent"),
        }
        roles |= dict.fromkeys(self.agent, ("agent", name))
        if self.endowment in self.agent:
            roles[self.endowment] = "agent", "the agent, and the object that it holds"
        meanings = zip(self.layout.columns, self.layout.meanings(), strict=True)
        roles |= {col: ("preferences", meaning) for col, meaning in meanings}
        ignored = "ignored", "ignored"
        return [Column(table.headers[col].text, *roles.get(col, ignored)) for col in table.columns]

    def describe(self, table: Table) -> list[str]:
        """The roles in words, or nothing if every column has its documented header."""
        headers = [table.headers[col] for col in self.read]
        is_documented = all(header.is_standard and header.key != "choice" for header in headers)
        if is_documented and self.endowment is not None and not table.aliases:
            return []
        roles = [f"{table.quoted(self.agent)} as the agent"]
        if self.endowment is None:
            roles.append("no column as the endowment, so all are newcomers")
        else:
            roles.append(f"{table.quoted([self.endowment])} as the endowment")
        if self.cost is not None:
            roles.append(f"{table.quoted([self.cost])} as the cost")
        return [*roles, self.layout.describe(table)]


def find_columns(evidence: ColumnEvidence) -> ColumnRoles:
    layout = find_layout(evidence)
    if layout is None:
        raise _no_preferences(evidence)
    if evidence.options.grid is not None and isinstance(layout, ChoiceColumns | OneCell):
        raise evidence.table.error(f"no columns hold a grid of {evidence.options.grid}")
    cost = find_cost(evidence, layout.columns)
    taken = {*layout.columns, *layout.redundant_columns, *([] if cost is None else [cost])}
    agent = agent_columns.agent_by_header(evidence, taken)
    endowment = find_endowment(evidence, layout, taken, agent)
    if endowment is not None:
        taken.add(endowment)
    agent = agent or agent_columns.likely_agent(evidence, taken)
    agent = agent or ([] if endowment is None else [endowment])
    if not agent:
        raise evidence.table.missing("agent", ", or another that says whose preferences these are")
    unread = [col for col in evidence.remaining if col not in taken and col not in agent]
    if (more := rest_of_name(evidence, agent, layout, unread)) is not None:
        return find_columns(evidence.with_agent(sorted([*agent, more])))
    if isinstance(layout, LongForm):
        refuse_resubmissions(evidence, layout)
    agent_columns.refuse_conflicting_ids(evidence, agent)
    refuse_ignored_preferences(
        evidence, layout, agent, [] if endowment is None else [endowment], unread
    )
    personal_id = next(iter(agent_columns.personal_ids(evidence, agent)), None)
    return ColumnRoles(agent, endowment, cost, personal_id, layout, evidence.named)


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
