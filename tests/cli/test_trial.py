"""`mindist trial` and `load_trial`: the instance behind a row, and that trial again."""

import shutil
import subprocess
from contextlib import chdir
from pathlib import Path

import pandas as pd
import pytest

from mindist_bench import InputError, read_instance
from mindist_bench.analysis import load_run
from mindist_bench.bench.design.solvers import make_solver
from mindist_bench.bench.design.stored_trial import as_trial, load_trial
from mindist_bench.library.index import entry_named
from tests.bench.support import run_here, scripted_solver
from tests.support import ENVIRONMENT, HOUSING, HOUSING_SEATS, MINDIST, ROOT

pytestmark = pytest.mark.slow

RUN_OF_1_0 = ROOT / "tests/bench/report/run_version_1"
RUN_OF_1_1 = ROOT / "tests/bench/design/slurm-run-1.1.0"
PUBLISHED = sorted(path.parent.name for path in ROOT.glob("results/*/results.csv"))
PLUGINS = """
import time
from pathlib import Path

from mindist_bench import Answer
from mindist_bench.search.ttc import top_trading_cycles
from tests.plugins import Ring


class Doubled:
    def __init__(self, agents):
        self.generate = Ring(2 * agents).generate


class Talker:
    def solve(self, market, budget):
        print("my seed is", budget.seed, flush=True)
        while budget.seed == 7 and Path("wait").exists():
            time.sleep(0.02)
        return Answer(top_trading_cycles(market))
"""


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_every_row_of_a_run_of_version_1_0_is_solved_again():
    for row in load_run(RUN_OF_1_0).results.itertuples():
        trial = load_trial(RUN_OF_1_0, row)
        assert (trial.instance.fingerprint, trial.row["status"]) == (row.instance_hash, "optimal")
        result = trial.solve()
        assert (result.model_size is None, result.distance) == (row.method == "auto", row.distance)


def test_a_row_can_be_named_in_many_ways():
    results = load_run(RUN_OF_1_0).results
    key, cells = results["trial"][7], {"agents": 12, "seed": "1", "solver": "compact/highs"}
    for row in (key[:6], cells, results.iloc[7], results[7:], dict(results.iloc[7])):
        assert load_trial(RUN_OF_1_0, row).row["trial"] == key
    with pytest.raises(InputError, match="one row of the results, not 8"):
        load_trial(RUN_OF_1_0, results)


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_rows_lead_to_their_instances_and_solvers(name):
    folder = ROOT / "results" / name
    results = pd.read_csv(folder / "results.csv", dtype={"trial": str, "instance_hash": str})
    row = results.sort_values("agents", kind="stable").iloc[1]
    if row.family == "library" and entry_named(row.instance).is_real:
        with pytest.raises(InputError, match="real market"):
            load_trial(folder, row)
        return
    trial = as_trial(stored := load_trial(folder, row))
    assert stored.instance.fingerprint == row.instance_hash
    assert (str(trial.record.solver.label), trial.record.solver_seed) == (row.solver, row.seed)
    assert trial.record.conditions.limits == dict(row[["time_limit", "memory_limit_mb", "threads"]])


def test_a_real_market_is_taken_from_the_named_folder(shared):
    row = {"instance": "ask", "seed": 0, "solver": "auto"}
    trial = load_trial(ROOT / "results/markets", row, folder=shared / "data")
    assert trial.instance.fingerprint == entry_named("ask").hash


def test_a_solver_that_ignored_the_priorities_does_so_again():
    cells = {"solver": "ttc", "seed": 0, "agreement": 0.5, "free_seats": 0.06}
    trial = load_trial(ROOT / "results/stability", cells)
    assert trial.instance.priorities is not None
    assert trial.solve().distance == trial.row["distance"]


def test_the_files_of_a_run_of_version_1_1_are_found_and_checked(mindist):
    run = shutil.copytree(RUN_OF_1_1, "project/outputs/old")
    assert "cannot find data/housing.csv" in mindist("trial", run)[2]
    Path("data").mkdir()
    Path("data/housing.csv").write_text("agent,endowment,choice 1\na,x,y\nb,y,x\n")
    status, _, errors = mindist("trial", run, "--out", "instance.json")
    assert (status, "had the hash 85c71f5d100ed758" in errors) == (2, True)
    assert not Path("instance.json").exists()
    Path("moved").mkdir()
    for path in (HOUSING, HOUSING_SEATS):
        shutil.copy(path, "moved")
    assert mindist("trial", run, "--folder", "moved", "--out", "instance.json")[0] == 0
    assert read_instance("instance.json").fingerprint == "85c71f5d100ed758"
    shutil.move("moved", "project/data")
    assert load_trial(run, "be17").solve().objective == 10.5
    for name in (
        "project/data/housing.csv",
        "project/data/housing-capacities.csv",
        f"{run}/run.json",
    ):
        assert "this is an input file" in mindist("trial", run, "--out", name)[2]


def test_rows_of_earlier_designs_keep_their_own_settings():
    common = ["out=run", "agents=9", "seeds=1", *scripted_solver("trade")]
    run_here(*common, "time_limit=50", "family.binary.seats=2", "solver.mine.gate=other")
    (key,) = load_run("run").results["trial"]
    for more in ([], ["include_earlier=true"]):
        run_here(*common, *more)
        trial = as_trial(stored := load_trial("run", {"seats": 2}))
        assert (stored.row["trial"], len(stored.instance.objects)) == (key, 4)
        assert (trial.record.conditions.time_limit, make_solver(trial.record.solver).gate) == (
            50,
            "other",
        )
    assert stored.row["solver"] == "mine gate=other"


def test_plug_ins_run_again_from_another_folder_with_a_live_log_and_no_change_to_the_run(
    tmp_path, monkeypatch
):
    project, run = tmp_path / "project", tmp_path / "scratch/run"
    project.mkdir()
    (project / "own_plugins.py").write_text(PLUGINS)
    family = "+family={ring:{_target_:own_plugins.Doubled,agents:[3,6]}}"
    solver = "+solver={talker:{_target_:own_plugins.Talker,exact:false}}"
    settings = ["~family", family, "~solver", solver, "seeds=[7]", "time_limit=90", f"out={run}"]
    with chdir(project):
        monkeypatch.syspath_prepend(project)
        run_here(*settings)
    before = contents(run)
    Path("wait").touch()
    command = [*MINDIST, "trial", run, "agents=6", "--solve"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=ENVIRONMENT, **pipes) as process:
        assert "my seed is 7\n" in process.stderr
        Path("wait").unlink()
        output = process.stdout.read()
    lines = [line.split() for line in output.splitlines()]
    assert (process.returncode, ["distance", "6", "6"] in lines) == (0, True), output
    assert contents(run) == before


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["agents=12", "seed=1"], "2 rows match; name one by its key"),
        (["agents=13"], "no row has agents=13"),
        (["sead=1"], "did you mean 'seed'"),
        (["db1e", "df64"], "trial is given twice"),
        (["db1e", "--out", "instance.pdf"], "must end in"),
        (["db1e", "--folder", "nowhere"], "no such folder"),
    ],
)
def test_a_bad_request_is_refused(mindist, words, cause):
    status, output, errors = mindist("trial", RUN_OF_1_0, *words)
    assert (status, output, cause in errors) == (2, "", True), errors


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        (
            "results.csv",
            "trial,solver,seed\nabc,auto,one",
            "results.csv: this is not a table of trials",
        ),
        ("config.yaml", "name: [", "cannot read the configuration"),
        ("config.yaml", "name: x", "the configuration lacks"),
    ],
)
def test_damaged_published_results_are_named(mindist, name, text, cause):
    # A library instance needs the configuration, which names the folder of the real markets.
    shutil.copytree(ROOT / "results/whole-library", "kept")
    key = pd.read_csv("kept/results.csv")["trial"][0]
    Path("kept", name).write_text(text.replace("390f", key))
    status, _, errors = mindist("trial", "kept", key)
    assert (status, cause in errors) == (2, True), errors
