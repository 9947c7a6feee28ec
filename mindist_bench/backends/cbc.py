"""CBC, as the program that the `cbcbox` package ships."""

import math
import os
import re
import subprocess
from functools import cache

from mindist_bench.backends.orphans import die_with_parent
from mindist_bench.backends.protocol import Job, Outcome, import_solver
from mindist_bench.problem.errors import UnavailableError

_GRACE_SECONDS = 2
"""CBC can overrun its limit in the root LP, and is killed this long after it."""
_LOG_PRECISION = 1e-5
_SAFE_SHARE = 0.99
_NUMBER = r"-?\d[\d.]*(?:e[-+]?\d+)?"


class Cbc:
    def version(self) -> str:
        return _version(_program())

    def size_cap(self) -> None:
        return None

    def solve(self, job: Job) -> Outcome:
        solution = job.model.with_suffix(".sol")
        options: dict[str, object] = {
            "timeMode": "elapsed",
            "ratioGap": 0,
            # To CBC, one thread is a worker beside the main one, and seed 0 is the time of day.
            "threads": job.threads if job.threads > 1 else 0,
            "randomSeed": job.seed + 1,
            "randomCbcSeed": job.seed + 1,
        }
        if job.start:
            start = options["mipStart"] = job.model.with_suffix(".start")
            lines = (f"{at} {name} {value}\n" for at, (name, value) in enumerate(job.start.items()))
            start.write_text("".join(lines))
        limit = options["seconds"] = max(job.seconds_left, 0.01)
        flags = [word for name, value in options.items() for word in (f"-{name}", str(value))]
        command = [_program(), str(job.model), *flags, "-solve", "-solution", str(solution)]
        patience = job.seconds_left + _GRACE_SECONDS if job.deadline < math.inf else None
        try:
            log = _run(command, patience)
        except subprocess.TimeoutExpired:
            return Outcome(None)
        if not solution.exists():
            raise RuntimeError(f"CBC wrote no solution; its log ends: {log[-300:]}")
        return read_outcome(solution.read_text(), log, limit, is_late=job.seconds_left == 0)


def _program() -> str:
    return str(import_solver("cbcbox").cbc_bin_path())


@cache
def _version(program: str) -> str:
    try:
        banner = _run([program, "-quit"], 60)
    except OSError as error:
        raise UnavailableError(f"CBC does not start ({error}); reinstall cbcbox") from None
    match = re.search(r"Version:\s*(\S+)|CBC (\S+(?: \(git:\w+\))?)", banner)
    return match[1] or match[2] if match else "unknown"


def _run(command: list[str], timeout: float | None) -> str:
    finished = subprocess.run(
        command,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=timeout,
        preexec_fn=die_with_parent if os.name == "posix" else None,
    )
    return (finished.stdout + finished.stderr).decode(errors="replace")


def read_outcome(solution: str, log: str, limit: float, *, is_late: bool) -> Outcome:
    """CBC takes an LP that the clock cuts short for an infeasible one, and may then claim an
    optimum, a bound or infeasibility falsely. So only what it logged before its limit counts.
    """
    headline, *lines = solution.splitlines()
    if "ctrl-c" in headline.lower():
        raise KeyboardInterrupt
    if "infeasible" in headline.lower():
        return Outcome(None, _bound_before(limit, log) if is_late else math.inf)
    if not headline.startswith(("Optimal", "Stopped on time", "Stopped on iterations")):
        raise RuntimeError(f"CBC stopped: {headline}")
    cells = [line.removeprefix("**").split() for line in lines]
    values = {name: float(value) for _, name, value, *_ in cells}
    if headline.startswith("Optimal") and not is_late:
        return Outcome(values, float(headline.split()[-1]))
    # Without an incumbent, the file holds a fractional point.
    has_incumbent = "no integer" not in headline and "iterations" not in headline
    return Outcome(values if has_incumbent else None, _bound_before(limit, log))


def _bound_before(limit: float, log: str) -> float:
    """The best of the root LP's value and the bounds in the table of the search."""
    root = re.findall(rf"LP Optimal .* Obj: ({_NUMBER}) .* Time: ({_NUMBER})s", log)[:1]
    table = log.partition("Branch and bound")[2].partition("Time:")[0]
    rows = re.findall(rf" ({_NUMBER}) +(?:[\d.]+%|—) +({_NUMBER})$", table, re.MULTILINE)
    bounds = [float(bound) for bound, at in root + rows if float(at) < _SAFE_SHARE * limit]
    return max((bound - _LOG_PRECISION * abs(bound) for bound in bounds), default=-math.inf)
