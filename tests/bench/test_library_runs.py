"""`+experiment=library`: gaps, primal integrals, and claims that the index refutes."""

import pandas as pd
import pytest

from mindist_bench import InputError, analysis
from mindist_bench.bench.design.trials import make_design
from mindist_bench.bench.results.checks import cross_check
from mindist_bench.bench.results.primal import with_primal_gaps
from mindist_bench.library.index import entry_named
from tests.bench.invented import NO_TRACES
from tests.bench.support import planned_rows, settings_for
from tests.support import run_experiment


def trial(name, **cells):
    usual = {"family": "library", "goal": "fewest-moves", "status": "feasible", "verified": True}
    usual |= {"best_known": 30, "best_bound": 20, "time_limit": 10.0, "instance_hash": name}
    usual |= {
        "known_optimum": None,
        "ttc_distance": None,
        "distance": None,
        "lower_bound": 0,
        "upper_bound": None,
    }
    return {"trial": name, "message": None, **usual, **cells}


def test_the_primal_integral_by_hand():
    results = pd.DataFrame(
        [
            trial("steady", objective=40),
            trial("record", objective=24),
            trial("boastful", objective=60),
            trial("late", objective=30),
            trial("empty", objective=None, verified=False, status="timeout"),
            trial("refused", objective=None, verified=False, status="too_large"),
        ]
    )
    points = [
        *[("steady", 1, None), ("steady", 2, 60), ("steady", 6, 40)],
        *[("record", 1, 60), ("record", 3, 24)],
        *[("boastful", 2, 1), ("boastful", 9, 60)],
        *[("late", 11, 30), ("empty", 1, 30)],
    ]
    traces = pd.DataFrame(points, columns=["trial", "seconds", "upper_bound"])
    table = with_primal_gaps(results, traces)
    assert table["primal_gap"][:5].tolist() == [0.25, -0.2, 0.5, 0, 1]
    assert table["primal_integral"][:5].tolist() == [
        2 + 4 / 2 + 4 / 4,
        1 + 2 / 2,
        2 + 8 / 2,
        10,
        10,
    ]
    assert table.loc[5, ["primal_gap", "primal_integral"]].isna().all()


def test_what_contradicts_the_index_is_wrong():
    rows = [
        trial("high bound", objective=40, lower_bound=31),
        trial("low cost", objective=19),
        trial("at both ends", objective=20, lower_bound=20),
        trial("other goal", objective=5, upper_bound=5, goal="most-improved"),
    ]
    checked = cross_check(pd.DataFrame(rows), NO_TRACES)
    assert checked["status"].tolist() == ["wrong", "wrong", "feasible", "feasible"]
    assert checked["message"][:2].tolist() == [
        "its bound is 31, but the library has an allocation that costs 30",
        "its cost is 19, but the library's lower bound is 20",
    ]


@pytest.mark.slow
def test_a_plugin_runs_on_the_library_and_its_false_proof_is_caught(tmp_path):
    finished = run_experiment(
        "+experiment=library",
        "family.library.instances=[short3-40-a,binary-30-a]",
        "solver=ttc",
        "+solver.mine._target_=tests.plugins.Scripted",
        "+solver.mine.act=boast",
        f"out={tmp_path}",
        draws=True,
    )
    assert finished.returncode == 1, finished.stderr
    results = analysis.load_run(tmp_path).results
    mine, ttc = (results[results["solver"] == name] for name in ("mine", "ttc"))
    assert set(mine["status"]) == {"wrong"}
    best = [entry_named(name).best_known for name in ttc["instance"]]
    gaps = (1 - pd.Series(best, ttc.index) / ttc["objective"]).tolist()
    assert ttc["primal_gap"].tolist() == pytest.approx(gaps, abs=1e-6)
    assert analysis.primal_gaps(results)["solver"].tolist() == ["ttc", "mine"]
    assert (tmp_path / "figures/primal_gap.pdf").exists()


@pytest.mark.parametrize(
    ("override", "cause"),
    [
        ("family.library.instances=binary-3000", "did you mean 'binary-3000-a'"),
        ("family.library.instances=ask", "ask is a real market"),
        ("family.library.instances=real", "folder=DIR"),
        ("family.library.instances=[]", "instances is empty"),
        ("+family.library.instance=ask", "did you mean 'instances'"),
        ("folder=nowhere", "no such folder"),
    ],
)
def test_a_bad_choice_of_instances_is_refused(override, cause):
    with pytest.raises(InputError, match=cause):
        make_design(settings_for("+experiment=library", override))


def test_real_markets_join_when_the_folder_holds_them(shared):
    rows = planned_rows("+experiment=library", f"folder={shared / 'data/mathtrade'}")
    real = {row["instance"] for row in rows if row["series"] == "markets"}
    assert real == {"ask", "xmas", "romania"}
