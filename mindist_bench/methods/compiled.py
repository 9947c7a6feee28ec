"""The one way in which hot loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import overload

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a loop that allocates nothing, and that Python calls.

    Kernels run without the interpreter's lock, so threads use several cores. Reference counting
    is off because it would cost more than the work when arrays are passed around. Numba renews
    its disk cache only when the kernel's own file changes: after editing a `routine` in another
    file, delete `__pycache__`.
    """
    return cast(Function, _compile(function, cache=True, nogil=True))


def routine(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, _compile(function, no_cpython_wrapper=True, forceinline=True))


def _compile(function: Callable[..., Any], **options: Any) -> Any:
    options |= {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}
    return njit(**options)(function)


def lowest_bit(word: int) -> int:
    """The position of the lowest set bit: one instruction in compiled code."""
    return (word & -word).bit_length() - 1


@overload(lowest_bit, jit_options={"_nrt": False})  # type: ignore[untyped-decorator]
def _compiled_lowest_bit(word):  # type: ignore[no-untyped-def]
    return lambda word: trailing_zeros(word)
