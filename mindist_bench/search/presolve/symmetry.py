"""Finding identical agents, whom no method needs to tell apart."""

import numpy as np

from mindist_bench.problem.market import IntArray, Market


def identical_agents(market: Market) -> IntArray:
    """Label the agents' types in order of appearance. A type shares one list and its costs."""
    position = np.arange(market.num_options) - market.start[market.owner]
    digest = np.zeros(market.num_options, dtype=np.uint64)
    for column in (position, market.target, market.rank, market.cost):
        digest = (digest ^ column.astype(np.uint64)) * np.uint64(0x9E3779B97F4A7C15)
        digest ^= digest >> np.uint64(29)
    digests = np.add.reduceat(digest, market.start[:-1])
    _, first, group = np.unique(digests, return_index=True, return_inverse=True)
    exemplar = first[group]
    # Equal hashes can be a collision. An agent that differs from its group's first is its own type.
    mirror = np.minimum(market.start[exemplar][market.owner] + position, market.num_options - 1)
    lengths = np.diff(market.start)
    differs = lengths != lengths[exemplar]
    for column in (market.target, market.rank, market.cost):
        differs[market.owner[column != column[mirror]]] = True
    agents = np.arange(market.num_agents)
    exemplar[differs] = agents[differs]
    classes: IntArray = (np.cumsum(exemplar == agents) - 1)[exemplar]
    return classes
