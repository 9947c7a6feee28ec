"""Rows that are no agent's own: totals, footers, empty forms, vacancies and repeats."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from itertools import dropwhile, takewhile

from mindist_bench.formats.building.records import AgentRecord, Capacities
from mindist_bench.formats.faults import Faults, Place, quote, quote_some
from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.headers.header import Header
from mindist_bench.formats.names import PADDING, Names, normalise, normalise_all
from mindist_bench.formats.tables.options import REPEATS, TableOptions
from mindist_bench.formats.tables.table import Table
from mindist_bench.problem.instance import are_distinct

_REMARK = re.compile(
    r"[*†©]|(?:#|//) |.*:(?:\s|$)|(?:\S+\s+){6}|(?:\S+\s+){3}.*[a-z]{3}[.!]$|page \d"
    r"|(?:notes?|source|confidential|(?:last )?updated|exported|generated|printed|end of)\b",
    re.IGNORECASE,
)
_VACANCY = re.compile(r"\W?(?:vacant|vacancy|empty|free|unoccupied)\W*\d*", re.IGNORECASE)
_WORDS = (
    *("total", "totals", "sum", "count", "average", "mean"),
    *("totale", "totaal", "summe", "gesamt", "gesamtsumme", "insgesamt", "итого", "合计", "合計"),
)
_LABEL = re.compile(
    rf"(?:(?:grand|sub|overall)[ -]?)?(?:{'|'.join(_WORDS)})"
    r"(?:[\s:.(=].{0,40})?|.{1,40} total",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"[^\w]{0,2}\d[\d\s.,'\u2019]*[^\w]?|\d+ [a-z]+s|#\S+")


def is_total_label(cell: str) -> bool:
    return bool(_LABEL.fullmatch(cell))


def total_rows(table: Table) -> dict[int, Sequence[str]]:
    """Find the rows that have a label such as "Total" and otherwise only figures, by number."""
    labels = [row[0] or next(filter(None, row), "") for row in table.rows]
    # In the last row, a serial number or a count may stand before the label.
    labels[-1:] = [next(filter(is_total_label, row), "") for row in table.rows[-1:]]
    text = "".join(labels).lower()
    if not any(word in text for word in _WORDS):
        return {}
    return {
        number: row
        for number, row, label in zip(table.row_numbers, table.rows, labels, strict=True)
        if is_total_label(label) and sum(not _is_figure(cell) for cell in row if cell) == 1
    }


def _is_figure(cell: str) -> bool:
    return bool(_FIGURE.fullmatch(cell)) or normalise(cell) in PADDING


def without_totals(table: Table, row_numbers: Sequence[int]) -> Table:
    if row_numbers:
        rows = ", ".join(map(str, row_numbers[:10])) + (", …" if row_numbers[10:] else "")
        table.faults.note(f"ignored as a total: row {rows}")
    return table.without(row_numbers)


def without_total_capacity(seats: Capacities, records: Sequence[AgentRecord]) -> Capacities:
    """Drop a row with a total's label and the sum of the others, if nobody holds or wants it."""
    total = sum(count for _, name, count in seats.rows if not is_total_label(name))
    for row in seats.rows:
        place, name, count = row
        is_named = (name == record.endowment or name in record.choices for record in records)
        if count == total and is_total_label(name) and not any(is_named):
            seats.faults.note(f"ignored as a total: {seats.faults.name(place)}")
            return replace(seats, rows=[other for other in seats.rows if other is not row])
    return seats


def is_remark(name: str) -> bool:
    """Tell whether the text reads like a line below a table rather than like a name."""
    return bool(_REMARK.match(name))


def without_non_agents(records: list[AgentRecord], faults: Faults) -> list[AgentRecord]:
    """Drop footers and nameless rows. They hold and want nothing, so no other agent is affected."""
    choiceless = [record for record in records if not record.choices]
    if vacant := [record.agent for record in choiceless if _VACANCY.fullmatch(record.agent)]:
        faults.note(
            f"read as agents who keep their seats: {quote_some(vacant)}; "
            "a free seat has no row, and is counted among the capacities"
        )
    last = list(takewhile(_is_empty, reversed(records)))[::-1]
    if footer := list(dropwhile(lambda record: not is_remark(record.agent), last)):
        faults.note(f"ignored as a footer: {quote_some(record.agent for record in footer)}")
        records = records[: -len(footer)]
    unplaced = list(filter(_is_empty, choiceless[: len(choiceless) - len(footer)]))
    if named := [record.agent for record in unplaced if record.agent]:
        faults.note(f"read as agents who hold nothing and want nothing: {quote_some(named)}")
    if nameless := [record.place for record in unplaced if not record.agent]:
        faults.note(f"ignored rows with no agent, endowment or choice: {quote_some(nameless)}")
        return [record for record in records if record.agent or not _is_empty(record)]
    return records


def _is_empty(record: AgentRecord) -> bool:
    return not record.endowment and not record.choices


def report_capacity_row(grid: list[AgentRecord], faults: Faults) -> None:
    """Report capacities in a grid's first or last row, which would pass for an agent's grades."""
    for record in grid[:1] + grid[1:][-1:]:
        header = Header(record.agent)
        if header.only(vocab.CAPACITY, vocab.FREE) and header.words - {"cap", "max"}:
            advice = "give the capacities in a table of their own"
            faults.add(record.place, f"{quote(record.agent)} is not an agent; {advice}")


def identity_key(
    table: Table, personal_id: int | None, options: TableOptions, stated: Sequence[str]
) -> Callable[[AgentRecord], Hashable]:
    """Make a function that tells apart two agents whose names differ only in case or spaces."""
    if personal_id is not None:
        ids = zip(table.row_numbers, table.raw_cells(personal_id), strict=True)
        id_of: dict[Place, str] = dict(ids)
        return lambda record: normalise(id_of[record.place])
    # A form may have been sent again to correct the endowment, so that cannot tell agents apart.
    if options.repeats or any(header.is_time for header in table.headers):
        return lambda record: None
    objects = Names("object", stated)
    return lambda record: next(iter(objects.matches(record.endowment)), record.endowment)


def resolve_repeats(
    records: list[AgentRecord],
    faults: Faults,
    options: TableOptions,
    identity: Callable[[AgentRecord], Hashable],
) -> list[AgentRecord]:
    """Keep one record per agent. Names that look alike are one agent, unless `identity` differs."""
    keys = normalise_all([record.agent for record in records])
    if are_distinct(keys):
        return records
    alike: dict[str, list[int]] = defaultdict(list)
    for i, key in enumerate(keys):
        if key:
            alike[key].append(i)
    dropped: set[int] = set()
    for group in (group for group in alike.values() if len(group) > 1):
        identities = {records[i].agent: identity(records[i]) for i in group}
        agents = defaultdict(list)
        for i in group:
            agents[identities[records[i].agent]].append(i)
        if len(agents) > 1:
            names = quote_some(identities)
            faults.note(f"these look alike, but are read as different agents: {names}")
        for own in agents.values():
            kept = own[-1 if options.repeats == "last" else 0]
            dropped.update(set(own) - {kept})
            if options.repeats is None:
                for i in own[1:]:
                    _report(records[i], records[kept], faults)
    if dropped and options.repeats:
        agents_named = quote_some(dict.fromkeys(records[i].agent for i in sorted(dropped)))
        faults.note(f"only the {options.repeats} row counts for {agents_named}")
    # Few people send a form twice. If most rows are repeats, the agents' names are incomplete.
    if options.repeats is None and 0 < len(dropped) <= max(2, len(records) / 2):
        faults.offer({f"if each agent's {one} row counts": {"repeats": one} for one in REPEATS})
    # A refused row is kept under a unique name, so that its other faults are found too.
    if options.repeats is None:
        return [
            one._replace(agent=f"{one.agent} (row {one.place})") if i in dropped else one
            for i, one in enumerate(records)
        ]
    return [record for i, record in enumerate(records) if i not in dropped]


def _report(record: AgentRecord, first: AgentRecord, faults: Faults) -> None:
    spelling = "" if record.agent == first.agent else f" as {quote(first.agent)}"
    cause = f"agent {quote(record.agent)} is listed twice, first at {faults.name(first.place)}"
    faults.add(record.place, cause + spelling)
