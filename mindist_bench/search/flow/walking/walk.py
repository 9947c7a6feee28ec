"""The half of a local-search round that reads and prepares the flow."""

import math
from typing import NamedTuple

from mindist_bench.problem.market import IntArray
from mindist_bench.search.compiling.kernels import kernel, routine
from mindist_bench.search.compiling.records import Int32Matrix, Records
from mindist_bench.search.flow.agent_types import AgentTypes
from mindist_bench.search.flow.transport import FAR, Network, Node
from mindist_bench.search.flow.walking.sifting import (
    HIGH,
    LOW,
    MUST,
    STRICT,
    WEIGHT,
    FloatArray,
    RandomState,
    uniform,
)

COST_SCALE = 32
"""The flow's costs are this much finer than the market's, to leave room for noise and fines."""

_MOST_COUNTED = 8
"""A large type's demands weigh no more than this many agents'."""


class Temper(NamedTuple):
    """How a walk behaves. Costs are in typical moves, and weights in temperatures.

    Attributes:
        lenient: whether an option may break the price order, for a fine.
        noise: the most that is added to a cost.
        sweeps: over the prices, per round.
        wish: the weight of a wish for a cheaper option that the duals rate no higher.
        gain: the further weight per unit by which they rate it higher.
        most_gain: the most such units that count.
        sideways: the share of that weight for an option that is no cheaper.
        fine: for each price out of order.
        fine_rise: added to an option's fine each round in which it breaks the order.
        fine_decay: the share of those additions that is left after a round.
        must: the weight of a used option's demands, per unit of its fine.
    """

    lenient: bool
    noise: float
    sweeps: int
    wish: float
    gain: float
    most_gain: float
    sideways: float
    fine: float = 0.0
    fine_rise: float = 0.0
    fine_decay: float = 0.0
    must: float = 0.0


class Walk(NamedTuple):
    """A walk's state. A type after `agent_types` is the vacancies; `unit` is a typical cost."""

    pool: AgentTypes
    agent_types: int
    unit: float
    flow: IntArray
    fines: FloatArray
    price: FloatArray
    rng: RandomState


@kernel
def list_demands(walk: Walk, temper: Temper, node: Records[Node], out: Int32Matrix) -> int:
    """What prices must do for the flow to be efficient, and what would open better options.

    Each type wishes for one option that the duals rate at least as high as what it has. Returns
    the number of demands, even if `out` has no room for them.
    """
    pool, flow, count = walk.pool, walk.flow, 0
    for kind in range(walk.agent_types):
        first, end = pool.start[kind], pool.start[kind + 1]
        held, paid = -FAR, 0
        for option in range(first, end):
            if flow[option] > 0:
                weight = temper.must * (temper.fine + walk.fines[option])
                count = _demand(
                    pool, option, weight * min(flow[option], _MOST_COUNTED), 1, out, count
                )
                held = max(held, COST_SCALE * pool.cost[option] - node[pool.target[option]].dual)
                paid = max(paid, pool.cost[option])
        wish, total, weight = -1, 0.0, 0.0
        for option in range(first, end):
            gain = held - COST_SCALE * pool.cost[option] + node[pool.target[option]].dual
            if flow[option] == 0 and gain >= 0:
                appeal = temper.wish + temper.gain * min(
                    gain / (COST_SCALE * walk.unit), temper.most_gain
                )
                appeal *= (1 if pool.cost[option] < paid else temper.sideways) / max(
                    1, option - first
                )
                total += appeal
                if option > first and uniform(walk.rng) * total <= appeal:
                    wish, weight = option, appeal
        if wish >= 0:
            count = _demand(pool, wish, weight * min(pool.size[kind], _MOST_COUNTED), 0, out, count)
    return count


@routine
def _demand(
    pool: AgentTypes, option: int, weight: float, must: int, out: Int32Matrix, count: int
) -> int:
    for other in range(pool.start[pool.owner[option]], pool.start[pool.owner[option] + 1]):
        if pool.rank[other] > pool.rank[option]:
            break
        if other != option and count < len(out):
            out[count, LOW], out[count, HIGH] = pool.target[option], pool.target[other]
            out[count, WEIGHT], out[count, MUST] = int(1000 * weight), must
            out[count, STRICT] = pool.rank[other] < pool.rank[option]
        count += other != option
    return count


@kernel
def admit(walk: Walk, temper: Temper, noise: float, net: Network, breaches: IntArray) -> None:
    """Make arcs of the options that are cheaper than all preferred, and no dearer than the tied.

    A lenient walk also admits those with one breach of that rule, and those in use.
    """
    pool, price, arcs = walk.pool, walk.price, 0
    for kind in range(len(pool.size)):
        net.start[kind], net.size[kind] = arcs, pool.size[kind]
        allowed = int(temper.lenient and kind < walk.agent_types)
        option, end = pool.start[kind], pool.start[kind + 1]
        lowest = second = math.inf
        while option < end:
            tier_end, tier_lowest = option, math.inf
            while tier_end < end and pool.rank[tier_end] == pool.rank[option]:
                tier_lowest = min(tier_lowest, price[pool.target[tier_end]])
                tier_end += 1
            for tied in range(option, tier_end):
                own = price[pool.target[tied]]
                breach = int(lowest <= own) + int(second <= own) + int(tier_lowest < own)
                if breach <= allowed or walk.flow[tied] > 0:
                    extra = noise * uniform(walk.rng) + breach * (temper.fine + walk.fines[tied])
                    net.cost[arcs] = COST_SCALE * pool.cost[tied] + int(
                        COST_SCALE * walk.unit * extra
                    )
                    net.option[arcs], net.target[arcs], breaches[arcs] = (
                        tied,
                        pool.target[tied],
                        breach,
                    )
                    arcs += 1
            lowest, second = min(lowest, tier_lowest), min(second, max(lowest, tier_lowest))
            option = tier_end
    net.start[len(pool.size)], net.tally[0].types = arcs, len(pool.size)
    net.tally[0].work += 3 * len(pool.target)


@kernel
def collect(walk: Walk, temper: Temper, net: Network, breaches: IntArray) -> tuple[int, int]:
    """Take over the network's flow. Returns its true cost, and how many options are in breach."""
    for option in range(len(walk.flow)):
        walk.flow[option] = 0
        # The tiny term keeps fines clear of denormal numbers, which are slow.
        walk.fines[option] = walk.fines[option] * temper.fine_decay + 1e-30
    cost = breaching = 0
    for arc in range(net.start[net.tally[0].types]):
        option = net.option[arc]
        walk.flow[option] = net.flow[arc]
        cost += net.flow[arc] * walk.pool.cost[option]
        if net.flow[arc] > 0 and breaches[arc] > 0:
            walk.fines[option] += temper.fine_rise
            breaching += 1
    return cost, breaching
