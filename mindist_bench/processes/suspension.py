"""Noticing that a trial was suspended, in which case its clock ran while it could not work."""

import signal
import time
from collections.abc import Iterable
from contextlib import suppress

import psutil

_LONGEST_GAP_SECONDS = 2.0


class SuspendedError(Exception):
    """Raised if a trial was suspended.

    Its times and status mean nothing, so it must start again.
    """


class SuspensionDetector:
    """A watcher for suspensions since its creation. A fork gets a copy that watches the fork."""

    def __init__(self) -> None:
        self.has_noticed = False
        self._last_check = _idle_seconds()
        signal.signal(signal.SIGCONT, self._on_resume)

    def _on_resume(self, *_: object) -> None:
        self.has_noticed = True

    def check(self, processes: Iterable[psutil.Process] = ()) -> None:
        """Raise `SuspendedError` if a process was stopped. Call this several times a second.

        A frozen control group or virtual machine sends no signal. It shows only as a gap between
        two calls.
        """
        before, self._last_check = self._last_check, _idle_seconds()
        if self._last_check - before > _LONGEST_GAP_SECONDS or any(map(_is_stopped, processes)):
            self.has_noticed = True


def _idle_seconds() -> float:
    """Read a clock that stands still while this process computes."""
    return time.monotonic() - time.process_time()


def _is_stopped(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return bool(process.status() == psutil.STATUS_STOPPED)
    return False
