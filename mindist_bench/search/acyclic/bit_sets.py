"""Sets of agents or objects, as rows of 64-bit words."""

import numpy as np

from mindist_bench.problem.market import BoolArray, IntArray
from mindist_bench.search.compiling.kernels import lowest_bit, routine


def as_words(sets: BoolArray) -> IntArray:
    padded = np.pad(sets, [(0, 0), (0, -sets.shape[1] % 64)])
    words: IntArray = np.packbits(padded, axis=1, bitorder="little").copy().view("<i8")
    return words


@routine
def next_member(members: IntArray, words: int, start: int) -> int:
    """Find the first member from `start` on, within the first `words` words, or return -1."""
    for word in range(start >> 6, words):
        bits = members[word] & (-1 << (start & 63) if word == start >> 6 else -1)
        if bits:
            return 64 * word + lowest_bit(bits)
    return -1


@routine
def has(members: IntArray, member: int) -> bool:
    return bool(members[member >> 6] >> (member & 63) & 1)


@routine
def bit(member: int, word: int) -> int:
    """Return one word of the set that has just this member."""
    return int(word == member >> 6) << (member & 63)
