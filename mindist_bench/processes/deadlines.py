"""Stopping Python code at a deadline, though it never looks at the clock."""

import ctypes
import threading
import time
from collections.abc import Callable
from typing import TypeVar

_REPEAT_SECONDS = 0.05

Value = TypeVar("Value")


class DeadlinePassed(BaseException):
    """Raised inside code that has run past its deadline.

    It is no `Exception`, so that the stopped code does not catch it by accident.
    """


def call_until(deadline: float, function: Callable[[], Value]) -> Value:
    """Call the function, and raise `DeadlinePassed` inside it once `time.monotonic` is past due.

    Like Ctrl-C, this waits for any compiled call that is running. Unlike a signal, it works on
    every thread and platform.
    """
    if time.monotonic() >= deadline:
        raise DeadlinePassed
    target = ctypes.c_ulong(threading.get_ident()), ctypes.py_object(DeadlinePassed)
    is_running, has_ended = True, threading.Event()

    def interrupt() -> None:
        wait = min(deadline - time.monotonic(), threading.TIMEOUT_MAX)
        # Python drops an exception that lands in a finaliser, so it is raised until it works.
        while not has_ended.wait(wait) and is_running:
            ctypes.pythonapi.PyThreadState_SetAsyncExc(*target)
            wait = _REPEAT_SECONDS

    timer = threading.Thread(target=interrupt, daemon=True)
    try:
        timer.start()
        return function()
    finally:
        is_running = False  # This comes first, as an assignment cannot be interrupted.
        has_ended.set()
        timer.join()
