"""Trials on Dask. Each carries its instance and returns its outcome, so no disk is shared."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager
from typing import Any

import distributed

from mindist_bench.bench.plugins import make_plugin
from mindist_bench.bench.server_pool import ServerPool
from mindist_bench.bench.trial import Outcome, Trial
from mindist_bench.problem.errors import InputError

_CONNECT_SECONDS = 10

_servers = ServerPool()


@contextmanager
def on_dask(
    address: str | None, cluster: dict[str, Any] | None, workers: int
) -> Iterator[Callable[[Trial], Future[Outcome]]]:
    """Use the scheduler at `address`, or start the `cluster` with so many workers."""
    with ExitStack() as stack:
        try:
            if cluster is not None:
                options = {key: value for key, value in cluster.items() if key != "_target_"}
                started = stack.enter_context(make_plugin(cluster["_target_"], options, "scale"))
                started.scale(workers)
                address = started.scheduler_address
            client = stack.enter_context(distributed.Client(address, timeout=_CONNECT_SECONDS))
        except (OSError, ValueError, TypeError, KeyError) as error:
            raise InputError(f"cannot use the Dask scheduler at {address}: {error}") from None
        if not client.nthreads():
            logging.getLogger("mindist_bench").warning("note: waiting for workers at %s", address)
        executor = client.get_executor(pure=False)
        yield lambda trial: executor.submit(run_trial, trial)


def run_trial(trial: Trial) -> Outcome:
    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return _servers.execute(trial, is_cancelled=lambda: task.state == "cancelled")
