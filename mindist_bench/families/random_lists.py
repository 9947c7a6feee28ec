"""Random markets in which every seat is taken and every ranking is strict.

They draw from NumPy's `RandomState`, whose streams never change, so a seed gives the same instance
under every version.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState

from mindist_bench.families.protocol import require_between, require_count
from mindist_bench.problem.errors import InputError, unknown_choice
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.limits import require_within_limit
from mindist_bench.problem.market import IntArray, Market

CAPACITIES = ("equal", "skewed")


def draw_others(left_out: IntArray, objects: int, length: int, rng: RandomState) -> IntArray:
    """Draw for each entry of `left_out` a row of `length` different objects other than that one."""
    chosen = left_out[:, None]
    for used in range(1, length + 1):
        choice = rng.randint(objects - used, size=len(left_out), dtype=np.int64)
        for taken in np.sort(chosen, axis=1).T:
            choice += choice >= taken
        chosen = np.column_stack([chosen, choice])
    return chosen[:, 1:]


@dataclass(frozen=True, kw_only=True)
class RandomLists(ABC):
    """The parameters that all random families have.

    Attributes:
        agents: the number of agents.
        seats: the mean capacity, which sets the number of objects.
        objects: the number of objects, to be given instead of `seats`.
        capacities: "equal", or "skewed": the k-th object's share falls as 1/k.
        list_length: the most objects that an agent ranks above its endowment, if limited.
    """

    agents: int = 20
    seats: int = 1
    objects: int | None = None
    capacities: str = "equal"
    list_length: int | None = None

    def __post_init__(self) -> None:
        for name in ("agents", "seats", "objects", "list_length"):
            if name in ("agents", "seats") or getattr(self, name) is not None:
                require_count(name, getattr(self, name))
        if self.capacities not in CAPACITIES:
            raise unknown_choice("capacities", self.capacities, CAPACITIES)
        if self._num_objects > self.agents:
            raise InputError(f"{self.agents} agents cannot hold all of {self.objects} objects")
        require_within_limit(self.agents, "agents", "the family")
        require_within_limit(self.agents * self._drawn_per_agent, "ranked options", "the family")

    @property
    def _num_objects(self) -> int:
        return self.objects or max(1, self.agents // self.seats)

    @property
    def _drawn_per_agent(self) -> int:
        return self._num_objects

    @abstractmethod
    def _rankings(self, endowment: IntArray, rng: RandomState) -> IntArray:
        """Draw a row of objects per agent, best first.

        It is cut at the endowment, if that occurs.
        """

    def generate(self, seed: int) -> Instance:
        rng = RandomState(seed)
        endowment = self._endowments(rng)
        above = self._rankings(endowment, rng)[:, : self.list_length]
        lists = np.column_stack([above, endowment])
        length = (lists == endowment[:, None]).argmax(axis=1) + 1
        target = lists[np.arange(lists.shape[1]) < length[:, None]]
        start = np.concatenate([[0], np.cumsum(length)])
        return Instance.from_market(Market.from_lists(np.bincount(endowment), start, target))

    def _endowments(self, rng: RandomState) -> IntArray:
        objects = self._num_objects
        if self.capacities == "equal":
            return np.arange(self.agents) % objects
        share = np.cumsum(1 / np.arange(1, objects + 1))
        spare = np.round(share / share[-1] * (self.agents - objects)).astype(np.int64)
        seats = 1 + np.diff(spare, prepend=0)
        return np.repeat(rng.permutation(objects), seats)


@dataclass(frozen=True, kw_only=True)
class Complete(RandomLists):
    """Markets in which each agent ranks all objects uniformly at random."""

    def _rankings(self, endowment: IntArray, rng: RandomState) -> IntArray:
        return rng.random_sample((self.agents, self._num_objects)).argsort(axis=1, kind="stable")


@dataclass(frozen=True, kw_only=True)
class Short(RandomLists):
    """Markets in which each agent ranks `list_length` random objects above its endowment."""

    list_length: int | None = 3

    @property
    def _drawn_per_agent(self) -> int:
        return min(self.list_length or self._num_objects, self._num_objects - 1)

    def _rankings(self, endowment: IntArray, rng: RandomState) -> IntArray:
        return draw_others(endowment, self._num_objects, self._drawn_per_agent, rng)


@dataclass(frozen=True, kw_only=True)
class Binary(Short):
    """Markets in which each agent wants one other object. With one seat each, TTC is optimal."""

    seats: int = 3
    list_length: int | None = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.list_length != 1:
            raise InputError("binary lists have length 1; the family 'short' takes other lengths")


@dataclass(frozen=True, kw_only=True)
class Mallows(RandomLists):
    """Markets whose rankings are scattered around one common order.

    Attributes:
        dispersion: the factor by which each inversion makes a ranking less likely. At 0 all agree,
            and at 1 rankings are uniform.
    """

    dispersion: float = 0.8

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between("dispersion", self.dispersion, 0, 1)

    def _rankings(self, endowment: IntArray, rng: RandomState) -> IntArray:
        objects = self._num_objects
        weight = np.cumsum(float(self.dispersion) ** np.arange(objects))
        # The next choice is the j-th best of those left, with probability ~ dispersion ** j.
        draws = rng.random_sample((self.agents, objects)) * weight[::-1]
        rankings = []
        for picks in np.searchsorted(weight, draws)[:, : self.list_length].tolist():
            left = list(range(objects))
            rankings.append([left.pop(pick) for pick in picks])
        return np.array(rankings, dtype=np.int64)


@dataclass(frozen=True, kw_only=True)
class Plane(RandomLists):
    """Markets whose agents and objects are random points in a square, where nearer is better."""

    def _rankings(self, endowment: IntArray, rng: RandomState) -> IntArray:
        agents, objects = (rng.random_sample((n, 2)) for n in (self.agents, self._num_objects))
        squared = sum((agents[:, None, axis] - objects[:, axis]) ** 2 for axis in range(2))
        return np.argsort(squared, axis=1, kind="stable")
