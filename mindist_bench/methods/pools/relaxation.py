"""The compiled work at a node of the order search, where the prices are only partly ordered.

Sets of objects are bit masks. `known[0, h]` has the objects known to cost no more than h, and
`known[1, h]` those known to cost less.
"""

from typing import NamedTuple

from mindist_bench.methods.compiled import kernel, lowest_bit, routine
from mindist_bench.methods.pools.pool import Pool
from mindist_bench.methods.pools.transport import TYPES, WORK, Network
from mindist_bench.problem.market import IntArray

_MIX = 0x2545F4914F6CDD1D


class Tables(NamedTuple):
    """What the kernels need beside the pool."""

    preferred: IntArray  # by option: the objects ranked higher
    tied: IntArray  # by option: the others ranked equal
    group: IntArray  # by type: its node in the network, shared with all whose arcs are the same
    buckets: IntArray  # a hash table of the groups; its length is a power of two
    arc_to: IntArray  # by object, for the type in hand
    flow: IntArray  # by option
    envy: IntArray  # by strictness and two objects: how many on the first want the second
    reach: IntArray  # by object: where envy leads


@kernel
def relax(pool: Pool, tables: Tables, known: IntArray, net: Network) -> None:
    """Make arcs of the options that the known order allows, merging types that become alike."""
    buckets, arc_to = tables.buckets, tables.arc_to
    for at in range(len(buckets)):
        buckets[at] = -1
    groups = arcs = net.start[0] = 0
    for kind in range(len(pool.size)):
        end, objects, digest = arcs, 0, 0
        for option in range(pool.start[kind], pool.start[kind + 1]):
            obj = pool.target[option]
            closing = (tables.preferred[option] & known[0, obj]) | (
                tables.tied[option] & known[1, obj]
            )
            # Every option is written, and a closed one overwritten: a branch here would be
            # mispredicted half the time.
            is_open = int(closing == 0)
            net.target[end], net.cost[end], arc_to[obj] = obj, pool.cost[option], end
            objects |= is_open << obj
            digest += is_open * pool.cost[option] * (obj + 1)
            end += is_open
        at = ((objects * _MIX + digest) * _MIX >> 32) & (len(buckets) - 1)
        while buckets[at] >= 0 and not _is_alike(net, buckets[at], objects, end - arcs, arc_to):
            at = (at + 1) & (len(buckets) - 1)
        if buckets[at] < 0:
            buckets[at], net.size[groups] = groups, 0
            groups += 1
            arcs = net.start[groups] = end
        tables.group[kind] = buckets[at]
        net.size[buckets[at]] += pool.size[kind]
    net.tally[TYPES] = groups
    net.tally[WORK] += 2 * len(pool.target)


@routine
def _is_alike(net: Network, group: int, objects: int, count: int, arc_to: IntArray) -> bool:
    differs = net.start[group + 1] - net.start[group] - count
    for arc in range(net.start[group], net.start[group + 1]):
        obj = net.target[arc]
        differs |= (~objects >> obj & 1) | (net.cost[arc_to[obj]] ^ net.cost[arc])
    return bool(differs == 0)


@kernel
def share_out(pool: Pool, tables: Tables, net: Network) -> None:
    """Deal each group's flow to its types, and tally their envy."""
    envy, objects = tables.envy, len(pool.capacity)
    for at in range(objects * objects):
        envy[0, at // objects, at % objects] = envy[1, at // objects, at % objects] = 0
    for kind in range(len(pool.size)):
        left, group = pool.size[kind], tables.group[kind]
        for option in range(pool.start[kind], pool.start[kind + 1]):
            tables.flow[option], tables.arc_to[pool.target[option]] = 0, option
        for arc in range(net.start[group], net.start[group + 1]):
            amount, obj = min(left, net.flow[arc]), net.target[arc]
            if amount > 0:
                option = tables.arc_to[obj]
                tables.flow[option] = amount
                net.flow[arc] -= amount
                left -= amount
                for strict in range(2):
                    wanted = tables.preferred[option] if strict else tables.tied[option]
                    while wanted:
                        envy[strict, obj, lowest_bit(wanted)] += amount
                        wanted &= wanted - 1
    net.tally[WORK] += 2 * len(pool.target) + 3 * objects * objects


@kernel
def contested_pair(tables: Tables, known: IntArray) -> tuple[int, int, int]:
    """The undecided envy (h, k, strictness) to branch on, or -1s if the flow is efficient.

    It lies on an improving cycle, and has the most envy both ways.
    """
    envy, reach = tables.envy, tables.reach
    objects = len(reach)
    for low in range(objects):
        reach[low] = 0
        for high in range(objects):
            reach[low] |= int(envy[0, low, high] + envy[1, low, high] > 0) << high
    for middle in range(objects):
        for low in range(objects):
            if reach[low] >> middle & 1:
                reach[low] |= reach[middle]
    improvable = 0
    for low in range(objects):
        for high in range(objects):
            if envy[1, low, high] > 0 and reach[high] >> low & 1:
                improvable |= 1 << low
    choice, best = (-1, -1, -1), 0
    for low in range(objects):
        for high in range(objects):
            if not (reach[high] >> low & 1 and _shares_cycle(reach, low, improvable)):
                continue
            against = envy[0, high, low] + envy[1, high, low]
            for strict in range(2):
                score = envy[strict, low, high] * (4 * against + 1)
                if score > best and not known[strict, high] >> low & 1:
                    choice, best = (low, high, strict), score
    return choice


@routine
def _shares_cycle(reach: IntArray, obj: int, others: int) -> bool:
    others &= reach[obj]
    while others and not reach[lowest_bit(others)] >> obj & 1:
        others &= others - 1
    return bool(others)


@kernel
def decide(known: IntArray, low: int, high: int, strict: int) -> None:
    """Add that `low` costs less than `high`, or no more, with all that follows."""
    at_most, less = known[0, low], known[0 if strict else 1, low]
    for above in range(known.shape[1]):
        if known[0, above] >> high & 1:
            known[1, above] |= at_most if known[1, above] >> high & 1 else less
            known[0, above] |= at_most
