"""Each objective as a cost per option, and the conversion of a total cost to the user's value."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from mindist_bench.problem.amounts import Amount, from_whole_units, parse_amount, to_whole_units
from mindist_bench.problem.errors import InputError, PrioritiesError, unknown_choice
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.market import IntArray, Market
from mindist_bench.problem.trades.dummies import real_wants
from mindist_bench.problem.trades.welfare import welfare_through_dummies

OBJECTIVES = ("fewest-moves", "most-improved", "welfare")

Welfare = Mapping[tuple[str, str], Amount]


@dataclass(frozen=True)
class Objective:
    """A market to minimise over, whose total cost c is worth `offset + step * c` to the user."""

    name: str
    market: Market
    step: int = 1
    offset: int = 0
    decimals: int = 0

    @property
    def maximises(self) -> bool:
        return self.step < 0

    def value(self, cost: int) -> int | float:
        return from_whole_units(self.offset + self.step * cost, self.decimals)


def make_objective(instance: Instance, name: str, welfare: Welfare | None = None) -> Objective:
    market = instance.market
    if name not in OBJECTIVES:
        raise unknown_choice("objective", name, OBJECTIVES)
    if instance.priorities is not None and name != "fewest-moves":
        raise PrioritiesError(
            f"the objective {name!r} does not cover priorities; only 'fewest-moves' does"
        )
    if (name == "welfare") != (welfare is not None):
        raise InputError("the objective 'welfare' and a welfare table go together: give both")
    if welfare is not None:
        values, decimals = _welfare_per_option(instance, welfare)
        return _maximise(name, market, values, decimals)
    if name == "most-improved":
        return _maximise(name, market, market.is_gain.astype(np.int64), 0)
    step = _common_divisor(market.cost)
    if step > 1:
        market = replace(market, cost=market.cost // step)
    return Objective(name, market, step, decimals=instance.cost_decimals)


def welfare_from_ranks(instance: Instance) -> Welfare:
    """Value each object by the number of tiers that it stands above the agent's endowment.

    In a math trade, an item that is wanted through a dummy takes the dummy's tier.
    """
    market, values = instance.market, dict[tuple[str, str], int]()
    gains = market.rank[market.home][market.owner] - market.rank
    for option in np.flatnonzero((gains > 0) & instance.is_real[market.owner]).tolist():
        agent, wanted = instance.agents[market.owner[option]], int(market.target[option])
        for last in real_wants(instance, wanted) if wanted in instance.dummies else [option]:
            values.setdefault((agent, instance.objects[market.target[last]]), int(gains[option]))
    return values


def count_moves(instance: Instance) -> Objective:
    """Make the objective that counts the movers, whatever their moving costs are."""
    market = instance.market
    counts = market.is_move & instance.is_real[market.owner]
    return Objective("fewest-moves", replace(market, cost=counts.astype(np.int64)))


def _maximise(name: str, market: Market, values: IntArray, decimals: int) -> Objective:
    best = np.maximum.reduceat(values, market.start[:-1])
    regret = best[market.owner] - values
    step = _common_divisor(regret)
    return Objective(
        name, replace(market, cost=regret // step), -step, sum(best.tolist()), decimals
    )


def _common_divisor(costs: IntArray) -> int:
    # Once this is divided out, every bound may be rounded up to a whole number.
    return max(1, int(np.gcd.reduce(costs)))


def _welfare_per_option(instance: Instance, welfare: Welfare) -> tuple[IntArray, int]:
    agents = {name: index for index, name in enumerate(instance.agents)}
    objects = {name: index for index, name in enumerate(instance.objects)}
    width = len(objects) + 1
    pairs, amounts = [], []
    for key, value in welfare.items():
        try:
            if not (isinstance(key, tuple) and len(key) == 2):
                raise ValueError("the key must be an (agent, object) pair")
            if key[0] not in agents or key[1] not in objects:
                raise ValueError(f"no such {'object' if key[0] in agents else 'agent'}")
            if agents[key[0]] in instance.dummies or objects[key[1]] in instance.dummies:
                raise ValueError("a dummy has no welfare; name the real items")
            amounts.append(parse_amount(value))
        except ValueError as fault:
            raise InputError(f"welfare of {key!r}: {fault}") from None
        pairs.append(agents[key[0]] * width + objects[key[1]])
    units, decimals = to_whole_units(amounts)
    market = instance.market
    _, options, entries = np.intersect1d(
        market.owner * width + market.target, pairs, assume_unique=True, return_indices=True
    )
    values = np.zeros(market.num_options, dtype=np.int64)
    values[options] = units[entries]
    if instance.dummies:
        by_pair = {
            divmod(pair, width): unit for pair, unit in zip(pairs, units.tolist(), strict=True)
        }
        values += welfare_through_dummies(instance, by_pair)
    return values, decimals
