"""Reading an instance from any supported file, and writing one."""

import gc
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from os import PathLike
from pathlib import Path
from typing import NamedTuple, TextIO

from mindist_bench.formats.building.records import Capacities
from mindist_bench.formats.faults import Faults
from mindist_bench.formats.json.documents import count_json, looks_like_json
from mindist_bench.formats.json.instances import format_instance_json, parse_instance_json
from mindist_bench.formats.output import write_atomically
from mindist_bench.formats.preflib import profiles as preflib
from mindist_bench.formats.preflib.endowments import parse_preflib
from mindist_bench.formats.reading import Reading
from mindist_bench.formats.sheets.delimited import format_delimited
from mindist_bench.formats.sheets.reading import as_sheets, read_content, read_sheets
from mindist_bench.formats.sheets.scanning import (
    Totals,
    chunks,
    memory_reported,
    require_readable_size,
)
from mindist_bench.formats.sheets.sheet import Sheet
from mindist_bench.formats.tables.advice import read_with_advice
from mindist_bench.formats.tables.capacities import NO_CAPACITIES, capacities_from_sheets
from mindist_bench.formats.tables.detection.counting import count_instance_table, count_rows
from mindist_bench.formats.tables.instance_table import read_tables
from mindist_bench.formats.tables.options import TableOptions
from mindist_bench.formats.tables.priorities import with_priority_table
from mindist_bench.formats.tables.writing import instance_tables
from mindist_bench.formats.trades.recognition import looks_like_spaced_table, looks_like_table
from mindist_bench.formats.trades.want_lists import parse_want_lists
from mindist_bench.formats.trades.want_syntax import count_want_lists
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.instance import NO_PRIORITIES_WITH_DUMMIES, Instance

OUTPUT_SUFFIXES = (".csv", ".tsv", ".xlsx", ".json")
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".ods", ".xls")
INPUT_SUFFIXES = (*TABLE_SUFFIXES, ".json", ".txt", *preflib.SUFFIXES)

FilePath = str | PathLike[str]


def read_instance(
    path: FilePath,
    capacities: FilePath | None = None,
    *,
    endowments: FilePath | None = None,
    encoding: str | None = None,
    agent_column: str | Sequence[str] | None = None,
    endowment_column: str | None = None,
    cost_column: str | None = None,
    choice_columns: str | Sequence[str] | None = None,
    grid: str | None = None,
    repeats: str | None = None,
    blank: str | Collection[str] | None = None,
    sheet: str | None = None,
    priorities: FilePath | None = None,
    header_rows: int | None = None,
    lists: str | None = None,
    within: str | None = None,
    occupied_column: str | None = None,
    unheld: str | None = None,
) -> Instance:
    """Read the instance in a table (CSV, TSV, xlsx, ods, xls), JSON, want list or PrefLib file.

    Whatever is ignored or assumed is logged as a warning by the logger "mindist_bench".
    A table's columns are found from their headers and cells. The arguments from `header_rows` to
    `sheet` are needed only where it has several readings, and the error then names them.

    Args:
        path: the file.
        capacities: a table `object,capacity`. A workbook may have it as another sheet.
        endowments: for a PrefLib file, a table `agent,endowment`.
        encoding: the encoding of text files without a byte-order mark. It is detected by default.
        header_rows: how many rows the header has. With 0, the columns are `column 1` and so on.
        agent_column: the header of the column that names the agents, or several to be joined.
        endowment_column: the header of the column with what they hold, or "" for none.
        cost_column: the header of the column with their moving costs, or "" for none.
        choice_columns: the headers of the choices, best first; with `grid`, those of the grid.
        grid: for a column per object, "ranks" if low is better, or "scores" if high is.
        repeats: "last" or "first": the row that counts where an agent has several.
        blank: a further word, or several, that means an empty cell.
        lists: "tied" if each agent's choices are all equal, as ticked boxes are; or "ranked".
        sheet: the name of the workbook's sheet.
        within: the header of a column. Rows that differ in it are in separate markets.
        occupied_column: the column of the capacity table that counts the seats now taken, by people
            in the file or not. The other seats are free.
        unheld: "full" if a wanted object that nobody holds, and that no capacity table lists, has
            no free seat.
        priorities: a table `object,agent,rank`, or `agent,rank` for one waiting list. A workbook
            may have it as another sheet. Allocations must then be stable.

    Returns:
        The instance, with the names that the file uses.

    Raises:
        InputError: with the file, row and cause of every fault.
    """
    options = TableOptions(
        header_rows=header_rows,
        agent_column=agent_column,
        endowment_column=endowment_column,
        cost_column=cost_column,
        choice_columns=choice_columns,
        grid=grid,
        repeats=repeats,
        blank=blank,
        sheet=sheet,
        lists=lists,
        within=within,
        occupied_column=occupied_column,
        unheld=unheld,
    )
    files = InputFiles(path, capacities, endowments, priorities, encoding)
    return read_files(files, options).instance


class InputFiles(NamedTuple):
    """The arguments of `read_instance` that say which files to read."""

    path: FilePath
    capacities: FilePath | None = None
    endowments: FilePath | None = None
    priorities: FilePath | None = None
    encoding: str | None = None


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pause the garbage collector, which would scan millions of new rows again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def read_files(files: InputFiles, options: TableOptions) -> Reading:
    """Read an instance's files, each parsed once however many readings are tried for the advice."""
    path = Path(files.path)
    content_of = cache(lambda file: read_content(file, files.encoding))
    sheets_of = cache(lambda file: as_sheets(content_of(file), file))

    def read(options: TableOptions, faults: Faults) -> Reading:
        is_text = isinstance(content_of(path), str)
        if options.occupied_column and files.capacities is None and is_text:
            raise faults.file_error(NO_CAPACITIES)
        reading = _read(files, content_of(path), sheets_of, options, faults)
        if files.priorities is None:
            return reading
        if reading.instance.priorities is not None:
            raise InputError(f"{path}: the file has priorities of its own; give only one set")
        if reading.instance.dummies:
            raise InputError(f"{path}: {NO_PRIORITIES_WITH_DUMMIES}")
        sheets, own_faults = sheets_of(Path(files.priorities)), Faults(str(files.priorities))
        return replace(reading, instance=with_priority_table(reading.instance, sheets, own_faults))

    with memory_reported(path, files.capacities, files.endowments, files.priorities):
        counters: list[tuple[FilePath | None, Callable[[TextIO], Totals]]] = [
            (path, partial(_count_instance, options=options)),
            (files.capacities, partial(count_rows, kind="objects")),
            (files.endowments, partial(count_rows, kind="agents")),
            (files.priorities, count_rows),
        ]
        for file, counter in counters:
            if file is not None:
                require_readable_size(Path(file), files.encoding, counter)
        return read_with_advice(read, options, str(path))


def _count_instance(file: TextIO, options: TableOptions) -> Totals:
    path, beginning = Path(file.name), next(chunks(file), "")
    if preflib.is_preflib(path.suffix.lower(), beginning):
        return preflib.count_profile(file)
    if path.suffix.lower() == ".json" or looks_like_json(beginning):
        return count_json(file, "objects")
    if _is_want_lists(path, beginning, options):
        return count_want_lists(file)
    return count_instance_table(file, options)


def add_priorities(instance: Instance, table: Path, encoding: str | None = None) -> Instance:
    with memory_reported(table):
        require_readable_size(table, encoding, count_rows)
        return with_priority_table(instance, read_sheets(table, encoding), Faults(str(table)))


def _read(
    files: InputFiles,
    content: list[Sheet] | str,
    sheets_of: Callable[[Path], list[Sheet]],
    options: TableOptions,
    faults: Faults,
) -> Reading:
    path, source = Path(files.path), faults.source

    def stated_seats(instance: Sequence[Sheet] = ()) -> Capacities | None:
        if files.capacities is None:
            return None
        sheets = sheets_of(Path(files.capacities))
        return capacities_from_sheets(sheets, faults.of(str(files.capacities)), options, instance)

    if isinstance(content, str) and preflib.is_preflib(path.suffix.lower(), content):
        held = None if files.endowments is None else sheets_of(Path(files.endowments))
        if held is None or options.within or options.unheld or options.lists:
            _refuse_table_options(faults, options)
        instance = parse_preflib(content, faults, stated_seats(), held, options)
        return Reading(instance, source, "a PrefLib file")
    if files.endowments is not None:
        raise InputError(f"{path}: only PrefLib files take a separate table of endowments")
    if isinstance(content, str):
        if path.suffix.lower() == ".json" or looks_like_json(content):
            _refuse_table_options(faults, options)
            return Reading(parse_instance_json(content, faults, stated_seats()), source, "JSON")
        if _is_want_lists(path, content, options):
            _refuse_table_options(faults, options)
            instance = parse_want_lists(content, faults, stated_seats())
            return Reading(instance, source, "the want lists of a math trade")
    has_priorities = files.priorities is not None
    return read_tables(sheets_of(path), faults, options, stated_seats, has_priorities)


def _is_want_lists(path: Path, text: str, options: TableOptions) -> bool:
    suffix = path.suffix.lower()
    names_columns = options.agent_column or options.endowment_column or options.choice_columns
    describes_table = (
        names_columns or options.grid or options.within or options.header_rows is not None
    )
    if suffix in TABLE_SUFFIXES or describes_table or looks_like_table(text):
        return False
    if suffix != ".txt":
        raise InputError(
            f"{path}: there is no header row, and the file's name does not tell the format; "
            f"it should end in {', '.join(INPUT_SUFFIXES)}"
        )
    if looks_like_spaced_table(text):
        raise InputError(
            f"{path}: this looks like a table with only spaces between its columns, which leaves "
            "empty cells unclear; separate them with commas or tabs"
        )
    return True


def _refuse_table_options(faults: Faults, options: TableOptions) -> None:
    if options.settings.keys() - {"blank", "occupied_column"}:
        raise faults.file_error("this is not a table, so the options for tables do not apply")
    if options.blank_words:  # They may be meant for an allocation, so they are not refused.
        faults.note("this is not a table, so blank words do not apply to it")


def write_instance(instance: Instance, path: Path) -> None:
    """Write the instance in the format that the path's suffix names."""
    suffix = path.suffix.lower()
    if suffix == ".json":
        write_atomically(path, format_instance_json(instance))
        return
    tables = instance_tables(instance, path)
    if suffix == ".xlsx":
        from mindist_bench.formats.sheets.xlsx import format_workbook

        write_atomically(path, format_workbook(tables))
    elif len(tables) > 1:
        extra = "priorities" if "priorities" in tables else "free seats"
        raise InputError(f"{path}: one table cannot hold {extra}; write xlsx or JSON")
    else:
        write_atomically(path, format_delimited(tables["agents"], suffix))
