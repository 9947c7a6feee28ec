"""The stack of a depth-first search. Sets of agents or objects are rows of machine words."""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import BoolArray, IntArray, Market
from mindist_bench.search.compiling.kernels import lowest_bit, routine
from mindist_bench.search.compiling.records import IntCube, IntMatrix, Record, Records, new_records

STAYERS = -1


class Tally(Record):
    depth: int  # or -1 when nothing is left to try
    work: int
    words: int  # up to the last that has an undecided agent


class Frame(Record):
    missing: int  # stayers
    mover: int  # the agent whose choices are the branches, or STAYERS if one of them must stay
    agent: int  # and the object that it takes, in the branch in hand
    obj: int
    room: float  # once no stayer is missing: into how many cases the search may still split


class Stack(NamedTuple):
    """All but the tally is by depth."""

    tally: Records[Tally]
    frames: Records[Frame]
    branches: IntMatrix
    seated: IntMatrix
    taken: IntMatrix
    undecided: IntMatrix
    envies: IntCube
    envied: IntCube
    choices: IntCube


class Node(NamedTuple):
    """One depth of the stack."""

    seated: IntArray  # the agents that have an object
    taken: IntArray  # those objects
    undecided: IntArray  # the agents that may still stay
    envies: IntMatrix  # by object: what is dearer, for its taker's sake or else if its holder stays
    envied: IntMatrix  # the transpose of that
    choices: IntMatrix  # by agent: the objects still open to it


def _empty_stack(agents: int) -> Stack:
    depths, words = agents + 2, (agents + 63) // 64
    sets = (np.zeros((depths, words), np.int64) for _ in range(4))
    graphs = (np.zeros((depths, agents, words), np.int64) for _ in range(3))
    return Stack(new_records(Tally, 1), new_records(Frame, depths), *sets, *graphs)


def new_stack(market: Market, candidates: BoolArray, wanted: int) -> Stack:
    """The root of a search for `wanted` stayers among the candidates."""
    stack = _empty_stack(market.num_agents)
    stack.frames[0]["missing"], stack.frames[0]["mover"] = wanted, STAYERS
    stack.undecided[0] = stack.branches[0] = as_words(candidates[np.newaxis])[0]
    envies, accepts = np.zeros((2, market.num_agents, market.num_agents), dtype=bool)
    envies[market.owner, market.target], accepts[market.owner, market.target] = market.is_gain, True
    stack.envies[0], stack.envied[0] = as_words(envies), as_words(envies.T)
    stack.choices[0] = as_words(accepts)
    return stack


def split(stack: Stack) -> list[Stack]:
    """Takes the shallowest open branches into a stack of their own, unless they are the last."""
    depths = np.flatnonzero(stack.branches[: stack.tally[0]["depth"] + 1].any(axis=1))
    if len(depths) < 2:
        return []
    other, end = _empty_stack(len(stack.envies[0])), int(depths[0]) + 1
    for name in Stack._fields[1:]:
        getattr(other, name)[:end] = getattr(stack, name)[:end]
    other.tally[0]["depth"], stack.branches[end - 1] = end - 1, 0
    return [other]


def as_words(sets: BoolArray) -> IntArray:
    padded = np.pad(sets, [(0, 0), (0, -sets.shape[1] % 64)])
    words: IntArray = np.packbits(padded, axis=1, bitorder="little").copy().view("<i8")
    return words


@routine
def node_at(stack: Stack, depth: int) -> Node:
    return Node(
        stack.seated[depth],
        stack.taken[depth],
        stack.undecided[depth],
        stack.envies[depth],
        stack.envied[depth],
        stack.choices[depth],
    )


@routine
def next_member(members: IntArray, words: int, start: int) -> int:
    """The first from `start` on, within so many words, or -1."""
    for word in range(start >> 6, words):
        bits = members[word] & (-1 << (start & 63) if word == start >> 6 else -1)
        if bits:
            return 64 * word + lowest_bit(bits)
    return -1


@routine
def has(members: IntArray, member: int) -> bool:
    return bool(members[member >> 6] >> (member & 63) & 1)


@routine
def bit(member: int, word: int) -> int:
    """One word of the set that has just this member."""
    return int(word == member >> 6) << (member & 63)
