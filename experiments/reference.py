"""Regenerates results/ from real runs: `python -m experiments.reference [STUDY ...]`.

The runs live in outputs/reference, so the same command resumes after an interruption. Delete that
folder to measure afresh.
"""

import argparse
import re
import shutil
import subprocess
import sys
from pathlib import Path

from experiments.answers import write_answers
from mindist_bench.analysis import load_run

ROOT = Path(__file__).resolve().parents[1]
RUNS, RESULTS = ROOT / "outputs/reference", ROOT / "results"
STUDIES = {
    "reach": ["runtime"],
    "structure": [],
    "hardness": [],
    "big-m": [],
    "tradeoff": ["tradeoff"],
    "anytime": ["anytime"],
    "markets": [],
    "library-rivals": ["cactus"],
}
"""With the figures that a page shows."""
WORKERS = 2
_WITH_REAL_DATA = ("markets", "library-rivals")


def run_study(name: str, data: Path | None) -> None:
    overrides = [f"+experiment={name}", f"out={RUNS / name}", f"workers={WORKERS}"]
    if name in _WITH_REAL_DATA and data is not None:
        overrides.append(f"folder={data}")
    configs = ["--config-dir", str(ROOT / "experiments/conf")]
    status = subprocess.call([sys.executable, "-m", "mindist_bench", *overrides, *configs])
    # In big-m the wrong answers, which make the status 1, are the finding.
    if status not in (0, int(name == "big-m")) or load_run(RUNS / name).pending:
        sys.exit(f"the study {name} did not end soundly; results/{name} is unchanged")
    _keep(RUNS / name, RESULTS / name, STUDIES[name])


def _keep(run: Path, kept: Path, figures: list[str]) -> None:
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
        run_study(name, arguments.folder)
    write_answers(RESULTS)


if __name__ == "__main__":
    main()
