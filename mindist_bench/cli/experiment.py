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
    config: dict[str, Any],
    config_text: str,
    on_cut_short: Callable[[Experiment], None],
    on_score: Callable[[float], None] | None,
) -> int:
    """Run an experiment, print its summary, and return the exit status.

    Args:
        config: the resolved configuration.
        config_text: the same, as the run folder stores it.
        on_cut_short: gets the experiment if it stops early and can be resumed.
        on_score: in a sweep, gets the job's score if it has one.
    """
    settings = Settings.from_config(config)
    experiment = Experiment(settings, config_text)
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
            from mindist_bench.bench.results.loading import load_run
            from mindist_bench.cli.commands.report import print_score, report_on

            run = load_run(folder)
            status = report_on(run, folder)
            for note in reuse.omissions:
                print(f"note: {note}")
            is_scored = status == 0 and (on_score is not None or settings.score is not None)
            score = print_score(run.results, settings.score) if is_scored else None
            if on_score is not None and score is not None:
                on_score(score)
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
