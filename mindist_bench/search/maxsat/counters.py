"""Counting in unary: the j-th literal of a counter says "more than j"."""

from collections.abc import Sequence

from mindist_bench.search.sat.formula import ALWAYS, NEVER, Cnf

Counter = Sequence[int]


def add_up(formula: Cnf, left: Counter, right: Counter, cap: int, *, exact: bool) -> Counter:
    """Add two counters, up to `cap` digits.

    Unless `exact`, a digit may be true above the sum too.
    """
    if not left or not right:
        return left or right
    total = [formula.new() for _ in range(min(cap, len(left) + len(right)))]
    for i, (left_has, left_exceeds) in enumerate(zip([ALWAYS, *left], [*left, NEVER], strict=True)):
        for j in range(min(len(right), len(total) - i) + 1):
            if i + j > 0:
                formula.add([total[i + j - 1], left_has ^ 1, right[j - 1] ^ 1 if j else NEVER])
            if exact and i + j < len(total):
                formula.add([total[i + j] ^ 1, left_exceeds, digit(right, j)])
    return total


def count(formula: Cnf, literals: Sequence[int], cap: int, *, exact: bool) -> Counter:
    return add_up_all(formula, [[literal] for literal in literals], cap, exact=exact)


def add_up_all(formula: Cnf, counters: Sequence[Counter], cap: int, *, exact: bool) -> Counter:
    if len(counters) <= 1:
        return counters[0] if counters else []
    half = len(counters) // 2
    left, right = (
        add_up_all(formula, side, cap, exact=exact) for side in (counters[:half], counters[half:])
    )
    return add_up(formula, left, right, cap, exact=exact)


def digit(counter: Counter, position: int) -> int:
    """Return the literal for "more than `position`", also beyond the counter's ends."""
    return ALWAYS if position < 0 else counter[position] if position < len(counter) else NEVER
