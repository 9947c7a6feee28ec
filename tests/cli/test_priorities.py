"""What a planner and a researcher see of priorities."""

import json

import openpyxl
import pandas as pd
import pytest

from mindist_bench.analysis import load_run
from mindist_bench.bench.report.findings import findings
from mindist_bench.bench.report.stability import stability_table
from mindist_bench.families.registry import make_family
from tests.support import run_experiment
from tests.two_sided import PRIORITIES, SCHOOLS, SEATS

ONE_SIDED = (SCHOOLS, "--capacities", SEATS)
TWO_SIDED = (*ONE_SIDED, "--priorities", PRIORITIES)


def test_solve_then_check_shows_no_prices(mindist, tmp_path):
    plan = tmp_path / "plan.xlsx"
    status, out, _ = mindist("solve", *TWO_SIDED, "--out", plan)
    assert (status, "prices" in out) == (0, False)
    assert "top trading cycles, which ignores priorities, would move" in out
    assert openpyxl.load_workbook(plan).sheetnames == ["plan"]
    status, out, _ = mindist("check", *TWO_SIDED, plan)
    assert (status, "prices" in out, "rational and stable" in out) == (0, False, True)
    stable, usual = (json.loads(mindist("solve", *f, "--json")[1]) for f in (TWO_SIDED, ONE_SIDED))
    assert (list(stable), stable["prices"]) == (list(usual), None)


def test_check_names_who_was_passed_over(mindist, write):
    stay = "agent,object\nAmara,North\nBela,North\nChen,East\nDara,East\nEmil,South\nFarah,West\n"
    status, out, _ = mindist("check", *TWO_SIDED, write(stay + "Gus,\n"))
    assert status == 1
    assert out == "FAILED: not stable: Bela would rather have West, which has a free seat\n"
    verdict = json.loads(mindist("check", *TWO_SIDED, write(stay + "Gus,West\n"), "--json")[1])
    assert verdict["blocking"] == {"agent": "Bela", "object": "West", "occupant": "Gus"}


def test_other_commands_decline_and_the_table_is_never_overwritten(mindist, write, tmp_path):
    status, _, err = mindist("export", *TWO_SIDED, "--out", tmp_path / "model.lp")
    assert (status, "`mindist export` does not cover priorities" in err) == (2, True)
    table = write(PRIORITIES.read_text())
    status, _, err = mindist("solve", *ONE_SIDED, "--priorities", table, "--out", table)
    assert (status, "this is an input file" in err) == (2, True)


def test_agreement_changes_the_priorities_and_not_the_estate():
    def concordance(instance):
        market = instance.market
        standing = instance.priorities.priority_ranks(market).reshape(market.num_agents, -1)
        return pd.Series(standing[:, 0]).corr(pd.Series(standing[:, 1]))

    made = [
        make_family("waiting-lists", agents=2000, seats=100, agreement=agreement).generate(0)
        for agreement in (0, 0.5, 1)
    ]
    assert list(map(concordance, made)) == pytest.approx([0, 0.5, 1], abs=0.08)
    estate = make_family("estate", agents=2000, seats=100, ties=0).generate(0)
    assert {one.without_priorities.fingerprint for one in made} == {estate.fingerprint}


@pytest.mark.thorough
def test_the_experiment_keeps_stable_and_efficient_plans_apart(tmp_path):
    finished = run_experiment(
        *("+experiment=stability", f"out={tmp_path}", "seeds=1", "agents=16", "time_limit=20"),
        *("family.waiting-lists.free_seats=[0,0.2]", "family.waiting-lists.agreement=1"),
        "+solver.plain.method=ttc",
        draws=True,
    )
    assert finished.returncode == 0, finished.stderr
    results = load_run(tmp_path).results
    full = results[results["free_seats"] == 0].set_index("solver")
    # Nobody need move for stability, which must not refute the bound on efficient plans.
    assert full.loc["object-proposing", "distance"] == 0 < full.loc["auto", "lower_bound"]
    assert list(full["status"][["object-proposing", "auto", "plain"]]) == [
        *("optimal", "optimal", "unavailable")
    ]
    assert list(full["goal"][["object-proposing", "auto"]]) == [
        "fewest-moves-stable",
        "fewest-moves",
    ]
    assert results["verified"].sum() == 8
    assert (tmp_path / "figures/stability.pdf").exists()
    assert not (tmp_path / "figures/tradeoff.pdf").exists()

    results.loc[results["solver"] == "auto", "status"] = "feasible"
    assert list(stability_table(results, "moved_percent")["unproved fewest efficient"]) == [1, 1]
    assert "(2 not proved optimal)" in findings(results)[-1]
