"""The readers behind `Instance.from_dicts` and `Instance.from_frame`, which document them."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from mindist_bench.formats.building.builder import build
from mindist_bench.formats.building.priority_lists import with_priority_lists
from mindist_bench.formats.building.python_values import make_capacities, make_record
from mindist_bench.formats.faults import Faults, quote
from mindist_bench.formats.headers.header_rows import UNNAMED
from mindist_bench.formats.names import cell_text
from mindist_bench.formats.reading import Reading
from mindist_bench.formats.sheets.sheet import Sheet
from mindist_bench.formats.tables.advice import read_with_advice
from mindist_bench.formats.tables.capacities import capacities_from_sheets
from mindist_bench.formats.tables.instance_table import read_instance_table
from mindist_bench.formats.tables.options import TableOptions
from mindist_bench.formats.tables.priorities import with_priority_table
from mindist_bench.problem.instance import Instance

if TYPE_CHECKING:
    import pandas as pd


def read_dicts(
    preferences: Mapping[str, Any],
    endowments: Mapping[str, Any],
    capacities: Mapping[str, Any],
    costs: Mapping[str, Any],
    priorities: object,
) -> Instance:
    faults = Faults("the dicts")
    agents = {**preferences, **endowments}
    for agent in costs.keys() - agents.keys():
        faults.add("costs", f"unknown agent {quote(agent)}")
    records = []
    for agent in agents:
        values = endowments.get(agent), preferences.get(agent, []), costs.get(agent)
        records.append(make_record(faults, f"agent {quote(agent)}", agent, *values))
    instance = build(records, faults, make_capacities(faults, capacities))
    return with_priority_lists(instance, priorities, faults)


def read_frame(
    frame: "pd.DataFrame",
    capacities: "Mapping[str, int] | pd.DataFrame | None",
    priorities: object,
    **keywords: Any,
) -> Instance:
    """Read a DataFrame as the same table would be read from a file."""
    from pandas import DataFrame

    def read(options: TableOptions, faults: Faults) -> Reading:
        if options.header_rows is None and frame.columns.nlevels > 1:
            options = replace(options, header_rows=frame.columns.nlevels)
        sheets = [_as_sheet(frame, faults.source, options.header_rows)]
        if capacities is None or isinstance(capacities, Mapping):
            seats = make_capacities(faults.of("the capacities"), capacities or {})
        else:
            seats = capacities_from_sheets(
                [_as_sheet(capacities, "the capacities")], faults, options, sheets
            )
        reading = read_instance_table(sheets, faults, seats, options)
        if isinstance(priorities, DataFrame):
            sheet = _as_sheet(priorities, "the priorities")
            instance = with_priority_table(reading.instance, [sheet], Faults(sheet.source))
        else:
            instance = with_priority_lists(reading.instance, priorities, Faults("the arguments"))
        return replace(reading, instance=instance)

    options = TableOptions(**keywords, as_keywords=True)
    return read_with_advice(read, options, "the DataFrame").instance


def _as_sheet(frame: "pd.DataFrame", source: str, header_rows: int | None = None) -> Sheet:
    """Turn a DataFrame into a sheet, whose rows are numbered from 1 below its column labels.

    The labels are the first rows, unless they are the default ones and `header_rows` is stated.
    The index becomes a column if it has a name, or if it holds text, as a grid's index does.
    """
    from pandas import RangeIndex

    has_labels = header_rows is None or not frame.columns.equals(RangeIndex(frame.shape[1]))
    is_named = any(name is not None and name not in frame.columns for name in frame.index.names)
    if is_named:
        frame = frame.reset_index()
    elif frame.index.names == [None] and frame.index.inferred_type == "string":
        frame = frame.reset_index(names="", allow_duplicates=True)
    levels = range(frame.columns.nlevels if has_labels else 0)
    labels = [list(map(cell_text, frame.columns.get_level_values(level))) for level in levels]
    if header_rows is not None and header_rows != 1:
        labels = list(map(_as_in_the_file, labels))
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows = dict(
        enumerate([*labels, *(list(map(cell_text, row)) for row in cells)], 1 - len(labels))
    )
    numbers = [number for number, row in rows.items() if any(row)]
    return Sheet(source, [rows[number] for number in numbers], numbers)


def _as_in_the_file(labels: list[str]) -> list[str]:
    """Undo what pandas does to a first row: it names empty cells, and numbers repeated ones."""
    cells: list[str] = []
    for label in labels:
        repeated = re.fullmatch(r"(.+)\.(\d+)", label)
        if repeated and cells.count(repeated[1]) == int(repeated[2]) > 0:
            cells.append(repeated[1])
        else:
            cells.append("" if UNNAMED.fullmatch(label) else label)
    return cells
