"""Running an external checker on a DRAT refutation."""

import math
import shutil
import subprocess
import sys
import time
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from mindist_bench.problem.errors import UnavailableError
from mindist_bench.proofs.errors import ProofError

_LONGEST_WAIT = 2e6
"""The longest time-out in seconds, 23 days, is about the most that `poll` accepts."""


class Checker(NamedTuple):
    """A checker's command, and the exit statuses that it may give after accepting a proof."""

    name: str
    command: list[str]
    statuses: tuple[int, ...]


def find_checker() -> Checker:
    if program := shutil.which("drat-trim"):
        # It exits 0 after several errors too, and some releases exit 1 on a trivial formula.
        return Checker("drat-trim", [program], (0, 1))
    if find_spec("cdclkit") is None:
        raise UnavailableError("no proof checker: install cdclkit, or put drat-trim on the path")
    # -P keeps a `cdclkit.py` in a downloaded folder from standing in for the checker.
    # Its RAT check is unsound: a literal stays true after its reason clause is deleted, and the
    # negation then passes as a RAT step. With --no-rat each step must follow from the formula by
    # unit propagation, whatever is deleted. The proofs that we write have no other steps.
    command = [sys.executable, "-P", "-m", "cdclkit", "check", "--no-rat"]
    return Checker("cdclkit", command, (20,))


def check_refutation(
    checker: Checker, formula: Path, proof: Path, deadline: float = math.inf
) -> None:
    """Run the checker, and raise `ProofError` unless it reports the proof as verified."""
    try:
        finished = subprocess.run(
            [*checker.command, formula.absolute(), proof.absolute()],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=min(deadline - time.monotonic(), _LONGEST_WAIT),
        )
    except subprocess.TimeoutExpired:
        raise TimeoutError(f"{checker.name} was still checking the proof") from None
    answers = [line.strip() for line in finished.stdout.splitlines() if line.startswith("s ")]
    if answers == ["s VERIFIED"] and finished.returncode in checker.statuses:
        return
    if "s NOT VERIFIED" in answers:
        raise ProofError(f"{proof}: {checker.name} finds that it does not refute the formula")
    last_line = (finished.stderr.strip() or finished.stdout.strip()).rpartition("\n")[2]
    raise ProofError(
        f"{proof}: {checker.name} ended with status {finished.returncode} and did not accept it: "
        f"{last_line[:200] or 'it may have run out of memory'}"
    )
