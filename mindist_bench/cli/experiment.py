"""Running an experiment at the terminal: a progress bar, then the report."""

import signal
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from rich import progress

from mindist_bench.bench.environment import describe_environment
from mindist_bench.bench.executors import make_executor
from mindist_bench.bench.plan import Planned, make_plan
from mindist_bench.bench.runner import carry_out, stored_outcomes
from mindist_bench.bench.schedule import Schedule
from mindist_bench.bench.settings import Settings
from mindist_bench.bench.store import RunFolder
from mindist_bench.bench.trial import Outcome
from mindist_bench.cli.terminal import console


def run_experiment(
    config: dict[str, Any], config_text: str, on_cut_short: Callable[[Path], None]
) -> int:
    """`on_cut_short` is told the folder of a run that stops early and can be resumed."""
    settings = Settings.from_config(config)
    executor, plan = make_executor(settings), make_plan(settings)
    folder = RunFolder(Path(str(settings.out)))
    _stop_as_on_ctrl_c()
    with folder.claim():
        stored = stored_outcomes(plan, folder)
        try:
            with executor as submit, _progress_bar() as bar:
                folder.begin(
                    settings.name, [p.cells for p in plan], config_text, describe_environment()
                )
                print(
                    f"{len(plan)} trials, {len(stored)} already stored in {folder.path}",
                    flush=True,
                )
                task = bar.add_task("", total=len(plan))

                def advance(planned: Planned, outcome: Outcome) -> None:
                    cells = planned.cells
                    last = f"{cells['solver']}, {cells['agents']} agents: {outcome.status}"
                    bar.update(task, advance=1, description=last)

                schedule = Schedule(plan, skip_after_failure=settings.skip_after_failure)
                carry_out(plan, schedule, stored, folder, submit, advance)
            from mindist_bench.cli.commands.report import report_on

            return report_on(folder.path)
        except (KeyboardInterrupt, OSError):
            on_cut_short(folder.path)
            raise


def _stop_as_on_ctrl_c() -> None:
    """For a batch system's polite stop and, except under nohup, a closed terminal."""
    if threading.current_thread() is threading.main_thread():  # a launcher may use another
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
