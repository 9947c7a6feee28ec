"""What the process that starts a `--multirun` learns of its jobs, wherever a launcher runs them."""

import os
import re
import socket
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, NamedTuple

from hydra.core.plugins import Plugins
from hydra.core.utils import JobReturn, JobStatus
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from mindist_bench.cli.overrides import as_typed


class JobEnd(NamedTuple):
    """What a job of a sweep returns. An exception would end the sweep, and hide the other jobs."""

    number: int
    status: int
    is_cut_short: bool
    score: float | None


def this_process() -> tuple[str, int]:
    return socket.gethostname(), os.getpid()


class Sweep:
    """A stand-in for Hydra's launcher that keeps what the jobs of a sweep return.

    Every launcher sends return values back, with or without a shared disk, but `hydra.main` drops
    them.

    Attributes:
        same_folders: the override that resumes the sweep, or `None` if there is no sweep.
    """

    def __init__(self) -> None:
        self.same_folders: str | None = None
        self.ends: list[JobEnd] = []

    @contextmanager
    def listening(self) -> Iterator[None]:
        """Give this object to any sweeper that asks Hydra for a launcher within the block."""
        plugins: Any = Plugins.instance()
        make_launcher = plugins.instantiate_launcher

        def stand_in(hydra_context: Any, task_function: Any, config: DictConfig) -> Sweep:
            with suppress(OmegaConfBaseException):  # The sweeper will raise the same error.
                self.same_folders = _same_folders(config)
            job = partial(task_function, starter=this_process())
            self._launcher = make_launcher(hydra_context, job, config)
            return self

        plugins.instantiate_launcher = stand_in
        try:
            yield
        finally:
            del plugins.instantiate_launcher

    def launch(self, job_overrides: Sequence[Sequence[str]], initial_job_idx: int) -> Any:
        jobs: Sequence[JobReturn] = self._launcher.launch(job_overrides, initial_job_idx)
        for job in jobs:
            if job.status is JobStatus.COMPLETED:
                self.ends.append(job.return_value)
                job.return_value = self.ends[-1].score  # A sweeper takes None for a failed job.
        return jobs


def _same_folders(config: DictConfig) -> str:
    """Write the override that leads each job to its folder again.

    Only the time is filled in, because the rest, such as ${name}, may differ between jobs.
    """
    written: Any = OmegaConf.to_container(config)
    key, path = "hydra.sweep.dir", written["hydra"]["sweep"]["dir"]
    if path == "${out}":
        key, path = "out", written.get("out")
    OmegaConf.select(config, key)  # from here on Hydra keeps this time, and hands it to the jobs

    def time_of(match: re.Match[str]) -> str:
        probe = OmegaConf.create({"time": match[0]})
        OmegaConf.copy_cache(config, probe)
        return str(probe.time)

    return as_typed(key, re.sub(r"(?<!\\)\$\{now:[^}]*\}", time_of, str(path)))
