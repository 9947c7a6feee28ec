"""Clauses in the DIMACS convention: variables count from 1, and -v is the negation of v."""

from mindist_bench.problem.errors import TooLargeError

MOST_CLAUSES = 5_000_000
"""About 1 GB in Python, and far more than a SAT solver refutes in a day."""


class Formula:
    """A growing conjunction of clauses. Variables 1 to `reserved` are the caller's to interpret.

    Attributes:
        true: a variable that always holds, so that constants need no cases of their own.
    """

    def __init__(self, reserved: int) -> None:
        self.num_variables = reserved
        self.true = self.new_variable()
        self.clauses: list[tuple[int, ...]] = [(self.true,)]

    def new_variable(self) -> int:
        self.num_variables += 1
        return self.num_variables

    def add(self, *literals: int) -> None:
        """Require at least one of the literals."""
        if self.true in literals:
            return
        if len(self.clauses) >= MOST_CLAUSES:
            raise TooLargeError(f"the formula would have more than {MOST_CLAUSES:,} clauses")
        false = -self.true
        self.clauses.append(tuple(literal for literal in literals if literal != false) or (false,))
