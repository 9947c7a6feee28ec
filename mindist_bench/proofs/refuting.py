"""Running the SAT solver in a process of its own, so that it can be stopped at a deadline."""

import os
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path

from rich import filesize

from mindist_bench.processes.programs import running
from mindist_bench.proofs import refuter
from mindist_bench.proofs.errors import ProofError
from mindist_bench.proofs.folder import find_line

_CHUNK_BYTES = 1 << 16


def refute(
    formula: Path, proof: Path, deadline: float, on_progress: Callable[[str], None]
) -> set[int] | None:
    """Write a refutation that ends with the empty clause, or else return a model's literals."""
    status, error_output = _run_solver(formula, proof, deadline, on_progress)
    if status == refuter.UNSATISFIABLE and (empty_clause := find_line(proof, b"0")):
        os.truncate(proof, empty_clause[1])
        return None
    if status == refuter.SATISFIABLE and (model := find_line(proof, b"v .*")):
        with proof.open("rb") as file:
            file.seek(model[0])
            return set(map(int, file.readline().split()[1:-1]))
    if time.monotonic() >= deadline:
        size = filesize.decimal(proof.stat().st_size)
        raise TimeoutError(f"the refutation was unfinished at {size}")
    cause = error_output.strip().rpartition("\n")[2] or "it may have run out of memory"
    raise ProofError(f"the SAT solver ended with status {status}: {cause}")


def _run_solver(
    formula: Path, proof: Path, deadline: float, on_progress: Callable[[str], None]
) -> tuple[int, str]:
    """Run the SAT solver, and return its exit status and its errors.

    The proof passes through this process, because the solver would not notice a full disk.
    """
    reading, writing = _pipe()
    command = [sys.executable, "-P", refuter.__file__, formula]
    with (
        os.fdopen(reading, "rb", buffering=0) as stream,
        os.fdopen(writing, "wb") as far_end,
        running(command, stdout=far_end, stderr=subprocess.PIPE) as child,
    ):
        far_end.close()
        alarm = threading.Timer(min(deadline - time.monotonic(), threading.TIMEOUT_MAX), child.kill)
        try:
            alarm.start()
            with proof.open("wb") as file:
                while chunk := stream.read(_CHUNK_BYTES):
                    file.write(chunk)
                    on_progress(f"refuting: {filesize.decimal(file.tell())} of proof")
            error_output = child.communicate()[1]
        finally:
            alarm.cancel()
    return child.returncode, error_output.decode(errors="replace")


def _pipe() -> tuple[int, int]:
    """Open a pipe that PySAT can open for reading too, which a POSIX pipe does not allow."""
    if os.name != "posix":
        return os.pipe()
    reading, writing = socket.socketpair()
    return reading.detach(), writing.detach()
