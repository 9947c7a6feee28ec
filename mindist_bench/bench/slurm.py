"""Slurm's three commands. dask-jobqueue writes the job scripts, but it hides what sbatch says."""

import logging
import os
import re
import shlex
import subprocess
from contextlib import suppress
from pathlib import Path
from typing import Any

from mindist_bench.problem.errors import UnavailableError

_ANSWER_SECONDS = 120

_log = logging.getLogger("mindist_bench")


def submit(job: Any) -> str:
    """Queue a job of dask-jobqueue, and return its id."""
    with job.job_file() as script:
        answer = _call([*shlex.split(job.submit_command), script])
    if not (match := re.search(job.job_id_regexp, answer)):
        raise UnavailableError(f"{job.submit_command} gave no job id: {answer.strip()!r}")
    return match["job_id"]


def ended(ids: list[str]) -> set[str]:
    """Those that have left the queue. If Slurm does not answer, none is taken to have."""
    try:
        listed = _call(["squeue", "--noheader", "--format=%i", f"--jobs={','.join(ids)}"])
    except UnavailableError as error:
        if "Invalid job id" in str(error):
            return set(ids)
        _log.warning("warning: cannot tell whether the jobs are still queued: %s", error)
        return set()
    return set(ids) - set(listed.split())


def cancel(job: Any, ids: list[str]) -> None:
    try:
        _call([*shlex.split(job.cancel_command), *ids])
    except UnavailableError as error:
        if left := set(ids) - ended(ids):
            _log.warning("warning: cancel the jobs %s yourself: %s", " ".join(sorted(left)), error)


def last_words(job: Any, job_id: str) -> str:
    """Where the job's errors went, with their last line if that can be read from here."""
    path = Path(f"slurm-{job_id}.out")
    if job.log_directory is not None:
        path = Path(job.log_directory, f"{job.job_name}-{job_id}.err")
    with suppress(OSError, IndexError):
        return f"{path} ends: {path.read_text(errors='replace').strip().splitlines()[-1]}"
    return f"see {path}"


def _call(command: list[str]) -> str:
    try:
        finished = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            errors="replace",
            timeout=_ANSWER_SECONDS,
            # A user's own filters would hide jobs.
            env={key: value for key, value in os.environ.items() if not key.startswith("SQUEUE_")},
            # Ctrl-C must not part a queued job from its id.
            start_new_session=True,
        )
    except OSError as error:
        raise UnavailableError(f"cannot run Slurm's {command[0]}: {error.strerror}") from None
    except subprocess.TimeoutExpired:
        raise UnavailableError(f"{command[0]} gave no answer in {_ANSWER_SECONDS} s") from None
    if finished.returncode:
        words = (finished.stderr.strip() or finished.stdout.strip()) or "no message"
        raise UnavailableError(f"{command[0]} failed with status {finished.returncode}: {words}")
    return finished.stdout
