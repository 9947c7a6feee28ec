"""The objects that are still open to the agents who have none yet.

An agent who prefers a taken object must take a cheaper one, so nothing that is known to be dearer.
The agents' domains must still hold a perfect matching. An agent with a small domain, in which each
object keeps many others from staying, is better to branch on than a stayer.
"""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import BoolArray, IntArray, Market
from mindist_bench.search.acyclic.bit_sets import as_words, bit, has, next_member
from mindist_bench.search.acyclic.state import STAYERS, DfsNode, DfsScalars
from mindist_bench.search.compiling.kernels import bit_count, lowest_bit, routine
from mindist_bench.search.compiling.records import FloatArray, IntCube, IntMatrix
from mindist_bench.search.tiers import tier_starts

_SHRINKAGE = 0.7
"""The estimated factor on the size of a subtree, for each agent that can no longer stay."""


class Rankings(NamedTuple):
    start: IntArray
    target: IntArray
    tier: IntArray  # by option: the first option of its tier
    pays: BoolArray  # by agent: whether its move costs anything, so that its staying counts
    worse: IntCube  # by object and agent: what the agent likes less
    tree_size: FloatArray  # the estimate, by 2 + the number of agents who can no longer stay


class Matching(NamedTuple):
    """A matching of agents to objects, which is kept and repaired from node to node."""

    taker: IntArray  # by object, or -1
    taken: IntArray  # by agent, or -1
    via: IntArray  # by object: the agent from which a search reached it
    queue: IntArray
    reached: IntArray  # a set of objects


def new_lists(market: Market, pays: BoolArray) -> Rankings:
    agents = market.num_agents
    rank = np.full((agents, agents), agents)
    rank[market.owner, market.target] = market.rank
    worse = np.stack([as_words(rank > rank[:, [obj]]) for obj in range(agents)])
    tree_size = _SHRINKAGE ** np.arange(-2.0, agents + 3)
    return Rankings(market.start, market.target, tier_starts(market), pays, worse, tree_size)


def new_matching(agents: int) -> Matching:
    taker, taken, via, queue = (np.arange(agents + 1) for _ in range(4))
    return Matching(taker, taken, via, queue, np.zeros((agents + 63) // 64, np.int64))


@routine
def list_dearer(node: DfsNode, lists: Rankings, agent: int, obj: int, dearer: IntArray) -> None:
    """Write to `dearer` the objects that must cost more than `obj` if the agent takes it."""
    for word in range(len(dearer)):
        dearer[word] = 0
    option = lists.start[agent]
    while lists.target[option] != obj:
        option += 1
    for better in range(lists.start[agent], lists.tier[option]):
        _pass_over(node, lists.target[better], dearer)


@routine
def _pass_over(node: DfsNode, obj: int, dearer: IntArray) -> None:
    dearer[obj >> 6] |= 1 << (obj & 63)
    for word in range(len(dearer) if has(node.taken, obj) else 0):
        dearer[word] |= node.envies[obj, word]


@routine
def narrow_domains(
    n: DfsScalars, node: DfsNode, lists: Rankings, before: IntMatrix, obj: int
) -> None:
    """Derive the node's domains from its parent's, now that the object has been taken."""
    agents, words = before.shape
    for agent in range(agents):
        for word in range(words):
            node.domains[agent, word] = before[agent, word] & ~node.taken[word]
        if lists.pays[agent] and not has(node.undecided, agent):
            node.domains[agent, agent >> 6] &= ~(1 << (agent & 63))
    n.work += agents * words
    cheaper = next_member(node.taken, words, 0)
    while cheaper >= 0:
        for word in range(words if cheaper == obj or has(node.envied[obj], cheaper) else 0):
            dearer = node.envies[obj, word]
            for agent in range(agents if dearer else 0):
                node.domains[agent, word] &= ~(lists.worse[cheaper, agent, word] & dearer)
            n.work += agents // 4
        cheaper = next_member(node.taken, words, cheaper + 1)


@routine
def can_match(n: DfsScalars, node: DfsNode, matching: Matching) -> bool:
    for agent in range(len(node.domains)):
        obj = matching.taken[agent]
        if obj >= 0 and (has(node.seated, agent) or not has(node.domains[agent], obj)):
            matching.taken[agent] = matching.taker[obj] = -1
    for agent in range(len(node.domains)):
        is_waiting = matching.taken[agent] < 0 and not has(node.seated, agent)
        if is_waiting and not _augment(n, node, matching, agent):
            return False
    return True


@routine
def _augment(n: DfsScalars, node: DfsNode, matching: Matching, root: int) -> bool:
    reached, queue = matching.reached, matching.queue
    for word in range(len(reached)):
        reached[word] = 0
    queue[0], count, scanned = root, 1, 0
    while scanned < count:
        agent = queue[scanned]
        scanned += 1
        n.work += 2 * len(reached)
        for word in range(len(reached)):
            fresh = node.domains[agent, word] & ~reached[word]
            reached[word] |= fresh
            while fresh:
                obj = 64 * word + lowest_bit(fresh)
                fresh &= fresh - 1
                matching.via[obj], queue[count] = agent, matching.taker[obj]
                if queue[count] < 0:
                    _shift(matching, obj)
                    return True
                count += 1
    return False


@routine
def _shift(matching: Matching, obj: int) -> None:
    while obj >= 0:
        agent = matching.taker[obj] = matching.via[obj]
        obj, matching.taken[agent] = matching.taken[agent], obj


@routine
def tightest_mover(
    n: DfsScalars, node: DfsNode, lists: Rankings, dearer: IntArray, most: float
) -> int:
    """Pick the agent whose branches promise the smallest tree, if under `most` times this one."""
    best = STAYERS
    for agent in range(len(node.domains)):
        if not has(node.seated, agent):
            size = _size_of_branches(n, node, lists, agent, dearer, most)
            if size < most:
                best, most = agent, size
    return best


@routine
def _size_of_branches(
    n: DfsScalars, node: DfsNode, lists: Rankings, agent: int, dearer: IntArray, most: float
) -> float:
    left, size = 0, 0.0
    for word in range(len(dearer)):
        dearer[word] = 0
        left += bit_count(node.domains[agent, word])
    passed = option = lists.start[agent]
    while left and size < most:
        while passed < lists.tier[option]:
            _pass_over(node, lists.target[passed], dearer)
            passed += 1
        obj = lists.target[option]
        option += 1
        n.work += 2
        if has(node.domains[agent], obj):
            lost = -2 if obj == agent else 0
            for word in range(len(dearer)):
                on_cycle = node.envied[obj, word] & dearer[word]
                parties = bit(obj, word) ^ bit(agent, word)
                lost += bit_count((on_cycle | parties) & node.undecided[word])
            left, size = left - 1, size + lists.tree_size[lost + 2]
    return size
