"""The method `agent-proposing`."""

import time
from dataclasses import dataclass
from heapq import heappop, heappush

import numpy as np

from mindist_bench.methods.stable import lottery
from mindist_bench.methods.stable.offers import STEPS_PER_LOOK_AT_CLOCK
from mindist_bench.problem.market import NOTHING, IntArray, Market
from mindist_bench.problem.method import OUT_OF_TIME_FOR_STABILITY, Answer, Budget
from mindist_bench.problem.priorities import Priorities


@dataclass(frozen=True)
class AgentProposing:
    """The stable allocation that every agent likes best; with ties, the best for one lottery.

    It is the textbook mechanism, as a baseline. It ignores costs and proves no bound.
    """

    def solve_stable(self, market: Market, priorities: Priorities, budget: Budget) -> Answer:
        standing = priorities.standings(market)
        order, drawn = lottery.break_ties(market, standing, budget.seed)
        # A holder does not apply for what is no better than its own, so each list ends at home.
        options = np.where(market.is_gain[order], order, market.home[market.owner])
        target = market.target[options]
        applied = _apply(market, target.tolist(), drawn[options].tolist(), budget.deadline)
        if applied is None:
            return Answer(None, message=OUT_OF_TIME_FOR_STABILITY)
        message = lottery.announcement(budget.seed) if _has_ties(market, standing) else ""
        return Answer(target[applied], message=message)


def _apply(
    market: Market, target: list[int], standing: list[int], deadline: float
) -> list[int] | None:
    """Where on its list each agent ends up. An object keeps its best applicants in a heap."""
    applied: list[int] = market.start[:-1].tolist()
    capacity, steps = market.capacity.tolist(), 0
    kept: list[list[tuple[int, int]]] = [[] for _ in capacity]
    for agent in range(market.num_agents):
        while (obj := target[applied[agent]]) != NOTHING:
            steps += 1
            if steps % STEPS_PER_LOOK_AT_CLOCK == 0 and time.monotonic() > deadline:
                return None
            heappush(kept[obj], (-standing[applied[agent]], agent))
            if len(kept[obj]) <= capacity[obj]:
                break
            _, agent = heappop(kept[obj])
            applied[agent] += 1
    return applied


def _has_ties(market: Market, standing: IntArray) -> bool:
    """Whether two wishes of one agent, or two applicants for one object, are tied."""
    wishes = np.flatnonzero(market.is_gain)
    places = market.target[wishes] * (market.num_agents + 1) + standing[wishes]
    return not (np.diff(lottery.tiers(market)[wishes]).all() and np.diff(np.sort(places)).all())
