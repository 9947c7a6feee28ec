"""Compiling the kernels once per installation, without breaking a time limit.

Compilation cannot be interrupted, so other processes do it and leave the machine code on disk. A
solve that ends first leaves them to finish, which takes under a minute.
"""

import logging
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import islice

import numpy as np
from filelock import FileLock

from mindist_bench.backends.orphans import die_with_parent
from mindist_bench.methods.compiled import CACHE
from mindist_bench.methods.contest import Contest
from mindist_bench.methods.effort import Steps
from mindist_bench.methods.maxsat.cliques import branching_agent
from mindist_bench.methods.maxsat.encoding import Encoding
from mindist_bench.methods.maxsat.stayers import make_board
from mindist_bench.methods.packing import pack_cycles
from mindist_bench.methods.pools.local_search import LENIENT, search_locally
from mindist_bench.methods.pools.order_search import search_orders
from mindist_bench.methods.pools.shortcuts import cancel_cycles
from mindist_bench.methods.pools.transport import empty_network
from mindist_bench.methods.protocol import Budget
from mindist_bench.methods.ttc import top_trading_cycles
from mindist_bench.problem.market import Market

_POLL_SECONDS = 0.02
_WORTH_WAITING_SECONDS = 30
_TURN_CHARGE = 50_000_000


def _exercise_flows(contest: Contest) -> Steps:
    cancel_cycles(empty_network(0, 0, 0))
    return search_locally(contest, LENIENT, 0)


def _exercise_clauses(contest: Contest) -> Steps:
    solver = Encoding(contest.market).solver
    solver.solve([], 1)
    solver.forget()
    yield 0


def _exercise_cliques(contest: Contest) -> Steps:
    encoding = Encoding(contest.market)
    branching_agent(make_board(encoding), *encoding.solver.knowledge, 1)
    yield 0


_STAGES: dict[str, Callable[[Contest], Steps]] = {
    "flows": _exercise_flows,
    "packing": pack_cycles,
    "orders": search_orders,
    "clauses": _exercise_clauses,
    "cliques": _exercise_cliques,
}
_SHIFTS = [("flows", "packing", "orders", "cliques"), ("clauses",)]

_compilers: dict[str, subprocess.Popen[bytes] | None] = {}
_lock = threading.Lock()


def _exercise(stage: str) -> None:
    """Call every kernel of a stage, on three agents who all want each other's objects."""
    market = Market.from_lists(
        *map(np.array, ([1, 1, 1], [0, 3, 6, 9], [1, 2, 0, 2, 0, 1, 1, 0, 2]))
    )
    list(islice(_STAGES[stage](Contest(market, top_trading_cycles(market), ceiling=9)), 3))


def _is_ready(stage: str, *, attended: bool = False) -> bool:
    """Also true if no compiler could be started, or one failed: this process then compiles."""
    if (CACHE / f"{stage}.ready").exists():
        return True
    with _lock:
        if not _compilers:
            _start_compilers(attended)
    compiler = _compilers[stage]
    return compiler is None or compiler.poll() is not None


def _start_compilers(attended: bool) -> None:
    """Compilers that this process waits for need not outlive it."""
    _compilers.update(dict.fromkeys(_STAGES))
    with suppress(OSError):
        CACHE.mkdir(parents=True, exist_ok=True)
        for stages in _SHIFTS:
            compiler = subprocess.Popen(
                [sys.executable, "-m", __name__, *stages],
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
                preexec_fn=die_with_parent if attended and os.name == "posix" else None,
            )
            _compilers.update(dict.fromkeys(stages, compiler))
        logging.getLogger("mindist_bench").warning(
            "note: compiling the search routines, which takes about 20 s and happens only once"
        )


def wait_for(stages: Iterable[str], budget: Budget) -> Steps:
    """With time to spare all engines wait, so that the run is the same as any later one."""
    while not all(map(_is_ready, stages)):
        time.sleep(_POLL_SECONDS)
        yield 0 if budget.seconds_left > _WORTH_WAITING_SECONDS else _TURN_CHARGE


def compile_all() -> None:
    """Return once every kernel is loaded."""
    for stage in _STAGES:
        while not _is_ready(stage, attended=True):
            time.sleep(_POLL_SECONDS)
        _exercise(stage)
    for compiler in filter(None, _compilers.values()):
        compiler.wait()


if __name__ == "__main__":
    for name in sys.argv[1:]:
        with FileLock(CACHE / f"{name}.lock"):
            _exercise(name)
            (CACHE / f"{name}.ready").touch()
