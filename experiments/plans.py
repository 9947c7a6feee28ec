"""Measures plans beyond the reach of a proof: `python -m experiments.plans DATA [TABLE ...]`.

DATA is as for `experiments.targets`. Each table replaces its file in results/plans/, and a plan
that beats the one kept in results/plans/records/ takes its place.
"""

import argparse
import multiprocessing
import statistics
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from mindist_bench import Instance, check, read_instance, solve
from mindist_bench.analysis import to_markdown
from mindist_bench.families.registry import make_family
from mindist_bench.formats.allocations import read_allocation
from mindist_bench.formats.delimited import format_delimited
from mindist_bench.problem.result import Progress
from mindist_bench.search.engines import ENGINES, compile_all
from mindist_bench.search.portfolio import Portfolio

FOLDER = Path(__file__).resolve().parents[1] / "results/plans"
SEEDS = (0, 1, 2)
CORES = 2

EARLIER_BEST = {
    "ask": 59,
    "xmas": 105,
    "romania-ranked": 41,
    "short3-1000": 382,
    "short3-10000-on-1000": 7022,
    "binary-3000": 826,
    "complete-200": 167,
    "complete-1000-on-50": 871,
}
"""The best plans that any other method has found."""

WITNESSES = {
    "annealing": "xmas",
    "packing": "short3-10000-on-1000",
    "relaxation": "most-improved",
    "cores": "cover",
    "bisection": "binary-150",
    "stayers": "complete-120",
    "orders": "complete-8000-on-8",
}
"""For each engine, a market that needs it."""


class Job(NamedTuple):
    data: Path
    name: str
    seconds: float
    seed: int = 0
    threads: int = 1
    without: str = ""


class Run(NamedTuple):
    trace: tuple[Progress, ...]
    is_proved: bool
    ttc: int | None
    allocation: dict[str, str | None] | None

    def moves_at(self, seconds: float) -> float:
        return min(upper or 0 for at, _, upper in self.trace if at <= seconds)


@cache
def load(data: Path, name: str) -> Instance:
    if name == "romania-ranked":
        # The earlier best reads a dummy's list as a ranking, as it does any other item's.
        market = load(data, "romania").market
        rank = np.arange(market.num_options) - market.start[market.owner]
        return Instance.from_market(replace(market, rank=rank))
    if name == "wpi":
        return read_instance(data / "data/wpi/students.csv", data / "data/wpi/capacities.csv")
    if name == "cover":
        return make_family("cover", graph=str(data / "data/graphs/netscience.graph")).generate(0)
    if name == "most-improved":
        return make_family("short", agents=100_000, seats=10).generate(0)
    trade = data / f"data/mathtrade/{name}.txt"
    return read_instance(trade if trade.exists() else data / f"cases/{name}.csv")


def _run(job: Job) -> Run:
    result = solve(
        load(job.data, job.name),
        Portfolio([engine for engine in ENGINES if engine.name != job.without]),
        time_limit=job.seconds,
        seed=job.seed,
        threads=job.threads,
        objective="most-improved" if job.name == "most-improved" else "fewest-moves",
    )
    return Run(result.trace, result.status == "optimal", result.ttc_distance, result.allocation)


def _run_all(jobs: Iterable[Job]) -> dict[Job, Run]:
    jobs = list(jobs)
    workers, context = CORES // jobs[0].threads, multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(workers, context, initializer=compile_all) as pool:
        runs = dict(zip(jobs, pool.map(_run, jobs), strict=True))
    for job, run in runs.items():
        if run.allocation is not None and job.name in [*EARLIER_BEST, "romania", "wpi"]:
            _keep_if_record(load(job.data, job.name), run.allocation, job.name)
    return runs


def _keep_if_record(instance: Instance, allocation: dict[str, str | None], name: str) -> None:
    path, cost = FOLDER / f"records/{name}.csv", check(instance, allocation).cost
    kept = check(instance, read_allocation(path, instance)).cost if path.exists() else None
    if cost is not None and (kept is None or cost < kept):
        path.write_bytes(format_delimited([("agent", "object"), *allocation.items()]))


def quality(data: Path) -> pd.DataFrame:
    """The search never looks at its limit, so one long run shows what any shorter one gives."""
    limits = dict.fromkeys([*EARLIER_BEST, "romania"], 60) | {"wpi": 30}
    runs = _run_all(Job(data, name, limits[name], seed) for name in limits for seed in SEEDS)
    paired = _run_all(Job(data, name, 5, seed, 2) for name in EARLIER_BEST for seed in SEEDS)

    def median(among: dict[Job, Run], name: str, seconds: float) -> float | None:
        moves = [run.moves_at(seconds) for job, run in among.items() if job.name == name]
        return statistics.median(moves) if moves and seconds <= limits[name] + 1 else None

    rows = [
        {
            "market": name,
            "ttc": runs[Job(data, name, limits[name])].ttc,
            "earlier best": EARLIER_BEST.get(name),
            **{f"{seconds} s": median(runs, name, seconds) for seconds in (1, 9, 10, 30, 60)},
            "5 s, two threads": median(paired, name, 6),
            "bound": max(run.trace[-1][1] or 0 for job, run in runs.items() if job.name == name),
        }
        for name in limits
    ]
    table = pd.DataFrame(rows).set_index("market").astype("Int64")
    ratios = table.div(table["earlier best"], axis=0).loc[list(EARLIER_BEST)]
    text = table.map(lambda moves: "–" if pd.isna(moves) else f"{moves:,.0f}")
    text.loc["% of the earlier best"] = [
        f"{100 * statistics.geometric_mean(ratios[column]):.1f}" for column in ratios
    ]
    return text.reset_index()


def engines(data: Path) -> pd.DataFrame:
    """Each engine left out in turn, for 20 s."""
    pairs = {
        engine: (Job(data, name, 20), Job(data, name, 20, without=engine))
        for engine, name in WITNESSES.items()
    }
    runs = _run_all(job for pair in pairs.values() for job in pair)

    def outcome(job: Job) -> str:
        seconds, lower, upper = runs[job].trace[-1]
        return f"proved in {seconds:.2g} s" if runs[job].is_proved else f"{lower:,} to {upper:,}"

    rows = [(name, pair[0].name, *map(outcome, pair)) for name, pair in pairs.items()]
    return pd.DataFrame(rows, columns=["engine", "market", "with it", "without it"])


TABLES: dict[str, Callable[[Path], pd.DataFrame]] = {"quality": quality, "engines": engines}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=", ".join(TABLES))
    arguments = parser.parse_args()
    if unknown := set(arguments.tables) - set(TABLES):
        parser.error(f"unknown table {unknown.pop()!r}; choose from: {', '.join(TABLES)}")
    (FOLDER / "records").mkdir(parents=True, exist_ok=True)
    compile_all()
    for name in arguments.tables or TABLES:
        text = to_markdown(TABLES[name](arguments.data))
        (FOLDER / f"{name}.md").write_text(text, encoding="utf-8")
        print(text, flush=True)


if __name__ == "__main__":
    main()
