"""Named markets, and timed runs of `auto` on them, one to a core. Record plans are kept."""

import argparse
import multiprocessing
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from mindist_bench import Instance, check, read_instance, solve
from mindist_bench.analysis import to_markdown
from mindist_bench.families.protocol import Family
from mindist_bench.families.registry import make_family
from mindist_bench.formats.allocations import read_allocation
from mindist_bench.formats.delimited import format_delimited
from mindist_bench.problem.result import Progress
from mindist_bench.search.engines import ENGINES, compile_all
from mindist_bench.search.portfolio import Portfolio

CORES = 2
RECORDS = Path(__file__).resolve().parents[1] / "results/plans/records"

_GRAPHS = {
    "cover of power": "as-published/power.graph",
    "cover of frb30-15-1": "graphs/frb30-15-1.gr",
}
_FILES = {
    "00038-00000008": "data/as-published/00038-00000008.toc",
    "all-must-be-placed": "field/all-must-be-placed.toc",
}


class Draw(NamedTuple):
    family: Family
    seed: int


class Job(NamedTuple):
    data: Path
    market: str | Draw
    seconds: float
    seed: int = 0
    threads: int = 1
    without: str = ""


class Run(NamedTuple):
    trace: tuple[Progress, ...]
    seconds: float
    is_proved: bool
    ttc: int | None
    allocation: dict[str, str | None] | None

    def moves_at(self, seconds: float) -> float:
        return min(upper or 0 for at, _, upper in self.trace if at <= seconds)

    def bound_at(self, seconds: float) -> float:
        return max(lower or 0 for at, lower, _ in self.trace if at <= seconds)

    @property
    def outcome(self) -> str:
        _, lower, upper = self.trace[-1]
        if self.is_proved:
            return f"{upper:,}, proved in {float(f'{self.seconds:.2g}'):g} s"
        return f"{lower:,} to {upper:,}"


@cache
def load(data: Path, name: str) -> Instance:
    if name == "romania-ranked":
        # The earlier best reads a dummy's list as a ranking, as it does any other item's.
        market = load(data, "romania").market
        rank = np.arange(market.num_options) - market.start[market.owner]
        return Instance.from_market(replace(market, rank=rank))
    if name == "wpi":
        return read_instance(data / "data/wpi/students.csv", data / "data/wpi/capacities.csv")
    if name in _GRAPHS:
        return make_family("cover", graph=str(data / "data" / _GRAPHS[name])).generate(0)
    if name == "most-improved":
        return make_family("short", agents=100_000, seats=10).generate(0)
    trade = data / f"data/mathtrade/{name}.txt"
    return read_instance(trade if trade.exists() else data / _FILES.get(name, f"cases/{name}.csv"))


def _run(job: Job) -> Run:
    market = job.market
    result = solve(
        load(job.data, market) if isinstance(market, str) else market.family.generate(market.seed),
        Portfolio([engine for engine in ENGINES if engine.name != job.without]),
        time_limit=job.seconds,
        seed=job.seed,
        threads=job.threads,
        objective="most-improved" if market == "most-improved" else "fewest-moves",
    )
    is_proved = result.status == "optimal"
    return Run(result.trace, result.seconds, is_proved, result.ttc_distance, result.allocation)


def run_all(jobs: Iterable[Job]) -> dict[Job, Run]:
    """All must have the same number of threads."""
    jobs = list(jobs)
    workers, context = CORES // jobs[0].threads, multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(workers, context, initializer=compile_all) as pool:
        runs = dict(zip(jobs, pool.map(_run, jobs), strict=True))
    for job, run in runs.items():
        _keep_if_record(job, run)
    return runs


def _keep_if_record(job: Job, run: Run) -> None:
    """On the markets that have one."""
    path = RECORDS / f"{job.market}.csv"
    if isinstance(job.market, str) and path.exists() and run.allocation is not None:
        instance = load(job.data, job.market)
        plans = run.allocation, read_allocation(path, instance)
        found, kept = (check(instance, plan).cost for plan in plans)
        if found is not None and (kept is None or found < kept):
            path.write_bytes(format_delimited([("agent", "object"), *run.allocation.items()]))


def write_tables(
    tables: Mapping[str, Callable[[Path], pd.DataFrame]], folder: Path, description: str
) -> None:
    """Those that the command line names, or else all."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=", ".join(tables))
    arguments = parser.parse_args()
    if unknown := set(arguments.tables) - set(tables):
        parser.error(f"unknown table {unknown.pop()!r}; choose from: {', '.join(tables)}")
    folder.mkdir(parents=True, exist_ok=True)
    compile_all()
    for name in arguments.tables or tables:
        text = to_markdown(tables[name](arguments.data))
        (folder / f"{name}.md").write_text(text, encoding="utf-8")
        print(text, flush=True)
