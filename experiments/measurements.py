"""What the studies' harness cannot measure: `python -m experiments.measurements [TABLE ...]`.

Run nothing else meanwhile. Each table replaces its file in results/measurements/.
"""

import argparse
import compileall
import sys
import tempfile
from pathlib import Path

import pandas as pd

from experiments import scale
from experiments.runs import Job, run_all
from mindist_bench.analysis import to_markdown
from mindist_bench.families.library import Library
from mindist_bench.families.registry import make_family
from mindist_bench.formats.instances import write_instance
from mindist_bench.search.engines import compile_all

ROOT = Path(__file__).resolve().parents[1]
SEEDS = range(412_700, 412_704)
"""The seeds of the instances. Nothing is tuned on them."""

LARGE_MARKETS = [
    ("complete, 8 objects", 50_000, "complete", {"objects": 8}),
    ("three choices, 10 seats", 100_000, "short", {"seats": 10}),
    ("three choices, 10 seats", 1_000_000, "short", {"seats": 10}),
]

LONG_PROOFS = [(3, 75), (5, 50), (10, 52)]
"""The number of choices and of agents in the markets whose proofs take long."""
_LONG_SECONDS = 10

WITNESSES = {
    "annealing": "short3-10000-a",
    "insertion": "mallows95-500-a",
    "weights": "tied-trade-1000-a",
    "cycles": "tied-trade-strict-1000-a",
    "cover": "planted-v2000-a",
    "packing": "short3-1000-a",
    "subsets": "complete-1000-on-50-a",
    "relaxation": "short3-100000-on-10000-a",
    "cores": "cover3-v1000-a",
    "branching": "costs-80-a",
    "bisection": "short3-80-a",
    "stayers": "complete-100-a",
    "orders": "complete-8000-on-8-a",
}
"""For each engine, a library instance that needs it."""
_WITNESS_SECONDS = 20


def sizes() -> pd.DataFrame:
    """Measure the time and memory for large markets from a CSV file, one at a time."""
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "market.csv")
        for lists, agents, family, parameters in LARGE_MARKETS:
            instance = make_family(family, agents=agents, **parameters).generate(SEEDS[0])
            write_instance(instance, path)
            rows.append({"lists": lists, "agents": agents, **scale.solve_from_file(path)})
    return pd.DataFrame(rows)


def overheads() -> pd.DataFrame:
    """Time whole commands on trivial inputs.

    Bytecode is compiled first, as after any installation, even where Python is told to write none.
    """
    compileall.compile_dir(ROOT / "mindist_bench", quiet=1)
    mindist = str(Path(sys.executable).with_name("mindist"))
    with tempfile.TemporaryDirectory() as scratch:
        small = Path(scratch, "small.csv")
        write_instance(make_family("complete", agents=15).generate(SEEDS[0]), small)
        seconds = {
            "mindist solve on 15 agents, the least of ten runs": scale.least_seconds(
                [mindist, "solve", str(small)]
            ),
            "an experiment of 500 trivial trials, per trial": scale.seconds_per_trivial_trial(
                Path(scratch), 500
            ),
        }
    return pd.DataFrame(seconds.items(), columns=["whole command", "seconds"])


def threads() -> pd.DataFrame:
    """Compare one thread with two, on the proofs that take one thread long."""
    labels = {
        Job(make_family("short", agents=agents, list_length=choices), seed, 60): (choices, agents)
        for choices, agents in LONG_PROOFS
        for seed in SEEDS
    }
    alone = dict(zip(labels, run_all(labels), strict=True))
    long = [job for job, run in alone.items() if run.is_proved and run.seconds >= _LONG_SECONDS]
    rows = [
        (*labels[job], alone[job].seconds, run.seconds if run.is_proved else None)
        for job, run in zip(long, run_all(job._replace(threads=2) for job in long), strict=True)
    ]
    table = pd.DataFrame(rows, columns=["choices", "agents", "one thread", "two threads"])
    return table.assign(ratio=table["one thread"] / table["two threads"])


def engines() -> pd.DataFrame:
    """Leave out each engine in turn, on an instance that needs it."""
    rows = []
    for engine, name in WITNESSES.items():
        objective = "most-improved" if engine == "relaxation" else "fewest-moves"
        job = Job(Library(instance=name), 0, _WITNESS_SECONDS, objective=objective)
        outcomes = (run.outcome for run in run_all([job, job._replace(without=engine)]))
        rows.append((engine, name + ", most-improved" * (engine == "relaxation"), *outcomes))
    return pd.DataFrame(rows, columns=["engine", "instance", "with it", "without it"])


TABLES = {table.__name__: table for table in (sizes, overheads, threads, engines)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=", ".join(TABLES))
    names = parser.parse_args().tables or TABLES
    if unknown := set(names) - set(TABLES):
        parser.error(f"unknown table {unknown.pop()!r}; choose from: {', '.join(TABLES)}")
    compile_all()
    for name in names:
        text = to_markdown(TABLES[name]())
        (ROOT / f"results/measurements/{name}.md").write_text(text, encoding="utf-8")
        print(text, flush=True)


if __name__ == "__main__":
    main()
