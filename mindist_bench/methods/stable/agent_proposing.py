"""The method `agent-proposing`: deferred acceptance with the agents applying."""

import time
from dataclasses import dataclass
from heapq import heappop, heappush

import numpy as np

from mindist_bench.methods.stable import lottery
from mindist_bench.methods.stable.offers import STEPS_PER_CLOCK_CHECK
from mindist_bench.problem.market import NOTHING, IntArray, Market
from mindist_bench.problem.method import OUT_OF_TIME_FOR_STABILITY, Answer, Budget
from mindist_bench.problem.priorities import Priorities
from mindist_bench.search.tiers import tier_keys


@dataclass(frozen=True)
class AgentProposing:
    """The stable allocation that every agent likes best; with ties, the best for one lottery.

    This is textbook deferred acceptance, as a baseline. It ignores costs and proves no bound.
    """

    def solve_stable(self, market: Market, priorities: Priorities, budget: Budget) -> Answer:
        priority = priorities.priority_ranks(market)
        order, tie_broken = lottery.break_ties(market, priority, budget.seed)
        # A holder applies only for what it strictly prefers, and then for its endowment.
        options = np.where(market.is_gain[order], order, market.home[market.owner])
        target = market.target[options]
        applied = _apply(market, target.tolist(), tie_broken[options].tolist(), budget.deadline)
        if applied is None:
            return Answer(None, message=OUT_OF_TIME_FOR_STABILITY)
        message = lottery.announcement(budget.seed) if _has_ties(market, priority) else ""
        return Answer(target[applied], message=message)


def _apply(
    market: Market, target: list[int], priority: list[int], deadline: float
) -> list[int] | None:
    """Find the option at which each agent ends. An object keeps its best applicants in a heap."""
    applied: list[int] = market.start[:-1].tolist()
    capacity, steps = market.capacity.tolist(), 0
    kept: list[list[tuple[int, int]]] = [[] for _ in capacity]
    for agent in range(market.num_agents):
        while (obj := target[applied[agent]]) != NOTHING:
            steps += 1
            if steps % STEPS_PER_CLOCK_CHECK == 0 and time.monotonic() > deadline:
                return None
            heappush(kept[obj], (-priority[applied[agent]], agent))
            if len(kept[obj]) <= capacity[obj]:
                break
            _, agent = heappop(kept[obj])
            applied[agent] += 1
    return applied


def _has_ties(market: Market, priority: IntArray) -> bool:
    """Tell whether there is a tie above an agent's endowment, or between an object's applicants."""
    gains = np.flatnonzero(market.is_gain)
    priority_keys = market.target[gains] * (market.num_agents + 1) + priority[gains]
    return not (np.diff(tier_keys(market)[gains]).all() and np.diff(np.sort(priority_keys)).all())
