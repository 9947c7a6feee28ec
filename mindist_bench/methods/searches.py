"""The methods that are portfolios of engines: `auto` has all, and the others one kind each."""

from dataclasses import dataclass
from typing import ClassVar

from mindist_bench.methods.stable.object_proposing import ObjectProposing
from mindist_bench.problem.errors import require_flag
from mindist_bench.problem.market import Market
from mindist_bench.problem.method import Answer, Budget
from mindist_bench.problem.priorities import Priorities
from mindist_bench.search.engines import ENGINES
from mindist_bench.search.exact import orders
from mindist_bench.search.exact.bisection import BISECTION
from mindist_bench.search.exact.branching import BRANCHING
from mindist_bench.search.exact.cores import CORES
from mindist_bench.search.exact.stayers import STAYERS
from mindist_bench.search.portfolio import Portfolio


@dataclass(frozen=True, kw_only=True)
class _Search:
    """A method that runs a portfolio.

    Attributes:
        presolve: whether the market is pruned, contracted and split first.
    """

    presolve: bool = True

    portfolio: ClassVar[Portfolio]

    def __post_init__(self) -> None:
        require_flag("presolve", self.presolve)

    def prepare(self) -> None:
        self.portfolio.prepare()

    def solve(self, market: Market, budget: Budget) -> Answer:
        return self.portfolio.solve(market, budget, presolve=self.presolve)


class Auto(_Search):
    """The default, which runs every engine that fits and gives more time to those that progress."""

    portfolio = Portfolio(ENGINES)

    def solve_stable(self, market: Market, priorities: Priorities, budget: Budget) -> Answer:
        return ObjectProposing().solve_stable(market, priorities, budget)


class LocalSearch(_Search):
    """The heuristics alone, which run until the time is up or they have long found nothing."""

    portfolio = Portfolio(
        [engine for engine in ENGINES if not engine.proves], stops_when_stalled=True
    )


class OrderSearch(_Search):
    """An exact method that is fast where objects are few, however many agents there are."""

    portfolio = Portfolio([orders.ORDERS], orders.refusal, merge_up_to=1)


class MaxSat(_Search):
    """An exact method, made of the engines that use the SAT solver."""

    portfolio = Portfolio([CORES, BRANCHING, STAYERS, BISECTION])
