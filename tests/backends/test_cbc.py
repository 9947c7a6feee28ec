"""What CBC says when its clock runs out mid-node, which cannot be provoked at will."""

import pytest

from mindist_bench.backends.cbc import read_outcome

LOG = """
✔ LP Optimal — Frac: 21/144 (14.6%)   Obj: -11.6154   Iters: 52   Time: 0.021s
▶ Branch and bound
     Nodes   OnTree  Depth         BestSol Method                 BestBound     Gap%   Time(s)
         0        1      0               —                          -7.0000        —      1.18
 ★      31        6      9              -3 strong branching         -6.0000  100.00%      2.39
        33        0      8              -3                          -3.0000    0.00%      3.00
✔ Optimal — Obj: -3   Bound: -3   Gap: 0.00%   Nodes: 33   Iters: 6875   Time: 3.01s
"""
OPTIMAL = "Optimal - objective value -3.00000000\n      1 x(1_7)    1    0\n"


@pytest.mark.parametrize(
    ("solution", "limit", "is_late", "values", "bound"),
    [
        (OPTIMAL, 60, False, {"x(1_7)": 1}, -3),
        (OPTIMAL, 3, True, {"x(1_7)": 1}, -6),
        (OPTIMAL, 2, True, {"x(1_7)": 1}, -7),
        ("Integer infeasible - objective value 0\n", 1, True, None, -11.6154),
    ],
)
def test_only_what_was_logged_before_the_limit_counts(solution, limit, is_late, values, bound):
    outcome = read_outcome(solution, LOG, limit, is_late=is_late)
    assert outcome.values == values
    assert bound - 0.001 < outcome.bound <= bound
