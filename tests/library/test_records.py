"""Records and contradictions, in a copy of the package whose index has been set back."""

import json
import shutil
import subprocess
import sys
from dataclasses import replace

import pandas as pd
import pytest

from mindist_bench import solve
from mindist_bench.families.library import load
from mindist_bench.formats.plans import write_plan
from mindist_bench.library.best_allocations import read_best_allocation
from mindist_bench.library.index import entry_named, write_index
from tests.support import ENVIRONMENT, MINDIST, ROOT

BEATEN, OVERSTATED = entry_named("short3-20-a"), entry_named("binary-30-a")


@pytest.fixture
def copy(tmp_path):
    """Runs a command there."""
    for name in ("mindist_bench", "conf", "experiments"):
        shutil.copytree(ROOT / name, tmp_path / name)
    too_high = OVERSTATED.best_known + 1
    entries = [
        replace(BEATEN, lower_bound=1, best_known=BEATEN.best_known + 1, difficulty="open"),
        replace(OVERSTATED, lower_bound=too_high, best_known=too_high),
    ]
    write_index(entries, tmp_path / "mindist_bench/library")

    def run(*words):
        program = MINDIST if words[0] == "library" else [sys.executable, "-m"]
        environment = ENVIRONMENT | {"PYTHONPATH": str(tmp_path)}
        finished = subprocess.run(
            [*program, *words], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        return finished.returncode, finished.stdout + finished.stderr

    return run


@pytest.mark.thorough
def test_a_submitted_record_is_recognised_and_taken(copy, tmp_path):
    for entry in (BEATEN, OVERSTATED):
        write_plan(solve(load(entry)), tmp_path / f"{entry.name}.csv")
    status, output = copy("library", "check", BEATEN.name, f"{BEATEN.name}.csv")
    assert (status, output.split(":")[0]) == (0, "NEW RECORD")
    status, output = copy("library", "check", OVERSTATED.name, f"{OVERSTATED.name}.csv")
    assert (status, output.split(":")[0]) == (1, "CONTRADICTION")

    library = tmp_path / "mindist_bench/library"
    (library / f"plans/{BEATEN.name}.xz").unlink()
    assert (
        copy("experiments.curate", "plan", BEATEN.name, f"{BEATEN.name}.csv", "--by", "Ann")[0] == 0
    )
    taken, market = entry_named(BEATEN.name, library), load(BEATEN).market
    assert (taken.best_known, taken.found_by, taken.difficulty) == (
        BEATEN.best_known,
        "Ann",
        "open",
    )
    assert (
        market.total_cost(read_best_allocation(BEATEN.name, market, library)) == BEATEN.best_known
    )


@pytest.mark.thorough
def test_a_run_reports_its_record_and_the_index_takes_it(copy, tmp_path):
    overrides = "+experiment=library", f"family.library.instances={BEATEN.name}", "solver=auto"
    status, output = copy("mindist_bench", *overrides, "out=run")
    assert (status, f"NEW RECORD on {BEATEN.name}: auto" in output) == (0, True), output
    (plan,) = pd.read_csv(tmp_path / "run/tables/records.csv")["plan"]
    assert json.loads(copy("library", "check", BEATEN.name, f"run/{plan}", "--json")[1])["record"]
    assert copy("experiments.curate", "run", "run")[0] == 0
    taken = entry_named(BEATEN.name, tmp_path / "mindist_bench/library")
    assert (taken.lower_bound, taken.best_known) == (BEATEN.best_known, BEATEN.best_known)
    assert taken.difficulty == "easy"
