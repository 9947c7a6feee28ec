"""Reading a table's cells into an instance, as its description says."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from mindist_bench.formats.building import submarkets, unheld
from mindist_bench.formats.building.builder import build
from mindist_bench.formats.building.records import UNIT_COST, AgentRecord, Capacities
from mindist_bench.formats.faults import Place, quote, quote_some
from mindist_bench.formats.names import PADDING, TIE, normalise
from mindist_bench.formats.reading import Grouping, Reading, example_in_words
from mindist_bench.formats.sheets.numbers import is_number
from mindist_bench.formats.tables.cleaning import non_agent_rows, object_names, validation
from mindist_bench.formats.tables.description import Description
from mindist_bench.formats.tables.layouts.base import AgentCells
from mindist_bench.formats.tables.options import TableOptions
from mindist_bench.formats.tables.table import Table
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.instance import Instance


def read_described(
    table: Table, columns: Description, seats: Capacities, options: TableOptions
) -> Reading:
    stated, faults, left_out = seats.objects, table.faults, len(table.rows)
    table = non_agent_rows.without_totals(table, _true_totals(table, columns, stated))
    table = validation.without_previews(table)
    _validate(table, columns, options, stated)
    records = columns.layout.records(table, _agent_cells(table, columns, stated))
    if columns.layout.is_tied:
        records = [one._replace(tiers=[0] * len(one.choices)) for one in records]
    left_out += len(records) - len(table.rows)
    if not table.is_literal:
        records = object_names.resolve_objects(records, stated, table, options)
        records = non_agent_rows.without_non_agents(records, faults)
        if not columns.layout.object_columns:
            non_agent_rows.report_capacity_row(records, faults)
        identity = non_agent_rows.identity_key(table, columns.personal_id, options, stated)
        records = non_agent_rows.resolve_repeats(records, faults, options, identity)
        seats = non_agent_rows.without_total_capacity(seats, records)
    try:
        instance = _instance(records, seats, table, columns, options.unheld == "full")
    except InputError as error:
        faults.offer(unheld.unheld_as_full(records, seats))
        raise faults.refusal(str(error)) from None
    if columns.describe(table):
        faults.note(f"for example, {example_in_words(instance)}")
    groupings = [
        Grouping(label, _groups(records, table, col), options.as_typed({"within": label}))
        for col, label in zip(columns.groups, table.labels(columns.groups), strict=True)
    ]
    flags = options.as_typed(replace(options, **columns.settings(table)).settings)
    shape = table.header_rows, columns.each(table), left_out - len(records)
    return Reading(instance, faults.source, "a table", *shape, flags, groupings)


def _instance(
    records: list[AgentRecord], seats: Capacities, table: Table, columns: Description, full: bool
) -> Instance:
    """Build the instance. With `full`, objects that nobody holds or lists have no seat."""
    faults = table.faults
    markets = [] if columns.market is None else _groups(records, table, columns.market)
    if markets:
        faults.note(f"read as separate markets: {quote_some(dict.fromkeys(markets), 10)}")
        records, seats = submarkets.separate(records, markets, seats, faults)
    if full:
        seats = unheld.with_unheld_full(records, seats, faults)
    elif columns.endowment is None and not seats.rows:
        faults.note("no capacities were given, so each object has one seat")
        rows = [(table.header_row, one, UNIT_COST) for one in unheld.unheld_objects(records, seats)]
        seats = Capacities(faults, rows, are_certain=False)
    instance = build(records, faults, seats, forgive_repeats=True)
    return replace(instance, submarkets=tuple(markets)) if markets else instance


def _groups(records: list[AgentRecord], table: Table, col: int) -> list[str]:
    """Give the group that this column states for each record."""
    groups: dict[Place, str] = dict(zip(table.row_numbers, table.groups(col), strict=True))
    return [groups[record.place] for record in records]


def moving_costs(table: Table, column: int | None) -> list[Decimal | None]:
    if column is None:
        return [None] * len(table.rows)
    cells = table.raw_cells(column)
    # A blank word such as 0 is meant for names. As a cost, it is still a number.
    words = {cell for cell in set(cells) if not is_number(cell)}
    if blank := {cell for cell in words if normalise(cell) in table.blank_words}:
        table.faults.note(f"a cost of {quote_some(sorted(blank))} is read as the default, 1")
        cells = ["" if cell in blank else cell for cell in cells]
    if unknown := {cell for cell in words - blank if normalise(cell) in PADDING}:
        table.faults.offer({"if such a cost is the default, 1": {"blank": sorted(unknown)}})
        for row, cell in zip(table.row_numbers, cells, strict=True):
            if cell in unknown:
                table.faults.add(row, f"the cost {quote(cell)} is not a number")
    return table.numbers(cells, "cost")


def _agent_cells(table: Table, columns: Description, stated: list[str]) -> AgentCells:
    agents = table.agents(columns.agent, columns.market)
    held = [""] * len(agents) if columns.endowment is None else table.cells(columns.endowment)
    for row, name in zip(table.row_numbers, held, strict=True) if TIE in "".join(held) else ():
        if TIE in name:
            cause = f"the endowment {quote(name)} contains {TIE!r}, which joins tied choices"
            table.faults.add(row, cause)
    if object_names.ERROR_VALUE.search("".join(agents)) and not table.is_literal:
        for row, name in zip(table.row_numbers, agents, strict=True):
            if object_names.ERROR_VALUE.fullmatch(name):
                table.faults.add(row, f"the agent is the error {name}")
    return AgentCells(agents, held, moving_costs(table, columns.cost), stated)


def _validate(table: Table, columns: Description, options: TableOptions, stated: list[str]) -> None:
    # The detection may have skipped a column only because its cells are errors.
    familiar = {col for col in table.columns if table.headers[col].is_familiar}
    suspects = set(table.columns) if columns.endowment is None else familiar
    validation.refuse_cell_errors(table, columns.read | suspects)
    validation.report_hidden(table, columns.read - columns.named)
    validation.report_extra_cells(table)
    validation.report_repeated_header(table)
    if options.choice_columns is None:
        validation.report_headerless_objects(table, columns.read, columns.object_columns, stated)
    validation.note_reading(table, columns.describe(table), columns.read)


def _true_totals(table: Table, columns: Description, stated: Sequence[str]) -> list[int]:
    """Find the numbers of the rows that are real totals, and not an agent called Total."""
    if table.is_literal or not (rows := non_agent_rows.total_rows(table)):
        return []
    others = table.without(rows)
    endowments = [cell for col in columns.held for cell in others.cells(col) if cell]
    objects = set(stated).union(*map(others.cells, columns.object_columns)) - {""}
    are_numbered = bool(endowments) and all(map(is_number, endowments))

    def is_agent(row: Sequence[str]) -> bool:
        label = next(col for col, cell in enumerate(row) if non_agent_rows.is_total_label(cell))
        if any(row[:label]) and label not in columns.agent:
            return True
        cells = [row[col] if col < len(row) else "" for col in columns.object_columns]
        is_no_count = are_numbered and is_number(cells[-1]) and cells[-1] != str(len(endowments))
        return is_no_count or not objects.isdisjoint(cells)

    return [number for number, row in rows.items() if not is_agent(row)]
