"""Heat maps: one column of the results over two parameters, with a panel for all else."""

import math
from numbers import Real
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from mindist_bench.bench.report.means import measure
from mindist_bench.bench.report.observations import INSTANCE, assess
from mindist_bench.bench.report.parameters import BLOCK, parameters_of, varied
from mindist_bench.bench.report.plots.axis import log_ticks
from mindist_bench.bench.report.tables import decimals_for, fixed, header_of, show
from mindist_bench.bench.results.rows import SOURCE
from mindist_bench.plotting.layout import DEFAULT_WIDTH, require_width
from mindist_bench.plotting.style import STYLE, Labels, StyledFigure, Styles
from mindist_bench.plotting.text import plain, text_width, wrapped
from mindist_bench.problem.errors import InputError, unknown_choice
from mindist_bench.problem.result import Status

_RUNTIMES = ("seconds", "solve_seconds", "wall_seconds", "cpu_seconds")
_PANEL_INCHES, _MARGIN_INCHES, _ROW_INCHES = 2.1, 0.8, 0.3
_POINTS, _SMALLEST_POINTS = 8, 5


class Map(NamedTuple):
    """One panel. Its tables have the values of `y` as rows, and those of `x` as columns."""

    solver: str
    rest: str
    x: str
    y: str
    values: pd.DataFrame
    is_unproved: pd.DataFrame


def plot_heatmap(
    results: pd.DataFrame,
    ax: Axes | None = None,
    *,
    x: str,
    y: str,
    value: str = "moved_percent",
    labels: Labels | None = None,
    width: float | None = None,
) -> Axes:
    """Draw the mean of a column over two others.

    Nothing but the instances is averaged over. So each solver, each family and each value of a
    further parameter gets a panel, and all panels share one scale.

    Args:
        results: the rows of a run.
        ax: where to draw, if there is only one panel.
        x: the column for the horizontal axis, such as a family's parameter.
        y: the column for the vertical axis.
        value: a column of numbers, or one of `moved_percent`, `improved_percent`, `ttc_percent`,
            `saved_percent`, `solved`, `gap` and `seconds`. A cell is empty if an instance lacks
            the value. A runtime is a median, and is shown only where most instances were solved.
        labels: the title of each solver's panel, by its label.
        width: that of the figure, in inches.

    Returns:
        The Axes of the first panel.

    Raises:
        InputError: a column is unknown, or `ax` is given for rows that need several panels.
    """
    require_width(width)
    for name in (x, y):
        if name not in results:
            raise unknown_choice("column", name, list(map(str, results)))
    if x == y or results.empty:
        raise InputError("x and y must differ" if x == y else "these rows hold no trial")
    styles = Styles({}, labels)
    maps = [one._replace(solver=styles.label(one.solver)) for one in _maps(results, x, y, value)]
    if ax is None:
        from matplotlib import pyplot

        figure = pyplot.figure(FigureClass=StyledFigure)
        return draw_heatmaps(figure, maps, value, width or DEFAULT_WIDTH)[0]
    if len(maps) > 1:
        raise InputError(
            f"these rows need {len(maps)} panels, such as {_title(maps[0])!r} and "
            f"{_title(maps[1])!r}; select the rows of one, or leave out `ax`"
        )
    if width is not None:
        ax.figure.figure.set_figwidth(width)
    _draw([ax], maps, value, 0.8 * ax.bbox.width / ax.figure.dpi)
    if note := _note(maps):
        ax.set_xlabel(f"{ax.get_xlabel()}\n{note}")
    return ax


def maps_of_blocks(results: pd.DataFrame, value: str) -> list[Map]:
    """Make the panels of each family in which at least two parameters vary."""
    results = results.reset_index(drop=True)
    maps = []
    for _, own in parameters_of(results).groupby(BLOCK, sort=False):
        names = [name for name in varied(own) if name not in (SOURCE, "_target_")]
        if len(names) > 1:
            maps += _maps(results.loc[own.index], names[0], names[1], value)
    return maps


def _maps(results: pd.DataFrame, x: str, y: str, value: str) -> list[Map]:
    results = results.reset_index(drop=True)
    trials, parameters = assess(results), parameters_of(results)
    is_unproved = trials["exact"].astype(bool) & ~trials["solved"]
    values = measure(results, value).mask(trials["status"] == Status.WRONG)
    if value in _RUNTIMES:  # A time-out is no runtime, and counts as the longest.
        values, is_unproved = values.mask(is_unproved).fillna(np.inf), is_unproved & False
    rest = parameters[[name for name in varied(parameters) if name not in (x, y)]]
    if "time_limit" not in (x, y) and results["time_limit"].nunique() > 1:
        rest = rest.assign(time_limit=results["time_limit"].convert_dtypes())
    titles = pd.Series("", results.index) if "series" in (x, y) else parameters[BLOCK].astype(str)
    for name, column in rest.items():
        titles += (f", {name}=" + column.astype(str)).where(column.notna(), "")
    solvers = pd.Series("", results.index) if "solver" in (x, y) else results["solver"]
    places = [_ordered(results, parameters, name) for name in (y, x)]
    maps = []
    for (rest_title, solver), own in results.groupby([titles, solvers], sort=False):
        cell = [place[own.index].cat.remove_unused_categories() for place in places]
        by_instance = values[own.index].groupby([*cell, own[INSTANCE]], observed=True)
        how = "median" if value in _RUNTIMES else "mean"
        each = by_instance.agg(how).where(by_instance.count() == by_instance.size())
        by_cell = each.groupby(level=[0, 1], observed=True)
        middle = by_cell.agg(how).where(by_cell.count() == by_cell.size())
        table = middle.where(np.isfinite(middle)).unstack().sort_index().sort_index(axis=1)
        marks = is_unproved[own.index].groupby(cell, observed=True).any().unstack()
        marks = marks.reindex_like(table).eq(True) & table.notna()
        maps.append(Map(str(solver), str(rest_title), x, y, table, marks))
    return maps


def _ordered(results: pd.DataFrame, parameters: pd.DataFrame, name: str) -> pd.Series:
    """Write a column's values as text, with the numbers in their order and before all others."""
    cells: list[Any] = list(results[name]) if name in results else [None] * len(results)
    if name in parameters:
        cells = [b if pd.isna(a) else a for a, b in zip(parameters[name], cells, strict=True)]
    texts = [
        "None" if pd.isna(c) else f"{c:.15g}" if isinstance(c, float) else str(c) for c in cells
    ]
    sizes = {
        t: float(c) if isinstance(c, Real) and t != "None" else math.inf
        for t, c in zip(texts, cells, strict=True)
    }
    return pd.Series(pd.Categorical(texts, sorted(sizes, key=sizes.__getitem__)), name=name)


def draw_heatmaps(
    figure: Figure, maps: list[Map], value: str, width: float | None = None
) -> list[Axes]:
    """Fill an empty figure with a panel for each map."""
    most = 3 if width is None else max(1, int((width + 1) // _PANEL_INCHES))
    columns = math.ceil(len(maps) / math.ceil(len(maps) / most))
    width = width or max(0.75 * DEFAULT_WIDTH, columns * (_PANEL_INCHES + 0.4) + _MARGIN_INCHES)
    rows = math.ceil(len(maps) / columns)
    height = min(max(_ROW_INCHES * max(len(one.values) for one in maps), 1.1), 3) + 0.9
    with mpl.rc_context(STYLE):
        figure.set_size_inches(width, rows * height + 0.2 * bool(_note(maps)))
        figure.set_layout_engine("constrained")
        axes = [figure.add_subplot(rows, columns, at + 1) for at in range(len(maps))]
        _draw(axes, maps, value, (width - _MARGIN_INCHES) / columns - 0.45)
        if note := _note(maps):
            figure.supxlabel(wrapped(note, width - 0.2, _POINTS), fontsize=_POINTS)
    return axes


def _draw(axes: list[Axes], maps: list[Map], value: str, inches: float) -> None:
    every = pd.Series(np.concatenate([one.values.to_numpy(float).ravel() for one in maps])).dropna()
    is_time = value in _RUNTIMES
    is_log = is_time and len(every) > 0 and every.max() > 5 * every.min() > 0
    ends = (every.min(), every.max()) if len(every) else (0, 1)
    scale = LogNorm(*ends) if is_log else Normalize(*ends)
    decimals = decimals_for(value, every)
    for ax, one in zip(axes, maps, strict=True):
        table = one.values.to_numpy(float)
        image = ax.imshow(table, "viridis", scale, aspect="auto", origin="lower")
        texts = {
            place: (show(float(f"{cell:.2g}")) if is_time else fixed(cell, decimals))
            + "*" * bool(one.is_unproved.iloc[place])
            for place, cell in np.ndenumerate(table)
        }
        room = inches / table.shape[1]
        points = _POINTS * min(1, 0.85 * room / max(text_width(t, _POINTS) for t in texts.values()))
        for (row, column), text in texts.items():
            is_dark = not np.isnan(table[row, column]) and scale(table[row, column]) < 0.55
            look: dict[str, Any] = {"color": "white" if is_dark else "black", "ha": "center"}
            # In cells that are too small for a number, a mark still shows.
            text = text if points >= _SMALLEST_POINTS else text.lstrip("0123456789.-e")
            ax.text(column, row, text, size=max(points, _SMALLEST_POINTS), va="center", **look)
        names = [plain(name) for name in one.values.columns]
        is_crowded = max(text_width(name, _POINTS) for name in names) > 0.9 * room
        ax.set_xticks(range(len(names)), names, rotation=90 * is_crowded)
        ax.set_yticks(range(len(table)), [plain(name) for name in one.values.index])
        ax.set(xlabel=plain(header_of(one.x)), ylabel=plain(header_of(one.y)))
        ax.set_title(plain(wrapped(_title(one), inches + 0.2, STYLE["axes.titlesize"])))
        ax.grid(visible=False)
        ax.tick_params(length=0)
        ax.spines[:].set_visible(False)
    name = f"{header_of(value)} ({'median' if is_time else 'mean'})"
    rows = len({round(ax.get_position().y0, 3) for ax in axes})
    bar = axes[0].figure.colorbar(image, ax=axes, label=plain(name), aspect=14 * rows, pad=0.03)
    if is_log:
        log_ticks(bar.ax.yaxis, ends[1] / ends[0], most=6)


def _title(one: Map) -> str:
    return " on ".join(filter(None, [one.solver, one.rest]))


def _note(maps: list[Map]) -> str:
    marks = {
        "* not all proved": any(one.is_unproved.any(axis=None) for one in maps),
        "– too few instances have a value": any(one.values.isna().any(axis=None) for one in maps),
    }
    return "    ".join(meaning for meaning, is_used in marks.items() if is_used)
