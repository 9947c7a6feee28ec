"""The order in which to add up the moves. It sets the size of a proof, but cannot make it wrong.

A learnt clause such as "at least two of these five move" is short only if one adder counts those
five. So objects whose holders want each other's seats are joined first, by average linkage.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator

from mindist_bench.problem.market import Market

_MUTUAL_WEIGHT = 5
"""The weight of mutual envy between two objects, which forces a move. One-way envy weighs 1."""
_LARGEST_GROUP = 128
"""The most objects in a cluster. Without a limit, a popular object would take quadratic time."""


def joins(market: Market) -> Iterator[tuple[int, int]]:
    """Yield the merges in order, as pairs (h, k): the cluster of object k joins that of h."""
    links = _links(market)
    size = dict.fromkeys(links, 1)

    def heap_item(h: int, k: int) -> tuple[float, int, int]:
        return -links[h][k] / (size[h] * size[k]), min(h, k), max(h, k)

    waiting = sorted(heap_item(h, k) for h in links for k in links[h] if h < k)
    while waiting:
        _, h, k = closest = heapq.heappop(waiting)
        if h not in size or k not in size or closest != heap_item(h, k):
            continue
        if size[h] + size[k] > _LARGEST_GROUP:
            continue
        yield h, k
        size[h] += size.pop(k)
        for other, weight in links.pop(k).items():
            del links[other][k]
            if other != h:
                links[h][other] += weight
                links[other][h] += weight
        for other in links[h]:
            heapq.heappush(waiting, heap_item(h, other))


def _links(market: Market) -> dict[int, Counter[int]]:
    homes = market.endowment.tolist()
    held = set(homes)
    options = zip(market.owner.tolist(), market.target.tolist(), strict=True)
    arcs = {(homes[agent], obj) for agent, obj in options if obj != homes[agent] and obj in held}
    links: dict[int, Counter[int]] = defaultdict(Counter)
    for h, k in arcs:
        weight = _MUTUAL_WEIGHT if (k, h) in arcs else 1
        links[h][k] += weight
        links[k][h] += weight
    return links
