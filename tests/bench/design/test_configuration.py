"""The Hydra entry point, and the configurations that ship."""

import pandas as pd
import pytest

from mindist_bench import InputError
from mindist_bench.bench.design.trials import make_design
from mindist_bench.bench.execution.executors import make_executor
from mindist_bench.cli.configuration import CONF
from tests.bench.support import planned_rows, settings_for
from tests.support import ROOT, run_experiment

CONTRACT_COLUMNS = [
    "family",
    "agents",
    "objects",
    "seed",
    "instance_hash",
    "method",
    "backend",
    "status",
    "distance",
    "lower_bound",
    "known_optimum",
    "verified",
    "build_seconds",
    "solve_seconds",
    "wall_seconds",
    "peak_mb",
]
EXPERIMENTS = sorted(path.stem for path in CONF.glob("experiment/*.yaml"))


@pytest.mark.slow
@pytest.mark.parametrize("name", EXPERIMENTS)
def test_every_experiment_plans_all_solvers_on_the_same_instances(name):
    overrides = f"+experiment={name}", f"folder='{ROOT / 'examples'}'"
    cells = pd.DataFrame(planned_rows(*overrides))
    assert cells.groupby("solver")["instance_hash"].agg(tuple).nunique() == 1
    full = settings_for(*overrides, "scale=full")
    assert full.time_limit > settings_for(*overrides).time_limit


@pytest.mark.thorough
@pytest.mark.parametrize("name", EXPERIMENTS)
def test_the_long_version_of_every_experiment_has_trials(name):
    overrides = f"+experiment={name}", f"folder='{ROOT / 'examples'}'", "scale=full", "seeds=1"
    assert len(make_design(settings_for(*overrides))) > 1


def test_one_value_changes_the_backend_the_solver_or_the_sizes():
    rows = planned_rows(
        "+experiment=binary", "backend=scip", "solver=paper", "agents=9", "family=plane"
    )
    assert {(row["solver"], row["family"], row["agents"]) for row in rows} == {
        ("paper/scip", "plane", 9)
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    ("override", "cause"),
    [
        ("backend=gurobbi", "did you mean 'gurobi'"),
        ("scale=big", "default, full"),
        ("+time_limt=3", "did you mean 'time_limit'"),
        ("time_limit=soon", "time_limit must be a number"),
        ("workers=0", "1 or more"),
        ("seeds=[]", "empty"),
        ("family.binary.capacities=skew", "equal, skewed"),
        ("+family.binary.sets=2", "did you mean 'seats'"),
        ("+family.binery.seats=2", "needs a `name`"),
        ("solver.auto.method=best", "choose from: auto, paper"),
        ("solver.paper.big_m=-1", "positive number"),
        ("+solver.mine._target_=nowhere.Method", "cannot make nowhere.Method"),
        ("executor=dask", "scheduler's address"),
        ("++executor={name:dask,cluster:slurm}", "must be a block with a `_target_`"),
    ],
)
def test_a_bad_setting_is_refused_while_planning(override, cause):
    def plan():
        settings = settings_for("+experiment=binary", override)
        return make_executor(settings), make_design(settings)

    with pytest.raises(InputError, match=cause):
        plan()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("override", "choices"),
    [
        ("+experiment=binery", "backends, binary"),
        ("solver=best", "auto, clingo, compact"),
        ("sedes=1", "seeds, time_limit"),
        ("family.binary.sets=2", "family.binary.seats"),
    ],
)
def test_a_mistyped_name_gets_the_valid_choices_and_no_folder(tmp_path, override, choices):
    finished = run_experiment(override, cwd=tmp_path)
    assert finished.returncode == 2
    assert choices in finished.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.thorough
def test_the_main_job_and_its_rerun_from_its_own_config(tmp_path, mindist):
    finished = run_experiment(
        "+experiment=binary",
        "agents=[9,12]",
        "seeds=1",
        "time_limit=60",
        "out=é #1",
        cwd=tmp_path,
        draws=True,
    )
    assert finished.returncode == 0, finished.stderr
    run = tmp_path / "é #1"
    table = pd.read_csv(run / "results.csv")
    assert {*CONTRACT_COLUMNS, "seats", "capacities"} <= set(table)
    assert (len(table), set(table["status"]), table["verified"].all()) == (10, {"optimal"}, True)
    assert (table.groupby("instance_hash")["distance"].nunique() == 1).all()
    for name in ("runtime", "moves", "model_size", "profile", "cactus"):
        assert (run / f"figures/{name}.pdf").read_bytes().startswith(b"%PDF")
        assert (run / f"figures/{name}.png").stat().st_size > 10_000
    assert run_experiment("--config-path", "é #1", "time_limit=50", cwd=tmp_path).returncode == 0
    (again,) = tmp_path.glob("outputs/binary/*")
    status, output, _ = mindist("compare", run, again)
    assert (status, "Changed answers: 0" in output, "limits differ: time_limit" in output) == (
        0,
        True,
        True,
    )


@pytest.mark.thorough
def test_multirun_gives_a_run_folder_per_job(tmp_path):
    finished = run_experiment(
        "-m", "solver=ttc", "agents=9", "seeds=1", "family=binary,short", "out=sweep", cwd=tmp_path
    )
    assert finished.returncode == 0, finished.stderr
    families = [pd.read_csv(tmp_path / f"sweep/{job}/results.csv")["family"][0] for job in (0, 1)]
    assert families == ["binary", "short"]


@pytest.mark.slow
def test_a_users_file_goes_before_a_built_in_one_of_its_name(tmp_path):
    (tmp_path / "conf/solver").mkdir(parents=True)
    (tmp_path / "conf/solver/lazy.yaml").write_text("# @package solver.lazy\nmethod: ttc\n")
    shown = run_experiment("solver=lazy", "--config-dir", tmp_path / "conf", "--cfg", "job")
    assert "  lazy:\n    method: ttc\n" in shown.stdout, shown.stderr
