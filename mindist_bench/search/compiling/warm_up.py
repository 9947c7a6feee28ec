"""Compiling kernels in the background.

Compilation cannot be interrupted, so other processes do it and leave the machine code on disk. A
solve that ends first leaves them to finish, which takes under a minute.
"""

import logging
import sys
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from subprocess import DEVNULL
from typing import Any

from mindist_bench.processes.programs import Process, start_module
from mindist_bench.search.compiling.kernels import Kernel

POLL_SECONDS = 0.02
_COMPILERS = 2

_compilers: dict[Kernel[..., Any], list[Process]] = {}
_lock = threading.Lock()


def start_compiling(kernels: Iterable[Kernel[..., Any]], *, attended: bool = False) -> None:
    """Start processes that compile the missing kernels. If `attended`, they end with this one."""
    with _lock:
        missing = [k for k in dict.fromkeys(kernels) if k not in _compilers and not k.is_compiled]
        if not missing:
            return
        processes: list[Process] = []
        _compilers.update(dict.fromkeys(missing, processes))
        names = [f"{k.function.__module__}:{k.function.__name__}" for k in missing]
        with suppress(OSError):
            missing[0].file.parent.mkdir(parents=True, exist_ok=True)
            options: dict[str, Any] = {"stderr": DEVNULL, "may_outlive": not attended}
            processes += (start_module(__name__, *names, **options) for _ in names[:_COMPILERS])
            logging.getLogger("mindist_bench").warning(
                "note: compiling the search routines, which takes about 35 s and happens only once"
            )


def is_pending(kernels: Iterable[Kernel[..., Any]]) -> bool:
    """Tell whether a process is still compiling one. If all fail, a kernel compiles when called."""
    return any(
        not kernel.is_compiled and any(process.poll() is None for process in _compilers[kernel])
        for kernel in kernels
        if kernel in _compilers
    )


def load_all(kernels: Iterable[Kernel[..., Any]]) -> None:
    kernels = list(kernels)
    start_compiling(kernels, attended=True)
    for kernel in kernels:
        while is_pending([kernel]):
            time.sleep(POLL_SECONDS)
        kernel.load()
    for process in {process for kernel in kernels for process in _compilers.get(kernel, [])}:
        process.wait()


def _compile_in_turn(names: list[str]) -> None:
    """Compile the kernels that no other process has locked, then any that it failed to finish."""
    from filelock import FileLock, Timeout

    kernels = [getattr(import_module(name.split(":")[0]), name.split(":")[1]) for name in names]
    for timeout in (0, -1):
        for kernel in kernels:
            with suppress(Timeout), FileLock(kernel.file.with_suffix(".lock"), timeout):
                kernel.load()


if __name__ == "__main__":
    _compile_in_turn(sys.argv[1:])
