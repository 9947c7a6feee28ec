"""Counting in unary with totalizers, which are trees of adders.

Every new variable is defined in terms of older ones, so only `at_most_one` excludes any model.
"""

from collections.abc import Sequence
from itertools import combinations

from mindist_bench.proofs.formula import Formula

Count = tuple[int, ...]
"""A number in unary: the digit at index i holds exactly when the number exceeds i."""

_MOST_PAIRED = 6


def at_least(formula: Formula, digits: Count, number: int) -> int:
    """Return the literal that says that a count reaches `number`."""
    if number <= 0:
        return formula.true
    return digits[number - 1] if number <= len(digits) else -formula.true


def add_up(formula: Formula, counts: Sequence[Count], most: int) -> Count:
    """Add up the counts, to at most `most`."""
    if len(counts) <= 1:
        return counts[0][:most] if counts else ()
    half = len(counts) // 2
    left, right = add_up(formula, counts[:half], most), add_up(formula, counts[half:], most)
    if not left or not right:
        return left or right
    key = left, right, min(len(left) + len(right), most)
    if key not in formula.sums:
        formula.sums[key] = _adder(formula, *key)
    return formula.sums[key]


def _adder(formula: Formula, left: Count, right: Count, length: int) -> Count:
    total = tuple(formula.new_variable() for _ in range(length))
    for i in range(len(left) + 1):
        for j in range(min(len(right), length - i) + 1):
            # left ≥ i and right ≥ j give total ≥ i + j, and likewise for ≤.
            reached = at_least(formula, left, i), at_least(formula, right, j)
            formula.add(-reached[0], -reached[1], at_least(formula, total, i + j))
            passed = at_least(formula, left, i + 1), at_least(formula, right, j + 1)
            formula.add(passed[0], passed[1], -at_least(formula, total, i + j + 1))
    return total


def at_most_one(formula: Formula, literals: Sequence[int]) -> None:
    """Require that no two literals hold. In a long list, a new variable stands for each group."""
    if len(literals) <= _MOST_PAIRED:
        for one, other in combinations(literals, 2):
            formula.add(-one, -other)
        return
    leaders = []
    for first in range(0, len(literals), _MOST_PAIRED):
        group, leader = literals[first : first + _MOST_PAIRED], formula.new_variable()
        at_most_one(formula, group)
        formula.add(-leader, *group)
        for literal in group:
            formula.add(-literal, leader)
        leaders.append(leader)
    at_most_one(formula, leaders)
