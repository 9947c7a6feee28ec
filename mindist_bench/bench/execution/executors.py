"""Where trials run: on this machine, or on Dask's workers."""

import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from mindist_bench.bench.design.settings import Settings
from mindist_bench.bench.design.trials import Trial
from mindist_bench.bench.execution.server_pool import ServerPool, require_fork
from mindist_bench.bench.results.environment import usable_cores
from mindist_bench.bench.results.rows import Outcome
from mindist_bench.problem.errors import InputError, require_options, unknown_choice

Submit = Callable[[Trial], Future[Outcome]]

_log = logging.getLogger("mindist_bench")


def make_executor(settings: Settings) -> AbstractContextManager[Submit]:
    """Check the settings now. The executor starts when entered, and stops all trials when left."""
    require_fork()
    options = dict(settings.executor) if isinstance(settings.executor, dict) else {}
    name = options.pop("name", None)
    executors: dict[str, Callable[..., Any]] = {"local": _local, "dask": _dask}
    if name not in list(executors):
        raise unknown_choice("executor", name, executors)
    require_options(executors[name], ["settings", *options], f"the executor {name!r}")
    executor: AbstractContextManager[Submit] = executors[name](settings, **options)
    return executor


@contextmanager
def _local(settings: Settings) -> Iterator[Submit]:
    if (busy := settings.workers * settings.threads) > usable_cores():
        _log.warning(
            "warning: workers × threads is %d, more than the %d cores, so times will be inflated",
            busy,
            usable_cores(),
        )
    servers, leaving = ServerPool(), threading.Event()
    pool = ThreadPoolExecutor(settings.workers)
    try:
        yield lambda trial: pool.submit(servers.execute, trial, leaving.is_set)
    finally:
        leaving.set()
        pool.shutdown(cancel_futures=True)
        servers.close()


def _dask(
    settings: Settings, address: str | None = None, cluster: dict[str, Any] | None = None
) -> AbstractContextManager[Submit]:
    if (address is None) == (cluster is None):
        raise InputError("give the scheduler's address: executor.address=tls://HOST:PORT")
    try:
        from mindist_bench.bench.execution.clusters.client import on_dask, sized
    except ImportError:
        raise InputError("Dask is not installed; in the checkout: pip install '.[dask]'") from None
    if cluster is not None:
        if not isinstance(cluster, dict) or "_target_" not in cluster:
            raise InputError("executor.cluster must be a block with a `_target_`")
        cluster = sized(cluster, settings)
    return on_dask(address, cluster, settings.workers)
