"""Counting true literals in unary, by totalizers (Bailleux and Boufkhad, 2003)."""

from collections.abc import Sequence
from itertools import combinations

from mindist_bench.proofs.formula import Formula

Count = list[int]
"""Entry i holds exactly when more than i of the counted literals do."""

_MOST_PAIRED = 6


def at_least(formula: Formula, digits: Count, number: int) -> int:
    """The literal that says that a count reaches `number`."""
    if number <= 0:
        return formula.true
    return digits[number - 1] if number <= len(digits) else -formula.true


def add_up(formula: Formula, left: Count, right: Count, most: int) -> Count:
    """The first `most` digits of the sum. Each term must be whole, or have that many digits."""
    if not left or not right:
        return (left or right)[:most]
    total = [formula.new_variable() for _ in range(min(len(left) + len(right), most))]
    for i in range(len(left) + 1):
        for j in range(min(len(right), len(total) - i) + 1):
            reached = at_least(formula, left, i), at_least(formula, right, j)
            formula.add(-reached[0], -reached[1], at_least(formula, total, i + j))
            if i + j < len(total):
                passed = at_least(formula, left, i + 1), at_least(formula, right, j + 1)
                formula.add(*passed, -at_least(formula, total, i + j + 1))
    return total


def count(formula: Formula, literals: Sequence[int], most: int) -> Count:
    """The first `most` digits of the number of true literals."""
    if len(literals) <= 1:
        return list(literals[:most])
    half = len(literals) // 2
    left, right = count(formula, literals[:half], most), count(formula, literals[half:], most)
    return add_up(formula, left, right, most)


def at_most_one(formula: Formula, literals: Sequence[int]) -> None:
    """In a long list, a new variable stands for "one of these few", and joins the end."""
    waiting = list(literals)
    at = 0
    while len(waiting) - at > _MOST_PAIRED:
        few, any_of_few = waiting[at : at + _MOST_PAIRED], formula.new_variable()
        at_most_one(formula, few)
        for literal in few:
            formula.add(-literal, any_of_few)
        formula.add(-any_of_few, *few)
        waiting.append(any_of_few)
        at += _MOST_PAIRED
    for one, other in combinations(waiting[at:], 2):
        formula.add(-one, -other)
