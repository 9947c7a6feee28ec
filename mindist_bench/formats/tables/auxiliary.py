"""Finding the columns of a table of capacities, priorities, endowments, welfare or allocations."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from itertools import pairwise

from mindist_bench.formats.building.submarkets import with_markets, without_markets
from mindist_bench.formats.faults import Faults, quote, quote_some
from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.headers.header import Header
from mindist_bench.formats.headers.header_rows import (
    HEADER_SEARCH_ROWS,
    familiar_headers,
    likely_header_row,
    row_with,
)
from mindist_bench.formats.names import Names, is_blank_word, normalise_all
from mindist_bench.formats.sheets.numbers import is_number
from mindist_bench.formats.sheets.sheet import Sheet
from mindist_bench.formats.tables.cleaning import validation
from mindist_bench.formats.tables.cleaning.non_agent_rows import total_rows, without_totals
from mindist_bench.formats.tables.detection.agent_columns import name_parts
from mindist_bench.formats.tables.detection.sheet_roles import candidate_sheets
from mindist_bench.formats.tables.table import table_of
from mindist_bench.problem.instance import Instance


def _has_familiar_headers(sheet: Sheet) -> bool:
    return len(familiar_headers(sheet.rows[likely_header_row(sheet.rows)])) > 1


class AuxiliaryTable:
    """A table whose columns get their roles one by one. `keys` are the documented headers."""

    def __init__(
        self,
        sheets: Sequence[Sheet],
        faults: Faults,
        *keys: str,
        sheet: str | None = None,
        header_rows: int | None = None,
    ) -> None:
        offered = candidate_sheets(sheets, faults, sheet)
        documented = [one for one in offered if row_with(one.rows, keys) is not None]
        for other in documented[1:]:
            faults.of(other.source).note("ignored: an earlier sheet has the same columns")
        by_header = list(filter(_has_familiar_headers, offered))
        if not documented and len(by_header or offered) > 1:
            names = quote_some(one.name for one in by_header or offered)
            advice = f"give the right one the headers {', '.join(keys)}"
            raise faults.file_error(f"each of the sheets {names} could be the table; {advice}")
        self.table = table_of(
            (documented or by_header or offered)[0], faults, keys, header_rows=header_rows
        )
        self._roles: dict[str, list[int]] = {}
        self._markets: set[str] = set()
        self._documented = {col for key in keys if (col := self.table.with_key(key)) is not None}

    @property
    def remaining(self) -> list[int]:
        taken = self._documented.union(*self._roles.values())
        return [col for col in self.table.columns if col not in taken]

    def find(self, key: str, *searches: Callable[[], Sequence[int]]) -> int:
        """Give the role `key` to the column with that header, or else to one that a search finds.

        The searches are tried in order, until one finds any column. Finding several is a fault.
        """
        table = self.table
        if key in self._roles:
            return self._roles[key][0]
        if (col := table.with_key(key)) is None:
            found = next(filter(None, (search() for search in searches)), ())
            if not found:
                raise table.missing(key)
            if len(found) > 1:
                candidates = table.quoted(found)
                raise table.error(f"each of {candidates} could be the {key}; call one {quote(key)}")
            col = found[0]
        return self.assign(key, col)

    def assign(self, key: str, *columns: int) -> int:
        self._roles[key] = list(columns)
        return columns[0]

    def find_agent(self, instance: Instance, objects: Collection[str] = ()) -> None:
        """Find the columns of the agent and of any market, and drop any row of totals.

        A row that begins with an agent, or with one of `objects`, is not a row of totals.
        """
        table, names, agents = self.table, instance.agents, Names("agent", instance.agents)
        if instance.submarkets:
            unranked = self.with_header(
                lambda header: not header.has(vocab.PRIORITY | vocab.WELFARE)
            )
            for col in self.containing(instance.submarkets, unranked, 1)[:1]:
                self.assign("market", col)
            self._markets = set(instance.submarkets)
        totals = total_rows(table).items()
        starts = Names("name", [*names, *objects]) if totals and objects else agents
        true_totals = [n for n, row in totals if not starts.matches(next(filter(None, row)))]
        table = self.table = without_totals(table, true_totals)
        if table.with_key("agent") is None and (parts := self._name_parts(agents)):
            self.assign("agent", *parts)
            return
        people = self.with_header(lambda header: header.is_agent)
        not_objects = self.with_header(lambda header: not header.is_object)
        self.find(
            "agent",
            lambda: self.containing(names, people)[:1],
            lambda: self.containing(names, not_objects)[:1],
            lambda: self.containing(names, self.remaining)[:1],
            lambda: people[:1],
        )

    def _name_parts(self, agents: Names) -> Sequence[int]:
        """Find two neighbouring columns that together, in either order, hold the agents' names."""
        sample = replace(self.table, rows=self.table.rows[:HEADER_SEARCH_ROWS])
        pairs = list(pairwise(self.remaining))
        for parts in [name_parts(sample, self.remaining), *pairs, *(pair[::-1] for pair in pairs)]:
            cells = zip(*map(sample.raw_cells, parts), strict=True)
            if any(all(name) and agents.matches(" ".join(name)) for name in cells):
                return parts
        return []

    def agents(self) -> list[str]:
        return self.table.joined(self._roles["agent"])

    def pairs(self, instance: Instance, objects: list[str]) -> tuple[list[str], list[str]]:
        """Give each row's agent and object, with their market if the instance has several."""
        if not instance.submarkets:
            return self.agents(), objects
        markets = self.table.joined(self._roles.get("market", [])) or [""] * len(objects)
        return with_markets(instance, self.agents(), objects, markets)

    def with_header(self, fits: Callable[[Header], bool]) -> list[int]:
        return [col for col in self.remaining if fits(self.table.headers[col])]

    def numeric(self, columns: Sequence[int]) -> list[int]:
        """Pick the columns in which most filled cells are numbers."""
        filled = {col: self._filled(col) for col in columns}
        return [col for col in filled if 2 * sum(map(is_number, filled[col])) > len(filled[col])]

    def containing(
        self, names: Collection[str], columns: Sequence[int], least: float = 0.5
    ) -> list[int]:
        """Pick the columns in which at least this share of the cells are `names`, best first."""
        keys = set(normalise_all([*names, *without_markets(names, self._markets)]))
        filled = {col: cells for col in columns if (cells := self._filled(col))}
        shares = {col: sum(map(keys.__contains__, own)) / len(own) for col, own in filled.items()}
        return sorted((col for col in shares if shares[col] >= least), key=lambda col: -shares[col])

    def _filled(self, col: int) -> list[str]:
        keys = normalise_all(self.table.cells(col))
        return [key for key in keys if key and not is_blank_word(key)]

    def finish(self, *, expects_more: bool = False) -> None:
        """Validate the columns that have a role, and log a note on how the table was read.

        With `expects_more`, further columns are normal, as in a plan, and need no note.
        """
        table = self.table
        read = set().union(*self._roles.values())
        validation.refuse_cell_errors(table, read)
        validation.report_hidden(table, read)
        is_obvious = all(table.headers[own[0]].key == key for key, own in self._roles.items())
        if not (is_obvious and expects_more):
            roles = [f"{table.quoted(own)} as the {key}" for key, own in self._roles.items()]
            validation.report_extra_cells(table)
            validation.note_reading(table, [] if is_obvious else roles, read)
