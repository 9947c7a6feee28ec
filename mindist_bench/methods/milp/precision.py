"""How far a floating-point solver's figures can be trusted, as whole costs.

A solver takes a variable within its tolerance of 0 or 1 as integral. So it may misjudge a cost by
the tolerance times the sum of each agent's dearest option, and that much is taken off its bound.
"""

import math
from dataclasses import dataclass

from mindist_bench.backends.protocol import USUAL_TOLERANCE
from mindist_bench.problem.market import Market

_TIGHT_TOLERANCE = 1e-8
"""The tolerance that we ask for if the default is too loose.

It is ten times the size below which HiGHS and SCIP take a number for zero.
"""
_ROUNDING = 1e-3
_COST_BITS = 24
"""The most bits of a coefficient. Larger ones are scaled down, as they dwarf the tolerances."""


@dataclass(frozen=True)
class Precision:
    """The link between a solver's objective values and whole costs.

    The solver minimises `(cost - offset) / scale`, and errs by at most `slack` units of cost.

    Attributes:
        tolerance: the tolerance to ask for, where the solver's default is too loose.
        scale: a power of two, so that dividing by it is exact.
    """

    tolerance: float | None
    slack: float
    scale: int
    offset: float

    @classmethod
    def of(
        cls, market: Market, largest_m: float, offset: float, total: float, forced: float = 0
    ) -> "Precision":
        """Choose the tolerance and the scale for a model.

        The model's rows exclude inefficient allocations if `largest_m` × tolerance < 1.

        `total` is the most that the objective's terms can add up to. `forced` is a tolerance that
        holds whatever we ask for, because the user has set it or the backend cannot.
        """
        tolerance = None if max(total, largest_m) * USUAL_TOLERANCE < 0.5 else _TIGHT_TOLERANCE
        slack = _ROUNDING + max(tolerance or USUAL_TOLERANCE, forced) * total
        excess_bits = int(market.cost.max(initial=0)).bit_length() - _COST_BITS
        return cls(
            tolerance, slack, 2**excess_bits if slack >= 1 and excess_bits > 0 else 1, offset
        )

    def at_least(self, figure: float) -> int | None:
        """Return the least cost that the solver's figure can stand for, if it is finite."""
        if not math.isfinite(figure):
            return None
        return max(0, math.ceil(figure * self.scale + self.offset - self.slack))

    def at_most(self, figure: float) -> int | None:
        if not math.isfinite(figure):
            return None
        return math.floor(figure * self.scale + self.offset + self.slack)
