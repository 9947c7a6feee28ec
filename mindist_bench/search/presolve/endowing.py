"""The same market from a later start."""

import numpy as np

from mindist_bench.problem.market import IntArray, Market
from mindist_bench.search.presolve.parts import Submarket


def endowed_with(market: Market, held: IntArray) -> Submarket:
    """Each agent holds its option in `held`, and keeps only those that are no worse."""
    options = np.flatnonzero(market.rank <= market.rank[held][market.owner])
    start = np.searchsorted(market.owner[options], np.arange(market.num_agents + 1))
    place, last = np.searchsorted(options, held), start[1:] - 1
    options[place], options[last] = options[last], held
    columns = (column[options] for column in (market.target, market.rank, market.cost))
    return Submarket(Market(market.capacity, start, *columns), options)
