"""Slurm's commands. dask-jobqueue writes the job scripts, but it hides what sbatch says."""

import logging
import math
import os
import re
import shlex
import subprocess
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from mindist_bench.problem.errors import UnavailableError

_ANSWER_SECONDS = 120
# A user's own variables with these names would hide jobs and partitions.
_FILTERS = ("SQUEUE_", "SINFO_")

UNSPECIFIC_REASON = "PartitionConfig"
"""Slurm's first reason for any job that its partition cannot take. It often refines it later."""

# InvalidAccount is left out, because Slurm without accounting also gives it to sound jobs.
_LASTING_REASONS = re.compile(
    r"Partition(Config|TimeLimit|NodeLimit)|MaxMemPerLimit|BadConstraints|DependencyNeverSatisfied"
    r"|InvalidQOS|(Account|QOS)NotAllowed|(Assoc|QOS)Max\w+Per(Job|Node)(Limit)?|QOSMin\w+"
    r"|.*(not permitted to|can't) use this partition.*"
)

_log = logging.getLogger("mindist_bench")


class QueuedJob(NamedTuple):
    """What squeue says of a job."""

    state: str
    partitions: str
    walltime: str
    reason: str


def submit(job: Any) -> str:
    """Queue a job of dask-jobqueue, and return its id."""
    # The script holds the workers' key, so it is never written to a file.
    answer = _call(shlex.split(job.submit_command), job.job_script())
    if not (match := re.search(job.job_id_regexp, answer)):
        raise UnavailableError(f"{job.submit_command} gave no job id: {answer.strip()!r}")
    return match["job_id"]


def queued(ids: list[str]) -> dict[str, QueuedJob] | None:
    """Ask which of the jobs are still in the queue. Return None if Slurm does not answer."""
    command = ["squeue", "--noheader", "--format=%i %T %P %l %r", f"--jobs={','.join(ids)}"]
    try:
        listed = _call(command)
    except UnavailableError as error:
        if "Invalid job id" in str(error):
            return {}
        _log.warning("warning: cannot tell whether the jobs are still queued: %s", error)
        return None
    rows = (line.split(maxsplit=4) for line in listed.splitlines())
    return {row[0]: QueuedJob(*row[1:]) for row in rows if len(row) == 5}


def can_never_start(entry: QueuedJob) -> bool:
    """Tell whether the job asks for something that no amount of waiting will give it."""
    if entry.state != "PENDING" or not _LASTING_REASONS.fullmatch(entry.reason):
        return False
    if "," not in entry.partitions or entry.reason in ("DependencyNeverSatisfied", "InvalidQOS"):
        return True
    # A job may name several partitions, and Slurm then gives the reason of only one.
    return _suits_no_partition(entry)


def cancel(job: Any, ids: list[str]) -> None:
    try:
        _call([*shlex.split(job.cancel_command), *ids])
    except UnavailableError as error:
        listed = queued(ids)
        if left := ids if listed is None else list(listed):
            _log.warning("warning: cancel the jobs %s yourself: %s", " ".join(sorted(left)), error)


def error_log(job: Any, job_id: str) -> str:
    """Say where the job's errors went, with their last line if that can be read from here."""
    path = Path(f"slurm-{job_id}.out")
    if job.log_directory is not None:
        path = Path(job.log_directory, f"{job.job_name}-{job_id}.err")
    with suppress(OSError, IndexError):
        return f"{path} ends: {path.read_text(errors='replace').strip().splitlines()[-1]}"
    return f"see {path}"


def _suits_no_partition(entry: QueuedJob) -> bool:
    """Tell whether the walltime is over the limit of each of the job's partitions."""
    command = ["sinfo", "--noheader", "--format=%l", f"--partition={entry.partitions}"]
    try:
        return max(map(_seconds, _call(command).split())) < _seconds(entry.walltime)
    except (UnavailableError, ValueError):
        return False


def _seconds(duration: str) -> float:
    """Parse Slurm's [days-][hours:]minutes:seconds, or its word for no limit."""
    if duration.lower() in ("infinite", "unlimited"):
        return math.inf
    parts = reversed(re.split("[-:]", duration))
    return sum(int(part) * unit for part, unit in zip(parts, (1, 60, 3600, 86400), strict=False))


def _call(command: list[str], text: str = "") -> str:
    try:
        finished = subprocess.run(
            command,
            input=text,
            capture_output=True,
            errors="replace",
            timeout=_ANSWER_SECONDS,
            env={key: value for key, value in os.environ.items() if not key.startswith(_FILTERS)},
            # Ctrl-C must not stop sbatch between queueing a job and printing its id.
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
