"""Random markets with wide ties, in which agents sort their choices into one tier or a few."""

from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState

from mindist_bench.families.estate import Housing
from mindist_bench.families.protocol import require_between, require_count
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import NOTHING, IntArray, Market

_WIDEST_POPULARITY = 5


def split_into_tiers(lengths: IntArray, tiers: int) -> IntArray:
    """Compute the ranks for lists of so many choices each, every list followed by its endowment."""
    ends = np.cumsum(lengths + 1)
    place = np.arange(ends[-1]) - np.repeat(ends - lengths - 1, lengths + 1)
    length = np.repeat(lengths, lengths + 1)
    ranks: IntArray = place * np.minimum(length, tiers) // np.maximum(length, 1)
    return ranks


@dataclass(frozen=True, kw_only=True)
class Tiers(Housing):
    """Markets in which each agent draws some objects, and splits them into nearly equal tiers.

    A seed gives the same lists for every number of tiers. Repeated draws are dropped, so a list can
    be shorter than `list_length`.

    Attributes:
        tiers: the most tiers above the endowment. With 1, agents only tick what they would accept.
        popularity: the standard deviation of the logarithm of an object's chance to be drawn.
        mutual: the share of the choices that come in pairs, made by two agents who would swap.
    """

    agents: int = 20
    seats: int = 1
    list_length: int = 4
    tiers: int = 2
    popularity: float = 0
    mutual: float = 0
    free_seats: float = 0
    newcomers: float = 0
    max_cost: int = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        require_count("tiers", self.tiers)
        require_between("popularity", self.popularity, 0, _WIDEST_POPULARITY)
        require_between("mutual", self.mutual, 0, 1)

    def generate(self, seed: int) -> Instance:
        rng = RandomState(seed)
        capacity, held = self._seats(rng)
        endowment = np.pad(held, (0, self.agents - len(held)), constant_values=NOTHING)
        agent, wanted = self._choices(endowment, len(capacity), rng)
        lengths = np.bincount(agent, minlength=self.agents)
        market = Market.from_lists(
            capacity,
            np.append(0, np.cumsum(lengths + 1)),
            np.insert(wanted, np.cumsum(lengths), endowment),
            split_into_tiers(lengths, self.tiers),
            self._moving_costs(rng),
        )
        return Instance.from_market(market)

    def _choices(
        self, endowment: IntArray, objects: int, rng: RandomState
    ) -> tuple[IntArray, IntArray]:
        """Draw pairs of an agent and an object, sorted by agent and then best first."""
        cumulative = np.cumsum(rng.lognormal(0, self.popularity, objects))
        agent = np.repeat(np.arange(self.agents), self.list_length)
        wanted = np.searchsorted(cumulative, rng.random_sample(len(agent)) * cumulative[-1])
        # Of two draws that make a mutual pair, one is dropped and the other is returned.
        holder, lot = np.full(objects + 1, -1), rng.random_sample(len(agent))
        holder[endowment] = np.arange(self.agents)
        is_kept = lot >= self.mutual / 2
        is_returned = is_kept & (lot < self.mutual) & (holder[wanted] >= 0)
        agent, wanted = (
            np.append(agent[is_kept], holder[wanted[is_returned]]),
            np.append(wanted[is_kept], endowment[agent[is_returned]]),
        )
        is_valid = (wanted != endowment[agent]) & (wanted != NOTHING)
        agent, wanted = np.divmod(np.unique((agent * objects + wanted)[is_valid]), objects)
        order = np.lexsort((rng.random_sample(len(agent)), agent))
        return agent[order], wanted[order]
