"""Running a function in a forked process, under limits that cover all its descendants."""

import ctypes
import fcntl
import os
import pickle
import resource
import select
import signal
import struct
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, NoReturn, TypeVar

import psutil

from mindist_bench.processes.orphans import die_with_parent
from mindist_bench.processes.suspension import SuspendedError, SuspensionDetector

_POLL_SECONDS = 0.05
_SETUP_SECONDS = 600
_MEGABYTE = 2**20
_KEPT_BYTES = 2 * _MEGABYTE
_RUSAGE_BYTES = 1 if sys.platform == "darwin" else 1024
_STARTED = struct.Struct("3d")
"""The child's first message: the clock, its processor time and its waiting time after set-up."""

Value = TypeVar("Value")


class AbandonedError(Exception):
    """Raised if the process that asked for the work has gone."""


@dataclass
class Supervised(Generic[Value]):
    """How a supervised process ended, and what it used together with its descendants.

    The times leave out its set-up, if it got through that.

    Attributes:
        value: what the function returned, or `None` if the process died or was killed first.
        output: what it wrote to standard output and standard error, up to 2 MB from each end.
        wait_seconds: how long its threads were ready to run, but had no processor. Only Linux
            tells that.
    """

    value: Value | None = None
    has_started: bool = False
    is_over_time: bool = False
    is_over_memory: bool = False
    exit_code: int | None = None
    output: str = ""
    wall_seconds: float = 0.0
    cpu_seconds: float = 0.0
    wait_seconds: float | None = None
    peak_mb: float = 0.0


def supervise(
    work: Callable[[Callable[[], None]], Value], seconds: float, memory_mb: float, lifeline: int
) -> Supervised[Value]:
    """Run `work`, which calls its argument when its set-up is done and the time limit starts.

    This process must have no other children, as it kills and reaps them all.

    Raises:
        AbandonedError: there is input on the file descriptor `lifeline`, or it has closed.
        SuspendedError: a process was suspended, so the times mean nothing.
    """
    with tempfile.TemporaryDirectory(prefix="mindist-", ignore_cleanup_errors=True) as folder:
        output, (reader, writer) = _Output(Path(folder) / "output"), os.pipe()
        suspension = SuspensionDetector()
        if (child := os.fork()) == 0:
            _run_child(work, writer, lifeline, output, suspension)
        os.close(writer)
        supervisor = _Supervisor[Value](child, suspension, output)
        try:
            supervisor.wait(reader, lifeline, seconds, memory_mb)
            suspension.check()
        finally:
            os.close(reader)
            supervisor.stop_all()
            supervisor.record.output = output.close()
        record = supervisor.record
    if suspension.has_noticed or isinstance(record.value, SuspendedError):
        raise SuspendedError
    record.is_over_memory = record.peak_mb > memory_mb
    return record


def _run_child(
    work: Callable[[Callable[[], None]], object],
    writer: int,
    lifeline: int,
    output: "_Output",
    suspension: SuspensionDetector,
) -> NoReturn:
    has_started = False

    def start_clock() -> None:
        nonlocal has_started
        has_started = True
        used = map(resource.getrusage, [resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN])
        cpu_seconds = sum(usage.ru_utime + usage.ru_stime for usage in used)
        waited = sum(_waiting_times([os.getpid()]).values())
        os.write(writer, _STARTED.pack(time.monotonic(), cpu_seconds, waited))

    try:
        os.setpgid(0, 0)
        os.close(lifeline)
        die_with_parent()
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        tempfile.tempdir = os.environ["TMPDIR"] = str(output.path.parent)
        for text in (sys.stdout, sys.stderr):  # Whatever is still in a buffer is lost at a kill.
            getattr(text, "reconfigure", lambda **_: None)(
                line_buffering=True, errors="backslashreplace"
            )
        for stream in (1, 2):
            os.dup2(output.writer, stream)
        value = work(start_clock)
        flush_output()
        if not has_started:
            start_clock()
        with os.fdopen(writer, "wb") as pipe:
            pickle.dump(SuspendedError() if suspension.has_noticed else value, pipe)
    finally:
        os._exit(0)


def flush_output() -> None:
    """Write out what Python and compiled libraries still hold in their buffers."""
    sys.stdout.flush()
    ctypes.CDLL(None).fflush(None)


class _Output:
    """A collector of what a child prints, which keeps only both ends of it, however much that is.

    The start goes into the file `path`, where another process may read along.
    """

    def __init__(self, path: Path) -> None:
        self.path, self._tail, self._size = path, b"", 0
        self._head = path.open("wb", buffering=0)
        self._reader, self.writer = os.pipe()
        os.set_blocking(self._reader, False)
        with suppress(AttributeError, OSError):  # Only Linux can widen a pipe.
            fcntl.fcntl(self._reader, fcntl.F_SETPIPE_SZ, _MEGABYTE)

    def collect(self) -> None:
        """Empty the pipe. This is polled, as waking up for each line would slow the child down."""
        until = time.monotonic() + _POLL_SECONDS
        with suppress(BlockingIOError):
            while time.monotonic() < until:
                chunk, room = os.read(self._reader, _MEGABYTE), max(0, _KEPT_BYTES - self._size)
                self._head.write(chunk[:room])
                self._tail = (self._tail + chunk[room:])[-_KEPT_BYTES:]
                self._size += len(chunk)

    def close(self) -> str:
        try:
            self.collect()
        finally:
            self._head.close()
            os.close(self._reader)
            os.close(self.writer)
        left_out = self._size - 2 * _KEPT_BYTES
        gap = f"\n[{left_out:,} bytes are left out]\n".encode() if left_out > 0 else b""
        return (self.path.read_bytes() + gap + self._tail).decode(errors="replace")


class _Supervisor(Generic[Value]):
    def __init__(self, child: int, suspension: SuspensionDetector, output: _Output) -> None:
        self.output = output
        self.child, self.suspension, self.record = child, suspension, Supervised[Value]()
        self.at_start = time.monotonic(), 0.0, 0.0
        self.waits: dict[str, float] = {}

    def wait(self, reader: int, lifeline: int, seconds: float, memory_mb: float) -> None:
        """Return once the child has sent its value, has died or has passed a limit."""
        record, received = self.record, bytearray()
        deadline, next_check = time.monotonic() + _SETUP_SECONDS, time.monotonic() + _POLL_SECONDS
        while record.peak_mb <= memory_mb:
            if self.suspension.has_noticed:
                raise SuspendedError
            ready, _, _ = select.select([reader, lifeline], [], [], _POLL_SECONDS)
            self.output.collect()
            if lifeline in ready:
                raise AbandonedError
            if reader in ready:
                if not (chunk := os.read(reader, _MEGABYTE)):
                    break
                if not record.has_started:
                    record.has_started, deadline = True, time.monotonic() + seconds
                    self.at_start, chunk = _STARTED.unpack_from(chunk), chunk[_STARTED.size :]
                received += chunk
            elif self._has_exited() and not select.select([reader], [], [], 0)[0]:
                break  # A descendant keeps the pipe open.
            elif time.monotonic() > deadline:
                record.is_over_time = True
                return
            if time.monotonic() >= next_check:
                processes = psutil.Process().children(recursive=True)
                self.suspension.check(processes)
                record.peak_mb = max(record.peak_mb, _resident_bytes(processes) / _MEGABYTE)
                self._note_waits(processes)
                next_check = time.monotonic() + _POLL_SECONDS
        with suppress(EOFError, pickle.UnpicklingError):
            record.value = pickle.loads(received)

    def _note_waits(self, processes: list[psutil.Process]) -> None:
        """Record each thread's waiting time so far, as its count is lost when it ends."""
        if self.record.has_started:
            self.waits |= _waiting_times([process.pid for process in processes])

    def _has_exited(self) -> bool:
        return bool(psutil.Process(self.child).status() == psutil.STATUS_ZOMBIE)

    def stop_all(self) -> None:
        """Kill and reap every descendant. Reaping is when the system tells what each has used."""
        record, (started, cpu_before, wait_before) = self.record, self.at_start
        record.wall_seconds, record.cpu_seconds = time.monotonic() - started, -cpu_before
        self._note_waits(psutil.Process().children(recursive=True))
        if self.waits:
            record.wait_seconds = max(0.0, sum(self.waits.values()) - wait_before)
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.child, signal.SIGKILL)
        with suppress(ChildProcessError):
            while True:
                for process in psutil.Process().children(recursive=True):
                    with suppress(psutil.Error):
                        process.kill()
                pid, status, usage = os.wait4(-1, 0)
                record.cpu_seconds += usage.ru_utime + usage.ru_stime
                record.peak_mb = max(record.peak_mb, usage.ru_maxrss * _RUSAGE_BYTES / _MEGABYTE)
                if pid == self.child:
                    record.exit_code = os.waitstatus_to_exitcode(status)


def _waiting_times(pids: list[int]) -> dict[str, float]:
    """Read by thread how many seconds it has spent in the queue for a processor."""
    seconds = {}
    for pid in pids:
        with suppress(OSError):
            for thread in Path(f"/proc/{pid}/task").iterdir():
                seconds[thread.name] = int((thread / "schedstat").read_text().split()[1]) / 1e9
    return seconds


def _resident_bytes(descendants: list[psutil.Process]) -> int:
    """Add up the memory of the descendants.

    A fork shares most pages with its parent, so grandchildren count only their own pages.
    """
    total = 0
    for process in descendants:
        with suppress(psutil.Error):
            resident = process.memory_info().rss
            if process.ppid() != os.getpid():
                with suppress(psutil.AccessDenied):
                    resident = process.memory_full_info().uss
            total += resident
    return total
