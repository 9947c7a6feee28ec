"""Regenerates results/ from real runs: `python -m experiments.reference [STUDY ...]`.

The runs live in outputs/reference, so the same command resumes after an interruption. Delete that
folder to measure afresh.
"""

import argparse
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from experiments.answers import RESULTS, require_publishable, write_answers
from mindist_bench.analysis import Run, load_run, sizes

ROOT = Path(__file__).resolve().parents[1]
RUNS = ROOT / "outputs/reference"
WORKERS = 2


class Study(NamedTuple):
    figures: tuple[str, ...] = ()
    """The figures of the run that a page of the manual shows."""
    overrides: tuple[str, ...] = ()
    needs_data: bool = False
    repeats_close_calls: bool = False


STUDIES = {
    "reach": Study(("runtime",), repeats_close_calls=True),
    "lazy-rows": Study(),
    "kinds": Study(("cactus",)),
    "markets": Study(needs_data=True),
    "whole-library": Study(needs_data=True),
    "structure": Study(),
    "tradeoff": Study(("tradeoff",), ("seeds=20", "time_limit=60")),
    "stability": Study(("stability",), ("seeds=10", "time_limit=60")),
    "hardness": Study(),
    "ties": Study(),
    "big-m": Study(),
}


def run_study(name: str, data: Path | None) -> None:
    study = STUDIES[name]
    overrides = [*study.overrides, *([f"folder={data}"] if study.needs_data else [])]
    _run(name, *overrides)
    if study.repeats_close_calls:
        for narrowed in close_calls(load_run(RUNS / name).results):
            _run(name, *overrides, *narrowed, "repeats=3")
        _run(name, *overrides, "include_earlier=true")
    keep(RUNS / name, RESULTS / name, study.figures)


def _run(name: str, *overrides: str) -> None:
    settings = [f"+experiment={name}", f"out={RUNS / name}", f"workers={WORKERS}", *overrides]
    configs = ["--config-dir", str(ROOT / "experiments/conf")]
    status = subprocess.call([sys.executable, "-m", "mindist_bench", *settings, *configs])
    # In big-m the wrong answers, which make the status 1, are the finding.
    if status not in (0, int(name == "big-m")) or not _is_whole(load_run(RUNS / name)):
        sys.exit(f"the study {name} did not end soundly; results/{name} is unchanged")


def close_calls(results: pd.DataFrame) -> Iterator[list[str]]:
    """Yield the overrides for each solver and size at which other solver seeds may change a reach.

    There the median time is over half the limit, or one more proof would make a majority. To repeat
    every trial would take three times as long, mostly for time-outs.
    """
    table, seeds = sizes(results), results["seed"].nunique()
    is_slow = table["median_seconds"] > results["time_limit"].max() / 2
    for row in table[is_slow | (table["solved"] == seeds // 2)].to_dict("records"):
        solver, _, backend = row["solver"].partition("/")
        market = [f"family={row['series']}", f"agents={row['agents']}"]
        yield [*market, f"solver={solver}", f"backend={backend or 'highs'}"]


def _is_whole(run: Run) -> bool:
    return not run.pending and not run.results["status"].isin(["error", "unavailable"]).any()


def keep(run: Path, kept: Path, figures: tuple[str, ...]) -> None:
    require_publishable(pd.read_csv(run / "results.csv"), run)
    shutil.rmtree(kept, ignore_errors=True)
    shutil.copytree(run / "tables", kept / "tables")
    drawn = [f"figures/{figure}{suffix}" for figure in figures for suffix in (".png", ".pdf")]
    for name in ["results.csv", "environment.json", *drawn]:
        (kept / name).parent.mkdir(exist_ok=True)
        shutil.copy(run / name, kept / name)
    config = re.sub(r"(?m)^folder: .*", "folder: null", (run / "config.yaml").read_text())
    (kept / "config.yaml").write_text(config)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=", ".join(STUDIES))
    parser.add_argument("--folder", type=Path, metavar="DIR", help="holds the real markets")
    arguments = parser.parse_args()
    studies = arguments.studies or STUDIES
    if unknown := set(studies) - set(STUDIES):
        parser.error(f"unknown study {unknown.pop()!r}; choose from: {', '.join(STUDIES)}")
    for name in studies:
        if STUDIES[name].needs_data and arguments.folder is None:
            print(f"{name} needs the real markets, by --folder DIR; results/{name} is unchanged")
        else:
            run_study(name, arguments.folder)
    write_answers()


if __name__ == "__main__":
    main()
