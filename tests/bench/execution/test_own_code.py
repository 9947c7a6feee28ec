"""A stored trial stands only as long as the user's code and input are the same."""

import json
from pathlib import Path

import pytest

from mindist_bench import InputError
from mindist_bench.analysis import compare_runs, load_run, load_trial, merge_runs
from tests.support import run_experiment, sample

pytestmark = pytest.mark.slow

BASE = """
from mindist_bench import CompactFormulation


class Base(CompactFormulation):
    def formulate(self, market):
        from models import late

        model = super().formulate(market)
        if CUTS or late.CUTS:  # an invalid cut: everyone who can move does
            for i in market.agents:
                if len(market.options(i)) > 1:
                    model.x[i, market.endowment[i]].setub(0)
        return model


CUTS = False
"""
RINGS = """
from tests.plugins import Ring


class Rings(Ring):
    def known_optimum(self, seed):
        return 5
"""
MODELS = ["+solver.mine._target_=mine.Mine", "+solver.other._target_=other.Other", "solver=ttc"]
MARKET = ["family=complete", "agents=6", "seeds=[1]", "time_limit=60", "out=run"]


@pytest.fixture(autouse=True)
def _project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("models").mkdir()
    Path("models/base.py").write_text(BASE)
    Path("models/late.py").write_text("CUTS = False\n")
    Path("mine.py").write_text("from models.base import Base\n\nclass Mine(Base): ...\n")
    Path("other.py").write_text(
        "from mindist_bench import CompactFormulation as C\nclass Other(C): ..."
    )


def edit(name, old, new):
    Path(name).write_text(Path(name).read_text().replace(old, new))


def statuses():
    return dict(load_run("run").results[["solver", "status"]].to_numpy())


@pytest.mark.parametrize("name", sample(["models/base.py", "models/late.py"], "models/late.py"))
def test_an_edit_of_any_file_that_a_trial_loaded_reruns_that_trial_alone(name):
    assert run_experiment(*MARKET, *MODELS).returncode == 0
    copies = {str(path.relative_to("run/code")) for path in Path("run/code").rglob("*.py")}
    assert copies == {"mine.py", "other.py", "models/base.py", "models/late.py"}
    edit(name, "CUTS = False", "CUTS = True")
    edited = run_experiment(*MARKET, *MODELS)
    assert "2 already stored" in edited.stdout
    assert f"note: {name} has changed, so 1 trial will run again" in edited.stdout
    assert (edited.returncode, statuses()["mine/highs"]) == (1, "wrong")
    assert Path("run/code", name).read_text() == Path(name).read_text()
    edit(name, "CUTS = True", "CUTS = False")
    assert "3 already stored" in run_experiment(*MARKET, *MODELS).stdout, "nothing was lost"
    assert statuses()["mine/highs"] == "optimal"


def test_trials_of_other_code_are_neither_included_nor_merged_nor_silently_compared():
    run_experiment(*MARKET, MODELS[0])
    first = load_run("run")
    edit("models/late.py", "False", "False  # edited")
    run_experiment(*MARKET, MODELS[0], "out=second")
    second = load_run("second")
    merged = merge_runs(first, second).results
    assert list(merged["solver"]) == ["auto", "mine/highs run=run", "mine/highs run=second"]
    assert merged["trial"].is_unique
    assert "models/late.py was edited" in " ".join(compare_runs(first, second).warnings)
    run_experiment(*MARKET, "agents=5", "include_earlier=true")
    assert list(load_run("run").results["solver"]) == ["auto", "auto"]


@pytest.mark.thorough
def test_the_code_of_a_trial_that_was_killed_is_known_too():
    Path("models/late.py").write_text("import time\ntime.sleep(600)\n")
    settings = [*MARKET, "~solver", "+solver={mine:{_target_:mine.Mine}}", "time_limit=0.1"]
    run_experiment(*settings)
    assert statuses() == {"mine/highs": "timeout"}
    Path("models/late.py").write_text("CUTS = False\n")
    assert "models/late.py has changed" in run_experiment(*settings).stdout


def test_a_corrected_known_optimum_is_applied_to_the_stored_trials():
    Path("rings.py").write_text(RINGS)
    settings = ["~family", "+family={ring:{_target_:rings.Rings,agents:5}}", "seeds=1", "out=run"]
    assert run_experiment(*settings).returncode == 0
    edit("rings.py", "return 5", "return 4 ")
    corrected = run_experiment(*settings, "agents=4", "include_earlier=true")
    assert (corrected.returncode, "rings.py has changed" in corrected.stdout) == (1, True)
    assert load_run("run").results["status"].tolist() == ["optimal", "wrong"]
    assert run_experiment(*settings).returncode == 1
    assert load_run("run").results["known_optimum"].tolist() == [4]


def test_swapped_names_in_an_instance_file_rerun_its_trials():
    def allocation():
        (key,) = load_run("run").results["trial"]
        return json.loads(Path(f"run/trials/{key}.json").read_text())["allocation"]

    rows = "agent,endowment,choice 1\n{},x,y\nBo,y,x\n{},z,x\n"
    settings = ["family=file", "family.file.file=market.csv", "seeds=1", "out=run"]
    Path("market.csv").write_text(rows.format("Ann", "Cy"))
    run_experiment(*settings)
    Path("market.csv").write_text(rows.format("Cy", "Ann"))
    with pytest.raises(InputError, match="now gives other names"):
        load_trial("run", {"seed": 0})
    assert "market.csv gives other instances than before" in run_experiment(*settings).stdout
    assert allocation() == {"Cy": "y", "Bo": "x", "Ann": "z"}


@pytest.mark.thorough
def test_a_change_to_the_packages_own_source_is_noted_with_redo():
    run_experiment(*MARKET)
    assert "has changed" not in run_experiment(*MARKET).stdout
    (path,) = Path("run/trials").iterdir()
    path.write_text(json.dumps(json.loads(path.read_text()) | {"source": "an older hash"}))
    output = run_experiment(*MARKET, "seeds=[1,2]").stdout
    assert "source of mindist-bench has changed since 1 trial ran" in output
    assert "add redo=[auto]" in output
    assert "several versions of the source" in output
    assert "source" not in run_experiment(*MARKET, "seeds=[1,2]", "redo=[auto]").stdout


def test_a_plug_in_of_version_1_2_keeps_its_columns_that_have_our_new_names():
    stored = Path(__file__).parents[1] / "stored"
    Path("own.py").symlink_to(stored / "own.py")
    finished = run_experiment("--config-path", stored / "plug-ins-1.2.0", "repeats=2", "out=run")
    assert finished.returncode == 0, finished.stderr
    Path("copy").mkdir()
    Path("copy/results.csv").write_text(Path("run/results.csv").read_text())
    for results in (load_run("run").results, load_run("copy").results):
        assert (set(results["repeat"]), set(results["wait_seconds"])) == ({2}, {"none"})
        assert results["bench.repeat"].tolist() == [0, 1, 0, 1]
