"""Handing trials to fork servers, one per trial that runs at the same time."""

import os
import pickle
import queue
import tempfile
import time
from collections.abc import Callable, Mapping
from contextlib import closing, suppress
from multiprocessing import Pipe
from pathlib import Path
from typing import TextIO

from mindist_bench.bench.design.trials import Trial
from mindist_bench.bench.results.rows import Outcome
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.result import Status
from mindist_bench.processes.programs import ONE_THREAD, ends_within, start_module

_POLL_SECONDS = 0.1
_EXIT_SECONDS = 3


def require_fork() -> None:
    if not hasattr(os, "fork"):
        raise InputError("experiments need Linux or macOS; on Windows, use WSL")


class _ForkServer:
    def __init__(self, variables: Mapping[str, str]) -> None:
        self.connection, theirs = Pipe()
        module, channel = "mindist_bench.bench.execution.fork_server", theirs.fileno()
        # The server ends when its connection closes, which need not be when this thread ends.
        self.process = start_module(
            module, str(channel), variables=variables, pass_fds=[channel], may_outlive=True
        )
        theirs.close()

    def close(self) -> None:
        self.connection.close()
        if not ends_within(self.process, _EXIT_SECONDS):
            self.process.kill()
            self.process.wait()


class ServerPool:
    """A pool that grows on demand, and that several threads may use.

    A batch system ends a job by signalling its processes one by one, so a trial may seem to fail or
    give up just before its server dies. An unproved outcome therefore counts only if the server
    outlives it by `settle_seconds`, and a trial whose server died is run up to `attempts` times.
    The servers get the further environment `variables`.
    """

    def __init__(self, *, settle_seconds: float = 0, attempts: int = 1, **variables: str) -> None:
        self._variables = ONE_THREAD | variables
        self._idle: queue.SimpleQueue[_ForkServer] = queue.SimpleQueue()
        self._settle_seconds, self._attempts = settle_seconds, attempts

    def execute(self, trial: Trial, is_cancelled: Callable[[], bool]) -> Outcome:
        for _ in range(self._attempts):
            if (outcome := self._attempt(trial, is_cancelled)) is not None:
                return outcome
            if is_cancelled():
                break
            time.sleep(self._settle_seconds)  # This process may be the next to be killed.
        return Outcome.failure(Status.ERROR, "the process that ran the trial was stopped")

    def _attempt(self, trial: Trial, is_cancelled: Callable[[], bool]) -> Outcome | None:
        try:
            server = self._idle.get_nowait()
        except queue.Empty:
            server = _ForkServer(self._variables)
        try:
            server.connection.send((trial.peers, trial.record))
            server.connection.send_bytes(pickle.dumps(trial))
            while not server.connection.poll(_POLL_SECONDS):
                if is_cancelled():
                    raise EOFError
            outcome: Outcome = server.connection.recv()
            if outcome.status != Status.OPTIMAL and server.connection.poll(self._settle_seconds):
                raise EOFError
        except (EOFError, OSError):
            server.close()
            return None
        self._idle.put(server)
        return outcome

    def close(self) -> None:
        while not self._idle.empty():
            self._idle.get().close()


def run_alone(trial: Trial, show: Callable[[str], object]) -> Outcome:
    """Run one trial as a run would, under all its limits. `show` gets its log as it grows."""
    require_fork()
    with (
        tempfile.TemporaryDirectory(prefix="mindist-", ignore_cleanup_errors=True) as folder,
        closing(_Follower(Path(folder), show)) as follower,
        closing(ServerPool(TMPDIR=folder)) as servers,
    ):
        outcome = servers.execute(trial, is_cancelled=follower.look)
        follower.finish(outcome.log)
    return outcome


class _Follower:
    """Reads along in the file in which the supervisor collects a trial's output."""

    def __init__(self, folder: Path, show: Callable[[str], object]) -> None:
        self._folder, self._show, self._shown = folder, show, ""
        self._file: TextIO | None = None

    def look(self) -> bool:
        """Show what is new. The pool calls this while it waits, and goes on if it returns false."""
        with suppress(FileNotFoundError, StopIteration):
            if self._file is None:
                self._file = next(self._folder.glob("*/output")).open(errors="replace")
            self._show(text := self._file.read())
            self._shown += text
        return False

    def finish(self, log: str) -> None:
        """Show the rest of the log, or all of it if the trial was too short to be followed."""
        self.look()
        if len(log) > len(self._shown):
            self._show(log.removeprefix(self._shown))

    def close(self) -> None:
        if self._file is not None:
            self._file.close()
