"""Progress over time: both bounds on one instance, and the gap to the best known costs."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from mindist_bench.bench.report.library import commonly_attempted
from mindist_bench.bench.report.observations import INSTANCE
from mindist_bench.bench.report.plots.axis import label_plainly, log_ticks
from mindist_bench.bench.report.plots.curves import draw_steps
from mindist_bench.bench.report.plots.solvers import one_limit, plot_solvers
from mindist_bench.bench.results.primal import gap_curves
from mindist_bench.plotting.panel import Panel
from mindist_bench.plotting.style import Colours, Labels
from mindist_bench.problem.errors import InputError

_EARLIEST = 1e-3
_DECADES = 3
_POINTS = 240
_LINEAR_BELOW = 0.01


def plot_anytime(
    results: pd.DataFrame,
    traces: pd.DataFrame,
    ax: Axes | None = None,
    *,
    labels: Labels | None = None,
    colours: Colours | None = None,
    width: float | None = None,
) -> Axes:
    """Draw each trial's best cost as a solid line over time, and its lower bound as a dotted one.

    Args:
        results: the rows of the trials to draw, usually those of one instance.
        traces: the bounds of these trials over time, from `load_run(...).traces`.
        ax: the Axes to draw on. By default a new figure is made.
        labels: the text in the legend, by a solver's label.
        colours: a Matplotlib colour, by a solver's label.
        width: the width of a new figure, in inches.

    Returns:
        The Axes, whose `figure` can be saved.

    Raises:
        InputError: the rows are empty.
    """
    return plot_solvers(partial(draw_anytime, traces=traces), results, ax, labels, colours, width)


def draw_anytime(
    panel: Panel, results: pd.DataFrame, traces: pd.DataFrame, is_relative: bool = False
) -> None:
    """Draw the bounds over time.

    With `is_relative`, costs are divided by the best one found, so that unlike instances share a
    scale.
    """
    if results.empty:
        raise InputError("these rows hold no trial")
    ax, named = panel.ax, set()
    best = results["objective"].astype(float).min()
    unit = best if is_relative and best > 0 else 1
    is_mixed = panel.scope["time_limit"].nunique() > 1
    for at, (_, row) in enumerate(results.iterrows()):
        trace = traces[traces["trial"] == row["trial"]]
        if trace.empty:
            continue
        end = max(trace["seconds"].max(), row["build_seconds"] + row["solve_seconds"])
        seconds = pd.Series([*trace["seconds"], end]).clip(lower=_EARLIEST)
        note = f", limit {row['time_limit']:g} s" if is_mixed else ""
        for column, line in [("upper_bound", "-"), ("lower_bound", ":")]:
            values = pd.Series([*trace[column], trace[column].iloc[-1]], dtype=float) / unit
            if line == "-" or values.iloc[-1] > 0:
                is_new = (row["solver"], note) not in named
                label = panel.entry(row["solver"], note) if is_new else None
                named.add((row["solver"], note))
                style = panel.styles.of(row["solver"], linestyle=line)
                draw_steps(ax, seconds, values, style, label, at / len(results))
    panel.explain("lower bound", linestyle=":")
    first = results.iloc[0]
    axis = first["axis"]
    is_other = axis != "agents" and pd.api.types.is_number(first[axis])
    series = first["series"] + (f", {axis}={first[axis]:g}" if is_other else "")
    panel.set_title(f"{series}, {first['agents']:,} agents, seed {first['seed']}")
    ax.set(xscale="log", xlabel="seconds")
    seconds = traces.loc[traces["trial"].isin(panel.scope["trial"]), "seconds"].clip(_EARLIEST)
    span = panel.scope["time_limit"].max() / min([1, *seconds])
    log_ticks(ax.xaxis, max(span, 2), most=int(2 * panel.width))
    if is_relative:
        ax.set_ylabel("cost over the best found")
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    else:
        ax.set_ylabel("distance, or moving cost")
        ax.yaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
        label_plainly(ax.yaxis)


def plot_primal_gap(
    results: pd.DataFrame,
    traces: pd.DataFrame,
    ax: Axes | None = None,
    *,
    labels: Labels | None = None,
    colours: Colours | None = None,
    width: float | None = None,
) -> Axes:
    """Draw each solver's mean primal gap over time, on the library instances that all attempted.

    Args:
        results: the rows of a run, from `load_run(...).results` or a results.csv.
        traces: the bounds of these trials over time, from `load_run(...).traces`.
        ax: the Axes to draw on. By default a new figure is made.
        labels: the text in the legend, by a solver's label.
        colours: a Matplotlib colour, by a solver's label.
        width: the width of a new figure, in inches.

    Returns:
        The Axes, whose `figure` can be saved.

    Raises:
        InputError: the rows have several time limits, or no instance that all solvers attempted.
        ValueError: the trials have no traces, as in published results.
    """
    return plot_solvers(
        partial(draw_primal_gap, traces=traces), results, ax, labels, colours, width
    )


def draw_primal_gap(panel: Panel, results: pd.DataFrame, traces: pd.DataFrame) -> None:
    ax, rows = panel.ax, commonly_attempted(results)
    limit = one_limit(rows)
    seconds = np.geomspace(limit / 10**_DECADES, limit, _POINTS)
    solvers = rows.groupby("solver", sort=False)
    for at, (solver, own) in enumerate(solvers):
        gaps = [
            values[np.searchsorted(times[1:-1], seconds)]
            for times, values in gap_curves(own, traces)
        ]
        style, phase = panel.styles.of(solver), at / len(solvers)
        means = pd.DataFrame(gaps).groupby(own[INSTANCE].to_numpy()).mean().mean()
        draw_steps(ax, seconds, means, style, panel.entry(solver), phase)
    ax.set_yscale("symlog", linthresh=_LINEAR_BELOW, linscale=0.5)
    ax.set(xscale="log", xmargin=0, ylim=(-0.002, 1.25), xlabel="seconds")
    ax.set_yticks([0, 0.01, 0.03, 0.1, 0.3, 1])
    ax.set_ylabel("mean gap to best known")
    instances = rows["instance"].nunique()
    panel.set_title(f"{instances} common instance{'s' * (instances > 1)}, limit {limit:g} s")
    log_ticks(ax.xaxis, 10**_DECADES, most=5)
    ax.yaxis.set_major_formatter(FuncFormatter(lambda gap, _: f"{gap:.0%}"))
