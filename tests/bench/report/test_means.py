"""Means of outcomes and their heat maps: nothing but the instances is averaged over."""

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from scipy import stats

from mindist_bench import InputError, analysis
from mindist_bench.bench.report.findings import findings
from mindist_bench.bench.report.summary import score_of
from tests.bench.invented import results_of, trial, trials


def cell(solver, seats, length, distances, outcome=1, **cells):
    return [
        trial(solver, outcome, seed=seed, axis="seats", seats=seats, length=length)
        | {"series": f"s, length={length}", "instance_hash": f"{seats} {length} {seed}"}
        | dict.fromkeys(["distance", "objective", "improved"], distance)
        | {"mean_rank_before": 3.0, "mean_rank_after": 2.0, "gap": distance / 2, **cells}
        for seed, distance in enumerate(distances)
    ]


MINE = {"method": "own.Mine", "exact": False, "outcome": "feasible"}
RESULTS = results_of(
    *cell("auto", 10, 1, [1, 2, 6]),
    *cell("auto", 2, 1, [4, 4, 4]),
    *cell("auto", 10, 2, [5, 6, 7], "feasible"),
    *cell("auto", 2, 2, [2, 3, 4]),
    *(row for s in (10, 2) for n in (1, 2) for row in cell("mine", s, n, [7, 8, 9], **MINE)),
)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def texts(ax):
    return [text.get_text() for text in ax.texts]


def test_savings_have_a_row_for_each_point_with_students_interval():
    table = analysis.savings(RESULTS).set_index(["series", "seats"])
    assert table["moved_percent"].tolist() == [30, 40, 60, 30]
    assert table["proved"].tolist() == [3, 3, 0, 3]
    expected = stats.ttest_1samp([10, 20, 60], 0).confidence_interval()
    row = table.loc["s, length=1", 10]
    assert (row["moved_percent_low"], row["moved_percent_high"]) == pytest.approx(expected)
    assert "| 30.0 ± 65.7 |" in analysis.to_markdown(analysis.savings(RESULTS))


def test_repeats_of_an_instance_do_not_narrow_an_interval():
    twice = pd.concat([RESULTS, RESULTS])
    for make in (analysis.savings, analysis.outcomes):
        pd.testing.assert_frame_equal(make(twice), make(RESULTS))


def test_outcomes_keep_a_metric_that_has_the_name_of_a_derived_column():
    table = analysis.outcomes(RESULTS)
    assert len(table) == 8
    assert table["gap"].tolist() == (table["moved_percent"] / 20).tolist()


def test_a_metric_that_an_instance_lacks_has_no_mean():
    results = RESULTS.assign(gap=RESULTS["gap"].mask(RESULTS.index == 0))
    assert analysis.outcomes(results)["gap"].isna().tolist() == [True] + [False] * 7
    assert texts(analysis.plot_heatmap(results, x="seats", y="length", value="gap"))[1] == "–"


def test_files_are_one_sample():
    files = [trial("auto", 1, 10 + n, family="file", axis="file", file=f"{n}.csv") for n in (0, 1)]
    assert analysis.savings(results_of(*files))["instances"].tolist() == [2]


def test_what_is_pooled_says_so():
    assert "taken over all values of seats and length." in " ".join(findings(RESULTS))
    one = RESULTS[RESULTS["series"] == "s, length=1"]
    assert "over all values of seats" in analysis.plot_tradeoff(one).get_title()


def test_a_heat_map_has_a_panel_for_each_solver_and_marks_what_is_unproved():
    first = analysis.plot_heatmap(RESULTS, x="seats", y="length", value="distance")
    auto, mine, _colour_bar = first.figure.axes
    assert [auto.get_title(), mine.get_title()] == ["auto on s", "mine on s"]
    assert [label.get_text() for label in auto.get_xticklabels()] == ["2", "10"]
    assert (texts(auto), texts(mine)) == (["4", "3", "3", "6*"], ["8"] * 4)
    assert auto.images[0].get_clim() == mine.images[0].get_clim() == (3, 8)


def test_a_third_parameter_gets_panels_too():
    ax = analysis.plot_heatmap(RESULTS, x="seats", y="solver", value="distance")
    assert [one.get_title() for one in ax.figure.axes[:2]] == ["s, length=1", "s, length=2"]


@pytest.mark.parametrize("value", ["seconds", "solve_seconds"])
def test_a_heat_map_shows_no_time_out_as_a_runtime(value):
    ax = analysis.plot_heatmap(RESULTS, x="seats", y="length", value=value)
    assert texts(ax) == ["1", "1", "1", "–"]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"x": "seets"}, "unknown column 'seets'"),
        ({"value": "distanse"}, "unknown column 'distanse'"),
        ({"value": "status"}, "does not hold numbers"),
        ({"y": "seats"}, "must differ"),
    ],
)
def test_bad_columns_are_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        analysis.plot_heatmap(RESULTS, **{"x": "seats", "y": "length"} | keywords)


def test_one_axes_takes_one_panel():
    with pytest.raises(InputError, match="need 2 panels"):
        analysis.plot_heatmap(RESULTS, pyplot.subplot(), x="seats", y="length")
    ax = analysis.plot_heatmap(RESULTS[:12], pyplot.subplot(), x="seats", y="length")
    assert texts(ax) == ["40.0", "30.0", "30.0", "60.0*"]


def test_the_moves_plot_shows_an_own_mechanism_and_rings_only_what_is_unproved():
    ax = analysis.plot_moves(RESULTS[RESULTS["series"] == "s, length=2"])
    curves = {line.get_label(): line for line in ax.lines}
    assert list(curves["mine"].get_ydata()) == pytest.approx([0.8, 0.8])
    rings = [line for line in ax.lines if line.get_markerfacecolor() == "none"]
    assert [list(ring.get_xdata()) for ring in rings] == [[10], []]
    assert rings[1].get_label() == "not all proved"
    assert all(line.get_markerfacecolor() != "white" for line in ax.lines)


def test_the_score_is_the_mean_time_or_the_mean_of_a_column():
    results = results_of(*trials("auto", [1, 3, "feasible"]))
    assert score_of(results, None)[0] == pytest.approx(np.cbrt(2 * 4 * 16) - 1)
    assert score_of(results, "lower_bound")[0] == pytest.approx(10 / 3)


@pytest.mark.parametrize(("outcome", "column"), [("too_large", None), ("timeout", "distance")])
def test_there_is_no_score_if_a_trial_would_drop_out_of_it(outcome, column):
    score, reason = score_of(results_of(*trials("paper/cbc", [1, outcome])), column)
    assert (score, "1 of 2 trials" in reason) == (None, True)


def test_the_rows_of_a_series_stay_together():
    mixed = RESULTS.sort_values("seats", kind="stable")
    for table in (analysis.savings(mixed), analysis.outcomes(mixed)):
        assert table["series"].is_monotonic_increasing
