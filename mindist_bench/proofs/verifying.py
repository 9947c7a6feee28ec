"""`verify`: decide whether a folder proves its plan optimal, trusting none of its files."""

import math
import time
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from mindist_bench.formats.allocations import read_allocation
from mindist_bench.formats.instances import read_instance
from mindist_bench.formats.json.documents import parse_json_object
from mindist_bench.formats.plans import FORMAT as PLAN_FORMAT
from mindist_bench.problem.check import check
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.instance import Instance
from mindist_bench.proofs.checkers import check_refutation, find_checker
from mindist_bench.proofs.claim import FORMAT, VERSION, dimacs_lines
from mindist_bench.proofs.errors import ProofError
from mindist_bench.proofs.folder import FILES, FORMULA, INSTANCE, PLAN, PROOF, find_line

_LONGEST_QUOTE = 80


class Verified(NamedTuple):
    """The finding that no efficient allocation costs less than the plan, as `checker` confirmed."""

    instance: Instance
    distance: int
    cost: int | float
    checker: str


def verify(
    folder: Path,
    *,
    time_limit: float = math.inf,
    on_progress: Callable[[str], None] = lambda stage: None,
) -> Verified:
    """Check the plan, build the formula again from its cost, and have the refutation checked.

    Raises:
        ProofError: the folder does not prove its plan optimal.
        TimeoutError: the time limit, in seconds, has passed.
        TooLargeError: the formula is too large to build.
    """
    deadline = time.monotonic() + time_limit
    if not folder.is_dir():
        raise ProofError(f"{folder}: there is no such folder")
    if missing := [name for name in FILES if not (folder / name).is_file()]:
        raise ProofError(f"{folder}: the folder lacks {', '.join(missing)}")
    _require_known_format(folder / FORMULA)
    on_progress("checking the plan")
    try:
        instance = read_instance(folder / INSTANCE)
        if instance.priorities is not None:
            raise ProofError(f"{folder / INSTANCE}: it has priorities, which proofs do not cover")
        distance, cost = _check_plan(instance, folder / PLAN)
    except InputError as error:
        raise ProofError(str(error)) from None
    on_progress("building the formula")
    _compare_formula(instance, cost, folder / FORMULA, deadline)
    # Checkers differ on whether the last step may be left out.
    if find_line(folder / PROOF, b"0") is None:
        raise ProofError(f"{folder / PROOF}: the proof is cut short: it has no empty clause")
    checker = find_checker()
    on_progress(f"{checker.name} is checking the refutation")
    check_refutation(checker, folder / FORMULA, folder / PROOF, deadline)
    return Verified(instance, distance, cost, checker.name)


def _require_known_format(path: Path) -> None:
    with path.open("rb") as file:
        words = file.readline(_LONGEST_QUOTE).decode(errors="replace").split()
    if len(words) != 3 or words[:2] != ["c", FORMAT] or not words[2].isdecimal():
        raise ProofError(f"{path}: the first line must be 'c {FORMAT} {VERSION}'")
    if int(words[2]) != VERSION:
        raise ProofError(
            f"{path}: version {words[2]} of {FORMAT} is unknown to this release, "
            f"which builds version {VERSION}; upgrade mindist-bench"
        )


def _check_plan(instance: Instance, path: Path) -> tuple[int, int | float]:
    """Return the plan's true distance and cost. Any figure that it states must agree with them."""
    verdict = check(instance, read_allocation(path, instance, "utf-8"))
    if not verdict or verdict.distance is None or verdict.cost is None:
        raise ProofError(f"{path}: {verdict.message}")
    document = parse_json_object(path.read_text("utf-8-sig", "replace"), str(path))
    if document.get("format") == PLAN_FORMAT or isinstance(document.get("allocation"), dict):
        truth = {"distance": verdict.distance, "objective": verdict.cost}
        if document.get("status") == "optimal":
            truth |= {"lower_bound": verdict.cost, "upper_bound": verdict.cost}
        for key, value in truth.items():
            if document.get(key) not in (None, Decimal(str(value))):
                raise ProofError(f'{path}: "{key}" is wrong: the allocation gives {value}')
    return verdict.distance, verdict.cost


def _compare_formula(instance: Instance, cost: int | float, path: Path, deadline: float) -> None:
    # A total has at most 15 digits, so its float prints as the exact decimal.
    units = int(Decimal(str(cost)).scaleb(instance.cost_decimals))
    lines = dimacs_lines(instance.market, units, instance.cost_decimals, deadline)
    with path.open("rb") as file:
        for number, line in enumerate(lines, 1):
            if (found := file.readline(len(line) + _LONGEST_QUOTE)) != line:
                raise ProofError(
                    f"{path}: this is not the formula for {INSTANCE} and a plan that costs "
                    f"{cost:,}: line {number:,} is {_quote(found)}, not {_quote(line)}"
                )
        if file.read(1):
            raise ProofError(f"{path}: the file goes on after the formula's last clause")


def _quote(line: bytes) -> str:
    return repr(line[:_LONGEST_QUOTE].removesuffix(b"\n").decode(errors="replace"))
