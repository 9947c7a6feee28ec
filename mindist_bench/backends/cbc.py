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
        options["seconds"] = max(job.seconds_left, 0.01)
        flags = [word for name, value in options.items() for word in (f"-{name}", str(value))]
        command = [_program(), str(job.model), *flags, "-solve", "-solution", str(solution)]
        patience = job.seconds_left + _GRACE_SECONDS if job.deadline < math.inf else None
        try:
            log = _run(command, patience)
        except subprocess.TimeoutExpired:
            return Outcome(None)
        if not solution.exists():
            raise RuntimeError(f"CBC wrote no solution; its log ends: {log[-300:]}")
        return _outcome(solution.read_text(), log, timed_out=job.seconds_left == 0)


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


def _outcome(solution: str, log: str, *, timed_out: bool) -> Outcome:
    headline, *lines = solution.splitlines()
    if "infeasible" in headline.lower():
        # Preprocessing that the clock cuts short reports the same.
        return Outcome(None, -math.inf if timed_out else math.inf)
    if "ctrl-c" in headline.lower():
        raise KeyboardInterrupt
    if not headline.startswith(("Optimal", "Stopped on time", "Stopped on iterations")):
        raise RuntimeError(f"CBC stopped: {headline}")
    cells = [line.removeprefix("**").split() for line in lines]
    values = {name: float(value) for _, name, value, *_ in cells}
    if headline.startswith("Optimal"):
        return Outcome(values, float(headline.split()[-1]))
    bound = -math.inf
    if match := re.search(rf"^Lower bound:\s*({_NUMBER})", log, re.MULTILINE):
        bound = float(match[1]) - _LOG_PRECISION * abs(float(match[1]))
    # Without an incumbent, the file holds a fractional point.
    has_incumbent = headline.startswith("Stopped on time") and "no integer" not in headline
    return Outcome(values if has_incumbent else None, bound)
