"""A table as text for people, as CSV and as Markdown."""

import math
import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mindist_bench.formats.sheets.delimited import guard_formula

_DECIMALS = {"median_seconds": 3, "lp_bound": 2}
"""The columns that are read downwards, so that their decimal points must line up."""
_HEADERS = {"lp_bound": "LP bound", "p_value": "p", "r_squared": "R squared"}
_MOST_DECIMALS = 6
OTHER_OBJECTIVE = "other objective"
"""The note on a row whose time does not compete with those beside it."""
DIGIT_SPACE = "\N{FIGURE SPACE}"


class Column(NamedTuple):
    """A column as people read it. It may stand for several columns of the table."""

    name: str
    header: str
    cells: list[str]
    is_number: bool


def show(value: Any) -> str:
    """Format a cell with at least three significant digits, or as a dash if it is missing."""
    if pd.isna(value):
        return "–"
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return " ".join(str(value).split())


def header_of(name: str) -> str:
    return _HEADERS.get(name, name.replace("_percent", " %").replace("_", " "))


def decimals_for(name: str, values: pd.Series) -> int:
    """Choose one number of decimals for a column: three digits of a typical value, one of any."""
    if name in _DECIMALS or name.endswith("_percent"):
        return _DECIMALS.get(name, 1)
    sizes = values.astype(float).abs().to_numpy()
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    for decimals in range(3):
        if np.allclose(sizes, sizes.round(decimals), rtol=1e-12, atol=0):
            return decimals
    typical, least = (math.floor(math.log10(size)) for size in (np.median(sizes), sizes.min()))
    return max(0, min(2 - typical, _MOST_DECIMALS), min(-least, 3 - typical, _MOST_DECIMALS))


def fixed(value: Any, decimals: int) -> str:
    return show(value) if pd.isna(value) else f"{value:z.{decimals}f}"


def columns_of(table: pd.DataFrame, *, aligned: bool = False) -> list[Column]:
    """Write a table's cells. A mean takes in its interval, and `solved` its `out_of`.

    If `aligned`, all numbers of a column have the same decimals, and intervals the same width.
    """
    columns: list[Column] = []
    halves = {name: half for name in table if (half := _half_width(table, str(name))) is not None}
    for label, values in table.items():
        name, is_number = str(label), pd.api.types.is_numeric_dtype(values)
        if name.endswith(("_low", "_high")) and name.rpartition("_")[0] in halves:
            continue
        is_fixed = name in _DECIMALS or name in halves or (aligned and values.dtype.kind == "f")
        decimals = decimals_for(name, values) if is_number and is_fixed else None
        cells = [show(one) if decimals is None else fixed(one, decimals) for one in values]
        if name in halves:
            spreads = [f" ± {fixed(one, decimals or 0)}" * pd.notna(one) for one in halves[name]]
            room = max(map(len, spreads), default=0) * aligned
            cells = [a + b.ljust(room, DIGIT_SPACE) for a, b in zip(cells, spreads, strict=True)]
        if name == "out_of" and columns and columns[-1].name == "solved":
            shares = [_share(*pair) for pair in zip(columns[-1].cells, cells, strict=True)]
            columns[-1] = columns[-1]._replace(cells=shares)
        else:
            columns.append(Column(name, header_of(name), cells, is_number))
    return columns


def _half_width(table: pd.DataFrame, name: str) -> pd.Series | None:
    """Find how far a column's interval reaches to either side, if it has a symmetric one."""
    numbers = table.select_dtypes("number")
    if not {name, f"{name}_low", f"{name}_high"} <= set(numbers):
        return None
    middle, low, high = (numbers[name + end].astype(float) for end in ("", "_low", "_high"))
    return high - middle if np.allclose(high - middle, middle - low, equal_nan=True) else None


def _share(part: str, whole: str) -> str:
    return "–" if part == "–" or whole == "0" else f"{part} of {whole}"


def as_text(table: pd.DataFrame) -> tuple[list[str], list[list[str]], list[bool]]:
    """Return the column headers, the formatted cells, and which columns are numbers."""
    columns = columns_of(table)
    rows = [list(row) for row in zip(*(column.cells for column in columns), strict=True)]
    return [one.header for one in columns], rows, [one.is_number for one in columns]


def to_csv(table: pd.DataFrame) -> str:
    texts = table.select_dtypes(exclude=["number", "bool"])
    guarded = {str(name): texts[name].map(guard_formula) for name in texts}
    return table.assign(**guarded).to_csv(index=False, float_format="%.15g", lineterminator="\n")


def to_markdown(table: pd.DataFrame) -> str:
    """Format a table as GitHub-flavoured Markdown.

    Args:
        table: any table that the functions of this module return.

    Returns:
        The Markdown source.
    """
    headers, rows, numeric = as_text(table)
    lines = [
        [re.sub(r"([\\|*_`<>\[\]$])", r"\\\1", cell) for cell in row] for row in [headers, *rows]
    ]
    lines.insert(1, ["---:" if is_number else "---" for is_number in numeric])
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)
