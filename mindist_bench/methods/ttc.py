"""The method `ttc`: top trading cycles alone."""

from dataclasses import dataclass

from mindist_bench.problem.market import Market
from mindist_bench.problem.method import Answer, Budget
from mindist_bench.search.ttc import top_trading_cycles


@dataclass(frozen=True)
class Ttc:
    """Top trading cycles, as a baseline. It ignores costs and proves no bound."""

    def prepare(self) -> None:
        from mindist_bench.search.ttc import ties  # slow to import, and needed only for ties

        ties.advance.load()

    def solve(self, market: Market, budget: Budget) -> Answer:
        return Answer(top_trading_cycles(market))
