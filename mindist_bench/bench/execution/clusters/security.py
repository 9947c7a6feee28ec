"""Authentication for the Dask clusters that we start, as whoever connects can run code.

Dask also opens an HTTP port on each scheduler and worker, and has no setting against that. They
therefore preload this module, whose `dask_setup` closes the port.
"""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import dask.config
import distributed

_LOOPBACK = "127.0.0.1:0"


def dask_setup(node: Any) -> None:
    if (http_server := node.services.pop("dashboard", None)) is not None:
        http_server.stop()


@contextmanager
def secured(kind: Any, options: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Yield the options for a secure cluster of that class, which hold only within this context.

    A `security`, a protocol or a `dashboard_address` that the user has set is kept.
    """
    options = dict(options)
    settings: dict[str, Any] = {"distributed.worker.preload": _preloads("worker")}
    if batch_system := batch_system_of(kind):
        given = options.get("worker_extra_args")
        if given is None:
            given = dask.config.get(f"jobqueue.{batch_system}.worker-extra-args")
        preloads = [word for name in _preloads("worker") for word in ("--preload", name)]
        no_http = ["--no-dashboard", "--dashboard-address", _LOOPBACK, *preloads]
        options["worker_extra_args"] = [*given, *no_http]
        scheduler = options.get("scheduler_options")
        if scheduler is None:
            scheduler = dask.config.get(f"jobqueue.{batch_system}.scheduler-options", {})
        scheduler = options["scheduler_options"] = dict(scheduler)
    elif isinstance(kind, type) and issubclass(kind, distributed.LocalCluster):
        scheduler = options["scheduler_kwargs"] = dict(options.get("scheduler_kwargs") or {})
        scheduler.setdefault("dashboard_address", options.get("dashboard_address"))
    else:
        yield options
        return
    if scheduler.get("dashboard_address") is None:
        scheduler |= {"dashboard": False, "dashboard_address": _LOOPBACK}
        settings["distributed.scheduler.preload"] = _preloads("scheduler")
        settings["distributed.scheduler.http.routes"] = []
    if options.get("security") is False:
        del options["security"]
    elif options.get("security") is None and not _names_plain_protocol(options | scheduler):
        if batch_system == "slurm":
            # With security=True, dask-jobqueue would hand the key over through a shared disk.
            options["protocol"] = "tls://"
            settings |= _temporary_tls()
        else:
            options["security"] = True
    with dask.config.set(settings):
        yield options


def batch_system_of(kind: Any) -> str | None:
    """Name the batch system, such as "slurm" or "pbs", of a cluster class of dask-jobqueue."""
    return getattr(getattr(kind, "job_cls", None), "config_name", None)


def worker_exports() -> list[str]:
    """Write the lines of a job script that give its worker this process's TLS credentials."""
    names = ["ca-file", "worker.cert", "worker.key"]
    values = {f"tls.{name}": dask.config.get(f"distributed.comm.tls.{name}") for name in names}
    values["require-encryption"] = dask.config.get("distributed.comm.require-encryption")
    return [
        f"export DASK_DISTRIBUTED__COMM__{_as_variable(key)}={shlex.quote(str(value))}"
        for key, value in values.items()
        if value is not None
    ]


def _as_variable(key: str) -> str:
    return key.upper().replace(".", "__").replace("-", "_")


def _names_plain_protocol(options: dict[str, Any]) -> bool:
    addresses = [str(options.get(key)) for key in ("host", "contact_address")]
    protocols = [options.get("protocol"), *(address for address in addresses if "://" in address)]
    return any(name and not str(name).startswith("tls") for name in protocols)


def _preloads(role: str) -> list[str]:
    return list(dict.fromkeys([__name__, *dask.config.get(f"distributed.{role}.preload")]))


def _temporary_tls() -> dict[str, Any]:
    """Make Dask's settings for a new certificate and key, which every role shares."""
    security = distributed.Security.temporary()
    tls = {"ca-file": security.tls_ca_file}
    for role in ("scheduler", "worker", "client"):
        credentials = security.get_tls_config_for_role(role)
        tls |= {f"{role}.{part}": credentials[part] for part in ("cert", "key")}
    settings = {f"distributed.comm.tls.{name}": value for name, value in tls.items()}
    return settings | {"distributed.comm.require-encryption": True}
