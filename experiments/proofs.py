"""Measures proofs and bounds: `python -m experiments.proofs DATA [TABLE ...]`.

DATA is as for `experiments.targets`. Each table replaces its file in results/proofs/.
"""

import math
import statistics
from pathlib import Path

import pandas as pd

from experiments.runs import Draw, Job, run_all, write_tables
from mindist_bench.families.registry import make_family

FOLDER = Path(__file__).resolve().parents[1] / "results/proofs"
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

BOUNDED = {
    "ask": 600,
    "xmas": 60,
    "romania": 60,
    "cover of power": 60,
    "cover of frb30-15-1": 30,
    "complete-1000-on-50": 30,
    "short3-1000": 30,
    "wpi": 30,
    "00038-00000008": 1,
    "all-must-be-placed": 1,
}

LONG_PROOFS = [("three choices", 75), ("five choices", 50), ("ten choices", 52)]
_LONG_SECONDS = 10


def _draws(lists: str, agents: int) -> list[Draw]:
    family, parameters = LISTS[lists]
    return [Draw(make_family(family, agents=agents, **parameters), seed) for seed in SEEDS]


def reach(data: Path) -> pd.DataFrame:
    jobs = {
        (lists, agents, limit): [Job(data, draw, limit) for draw in _draws(lists, agents)]
        for lists, agents, limit in SIZES
    }
    runs, rows = run_all(job for row in jobs.values() for job in row), []
    for size, row in jobs.items():
        seconds = [runs[job].seconds if runs[job].is_proved else math.inf for job in row]
        median = statistics.median(seconds)
        gap = max(runs[job].moves_at(math.inf) - runs[job].bound_at(math.inf) for job in row)
        proved = sum(runs[job].is_proved for job in row)
        rows.append((*size, proved, median if median < math.inf else None, int(gap)))
    columns = ["lists", "agents", "limit", "proved of 10", "median seconds", "widest gap"]
    return pd.DataFrame(rows, columns=columns)


def bounds(data: Path) -> pd.DataFrame:
    runs = run_all(Job(data, name, limit) for name, limit in BOUNDED.items())
    rows = [(job.market, job.seconds, run.outcome) for job, run in runs.items()]
    return pd.DataFrame(rows, columns=["market", "limit", "fewest moves"])


def threads(data: Path) -> pd.DataFrame:
    """The proofs that take one thread long, of the first few seeds."""
    labels = {Job(data, draw, 60): size for size in LONG_PROOFS for draw in _draws(*size)[:4]}
    alone = run_all(labels)
    long = [job for job, run in alone.items() if run.is_proved and run.seconds >= _LONG_SECONDS]
    paired = run_all(job._replace(threads=2) for job in long)
    rows = [
        (*labels[job], alone[job].seconds, run.seconds if run.is_proved else None)
        for job, run in zip(long, paired.values(), strict=True)
    ]
    table = pd.DataFrame(rows, columns=["lists", "agents", "one thread", "two threads"])
    return table.assign(ratio=table["one thread"] / table["two threads"])


if __name__ == "__main__":
    write_tables({"reach": reach, "bounds": bounds, "threads": threads}, FOLDER, __doc__)
