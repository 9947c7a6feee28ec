"""Solvers against each other, on the instances that all could attempt."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from mindist_bench.bench.report.observations import common_times, timed
from mindist_bench.bench.report.plots.axis import log_ticks
from mindist_bench.bench.report.plots.curves import draw_steps
from mindist_bench.bench.report.plots.solvers import one_limit, plot_solvers
from mindist_bench.plotting.panel import Panel
from mindist_bench.plotting.style import GREY, Colours, Labels
from mindist_bench.problem.errors import InputError

_SHORTEST = 1e-4
_MOST_MARKERS = 12


def plot_profile(
    results: pd.DataFrame,
    ax: Axes | None = None,
    *,
    labels: Labels | None = None,
    colours: Colours | None = None,
    width: float | None = None,
) -> Axes:
    """Draw a performance profile: the share of instances solved within a factor of the fastest.

    The profile is that of Dolan and Moré (2002).

    Args:
        results: the rows of a run, from `load_run(...).results` or a results.csv.
        ax: the Axes to draw on. By default a new figure is made.
        labels: the text in the legend, by a solver's label.
        colours: a Matplotlib colour, by a solver's label.
        width: the width of a new figure, in inches.

    Returns:
        The Axes, whose `figure` can be saved.

    Raises:
        InputError: the rows have several time limits, or no instance that all solvers attempted.
    """
    return plot_solvers(draw_profile, results, ax, labels, colours, width)


def plot_cactus(
    results: pd.DataFrame,
    ax: Axes | None = None,
    *,
    labels: Labels | None = None,
    colours: Colours | None = None,
    width: float | None = None,
) -> Axes:
    """Draw how many instances each solver proves within a time, and the best of all on each.

    Args:
        results: the rows of a run, from `load_run(...).results` or a results.csv.
        ax: the Axes to draw on. By default a new figure is made.
        labels: the text in the legend, by a solver's label.
        colours: a Matplotlib colour, by a solver's label.
        width: the width of a new figure, in inches.

    Returns:
        The Axes, whose `figure` can be saved.

    Raises:
        InputError: the rows have several time limits, or no instance that all solvers attempted.
    """
    return plot_solvers(draw_cactus, results, ax, labels, colours, width)


def draw_profile(panel: Panel, results: pd.DataFrame) -> None:
    ax, (times, _) = panel.ax, _titled_times(panel, results)
    ratios = _ratios(times)
    everywhere = [_ratios(_times(rows)) for _, rows in timed(panel.scope).groupby("time_limit")]
    end = 2 * max([1, *(own[-1] for part in everywhere for own in part.values() if own)])
    for at, (solver, own) in enumerate(ratios.items()):
        share = np.append(np.arange(len(own) + 1), len(own)) / len(times)
        style, phase = panel.styles.of(solver), at / len(ratios)
        draw_steps(ax, [1, *own, end], share, style, panel.entry(solver), phase)
    ax.set(xscale="log", xlim=(0.95, end), ylim=(-0.03, 1.04), ylabel="instances solved")
    panel.set_xlabel("time, as a multiple of the fastest")
    log_ticks(ax.xaxis, end, most=int(2 * panel.width))
    ax.yaxis.set_major_formatter(PercentFormatter(1))


def draw_cactus(panel: Panel, results: pd.DataFrame) -> None:
    ax, (times, limit) = panel.ax, _titled_times(panel, results)
    best = {"color": panel.styles.colour("virtual best", GREY), "linewidth": 5, "alpha": 0.35}
    curves = [(str(solver), times[solver], panel.styles.of(solver)) for solver in times]
    every = max(1, len(times) // _MOST_MARKERS)
    for at, (name, seconds, style) in enumerate(
        [("virtual best", times.min(axis=1), best), *curves]
    ):
        own = _finite(seconds)
        # The markers of different curves take turns, and the last proof always has one.
        marked = sorted({*range(at % every, len(own), every), *range(len(own))[-1:]})
        ax.plot(np.arange(1, len(own) + 1), own, label=panel.entry(name), markevery=marked, **style)
    ax.axhline(limit, color=GREY, linewidth=0.8, label=panel.entry("time limit"))
    ax.set(yscale="log", xlabel="instances solved", ylabel="seconds to a proof")
    ax.update_datalim([(0, limit), (len(times), limit)])
    ax.autoscale()
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    everywhere = timed(panel.scope)
    shortest = min([limit / 2, *everywhere["seconds"].dropna().clip(_SHORTEST)])
    log_ticks(ax.yaxis, everywhere["time_limit"].max() / shortest, most=6)


def _titled_times(panel: Panel, results: pd.DataFrame) -> tuple[pd.DataFrame, float]:
    limit, times = one_limit(timed(results)), _times(results)
    if times.empty:
        raise InputError("these rows hold no instance that all solvers could attempt")
    panel.set_title(f"{len(times)} common instance{'s' * (len(times) > 1)}, limit {limit:g} s")
    return times, limit


def _times(results: pd.DataFrame) -> pd.DataFrame:
    return common_times(results).clip(lower=_SHORTEST)


def _ratios(times: pd.DataFrame) -> dict[str, list[float]]:
    ratios = times.div(times.min(axis=1), axis=0)
    return {str(solver): _finite(ratios[solver]) for solver in ratios}


def _finite(values: pd.Series) -> list[float]:
    return sorted(value for value in values if np.isfinite(value))
