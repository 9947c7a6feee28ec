"""Random two-sided markets: an estate whose objects rank the agents who apply to them."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import RandomState

from mindist_bench.families.estate import Estate
from mindist_bench.families.protocol import require_between
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.priorities import Priorities


@dataclass(frozen=True, kw_only=True)
class WaitingLists(Estate):
    """Markets of `estate` with strict priorities. A seed gives one market for any `agreement`.

    Attributes:
        agreement: the correlation between the normal scores by which two objects rank an agent.
            At 0 their lists are independent, and at 1 there is one waiting list.
    """

    ties: float = 0.0
    agreement: float = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between("agreement", self.agreement, 0, 1)

    def generate(self, seed: int) -> Instance:
        rng = RandomState(seed)
        market = self._market(rng)
        agent, target = np.arange(self.agents), None
        score = rng.standard_normal(self.agents)
        if self.agreement < 1:
            agent, target = market.owner[market.is_move], market.target[market.is_move]
            own = rng.standard_normal(len(agent))
            score = math.sqrt(self.agreement) * score[agent] + math.sqrt(1 - self.agreement) * own
        priorities = Priorities(agent, score.argsort(kind="stable").argsort(), target)
        return replace(Instance.from_market(market), priorities=priorities)
