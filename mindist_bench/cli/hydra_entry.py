"""`python -m mindist_bench`: hands the command line to Hydra, and returns the exit status."""

import os
import signal
import sys
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from mindist_bench.cli.config_errors import plainly
from mindist_bench.cli.configuration import (
    flags_for_stored_run,
    shipped_configuration,
    standalone_settings,
    stored_form,
)
from mindist_bench.cli.overrides import as_typed, split_arguments, without_interpolation
from mindist_bench.cli.sweep import JobEnd, Sweep, this_process
from mindist_bench.cli.terminal import exit_status, spare_the_collector
from mindist_bench.cli.unknown_keys import unknown_key

if TYPE_CHECKING:
    from mindist_bench.bench.execution.runner import Experiment

_INTERRUPTED = 130


class _SweepInterrupted(BaseException):
    """Raised to end a sweep whose own process was interrupted in a job. Hydra lets it pass."""


def main() -> int:
    spare_the_collector()
    return exit_status(_launch)


def _launch() -> int:
    overrides, flags = split_arguments(sys.argv[1:])
    sys.argv[1:] = [*overrides, *flags, *flags_for_stored_run(flags)]
    os.environ["HYDRA_FULL_ERROR"] = "1"  # so that errors reach us, and are not printed
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    sweep = Sweep()
    try:
        with _lazy_help_allowed(), sweep.listening(), shipped_configuration(flags) as conf:
            hydra.main(config_path=str(conf), config_name="config", version_base="1.3")(run_job)()
    except _SweepInterrupted:
        _advise(sweep.same_folders)
        return _INTERRUPTED
    except KeyboardInterrupt:
        _advise(sweep.same_folders)
        raise
    except (HydraException, OmegaConfBaseException, ValueError) as error:
        if (
            sweep.ends
            and all(end.score is None for end in sweep.ends)
            and not isinstance(error, HydraException)
        ):
            _say(f"mindist: the sweep failed, and no job had a score: {_in_a_line(error)}")
            return max(1, _sum_up(sweep, is_cut_short=False))
        raise plainly(error, sys.argv[1:]) from None
    except Exception as error:  # A launcher may raise anything, as when a job is killed.
        if sweep.same_folders is None:
            raise
        _say(f"mindist: the sweep failed: {_in_a_line(error)}")
        return max(1, _sum_up(sweep, is_cut_short=True))
    return _sum_up(sweep, is_cut_short=any(end.is_cut_short for end in sweep.ends))


# A launcher's worker imports this module for the function, and so registers the resolver `scaled`.
def run_job(config: DictConfig, starter: tuple[str, int] | None = None) -> JobEnd:
    """Run one Hydra job. In a sweep, `starter` names the process that started the sweep."""
    if starter is None:

        def advise_on(experiment: "Experiment") -> None:
            out = as_typed("out", without_interpolation(str(experiment.folder.path)))
            _advise(f"{out} redo=null" if experiment.has_discarded else out)

        sys.exit(exit_status(lambda: _run(config, _run_folder(config), advise_on)))
    running = HydraConfig.get()
    unfinished: list[Experiment] = []
    own_folder = {"out": running.runtime.output_dir}
    scores: list[float] = []
    try:
        status = exit_status(lambda: _run(config, own_folder, unfinished.append, scores.append))
    except (Exception, SystemExit) as error:  # the other jobs go on
        _say(f"mindist: {_in_a_line(error)}")
        status = 1
    if status == _INTERRUPTED and starter == this_process():
        raise _SweepInterrupted
    return JobEnd(running.job.num, status, bool(unfinished), next(iter(scores), None))


def _run_folder(config: DictConfig) -> dict[str, Any]:
    """Take `hydra.run.dir` for `out`, where Hydra's users expect it, unless `out` is set too."""
    hydra_config = HydraConfig.get()
    if hydra_config.run.dir == "." or hydra_config.job.chdir:
        return {}
    written: Any = OmegaConf.to_container(config)
    if written.get("out") == standalone_settings()["out"]:
        return {"out": hydra_config.run.dir}
    if hydra_config.run.dir != config.get("out"):
        _say("note: hydra.run.dir is not used, as `out` names the run folder")
    return {}


def _run(
    config: DictConfig,
    changes: dict[str, Any],
    on_cut_short: Callable[["Experiment"], None],
    on_score: Callable[[float], None] | None = None,
) -> int:
    from mindist_bench.bench.design.settings import KEYS
    from mindist_bench.cli.experiment import run_experiment

    try:
        resolved: Any = OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
    except OmegaConfBaseException as error:
        raise plainly(error) from None
    for key in resolved:
        if key not in KEYS:
            raise unknown_key(str(key), resolved)
    return run_experiment(resolved | changes, stored_form(resolved), on_cut_short, on_score)


def _sum_up(sweep: Sweep, *, is_cut_short: bool) -> int:
    """Name the failed jobs, as a launcher may have sent their messages to a log."""
    for number, status, *_ in sorted(sweep.ends):
        if status:
            _say(f"mindist: job {number} ended with status {status}")
    if is_cut_short:
        _advise(sweep.same_folders)
    return max((end.status for end in sweep.ends), default=0)


def _advise(override: str | None) -> None:
    if override is not None:
        _say(f"Finished trials are kept; repeat the command with {override}")


def _say(line: str) -> None:
    with suppress(OSError):  # the disk may be full, or the terminal gone
        print(line, file=sys.stderr)


def _in_a_line(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".splitlines()[0]


@contextmanager
def _lazy_help_allowed() -> Iterator[None]:
    """Make Hydra's help texts strings within the block, as Python 3.14's argparse requires."""
    add_argument = ArgumentParser.add_argument

    def add_with_text(parser: ArgumentParser, *names: str, **options: Any) -> Any:
        if not isinstance(options.get("help"), str | None):
            options["help"] = str(options["help"])
        return add_argument(parser, *names, **options)

    ArgumentParser.add_argument = add_with_text  # type: ignore[method-assign,assignment]
    try:
        yield
    finally:
        ArgumentParser.add_argument = add_argument  # type: ignore[method-assign]
