"""Random numbers for kernels, whose state is the field `random` of a record."""

from typing import Protocol

import numpy as np

from mindist_bench.search.compiling.kernels import routine, signed

_MULTIPLIER, _INCREMENT, _DROPPED_BITS = np.array(
    [6364136223846793005, 1442695040888963407, 33], np.uint64
)


class RandomState(Protocol):
    random: int


def first_state(seed: int) -> int:
    return int(np.random.SeedSequence(seed).generate_state(1)[0])


@routine
def randint(n: RandomState, limit: int) -> int:
    """Draw an integer in `range(limit)`, from a 64-bit linear congruential generator."""
    n.random = n.random * _MULTIPLIER + _INCREMENT
    return signed(n.random >> _DROPPED_BITS) * limit >> 31


@routine
def uniform(n: RandomState) -> float:
    return randint(n, 2**24) * 2.0**-24
