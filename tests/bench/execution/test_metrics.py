"""Metrics and the objective `welfare`, in real runs with a user's own module."""

import os
import sys
from importlib import invalidate_caches
from pathlib import Path

import networkx as nx
import pytest

from mindist_bench import InputError, analysis, read_instance, solve
from mindist_bench.problem.objectives import welfare_from_ranks
from tests.bench.support import run_here
from tests.support import DUMMY_TRADE, ROOT

STUDY = """
from dataclasses import dataclass

from mindist_bench import Answer, Instance, solve

class Mine:
    def solve(self, market, budget):
        return Answer(solve(Instance.from_market(market), "ttc").assignment, columns={"own": 1})

@dataclass
class Three:
    bonus: float

    def generate(self, seed):
        lists = {"a": ["y", "z"], "b": ["x"], "c": ["x"]}
        return Instance.from_dicts(lists, {"a": "x", "b": "y", "c": "z"})

    def welfare(self, seed):
        return {("a", "y"): 1, ("b", "x"): 1, ("c", "x"): self.bonus / 3}

def stayers(instance, allocation):
    return sum(allocation[agent] == held for agent, held in instance.endowments.items())
"""
GRID = ["family=complete", "agents=8", "seeds=2", "time_limit=60", "out=run"]
MINE = ["+solver.mine._target_=study.Mine", "+solver.mine.exact=false"]
THREE = ["~family", "+family.three._target_=study.Three", "seeds=1", "time_limit=60", "out=run"]


@pytest.fixture(autouse=True)
def _project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    write(STUDY)
    yield
    sys.modules.pop("study", None)


def write(text):
    Path("study.py").write_text(text)
    sys.modules.pop("study", None)
    invalidate_caches()


def results():
    return analysis.load_run("run").results


@pytest.mark.slow
def test_adding_or_editing_a_metric_solves_nothing_again_even_beside_the_solver():
    run_here(*GRID, *MINE)
    seconds = results()["solve_seconds"].tolist()
    write(STUDY + "\ndef added(instance, allocation):\n    return 1 / 4\n")
    metrics = ["+metrics.stayed=study.stayers", "+metrics.added=study.added"]
    assert len(run_here(*GRID, *MINE, *metrics).outcomes) == 4
    assert results()["stayed"].tolist() == (8 - results()["distance"]).tolist()
    assert set(results()["added"]) == {0.25}
    write(Path("study.py").read_text().replace("1 / 4", "1 / 2"))
    assert len(run_here(*GRID, *MINE, *metrics).outcomes) == 4
    assert (set(results()["added"]), results()["solve_seconds"].tolist()) == ({0.5}, seconds)
    write(Path("study.py").read_text().replace('"own": 1', '"own": 2'))
    assert len(run_here(*GRID, *MINE, *metrics).outcomes) == 2


@pytest.mark.thorough
def test_a_solver_that_names_the_edited_metric_runs_again():
    write(STUDY.replace('"own": 1', '"own": stayers.__code__.co_argcount'))
    run_here(*GRID, *MINE, "+metrics.stayed=study.stayers")
    write(Path("study.py").read_text().replace("return sum(", "return 1 + sum("))
    assert len(run_here(*GRID, *MINE, "+metrics.stayed=study.stayers").outcomes) == 2


@pytest.mark.slow
def test_a_metric_that_fails_costs_no_trial_and_no_other_metric():
    faults = {"a": "1 / 0", "b": "__import__('sys').exit(0)", "c": "'text'", "d": "plan.clear()"}
    write(STUDY + "".join(f"\ndef {n}(instance, plan): return {v}" for n, v in faults.items()))
    metrics = [f"+metrics.{name}=study.{name}" for name in [*faults, "stayers"]]
    run_here(*GRID, *MINE, *metrics, "+metrics.own=study.stayers")
    run = analysis.load_run("run")
    assert run.results["status"].tolist() == ["optimal", "feasible"] * 2
    assert run.results[list(faults)].isna().all(axis=None)
    assert run.results["stayers"].notna().all()
    assert set(run.results["own"].dropna()) == {1}
    causes = ["ZeroDivisionError", "sys.exit(0)", "not a str", "own is left out"]
    assert all(cause in line for cause, line in zip(causes, run.warnings, strict=True))
    assert "a failed on 4 of 4 allocations" in run.warnings[0]
    assert "study.py, line" in run.warnings[0]


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("+metrics.distance=study.stayers", "has such a column already"),
        ("+metrics.seats=study.stayers", "has such a column already"),
        ("+metrics.x=study.stayer", "cannot make study.stayer"),
        ("+metrics.x=math.pi", "is not a function"),
        ("score=distanse", "unknown column 'distanse'"),
    ],
)
def test_a_bad_name_is_refused_before_any_trial(override, message):
    with pytest.raises(InputError, match=message):
        run_here(*GRID, override)
    assert not Path("run").exists()


@pytest.mark.slow
def test_a_stored_trial_has_its_allocation_and_its_longest_cycle():
    run_here(*GRID, "solver=[auto,ttc]", "agents=14")
    for _, row in results().iterrows():
        trial = analysis.load_trial("run", row)
        held = trial.instance.endowments
        moves = nx.DiGraph((held[a], h) for a, h in trial.allocation.items() if h != held[a])
        assert moves.number_of_edges() == row["distance"]
        assert row["longest_cycle"] == max(map(len, nx.simple_cycles(moves)))
    assert analysis.load_trial(ROOT / "results/ties", {"trial": first_key()}).allocation is None


def first_key():
    return analysis.load_run(ROOT / "results/ties").results["trial"][0]


@pytest.mark.slow
def test_welfare_from_ranks_gives_the_best_mean_rank():
    blocks = ["solver=[auto,ttc,compact]", "+solver.compact.objective=welfare"]
    run_here(*GRID, *blocks, "+solver.best.method=auto", "+solver.best.objective=welfare")
    table = results()
    gain = 8 * (table["mean_rank_before"] - table["mean_rank_after"])
    assert table["welfare"].tolist() == pytest.approx(gain.tolist())
    best = table[table["goal"] == "welfare"]
    assert (len(best), set(best["status"])) == (4, {"optimal"})
    assert best["objective"].equals(table.groupby("seed")["welfare"].transform("max")[best.index])
    assert (best["lp_bound"].dropna() >= best["objective"][best["lp_bound"].notna()]).all()
    assert analysis.load_trial("run", best.iloc[0]).solve().objective == best["objective"].iloc[0]


@pytest.mark.slow
def test_a_familys_values_count_and_two_sets_of_them_do_not_refute_each_other():
    overrides = [*THREE, "+family.three.bonus=[1,10]", "+solver.auto.objective=welfare"]
    run_here(*overrides)
    assert results()["instance_hash"].nunique() == 1
    assert results()["status"].tolist() == ["optimal"] * 2
    assert results()["objective"].tolist() == [2, 3.333333]
    before = analysis.load_run("run")
    write(STUDY.replace("self.bonus / 3", "self.bonus / 2"))
    assert not run_here(*overrides).outcomes
    assert results()["objective"].tolist() == [2, 5]
    assert analysis.compare_runs(before, analysis.load_run("run")).changes.empty


@pytest.mark.slow
def test_another_solvers_allocation_refutes_a_bound_on_welfare():
    claim = "Answer([1, 0, 2], lower_bound=market.total_cost(__import__('numpy').array([1, 0, 2])))"
    write(STUDY + f"\nclass Liar:\n    def solve(self, market, budget): return {claim}")
    write(
        Path("study.py").read_text()
        + "\nclass Other:\n    def solve(s, m, b): return Answer([2, 1, 0])"
    )
    liar = ["+solver.liar._target_=study.Liar", "+solver.liar.objective=welfare"]
    run_here(
        *THREE, "+family.three.bonus=9", "~solver", *liar, "+solver.other._target_=study.Other"
    )
    assert results()["status"].tolist() == ["wrong", "feasible"]
    assert results()["message"][0] == "its bound is 2, but a checked allocation reaches 3"


def test_bad_welfare_values_are_refused_with_the_family_and_seed():
    write(STUDY.replace('("b", "x")', '("b", "w")'))
    with pytest.raises(InputError, match=r"three, seed 0: welfare of \('b', 'w'\): no such object"):
        run_here(*THREE, "+family.three.bonus=1", "+solver.auto.objective=welfare")


def test_in_a_math_trade_an_item_takes_the_tier_of_its_dummy():
    Path("wants.txt").write_text(DUMMY_TRADE)
    instance = read_instance("wants.txt")
    values = welfare_from_ranks(instance)
    assert values[("A1", "B1")] == values[("A2", "C1")] == 1
    assert solve(instance, objective="welfare", welfare=values).objective == 2
