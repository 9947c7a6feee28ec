"""Each statistic on a table small enough to work out by hand."""

import numpy as np
import pandas as pd
import pytest

from mindist_bench import analysis
from mindist_bench.analysis import Run
from mindist_bench.bench.report.speed import paired_ratio
from mindist_bench.bench.results.rows import COLUMNS


def table(limit=15.0, **solvers):
    """Per solver, a time or a status for each of the sizes 10, 20, …"""
    rows = []
    for solver, outcomes in solvers.items():
        for at, outcome in enumerate(outcomes, 1):
            status, _, after = ("optimal" if isinstance(outcome, int) else outcome).partition(":")
            has_plan = status in ("optimal", "feasible")
            rows.append(
                {
                    "series": "s",
                    "axis": "agents",
                    "agents": 10 * at,
                    "seed": 0,
                    "instance_hash": str(at),
                }
                | {
                    "solver": solver,
                    "status": status,
                    "skipped_after": after or None,
                    "exact": True,
                }
                | {
                    "goal": "fewest-moves",
                    "time_limit": limit,
                    "verified": has_plan,
                    "ttc_distance": 8,
                }
                | {
                    "build_seconds": 0,
                    "solve_seconds": outcome if status == "optimal" else limit - 0.01,
                }
                | dict.fromkeys(["distance", "objective", "upper_bound"], 4 if has_plan else None)
                | {"lower_bound": 4 if status == "optimal" else 2}
            )
    return pd.DataFrame(rows, columns=list(COLUMNS))


RESULTS = table(
    fast=[1, 7, 3, 3],
    slow=[3, "feasible", "timeout", "skipped:timeout"],
    capped=[3, 3, "too_large", "skipped:too_large"],
)


def test_solvers_are_ranked_on_common_instances_with_time_outs_charged_and_refusals_apart():
    summary = analysis.summarise(RESULTS).set_index("solver")
    assert summary["mean_seconds"].to_dict() == pytest.approx({"fast": 3, "capped": 3, "slow": 7})
    assert summary.loc["capped", ["solved", "refused", "skipped", "common"]].tolist() == [
        2,
        2,
        0,
        2,
    ]
    assert summary.loc["slow", ["solved", "feasible", "no_answer", "skipped"]].tolist() == [
        1,
        1,
        1,
        1,
    ]


def test_a_solver_that_attempted_nothing_does_not_empty_the_ranking():
    summary = analysis.summarise(table(a=[1, 1], b=["unavailable"] * 2)).set_index("solver")
    assert summary.loc["a", "mean_seconds"] == pytest.approx(1)
    assert np.isnan(summary.loc["b", "mean_seconds"])


def test_a_proof_after_the_limit_is_not_solved():
    assert analysis.summarise(table(late=[16]))[["solved", "mean_seconds"]].iloc[
        0
    ].tolist() == pytest.approx([0, 15])


def test_ratios_use_the_instances_that_both_could_attempt():
    ratios = analysis.speed_ratios(RESULTS, "fast").set_index("solver")
    assert ratios["instances"].to_dict() == {"capped": 2, "slow": 4}
    assert ratios.loc["slow", "ratio"] == pytest.approx(((4 * 16**3) ** 0.25 - 1) / 3)
    assert ratios.loc["capped", ["low", "high"]].tolist() == pytest.approx([3 / 7, 3])


def test_the_bootstrap_is_paired():
    times = np.geomspace(100, 10**6, 30)
    assert paired_ratio(2 * times, times) == pytest.approx((2, 2, 2), rel=0.01)


def test_reach_and_savings():
    reach = analysis.reach(RESULTS)[["reach", "ended_by"]].to_numpy().tolist()
    assert reach == [[40, "largest tried"], [10, "time"], [20, "refused"]]
    saved = analysis.savings(RESULTS)[["agents", "instances", "proved", "saved_percent"]]
    assert saved.to_numpy().tolist() == [[agents, 1, 1, 50] for agents in (10, 20, 30, 40)]


def test_a_comparison_finds_ratios_changes_contradictions_and_unlike_machines():
    def run(results, cores):
        return Run(
            "r", results, pd.DataFrame(), 0, "", {"machine": {"cores": cores}, "versions": {}}
        )

    before, after = table(a=[1, 1, "timeout"]), table(60.0, a=[7, 7, "timeout", 1])
    after.loc[1, ["objective", "lower_bound", "upper_bound"]] = 5
    comparison = analysis.compare_runs(run(before, 2), run(after, 4))
    assert comparison.speeds["ratio"][0] == pytest.approx((1024 ** (1 / 3) - 1) / 3)
    assert comparison.changes[["agents", "contradiction"]].to_numpy().tolist() == [[20, True]]
    assert [warning.split(":")[0] for warning in comparison.warnings] == [
        "the machines differ",
        "the limits differ",
        "0 trials are only in A, 1 only in B",
    ]


def test_tables_keep_text_as_text():
    frame = pd.DataFrame({"solver": ["a_b & 50% |$x$|"], "mean_seconds": [np.nan]})
    assert r"a\_b \& 50\% \textbar{}\$x\$\textbar{} & -- \\" in analysis.to_latex(frame)
    assert r"\toprule" in analysis.to_latex(frame)
    assert analysis.to_markdown(frame).splitlines()[2] == r"| a\_b & 50% \|\$x\$\| | – |"
