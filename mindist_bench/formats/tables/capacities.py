"""The capacity table: each object with its number of seats."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import chain

from mindist_bench.formats.building.records import Capacities
from mindist_bench.formats.faults import Faults, Place, Readings, quote
from mindist_bench.formats.headers import vocabulary as vocab
from mindist_bench.formats.headers.data_rows import RowKind
from mindist_bench.formats.headers.header import Header, header_key
from mindist_bench.formats.headers.header_rows import HEADER_SEARCH_ROWS, row_with
from mindist_bench.formats.names import normalise_all
from mindist_bench.formats.sheets.numbers import is_number
from mindist_bench.formats.sheets.sheet import Sheet
from mindist_bench.formats.tables.auxiliary import AuxiliaryTable
from mindist_bench.formats.tables.options import TableOptions
from mindist_bench.formats.tables.table import Table, table_of
from mindist_bench.problem.amounts import MAX_AMOUNT
from mindist_bench.problem.errors import InputError

_KEYS = ("object", "capacity")
_MIN_SHARE_MENTIONED = 0.01
NO_CAPACITIES = "a column of occupied seats is named, but no table of capacities has a row"


def capacities_from_sheets(
    sheets: Sequence[Sheet], faults: Faults, options: TableOptions, instance: Sequence[Sheet] = ()
) -> Capacities:
    """Read the capacities. If objects have codes and names, use those that `instance` uses."""
    if len(sheets) > 1:
        sheets = _about(instance, _capacity_sheets(sheets), faults) or sheets
    aux = AuxiliaryTable(sheets, faults, *_KEYS)
    if _lacks_header(aux.table, instance):
        aux.table.faults.note("read without a header, as the first row looks like those below it")
        aux = AuxiliaryTable([aux.table.sheet], faults, *_KEYS, header_rows=0)
    table, places = aux.table, list[Place](aux.table.row_numbers)
    markets, occupied = [""] * len(places), {}
    if options.within and (col := table.with_key(header_key(options.within))) is not None:
        markets = table.groups(aux.assign("market", col))
    if options.occupied_column:
        cells = table.raw_cells(aux.assign("occupied seats", table.column(options.occupied_column)))
        taken = table.numbers(cells, "number of occupied seats", required=True)
        occupied = {row: n for row, n in zip(places, taken, strict=True) if n is not None}

    def distinct(columns: Sequence[int]) -> list[int]:
        pairs = {col: set(zip(table.raw_cells(col), markets, strict=True)) for col in columns}
        return [col for col in columns if len(pairs[col]) == len(places)]

    try:
        capacity = _find_capacity(aux)
    except InputError as error:
        faults.offer(_as_occupied(aux, options, aux.numeric(aux.remaining)))
        raise faults.refusal(str(error)) from None
    objects = aux.find(
        "object",
        lambda: aux.remaining if len(aux.remaining) == 1 else [],
        lambda: _most_mentioned(aux, distinct(aux.remaining), instance),
        lambda: distinct(aux.with_header(lambda header: header.is_object))[:1],
        lambda: distinct(aux.with_header(lambda header: header.is_person or header.is_serial))[:1],
        lambda: _most_mentioned(aux, _textual(aux)[::-1], instance),
        lambda: distinct(aux.remaining),
    )
    may_have_markets = table.columns[2:] and not (options.within or distinct([objects]))
    for label in table.labels(table.columns) if may_have_markets else ():
        if any(row_with(sheet.rows, [header_key(label)]) is not None for sheet in instance):
            faults.offer({f"if each {quote(label)} is a separate market": {"within": label}})
    aux.finish()
    if capacity is None:
        table.faults.note("no column has capacities, so each object has one seat")
    cells = ["1"] * len(places) if capacity is None else table.raw_cells(capacity)
    counts = table.numbers(cells, "capacity", required=True)
    rows = zip(places, table.raw_cells(objects), counts, strict=True)
    return Capacities(
        table.faults,
        # A faulty count is already reported. Making it huge avoids a second fault, too few seats.
        [(row, name, Decimal(MAX_AMOUNT) if n is None else n) for row, name, n in rows],
        may_be_free_seats=capacity is not None and table.headers[capacity].has(vocab.FREE),
        occupied=occupied,
        markets=dict(filter(all, zip(places, markets, strict=True))),
        alternatives=_as_occupied(aux, options, [] if capacity is None else [capacity]),
    )


def _as_occupied(aux: AuxiliaryTable, options: TableOptions, limits: list[int]) -> Readings:
    """Offer each further column of whole numbers that mostly stay within one of the `limits`."""
    table = aux.table

    def within(col: int, limit: int) -> int:
        pairs = zip(*(normalise_all(table.raw_cells(one)) for one in (col, limit)), strict=True)
        return sum(a.isdecimal() and b.isdecimal() and float(a) <= float(b) for a, b in pairs)

    columns = aux.with_header(lambda header: not (_is_measure(header) or header.is_serial))
    pairs = ((col, limit) for col in columns for limit in limits if col != limit)
    found = [a for a, b in pairs if within(a, b) >= max(within(b, a), len(table.rows) / 2)]
    return {
        f"if {quote(label)} counts the seats that are now taken": {"occupied_column": label}
        for label in (table.labels(found) if options.occupied_column is None else ())
    }


def _about(instance: Sequence[Sheet], sheets: list[Sheet], faults: Faults) -> list[Sheet]:
    """Prefer the sheets that name the instance's objects to those with limits on something else."""
    tables = [AuxiliaryTable([sheet], Faults("")) for sheet in sheets if sheets[1:]]
    found = [aux.table.sheet for aux in tables if _most_mentioned(aux, _textual(aux), instance)]
    for sheet in (sheet for sheet in sheets if found and sheet not in found):
        faults.of(sheet.source).note("ignored: its limits are not those of the objects")
    return found or sheets


def _textual(aux: AuxiliaryTable) -> list[int]:
    return [col for col in aux.remaining if not aux.numeric([col])]


def _find_capacity(aux: AuxiliaryTable) -> int | None:
    if not aux.with_header(_is_capacity) and not _has_counts(aux):
        return None
    return aux.find(
        "capacity",
        lambda: aux.with_header(lambda header: _is_capacity(header) and not header.has(vocab.FREE)),
        lambda: aux.with_header(_is_capacity),
        lambda: aux.numeric([col for col in aux.with_header(_may_count_seats) if col]),
    )


def _lacks_header(table: Table, instance: Sequence[Sheet]) -> bool:
    first = [header.text for header in table.headers]
    if len(first) == 1:
        is_listed = (first[0] in row for sheet in instance for row in sheet.rows[1:])
        return not table.headers[0].is_familiar and any(is_listed)
    return table.header_kind is not RowKind.HEADER and any(map(is_number, first[1:]))


def _has_counts(aux: AuxiliaryTable) -> bool:
    """Tell a table of capacities from a plain list of objects, with digits only in column 1."""
    table = aux.table
    has_digits = any(map(str.isdigit, "".join(chain.from_iterable(row[1:] for row in table.rows))))
    is_instance = any(header.is_preference for header in table.headers[1:])
    return has_digits or is_instance or table.with_key("capacity") is not None


def _capacity_sheets(sheets: Sequence[Sheet]) -> list[Sheet]:
    """Find the visible sheets of a workbook that state capacities and no preferences."""
    visible = [sheet for sheet in sheets if sheet.rows and not sheet.is_hidden]
    if documented := [sheet for sheet in visible if row_with(sheet.rows, _KEYS) is not None]:
        return documented
    found = []
    for sheet in visible:
        headers = table_of(sheet, Faults(sheet.source)).headers
        is_named = len(headers) == 2 and _is_capacity(Header(sheet.name))
        # No header of a grid names a preference, but it has an agent column and many others.
        is_grid = len(headers) > 3 and headers[0].is_agent
        has_preferences = is_grid or any(one.is_preference or one.key == "agent" for one in headers)
        if (is_named or any(map(_is_capacity, headers))) and not has_preferences:
            found.append(sheet)
    return found


def split_off_capacities(
    sheets: Sequence[Sheet], chosen: str | None
) -> tuple[list[Sheet], list[Sheet]]:
    """Separate the sheets that may hold the instance from those that hold its capacities."""
    found = _capacity_sheets(sheets) if len(sheets) > 1 else []
    # A sheet may hold both tables, side by side.
    only_capacities = {sheet.name for sheet in found if row_with(sheet.rows, ["agent"]) is None}
    only_capacities -= {chosen}
    others = [sheet for sheet in sheets if sheet.name not in only_capacities]
    return others or list(sheets), [sheet for sheet in found if sheet.name != chosen]


def _is_capacity(header: Header) -> bool:
    is_other = header.has(vocab.NOT_CAPACITY | vocab.MEASURE - {"size", "total", "people"})
    return header.has(vocab.CAPACITY) and not is_other and not header.parts[0]


def _may_count_seats(header: Header) -> bool:
    is_other = header.has(vocab.NOT_CAPACITY) or header.is_object or is_number(header.text)
    return not (is_other or _is_measure(header))


def _is_measure(header: Header) -> bool:
    return header.is_cost or header.has(vocab.MEASURE - {"size", "total", "count", "people"})


def _most_mentioned(aux: AuxiliaryTable, columns: list[int], sheets: Sequence[Sheet]) -> list[int]:
    words = set(chain.from_iterable(chain.from_iterable(sheet.rows for sheet in sheets)))
    headers = {cell for sheet in sheets for row in sheet.rows[:HEADER_SEARCH_ROWS] for cell in row}
    words.update(Header(cell).parts[1] for cell in headers)
    words.update(chain.from_iterable(word.split(";") for word in list(words) if ";" in word))
    # Serial numbers match the instance's ranks or agents by chance, so try text columns first.
    textual = [col for col in columns if not aux.numeric([col])]
    found = aux.containing(words, textual, _MIN_SHARE_MENTIONED) or aux.containing(words, columns)
    return found[:1]
