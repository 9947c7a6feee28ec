"""Regenerates results/ from real runs: `python -m experiments.reference [STUDY ...]`.

The runs live in outputs/reference, so the same command resumes after an interruption. Delete that
folder to measure afresh.
"""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

from experiments.answers import write_answers
from mindist_bench.analysis import load_run

ROOT = Path(__file__).resolve().parents[1]
RUNS, RESULTS = ROOT / "outputs/reference", ROOT / "results"
STUDIES = ("reach", "structure", "hardness", "big-m", "tradeoff", "anytime")
WORKERS = 2
_KEPT = ("results.csv", "config.yaml", "environment.json", "tables", "figures")


def run_study(name: str) -> None:
    overrides = [f"+experiment={name}", f"out={RUNS / name}", f"workers={WORKERS}"]
    configs = ["--config-dir", str(ROOT / "experiments/conf")]
    status = subprocess.call([sys.executable, "-m", "mindist_bench", *overrides, *configs])
    # In big-m the wrong answers, which make the status 1, are the finding.
    if status not in (0, int(name == "big-m")) or load_run(RUNS / name).pending:
        sys.exit(f"the study {name} did not end soundly; results/{name} is unchanged")
    shutil.rmtree(RESULTS / name, ignore_errors=True)
    (RESULTS / name).mkdir(parents=True)
    for kept in _KEPT:
        copy = shutil.copytree if (RUNS / name / kept).is_dir() else shutil.copy
        copy(RUNS / name / kept, RESULTS / name / kept)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=", ".join(STUDIES))
    studies = parser.parse_args().studies or STUDIES
    if unknown := set(studies) - set(STUDIES):
        parser.error(f"unknown study {unknown.pop()!r}; choose from: {', '.join(STUDIES)}")
    for name in studies:
        run_study(name)
    write_answers(RESULTS)


if __name__ == "__main__":
    main()
