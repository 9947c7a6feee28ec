"""The one way in which hot loops are compiled, and where their machine code is kept."""

import hashlib
import os
import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite.binding import get_host_cpu_name
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import overload

Function = TypeVar("Function", bound=Callable[..., Any])


def _cache_folder() -> Path:
    """Named after all the compiled sources, as Numba itself watches only a kernel's own file."""
    package = Path(__file__).parent
    sources = [
        path
        for path in sorted(package.rglob("*.py"))
        if b"@kernel" in (text := path.read_bytes()) or b"@routine" in text
    ]
    stamps = [(str(path), path.stat().st_mtime_ns) for path in sources]
    facts = repr([stamps, numba.__version__, sys.version, get_host_cpu_name()])
    default = package / "__pycache__" if os.access(package, os.W_OK) else None
    base = os.environ.get("NUMBA_CACHE_DIR") or default or os.path.expanduser("~/.cache/mindist")  # noqa: PTH111
    return Path(base) / f"kernels-{hashlib.sha256(facts.encode()).hexdigest()[:16]}"


CACHE = _cache_folder()
CHECKS_TYPES = False


def kernel(function: Function) -> Function:
    """Compile a loop that Python calls, and that allocates nothing.

    Kernels run without the interpreter's lock, so threads use several cores. Reference counting
    is off, because it would cost more than the work where arrays are passed around.

    Every call must pass the same types as the first. Numba's own look-up of the types takes longer
    than a small kernel runs, so it is done once; `CHECKS_TYPES` repeats it, for the tests.
    """
    config: Any = numba.config
    usual, config.CACHE_DIR = config.CACHE_DIR, str(CACHE)
    try:
        dispatcher = _compile(function, cache=True, nogil=True)
    except RuntimeError:  # no folder can be written to
        dispatcher = _compile(function, nogil=True)
    finally:
        config.CACHE_DIR = usual
    entry_points: list[Callable[..., Any]] = []

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if CHECKS_TYPES or not entry_points:
            entry_points[:] = [dispatcher.compile(tuple(map(numba.typeof, arguments)))]
            if len(dispatcher.signatures) > 1:
                raise TypeError(f"{function.__name__} was called with new types")
        return entry_points[0](*arguments)

    return cast(Function, call)


def routine(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, _compile(function, no_cpython_wrapper=True, forceinline=True))


def _compile(function: Callable[..., Any], **options: Any) -> Any:
    options |= {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}
    return numba.njit(**options)(function)


def lowest_bit(word: int) -> int:
    """The position of the lowest set bit: one instruction in compiled code."""
    return (word & -word).bit_length() - 1


@overload(lowest_bit, jit_options={"_nrt": False})  # type: ignore[typeddict-unknown-key]
def _compiled_lowest_bit(word):  # type: ignore[no-untyped-def]
    return lambda word: trailing_zeros(word)  # type: ignore[call-arg]
