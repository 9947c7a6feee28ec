"""The role of each column of a table. Detection finds it, and the reader only follows it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from mindist_bench.formats.reading import Column
from mindist_bench.formats.tables.layouts.base import Layout
from mindist_bench.formats.tables.table import Table


@dataclass(frozen=True)
class Description:
    """The role of each column that is read.

    Attributes:
        market: the column whose values are separate markets.
        personal_id: a column that can tell agents apart whose names look alike.
        named: the columns that the user has asked for.
        groups: the ignored columns that could be `market`.
    """

    agent: Sequence[int]
    endowment: int | None
    cost: int | None
    market: int | None
    personal_id: int | None
    layout: Layout
    named: set[int]
    groups: Sequence[int]

    @cached_property
    def read(self) -> set[int]:
        roles = (*self.agent, self.endowment, self.cost, self.market, *self.layout.columns)
        return {col for col in roles if col is not None}

    @property
    def held(self) -> list[int]:
        return [] if self.endowment is None else [self.endowment]

    @cached_property
    def object_columns(self) -> list[int]:
        """The columns whose cells are objects, with the endowment last."""
        return [*self.layout.object_columns, *self.held]

    def settings(self, table: Table) -> dict[str, Any]:
        """Give the options that leave no column's role to be guessed."""
        columns = {"endowment_column": self.endowment, "cost_column": self.cost}
        return {
            **({"sheet": table.sheet.name} if table.sheet.name else {}),
            "header_rows": len(table.header_rows),
            "agent_column": table.labels(self.agent),
            **{name: "" if col is None else table.label(col) for name, col in columns.items()},
            **self.layout.settings(table),
        }

    def each(self, table: Table) -> list[Column]:
        """List every column of the table, with its role."""
        name = "the agent" if len(self.agent) == 1 else "part of the agent's name"
        roles: dict[int | None, tuple[str, str]] = {
            self.endowment: ("endowment", "the endowment, which the agent holds now"),
            self.cost: ("cost", "the cost of moving the agent"),
            self.market: ("market", "the market; nobody moves from one to another"),
        }
        roles |= dict.fromkeys(self.agent, ("agent", name))
        if self.endowment in self.agent:
            roles[self.endowment] = "agent", "the agent, and the object that it holds"
        meanings = zip(self.layout.columns, self.layout.meanings(table), strict=True)
        roles |= {col: ("preferences", meaning) for col, meaning in meanings}
        ignored = "ignored", "ignored"
        return [Column(table.headers[col].text, *roles.get(col, ignored)) for col in table.columns]

    def describe(self, table: Table) -> list[str]:
        """Put the roles into words, or return nothing if every column has its documented header."""
        headers = [table.headers[col] for col in self.read]
        is_documented = all(header.is_standard and header.key != "choice" for header in headers)
        if is_documented and self.endowment is not None and not table.aliases:
            return []
        roles = [f"{table.quoted(self.agent)} as the agent"]
        if self.endowment is None:
            roles.append("no column as the endowment, so all are newcomers")
        else:
            roles.append(f"{table.quoted([self.endowment])} as the endowment")
        further = {"cost": self.cost, "market": self.market}.items()
        roles += [
            f"{table.quoted([col])} as the {role}" for role, col in further if col is not None
        ]
        listed = self.layout.object_columns
        columns = table.quoted(listed, 10) if listed else table.quoted(self.layout.columns, 3)
        return [*roles, f"{columns} as {self.layout.summary(table)}"]
