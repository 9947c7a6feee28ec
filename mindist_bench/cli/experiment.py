"""Running an experiment at the terminal: a progress bar, then the report."""

import signal
import sys
from contextlib import suppress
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
from mindist_bench.cli.commands.report import report_on
from mindist_bench.cli.terminal import console


def run_experiment(config: dict[str, Any], config_text: str) -> int:
    settings = Settings.from_config(config)
    executor, plan = make_executor(settings), make_plan(settings)
    folder = RunFolder(Path(str(settings.out)))
    # A batch system's polite stop is handled like Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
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
        except (KeyboardInterrupt, OSError):
            with suppress(OSError):
                print(
                    f"Finished trials are kept; repeat the command with out={folder.path}",
                    file=sys.stderr,
                )
            raise
        return report_on(folder.path)


def _progress_bar() -> progress.Progress:
    return progress.Progress(
        progress.BarColumn(bar_width=24),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
        console=console(stderr=True),
        refresh_per_second=2,
    )
