"""Top trading cycles: an efficient assignment in near-linear time, though seldom the nearest."""

from mindist_bench.problem.market import IntArray, Market
from mindist_bench.search.ttc import strict


def top_trading_cycles(market: Market, assignment: IntArray | None = None) -> IntArray:
    """An efficient assignment that leaves nobody worse off than `assignment` or the endowment."""
    held = market.home if assignment is None else market.chosen_options(assignment)
    if not market.has_ties:
        return market.target[strict.trade(market, held)]
    from mindist_bench.search.ttc import ties  # slow to import

    return market.target[ties.trade(market, held)]
