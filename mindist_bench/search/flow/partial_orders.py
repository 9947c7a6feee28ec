"""The flow, and the envy in it, when the prices of up to 62 objects are only partly ordered.

Sets of objects are bit masks.
"""

from typing import NamedTuple

from mindist_bench.problem.market import IntArray
from mindist_bench.search.compiling.kernels import kernel, lowest_bit, routine
from mindist_bench.search.compiling.records import IntMatrix, Record, Records
from mindist_bench.search.flow.agent_types import AgentTypes
from mindist_bench.search.flow.transport import Network

_MIX = 0x2545F4914F6CDD1D


class PriceBounds(Record):
    """What the partial order says about one object's price."""

    no_dearer: int  # the objects that cost no more
    cheaper: int  # those that cost less


class OrderTables(NamedTuple):
    """Working arrays that the kernels need beside the agent types."""

    preferred: IntArray  # by option: the objects ranked higher
    tied: IntArray  # by option: the others ranked equal
    group: IntArray  # by type: its node in the network, shared with all whose arcs are the same
    buckets: IntArray  # a hash table of the groups; its length is a power of two
    arc_to: IntArray  # by object: the current type's arc or option for it
    flow: IntArray  # by option
    strict_envy: IntMatrix  # by two objects: how many agents on the first prefer the second
    tied_envy: IntMatrix  # by two objects: how many agents on the first rank the second equal
    reach: IntArray  # by object: the objects that a path of envy leads to


@kernel
def relax(
    types: AgentTypes, tables: OrderTables, known: Records[PriceBounds], net: Network
) -> None:
    """Make arcs of the options that the known order allows, merging types that become alike."""
    buckets, arc_to = tables.buckets, tables.arc_to
    for at in range(len(buckets)):
        buckets[at] = -1
    groups = arcs = net.start[0] = 0
    for kind in range(len(types.size)):
        end, objects, digest = arcs, 0, 0
        for option in range(types.start[kind], types.start[kind + 1]):
            obj = types.target[option]
            closing = (tables.preferred[option] & known[obj].no_dearer) | (
                tables.tied[option] & known[obj].cheaper
            )
            # Every option is written, and a closed one overwritten: a branch here would be
            # mispredicted half the time.
            is_open = int(closing == 0)
            net.target[end], net.cost[end], arc_to[obj] = obj, types.cost[option], end
            objects |= is_open << obj
            digest += is_open * types.cost[option] * (obj + 1)
            end += is_open
        at = ((objects * _MIX + digest) * _MIX >> 32) & (len(buckets) - 1)
        while buckets[at] >= 0 and not _is_alike(net, buckets[at], objects, end - arcs, arc_to):
            at = (at + 1) & (len(buckets) - 1)
        if buckets[at] < 0:
            buckets[at], net.size[groups] = groups, 0
            groups += 1
            arcs = net.start[groups] = end
        tables.group[kind] = buckets[at]
        net.size[buckets[at]] += types.size[kind]
    net.scalars[0].types = groups
    net.scalars[0].work += 2 * len(types.target)


@routine
def _is_alike(net: Network, group: int, objects: int, count: int, arc_to: IntArray) -> bool:
    differs = net.start[group + 1] - net.start[group] - count
    for arc in range(net.start[group], net.start[group + 1]):
        obj = net.target[arc]
        differs |= (~objects >> obj & 1) | (net.cost[arc_to[obj]] ^ net.cost[arc])
    return bool(differs == 0)


@kernel
def disaggregate(types: AgentTypes, tables: OrderTables, net: Network) -> None:
    """Divide each group's flow among its types, and count their envy."""
    strict_envy, tied_envy, objects = tables.strict_envy, tables.tied_envy, len(types.capacity)
    for at in range(objects * objects):
        tied_envy[at // objects, at % objects] = strict_envy[at // objects, at % objects] = 0
    for kind in range(len(types.size)):
        left, group = types.size[kind], tables.group[kind]
        for option in range(types.start[kind], types.start[kind + 1]):
            tables.flow[option], tables.arc_to[types.target[option]] = 0, option
        for arc in range(net.start[group], net.start[group + 1]):
            amount, obj = min(left, net.flow[arc]), net.target[arc]
            if amount > 0:
                option = tables.arc_to[obj]
                tables.flow[option] = amount
                net.flow[arc] -= amount
                left -= amount
                for strict in range(2):
                    wanted = tables.preferred[option] if strict else tables.tied[option]
                    envy = strict_envy if strict else tied_envy
                    while wanted:
                        envy[obj, lowest_bit(wanted)] += amount
                        wanted &= wanted - 1
    net.scalars[0].work += 2 * len(types.target) + 3 * objects * objects


@kernel
def branching_pair(tables: OrderTables, known: Records[PriceBounds]) -> tuple[int, int, int]:
    """Pick the undecided envy (h, k, strictness) to branch on, or -1s if the flow is efficient.

    It lies on an improving cycle, and has the most envy both ways.
    """
    strict_envy, tied_envy, reach = tables.strict_envy, tables.tied_envy, tables.reach
    objects = len(reach)
    for low in range(objects):
        reach[low] = 0
        for high in range(objects):
            reach[low] |= int(tied_envy[low, high] + strict_envy[low, high] > 0) << high
    for middle in range(objects):
        for low in range(objects):
            if reach[low] >> middle & 1:
                reach[low] |= reach[middle]
    improvable = 0
    for low in range(objects):
        for high in range(objects):
            if strict_envy[low, high] > 0 and reach[high] >> low & 1:
                improvable |= 1 << low
    choice, best = (-1, -1, -1), 0
    for low in range(objects):
        for high in range(objects):
            if not (reach[high] >> low & 1 and _shares_cycle(reach, low, improvable)):
                continue
            against = tied_envy[high, low] + strict_envy[high, low]
            for strict in range(2):
                score = (strict_envy if strict else tied_envy)[low, high] * (4 * against + 1)
                decided = known[high].cheaper if strict else known[high].no_dearer
                if score > best and not decided >> low & 1:
                    choice, best = (low, high, strict), score
    return choice


@routine
def _shares_cycle(reach: IntArray, obj: int, others: int) -> bool:
    others &= reach[obj]
    while others and not reach[lowest_bit(others)] >> obj & 1:
        others &= others - 1
    return bool(others)


@kernel
def decide(known: Records[PriceBounds], low: int, high: int, strict: int) -> None:
    """Add to the order that `low` costs less than `high`, or no more, and close it transitively."""
    no_dearer = known[low].no_dearer
    cheaper = no_dearer if strict else known[low].cheaper
    for obj in range(len(known)):
        above = known[obj]
        if above.no_dearer >> high & 1:
            above.cheaper |= no_dearer if above.cheaper >> high & 1 else cheaper
            above.no_dearer |= no_dearer


KERNELS = (relax, disaggregate, branching_pair, decide)
