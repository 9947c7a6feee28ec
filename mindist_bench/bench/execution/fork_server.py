"""A process that has the solvers loaded, and forks a fresh copy of itself for each trial.

That keeps imports off the clock, and costs a few milliseconds per trial. The server has a session
of its own and watches its connection, so it stops its trial even if the run is killed outright.
"""

import gc
import logging
import math
import pickle
import signal
import socket
import sys
import tempfile
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from multiprocessing.connection import Connection
from types import ModuleType
from typing import IO, Any

from mindist_bench.bench.design.plugins import CodeFile, content_hash, watching_imports
from mindist_bench.bench.design.solvers import make_solver
from mindist_bench.bench.design.trials import Trial
from mindist_bench.bench.execution.measurement import grace_seconds, lp_bound, prepared, run_trial
from mindist_bench.bench.results.environment import commit, package_versions, source_hash
from mindist_bench.bench.results.records import SolverRecord, TrialRecord, digest
from mindist_bench.bench.results.rows import WAIT, Outcome
from mindist_bench.problem.result import Status
from mindist_bench.processes.orphans import adopt_orphans
from mindist_bench.processes.supervision import AbandonedError, Supervised, supervise
from mindist_bench.processes.suspension import SuspendedError

_ATTEMPTS = 10
"""How often a suspended trial is started.

One suspension can cost two attempts, because Slurm stops a job with two signals in turn.
"""
_LEAST_LP_SECONDS = 10


@dataclass
class _OwnCode:
    """The user's modules that one method has loaded, and their files.

    They are kept out of `sys.modules` except in that method's trials. So a trial imports for itself
    whatever else it needs, and depends on no file that only another solver uses.
    """

    modules: dict[str, ModuleType] = field(default_factory=dict)
    files: list[CodeFile] = field(default_factory=list)


class _Server:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._loaded: list[SolverRecord] = []
        self._cold: list[SolverRecord] = []
        self._code: dict[str, _OwnCode] = {}
        self._lp_bounds: dict[str, float | None] = {}

    def serve(self) -> None:
        origin, source = {"host": socket.gethostname(), "commit": commit()}, source_hash()
        package_versions()  # It is cached, so no trial has to look the versions up.
        while True:
            peers, record = self._connection.recv()
            for solver in peers:
                self._load(solver)
            # Only a child unpickles the trial, so that this process stays the same size.
            pickled = self._connection.recv_bytes()
            outcome = self._with_lp_bound(self._measure(record, pickled), record, pickled)
            self._connection.send(replace(outcome.with_cells(**origin), source=source))
            del pickled, outcome

    def _load(self, solver: SolverRecord) -> None:
        if solver in self._loaded:
            return
        self._loaded.append(solver)
        code, before = self._code.setdefault(solver.method, _OwnCode()), set(sys.modules)
        sys.modules.update(code.modules)
        # The trial will meet any failure again, and report it.
        with watching_imports(solver.method, code.files.append), suppress(Exception):
            logging.disable(logging.WARNING)  # The run has printed the notes on its settings.
            try:
                make_solver(solver)
            finally:
                logging.disable(logging.NOTSET)
            if not solver.is_plugin:
                prepared(solver)
        packages = {file.name.split("/")[0].split(".")[0] for file in code.files}
        own = [name for name in sys.modules.keys() - before if name.split(".")[0] in packages]
        code.modules = {name: sys.modules.pop(name) for name in own}
        gc.freeze()

    def _supervise(self, work: Any, record: TrialRecord, seconds: float) -> Supervised[Any]:
        memory_mb = record.conditions.memory_limit_mb or math.inf
        return supervise(
            work, seconds + grace_seconds(seconds), memory_mb, self._connection.fileno()
        )

    def _measure(self, record: TrialRecord, pickled: bytes) -> Outcome:
        """Run a trial, and note its use of time, memory and code. A suspended one starts again."""
        solver, files = record.solver, self._code[record.solver.method].files
        for _ in range(_ATTEMPTS):
            # The child notes each import at once, as it may be killed before it can answer.
            with tempfile.TemporaryFile(buffering=0) as imports, suppress(SuspendedError):
                load = partial(
                    self._enter, solver, pickled, lambda file: pickle.dump(file, imports)
                )
                work = partial(run_trial, load, solver not in self._cold)
                child = self._supervise(work, record, record.conditions.time_limit)
                if child.has_started or solver in self._cold:
                    return _outcome_of(child, record, [*files, *_read_all(imports)])
                self._cold.append(solver)
        return Outcome.failure(
            Status.ERROR, f"the trial was suspended in each of {_ATTEMPTS} attempts"
        )

    def _enter(self, solver: SolverRecord, pickled: bytes, on_file: Callable[..., Any]) -> Trial:
        """Give a child its solver's modules and its trial, and watch its imports until it ends."""
        sys.modules.update(self._code[solver.method].modules)
        self._watch = ExitStack()
        self._watch.enter_context(watching_imports(solver.method, on_file))
        trial: Trial = pickle.loads(pickled)
        return trial

    def _with_lp_bound(self, outcome: Outcome, record: TrialRecord, pickled: bytes) -> Outcome:
        """Add a formulation's LP bound. It is found once, as it is the same for all backends."""
        solver = record.solver
        has_model = "rows" in outcome.cells or outcome.status == Status.TOO_LARGE
        if solver.backend is None or not has_model:
            return outcome
        settings = {key: value for key, value in solver.settings.items() if key != "warm_start"}
        goal = record.instance.goal_key(solver.objective)
        model = digest(record.instance.hash, solver.method, settings, goal)
        if model not in self._lp_bounds:
            seconds = max(_LEAST_LP_SECONDS, record.conditions.time_limit)
            load = partial(self._enter, solver, pickled, lambda file: None)
            with suppress(SuspendedError):
                child = self._supervise(partial(lp_bound, load, seconds), record, seconds)
                self._lp_bounds[model] = child.value
        return outcome.with_cells(lp_bound=self._lp_bounds.get(model))


def _read_all(imports: IO[bytes]) -> list[CodeFile]:
    files = []
    imports.seek(0)
    with suppress(EOFError, pickle.UnpicklingError):
        while True:
            files.append(pickle.load(imports))
    return files


def _outcome_of(child: Supervised[Outcome], record: TrialRecord, files: list[CodeFile]) -> Outcome:
    if child.is_over_memory:
        outcome = Outcome.failure(Status.MEMORY, f"over {record.conditions.memory_limit_mb:g} MB")
    elif child.is_over_time:
        outcome = Outcome.failure(Status.TIMEOUT, "stopped for overrunning the time limit")
    else:
        message = (
            f"the trial's process ended with code {child.exit_code}. {child.output[-300:].strip()}"
        )
        outcome = child.value or Outcome.failure(Status.ERROR, message.strip())
    ending = ": ".join(filter(None, [outcome.status, outcome.cells.get("message")]))
    seconds = {"wall_seconds": child.wall_seconds, "cpu_seconds": child.cpu_seconds}
    seconds |= {} if child.wait_seconds is None else {WAIT: child.wait_seconds}
    return replace(
        outcome.with_cells(**{name: round(value, 6) for name, value in seconds.items()}),
        log="\n".join(filter(None, [child.output.rstrip(), f"status {ending}\n"])),
        code={file.name: [file.path, content_hash(file.content)] for file in files},
        copies={file.name: file.content for file in files if file.name.endswith(".py")},
    ).with_cells(peak_mb=round(child.peak_mb, 1))


if __name__ == "__main__":
    adopt_orphans()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    with suppress(EOFError, ConnectionError, AbandonedError):
        _Server(Connection(int(sys.argv[1]))).serve()
