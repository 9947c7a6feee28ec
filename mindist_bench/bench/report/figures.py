"""The figures that a run's results allow, laid out with a panel per series."""

from collections.abc import Iterator
from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from mindist_bench.bench.report.library import commonly_attempted
from mindist_bench.bench.report.means import measures, metrics_in
from mindist_bench.bench.report.observations import best_allocations, common_times, timed
from mindist_bench.bench.report.plots.anytime import draw_anytime, draw_primal_gap
from mindist_bench.bench.report.plots.heatmap import draw_heatmaps, maps_of_blocks
from mindist_bench.bench.report.plots.measures import (
    draw_model_size,
    draw_moves,
    draw_stability,
    draw_tradeoff,
)
from mindist_bench.bench.report.plots.profiles import draw_cactus, draw_profile
from mindist_bench.bench.report.plots.runtime import draw_runtime, draw_scaling
from mindist_bench.bench.report.plots.solvers import distinct_styles, labels_in
from mindist_bench.bench.report.stability import compared_allocations, has_priorities
from mindist_bench.bench.results.loading import Run
from mindist_bench.plotting.layout import Draw, plot_panels
from mindist_bench.plotting.style import StyledFigure, Styles

CAPTIONS = {
    "primal_gap": "How the mean gap to the library's best known costs falls, on the instances that "
    "all solvers could attempt. It is 100% without an allocation. The scale is linear below 1%.",
    "runtime": "Time to build and prove: the median over instances, and their range. A curve ends "
    "where half are unsolved. Above the limit, each solver's row counts those that it solved. A "
    "refused trial is one that the solver could not attempt, and a skipped one was not run, as "
    "the solver had failed at a smaller size.",
    "scaling": "As runtime, with the median and range of the gap between the bounds below it. The "
    "gap is 0 after a proof, and 100% without an allocation.",
    "moves": "The share of agents moved: the mean over instances, and their range. The lower bound "
    "is the mean of each instance's best, and is left out where moves have costs. A ring marks "
    "a mean that includes allocations which are not proved optimal.",
    "tradeoff": "What fewer moves cost in ranks. Small marks are instances, large ones their mean.",
    "stability": "The share of agents that each kind of allocation moves, over the same "
    "instances. Efficient ones ignore the priorities. A ringed mark includes unproved ones.",
    "stability_ranks": "The same for the mean rank of the objects that agents get.",
    "anytime": "The best allocation and the lower bound over time, on each series' last instance.",
    "profile": "Performance profile, on the instances that all solvers could attempt. Higher is "
    "better.",
    "cactus": "Each solver's proofs, sorted by time. The virtual best takes the fastest on each.",
    "model_size": "Rows and variables of each formulation: their mean and range.",
    "heatmap": "The share of agents moved, over two parameters: each solver's mean over instances.",
    "heatmap-seconds": "The median time to a proof, where most instances were solved.",
}


def draw_figures(run: Run) -> Iterator[tuple[str, str, Figure]]:
    """Draw each figure, with its name and caption. Each time limit gets panels of its own."""
    results = run.results
    trials = timed(results)
    timings = _split(trials, "series", "time_limit")
    compared = [rows for rows in _split(trials, "time_limit") if _has_comparison(rows)]
    on_library = [rows for rows in _split(results, "time_limit") if len(commonly_attempted(rows))]
    two_sided = _split(compared_allocations(results), "series")
    one_sided = results[~has_priorities(results)]
    series = _split(one_sided, "series")
    answered = [rows for rows in series if rows["verified"].astype(bool).any()]
    has_tradeoff = (one_sided["goal"] != "fewest-moves").any()
    moving = results[results["goal"] == "fewest-moves"]
    traced = run.traces["trial"].value_counts()
    histories = _last_instances(moving, moving["trial"].isin(traced.index[traced > 2]))
    wanted: list[tuple[str, Draw, list[pd.DataFrame]]] = [
        ("primal_gap", partial(draw_primal_gap, traces=run.traces), on_library),
        ("runtime", draw_runtime, timings),
        ("scaling", draw_scaling, timings if (trials["gap"] > 0).any() else []),
        ("moves", draw_moves, [rows for rows in series if len(best_allocations(rows))]),
        ("tradeoff", draw_tradeoff, answered if has_tradeoff else []),
        ("stability", partial(draw_stability, measure="moved_percent"), two_sided),
        ("stability_ranks", partial(draw_stability, measure="mean_rank_after"), two_sided),
        (
            "anytime",
            partial(draw_anytime, traces=run.traces, is_relative=len(histories) > 1),
            histories,
        ),
        ("profile", draw_profile, compared),
        ("cactus", draw_cactus, compared),
        ("model_size", draw_model_size, _split(results.dropna(subset="rows"), "series")),
    ]
    styles = Styles(distinct_styles(labels_in(results)))
    for name, draw, parts in wanted:
        if parts:
            yield name, CAPTIONS[name], plot_panels(draw, parts, styles)
    yield from _heatmaps(results)


def _heatmaps(results: pd.DataFrame) -> Iterator[tuple[str, str, Figure]]:
    wanted = [("heatmap", "moved_percent", results)]
    wanted += [(f"heatmap_{n}", n, results) for n in ["mean_rank_after", *metrics_in(results)]]
    wanted += [("heatmap-seconds", "seconds", timed(results))]
    for name, value, rows in wanted:
        maps = maps_of_blocks(rows, value) if value in measures(rows) else []
        if any(one.values.notna().any(axis=None) for one in maps):
            caption = CAPTIONS.get(name, f"As heatmap, for the column {value}.")
            yield name, caption, draw_heatmaps(StyledFigure(), maps, value)[0].figure.figure


def _split(rows: pd.DataFrame, *columns: str) -> list[pd.DataFrame]:
    return [part for _, part in rows.groupby(list(columns), sort=False)]


def _has_comparison(rows: pd.DataFrame) -> bool:
    instances, solvers = common_times(rows).shape
    return solvers > 1 and instances > 0


def _last_instances(rows: pd.DataFrame, is_traced: pd.Series) -> list[pd.DataFrame]:
    panels = []
    for series in _split(rows[is_traced], "series"):
        last = series[series["seed"] == series["seed"].min()].iloc[-1]
        same = (rows["instance_hash"] == last["instance_hash"]) & (rows["seed"] == last["seed"])
        panels.append(rows[same & (rows["series"] == last["series"])].drop_duplicates("solver"))
    return panels
