"""The only module that uses Numba. It calls private functions, for three reasons.

Numba's look-up of argument types takes longer than a small kernel runs. Its cache goes by file
times, and watches only a kernel's own file. And loading from that cache imports the whole compiler.
So we compile kernels for their annotations, store them as bytes, and call their entry points.
"""

import pickle
import sys
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import cache, cached_property
from typing import Annotated, Any, get_args, get_origin, get_type_hints

import numba
import numpy as np
from numba.core import serialize, types
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.extending import intrinsic

from mindist_bench.search.compiling.records import Records, dtype_of

CHECKS_BOUNDS = bool(numba.config.BOUNDSCHECK)
"""Whether kernels check their indices, which NUMBA_BOUNDSCHECK=1 turns on."""

# Reference counting would cost more than the work where arrays are passed around.
_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}

# Machine code is unloaded when its compile result is collected.
_loaded: list[CompileResult] = []
_checked_calls: set[Hashable] = set()


def target() -> tuple[object, ...]:
    """List what machine code depends on besides its source: above all, the CPU and its features."""
    cpu = cpu_target.target_context.codegen().magic_tuple()
    return *cpu, numba.__version__, np.__version__, sys.version, CHECKS_BOUNDS


class Inlined:
    """A routine. Numba wraps it only when a kernel is compiled, which keeps imports quick."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    @cached_property
    def _numba_type_(self) -> Any:
        self._wrapped = numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(
            self._function
        )
        return numba.typeof(self._wrapped)


def machine_code(function: Callable[..., Any]) -> bytes:
    """Compile a function for its annotated types, and serialise the result."""
    signature = _signature(function)
    with global_compiler_lock, _with_jit_enabled(), _without_negative_indices():
        dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
        dispatcher.compile(signature)
    code: bytes = serialize.dumps(dispatcher.overloads[signature]._reduce())
    return code


@contextmanager
def _with_jit_enabled() -> Iterator[None]:
    """Enable compilation within the block, even under NUMBA_DISABLE_JIT=1.

    Kernels cannot run as plain Python, so that setting applies to other code only.
    """
    numba.config.reload_config()
    usual, numba.config.DISABLE_JIT = numba.config.DISABLE_JIT, 0
    try:
        yield
    finally:
        numba.config.DISABLE_JIT = usual


@contextmanager
def _without_negative_indices() -> Iterator[None]:
    """Compile without support for negative indices within the block.

    That support costs a tenth of the time, and hides a stray -1 from checks.
    """
    from numba.cpython import slicing

    usual, slicing.fix_index = slicing.fix_index, lambda builder, index, size: index
    try:
        yield
    finally:
        slicing.fix_index = usual


def entry_point(code: bytes) -> Callable[..., Any]:
    with global_compiler_lock:
        result = CompileResult._rebuild(cpu_target.target_context, *pickle.loads(code))
    _loaded.append(result)
    entry: Callable[..., Any] = result.entry_point
    return entry


def require_declared_types(function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    """Raise TypeError unless the arguments match the annotations. Entry points do not check."""
    if (call := (function, _outline(arguments))) in _checked_calls:
        return
    for declared, argument in zip(_signature(function), arguments, strict=True):
        if not _is_instance(numba.typeof(argument), declared):
            raise TypeError(f"{function.__name__} takes {declared}, not {numba.typeof(argument)}")
    _checked_calls.add(call)


def _outline(value: Any) -> Hashable:
    """Make a key that determines a value's Numba type, and is a hundred times faster to compute."""
    if isinstance(value, tuple):
        return type(value), *map(_outline, value)
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.c_contiguous
    return type(value).__name__


def _is_instance(given: Any, declared: Any) -> bool:
    if isinstance(declared, types.BaseTuple) and isinstance(given, types.BaseTuple):
        return len(given) == len(declared) and all(map(_is_instance, given, declared))
    if isinstance(given, types.Array):
        given = given.copy(readonly=False)
    return bool(given == declared)


@cache
def _signature(function: Callable[..., Any]) -> tuple[Any, ...]:
    hints = get_type_hints(function, include_extras=True)
    return tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")


def _numba_type(hint: Any, dimensions: int = 1) -> Any:
    origin, details = get_origin(hint), get_args(hint)
    if origin is Annotated and isinstance(details[1], int):
        return _numba_type(*details)
    if origin is Records:
        return types.Array(_numba_type(details[0]), dimensions, "C")
    if origin not in (None, Annotated):
        # NDArray[X] ends in X or in dtype[X], by NumPy's version.
        element = (get_args(details[-1]) or details)[-1]
        return types.Array(_numba_type(element), dimensions, "C")
    if origin is None and issubclass(hint, tuple):
        fields = get_type_hints(hint, include_extras=True).values()
        return types.BaseTuple.from_types([_numba_type(field) for field in fields], hint)
    return numba.from_dtype(dtype_of(hint))


def _count_trailing_zeros(_: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, False))

    return word(word), emit


def _count_ones(_: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return word(word), emit


bit_count: Callable[[int], int] = intrinsic(_count_ones)
"""In kernels: the number of set bits."""

lowest_bit: Callable[[int], int] = intrinsic(_count_trailing_zeros)
"""In kernels: the position of the lowest set bit, as one instruction."""
