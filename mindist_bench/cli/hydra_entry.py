"""`python -m mindist_bench`: hands the command line to Hydra, and returns the exit status."""

import os
import signal
import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import hydra
from hydra.errors import HydraException
from omegaconf.errors import OmegaConfBaseException

from mindist_bench.cli.config_errors import plainly
from mindist_bench.cli.configuration import CONF, flags_for_stored_run
from mindist_bench.cli.jobs import advise, in_a_line, run_job, say, sum_up
from mindist_bench.cli.overrides import split_arguments
from mindist_bench.cli.sweep import NOTE_FOLDERS, SWEEP
from mindist_bench.cli.terminal import exit_status, spare_the_collector


def main() -> int:
    spare_the_collector()
    return exit_status(_launch)


def _launch() -> int:
    overrides, flags = split_arguments(sys.argv[1:])
    if not {"--shell-completion", "-sc"} & set(flags):  # which takes no second override
        overrides.append(NOTE_FOLDERS)
    sys.argv[1:] = [*overrides, *flags, *flags_for_stored_run(flags)]
    os.environ["HYDRA_FULL_ERROR"] = "1"  # so that errors reach us, and are not printed
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with _lazy_help_allowed():
            hydra.main(config_path=str(CONF), config_name="config", version_base="1.3")(run_job)()
    except KeyboardInterrupt:
        advise(SWEEP.same_folders)
        raise
    except (HydraException, OmegaConfBaseException, ValueError) as error:
        raise plainly(error, sys.argv[1:]) from None
    except Exception as error:  # A launcher may raise anything, as when a job is killed.
        if SWEEP.same_folders is None:
            raise
        say(f"mindist: the sweep failed: {in_a_line(error)}")
        return max(1, sum_up(is_cut_short=True))
    return sum_up(is_cut_short=any(end.is_cut_short for end in SWEEP.ends.values()))


@contextmanager
def _lazy_help_allowed() -> Iterator[None]:
    """Hydra 1.3 gives argparse a help text that is no string, which Python 3.14 rejects."""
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
