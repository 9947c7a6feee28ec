"""Trials on Dask. Each carries its instance and returns its outcome, so no disk is shared."""

import logging
import signal
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

import distributed

from mindist_bench.bench.plugins import make_plugin
from mindist_bench.bench.server_pool import ServerPool
from mindist_bench.bench.slurm_workers import SlurmWorkers
from mindist_bench.bench.trial import Outcome, Trial
from mindist_bench.problem.errors import InputError

_CONNECT_SECONDS = 10

_servers = ServerPool(settle_seconds=0.25, attempts=2)


@contextmanager
def on_dask(
    address: str | None, cluster: dict[str, Any] | None, workers: int
) -> Iterator[Callable[[Trial], Future[Outcome]]]:
    """Use the scheduler at `address`, or start the `cluster` with so many workers."""
    with ExitStack() as stack:
        started = None
        try:
            if cluster is not None:
                started = stack.enter_context(_make_cluster(cluster))
                if not _is_slurm(started):
                    started.scale(workers)
                address = started.scheduler_address
            client = stack.enter_context(distributed.Client(address, timeout=_CONNECT_SECONDS))
        except (OSError, ValueError, TypeError, KeyError) as error:
            raise InputError(f"cannot use the Dask scheduler at {address}: {error}") from None
        submit: Callable[[Trial], Future[Outcome]]
        submit = partial(client.get_executor(pure=False).submit, run_trial)
        if started is not None and _is_slurm(started):
            # Dask would blame a trial for the walltimes that it happens to meet.
            started.scheduler.allowed_failures = sys.maxsize
            submit = stack.enter_context(SlurmWorkers(started, workers).serving(submit))
        if not client.nthreads():
            logging.getLogger("mindist_bench").warning("note: waiting for workers at %s", address)
        yield submit


def _make_cluster(settings: dict[str, Any]) -> Any:
    """Importing dask-jobqueue makes Ctrl-C exit with status 0, so that is undone."""
    options = {key: value for key, value in settings.items() if key != "_target_"}
    on_ctrl_c = signal.getsignal(signal.SIGINT)
    try:
        return make_plugin(settings["_target_"], options, "scale")
    finally:
        if signal.getsignal(signal.SIGINT) != on_ctrl_c:
            signal.signal(signal.SIGINT, on_ctrl_c)


def _is_slurm(cluster: Any) -> bool:
    return getattr(getattr(cluster, "job_cls", None), "config_name", None) == "slurm"


def run_trial(trial: Trial) -> Outcome:
    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return _servers.execute(trial, is_cancelled=lambda: task.state == "cancelled")
