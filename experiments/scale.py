"""Measurements that need a fresh process, so that its start and its peak memory are their own."""

import multiprocessing
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from mindist_bench import read_instance, solve


def solve_from_file(path: Path) -> dict[str, Any]:
    """Read the file and solve it with the default settings, and return a row of figures."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_solve_from_file, path).result()


def _solve_from_file(path: Path) -> dict[str, Any]:
    started = time.perf_counter()
    instance = read_instance(path)
    reading = time.perf_counter() - started
    result = solve(instance)
    return {
        "ttc": result.ttc_distance,
        "plan": result.distance,
        "bound": result.lower_bound,
        "seconds to read": reading,
        "seconds to solve": result.seconds,
        "peak GB": round(_peak_gigabytes(), 1),
    }


def _peak_gigabytes() -> float:
    """Read the peak memory from Linux's own record, as `getrusage` would count the parent too."""
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e9


def seconds_per_trivial_trial(folder: Path, trials: int) -> float:
    overrides = ["solver=ttc", "agents=6", f"seeds={trials}", f"out={folder / 'trivial'}"]
    return _seconds([sys.executable, "-m", "mindist_bench", *overrides]) / trials


def least_seconds(command: list[str]) -> float:
    return min(_seconds(command) for _ in range(10))


def _seconds(command: list[str]) -> float:
    started = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - started
