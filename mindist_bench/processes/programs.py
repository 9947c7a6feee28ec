"""Running other programs as child processes."""

import os
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from mindist_bench.processes.orphans import die_with_parent

Process = subprocess.Popen[bytes]

ONE_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
"""The environment in which NumPy starts no threads."""


def start(command: Sequence[Any], *, may_outlive: bool = False, **options: Any) -> Process:
    """Start a program without standard input. On Linux it dies with this thread by default."""
    before_exec = die_with_parent if os.name == "posix" and not may_outlive else None
    return subprocess.Popen(command, stdin=subprocess.DEVNULL, preexec_fn=before_exec, **options)


@contextmanager
def running(command: Sequence[Any], **options: Any) -> Iterator[Process]:
    """Start a program, and kill it when the block ends."""
    with start(command, **options) as process:
        try:
            yield process
        finally:
            process.kill()
            process.wait()


def start_module(
    module: str, *arguments: str, variables: Mapping[str, str] | None = None, **options: Any
) -> Process:
    """Start `python -m module` with our import path, in a session that Ctrl-C does not reach."""
    environment = {**os.environ, **(variables or {}), "PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-m", module, *arguments]
    return start(
        command, env=environment, stdout=subprocess.DEVNULL, start_new_session=True, **options
    )


def ends_within(process: Process, seconds: float) -> bool:
    try:
        process.communicate(timeout=seconds)
    except subprocess.TimeoutExpired:
        return False
    return True
