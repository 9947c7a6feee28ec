"""Measurements that need a fresh process, so that its peak memory is theirs alone."""

import multiprocessing
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from mindist_bench import check, read_instance, solve
from mindist_bench.families.registry import make_family
from mindist_bench.formats.instances import write_instance
from mindist_bench.problem.instance import name_assignment
from mindist_bench.search.ttc import top_trading_cycles

Value = TypeVar("Value")


def _in_fresh_process(function: Callable[..., Value], *arguments: Any) -> Value:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def _peak_gigabytes() -> float:
    """From Linux's own record: `getrusage` would count the parent's memory too."""
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e9


def write_market(folder: Path, agents: int, seed: int) -> Path:
    path = folder / f"{agents}.csv"
    write_instance(make_family("short", agents=agents, seats=10).generate(seed), path)
    return path


def solve_from_file(path: Path, time_limit: float, seed: int) -> tuple[int, int, int, float, float]:
    """The moves, TTC's moves, the lower bound, the solve's seconds and the peak gigabytes."""
    return _in_fresh_process(_solve_from_file, path, time_limit, seed)


def _solve_from_file(
    path: Path, time_limit: float, seed: int
) -> tuple[Any, Any, Any, float, float]:
    result = solve(read_instance(path), time_limit=time_limit, seed=seed)
    ttc = result.ttc_distance
    return result.distance, ttc, result.lower_bound, result.seconds, _peak_gigabytes()


def linear_steps(path: Path) -> tuple[dict[str, float], float]:
    """The least seconds of three for reading, TTC and the check, and the memory that they add."""
    runs = [_in_fresh_process(_linear_steps, path) for _ in range(3)]
    return {step: min(times[step] for times, _ in runs) for step in runs[0][0]}, runs[0][1]


def _linear_steps(path: Path) -> tuple[dict[str, float], float]:
    baseline, times = _peak_gigabytes(), {}

    def timed(step: str, function: Callable[..., Value], *arguments: Any) -> Value:
        started = time.perf_counter()
        value = function(*arguments)
        times[step] = time.perf_counter() - started
        return value

    instance = timed("reading", read_instance, path)
    assignment = timed("TTC", top_trading_cycles, instance.market)
    if not timed("the check", check, instance, name_assignment(instance, assignment)):
        raise RuntimeError("TTC's allocation failed the check")
    return times, _peak_gigabytes() - baseline


def seconds_per_trivial_trial(folder: Path, trials: int) -> float:
    overrides = ["solver=ttc", "agents=6", f"seeds={trials}", f"out={folder / 'trivial'}"]
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", "mindist_bench", *overrides], check=True)
    return (time.perf_counter() - started) / trials


def least_seconds(*commands: list[str]) -> list[float]:
    """Of ten runs each, taken in turn so that a busy moment slows all alike."""

    def seconds(command: list[str]) -> float:
        started = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        return time.perf_counter() - started

    rounds = [list(map(seconds, commands)) for _ in range(10)]
    return [min(times) for times in zip(*rounds, strict=True)]
