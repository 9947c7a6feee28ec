"""One line on a terminal that says what a long command is doing."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from mindist_bench.cli.terminal import console


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """Yield the function that sets the line's text. Nothing is drawn into a pipe or a file."""
    if not sys.stderr.isatty():
        yield lambda text: None
        return
    from rich.progress import Progress, SpinnerColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TimeElapsedColumn(), "{task.description}"
    with Progress(*columns, console=console(stderr=True), transient=True) as display:
        task = display.add_task("", total=None)
        yield lambda text: display.update(task, description=text)
