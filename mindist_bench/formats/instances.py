"""Reading an instance from any supported file, and writing one."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from mindist_bench.formats import preflib
from mindist_bench.formats.delimited import format_delimited, header_separator
from mindist_bench.formats.documents import looks_like_json
from mindist_bench.formats.instance_json import format_instance_json, parse_instance_json
from mindist_bench.formats.listing import listings
from mindist_bench.formats.output import write_atomically
from mindist_bench.formats.preflib_holdings import parse_preflib
from mindist_bench.formats.sheets import as_sheets, read_content, read_sheets
from mindist_bench.formats.want_lists import parse_want_lists
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.intake.faults import Faults
from mindist_bench.problem.intake.layouts import TIE, build_from_sheets, seats_from_sheets

OUTPUT_SUFFIXES = (".csv", ".tsv", ".xlsx", ".json")
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
INPUT_SUFFIXES = (*OUTPUT_SUFFIXES, ".txt", *preflib.SUFFIXES)

FilePath = str | PathLike[str]


def read_instance(
    path: FilePath,
    capacities: FilePath | None = None,
    *,
    endowments: FilePath | None = None,
    encoding: str | None = None,
) -> Instance:
    """The instance in a table (CSV, TSV, xlsx), a JSON file, a want list or a PrefLib file.

    Whatever is ignored or assumed is logged as a warning by the logger "mindist_bench".

    Args:
        path: the file.
        capacities: a table `object,capacity`. A workbook may have it as another sheet.
        endowments: for a PrefLib file, a table `agent,endowment`.
        encoding: of text files that have no byte-order mark; detected by default.

    Raises:
        InputError: with the file, row and cause of every fault.
    """
    with _collector_paused():
        return _read(Path(path), capacities, endowments, encoding)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Millions of new rows make the garbage collector scan them again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _read(
    path: Path, capacities: FilePath | None, endowments: FilePath | None, encoding: str | None
) -> Instance:
    faults, suffix = Faults(str(path)), path.suffix.lower()
    content = read_content(path, encoding)
    seats = None
    if capacities is not None:
        sheets = read_sheets(Path(capacities), encoding)
        seats = seats_from_sheets(sheets, faults.of(str(capacities)))
    if isinstance(content, str) and preflib.is_preflib(suffix, content):
        held = None if endowments is None else read_sheets(Path(endowments), encoding)
        return Instance(*parse_preflib(content, faults, seats, held))
    if endowments is not None:
        raise InputError(f"{path}: only PrefLib files take a separate table of endowments")
    if isinstance(content, str):
        if suffix == ".json" or looks_like_json(content):
            return parse_instance_json(content, faults, seats)
        if suffix not in TABLE_SUFFIXES and header_separator(content) is None:
            if suffix != ".txt":
                raise InputError(
                    f"{path}: there is no table header, and the name does not tell the format; "
                    f"it should end in {', '.join(INPUT_SUFFIXES)}"
                )
            return parse_want_lists(content, faults, seats)
    sheets = as_sheets(content, path)
    with_seats = [sheet for sheet in sheets if sheet.header_at("object", "capacity") is not None]
    if seats is None and len(sheets) > 1 and with_seats:
        seats = seats_from_sheets(with_seats, faults)
        seats.faults.note("read as the capacities")
    return Instance(*build_from_sheets(sheets, faults, seats))


def write_instance(instance: Instance, path: Path) -> None:
    """Write the instance in the format that the path's ending names."""
    suffix = path.suffix.lower()
    if suffix == ".json":
        write_atomically(path, format_instance_json(instance))
        return
    if instance.dummies:
        raise InputError(f"{path}: a table cannot hold dummy items; write JSON")
    if any(TIE in name for name in instance.objects):
        raise InputError(f"{path}: a table cannot hold names with {TIE!r}; write JSON")
    market = instance.market
    tables = {"agents": _wide_rows(instance)}
    if market.has_free_seats or not market.capacity.all():
        seats = zip(instance.objects, market.capacity.tolist(), strict=True)
        tables["capacities"] = [["object", "capacity"], *map(list, seats)]
    if suffix == ".xlsx":
        from mindist_bench.formats.workbook import format_workbook

        write_atomically(path, format_workbook(tables))
    elif len(tables) > 1:
        raise InputError(f"{path}: one table cannot hold free seats; write xlsx or JSON")
    else:
        write_atomically(
            path, format_delimited(tables["agents"], "\t" if suffix == ".tsv" else ",")
        )


def _wide_rows(instance: Instance) -> list[list[object]]:
    agents = list(listings(instance))
    width = max(1, *(len(agent.tiers) for agent in agents))
    has_costs = any(agent.cost != 1 for agent in agents)
    titles = [f"choice{position + 1}" for position in range(width)]
    rows: list[list[object]] = [["agent", "endowment", *["cost"] * has_costs, *titles]]
    for agent, endowment, cost, tiers in agents:
        choices = [*map(TIE.join, tiers), *[""] * (width - len(tiers))]
        rows.append([agent, endowment or "", *[cost] * has_costs, *choices])
    return rows
