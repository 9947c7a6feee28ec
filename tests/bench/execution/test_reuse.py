"""Running into a folder that has trials: earlier designs, wrong trials, `redo` and late proofs."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from omegaconf import OmegaConf

from mindist_bench import InputError
from mindist_bench.analysis import load_run
from mindist_bench.bench.design.settings import Settings
from mindist_bench.bench.design.trials import make_design
from mindist_bench.bench.execution.reuse import Reuse, labels_to_redo
from mindist_bench.bench.execution.runner import Experiment
from mindist_bench.bench.results.rows import Outcome, make_row
from mindist_bench.bench.results.store import Design, Manifest, RunFolder
from mindist_bench.cli.configuration import stored_form
from mindist_bench.cli.overrides import split_arguments
from tests.bench.support import resolved_config, run_here, scripted_solver, settings_for
from tests.support import ROOT, run_experiment

pytestmark = pytest.mark.slow

RUN_OF_1_0 = ROOT / "tests/bench/report/run_version_1"
RUN = RunFolder(Path("run"))
SMALL = ["out=run", "agents=9", "seeds=1", "time_limit=60"]


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def shown(*columns):
    return sorted(load_run("run").results[list(columns)].itertuples(index=False, name=None))


def tries():
    return len(Path("log").read_text().splitlines())


def joined(*commands):
    """The rows after these designs, the oldest first, as if each trial had timed out."""
    for command in commands:
        settings = settings_for(*SMALL, "include_earlier=true", *command.split())
        with RUN.claim() as designs:
            reuse = Reuse(make_design(settings), settings, RUN, designs)
            shown = [*reuse.records, *reuse.included]
            RUN.begin(Manifest("", [Design("", None, reuse.records), *reuse.earlier], shown), {})
            for record in reuse.records:
                RUN.save(record.key, Outcome({"status": "timeout"}))
    return [make_row(record) for record in shown]


def keys():
    return [record.key for record in RUN.manifest().shown]


@pytest.mark.thorough
def test_the_rows_of_three_designs_are_announced_and_come_back():
    common = [*scripted_solver("trade"), *SMALL]
    assert run_here(*common).omissions == []
    (note,) = run_here(*common, "agents=12").omissions
    assert "leave out 1 trial that" in note
    third = run_experiment(*common, "agents=15")
    assert "leave out 2 trials" in third.stdout
    assert pd.read_csv("run/results.csv")["agents"].tolist() == [15]
    run_here(*common, "agents=15", third.stdout.split()[-1])
    assert shown("agents") == [(9,), (12,), (15,)]
    run_here(*common)
    assert shown("agents") == [(9,)]
    run_here(*common, "agents=[9,12]", "include_earlier=true")
    assert (shown("agents"), tries()) == ([(9,), (12,), (15,)], 3)


def test_a_run_of_version_1_0_is_kept_and_none_of_its_trials_counts_twice():
    shutil.copytree(RUN_OF_1_0, "run")
    notes = run_here(*SMALL, "solver=compact", "include_earlier=true").omissions
    assert shown("agents", "seed", "solver", "time_limit") == [
        (agents, seed, solver, 60 if (agents, seed, solver) == (9, 0, "compact/highs") else 10)
        for agents in (9, 12)
        for seed in (0, 1)
        for solver in ("auto", "compact/highs")
    ]
    assert "differ in time_limit" in notes[1]
    assert "1 trial that ran again" in notes[2]
    assert len(RUN.manifest().designs[1].trials) == 8


@pytest.mark.parametrize(
    ("commands", "column", "expected"),
    [
        (["time_limit=1", "time_limit=2", "time_limit=3", "agents=12"], "time_limit", [60, 3]),
        (["time_limit=1", "time_limit=2", "time_limit=1"], "time_limit", [1]),
        (["", "solver.auto.presolve=false"], "solver", ["auto", "auto presolve=True"]),
        (
            ["solver.auto.presolve=[true,false]", "agents=12"],
            "solver",
            ["auto", "auto", "auto presolve=False"],
        ),
        (["~solver.auto.presolve", ""], "solver", ["auto"]),
        (
            ["family.binary.seats=1", "family.binary.seats=2", ""],
            "series",
            ["binary", "binary, seats=2", "binary, seats=1"],
        ),
        (
            ["agents=[6,9] family.binary.seats=[2,3]", "agents=12"],
            "series",
            ["binary", "binary, seats=2", "binary", "binary, seats=2", "binary"],
        ),
        (
            [f"agents=null family=cover family.cover.vertices={sizes}" for sizes in (4, "[5,6]")],
            "axis",
            ["vertices"] * 3,
        ),
    ],
)
def test_a_label_means_the_same_in_all_designs_and_the_latest_version_counts(
    commands, column, expected
):
    assert [row[column] for row in joined(*commands)] == expected


def test_an_edited_file_replaces_its_older_instance(write):
    for rows in ("a,x,y\nb,y,x", "a,x,y\nb,y,z\nc,z,x"):
        write(f"agent,endowment,choice 1\n{rows}")
        found = joined("agents=null family=file family.file.file=input.csv")
    assert [row["agents"] for row in found] == [3]


def test_the_rows_of_a_plug_in_that_is_gone_are_still_offered():
    shutil.copytree(ROOT / "tests/bench/stored/plug-ins-1.2.0", "run")
    assert [row["solver"] for row in joined("")] == ["auto", "counting", "counting"]


def test_a_damaged_list_of_designs_is_refused_and_left_as_it_is():
    shutil.copytree(RUN_OF_1_0, "run")
    text = json.dumps(json.loads(Path("run/run.json").read_text()) | {"grids": [{"trials": []}]})
    Path("run/run.json").write_text(text)
    with pytest.raises(InputError, match=r"run\.json: damaged"):
        run_here(*SMALL)
    assert Path("run/run.json").read_text() == text


@pytest.mark.thorough
def test_wrong_trials_are_tried_again_even_if_only_another_design_refutes_them():
    common = [*SMALL, "agents=30"]
    run_here(*scripted_solver("[boast,solve]"), *common)
    assert (shown("status"), tries()) == ([("optimal",), ("wrong",)], 2)
    boasted, solved = keys()
    assert RUN.outcome(boasted).status == "optimal", "only the cross-check finds it wrong"
    run_here(*scripted_solver("boast"), *common)
    assert tries() == 3
    RUN.save(solved, RUN.outcome(solved).with_cells(status="wrong"))
    run_here(*scripted_solver("solve"), *common)
    assert (shown("status"), tries()) == ([("optimal",)], 4)


def test_redo_runs_one_solver_again_and_is_not_stored():
    common = [*scripted_solver("trade"), "+solver.ttc.method=ttc", *SMALL, "seeds=2"]
    run_here(*common)
    before = set(Path("run/trials").iterdir())
    others = [RUN.outcome(key) for key in keys()[1::2]]
    run_here(*common, "redo=mine")
    assert (tries(), set(Path("run/trials").iterdir())) == (4, before)
    assert [RUN.outcome(key) for key in keys()[1::2]] == others
    assert "redo" not in OmegaConf.load("run/config.yaml")


def test_an_interrupted_redo_leaves_no_old_outcome_and_resumes_without_it():
    common = [*scripted_solver("trade"), *SMALL, "seeds=3"]
    run_here(*common)
    config = resolved_config(*common, "redo=mine")
    experiment = Experiment(Settings.from_config(dict(config)), stored_form(config))

    def interrupt(row):
        raise KeyboardInterrupt

    with experiment.claim() as reuse, pytest.raises(KeyboardInterrupt):
        experiment.run(reuse, interrupt)
    assert (reuse.outcomes, experiment.has_discarded, load_run("run").pending) == ({}, True, 2)


@pytest.fixture(scope="module")
def design():
    overrides = ["solver=[auto,paper]", "solver.auto.presolve=[true,false]", "backend=[cbc,highs]"]
    return make_design(settings_for(*SMALL, *overrides, "+solver.paper-2.method=ttc"))


@pytest.mark.parametrize(
    ("typed", "labels"),
    [
        ("paper", {"paper/cbc", "paper/highs"}),
        ("[paper/cbc,paper-2]", {"paper/cbc", "paper-2"}),
        ("auto", {"auto presolve=True", "auto presolve=False"}),
        ("auto presolve=False", {"auto presolve=False"}),
        ("null", set()),
    ],
)
def test_redo_takes_labels_and_names(design, typed, labels):
    overrides, _ = split_arguments([f"redo={typed}"])
    assert labels_to_redo(design, settings_for(*overrides).redo_list) == labels


def test_redo_refuses_a_name_that_matches_nothing_before_any_folder_is_made():
    with pytest.raises(InputError, match=r"redo: unknown solver 'aut' \(did you mean 'auto'"):
        run_here(*SMALL, "redo=[auto,aut]")
    assert not Path("run").exists()


def test_a_configuration_may_lack_the_newer_keys():
    config = resolved_config(*SMALL)
    del config["redo"], config["include_earlier"], config["repeats"]
    assert Settings.from_config(config) == settings_for(*SMALL)


def test_a_late_proof_is_feasible_and_releases_no_larger_size():
    late = "+solver={late:{_target_:tests.bench.late_proof.LateProof}}"
    rings = "+family={ring:{_target_:tests.plugins.Ring,agents:5}}"
    overrides = ["~solver", late, "~family", rings, *SMALL, "agents=[6,9]", "time_limit=0.05"]
    for _ in ("run", "resumed"):
        run_here(*overrides)
        assert shown("agents", "status") == [(6, "feasible"), (9, "skipped")]
        assert load_run("run").results["message"][0] == "proved after the time limit"
