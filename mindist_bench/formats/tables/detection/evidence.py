"""The evidence for finding columns: what each one holds, and what the user has said."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from copy import copy
from functools import cached_property
from typing import Self

from mindist_bench.formats.faults import Readings, Settings
from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.headers.data_rows import RowKind
from mindist_bench.formats.headers.header import Header
from mindist_bench.formats.names import NO, TIE, YES, is_blank_word, normalise, normalise_all
from mindist_bench.formats.sheets.numbers import is_number
from mindist_bench.formats.tables.layouts.base import Layout
from mindist_bench.formats.tables.layouts.row_per_agent import Grid, OneCell
from mindist_bench.formats.tables.options import TableOptions
from mindist_bench.formats.tables.table import Table
from mindist_bench.problem.errors import InputError

LIST_SEPARATOR = re.compile("[;,>|→、\uff0c\uff1b]")
NO_HEADER: Readings = {"if there is no header": {"header_rows": 0}}


class ColumnEvidence:
    """A table's columns with their normalised values, and the roles that are already certain.

    Attributes:
        stated: the objects of the capacity table.
        agent: the columns that the user has named, or the one with the documented header.
        endowment, cost, market: likewise, one column.
        choices: the choice columns that the user has named.
        named: all the columns that the user has named.
        remaining: the columns that have no role yet.
    """

    def __init__(self, table: Table, options: TableOptions, stated: Collection[str] = ()) -> None:
        self.table, self.headers, self.options = table, table.headers, options
        self.stated = frozenset(normalise_all(stated)) - {""}
        self._values: dict[int, Counter[str]] = {}
        self.choices = self._named_choices()
        self.agent = list(dict.fromkeys(map(table.column, options.agent_columns)))
        named = {
            role: table.column(str(name))
            for role in ("endowment", "cost")
            if (name := getattr(options, f"{role}_column")) not in (None, "")
        }
        self.market = table.column(options.within) if options.within else None
        named |= {} if self.market is None else {"market": self.market}
        self.named = {*self.agent, *named.values(), *self.choices}
        if self.market is not None and [*self.agent, *named.values()].count(self.market) > 1:
            raise table.error("the column of the markets cannot have another role too")
        if not set(self.choices).isdisjoint([*self.agent, *named.values()]):
            raise table.error("a choice column cannot also be the agent, endowment, cost or market")
        for role in ("agent", "endowment", "cost"):
            is_unset = getattr(options, f"{role}_column") is None
            if is_unset and (col := table.with_key(role)) is not None and col not in self.named:
                named[role] = col
        self.endowment, self.cost = named.get("endowment"), named.get("cost")
        self.agent = self.agent or ([named["agent"]] if "agent" in named else [])
        taken = {*self.agent, *named.values(), *self.choices}
        self.remaining = [col for col in table.columns if col not in taken]

    @property
    def is_agent_stated(self) -> bool:
        """Whether an option or the documented header says which columns name the agents."""
        return bool(self.options.agent_columns) or self.table.with_key("agent") is not None

    def agents(self, columns: Sequence[int]) -> list[str]:
        return self.table.agents(columns, self.market)

    def with_agent(self, columns: list[int]) -> Self:
        """Copy the evidence, with these columns known to hold the agents' names."""
        other = copy(self)
        other.agent, other.remaining = columns, [c for c in self.remaining if c not in columns]
        return other

    def _named_choices(self) -> list[int]:
        given = self.options.choice_columns
        if given is None:
            return []
        names = self._split_headers(given) if isinstance(given, str) else map(str, given)
        return list(dict.fromkeys(map(self.table.column, names)))

    def _split_headers(self, text: str) -> Iterable[str]:
        """Split a list of headers at its commas, except for those that are part of a header."""
        pieces = text.split(",")
        texts = [*self.table.aliases, *(header.text for header in self.headers)]
        most = 1 + max(text.count(",") for text in texts)
        while pieces:
            sizes = range(min(most, len(pieces)), 1, -1)
            size = next((n for n in sizes if self.table.called(",".join(pieces[:n]))), 1)
            yield ",".join(pieces[:size])
            del pieces[:size]

    def values(self, col: int) -> Counter[str]:
        """Count each value in a column, without those that stand for an empty cell."""
        if col not in self._values:
            values = Counter(normalise_all(self.table.cells(col)))
            for blank in {"", *filter(is_blank_word, values)} - self.stated:
                del values[blank]
            self._values[col] = values
        return self._values[col]

    def names(self, columns: Iterable[int]) -> set[str]:
        """Collect the values of these columns, with the members of any ties among them."""
        values = set().union(*map(self.values, columns))
        return values.union(*(value.split(TIE) for value in values if TIE in value)) - {""}

    def wanted(self, layout: Layout) -> set[str]:
        """Collect the normalised names of the objects that the preferences mention."""
        if isinstance(layout, Grid):
            return set(normalise_all(layout.labels))
        if not isinstance(layout, OneCell):
            return self.names(layout.object_columns)
        lists = layout.lists(self.table, self.names_elsewhere(layout.columns)).values()
        return {normalise(name) for names, _ in lists for name in names}

    def are_numeric(self, columns: Iterable[int]) -> bool:
        filled = list(filter(self.values, columns))
        return bool(filled) and all(map(self.is_numeric, filled))

    def is_numeric(self, col: int) -> bool:
        return bool(self.values(col)) and all(map(is_number, self.values(col)))

    def share(self, col: int, names: Collection[str]) -> float:
        """Compute the share of a column's filled cells that hold one of the names, or a list."""
        values = self.values(col)
        hits = sum(n for value, n in values.items() if value in names or _is_list_of(value, names))
        return hits / max(1, values.total())

    def could_name_objects(self, col: int) -> bool:
        """Rule out ages, weights and serial numbers, which match numbered objects by chance."""
        header = self.headers[col]
        is_index = col == 0 and not header.text
        is_weight = header.only(vocab.WELFARE | {"priority", "rank"})
        return not ((header.is_metadata or is_index or is_weight) and self.is_numeric(col))

    def could_hold_preferences(self, col: int) -> bool:
        """Rule out a column that is empty, says only yes or no, or describes the person."""
        says_more = bool(self.values(col).keys() - YES - NO) or self.is_numeric(col)
        return says_more and not self.headers[col].is_metadata

    def names_objects(self, col: int, objects: Collection[str]) -> bool:
        if not self.could_name_objects(col):
            return False
        may_be_chance = self.is_numeric(col) and not self.headers[col].is_preference
        return self.share(col, objects) >= (1 if may_be_chance else 0.5)

    @cached_property
    def evident_objects(self) -> set[str]:
        """The objects that are known before the preferences are found."""
        if self.endowment is not None:
            return self.names([self.endowment]) | self.stated
        by_header = self.with_header(lambda header: header.suggests_endowment or header.is_object)
        return self.names(filter(self.could_name_objects, by_header)) | self.stated

    def names_elsewhere(self, columns: Collection[int]) -> set[str]:
        """Collect every value that might be an object, from the capacities and other columns."""
        others = set(self.table.columns) - {*columns, self.cost, self.market}
        return self.names(filter(self.could_name_objects, others)) | self.stated

    def with_header(self, fits: Callable[[Header], bool]) -> list[int]:
        return [col for col in self.remaining if fits(self.headers[col])]

    def as_choices(self, columns: Iterable[int]) -> Settings:
        return {"choice_columns": self.table.labels(columns)}

    def visible(self, columns: list[int]) -> list[int]:
        """Pick the columns that are not hidden, or all of them if all are hidden."""
        return [col for col in columns if col not in self.table.sheet.hidden_columns] or columns

    def per_column(self, option: str, columns: Sequence[int]) -> dict[str, Settings]:
        """Make one reading for each column, in which `option` names that column."""
        return {f"if it is column {col + 1}": {option: self.table.label(col)} for col in columns}

    def ambiguity(self, cause: str, readings: Readings) -> InputError:
        """Make the error for a table with several readings, and offer the settings for each."""
        self.table.faults.offer(readings)
        if self.table.header_kind is RowKind.UNCLEAR:
            self.table.faults.offer(NO_HEADER)
        return self.table.error(cause)


def _is_list_of(value: str, names: Collection[str]) -> bool:
    pieces = list(filter(None, LIST_SEPARATOR.split(value)))
    return bool(pieces) and all(piece in names for piece in pieces)
