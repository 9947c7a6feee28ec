"""Brute force from the definitions, and small random instances to try it on.

Nothing here uses prices, envy graphs or any code of the methods or the check.
"""

import random
from itertools import pairwise

import numpy as np

from mindist_bench import Instance, Market


def random_instance(
    seed, *, max_agents=6, seats=True, ties=False, free_seats=False, newcomers=False, costs=False
):
    """A small instance. Each flag allows a feature; the seed decides whether it appears."""
    rng = random.Random(seed)
    agents = rng.randint(max(1, max_agents - 3), max_agents)
    objects = rng.randint(min(2, agents), agents) if seats and rng.random() < 0.6 else agents
    homes = [*range(objects), *(rng.randrange(objects) for _ in range(agents - objects))]
    if newcomers and rng.random() < 0.6:
        homes = [-1 if rng.random() < 0.3 else home for home in homes]
    capacity = [homes.count(obj) for obj in range(objects)]
    if free_seats and rng.random() < 0.6:
        capacity = [held + (rng.random() < 0.3) for held in [*capacity, 0]]
    tie_chance = rng.choice([0, 0.3, 0.6]) if ties else 0
    start, target, rank = [0], [], []
    for home in homes:
        others = [obj for obj in range(len(capacity)) if obj != home]
        length = rng.choice([rng.randint(0, len(others)), rng.randint(1, 3)])
        tier = -1
        for obj in [*rng.sample(others, min(length, len(others))), home]:
            tier += tier < 0 or obj == -1 or rng.random() >= tie_chance
            target.append(obj)
            rank.append(tier)
        start.append(len(target))
    move_cost = np.array([rng.randint(0, 9) for _ in homes]) if costs and seed % 3 else None
    arrays = map(np.array, (capacity, start, target, rank))
    return Instance.from_market(Market.from_lists(*arrays, move_cost))


def mixed_instance(seed, max_agents=6):
    """A small instance that may have every feature at once."""
    return random_instance(
        seed, max_agents=max_agents, ties=True, free_seats=True, newcomers=True, costs=True
    )


def rational_choices(market):
    """Every way to give each agent one of its options within the capacities, a row each."""
    partial = [((), market.capacity.tolist())]
    for first, end in pairwise(market.start.tolist()):
        partial = [
            ((*chosen, option), [left - (obj == taken) for obj, left in enumerate(seats)])
            for chosen, seats in partial
            for option, taken in enumerate(market.target[first:end].tolist(), first)
            if taken == -1 or seats[taken] > 0
        ]
    return np.array([chosen for chosen, _ in partial], dtype=np.int64)


def efficient_choices(market):
    """The rational choices that no other one Pareto dominates."""
    choices = rational_choices(market)
    ranks = market.rank[choices]
    undominated = [
        not ((ranks <= own).all(axis=1) & (ranks < own).any(axis=1)).any() for own in ranks
    ]
    return choices[undominated]


def least_cost(market):
    """The optimum: the least total option cost of an efficient assignment."""
    return int(market.cost[efficient_choices(market)].sum(axis=1).min())
