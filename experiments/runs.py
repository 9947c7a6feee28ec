"""Timed runs of `auto`, one to a core."""

import multiprocessing
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

from mindist_bench import solve
from mindist_bench.families.protocol import Family
from mindist_bench.search.engines import ENGINES, compile_all
from mindist_bench.search.portfolio import Portfolio

CORES = 2


class Job(NamedTuple):
    family: Family
    seed: int
    """The seed of the instance. That of the search is 0."""
    seconds: float
    threads: int = 1
    without: str = ""
    objective: str = "fewest-moves"


class Run(NamedTuple):
    lower: float
    upper: float
    seconds: float

    @property
    def is_proved(self) -> bool:
        return self.lower == self.upper

    @property
    def outcome(self) -> str:
        if self.is_proved:
            return f"{self.upper:,}, proved in {float(f'{self.seconds:.2g}'):g} s"
        return f"{self.lower:,} to {self.upper:,}"


def _run(job: Job) -> Run:
    result = solve(
        job.family.generate(job.seed),
        Portfolio([engine for engine in ENGINES if engine.name != job.without]),
        time_limit=job.seconds,
        threads=job.threads,
        objective=job.objective,
    )
    if result.lower_bound is None or result.upper_bound is None:
        raise RuntimeError(f"{job}: {result.status}: {result.message}")
    return Run(result.lower_bound, result.upper_bound, result.seconds)


def run_all(jobs: Iterable[Job]) -> list[Run]:
    """Run the jobs on all cores. All jobs must have the same number of threads."""
    jobs = list(jobs)
    workers, context = CORES // jobs[0].threads, multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(workers, context, initializer=compile_all) as pool:
        return list(pool.map(_run, jobs))
