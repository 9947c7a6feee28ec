"""Showing an experiment at the terminal: a progress bar, and then the report's summary."""

import signal
import threading
from collections.abc import Callable
from typing import Any

from rich import progress

from mindist_bench.bench.design.settings import Settings
from mindist_bench.bench.execution.runner import Experiment
from mindist_bench.bench.results.rows import Row
from mindist_bench.cli.terminal import console


def run_experiment(
    config: dict[str, Any], config_text: str, on_cut_short: Callable[[Experiment], None]
) -> int:
    """If the run stops early and can be resumed, `on_cut_short` is called with it."""
    experiment = Experiment(Settings.from_config(config), config_text)
    folder = experiment.folder.path
    _stop_as_on_ctrl_c()
    with experiment.claim() as reuse:
        try:
            trials, stored = len(reuse.records), len(reuse.outcomes)
            notes = "".join(f"\nnote: {note}" for note in reuse.changes)
            print(f"{trials} trials, {stored} already stored in {folder}{notes}", flush=True)
            with _progress_bar() as bar:
                task = bar.add_task("", total=trials)

                def advance(row: Row) -> None:
                    last = f"{row['solver']}, {row['agents']} agents: {row['status']}"
                    bar.update(task, advance=1, description=last)

                experiment.run(reuse, advance)
            from mindist_bench.cli.commands.report import report_on

            status = report_on(folder)
            for note in reuse.omissions:
                print(f"note: {note}")
            return status
        except (KeyboardInterrupt, OSError):
            on_cut_short(experiment)
            raise


def _stop_as_on_ctrl_c() -> None:
    """Treat a batch system's SIGTERM like Ctrl-C, and also a closed terminal unless under nohup."""
    if threading.current_thread() is threading.main_thread():  # A launcher may use another thread.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
            signal.signal(signal.SIGHUP, signal.default_int_handler)


def _progress_bar() -> progress.Progress:
    return progress.Progress(
        progress.BarColumn(bar_width=24),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
        console=console(stderr=True),
        refresh_per_second=2,
    )
