"""The scaling table, the growth rate, and the claim about known optima, on invented results."""

import numpy as np
import pytest

from mindist_bench.bench.report.findings import known_optimum_findings
from mindist_bench.bench.report.latex import to_latex
from mindist_bench.bench.report.sizes import growth, sizes
from mindist_bench.bench.results.checks import cross_check
from tests.bench.invented import NO_TRACES, results_of, trial, trials

RESULTS = results_of(
    *trials("paper/cbc", [1, "feasible", "feasible"], agents=20, nodes=900, lp_bound=2.5),
    *trials("paper/cbc", [1, 2, "timeout"], nodes=30, lp_bound=1.25),
    *trials("paper/cbc", ["skipped:timeout"] * 3, agents=30),
    *trials("paper/capped[a_b=1]", [1, 3, "too_large"], nodes=7, lp_bound=1.25),
    *trials("paper/capped[a_b=1]", ["too_large"] * 3, agents=20, lp_bound=2.5),
)


def test_the_table_for_a_paper():
    assert to_latex(sizes(RESULTS)).splitlines()[2:-2] == [
        r" &  &  &  & median &  & LP &  &  \\",
        r"series & agents & solver & solved & seconds & nodes & bound & distance & note \\",
        r"\midrule",
        r"s & 10 & paper/cbc & 2 of 3 & 2.000 & 30 & 1.25 & 4 &  \\",
        r" &  & paper/capped{[}a\_b=1] & 2 of 2 & 2.000 & 7 & 1.25 & 4 & 1 refused \\",
        r"\addlinespace",
        r" & 20 & paper/cbc & 1 of 3 & -- & 900 & 2.50 & 4 &  \\",
        r" &  & paper/capped{[}a\_b=1] & -- & -- & -- & 2.50 & -- & 3 refused \\",
        r"\addlinespace",
        r" & 30 & paper/cbc & -- & -- & -- & -- & -- & 3 skipped \\",
    ]


@pytest.mark.parametrize("outcomes", [[1, "timeout"], [1, 16, 16], [1, "wrong", "error"]])
def test_there_is_no_median_time_unless_most_were_solved(outcomes):
    row = sizes(results_of(*trials("auto", outcomes))).iloc[0]
    assert (row["solved"], row["out_of"]) == (1, len(outcomes))
    assert np.isnan(row["median_seconds"])


def test_results_from_before_nodes_and_lp_bounds_are_taken():
    table = sizes(RESULTS.drop(columns=["nodes", "lp_bound"]))
    assert table[["nodes", "lp_bound"]].isna().all(axis=None)
    assert table["solved"].tolist() == [2, 2, 1, 0, 0]
    assert "median seconds & distance" in to_latex(table)


def test_limits_axes_and_costs_get_columns_where_they_matter():
    cells = {"axis": "vertices", "vertices": 3, "objective": 6.5}
    table = sizes(results_of(trial("a", 1, **cells), trial("a", 2, time_limit=60.0, **cells)))
    columns = ["vertices", "time_limit", "median_seconds", "objective"]
    assert table[columns].to_numpy().tolist() == [[3, 15, 1, 6.5], [3, 60, 2, 6.5]]


def rate(*outcomes_by_size):
    rows = [
        row
        for at, outcomes in enumerate(outcomes_by_size, 1)
        for row in trials("a", outcomes, agents=10 * at)
    ]
    return growth(results_of(*rows)).iloc[0]


def test_growth_is_fitted_only_where_most_seeds_were_solved():
    row = rate([0.5] * 3, [2] * 3, [7, 8, "timeout"], [1, "timeout", "timeout"], [1, "too_large"])
    columns = ["sizes", "from_agents", "to_agents", "doubling_agents", "r_squared"]
    assert row[columns].tolist() == pytest.approx([3, 10, 30, 5, 1])


@pytest.mark.parametrize("times", [(1, 4, "timeout"), (1, 1.2, 1.4), (4, 2, 1), ("timeout",) * 3])
def test_there_is_no_rate_from_two_sizes_or_without_a_doubling(times):
    assert np.isnan(rate(*([time] for time in times))["doubling_agents"])


@pytest.mark.parametrize(
    ("outcomes", "known", "words"),
    [
        ([1, 1, "timeout"], 4, "minimum vertex cover implies: 2 trials, on 2 of 3 instances."),
        ([1, 1, "timeout"], 3, "MISMATCH: the distance that the minimum vertex cover implies"),
        ([1, "feasible", "timeout"], 5, "contradicted by 2 of the 3 trials"),
        (["feasible"], 3, "No proved optimum could be compared"),
        ([1], None, "No proved optimum could be compared"),
    ],
)
def test_a_run_on_reductions_says_whether_its_optima_match(outcomes, known, words):
    results = results_of(*trials("auto", outcomes, family="cover", known_optimum=known))
    for table in (results, cross_check(results, NO_TRACES)):
        (sentence,) = known_optimum_findings(table)
        assert words in sentence


def test_other_runs_make_no_such_claim():
    assert known_optimum_findings(RESULTS) == []
