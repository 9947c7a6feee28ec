"""Printing that leaves users' text as it is. Rich is slow to import, so it is imported late."""

import atexit
import gc
import io
import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from mindist_bench.problem.errors import InputError, TooLargeError, UnavailableError

if TYPE_CHECKING:
    import pandas as pd
    from rich.console import Console

_PIPE_WIDTH = 200
_OBJECTS_PER_COLLECTION = 200_000


def console(*, stderr: bool = False) -> "Console":
    from rich.console import Console

    is_terminal = (sys.stderr if stderr else sys.stdout).isatty()
    width = None if is_terminal else _PIPE_WIDTH
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def print_table(frame: "pd.DataFrame") -> None:
    from rich import box
    from rich.table import Table

    from mindist_bench.bench.report.tables import as_text

    headers, rows, numeric = as_text(frame)
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True, padding=(0, 0, 0, 1))
    for at, (header, is_number) in enumerate(zip(headers, numeric, strict=True)):
        table.add_column(
            header, justify="right" if is_number else "left", no_wrap=at == 0, overflow="fold"
        )
    for row in rows:
        table.add_row(*row)
    console().print(table)


def print_alarms(lines: list[str]) -> None:
    for line in lines:
        console().print(line, style="bold red", soft_wrap=True)


@contextmanager
def log_shown() -> Iterator[None]:
    """Print the package's whole log to standard error, where otherwise only its notes go."""
    log, handler = logging.getLogger("mindist_bench"), logging.StreamHandler()
    usual = log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(usual)


def spare_the_collector() -> None:
    """Run the garbage collector less often, as it would scan the libraries again and again."""
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)


def exit_status(command: Callable[[], int]) -> int:
    """Run a command, and turn each failure that we expect into a message."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = command()
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader left, as `head` does. Without this Python complains again at exit.
        sys.stdout = io.StringIO()
        return 1
    except InputError as error:
        return _fail(error, 2)
    except (TooLargeError, UnavailableError, OSError) as error:
        return _fail(error, 1)
    except MemoryError:
        return _fail("out of memory", 1)
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    return status


def _fail(cause: object, status: int) -> int:
    print(f"mindist: {cause}", file=sys.stderr)
    return status
