"""A table as CSV, Markdown and LaTeX."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from mindist_bench.formats.output import write_atomically
from mindist_bench.formats.sheets.delimited import guard_formula

_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "–": "--",
}
_DECIMALS = {"median_seconds": 3, "lp_bound": 2}
"""The columns that are read downwards, so that their decimal points must line up."""
_HEADERS = {"lp_bound": "LP bound", "p_value": "p", "r_squared": "R squared"}
_OUT_OF = "out_of"
"""After `solved`, this column is shown as part of it, as in "3 of 5"."""


def show(value: Any) -> str:
    """A cell for people: three significant digits at least, and a dash where there is nothing."""
    if pd.isna(value):
        return "–"
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return " ".join(str(value).split())


def as_text(table: pd.DataFrame) -> tuple[list[str], list[list[str]], list[bool]]:
    """The column headers, the cells, and which columns are numbers."""
    headers: list[str] = []
    columns: list[list[str]] = []
    numeric = []
    for label, values in table.items():
        name, is_number = str(label), pd.api.types.is_numeric_dtype(values)
        cells = [_cell(value, _DECIMALS.get(name) if is_number else None) for value in values]
        if name == _OUT_OF and headers[-1:] == ["solved"]:
            columns[-1] = [_share(*pair) for pair in zip(columns[-1], cells, strict=True)]
        else:
            headers.append(_HEADERS.get(name, name.replace("_percent", " %").replace("_", " ")))
            columns.append(cells)
            numeric.append(is_number)
    return headers, [list(row) for row in zip(*columns, strict=True)], numeric


def _cell(value: Any, decimals: int | None) -> str:
    return show(value) if decimals is None or pd.isna(value) else f"{value:z.{decimals}f}"


def _share(part: str, whole: str) -> str:
    return "–" if part == "–" or whole == "0" else f"{part} of {whole}"


def to_csv(table: pd.DataFrame) -> str:
    texts = table.select_dtypes(exclude=["number", "bool"])
    guarded = {str(name): texts[name].map(guard_formula) for name in texts}
    return table.assign(**guarded).to_csv(index=False, float_format="%.15g", lineterminator="\n")


def to_markdown(table: pd.DataFrame) -> str:
    """The table for GitHub-flavoured Markdown."""
    headers, rows, numeric = as_text(table)
    lines = [
        [re.sub(r"([\\|*_`<>\[\]$])", r"\\\1", cell) for cell in row] for row in [headers, *rows]
    ]
    lines.insert(1, ["---:" if is_number else "---" for is_number in numeric])
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def to_latex(table: pd.DataFrame) -> str:
    """The table as a `tabular`, which needs the booktabs package.

    In a table from `sizes`, the rows of one size are set as a block that names its size once,
    and columns that hold nothing are left out.
    """
    if _OUT_OF in table and len(table):
        table = table.loc[:, (table.notna() & (table != "")).any()]
    headers, rows, numeric = as_text(table)
    # The columns before the solver's say which instances a row of the scaling table is about.
    shared = headers.index("solver") if _OUT_OF in table and "solver" in headers else 0
    alignment = "".join("r" if is_number else "l" for is_number in numeric)
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", _latex_row(headers), r"\midrule"]
    has_blocks = len({tuple(row[:shared]) for row in rows}) < len(rows)
    for above, row in zip([[], *rows], rows, strict=False):
        same = next((at for at in range(shared) if above[at : at + 1] != [row[at]]), shared)
        if above and has_blocks and same < shared:
            lines.append(r"\addlinespace")
        lines.append(_latex_row([""] * same + row[same:]))
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])


def _latex_row(cells: list[str]) -> str:
    return " & ".join(cell.translate(str.maketrans(_LATEX)) for cell in cells) + r" \\"


_WRITERS = {".csv": to_csv, ".md": to_markdown, ".tex": to_latex}


def write_table(table: pd.DataFrame, folder: Path, name: str) -> None:
    """In all three formats. An empty table removes its files, so that none is stale."""
    for suffix, writer in _WRITERS.items():
        if table.empty:
            (folder / (name + suffix)).unlink(missing_ok=True)
        else:
            write_atomically(folder / (name + suffix), writer(table))
