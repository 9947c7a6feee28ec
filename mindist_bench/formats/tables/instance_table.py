"""From sheets to an instance: pick the table, find its columns, and read its cells."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from mindist_bench.formats.building.records import Capacities
from mindist_bench.formats.faults import Faults
from mindist_bench.formats.reading import Reading
from mindist_bench.formats.sheets.sheet import Sheet
from mindist_bench.formats.tables import priorities
from mindist_bench.formats.tables.capacities import (
    NO_CAPACITIES,
    capacities_from_sheets,
    split_off_capacities,
)
from mindist_bench.formats.tables.detection import sheet_roles
from mindist_bench.formats.tables.options import TableOptions
from mindist_bench.formats.tables.reader import read_described


def read_tables(
    sheets: Sequence[Sheet],
    faults: Faults,
    options: TableOptions,
    read_capacities: Callable[[Sequence[Sheet]], Capacities | None],
    has_other_priorities: bool,
) -> Reading:
    """Read a file's sheets, which may hold the capacities and the priorities too.

    `read_capacities` reads the user's capacity file, if any, given the instance's sheets.
    """
    sheets, is_guarded = priorities.without_guard_rows(sheets)
    others, capacity_sheets = split_off_capacities(sheets, options.sheet)
    seats = read_capacities(others)
    if seats is None and capacity_sheets:
        seats = capacities_from_sheets(capacity_sheets, faults, options, others)
        seats.faults.note("read as the capacities")
    stated = seats.objects if seats else []
    others, priority_sheets = sheet_roles.split_off_priorities(others, faults, options, stated)
    if is_guarded and not (priority_sheets or has_other_priorities):
        cause = f"the row {priorities.GUARD_ROW[0]!r} says that there are priorities"
        raise faults.file_error(f"{cause}, but none were found; give them, or delete that row")
    reading = read_instance_table(others, faults, seats, options)
    read = []
    for sheet in priority_sheets:
        note = faults.of(sheet.source).note
        if has_other_priorities:
            note("ignored: the priorities are given in another file")
        elif is_guarded or sheet_roles.ranks_agents(sheet, reading.instance.agents):
            note("read as the priorities; hide the sheet if it holds none")
            read.append(sheet)
        else:
            note("NOT read as priorities, which need the agents' names and a column 'rank'")
    if not read:
        return reading
    return replace(reading, instance=priorities.with_priority_table(reading.instance, read, faults))


def read_instance_table(
    sheets: Sequence[Sheet], faults: Faults, seats: Capacities | None, options: TableOptions
) -> Reading:
    seats = seats or Capacities(faults)
    if options.occupied_column and not seats.occupied and not seats.faults.found:
        raise faults.file_error(NO_CAPACITIES)
    table, description = sheet_roles.choose_table(sheets, faults, options, seats.objects)
    return read_described(table, description, seats, options)
