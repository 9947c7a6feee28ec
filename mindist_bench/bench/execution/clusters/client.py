"""Running trials on Dask. Instances and outcomes are sent, so no disk need be shared."""

import logging
import math
import signal
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

import distributed
from dask.utils import parse_bytes

from mindist_bench.bench.design.plugins import find_plugin, make_plugin
from mindist_bench.bench.design.settings import Settings
from mindist_bench.bench.design.trials import Trial
from mindist_bench.bench.execution.clusters.security import batch_system_of, secured
from mindist_bench.bench.execution.clusters.slurm_workers import SlurmWorkers
from mindist_bench.bench.execution.server_pool import ServerPool
from mindist_bench.bench.results.rows import Outcome
from mindist_bench.families.protocol import require_count
from mindist_bench.problem.errors import InputError

_CONNECT_SECONDS = 10
# A trial's memory is sampled, so it passes its limit a little before it is stopped.
_OVERSHOOT = 1.1
_WORKER_MB = 1024
_UNLIMITED_TRIAL_MB = 8000

_servers = ServerPool(settle_seconds=0.25, attempts=2)
_log = logging.getLogger("mindist_bench")


@contextmanager
def on_dask(
    address: str | None, cluster: dict[str, Any] | None, workers: int
) -> Iterator[Callable[[Trial], Future[Outcome]]]:
    """Use the scheduler at `address`, or start the `cluster` with that number of workers."""
    with ExitStack() as stack:
        started = security = None
        try:
            if cluster is not None:
                started = stack.enter_context(_started(cluster))
                if not _is_slurm(started):
                    started.scale(workers)
                address, security = started.scheduler_address, getattr(started, "security", None)
            client = distributed.Client(address, security=security, timeout=_CONNECT_SECONDS)
            stack.enter_context(client)
        except ImportError as error:
            raise InputError(f"{error}; in the checkout: pip install '.[dask]'") from None
        except (OSError, ValueError, TypeError, KeyError, RuntimeError) as error:
            where = "" if address is None else f" at {address}"
            raise InputError(f"cannot use the Dask scheduler{where}: {error}") from None
        if client.scheduler_info()["address"].startswith(("tcp://", "ws://", "ucx://")):
            _log.warning(
                "warning: the scheduler at %s does not use TLS, so anyone who can reach it can "
                "run code on it and its workers",
                address,
            )
        submit: Callable[[Trial], Future[Outcome]]
        submit = partial(client.get_executor(pure=False).submit, run_trial)
        if started is not None and _is_slurm(started):
            # Dask would blame a trial for the walltimes that it happens to meet.
            started.scheduler.allowed_failures = sys.maxsize
            submit = stack.enter_context(SlurmWorkers(started, workers).serving(submit))
        if not client.nthreads():
            _log.warning("note: waiting for workers at %s", address)
        yield submit


@contextmanager
def _started(settings: dict[str, Any]) -> Iterator[Any]:
    options = dict(settings)
    target = options.pop("_target_")
    with ExitStack() as stack:
        with _ctrl_c_kept():
            options = stack.enter_context(secured(find_plugin(target), options))
            cluster = stack.enter_context(make_plugin(target, options, "scale"))
        yield cluster


@contextmanager
def _ctrl_c_kept() -> Iterator[None]:
    """Restore the handler of Ctrl-C, as importing dask-jobqueue makes it exit with status 0."""
    on_ctrl_c = signal.getsignal(signal.SIGINT)
    try:
        yield
    finally:
        if signal.getsignal(signal.SIGINT) != on_ctrl_c:
            signal.signal(signal.SIGINT, on_ctrl_c)


def _is_slurm(cluster: Any) -> bool:
    return batch_system_of(cluster) == "slurm"


def run_trial(trial: Trial) -> Outcome:
    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return _servers.execute(trial, is_cancelled=lambda: task.state == "cancelled")


def sized(cluster: dict[str, Any], settings: Settings) -> dict[str, Any]:
    """Fill in a batch job's `job_cpu` and `memory` from the trials' limits, where they are null."""
    if not cluster.keys() & {"job_cpu", "memory"}:
        return cluster
    trials = cluster.get("cores") or 1
    require_count("executor.cluster.cores", trials)
    limit = settings.memory_limit_mb
    trial_mb = _UNLIMITED_TRIAL_MB if limit is None or math.isinf(limit) else limit
    job_mb = trials * (round(trial_mb * _OVERSHOOT) + _WORKER_MB)
    memory = cluster.get("memory")
    if memory is not None and trial_mb == limit and _megabytes(memory) < trials * trial_mb:
        _log.warning(
            "warning: executor.cluster.memory is %s, so a job may be killed before a trial reaches "
            "memory_limit_mb; with executor.cluster.memory=null it follows the limit",
            memory,
        )
    needs = {"job_cpu": trials * settings.threads, "memory": f"{job_mb}MiB"}
    return {key: needs.get(key) if value is None else value for key, value in cluster.items()}


def _megabytes(memory: Any) -> float:
    try:
        return parse_bytes(memory) / 2**20
    except (ValueError, AttributeError):
        raise InputError(
            f"executor.cluster.memory must be a size such as 10GB, not {memory!r}"
        ) from None
