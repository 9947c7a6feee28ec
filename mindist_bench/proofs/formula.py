"""Clauses in the DIMACS convention: variables count from 1, and -v is the negation of v."""

import math
import time

from mindist_bench.problem.errors import TooLargeError

MOST_CLAUSES = 5_000_000
"""The largest formula that is built. So many clauses take about 600 MB."""


class Formula:
    """A growing conjunction of clauses.

    Args:
        reserved: the caller uses the variables up to this one, so new variables start above it.
        deadline: on the clock of `time.monotonic`. After it, `add` raises `TimeoutError`.

    Attributes:
        true: a variable that always holds, so that constants need no cases of their own.
        sums: the sums that are already defined, by their terms and length, to be used again.
    """

    def __init__(self, reserved: int, deadline: float = math.inf) -> None:
        self.num_variables = reserved
        self.true = self.new_variable()
        self.clauses: list[tuple[int, ...]] = [(self.true,)]
        self.sums: dict[tuple[tuple[int, ...], tuple[int, ...], int], tuple[int, ...]] = {}
        self._deadline = deadline

    def new_variable(self) -> int:
        self.num_variables += 1
        return self.num_variables

    def add(self, *literals: int) -> None:
        """Require at least one of the literals."""
        if time.monotonic() > self._deadline:
            raise TimeoutError("the formula was still being built")
        if self.true in literals:
            return
        if len(self.clauses) >= MOST_CLAUSES:
            raise TooLargeError(
                f"the instance is too large: its formula would have over {MOST_CLAUSES:,} clauses"
            )
        false = -self.true
        if false in literals:
            literals = tuple(literal for literal in literals if literal != false)
        self.clauses.append(literals or (false,))
