"""Backends, formulations and runs compared two at a time, on invented times."""

from itertools import product

import numpy as np
import pytest

from mindist_bench.bench.report.comparison import compare_runs
from mindist_bench.bench.report.findings import findings
from mindist_bench.bench.report.speed import (
    backend_ratios,
    formulation_ratios,
    method_ratios,
    paired_p_value,
)
from mindist_bench.bench.report.summary import common_ratios, speed_ratios, summarise
from mindist_bench.bench.report.verdicts import verdicts
from mindist_bench.bench.results.legacy import guess_solver
from tests.bench.invented import results_of, run_of, trials

CAPPED = results_of(
    *trials("auto", [0.5] * 12),
    *trials("paper/capped", [1] * 6 + ["too_large"] * 3 + ["skipped:too_large"] * 3),
    *trials("paper/cbc", [3] * 6 + ["timeout"] * 6),
    *trials("paper/highs", [3] * 12),
    *trials("compact/cbc", [2] * 12),
)


def test_the_summary_quotes_why_a_solver_was_refused():
    absent = trials("clingo", ["unavailable"] * 2, message="clingo is not installed")
    line = (
        "clingo is not timed on 2 refused instances. The first message is: clingo is not installed"
    )
    assert line in findings(results_of(*trials("auto", [1, 1]), *absent))
    assert "paper/capped is not timed on 6 refused instances." in findings(CAPPED)


@pytest.mark.parametrize(
    ("solver", "backend", "parts"),
    [
        ("auto", None, ("auto", "")),
        ("mine file=a/b", None, ("mine file=a/b", "")),
        ("mine/pyomo:glpk file=a/b", "pyomo:glpk", ("mine file=a/b", "pyomo:glpk")),
        ("paper/cbc[a=1,b=2] all_rows=True", "cbc", ("paper all_rows=True", "cbc[a=1,b=2]")),
    ],
)
def test_an_old_label_splits_into_formulation_and_backend(solver, backend, parts):
    label = guess_solver({"solver": solver, "backend": backend}, {}).label
    assert (label.without_backend, label.backend, str(label)) == (*parts, solver)


def test_refusals_take_no_instance_from_another_pair_and_are_never_charged():
    table = backend_ratios(CAPPED).set_index(["backend", "baseline"])
    columns = ["instances", "refused", "solved", "baseline_solved", "ratio"]
    assert table.loc[("cbc", "capped"), columns].tolist() == pytest.approx([6, 6, 6, 6, 3])
    assert table.loc[("cbc", "highs"), columns].tolist() == pytest.approx([12, 0, 6, 12, 7 / 3])
    assert table["ratio"].tolist() == list(table["mean_seconds"] / table["baseline_seconds"])


def test_formulations_are_compared_on_one_backend():
    table = formulation_ratios(CAPPED)[["backend", "formulation", "baseline", "ratio"]]
    assert table.to_numpy().tolist() == [["cbc", "paper", "compact", pytest.approx(3.5)]]


def test_the_sentences_go_from_backends_to_auto_and_name_what_they_leave_out():
    found = verdicts(CAPPED)
    assert list(found) == ["backends", "formulations", "methods"]
    assert found["backends"][0] == (
        "With paper, capped is 3 times as fast as highs (95% interval 3 to 3): 1 s against 3 s, "
        "with 6 against 6 of 6 instances solved. That leaves out 6 instances refused for "
        "paper/capped."
    )
    assert found["backends"][1].startswith("With paper, highs is 2.33 times as fast as cbc")
    assert [line.partition(" (")[0] for line in found["methods"]] == [
        "auto is 2 times as fast as paper/capped",
        "auto is 4 times as fast as compact/cbc",
    ]


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ([1] * 5, [9] * 5, "a and b are not told apart"),
        ([1] * 6, [9] * 6, "a is 9 times as fast as b"),
        ([1, 9] * 5, [9, 2] * 5, "a and b are not told apart"),
        ([1, *["timeout"] * 9], [9, *["timeout"] * 9], "a and b are not told apart"),
        (["timeout"] * 6, ["feasible"] * 6, "neither solved any of 6 instances"),
        ([1] * 6, ["too_large"] * 6, "cannot be compared"),
    ],
)
def test_a_winner_is_named_only_on_enough_evidence(first, second, words):
    results = results_of(*trials("paper/a", first), *trials("paper/b", second))
    (sentence,) = verdicts(results)["backends"]
    assert words in sentence
    assert backend_ratios(results)["told_apart"].tolist() == ["as fast" in words]


def test_the_p_value_is_the_share_of_signs_that_are_as_one_sided():
    ranks, signs = np.arange(1, 9), np.array([1, -1, 1, -1, 1, 1, 1, 1])
    as_extreme = [abs(ranks @ other) >= ranks @ signs for other in product([-1, 1], repeat=8)]
    times = 10 * np.exp(ranks * signs / 10) - 1
    assert paired_p_value([*times, 15], [9] * 8 + [15]) == pytest.approx(np.mean(as_extreme))


def test_formulations_that_share_no_backend_are_still_compared():
    results = results_of(*trials("paper/cbc", [2]), *trials("compact/highs", [1]))
    assert method_ratios(results)[["solver", "ratio"]].iloc[0].tolist() == [
        "paper/cbc",
        pytest.approx(2),
    ]
    assert list(verdicts(results)) == ["methods"]


def test_the_reported_ratios_follow_from_the_summary():
    means = summarise(CAPPED).set_index("solver")["mean_seconds"]
    ratios = common_ratios(CAPPED).set_index("solver")["ratio"]
    assert ratios.to_dict() == pytest.approx((means.drop("auto") / means["auto"]).to_dict())


def test_a_longer_limit_neither_helps_nor_hurts():
    results = results_of(
        *trials("paper/a", [1, "timeout", "timeout"]),
        *trials("paper/b", [1, 40, "timeout"], time_limit=60.0),
    )
    row = backend_ratios(results).iloc[0]
    assert (row["ratio"], row["solved"], row["baseline_solved"]) == (1, 1, 1)
    assert speed_ratios(results)["ratio"].tolist() == [1]
    assert summarise(results)["mean_seconds"].nunique() == 1


def test_runs_on_two_backends_are_paired_by_formulation():
    first = [*trials("paper/a", [1] * 6 + ["too_large"]), *trials("compact/a", [1] * 7)]
    second = [*trials("compact/b", [2] * 7), *trials("paper/b", [3] * 7), *trials("mine/b", [1])]
    second[0] |= dict.fromkeys(["objective", "lower_bound", "upper_bound"], 5)
    comparison = compare_runs(
        run_of("a", first, {"solver": {"paper": {"all_rows": False}}}),
        run_of("b", second, {"solver": {"paper": {"all_rows": True}}}),
    )
    assert comparison.speeds[["solver", "solver_b", "trials", "ratio"]].to_numpy().tolist() == [
        ["paper/a", "paper/b", 6, pytest.approx(3)],
        ["compact/a", "compact/b", 7, pytest.approx(2)],
    ]
    assert comparison.changes.query("contradiction")["solver_b"].tolist() == ["compact/b"]
    assert comparison.warnings == [
        "the settings of paper/a differ: all_rows False / True",
        "0 trials are only in A, 1 only in B",
        "the times leave out 1 pair of trials in which one was refused",
    ]


def test_a_solver_that_both_runs_have_is_paired_with_itself_alone():
    run = run_of("a", [*trials("paper/a", [1]), *trials("paper/b", [2])])
    speeds = compare_runs(run, run).speeds
    assert speeds["solver"].tolist() == speeds["solver_b"].tolist() == ["paper/a", "paper/b"]
