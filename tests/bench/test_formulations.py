"""Formulations, native parameters and logs in an experiment."""

import pandas as pd
import pytest

from mindist_bench import InputError
from mindist_bench.bench.design.trials import make_design
from tests.bench.support import settings_for
from tests.support import run_experiment

SMALL = "family=complete", "agents=7", "seeds=1", "solver=paper"
MINE = "+solver.mine._target_=tests.formulations.Changed"


def keys(*overrides):
    design = make_design(settings_for(*SMALL, *overrides))
    return {str(record.solver.label): record.identity for _, record in design}


def test_a_formulation_runs_on_the_top_level_backends_unless_it_names_its_own():
    assert list(keys("backend=[cbc,scip]", MINE)) == [
        *("paper/cbc", "paper/scip", "mine/cbc", "mine/scip")
    ]
    assert list(keys(MINE, "+solver.mine.backend=cbc")) == ["paper/highs", "mine/cbc"]


def test_parameters_are_axes_for_their_own_backend_only():
    backends, options = "backend=[gurobi,cbc,scip]", "+solver.paper.options"
    plain = keys(backends)
    tuned = keys(backends, f"{options}.gurobi.MIPFocus=[1,2]", f"{options}.scip.limits.nodes=5")
    assert list(tuned) == [
        *("paper/gurobi[MIPFocus=1]", "paper/gurobi[MIPFocus=2]"),
        *("paper/cbc", "paper/scip[limits/nodes=5]"),
    ]
    assert set(tuned.values()) & set(plain.values()) == {plain["paper/cbc"]}
    assert len(set(tuned.values())) == 4


def test_two_spellings_of_a_parameter_are_one_trial():
    spellings = ["cuts=off", "cutsOnOff=false"]
    first, second = (keys("backend=cbc", f"+solver.paper.options.cbc.{one}") for one in spellings)
    assert first == second


@pytest.mark.parametrize(
    ("override", "cause"),
    [
        ("paper.options.highs.presolv=off", "solver.paper.options.highs: HiGHS has no parameter"),
        ("paper.options.gurobi.Fokus=1", "Gurobi has no parameter 'Fokus'"),
        ("paper.options.gruobi.MIPFocus=1", "did you mean 'gurobi'"),
        ("paper.options.MIPFocus=1", "write solver.paper.options.BACKEND.MIPFocus=1"),
        ("paper.options.highs.presolve=[]", "an empty list"),
    ],
)
def test_a_bad_parameter_is_refused_before_any_trial(override, cause):
    with pytest.raises(InputError, match=cause):
        keys(f"+solver.{override}")


def test_parameters_for_a_backend_that_is_not_selected_get_a_note(caplog):
    assert keys("+solver.paper.options.cbc.cuts=off") == keys()
    assert "solver.paper.options.cbc is not used" in caplog.text


@pytest.mark.slow
def test_a_run_keeps_logs_nodes_lp_bounds_and_a_plug_ins_columns(tmp_path):
    acts = "+solver.mine.how=[counts,raises,clashes]"
    finished = run_experiment(*SMALL, "backend=[cbc,highs]", MINE, acts, f"out={tmp_path}")
    assert "Traceback" not in finished.stderr
    rows = pd.read_csv(tmp_path / "results.csv").set_index("solver")
    logs = {name: (tmp_path / f"logs/{key}.log").read_text() for name, key in rows.trial.items()}

    own = rows.loc[["mine/cbc how=counts", "mine/highs how=counts"]]
    paper = rows.loc[["paper/cbc", "paper/highs"]]
    for pair in (own, paper):
        assert list(pair.status) == ["optimal"] * 2
        assert pair.nodes.notna().all()
        assert pair.lp_bound.nunique(dropna=False) == 1
    assert 0 <= paper.lp_bound.iloc[0] < own.lp_bound.iloc[0] <= own.distance.iloc[0]
    assert rows.columns[-1] == "price_rows"
    assert (own.price_rows > 0).all()
    assert "a word from the plug-in" in logs["mine/cbc how=counts"]
    assert "Enumerated nodes" in logs["mine/cbc how=counts"]
    assert "Solving report" in logs["paper/highs"]

    assert rows.status["mine/cbc how=raises"] == "error"
    assert "in _raises\n" in logs["mine/cbc how=raises"]
    assert "has a column 'seats' already" in rows.message["mine/cbc how=clashes"]
    assert (rows.seats == 1).all()
