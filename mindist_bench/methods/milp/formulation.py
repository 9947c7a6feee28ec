"""The base class of the integer programs."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

from mindist_bench.problem.market import Market


class Formulation(ABC):
    """An integer program for MINDIST, which any backend can solve.

    A subclass needs only `formulate`. The arguments of its `__init__`, if it has one, are settings
    of an experiment. The time limit also holds while `formulate` runs.

    A subclass may also have `separate(market, model)`, and its model may then admit inefficient
    allocations. When it is called, the model's variables hold an integer solution. It returns or
    yields linear Pyomo inequalities that this solution violates, and none if it accepts it.

    Attributes:
        separates_fractional: whether `separate` is called at fractional points too, on the
            backends that can do so. With "root", that is only done before they branch.
    """

    separates_fractional: bool | str = False

    @abstractmethod
    def formulate(self, market: Market) -> Any:
        """Build a concrete Pyomo model whose solutions are the efficient allocations.

        It has a binary `x[agent, object]` for at least each of the agent's options, and an
        `objective` that minimises the total cost. The objective may include a constant. A
        newcomer's option of getting nothing is the object -1, and may be left out.

        Values that are set on `x` are the solver's start. A Pyomo suffix `priority` says which
        variables Gurobi and SCIP branch on first.

        Args:
            market: the numbers of the instance.
        """

    def columns(self, model: Any) -> Mapping[str, bool | int | float | str | None]:
        """Return further columns of the result table, by name. By default there are none.

        Args:
            model: the model that `formulate` has returned.
        """
        return {}

    def _estimate_nonzeros(self, market: Market) -> float:
        """Estimate the model's size without building it, so that a huge one can be refused."""
        return 0

    def _largest_m(self, market: Market) -> float:
        """Bound the factor by which the model's big-M rows magnify the solver's tolerance."""
        return 2.0 * (market.num_agents + 1)
