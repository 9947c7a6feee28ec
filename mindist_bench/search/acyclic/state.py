"""The stack of a depth-first search. Its sets of agents or objects are bit sets."""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import BoolArray, IntArray, Market
from mindist_bench.search.acyclic.bit_sets import as_words
from mindist_bench.search.compiling.kernels import routine
from mindist_bench.search.compiling.records import IntCube, IntMatrix, Record, Records, new_records

STAYERS = -1


class DfsScalars(Record):
    depth: int  # or -1 when nothing is left to try
    work: int
    words: int  # how many words reach up to the last undecided agent


class Frame(Record):
    missing: int  # how many more stayers are needed
    mover: int  # the agent whose domain is branched on, or STAYERS to branch on who stays
    agent: int  # in the current branch, this agent takes `obj`
    obj: int
    room: float  # once no stayer is missing: into how many cases the search may still split


class Stack(NamedTuple):
    """The stack of the search, in which every array but `scalars` is indexed by depth."""

    scalars: Records[DfsScalars]
    frames: Records[Frame]
    branches: IntMatrix
    seated: IntMatrix
    taken: IntMatrix
    undecided: IntMatrix
    envies: IntCube
    envied: IntCube
    domains: IntCube


class DfsNode(NamedTuple):
    """One depth of the stack."""

    seated: IntArray  # the agents that have an object
    taken: IntArray  # those objects
    undecided: IntArray  # the agents that may still stay
    envies: IntMatrix  # by object: what is dearer, given its taker or else if its holder stays
    envied: IntMatrix  # the transpose of that
    domains: IntMatrix  # by agent: the objects still open to it


def _empty_stack(agents: int) -> Stack:
    depths, words = agents + 2, (agents + 63) // 64
    sets = (np.zeros((depths, words), np.int64) for _ in range(4))
    graphs = (np.zeros((depths, agents, words), np.int64) for _ in range(3))
    return Stack(new_records(DfsScalars, 1), new_records(Frame, depths), *sets, *graphs)


def new_stack(market: Market, candidates: BoolArray, wanted: int) -> Stack:
    """Make the root of a search for `wanted` stayers among the candidates."""
    stack = _empty_stack(market.num_agents)
    stack.frames[0]["missing"], stack.frames[0]["mover"] = wanted, STAYERS
    stack.undecided[0] = stack.branches[0] = as_words(candidates[np.newaxis])[0]
    envies, accepts = np.zeros((2, market.num_agents, market.num_agents), dtype=bool)
    envies[market.owner, market.target], accepts[market.owner, market.target] = market.is_gain, True
    stack.envies[0], stack.envied[0] = as_words(envies), as_words(envies.T)
    stack.domains[0] = as_words(accepts)
    return stack


def split(stack: Stack) -> list[Stack]:
    """Move the shallowest open branches to a new stack, unless they are the only open ones."""
    depths = np.flatnonzero(stack.branches[: stack.scalars[0]["depth"] + 1].any(axis=1))
    if len(depths) < 2:
        return []
    other, end = _empty_stack(len(stack.envies[0])), int(depths[0]) + 1
    for name in Stack._fields[1:]:
        getattr(other, name)[:end] = getattr(stack, name)[:end]
    other.scalars[0]["depth"], stack.branches[end - 1] = end - 1, 0
    return [other]


@routine
def node_at(stack: Stack, depth: int) -> DfsNode:
    return DfsNode(
        stack.seated[depth],
        stack.taken[depth],
        stack.undecided[depth],
        stack.envies[depth],
        stack.envied[depth],
        stack.domains[depth],
    )
