"""CBC, as the program that the `cbcbox` package ships, or else as a `cbc` on the path."""

import math
import os
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from subprocess import PIPE
from typing import Any

from mindist_bench.backends.cbc_log import CbcLog
from mindist_bench.backends.cbc_parameters import checked_parameter
from mindist_bench.backends.parameters import Parameter, bound_within_gap
from mindist_bench.backends.protocol import (
    GRACE_SECONDS,
    POLL_SECONDS,
    SOS,
    Ending,
    Job,
    SolverOutput,
    import_solver,
)
from mindist_bench.problem.errors import UnavailableError
from mindist_bench.processes.programs import Process, ends_within, running

_HAND_OVER_SECONDS = 15
"""How long to wait after Ctrl-C if CBC has an incumbent, which it writes only as it ends."""
_MOST_THREADS = 99
_STOPPED_IN_SEARCH = re.compile(r"Result - (User ctrl-c|Stopped on (node|solution) limit)")
_ADVICE = (
    "run: pip install cbcbox; or, where that has no wheel, put a cbc on the path: "
    "brew install cbc, or apt install coinor-cbc"
)


@dataclass(frozen=True)
class Cbc:
    """CBC. With `from_path`, a `cbc` on the path goes before that of `cbcbox`, as in Pyomo."""

    from_path: bool = False
    row_kinds, sets_tolerance, has_callbacks = (SOS,), True, False

    @property
    def _program(self) -> str:
        found = shutil.which("cbc") if self.from_path else None
        # Among Python's scripts, `cbcbox` has one that only starts its program.
        is_script = found is not None and Path(found).parent == Path(sysconfig.get_path("scripts"))
        return _program() if found is None or is_script else found

    def version(self) -> str:
        return _version(self._program)

    def size_cap(self) -> None:
        self.version()  # a program that does not start is refused before a model is built

    def parameter(self, name: str, value: object) -> Parameter:
        self.version()
        return checked_parameter(self._program, name, value)

    def solve(self, job: Job) -> SolverOutput:
        solution, output = job.model.with_suffix(".sol"), job.log or job.model.with_suffix(".out")
        solution.unlink(missing_ok=True)
        options = _options(job)
        limit = options["seconds"] = max(job.seconds_left, 0.01)
        flags = [word for name, value in options.items() for word in (f"-{name}", str(value))]
        command = [self._program, str(job.model), *flags, "-solve", "-solution", str(solution)]
        log, is_interrupted = CbcLog(limit), False
        if sys.platform == "linux" and (stdbuf := shutil.which("stdbuf")):
            command = [stdbuf, "-oL", *command]  # CBC 2.10 holds its log back until it has 4 kB.
        # Standard error is a pipe, whose closing tells us at once that CBC has ended.
        with output.open("wb") as sink, running(command, stdout=sink, stderr=PIPE) as process:
            try:
                _follow(process, output, log, job)
            except KeyboardInterrupt:
                is_interrupted = True
                _interrupt(process, has_incumbent=log.objective < math.inf)
            has_overrun = process.poll() is None
            errors = b"" if has_overrun else process.communicate()[1]
        text = output.read_text(encoding="utf-8", errors="replace")
        # CBC says the same when it stops for lack of progress, as two parameters ask it to.
        is_interrupted |= "User ctrl-c" in text and not options.keys() & {"maxNNIFS", "secnifs"}
        log.count_nodes(text)
        if has_overrun or (is_interrupted and (process.returncode != 0 or not solution.exists())):
            return SolverOutput(None, log.bound, is_interrupted, nodes=log.nodes)
        if process.returncode != 0 or not solution.exists():
            ending = Ending.MEMORY if b"bad_alloc" in errors else Ending.FAILURE
            last_lines = " ".join((text + errors.decode(errors="replace"))[-300:].split())
            message = f"CBC ended with code {process.returncode} and no solution: {last_lines}"
            return SolverOutput.at(ending, None, log.bound, message)
        is_late = is_interrupted or job.seconds_left == 0
        outcome = read_output(solution.read_text(), text, limit, is_late=is_late)
        return replace(
            _within_gaps(outcome, options), is_interrupted=is_interrupted, nodes=log.nodes
        )


def _options(job: Job) -> dict[str, Any]:
    options: dict[str, Any] = {
        "timeMode": "elapsed",
        "ratioGap": 0,
        # To CBC, one thread is a worker beside the main one, 100 + n threads are n in another
        # mode, and seed 0 is the time of day.
        "threads": min(job.threads, _MOST_THREADS) if job.threads > 1 else 0,
        "randomSeed": job.seed + 1,
        "randomCbcSeed": job.seed + 1,
    }
    if job.tolerance is not None:
        options["integerTolerance"] = options["primalTolerance"] = job.tolerance
    if job.start:
        start = options["mipStart"] = job.model.with_suffix(".start")
        lines = (f"{at} {name} {value}\n" for at, (name, value) in enumerate(job.start.items()))
        start.write_text("".join(lines))
    return options | {name: value for name, value, _ in job.parameters}


def _within_gaps(output: SolverOutput, options: dict[str, Any]) -> SolverOutput:
    """Lower the bound by the gaps that the user has allowed.

    CBC says "Optimal" at any gap that it is allowed, and prunes nodes within that gap.
    """
    relative, absolute = options["ratioGap"], options.get("allowableGap", 0)
    if not (relative or absolute) or not math.isfinite(output.bound):
        return output
    message = output.message or "CBC stopped within its gap"
    return replace(
        output, bound=bound_within_gap(output.bound, relative, absolute), message=message
    )


def _program() -> str:
    with suppress(UnavailableError):
        return str(import_solver("cbcbox").cbc_bin_path())
    if program := shutil.which("cbc"):
        return program
    raise UnavailableError(f"CBC is not installed; {_ADVICE}")


@cache
def _version(program: str) -> str:
    try:
        banner = subprocess.run(
            [program, "-quit"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=60,
            check=True,
        ).stdout.decode(errors="replace")
    except (OSError, subprocess.SubprocessError) as error:
        raise UnavailableError(f"CBC does not start ({error}); {_ADVICE}") from None
    match = re.search(r"(?m)^Version:\s*(\S+)|^CBC (\S+(?: \(git:\w+\))?)", banner)
    return match[1] or match[2] if match else "unknown"


def _follow(process: Process, output: Path, log: CbcLog, job: Job) -> None:
    give_up, unread = time.monotonic() + log.limit + GRACE_SECONDS, b""
    with output.open("rb") as source:
        while not ends_within(process, POLL_SECONDS) and time.monotonic() < give_up:
            lines, _, unread = (unread + source.read()).rpartition(b"\n")
            log.read(lines.decode(errors="replace"))
            job.report(log.bound, log.objective)


def _interrupt(process: Process, *, has_incumbent: bool) -> None:
    if os.name == "posix":  # On Windows the console has sent it the signal already.
        process.send_signal(signal.SIGINT)
    with suppress(subprocess.TimeoutExpired):
        process.wait(_HAND_OVER_SECONDS if has_incumbent else GRACE_SECONDS)


def read_output(solution: str, log: str, limit: float, *, is_late: bool) -> SolverOutput:
    """Read CBC's solution file and log.

    The verdict of a late run does not count, only what it logged before its limit. A run is late by
    our clock, as `is_late` says, or by CBC's own.
    """
    headline, *lines = solution.splitlines() or ["an empty solution file"]
    logged = CbcLog(limit)
    logged.read(log)
    is_late |= logged.is_late
    verdict = headline.partition(" - objective value")[0]
    message = f"CBC stopped with the status '{verdict}'"
    if "infeasible" in verdict.lower():
        ending = Ending.USUAL if is_late else Ending.INFEASIBLE
        return SolverOutput.at(ending, None, logged.bound, message)
    if not verdict.startswith(("Optimal", "Stopped on")) or "difficulties" in verdict:
        return SolverOutput.at(Ending.FAILURE, None, logged.bound, message)
    cells = [line.removeprefix("**").split() for line in lines]
    values = {name: float(value) for _, name, value, *_ in cells}
    objective = float(headline.split()[-1])
    if verdict.startswith("Optimal") and not is_late:
        return SolverOutput(values, objective)
    ending = (
        Ending.USUAL if is_late or verdict.startswith("Stopped on time") else Ending.OTHER_LIMIT
    )
    # Without an incumbent, the file holds a fractional point. Ctrl-C in the search, a node limit
    # and the clock in the root LP all read "Stopped on iterations".
    was_searching = "iterations" not in verdict or _STOPPED_IN_SEARCH.search(log)
    if was_searching and "no integer" not in verdict:
        return SolverOutput.at(ending, values, min(logged.bound, objective), message)
    return SolverOutput.at(ending, None, logged.bound, message)
