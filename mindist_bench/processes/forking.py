"""A forked process for work that cannot be interrupted, or that prints.

A fork copies the locks that other threads hold, but not the threads that would release them, so it
can hang for ever. A process with threads therefore has a helper do the forking. The helper has only
one thread, and is kept for the next time.
"""

import gc
import os
import pickle
import signal
import socket
import sys
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from functools import partial
from importlib import import_module
from multiprocessing.connection import Connection, Pipe
from typing import NoReturn

import cloudpickle
import psutil

from mindist_bench.problem.errors import UnavailableError
from mindist_bench.processes.orphans import die_with_parent
from mindist_bench.processes.programs import ONE_THREAD, start_module

_ENDING_THREAD_SECONDS = 0.02

_idle_helpers: defaultdict[int, list["_Helper"]] = defaultdict(list)
"""The helpers that are not in use, by process, as a fork must not use its parent's."""


class Parent:
    """The child's end of the connection. A solver's threads may share it."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self._sending = connection, threading.Lock()

    def send(self, message: object) -> None:
        with self._sending:
            self._connection.send(message)

    def has_spoken(self) -> bool:
        return self._connection.poll()


Work = Callable[[Parent], None]


@contextmanager
def forked(work: Work, imports: Sequence[str]) -> Iterator[Connection]:
    """Yield a connection to `work`, which is killed with its descendants when the block ends.

    The child's last message is `None`, or the exception that ended it. It has the modules `imports`
    already, so it starts in milliseconds. Ctrl-C reaches only the parent.
    """
    if not hasattr(os, "fork"):
        raise UnavailableError("this method needs a system with fork, such as Linux or macOS")
    ours, theirs = Pipe()
    idle = _idle_helpers[os.getpid()]
    child = (
        _by_helper(work, imports, theirs) if idle or _has_threads() else _fork(work, theirs, ours)
    )
    with ours, theirs, child:
        theirs.close()
        yield ours


def _has_threads() -> bool:
    """Tell whether this process has other threads.

    It counts as the system does, which still lists a thread for a moment after it was joined.
    """
    until = time.monotonic() + _ENDING_THREAD_SECONDS
    while (has_threads := psutil.Process().num_threads() > 1) and time.monotonic() < until:
        time.sleep(0.001)
    return bool(has_threads)


@contextmanager
def _fork(work: Work, connection: Connection, unused: Connection) -> Iterator[None]:
    child = None
    # The signal is blocked and not ignored, because the solvers install handlers of their own.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        if (child := os.fork()) == 0:
            unused.close()
            _serve(work, Parent(connection))
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        yield
    finally:
        if child is not None:
            _kill_with_descendants(child)
            os.waitpid(child, 0)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


class _Helper:
    """A process that runs `_help`. It ends when its connection closes."""

    def __init__(self) -> None:
        self.connection, theirs = Pipe()
        with theirs:
            channel = theirs.fileno()
            self.process = start_module(
                __name__, str(channel), variables=ONE_THREAD, pass_fds=[channel], may_outlive=True
            )


@contextmanager
def _by_helper(work: Work, imports: Sequence[str], connection: Connection) -> Iterator[None]:
    idle, helper = _idle_helpers[os.getpid()], None
    request = imports, sys.path, dict(os.environ), cloudpickle.dumps(work)
    while helper is None or helper.process.poll() is not None:
        try:
            helper = idle.pop()
        except IndexError:
            helper = _Helper()
    helper.connection.send(request)
    with _as_socket(helper.connection) as channel:
        socket.send_fds(channel, [b"!"], [connection.fileno()])
    try:
        yield
    finally:
        with suppress(EOFError, OSError):  # If the helper has died, so has its child.
            helper.connection.send("stop")
            helper.connection.recv()
            idle.append(helper)


def _help(requests: Connection) -> None:
    while True:
        imports, sys.path[:], environment, pickled = requests.recv()
        with _as_socket(requests) as channel:
            (descriptor,) = socket.recv_fds(channel, 1, 1)[1]
        for name in imports:
            with suppress(Exception):  # The child will meet the same failure, and report it.
                import_module(name)
        work = partial(_unpickled, pickled, environment)
        with closing(Connection(descriptor)) as connection, _fork(work, connection, requests):
            connection.close()
            requests.recv()
        requests.send("stopped")


def _unpickled(pickled: bytes, environment: dict[str, str], parent: Parent) -> None:
    os.environ.clear()
    os.environ.update(environment)
    pickle.loads(pickled)(parent)


def _as_socket(connection: Connection) -> socket.socket:
    return socket.socket(fileno=os.dup(connection.fileno()))


def _kill_with_descendants(child: int) -> None:
    for process in [(parent := psutil.Process(child)), *parent.children(recursive=True)]:
        with suppress(psutil.NoSuchProcess):
            process.kill()


def _serve(work: Work, parent: Parent) -> NoReturn:
    try:
        die_with_parent()
        gc.disable()  # a model is millions of small objects, and none is garbage
        silence = os.open(os.devnull, os.O_WRONLY)
        for stream in (1, 2):
            os.dup2(silence, stream)
        work(parent)
        parent.send(None)
    except Exception as error:
        parent.send(error)
    finally:
        os._exit(0)


if __name__ == "__main__":
    with suppress(EOFError, OSError):
        _help(Connection(int(sys.argv[1])))
