"""What the allocations and the models look like, against size."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter
from matplotlib.transforms import Transform

from mindist_bench.bench.report.observations import (
    INSTANCE,
    assess,
    best_allocations,
    other_mechanisms,
    per_instance,
)
from mindist_bench.bench.report.parameters import pooling_note
from mindist_bench.bench.report.plots.axis import log_ticks, place
from mindist_bench.bench.report.plots.curves import Curves, spread_of
from mindist_bench.bench.report.plots.solvers import (
    distinct_styles,
    labels_in,
    limits_note,
    plot_solvers,
    solver_style,
)
from mindist_bench.bench.results.labels import grouped
from mindist_bench.bench.results.records import Label
from mindist_bench.plotting.panel import Panel
from mindist_bench.plotting.style import BLACK, BLUE, GREY, Colours, Labels, Style, Styles
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.result import Status

_LOG_FROM_RANK = 8
_UNPROVED = "not all proved"
_RING: Style = {
    "marker": "o",
    "markersize": 11,
    "markeredgewidth": 0.7,
    "markerfacecolor": "none",
    "color": BLACK,
    "linestyle": "",
}


def plot_moves(
    results: pd.DataFrame,
    ax: Axes | None = None,
    *,
    labels: Labels | None = None,
    colours: Colours | None = None,
    width: float | None = None,
) -> Axes:
    """Draw the share of agents that the optimum moves, between TTC's share and the lower bound.

    `labels` and `colours` know these curves as "ttc", "optimum" and "lower bound". Each heuristic,
    method of your own and solver with another objective gets a curve too.

    Args:
        results: the rows of one series.
        ax: the Axes to draw on. By default a new figure is made.
        labels: the text in the legend, by a solver's label.
        colours: a Matplotlib colour, by a solver's label.
        width: the width of a new figure, in inches.

    Returns:
        The Axes, whose `figure` can be saved.

    Raises:
        InputError: the rows have several series, or none that this plot can show.
    """
    return plot_solvers(draw_moves, results, ax, labels, colours, width)


def plot_tradeoff(
    results: pd.DataFrame,
    ax: Axes | None = None,
    *,
    labels: Labels | None = None,
    colours: Colours | None = None,
    width: float | None = None,
) -> Axes:
    """Draw each allocation's share of movers against the mean rank that the agents get.

    Args:
        results: the rows of one series.
        ax: the Axes to draw on. By default a new figure is made.
        labels: the text in the legend, by a solver's label.
        colours: a Matplotlib colour, by a solver's label.
        width: the width of a new figure, in inches.

    Returns:
        The Axes, whose `figure` can be saved.

    Raises:
        InputError: the rows have no checked allocation.
    """
    return plot_solvers(draw_tradeoff, results, ax, labels, colours, width)


def plot_model_size(
    results: pd.DataFrame,
    ax: Axes | None = None,
    *,
    labels: Labels | None = None,
    colours: Colours | None = None,
    width: float | None = None,
) -> Axes:
    """Draw the number of rows of each formulation above the number of its variables.

    All backends share a curve, which `labels` and `colours` also know by its formulation.

    Args:
        results: the rows of one series.
        ax: the Axes to draw on. By default a new figure is made.
        labels: the text in the legend, by a solver's label.
        colours: a Matplotlib colour, by a solver's label.
        width: the width of a new figure, in inches.

    Returns:
        The upper Axes.

    Raises:
        InputError: the rows have several series, or none that this plot can show.
    """
    return plot_solvers(draw_model_size, results, ax, labels, colours, width)


def draw_moves(panel: Panel, results: pd.DataFrame) -> None:
    ax, styles = panel.ax, panel.styles
    best, joined = place(panel, best_allocations(results))
    others = other_mechanisms(results)
    curves = Curves(ax, 2 + len(others), joined, panel.width / best["x"].nunique())
    ttc, optimum, bound = (
        spread_of(moves / best["agents"], best["x"], "mean")
        for moves in (best["ttc_distance"], best["distance"], _distance_bounds(results, best))
    )
    style: Style = solver_style(Label("ttc")) | {"color": styles.colour("ttc", GREY)}
    curves.draw(0, ttc, style, panel.entry("ttc" if "ttc" in styles.labels else "TTC"))
    trials = assess(results[results["verified"].astype(bool)])
    for at, solver in enumerate(others, 1):
        own = per_instance(trials[trials["solver"] == solver]).set_index(INSTANCE)
        own = own.reindex(best[INSTANCE]).set_axis(best.index)
        # A mean over only some of the instances could not be compared with the other curves.
        shares = own["distance"].astype(float) / best["agents"]
        shares = shares.where(shares.notna().groupby(best["x"]).transform("all"))
        spread = spread_of(shares, best["x"], "mean")
        curves.draw(at, spread, styles.of(solver), panel.entry(solver))
        is_unproved = own["exact"].eq(True) & own["solved"].eq(False)
        _ring(panel, spread["middle"][is_unproved.groupby(best["x"]).any()], curves.shift(at))
    at, style = 1 + len(others), {"color": styles.colour("optimum", BLACK), "marker": "o"}
    name = "optimum" if best["solved"].any() or "optimum" in styles.labels else "best found"
    curves.draw(at, optimum, style | {"zorder": 2.1}, panel.entry(name))
    _ring(panel, optimum["middle"][~best.groupby("x")["solved"].all()], curves.shift(at))
    if bound["middle"].notna().any():
        style = {"color": styles.colour("lower bound", BLUE), "marker": "2", "linestyle": "--"}
        bound = bound.assign(low=bound["middle"], high=bound["middle"])
        curves.draw(at, bound, style | {"markersize": 7}, panel.entry("lower bound"))
    ax.set(ylim=(-0.03, 1.04), ylabel="agents moved")
    ax.yaxis.set_major_formatter(PercentFormatter(1))


def _ring(panel: Panel, points: pd.Series, transform: Transform) -> None:
    """Mark the means that include allocations which are not proved optimal."""
    if len(points := points.dropna()):
        panel.ax.plot(points.index, points, transform=transform, **_RING)
        if panel.entry(_UNPROVED) not in panel.ax.get_legend_handles_labels()[1]:
            panel.explain(_UNPROVED, **_RING)


def _distance_bounds(results: pd.DataFrame, best: pd.DataFrame) -> pd.Series:
    """Find for each row of `best` the highest bound of any solver.

    It is missing at the sizes where moves have costs, as a bound on the cost does not count agents.
    """
    rows = results[(results["goal"] == "fewest-moves") & (results["status"] != Status.WRONG)]
    is_weighted = (rows["objective"].astype(float) - rows["distance"].astype(float)).abs() > 0
    known = (
        rows.assign(is_weighted=is_weighted)
        .groupby(INSTANCE)
        .agg(highest=("lower_bound", "max"), is_weighted=("is_weighted", "any"))
    )
    own = best[[INSTANCE, "x"]].join(known, on=INSTANCE)
    has_costs = own["is_weighted"].eq(True).groupby(own["x"]).transform("any")
    return own["highest"].astype(float).fillna(0).mask(has_costs)


def draw_tradeoff(panel: Panel, results: pd.DataFrame) -> None:
    ax, rows = panel.ax, results[results["verified"].astype(bool)]
    if rows.empty:
        raise InputError("these rows hold no checked allocation")
    for solver, own in rows.groupby("solver", sort=False):
        style = panel.styles.of(solver, linestyle="")
        moved, rank = (own["distance"] / own["agents"]).astype(float), own["mean_rank_after"]
        ax.plot(moved, rank, **panel.styles.of(solver, linestyle="", markersize=3, alpha=0.25))
        style |= {"markersize": 1.5 * style["markersize"], "zorder": 3}
        means = [[values.groupby(own[INSTANCE]).mean().mean()] for values in (moved, rank)]
        ax.plot(*means, label=panel.entry(solver), **style)
    start, label = (
        rows.drop_duplicates(INSTANCE)["mean_rank_before"].mean(),
        panel.entry("nobody moves"),
    )
    ax.plot([0], [start], "+", color=BLACK, markersize=8, label=label)
    title = ", ".join(filter(None, [*map(str, rows["series"].unique()), pooling_note(rows)]))
    panel.set_title(title + limits_note(rows, panel.scope))
    ax.set(xlabel="agents moved", ylabel="mean rank (1 is best)", xlim=(-0.04, 1.04))
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    if (worst := panel.scope["mean_rank_before"].max()) >= _LOG_FROM_RANK:
        ax.set_yscale("log")
        log_ticks(ax.yaxis, worst, most=7)
    ax.set_ylim(bottom=0.95)


def draw_model_size(panel: Panel, results: pd.DataFrame) -> None:
    panel.grow(0.5 * panel.height)
    lower = panel.split(0.5)
    built, joined = place(panel, results.dropna(subset="rows"))
    everywhere = panel.scope.dropna(subset="rows")
    formulations = {name: one._replace(backend="") for name, one in labels_in(everywhere).items()}
    panel.styles = _formulation_styles(formulations, panel.styles)
    groups = built.groupby(built["solver"].map(lambda name: str(formulations[name])), sort=False)
    counts = everywhere[["rows", "variables"]].astype(float).clip(lower=1)
    least, most = counts.min().min() / 1.6, counts.max().max() * 1.6
    for ax, column in [(panel.ax, "rows"), (lower, "variables")]:
        curves = Curves(ax, len(groups), joined, panel.width / built["x"].nunique())
        for at, (formulation, rows) in enumerate(groups):
            distinct = rows.drop_duplicates([INSTANCE, "x"])
            spread = spread_of(distinct[column], distinct["x"], "mean")
            curves.draw(at, spread, panel.styles.of(formulation), panel.entry(formulation))
        ax.set(yscale="log", ylim=(least, most), ylabel=column)
        log_ticks(ax.yaxis, most / least, most=5)


def _formulation_styles(formulations: dict[str, Label], given: Styles) -> Styles:
    """Give a formulation that has no label or colour of its own those of its solvers."""
    labels, colours = dict(given.labels), dict(given.colours)
    for name, own in grouped(formulations, lambda solver: str(formulations[solver])).items():
        names = dict.fromkeys(given.label(solver) for solver in own if solver in given.labels)
        labels.setdefault(name, ", ".join(names) or name)
        for solver in filter(given.colours.__contains__, own):
            colours.setdefault(name, given.colours[solver])
    return Styles(
        distinct_styles({str(one): one for one in formulations.values()}), labels, colours
    )


def draw_stability(panel: Panel, compared: pd.DataFrame, measure: str) -> None:
    """Draw the mean of `measure` for each kind of allocation in one series."""
    ax, (rows, joined) = panel.ax, place(panel, compared)
    kinds = rows.groupby(["kind", "solver"], sort=False)
    curves = Curves(ax, len(kinds), joined, panel.width / rows["x"].nunique())
    for at, ((kind, solver), own) in enumerate(kinds):
        style = panel.styles.of(solver)
        style |= {} if joined else {"linestyle": "", "transform": curves.shift(at)}
        means = own.groupby("x")[measure].mean()
        ax.plot(means.index, means, label=panel.entry(kind), **style)
        unproved = means[own.groupby("x")["is_unproved"].any()]
        _ring(panel, unproved, style.get("transform", ax.transData))
    if measure == "moved_percent":
        ax.set(ylim=(-5, 105), ylabel="agents moved")
        ax.yaxis.set_major_formatter(PercentFormatter(100))
    else:
        worst = max(2, rows["mean_rank_before"].max())
        ax.set(ylim=(1 - 0.05 * worst, 1.05 * worst), ylabel="mean rank (1 is best)")
