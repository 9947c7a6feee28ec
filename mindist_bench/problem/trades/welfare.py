"""Welfare in a math trade: an item is worth the same whether or not it comes through a dummy."""

from collections.abc import Mapping
from functools import cache, partial

import numpy as np

from mindist_bench.problem.errors import InputError
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import IntArray
from mindist_bench.problem.trades.dummies import real_wants


def welfare_through_dummies(instance: Instance, welfare: Mapping[tuple[int, int], int]) -> IntArray:
    """Split `welfare[agent, final item]` into values for the options into and out of dummies.

    A path's last option gets the welfare of the first real item that can use it. Its first option
    gets the remainder, which therefore must not depend on where the path ends.
    """
    market, is_real = instance.market, instance.is_real
    values = np.zeros(market.num_options, dtype=np.int64)
    last_values: dict[int, int] = {}
    ends_of = cache(partial(real_wants, instance))
    for first in np.flatnonzero(is_real[market.owner] & ~is_real[market.target]).tolist():
        agent, dummy = int(market.owner[first]), int(market.target[first])
        totals = {end: welfare.get((agent, int(market.target[end])), 0) for end in ends_of(dummy)}
        remainders = {total - last_values.setdefault(end, total) for end, total in totals.items()}
        if len(remainders) > 1:
            raise InputError(
                f"welfare of {instance.agents[agent]!r}: it values the items behind the dummy "
                f"{instance.agents[dummy]!r} differently from its user's other items; give "
                "each item behind it the same welfare for all the items that can receive it"
            )
        values[first] = next(iter(remainders), 0)
    values[list(last_values)] = list(last_values.values())
    return values
