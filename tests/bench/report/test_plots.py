"""What the plots show, and that their files are fit for a paper."""

import io
import itertools
import re

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import pyplot
from matplotlib.figure import Figure

from mindist_bench import InputError, analysis
from mindist_bench.bench.report.figures import draw_figures
from mindist_bench.bench.report.plots.solvers import distinct_styles, labels_in
from mindist_bench.bench.results.rows import COLUMNS
from mindist_bench.plotting.style import Styles
from tests.bench.invented import results_of, trial

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

HOSTILE = r"_$\frac$ & 5%"
LONG = "mine/cbc[cuts=off,preprocess=off,heuristics=off,presolve=off] all_rows=True"


def table(solvers, limit=15.0, series="s", sizes=(10, 20, 30, 40)):
    """Per solver and size, a time or a status for each seed."""
    rows = []
    for solver, by_size in solvers.items():
        for agents, outcomes in zip(sizes, by_size, strict=False):
            for seed, outcome in enumerate(outcomes):
                status = outcome if isinstance(outcome, str) else "optimal"
                cost = 4 if status in ("optimal", "feasible") else np.nan
                row = {"series": series, "axis": "agents", "agents": agents, "seed": seed}
                row |= {
                    "instance_hash": f"{series}{agents}/{seed}",
                    "trial": f"{series}{len(rows)}",
                }
                row |= {"solver": solver, "status": status, "exact": True, "time_limit": limit}
                row |= {"backend": solver.partition("/")[2].partition("[")[0] or None}
                row |= {"goal": "fewest-moves", "verified": cost == 4, "ttc_distance": 8}
                row |= {
                    "build_seconds": 0,
                    "solve_seconds": limit if outcome == status else outcome,
                }
                row |= {"distance": cost, "objective": cost, "upper_bound": cost}
                row |= {"lower_bound": {"optimal": 4, "feasible": 3, "timeout": 1}.get(status)}
                row |= {"rows": agents**2, "variables": 3 * agents}
                rows.append(row | {"mean_rank_before": 3, "mean_rank_after": 2})
    return pd.DataFrame(rows, columns=list(COLUMNS))


RESULTS = table(
    {
        "auto": [[1, 1, 1], [2, 7, 4], [3, 3, 3], ["feasible"] * 3],
        "paper/cbc": [[3, 2, 5], [6, 8, "feasible"], ["timeout"] * 3, ["skipped"] * 3],
        LONG: [[3, 3, 3], [9, "feasible", "feasible"], ["too_large"] * 3, ["too_large"] * 3],
    }
)
TRACES = pd.DataFrame(
    [(key, *point) for key in RESULTS["trial"] for point in [(0.1, 0, 8), (0.5, 3, 4)]],
    columns=["trial", "seconds", "lower_bound", "upper_bound"],
)
RANKING = ["runtime", "scaling", "profile", "cactus", "primal_gap"]
OTHERS = ["anytime", "moves", "tradeoff", "model_size"]


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def plot(name, results=RESULTS, **keywords):
    function = getattr(analysis, f"plot_{name}")
    if name == "anytime":
        return function(results[results["instance_hash"] == "s20/0"], TRACES, **keywords)
    if name == "primal_gap":
        library = results.assign(instance=results["agents"], best_known=4, primal_gap=0.0)
        return function(library, TRACES, **keywords)
    return function(results, **keywords)


def curve(ax, label):
    (line,) = (line for line in ax.lines if line.get_label() == label)
    return np.asarray(line.get_xdata()).tolist(), np.asarray(line.get_ydata()).tolist()


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def texts(ax):
    ticks = [
        label
        for axis in (ax.xaxis, ax.yaxis)
        for label, at in zip(axis.get_ticklabels(), axis.get_ticklocs(), strict=False)
        if min(axis.get_view_interval()) <= at <= max(axis.get_view_interval())
    ]
    shown = [*ticks, *ax.texts, ax.title, ax.xaxis.label, ax.yaxis.label]
    return [text for text in shown if text.get_text()]


def assert_legible(figure):
    figure.draw_without_rendering()
    shown = [text for ax in figure.axes for text in texts(ax)]
    key = figure.axes[0].get_legend()
    # Matplotlib's box around a text has some room to spare.
    boxes = [artist.get_window_extent().padded(-1.2) for artist in [*shown, key]]
    assert all(figure.bbox.contains(*box.p0) and figure.bbox.contains(*box.p1) for box in boxes)
    pairs = itertools.combinations(zip([*shown, key], boxes, strict=True), 2)
    assert not [(a, b) for (a, one), (b, other) in pairs if one.overlaps(other)]
    assert not any(ax.bbox.overlaps(boxes[-1]) for ax in figure.axes)
    assert min(text.get_fontsize() for text in shown) >= 7
    assert min(ax.bbox.height for ax in figure.axes) > 0.8 * figure.dpi


@pytest.mark.slow
@pytest.mark.parametrize("name", RANKING + OTHERS)
def test_a_plain_savefig_gives_a_figure_for_one_column(name):
    key = "optimum" if name == "moves" else "auto"
    with mpl.rc_context({"savefig.bbox": "tight", "pdf.fonttype": 3}):
        ax = plot(name, labels={key: HOSTILE}, colours={key: "teal"}, width=3.3)
        ax.figure.savefig(file := io.BytesIO(), format="pdf")
        assert mpl.rcParams["pdf.fonttype"] == 3
    assert re.search(rb"/MediaBox \[ 0 0 237.6 ", file.getvalue())
    assert b"/Type3" not in file.getvalue()
    assert b"/FontFile2" in file.getvalue()
    at = legend(ax).index(r" _\$\frac\$ & 5%")
    assert ax.get_legend().legend_handles[at].get_color() == "teal"
    assert_legible(ax.figure)


@pytest.mark.slow
@pytest.mark.parametrize("axis", ["agents", "kind"])
def test_many_solvers_at_crowded_sizes_stay_legible(axis):
    sizes = [10, 20, 50, 100, 101, 102, 500, 1000]
    results = table({f"mine {n}": [[n + 1] * 10] * 8 for n in range(12)}, sizes=sizes)
    results = results.assign(axis=axis, kind="a market of kind " + results["agents"].astype(str))
    assert_legible(plot("scaling", results, width=3.3).figure)


def test_a_time_out_is_counted_and_never_drawn_as_a_runtime():
    ax = plot("runtime")
    assert curve(ax, "paper/cbc")[1] == pytest.approx([3, 8, np.nan, np.nan], nan_ok=True)
    rows = itertools.groupby(ax.texts[1:], key=lambda text: text.get_position()[1])
    counts = {height: [text.get_text() for text in row] for height, row in rows}
    assert list(counts.values()) == [
        ["3/3", "3/3", "3/3", "0/3"],
        ["3/3", "2/3", "0/3"],
        ["3/3", "1/3"],
    ]
    _, paper, mine = counts
    assert paper > mine > 15
    assert curve(ax, "skipped") == (pytest.approx([40]), [paper])
    assert curve(ax, "refused") == (pytest.approx([30, 40]), [mine, mine])


@pytest.mark.parametrize("how", ["subplot", "rectangle"])
def test_seconds_and_gaps_have_an_axes_each(how):
    figure = Figure()
    ax = figure.subplots() if how == "subplot" else figure.add_axes((0.1, 0.1, 0.8, 0.8))
    assert analysis.plot_scaling(RESULTS, ax) is ax
    times, gaps = figure.axes
    assert gaps.get_position().y1 < times.get_position().y0
    assert curve(times, "auto")[1] == pytest.approx([1, 4, 3, np.nan], nan_ok=True)
    assert gaps.lines[0].get_ydata().tolist() == [0, 0, 0, 0.25]
    assert gaps.lines[1].get_ydata() == pytest.approx([0, 0, 1, np.nan], nan_ok=True)


@pytest.mark.slow
def test_the_legend_finds_room_in_a_callers_constrained_figure():
    figure = Figure(layout="constrained")
    plot("scaling", ax=figure.subplots(), width=5)
    assert figure.get_figwidth() == 5
    assert_legible(figure)


def test_the_profile_and_the_cactus():
    results = table({"fast": [[1], [7]], "slow": [[3], ["feasible"]]})
    ratios, shares = curve(plot("profile", results), "slow")
    assert (ratios[0], ratios[-1]) == (1, 6)
    assert shares == [0.5 * (ratio >= 3) for ratio in ratios]
    assert curve(plot("cactus", results), "virtual best") == ([1, 2], [1, 7])


def test_the_moves_plot_has_the_best_bound_unless_it_bounds_a_cost():
    results = table({"a": [[1], ["feasible"], ["feasible"]], "b": [[1], ["timeout"], ["wrong"]]})
    results.loc[results["solver"] == "b", "lower_bound"] = [4, 4, 9]
    assert curve(plot("moves", results), "lower bound")[1] == [4 / 10, 4 / 20, 3 / 30]
    assert "lower bound" not in legend(plot("moves", results.assign(objective=12)))


def test_the_size_plot_has_rows_and_variables_by_formulation():
    results = table({solver: [[1], [1]] for solver in ["paper/cbc", "paper/scip[a=1]", "b/cbc"]})
    ax = plot("model_size", results, labels={"paper": "Salman", "b/cbc": "B"})
    assert legend(ax) == ["Salman", "B"]
    assert [curve(own, "Salman")[1] for own in ax.figure.axes] == [[100, 400], [30, 60]]


NAMES = st.builds(
    "{}{}{}".format,
    st.sampled_from(["auto", "paper", "compact", "ttc", "mine", "yours", "Our method"]),
    st.sampled_from(["", "/cbc", "/gurobi", "/cbc[cuts=off]", "/pyomo:glpk"]),
    st.sampled_from(["", " all_rows=True"]),
)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.lists(NAMES, unique=True, min_size=2, max_size=45))
def test_each_solver_has_its_own_marker_in_any_order(solvers):
    results = results_of(*(trial(solver, 1) for solver in solvers))
    styles, backwards = (
        Styles(distinct_styles(labels_in(rows))) for rows in (results, results[::-1])
    )
    looks = [styles.of(solver) for solver in solvers]
    markers = {(look["marker"], look["fillstyle"], "markerfacecolor" in look) for look in looks}
    assert len(markers) == len(solvers)
    assert looks == [backwards.of(solver) for solver in solvers]


MIXED = RESULTS.assign(time_limit=np.where(RESULTS["solver"] == "auto", 60.0, 15.0))


@pytest.mark.parametrize("name", RANKING)
def test_plots_that_rank_solvers_refuse_mixed_limits(name):
    with pytest.raises(InputError, match="mix the time limits 15 s and 60 s"):
        plot(name, MIXED)
    assert not pyplot.get_fignums()


@pytest.mark.parametrize("name", OTHERS)
def test_the_other_plots_name_mixed_limits(name):
    ax = plot(name, MIXED)
    assert re.search("limit.* 60 s", " ".join([ax.get_title(), *legend(ax)]))


@pytest.mark.parametrize("name", RANKING + OTHERS)
def test_no_rows_are_refused(name):
    with pytest.raises(InputError, match="these rows"):
        plot(name, RESULTS.head(0))


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"width": 0}, "width must be a number of inches"),
        ({"width": "3.3in"}, "width must be a number of inches"),
        ({"colours": {"auto": "bleu"}}, "'bleu', given for 'auto', is not a colour"),
        ({"labels": ["Ours"]}, "labels must be a dict"),
    ],
)
def test_bad_keywords_are_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        plot("runtime", **keywords)


@pytest.mark.slow
def test_a_reports_panels_share_their_scales_and_keep_limits_apart():
    solvers = {"auto": [[0.01], [0.1]], "other": [[0.5], ["feasible"]]}
    results = pd.concat([RESULTS, table(solvers, 60, "t", [50, 400])], ignore_index=True)
    figures = {
        name: one for name, _, one in draw_figures(analysis.Run("r", results, TRACES, 0, "", {}))
    }
    assert set(figures) == {"runtime", "scaling", "moves", "profile", "cactus", "model_size"}
    for name, figure in figures.items():
        half = len(figure.axes) // 2
        for left, right in zip(figure.axes[:half], figure.axes[half:], strict=True):
            assert (left.axis(), left.get_xscale()) == (right.axis(), right.get_xscale()), name
        assert [ax.get_title()[-10:] for ax in figure.axes[::half]] == ["limit 15 s", "limit 60 s"]
    assert_legible(figures["scaling"])
