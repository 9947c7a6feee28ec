"""Keeping a fixed number of Slurm jobs queued during a run, and ending a run that gets none.

dask-jobqueue's own `scale` neither reports a failed job nor replaces one that has ended.
"""

import itertools
import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, InvalidStateError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import dask.config

from mindist_bench.bench.design.trials import Trial
from mindist_bench.bench.execution.clusters import slurm
from mindist_bench.bench.execution.clusters.security import worker_exports
from mindist_bench.bench.results.rows import Outcome
from mindist_bench.problem.errors import UnavailableError

_POLL_SECONDS = 0.1
_LONGEST_QUEUE_PAUSE = 30
_REFUSAL_PAUSE = 5
_REFINEMENT_SECONDS = 10
_FAILED_STARTS = 3
_ROUNDS_WITHOUT_OUTCOME = 10

_log = logging.getLogger("mindist_bench")


class _NoWorkers(BaseException):
    """Raised when the run cannot get any worker.

    It is no `Exception`, as the runner would store that as the error of one trial.
    """


@dataclass
class _Slot:
    """One of the run's jobs, which is replaced whenever it ends."""

    job_id: str | None = None
    name: str = ""
    submitted: float = 0
    has_connected: bool = False
    failed_starts: int = 0
    not_before: float = 0


class SlurmWorkers:
    def __init__(self, cluster: Any, workers: int) -> None:
        self._cluster = cluster
        self._template = self._make_job("template")
        self._slots = [_Slot() for _ in range(math.ceil(workers / self._template.worker_processes))]
        self._names = (f"mindist{number}" for number in itertools.count())
        self._leaving = threading.Event()
        self._waiting: set[Future[Outcome]] = set()
        self._failure: _NoWorkers | None = None
        self._reported_reasons: set[str] = set()
        self._losses_since_outcome = 0
        self._last_submission = self._next_queue_poll = 0.0

    @contextmanager
    def serving(
        self, submit: Callable[[Trial], Future[Outcome]]
    ) -> Iterator[Callable[[Trial], Future[Outcome]]]:
        """Queue the jobs, and cancel them on leaving. A thread does both, safe from Ctrl-C."""
        with ThreadPoolExecutor(1) as maintainer:
            try:
                for slot in self._slots:
                    maintainer.submit(self._fill, slot).result()
                maintainer.submit(self._maintain)
                yield lambda trial: self._unless_no_workers(submit(trial))
            except _NoWorkers as failure:
                raise ChildProcessError(str(failure)) from None
            finally:
                self._leaving.set()
                maintainer.submit(self._cancel_all)

    def _unless_no_workers(self, sent: Future[Outcome]) -> Future[Outcome]:
        awaited: Future[Outcome] = Future()
        self._waiting.add(awaited)
        if self._failure is not None:
            raise self._failure
        sent.add_done_callback(partial(self._pass_on, awaited))
        return awaited

    def _pass_on(self, awaited: Future[Outcome], sent: Future[Outcome]) -> None:
        self._losses_since_outcome = 0
        self._waiting.discard(awaited)
        with suppress(InvalidStateError):  # `_NoWorkers` has ended it already.
            if sent.cancelled():
                awaited.cancel()
            elif error := sent.exception():
                awaited.set_exception(error)
            else:
                awaited.set_result(sent.result())

    def _maintain(self) -> None:
        try:
            while not self._leaving.wait(_POLL_SECONDS):
                self._drop_lost_jobs()
                self._check_queue()
                self._refill()
        except Exception as error:  # Whatever the error is, the run must not wait for ever.
            self._failure = _NoWorkers(error)
            for awaited in self._waiting.copy():
                with suppress(InvalidStateError):
                    awaited.set_exception(self._failure)

    def _drop_lost_jobs(self) -> None:
        """Cancel the jobs whose workers have left. Dask gives their trials to other workers."""
        workers = self._cluster.scheduler_info["workers"].copy().values()
        present = {str(worker["name"]).partition("-")[0] for worker in workers}
        for slot in self._slots:
            if slot.job_id is not None and slot.name in present:
                slot.has_connected, slot.failed_starts = True, 0
            elif slot.job_id is not None and slot.has_connected:
                job_id, slot.job_id = slot.job_id, None
                slurm.cancel(self._template, [job_id])
                self._losses_since_outcome += 1
                if self._losses_since_outcome >= _ROUNDS_WITHOUT_OUTCOME * len(self._slots):
                    raise UnavailableError(
                        f"{self._losses_since_outcome} Slurm jobs ended while no trial finished; "
                        "raise executor.cluster.walltime or executor.cluster.memory; "
                        + slurm.error_log(self._template, job_id)
                    )
                _log.warning("note: Slurm job %s has ended, and is replaced", job_id)

    def _check_queue(self) -> None:
        """Ask Slurm about the queued jobs, less often the longer ago the last was submitted."""
        slots = {slot.job_id: slot for slot in self._slots if slot.job_id is not None}
        if not slots or (now := time.monotonic()) < self._next_queue_poll:
            return
        self._next_queue_poll = now + min(now - self._last_submission, _LONGEST_QUEUE_PAUSE)
        if (listed := slurm.queued(list(slots))) is None:
            return
        for job_id, slot in slots.items():
            if job_id in listed:
                self._explain_wait(job_id, listed[job_id], now - slot.submitted)
            elif not slot.has_connected:
                words = slurm.error_log(self._template, job_id)
                self._fail(slot, f"job {job_id} ended before its worker connected; {words}")

    def _explain_wait(self, job_id: str, entry: slurm.QueuedJob, seconds: float) -> None:
        """End the run if the job can never start. Otherwise report each reason once."""
        if entry.reason == slurm.UNSPECIFIC_REASON and seconds < _REFINEMENT_SECONDS:
            return
        if slurm.can_never_start(entry):
            raise UnavailableError(
                f"Slurm job {job_id} can never start in the partition {entry.partitions}; Slurm's "
                f"reason is: {entry.reason}. Check executor.cluster.queue and "
                "executor.cluster.walltime, and the job's size, which follows threads and "
                "memory_limit_mb"
            )
        if entry.state == "SUSPENDED":
            news = "is suspended; its trial will start again"
        elif entry.state == "PENDING" and entry.reason != "None":
            news = f"is waiting; Slurm's reason is: {entry.reason}"
        else:
            return
        if news not in self._reported_reasons:
            self._reported_reasons.add(news)
            _log.warning("note: Slurm job %s %s", job_id, news)

    def _refill(self) -> None:
        for slot in self._slots:
            is_due = slot.job_id is None and time.monotonic() >= slot.not_before
            if is_due and slot.failed_starts < _FAILED_STARTS and not self._leaving.is_set():
                try:
                    self._fill(slot)
                except UnavailableError as error:  # It worked before, so this may pass.
                    slot.not_before = time.monotonic() + _REFUSAL_PAUSE
                    self._fail(slot, str(error))

    def _fail(self, slot: _Slot, cause: str) -> None:
        slot.job_id = None
        slot.failed_starts += 1
        left = sum(other.failed_starts < _FAILED_STARTS for other in self._slots)
        if not left:
            raise UnavailableError(f"Slurm starts no worker: {cause}")
        if slot.failed_starts == _FAILED_STARTS:
            _log.warning("warning: going on with %d of %d jobs: %s", left, len(self._slots), cause)

    def _fill(self, slot: _Slot) -> None:
        slot.name, slot.has_connected = next(self._names), False
        slot.job_id = slurm.submit(self._make_job(slot.name))
        slot.submitted = self._last_submission = time.monotonic()
        self._next_queue_poll = self._last_submission + 1

    def _make_job(self, name: str) -> Any:
        scheduler, spec = self._cluster.scheduler, self._cluster.new_spec
        address = scheduler.contact_address or scheduler.address
        prologue = spec["options"].get("job_script_prologue")
        if prologue is None:
            prologue = dask.config.get("jobqueue.slurm.job-script-prologue") or []
        # The key comes first, so that a user's `set -x` does not copy it to the job's log.
        options = spec["options"] | {"job_script_prologue": [*worker_exports(), *prologue]}
        if options.get("processes") == 1:
            # Lost jobs are replaced here. Dask's attempt to restart a suspended worker through
            # its nanny would only end in tracebacks.
            options.setdefault("nanny", False)
        return spec["cls"](address, name=name, **options)

    def _cancel_all(self) -> None:
        if ids := [slot.job_id for slot in self._slots if slot.job_id is not None]:
            slurm.cancel(self._template, ids)
