"""An engine is a generator that works on one component, a few milliseconds at a time."""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from mindist_bench.problem.market import IntArray, Market
from mindist_bench.search.compiling.kernels import Kernel
from mindist_bench.search.component import Component

LONGEST_SLICE = 4_000_000
_FIRST_SLICE = 100_000


class Slice(NamedTuple):
    """What an engine yields each time that it pauses.

    Attributes:
        work: counted operations of a few nanoseconds each. The clock is never read, so a run
            can be repeated.
        assignment: an efficient assignment, if one was found.
        bound: no efficient assignment costs less than both this and the component's cutoff.
    """

    work: float
    assignment: IntArray | None = None
    bound: int = 0


Value = TypeVar("Value")
Slices = Generator[Slice, None, None]
SlicesThen = Generator[Slice, None, Value]
"""A generator of slices that ends with a value, for `value = yield from …`."""


@dataclass(frozen=True, kw_only=True)
class Engine:
    """One algorithm that improves a component's lower or upper bound.

    Attributes:
        name: what `--verbose` calls it.
        run: takes the component and a seed. It may return once it has nothing more to give.
            Another thread may improve or solve the component at any moment, so every loop must
            yield or end, whatever state it finds the component in.
        kernels: every kernel that `run` calls.
        fits: whether it can work on a market at all. The scheduler finds out how well.
        leads: whether its proof is the likeliest to finish first on a market that it fits. It
            then gets most of the work on bounds, even while it has no progress to show.
        set_up: the work that it does on a market before its first slice, and cannot pause.
        proves: whether it yields lower bounds. If not, the scheduler treats it as a heuristic.
        doublings_per_move: how often the work of its whole proof doubles for each move by which
            its bound is still short. From this the scheduler guesses which proof is nearest.
        first_gain_per_option: for a heuristic that gains in rare, large steps, the work for each
            option that its first may take. It is favoured for that long, and while it gains.
        is_parallel: whether a second copy, with another seed, is of use to a second thread.
    """

    name: str
    run: Callable[[Component, int], Slices]
    kernels: tuple[Kernel[..., Any], ...] = ()
    fits: Callable[[Market], bool] = lambda market: True
    leads: Callable[[Market], bool] = lambda market: False
    set_up: Callable[[Market], float] = lambda market: 0
    proves: bool = True
    doublings_per_move: float = 1
    first_gain_per_option: float = 0
    is_parallel: bool = False


def slice_after(work: float) -> int:
    """Choose the length of the slice after `work`. Early ones are short, for easy components."""
    return int(min(LONGEST_SLICE, _FIRST_SLICE + work / 4))
