"""`mindist prove`, which writes a proof that a plan is optimal."""

import shlex
import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path

from rich import filesize

from mindist_bench.cli import arguments as shared
from mindist_bench.cli.status_line import status_line
from mindist_bench.formats.names import count_of
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.result import Progress, Result
from mindist_bench.proofs.errors import ProofError
from mindist_bench.proofs.folder import PROOF, require_vacant
from mindist_bench.proofs.proving import prove_best
from mindist_bench.solving import DEFAULT_TIME_LIMIT, solve


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_instance(parser)
    add = parser.add_argument
    add("--out", type=Path, metavar="DIR", required=True, help="a new or empty folder")
    help_text = "the seconds for finding the optimum and proving it (default: 60)"
    add("--time-limit", type=float, default=DEFAULT_TIME_LIMIT, metavar="S", help=help_text)


def run(arguments: Namespace) -> int:
    folder, limit = arguments.out, arguments.time_limit
    if not limit >= 0:
        raise InputError(f"the time limit must be 0 or more seconds, not {limit!r}")
    require_vacant(folder)
    instance = shared.instance_from(arguments)
    started = time.monotonic()
    try:
        with status_line() as show:
            # The search gets only half the time: the proof needs its allocation, not its bound.
            found = _search(instance, limit / 2, show)
            left = started + limit - time.monotonic()
            plan = prove_best(found, folder, time_limit=left, on_progress=show)
    except TimeoutError as error:
        print(f"mindist: no proof within the time limit of {limit:g} s: {error}", file=sys.stderr)
        return 1
    except ProofError as error:
        print(f"mindist: no proof: {error}", file=sys.stderr)
        return 1
    assert plan.distance is not None
    cost = "" if plan.objective == plan.distance else f", at a moving cost of {plan.objective:,}"
    size = filesize.decimal((folder / PROOF).stat().st_size)
    print(f"Optimum     {count_of(plan.distance, 'move')}{cost}")
    print(f"Proof       {size}, made in {time.monotonic() - started:.2f} s")
    print(f"To check    mindist verify {shlex.quote(str(folder))}")
    return 0


def _search(instance: Instance, seconds: float, show: Callable[[str], None]) -> Result:
    def show_bounds(bounds: Progress) -> None:
        show(f"finding the optimum: between {bounds.lower_bound:,} and {bounds.upper_bound:,}")

    show("finding the optimum")
    found = solve(instance, time_limit=seconds, on_progress=show_bounds)
    if found.interrupted:
        raise KeyboardInterrupt
    return found
