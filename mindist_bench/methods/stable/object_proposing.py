"""The method `object-proposing`, which `auto` uses where there are priorities."""

from dataclasses import dataclass

import numpy as np

from mindist_bench.methods.stable import lottery
from mindist_bench.methods.stable.offers import Offers, make_offers
from mindist_bench.problem.market import NOTHING, IntArray, Market
from mindist_bench.problem.method import OUT_OF_TIME_FOR_STABILITY, Answer, Budget
from mindist_bench.problem.priorities import Priorities


@dataclass(frozen=True)
class ObjectProposing:
    """The stable allocation that moves the fewest agents; with ties, the fewest for one lottery.

    The offers that need no tie broken come first. Whoever they move must move in every stable
    allocation, which is the bound.
    """

    def solve_stable(self, market: Market, priorities: Priorities, budget: Budget) -> Answer:
        standing, tier = priorities.standings(market), lottery.tiers(market)

        def offer_within_ties(options: IntArray) -> Offers:
            return make_offers(market, options, tier[options], standing[options], budget.deadline)

        offers = offer_within_ties(np.arange(market.num_options))
        bound = _least_cost(market, offers.remaining)
        # A holder turns down what is no better than its own, whatever the lottery says.
        is_worthwhile = market.is_gain | ~market.is_move
        options = offers.remaining[is_worthwhile[offers.remaining]]
        if offers.is_complete and len(options) < len(offers.remaining):
            offers = offer_within_ties(options)
        is_drawn = offers.is_complete and not offers.is_allocation(market)
        if is_drawn:
            order, drawn = lottery.break_ties(market, standing, budget.seed)
            options = order[np.isin(order, offers.remaining, kind="table")]
            strict = np.arange(len(options))
            offers = make_offers(market, options, strict, drawn[options], budget.deadline)
        if not offers.is_complete:
            return Answer(None, bound, message=OUT_OF_TIME_FOR_STABILITY)
        assignment = np.full(market.num_agents, NOTHING)
        assignment[market.owner[offers.held]] = market.target[offers.held]
        is_proved = market.total_cost(assignment) == bound
        return Answer(assignment, bound, message=_caveat(is_drawn, is_proved, budget.seed))


def _least_cost(market: Market, options: IntArray) -> int:
    firsts = np.searchsorted(options, market.start[:-1])
    return int(np.minimum.reduceat(market.cost[options], firsts).sum())


def _caveat(is_drawn: bool, is_proved: bool, seed: int) -> str:
    if is_drawn and is_proved:
        return f"{lottery.announcement(seed)}; another seed may give another plan, but no better"
    if is_drawn:
        return f"{lottery.announcement(seed)}; the plan is optimal for that lottery only"
    if is_proved:
        return ""
    return "ties with an agent's own seat were broken by staying; only so is the plan optimal"
