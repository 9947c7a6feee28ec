"""Random markets with all that the paper leaves out: ties, free seats, newcomers and costs."""

from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState

from mindist_bench.families.protocol import require_between, require_count
from mindist_bench.families.random_lists import draw_others
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.limits import require_within_limit
from mindist_bench.problem.market import NOTHING, IntArray, Market

_LARGEST_SHARE = 0.95
"""The largest share of free seats or newcomers.

The number of seats is derived from the number of holders, so there must be some holders.
"""


class Housing:
    """The seats, holders and moving costs of a random housing market.

    Attributes:
        agents: the number of agents.
        seats: the mean capacity of an object.
        list_length: how many objects each agent prefers to its endowment.
        free_seats: the share of the seats that nobody holds.
        newcomers: the share of the agents who hold nothing.
        max_cost: moving costs are uniform on the whole numbers from 1 to this.
    """

    agents: int
    seats: int
    list_length: int
    free_seats: float
    newcomers: float
    max_cost: int

    def __post_init__(self) -> None:
        for name in ("agents", "seats", "list_length", "max_cost"):
            require_count(name, getattr(self, name))
        for name in ("free_seats", "newcomers"):
            require_between(name, getattr(self, name), 0, _LARGEST_SHARE)
        require_within_limit(self.agents, "agents", "the family")
        require_within_limit(self._num_seats, "objects", "the family")
        require_within_limit(self.agents * self._drawn_per_agent, "ranked options", "the family")

    @property
    def _drawn_per_agent(self) -> int:
        return self.list_length

    @property
    def _num_holders(self) -> int:
        return max(1, self.agents - round(self.agents * self.newcomers))

    @property
    def _num_seats(self) -> int:
        return round(self._num_holders / (1 - self.free_seats))

    def _seats(self, rng: RandomState) -> tuple[IntArray, IntArray]:
        """Draw each object's capacity, and each holder's object.

        The holders are the first agents.
        """
        object_of_seat = np.arange(self._num_seats) % max(1, self._num_seats // self.seats)
        return np.bincount(object_of_seat), rng.permutation(object_of_seat)[: self._num_holders]

    def _moving_costs(self, rng: RandomState) -> IntArray:
        return 1 + rng.randint(self.max_cost, size=self.agents, dtype=np.int64)


@dataclass(frozen=True, kw_only=True)
class Estate(Housing):
    """Markets in which each agent ranks a few random objects above what it holds.

    Attributes:
        ties: the probability that a choice is tied with the one before it.
    """

    agents: int = 20
    seats: int = 1
    list_length: int = 3
    ties: float = 0.3
    free_seats: float = 0.1
    newcomers: float = 0.1
    max_cost: int = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between("ties", self.ties, 0, 1)

    @property
    def _drawn_per_agent(self) -> int:
        return min(self.list_length, self._num_seats)

    def generate(self, seed: int) -> Instance:
        return Instance.from_market(self._market(RandomState(seed)))

    def _market(self, rng: RandomState) -> Market:
        capacity, held = self._seats(rng)
        objects, holders = len(capacity), len(held)
        # A newcomer, too, leaves one object out, so that all lists are drawn alike.
        left_out = np.append(held, rng.randint(objects, size=self.agents - holders, dtype=np.int64))
        length = min(self.list_length, objects - 1)
        choices = draw_others(left_out, objects, length, rng)
        endowment = np.where(np.arange(self.agents) < holders, left_out, NOTHING)
        return Market.from_lists(
            capacity,
            np.arange(self.agents + 1) * (length + 1),
            np.column_stack([choices, endowment]).ravel(),
            self._ranks(length, rng).ravel(),
            self._moving_costs(rng),
        )

    def _ranks(self, length: int, rng: RandomState) -> IntArray:
        is_worse = rng.random_sample((self.agents, length + 1)) >= self.ties
        is_worse[:, -1], is_worse[:, 0] = True, False
        return np.cumsum(is_worse, axis=1, dtype=np.int64)
