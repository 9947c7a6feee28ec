"""How a proof can fail, besides running out of time or space."""

from mindist_bench.problem.market import IntArray


class ProofError(Exception):
    """Raised if a proof could not be made, or does not hold. The message says why."""


class CheaperAllocationError(ProofError):
    """Raised if the plan is not optimal: `assignment` passed the check, and costs only `cost`."""

    def __init__(self, assignment: IntArray, cost: int | float) -> None:
        super().__init__(assignment, cost)
        self.assignment, self.cost = assignment, cost

    def __str__(self) -> str:
        return f"the SAT solver found an efficient allocation that costs only {self.cost:,}"
