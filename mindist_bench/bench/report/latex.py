"""A table as LaTeX, set for the page of a journal."""

import re
from dataclasses import dataclass, replace
from itertools import groupby

import pandas as pd

from mindist_bench.bench.report.tables import (
    DIGIT_SPACE,
    OTHER_OBJECTIVE,
    Column,
    columns_of,
    decimals_for,
    fixed,
)

_TEXT_WIDTH = 462
"""The width that a table may have, in points at 10 pt.

It leaves a margin to 470 for the error in `_width`.
"""
_GAP, _NARROW_GAP, _NARROWEST_TEXT = 12, 6, 60
_WIDTHS = {" il.,:;'[]!|": 3, "fjrt()-": 3.9, "mw%±=<−&#": 8.4, "bdhknpquvxy": 5.6}
_ESCAPES = {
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
    "−": "$-$",
    "±": r"$\pm$",
    DIGIT_SPACE: r"\enspace{}",
}
_RARE_COUNTS = ("feasible", "no_answer", "skipped", "refused", "wrong", "error", "partly_solved")
_LOWEST_IS_BEST = (
    *("mean_seconds", "median_seconds", "mean_gap_percent", "primal_integral"),
    *("moved_percent", "mean_rank_after", "longest_cycle"),
)
_HIGHEST_IS_BEST = ("solved", "reach", "at_best_known", "improved_percent", "welfare")
_PAIR_TIMES = ("mean_seconds", "baseline_seconds")
_PAIR_HEADERS = {
    "baseline": ("", "baseline B"),
    "solved": ("solved", "A"),
    "baseline_solved": ("solved", "B"),
    "mean_seconds": ("mean seconds", "A"),
    "baseline_seconds": ("mean seconds", "B"),
    "ratio": ("", "A/B [95% CI]"),
}


@dataclass
class _Set:
    """A column as it is set. Neighbours that have the same `upper` header share it."""

    upper: str
    lower: str
    cells: list[str]
    is_number: bool
    is_bold: list[bool]
    room: float | None = None
    """The width at which its cells are broken into lines, if they are."""

    @property
    def cell_width(self) -> float:
        widths = (
            _width(line) * (1.15 if bold else 1)
            for cell, bold in zip(self.cells, self.is_bold, strict=True)
            for line in cell.split("\n")
        )
        return self.room or max(widths, default=0)


def to_latex(table: pd.DataFrame) -> str:
    """Set a table as a `tabular`, which needs the booktabs package.

    The numbers of a column have the same decimals, and an interval shares a cell with its mean or
    ratio. The best solver's entry is bold. In a table of pairs that is the lower mean time, if the
    two are told apart. Counts of failures that are all 0 are left out. A table that would be wider
    than 470 pt is set more tightly.

    Args:
        table: any table that the functions of this module return.

    Returns:
        The LaTeX source.
    """
    table = _without_idle_columns(table.reset_index(drop=True))
    names = list(map(str, table))
    # The first columns say which instances a block of rows is about, and are not repeated.
    shared = names.index("solver") if "solver" in names else 0
    shared = shared or int(names[:1] in (["series"], ["formulation"], ["backend"]))
    columns = _set(table, shared)
    headings, gap = [], _GAP
    if _total(columns, gap) > _TEXT_WIDTH:
        columns = [_with_two_line_header(column) for column in columns]
    if _total(columns, gap) > _TEXT_WIDTH and names[0] == "series":
        headings, shared = columns.pop(0).cells, shared - 1
    if _total(columns, gap) > _TEXT_WIDTH:
        gap = _NARROW_GAP
    if _total(columns, gap) > _TEXT_WIDTH:
        columns = [_with_intervals_below(column) for column in columns]
    _break_long_texts(columns, gap)
    alignment = "".join("r" if column.is_number else "l" for column in columns)
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", *_head(columns), r"\midrule"]
    lines += [*_body(columns, shared, headings), r"\bottomrule", r"\end{tabular}"]
    if gap != _GAP:
        lines = [rf"{{\setlength{{\tabcolsep}}{{{gap // 2}pt}}%", *lines[:-1], lines[-1] + "}"]
    return "\n".join([*lines, ""])


def _without_idle_columns(table: pd.DataFrame) -> pd.DataFrame:
    if table.empty:
        return table
    idle = [name for name in _RARE_COUNTS if name in table and table[name].eq(0).all()]
    if "instances" in table:
        counts = [name for name in ("trials", "common") if name in table]
        idle += [name for name in counts if table[name].eq(table["instances"]).all()]
    if "out_of" in table:
        idle += [str(name) for name in table if (table[name].isna() | (table[name] == "")).all()]
    return table.drop(columns=idle)


def _set(table: pd.DataFrame, shared: int) -> list[_Set]:
    has_interval = {"ratio", "low", "high"} <= set(table)
    has_pairs = {"baseline", "baseline_seconds", "told_apart"} <= set(table)
    # The variability of each solver has a table of its own.
    left_out = ["low", "high"] * has_interval + ["told_apart", "variability"] * has_pairs
    written = columns_of(table.drop(columns=left_out, errors="ignore"), aligned=True)
    notes = table.reindex(columns=["note"])["note"].map(lambda note: OTHER_OBJECTIVE in str(note))
    # A solver for another objective is a block of its own, so it is compared with none.
    apart = [str(at) * is_other for at, is_other in enumerate(notes)]
    blocks = list(zip(*(column.cells for column in written[:shared]), apart, strict=True))
    columns = []
    for column, following in zip(written, [*written[1:], None], strict=True):
        upper, lower, cells = "", column.header, _cells(column, table, has_interval)
        is_bold = [False] * len(table)
        if has_pairs:
            upper, lower = _PAIR_HEADERS.get(column.name, (upper, lower))
            lower += " A" * (following is not None and following.name == "baseline")
            if column.name == "baseline_seconds":
                is_bold = table["told_apart"].tolist()
        elif column.name == "ratio" and has_interval:
            lower = "ratio [95% CI]"
        elif "solver" in table and not (column.name == "solved" and "out_of" in table):
            is_bold = _best(column, blocks)
        columns.append(_Set(upper, lower, cells, column.is_number, is_bold))
    return columns


def _cells(column: Column, table: pd.DataFrame, has_interval: bool) -> list[str]:
    if column.name == "ratio" and has_interval:
        ends = zip(table["low"], table["high"], strict=True)
        spans = [f" [{low:.2f}, {high:.2f}]" if pd.notna(low) else "" for low, high in ends]
        room = max(map(len, spans), default=0)
        return [
            fixed(ratio, 2) + span.rjust(room, DIGIT_SPACE)
            for ratio, span in zip(table["ratio"], spans, strict=True)
        ]
    if column.name == "p_value" and column.is_number:
        return ["<0.001" if p < 0.001 else fixed(p, 3) for p in table["p_value"].astype(float)]
    if column.name in _PAIR_TIMES and set(_PAIR_TIMES) <= set(table):
        decimals = decimals_for("", pd.concat([table[name] for name in _PAIR_TIMES]))
        return [fixed(seconds, decimals) for seconds in table[column.name]]
    if not column.is_number:
        return column.cells
    words = {"True": "yes", "False": "no"}
    return [words.get(cell, re.sub("^-", "−", cell)) for cell in column.cells]


def _best(column: Column, blocks: list[tuple[str, ...]]) -> list[bool]:
    """Find the best entries of each block, as they are printed. If all are equal, none is best."""
    if not column.is_number or column.name not in (*_LOWEST_IS_BEST, *_HIGHEST_IS_BEST):
        return [False] * len(blocks)
    values = pd.Series([re.split(r"\s", cell)[0] for cell in column.cells], dtype=object)
    values = pd.to_numeric(values, errors="coerce") * (1 if column.name in _LOWEST_IS_BEST else -1)
    block = pd.Series(map(str, blocks), dtype=object)
    is_best = values == values.groupby(block).transform("min")
    return list(is_best & ~is_best.groupby(block).transform("all"))


def _width(text: str) -> float:
    """Estimate the points that a text takes in Computer Modern at 10 pt."""
    return sum(
        next(
            (width for group, width in _WIDTHS.items() if one in group), 7.6 if one.isupper() else 5
        )
        for one in text
    )


def _spans(columns: list[_Set]) -> list[list[_Set]]:
    return [list(span) for _, span in groupby(columns, lambda one: one.upper or id(one))]


def _total(columns: list[_Set], gap: float) -> float:
    return sum(
        max(
            _width(span[0].upper) + gap,
            sum(max(column.cell_width, _width(column.lower)) + gap for column in span),
        )
        for span in _spans(columns)
    )


def _with_two_line_header(column: _Set) -> _Set:
    words = re.fullmatch(r"(.+) (\w{2,}(?: %)?)", column.lower)
    if words is None or column.upper or _width(column.lower) <= column.cell_width:
        return column
    return replace(column, upper=words[1], lower=words[2])


def _with_intervals_below(column: _Set) -> _Set:
    if not column.is_number:
        return column
    cells = [cell.replace(" ± ", "\n±") for cell in column.cells]
    return replace(column, cells=[cell.rstrip(DIGIT_SPACE) for cell in cells])


def _break_long_texts(columns: list[_Set], gap: float) -> None:
    texts = [column for column in columns if not column.is_number]
    while texts and _total(columns, gap) > _TEXT_WIDTH:
        widest = max(texts, key=lambda column: column.cell_width)
        if widest.cell_width <= _NARROWEST_TEXT:
            return
        widest.room = widest.cell_width // 1 - 1


def _head(columns: list[_Set]) -> list[str]:
    lower = _row([_escaped(column.lower) for column in columns])
    if not any(column.upper for column in columns):
        return [lower]
    cells, rules, first = [], "", 1
    for span in _spans(columns):
        text, last = _escaped(span[0].upper), first + len(span) - 1
        cells.append(rf"\multicolumn{{{len(span)}}}{{c}}{{{text}}}" if last > first else text)
        rules += rf"\cmidrule(lr){{{first}-{last}}}" * (last > first)
        first = last + 1
    return [_row(cells), *filter(None, [rules]), lower]


def _body(columns: list[_Set], shared: int, headings: list[str]) -> list[str]:
    rows = list(zip(*(column.cells for column in columns), strict=True))
    places = [(*headings[at : at + 1], *row[:shared]) for at, row in enumerate(rows)]
    has_blocks, lines = len(set(places)) < len(places), []
    for at, place in enumerate(places):
        above = places[at - 1] if at else ()
        same = next((n for n, one in enumerate(place) if above[n : n + 1] != (one,)), len(place))
        has_heading = bool(headings) and same == 0
        if at and (has_heading or (has_blocks and same < len(place))):
            lines.append(r"\addlinespace")
        if has_heading:
            text = rf"\emph{{{_escaped(place[0])}}}"
            lines.append(_row([rf"\multicolumn{{{len(columns)}}}{{l}}{{{text}}}"]))
        blank = max(0, same - bool(headings))
        lines.append(_row([""] * blank + [_cell(column, at) for column in columns[blank:]]))
    return lines


def _cell(column: _Set, at: int) -> str:
    text = column.cells[at]
    if column.room is not None and _width(text) > column.room:
        pieces = r"\allowbreak{}".join(map(_escaped, re.split(r"(?<=[/,=_\]])|(?=\[)", text)))
        return rf"\parbox[t]{{{column.room:.0f}pt}}{{\raggedright {pieces}\strut}}"
    # Only the mean is bold, and not its interval.
    first, rest = re.split(r"(?= ±|\n|$)", text, maxsplit=1)
    cell = (rf"\textbf{{{_escaped(first)}}}" if column.is_bold[at] else _escaped(first)) + _escaped(
        rest
    )
    if "\n" in cell:
        return r"\begin{tabular}[t]{@{}r@{}}" + cell.replace("\n", r"\\") + r"\end{tabular}"
    return cell


def _escaped(text: str) -> str:
    return text.translate(str.maketrans(_ESCAPES))


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"
