"""Random markets shaped like real math trades."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState
from numpy.typing import NDArray

from mindist_bench.families.protocol import require_between, require_count
from mindist_bench.families.tiers import split_into_tiers
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.limits import require_within_limit
from mindist_bench.problem.market import IntArray, Market

_ITEMS_PER_OWNER = 6
_POPULARITY_SPREAD, _LENGTH_SPREAD, _TASTE_SPREAD = 1.3, 1.0, 0.8
"""The standard deviations of the logarithms of these log-normal variables."""
_COPIES_PER_TITLE = 2
_LENGTH_PER_MEAN = 1.5
"""How much longer an owner's list is than its items' lists, which are cut from it."""


@dataclass(frozen=True, kw_only=True)
class Trade:
    """Math trades in which a few items are much wanted, and an owner's items share a list.

    Each item has a log-normal popularity. An owner draws a list of log-normal length by popularity,
    and ranks it by popularity times a taste of its own. Each of its items is offered for the top of
    that list, and the more popular the item, the shorter its want list.

    Attributes:
        agents: the number of items.
        list_length: about the mean number of wants per item.
    """

    agents: int = 20
    list_length: int = 25

    def __post_init__(self) -> None:
        require_count("agents", self.agents)
        require_count("list_length", self.list_length)
        require_within_limit(self.agents, "agents", "the family")
        wants = self.agents * min(self.agents, self.list_length)
        require_within_limit(wants, "ranked options", "the family")

    def generate(self, seed: int) -> Instance:
        rng = RandomState(seed)
        popularity = rng.lognormal(0, _POPULARITY_SPREAD, self.agents)
        lists = [
            np.append(ranked[:length], item)
            for items, ranked, lengths in self._owners(popularity, rng)
            for item, length in zip(items, lengths, strict=True)
        ]
        start = np.cumsum([0, *map(len, lists)])
        seats = np.ones(self.agents, dtype=np.int64)
        return Instance.from_market(Market.from_lists(seats, start, np.concatenate(lists)))

    def _owners(
        self, popularity: NDArray[np.float64], rng: RandomState
    ) -> Iterator[tuple[IntArray, IntArray, list[int]]]:
        """Yield each owner's items, its wants best first, and how many of them each item lists."""
        starts_owner = rng.random_sample(self.agents - 1) * _ITEMS_PER_OWNER < 1
        cumulative = np.cumsum(popularity)
        for items in np.split(np.arange(self.agents), np.flatnonzero(starts_owner) + 1):
            wanted = np.setdiff1d(self._draw(cumulative, rng), items)
            appeal = popularity[wanted] * rng.lognormal(0, _TASTE_SPREAD, len(wanted))
            lengths = [int(np.count_nonzero(appeal > popularity[item])) for item in items]
            yield items, wanted[np.argsort(-appeal, kind="stable")], lengths

    def _draw(self, cumulative: NDArray[np.float64], rng: RandomState) -> IntArray:
        spread = rng.lognormal(-(_LENGTH_SPREAD**2) / 2, _LENGTH_SPREAD)
        draws = int(min(self.agents, 1 + _LENGTH_PER_MEAN * self.list_length * spread))
        drawn: IntArray = np.searchsorted(cumulative, rng.random_sample(draws) * cumulative[-1])
        return drawn


@dataclass(frozen=True, kw_only=True)
class TiedTrade(Trade):
    """Math trades whose want lists have few tiers, and in which some owners use dummy items.

    Items of similar popularity are copies of one title. An owner who uses dummies wants one dummy
    for each title, which takes any copy, and so gets no title twice.

    Attributes:
        tiers: the most tiers in a want list.
        dummies: the share of the owners who use dummies.
    """

    tiers: int = 1
    dummies: float = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        require_count("tiers", self.tiers)
        require_between("dummies", self.dummies, 0, 1)

    def generate(self, seed: int) -> Instance:
        rng = RandomState(seed)
        popularity = rng.lognormal(0, _POPULARITY_SPREAD, self.agents)
        starts_title = rng.random_sample(self.agents - 1) * _COPIES_PER_TITLE < 1
        copies = np.split(np.argsort(popularity, kind="stable"), np.flatnonzero(starts_title) + 1)
        title_of = {item: title for title, own in enumerate(copies) for item in own.tolist()}
        real: list[tuple[int, list[int]]] = []
        dummies: list[tuple[int, list[int]]] = []
        for owner, (items, ranked, lengths) in enumerate(self._owners(popularity, rng)):
            wants = ranked[: max(lengths)].tolist()
            if rng.random_sample() < self.dummies:
                dummy_of: dict[int, int] = {}
                for title in dict.fromkeys(title_of[item] for item in wants):
                    dummy_of[title] = self.agents + len(dummies)
                    dummies.append((owner, np.setdiff1d(copies[title], items).tolist()))
                wants = [dummy_of[title_of[item]] for item in wants]
            real += [(owner, list(dict.fromkeys(wants[:length]))) for length in lengths]
        owners, lists = zip(*real, *dummies, strict=True)
        market = self._market(list(lists))
        names = tuple(f"{'%' * (item >= self.agents)}i{item}" for item in market.agents)
        users = tuple(f"u{owner}" for owner in owners)
        return Instance(names, names, market, 0, users, frozenset(market.agents[self.agents :]))

    def _market(self, lists: list[list[int]]) -> Market:
        """Build the market, in which a dummy ranks all its options equal and moves for free."""
        lengths, items = np.array([len(wants) for wants in lists]), np.arange(len(lists))
        is_real = (items < self.agents).astype(np.int64)
        return Market.from_lists(
            np.ones_like(items),
            np.append(0, np.cumsum(lengths + 1)),
            np.array([want for item, wants in enumerate(lists) for want in (*wants, item)]),
            split_into_tiers(lengths, self.tiers) * np.repeat(is_real, lengths + 1),
            is_real,
        )
