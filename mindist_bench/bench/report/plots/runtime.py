"""Runtime against size. Unfinished trials are counted above the limit, never drawn as times."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator, PercentFormatter
from numpy.typing import NDArray
from scipy.optimize import isotonic_regression

from mindist_bench.bench.report.observations import POINT, per_instance, timed
from mindist_bench.bench.report.plots.axis import from_shares, place, to_shares
from mindist_bench.bench.report.plots.curves import Curves, spread_of
from mindist_bench.bench.report.plots.solvers import one_limit, plot_solvers
from mindist_bench.plotting.panel import Panel
from mindist_bench.plotting.style import BLACK, GREY, Colours, Labels
from mindist_bench.plotting.text import text_width
from mindist_bench.problem.result import Status

_SHORTEST = 1e-4
_GAP_INCHES = 1.1
_TICK_INCHES = 0.15
_ROW_INCHES = 0.125
_POINTS = 7
_CELL_GAP_INCHES = 0.035
_KEY_INCHES = 0.11
_REFUSED, _SKIPPED = "refused", "skipped"
_MARKERS = {_REFUSED: "x", _SKIPPED: "_"}


def plot_runtime(
    results: pd.DataFrame,
    ax: Axes | None = None,
    *,
    labels: Labels | None = None,
    colours: Colours | None = None,
    width: float | None = None,
) -> Axes:
    """Draw the median time to a proof against size, with its range and the number solved.

    The median counts unsolved instances as longest, and is left out once they are half or more.

    Args:
        results: the rows of one series.
        ax: the Axes to draw on. By default a new figure is made.
        labels: the text in the legend, by a solver's label.
        colours: a Matplotlib colour, by a solver's label.
        width: the width of a new figure, in inches.

    Returns:
        The Axes, whose `figure` can be saved.

    Raises:
        InputError: the rows are empty, or have several series or several time limits.
    """
    return plot_solvers(draw_runtime, results, ax, labels, colours, width)


def plot_scaling(
    results: pd.DataFrame,
    ax: Axes | None = None,
    *,
    labels: Labels | None = None,
    colours: Colours | None = None,
    width: float | None = None,
) -> Axes:
    """Draw `plot_runtime` above the gap that is left at the limit.

    Args:
        results: the rows of one series.
        ax: the Axes to draw on. By default a new figure is made.
        labels: the text in the legend, by a solver's label.
        colours: a Matplotlib colour, by a solver's label.
        width: the width of a new figure, in inches.

    Returns:
        The upper Axes.

    Raises:
        InputError: the rows are empty, or have several series or several time limits.
    """
    return plot_solvers(draw_scaling, results, ax, labels, colours, width)


def draw_runtime(panel: Panel, results: pd.DataFrame) -> None:
    panel.grow(_table_inches(panel))
    trials, joined = place(panel, per_instance(timed(results), *POINT, "time_limit"))
    _draw_times(panel, trials, joined, panel.height)


def draw_scaling(panel: Panel, results: pd.DataFrame) -> None:
    panel.grow(_table_inches(panel) + _GAP_INCHES)
    share = min(_GAP_INCHES / panel.height, 0.35)
    lower = panel.split(share)
    trials, joined = place(panel, per_instance(timed(results), *POINT, "time_limit"))
    curves = _draw_times(panel, trials, joined, (1 - share) * panel.height)._replace(ax=lower)
    for at, (solver, rows) in enumerate(trials.groupby("solver", sort=False)):
        curves.draw(at, spread_of(rows["gap"], rows["x"], "median"), panel.styles.of(solver))
    lower.set(ylim=(-0.07, 1.07), yticks=[0, 0.5, 1], ylabel="gap left")
    lower.yaxis.set_major_formatter(PercentFormatter(1))


def _table_inches(panel: Panel) -> float:
    """Compute the height of the table of solved instances, which is the same in all panels."""
    solvers = timed(panel.scope).groupby(["series", "time_limit"])["solver"].nunique()
    return _ROW_INCHES * (max(solvers, default=0) + 1.5)


def _draw_times(panel: Panel, trials: pd.DataFrame, joined: bool, inches: float) -> Curves:
    limit = one_limit(trials)
    curves = Curves(
        panel.ax, trials["solver"].nunique(), joined, panel.width / trials["x"].nunique()
    )
    for at, (solver, rows) in enumerate(trials.groupby("solver", sort=False)):
        tried = rows[~rows["refused"]]
        spread = spread_of(tried["seconds"].fillna(np.inf).clip(_SHORTEST), tried["x"], "median")
        spread = spread.where(np.isfinite(spread["middle"]), axis=0).clip(upper=limit)
        curves.draw(at, spread, panel.styles.of(solver), panel.entry(solver))

    everywhere, table = timed(panel.scope), _table_inches(panel)
    longest = everywhere["time_limit"].max()
    shortest = min([everywhere["time_limit"].min() / 10, *everywhere["seconds"].dropna()])
    bottom, share = max(_SHORTEST, shortest) / 1.6, min(table / inches, 0.7)
    top = longest * (longest / bottom) ** (share / (1 - share))
    _time_axis(panel.ax, bottom, limit, top, inches)
    depths = (np.arange(curves.number + 1) + 0.65) * _ROW_INCHES / table
    _draw_solved(panel, trials, top * (longest / top) ** depths)
    return curves


def _time_axis(ax: Axes, bottom: float, limit: float, top: float, inches: float) -> None:
    closest = (top / bottom) ** (_TICK_INCHES / inches)
    powers = range(math.ceil(math.log10(bottom)), math.ceil(math.log10(limit / closest)))
    ticks = [10.0**power for power in powers[:: math.ceil(math.log10(closest))]]
    ax.set_yscale("log")
    ax.set_yticks([*ticks, limit], [*(f"{tick:g}" for tick in ticks), f"limit {limit:g}"])
    ax.yaxis.set_minor_locator(NullLocator())
    ax.set_ylim(bottom, top)
    ax.set_ylabel("seconds to a proof", y=max(0.35, math.log(limit / bottom, top / bottom) / 2))
    # The table's background lies above the grid, and below the curves' markers.
    ax.axhspan(limit, top, color="#f2f2f2", linewidth=0, zorder=1.6)
    ax.axhline(limit, color=GREY, linewidth=0.8, zorder=1.7)


def _draw_solved(panel: Panel, trials: pd.DataFrame, heights: NDArray[np.float64]) -> None:
    """Draw the table above the limit. `heights` has the heading's, and then each solver's row's."""
    ax, cells = panel.ax, _cells(trials)
    sizes = np.sort(trials["x"].unique())
    shares = to_shares(ax, sizes)
    counted = cells[cells["mark"] == ""]
    heading, texts = "instances solved", counted["solved"] + "/" + counted["tried"]
    room = panel.width * min(np.diff(shares), default=1)
    if _width(texts) > room and counted["tried"].nunique() == 1:
        heading, texts = f"instances solved, of {counted['tried'].iloc[0]}", counted["solved"]
    step = min(_width(texts) / panel.width, 1 / len(sizes))
    points = _POINTS * min(1, step * panel.width / _width(texts))
    column = dict(zip(sizes, from_shares(ax, _apart(shares, step)), strict=True))
    row = dict(zip(trials["solver"].unique(), heights[1:], strict=False))

    beside = ax.get_yaxis_transform()
    ax.text(0.015, heights[0], heading, transform=beside, size=_POINTS, va="center_baseline")
    for solver, height in row.items():
        key = panel.styles.of(solver, linestyle="", clip_on=False)
        ax.plot([-_KEY_INCHES / panel.width], [height], transform=beside, scaley=False, **key)
    for cell, text in zip(counted.to_dict("records"), texts, strict=True):
        ax.text(
            column[cell["x"]],
            row[cell["solver"]],
            text,
            size=points,
            color="#555555" if cell["solved"] == cell["tried"] else BLACK,
            ha="center",
            va="center_baseline",
            in_layout=False,
        )
    for mark, marker in _MARKERS.items():
        if len(own := cells[cells["mark"] == mark]):
            xs, ys = own["x"].map(column), own["solver"].map(row)
            ax.plot(xs, ys, marker, color=GREY, markersize=4, label=panel.entry(mark))


def _cells(trials: pd.DataFrame) -> pd.DataFrame:
    """Write for each solver and size the counts, or the mark that stands in their place."""
    cells = []
    for (solver, x), rows in trials.groupby(["solver", "x"], sort=False):
        tried = rows[~rows["refused"]]
        is_skipped = (tried["status"] == Status.SKIPPED).all()
        mark = _REFUSED if tried.empty else _SKIPPED if is_skipped else ""
        cells.append((solver, x, str(tried["solved"].sum()), str(len(tried)), mark))
    return pd.DataFrame(cells, columns=["solver", "x", "solved", "tried", "mark"])


def _width(texts: pd.Series) -> float:
    return max((text_width(text, _POINTS) for text in set(texts)), default=0) + _CELL_GAP_INCHES


def _apart(shares: NDArray[np.float64], step: float) -> NDArray[np.float64]:
    """Find the nearest positions between 0 and 1 that are at least `step` apart."""
    steps = step * np.arange(len(shares))
    starts = isotonic_regression(shares - steps).x
    return np.asarray(np.clip(starts, step / 2, 1 - step / 2 - steps[-1]) + steps)
