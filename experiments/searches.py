"""Measures the search: `python -m experiments.searches [TABLE ...]`.

Each table replaces its file in results/searches/.
"""

import argparse
import math
import statistics
from pathlib import Path

import pandas as pd

from experiments.runs import Job, run_all
from mindist_bench.analysis import to_markdown
from mindist_bench.bench.library_cases import Listed
from mindist_bench.families.registry import make_family
from mindist_bench.library.index import entry_named
from mindist_bench.search.engines import compile_all

FOLDER = Path(__file__).resolve().parents[1] / "results/searches"
SEEDS = range(412_700, 412_710)
"""Nothing is tuned on these."""

LISTS = {
    "three choices": ("short", {"list_length": 3}),
    "five choices": ("short", {"list_length": 5}),
    "ten choices": ("short", {"list_length": 10}),
    "binary, three seats": ("binary", {}),
    "complete": ("complete", {}),
    "plane": ("plane", {}),
}
SIZES = [
    ("three choices", 75, 60),
    ("three choices", 85, 60),
    ("five choices", 50, 60),
    ("five choices", 60, 60),
    ("ten choices", 52, 60),
    ("ten choices", 60, 60),
    ("binary, three seats", 140, 60),
    ("binary, three seats", 165, 60),
    ("complete", 150, 60),
    ("complete", 60, 10),
    ("plane", 60, 10),
]
"""With the limit in seconds."""

LONG_PROOFS = [("three choices", 75), ("five choices", 50), ("ten choices", 52)]
_LONG_SECONDS = 10

WITNESSES = {
    "annealing": "trade-1000-a",
    "packing": "short3-1000-a",
    "subsets": "complete-1000-on-50-a",
    "relaxation": "short3-100000-on-10000-a",
    "cores": "cover3-v1000-a",
    "bisection": "binary-120-a",
    "stayers": "complete-120-a",
    "orders": "complete-8000-on-8-a",
}
"""For each engine, a library instance that needs it."""
_WITNESS_SECONDS = 20


def _jobs(lists: str, agents: int, limit: float) -> list[Job]:
    name, parameters = LISTS[lists]
    return [Job(make_family(name, agents=agents, **parameters), seed, limit) for seed in SEEDS]


def reach() -> pd.DataFrame:
    jobs = [job for size in SIZES for job in _jobs(*size)]
    runs, rows = dict(zip(jobs, run_all(jobs), strict=True)), []
    for size in SIZES:
        own = [runs[job] for job in _jobs(*size)]
        median = statistics.median(run.seconds if run.is_proved else math.inf for run in own)
        gap = max(run.upper - run.lower for run in own)
        proved = sum(run.is_proved for run in own)
        rows.append((*size, proved, median if median < math.inf else None, int(gap)))
    columns = ["lists", "agents", "limit", "proved of 10", "median seconds", "widest gap"]
    return pd.DataFrame(rows, columns=columns)


def threads() -> pd.DataFrame:
    """The proofs that take one thread long, of the first few seeds."""
    labels = {job: size for size in LONG_PROOFS for job in _jobs(*size, 60)[:4]}
    alone = dict(zip(labels, run_all(labels), strict=True))
    long = [job for job, run in alone.items() if run.is_proved and run.seconds >= _LONG_SECONDS]
    rows = [
        (*labels[job], alone[job].seconds, run.seconds if run.is_proved else None)
        for job, run in zip(long, run_all(job._replace(threads=2) for job in long), strict=True)
    ]
    table = pd.DataFrame(rows, columns=["lists", "agents", "one thread", "two threads"])
    return table.assign(ratio=table["one thread"] / table["two threads"])


def engines() -> pd.DataFrame:
    """Each engine left out in turn."""
    rows = []
    for engine, name in WITNESSES.items():
        objective = "most-improved" if engine == "relaxation" else "fewest-moves"
        job = Job(Listed(entry_named(name), None), 0, _WITNESS_SECONDS, objective=objective)
        outcomes = (run.outcome for run in run_all([job, job._replace(without=engine)]))
        rows.append((engine, name + ", most-improved" * (engine == "relaxation"), *outcomes))
    return pd.DataFrame(rows, columns=["engine", "instance", "with it", "without it"])


TABLES = {table.__name__: table for table in (reach, threads, engines)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=", ".join(TABLES))
    names = parser.parse_args().tables or TABLES
    if unknown := set(names) - set(TABLES):
        parser.error(f"unknown table {unknown.pop()!r}; choose from: {', '.join(TABLES)}")
    compile_all()
    for name in names:
        text = to_markdown(TABLES[name]())
        (FOLDER / f"{name}.md").write_text(text, encoding="utf-8")
        print(text, flush=True)


if __name__ == "__main__":
    main()
