"""An instance is one observation, however often it was solved."""

import numpy as np
import pytest

from mindist_bench import analysis
from mindist_bench.bench.report.findings import findings
from mindist_bench.bench.report.observations import timed
from mindist_bench.bench.report.speed import contrast, variability
from mindist_bench.bench.report.verdicts import verdicts
from tests.bench.invented import results_of, run_of, trial, trials
from tests.bench.support import run_here
from tests.support import HOUSING, cases


def repeated(solver, by_instance, **cells):
    """For each instance, a list with the outcome of each of its seeds."""
    return [
        trial(
            solver,
            outcome,
            seed=seed,
            instance_hash=f"i{at}",
            trial=f"{solver}{at}-{seed}",
            **cells,
        )
        for at, outcomes in enumerate(by_instance)
        for seed, outcome in enumerate(outcomes)
    ]


def sentence(*rows):
    (only,) = verdicts(results_of(*rows))["methods"]
    return only


def test_four_instances_with_five_seeds_are_four_observations():
    rows = [*repeated("a/x", [[1 + at] * 5 for at in range(4)]), *repeated("a/y", [[9] * 5] * 4)]
    results = results_of(*rows)
    pair = analysis.backend_ratios(results).iloc[0]
    assert (pair["instances"], pair["solved"], pair["p_value"]) == (4, 4, 0.125)
    assert not pair["told_apart"]
    summary = analysis.summarise(results).iloc[0]
    assert summary[["trials", "instances", "solved", "common"]].tolist() == [20, 4, 4, 4]
    assert analysis.speed_ratios(results)["instances"].tolist() == [4]
    assert analysis.sizes(results)["out_of"].tolist() == [4, 4]
    assert analysis.savings(results)["instances"].tolist() == [4]
    run = run_of("r", rows)
    assert analysis.compare_runs(run, run).speeds["trials"].tolist() == [4, 4]
    assert "4 common instances" in analysis.plot_cactus(results).get_title()
    assert [text.get_text() for text in analysis.plot_runtime(results).texts[1:]] == ["4/4"] * 2


def test_an_instance_that_is_solved_more_often_weighs_no_more():
    results = results_of(*repeated("a", [[1] * 9, [7]], improved=0, mean_rank_before=2))
    results["mean_rank_after"] = [1] * 9 + [2]
    assert analysis.summarise(results)["mean_seconds"][0] == pytest.approx(3)
    assert analysis.sizes(results)["median_seconds"][0] == 4
    assert analysis.outcomes(results)["mean_rank_after"][0] == 1.5


@pytest.mark.parametrize(
    ("outcomes", "column"),
    [
        ([1, 2, "timeout"], "solved"),
        ([1, "timeout"], "no_answer"),
        ([1, "feasible", "timeout"], "feasible"),
        ([1, 1, "wrong"], "wrong"),
        ([1, "too_large", "too_large"], "solved"),
        (["too_large"] * 2, "refused"),
    ],
)
def test_an_instance_ends_as_its_median_trial_unless_one_is_wrong(outcomes, column):
    counts = analysis.summarise(results_of(*repeated("a", [outcomes]))).loc[0, "solved":"error"]
    assert counts[counts > 0].to_dict() == {column: 1}


def test_too_few_instances_are_named_as_the_reason():
    text = sentence(*trials("a", [0.15] * 4), *trials("b", [14] * 4))
    assert "as 4 instances are too few for a test, which needs 6: 0.15 s against 14 s" in text
    text = sentence(*trials("a", [1, 1, *["timeout"] * 8]), *trials("b", ["timeout"] * 10))
    assert "their times differ on 2 instances, too few for a test" in text
    assert "too few" not in sentence(*trials("a", [1, 9] * 5), *trials("b", [9, 2] * 5))


def test_time_outs_tie_however_many_repeats_each_solver_has():
    rows = [*repeated("a", [["timeout"] * 7] * 8), *repeated("b", [["timeout"]] * 8)]
    for limit in (0.3, 10, 33.3):
        trials_ = timed(results_of(*rows).assign(time_limit=limit))
        assert contrast(trials_, "a", "b").differing == 0


def test_the_variation_between_seeds_is_measured_and_put_beside_a_difference():
    noisy = repeated("a", [[1, 4]] * 5 + [[3.75, "timeout"], ["timeout"] * 2])
    assert variability(results_of(*noisy)).iloc[0].tolist() == pytest.approx(["a", 6, 12, 1, 4, 4])
    assert "by a factor of 4 for a" in " ".join(findings(results_of(*noisy)))
    steady = repeated("a", [[1, 4]] * 6)
    near, far = (sentence(*steady, *repeated("b", [[time] * 2] * 6)) for time in (3, 14))
    assert ("as fast as" in near, "within the variation between solver seeds" in near) == (
        True,
    ) * 2
    assert "variation" not in far
    assert variability(results_of(*trials("a", [1, 4]))).empty


@pytest.mark.slow
@pytest.mark.parametrize(("instances", "repeats"), [(6, (5, 5)), (20, (3, 3)), (12, (1, 4))])
def test_identical_solvers_are_told_apart_in_at_most_one_run_in_twenty(instances, repeats):
    """The instances differ in hardness, and each suits one of the two a little better by chance.

    That shared luck is what a test on trials, in place of instances, mistakes for evidence.
    """
    sides = zip("ab", repeats, strict=True)
    results = results_of(*(row for s, n in sides for row in repeated(s, [[1] * n] * instances)))
    instance = results["instance_hash"].factorize()[0]
    pair = instance + instances * (results["solver"] == "b").to_numpy()
    rng, runs, told_apart = np.random.RandomState(0), cases(180), 0
    for _ in range(runs):
        hardness, luck = rng.normal(0, 1.5, instances), rng.normal(0, 0.5, 2 * instances)
        seconds = np.exp(hardness[instance] + luck[pair] + rng.normal(0, 0.5, len(results)))
        told_apart += contrast(timed(results.assign(solve_seconds=seconds)), "a", "b").told_apart
    assert told_apart <= 0.05 * runs + 2 * (0.05 * 0.95 * runs) ** 0.5


@pytest.mark.slow
def test_six_seeds_on_one_file_are_one_instance(tmp_path, mindist):
    (tmp_path / "data").mkdir()
    for path in HOUSING.parent.glob("housing*"):
        (tmp_path / "data" / path.name).write_bytes(path.read_bytes())
    files = ["family=file", f"folder={tmp_path}/data", "seeds=6", "solver=[auto,compact]"]
    run_here(*files, f"out={tmp_path}/run")
    status, output, _ = mindist("report", tmp_path / "run")
    assert (status, "as fast as" in output) == (0, False)
    assert "as 1 instance is too few for a test" in output
    assert "1 against 1 of 1 instance solved" in output
    assert len(list(tmp_path.glob("run/tables/variability.*"))) == 3
    assert "too few instances for a test" in mindist("compare", *[tmp_path / "run"] * 2)[1]


@pytest.mark.parametrize(
    ("ttc", "words"),
    [
        ([8, 8], "50% fewer agents than TTC's."),
        ([2, 2], "100% more agents than TTC's."),
        ([2, 8], "100% more to 50% fewer agents than TTC's, by series."),
        ([5, 8], "20% to 50% fewer agents than TTC's, by series."),
    ],
)
def test_a_saving_is_never_negative(ttc, words):
    rows = [trial("a", "feasible", series=str(at), ttc_distance=n) for at, n in enumerate(ttc)]
    assert f"The best allocations move on average {words}" in findings(results_of(*rows))
