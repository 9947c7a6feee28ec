"""A forked process for work that cannot be interrupted, or that prints."""

import gc
import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing.connection import Connection, Pipe
from typing import NoReturn

from mindist_bench.backends.orphans import die_with_parent
from mindist_bench.problem.errors import UnavailableError


@contextmanager
def forked(work: Callable[[Connection], None]) -> Iterator[Connection]:
    """A connection to `work`, which is killed when the block ends.

    The child's last message is `None`, or the exception that ended it. It has all our imports, so
    it starts in milliseconds. Ctrl-C reaches only the parent.
    """
    if not hasattr(os, "fork"):
        raise UnavailableError("this method needs a system with fork, such as Linux or macOS")
    ours, theirs = Pipe()
    child = None
    # Blocked, not ignored: the solvers install handlers of their own.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        if (child := os.fork()) == 0:
            ours.close()
            _serve(work, theirs)
        theirs.close()
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        yield ours
    finally:
        if child is not None:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
        ours.close()
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _serve(work: Callable[[Connection], None], connection: Connection) -> NoReturn:
    try:
        die_with_parent()
        gc.disable()  # a model is millions of small objects, and none is garbage
        silence = os.open(os.devnull, os.O_WRONLY)
        for stream in (1, 2):
            os.dup2(silence, stream)
        work(connection)
        connection.send(None)
    except Exception as error:
        connection.send(error)
    finally:
        os._exit(0)
