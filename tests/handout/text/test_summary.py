"""The summary's lines on progress, unplaced newcomers, cycles and stability."""

import re
import signal
from dataclasses import replace

import numpy as np
import pytest

from mindist_bench import Instance, Status, read_instance, solve
from mindist_bench.families.registry import make_family
from mindist_bench.handout.facts.plan import Measure
from mindist_bench.handout.text.summary import summary
from mindist_bench.problem.result import Progress
from tests.handout.plans import plan_of
from tests.support import HOUSING, HOUSING_SEATS

EXAMPLE = [HOUSING, "--capacities", HOUSING_SEATS]
LABS = {"Lab A": 1, "Lab B": 1}
CAVEAT = "; the gap may come from a weak bound, from a better plan not found, or both"


@pytest.mark.parametrize(
    ("objective", "trace", "expected"),
    [
        (70, [(0, 0, 90), (2, 9, 70), (8, 20, 70)], f"the plan last improved at 2.00 s{CAVEAT}"),
        (70, [(0, 0, 90), (2, 9, 70), (8, 69, 70)], "the plan last improved at 2.00 s"),
        (70, [(0, 9, 99), (3, 70, 99), (8, 70, 71)], "the plan last improved at 3.00 s"),
        (90, [(0, 0, 90), (8, 20, 90)], "the search has not improved on its first plan"),
        (70, [(10, 20, 70)], None),
    ],
)
def test_the_time_is_that_of_the_last_better_allocation_not_bound(objective, trace, expected):
    result = replace(
        solve(read_instance(HOUSING, HOUSING_SEATS), "ttc"),
        status=Status.FEASIBLE,
        seconds=10,
        objective=objective,
        lower_bound=trace[-1][1],
        upper_bound=trace[-1][2],
        trace=tuple(Progress(*step) for step in trace),
    )
    assert summary(plan_of(result, Measure.WELFARE)).get("Progress") == expected


def test_a_search_that_never_started_is_not_said_to_have_found_nothing():
    lines = summary(plan_of(solve(make_family("short", agents=50).generate(0), time_limit=0)))
    assert "Progress" not in lines
    assert lines["Note"] == "the time limit was too short to start the search"


def test_a_large_sparse_market_is_told_that_its_bound_is_weak():
    def interrupt_after_an_improvement(progress):
        if len(costs) < 2:
            costs.add(progress.upper_bound)
            if len(costs) == 2:
                signal.raise_signal(signal.SIGINT)

    costs, instance = set(), make_family("short", agents=500).generate(0)
    lines = summary(plan_of(solve(instance, on_progress=interrupt_after_an_improvement)))
    assert list(lines)[1:3] == ["Optimality", "Progress"]
    assert re.fullmatch(rf"the plan last improved at [\d.]+ s{CAVEAT}", lines["Progress"])


@pytest.mark.parametrize("method", ["auto", "ttc"])
def test_a_proof_or_a_method_that_does_not_search_has_no_such_line(mindist, method):
    output = mindist("solve", *EXAMPLE, "--method", method)[1]
    assert "Optimality" in output
    assert "Progress" not in output


def unplaced_line(instance, assignment, measure=Measure.MOVES):
    result = replace(solve(instance), assignment=np.array(assignment))
    return summary(plan_of(result, measure))["Unplaced"]


def test_most_improved_is_promised_where_only_newcomers_can_gain(mindist, write):
    table = write("agent,endowment,choice1,choice2\nAda,,Lab A,Lab B\nBen,,Lab A,\n")
    command = "solve", table, "--capacities", write("object,capacity\nLab A,1\nLab B,1", "s.csv")
    assert "1 more could be placed, and --objective most-improved does that" in mindist(*command)[1]
    assert "Moves       2 of 2" in mindist(*command, "--objective", "most-improved")[1]


@pytest.mark.parametrize(
    ("measure", "advice"),
    [
        (Measure.MOVES, "try --objective most-improved, though"),
        (Measure.BETTER_OFF, "did not prefer"),
    ],
)
def test_most_improved_is_not_promised_where_holders_compete(measure, advice):
    instance = Instance.from_dicts({"Cy": ["Lab A"], "Ben": ["Lab A"]}, {"Cy": "Lab B"}, LABS)
    line = unplaced_line(instance, [instance.objects.index("Lab A"), -1], measure)
    assert "1 newcomer without an object; 1 more could be placed" in line
    assert advice in line


def test_nothing_is_advised_where_the_seats_run_out():
    instance = Instance.from_dicts(
        {"Ada": ["Lab A", "Lab B"], "Ben": ["Lab A"]}, {}, LABS | {"Lab B": 0}
    )
    assert unplaced_line(instance, [0, -1]).endswith("without an object; no plan places more")


def test_the_summary_states_the_longest_cycle(mindist, write):
    assert "Cycles      the longest has 5 moves at once, or 6 " in mindist("solve", *EXAMPLE)[1]
    chain = write("agent,endowment,choice1\na,x,y\n"), write("object,capacity\ny,1", "seats.csv")
    assert "Cycles      none" in mindist("solve", chain[0], "--capacities", chain[1])[1]


def test_a_full_market_is_told_why_nobody_moves():
    swap = Instance.from_dicts({"a": ["y"], "b": ["x"]}, {"a": "x", "b": "y"}, priorities=[])
    told = summary(plan_of(solve(swap)))
    assert told["No moves"].startswith("every seat is taken")
    assert told["Efficiency"].startswith("not efficient")
