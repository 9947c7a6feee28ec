"""The loop of the search: give one more agent an object, prune, and choose the next branches."""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import IntArray
from mindist_bench.search.acyclic import movers
from mindist_bench.search.acyclic.bit_sets import bit, has
from mindist_bench.search.acyclic.cliques import Cliques, find_branches, new_cover
from mindist_bench.search.acyclic.movers import Matching, Rankings
from mindist_bench.search.acyclic.state import STAYERS, DfsNode, DfsScalars, Frame, Stack, node_at
from mindist_bench.search.compiling.kernels import bit_count, kernel, lowest_bit, routine

_GROWTH_FOR_A_MOVER = 1.3
"""The estimated growth of the tree up to which the search still branches on a mover."""
_CASES_AT_A_LEAF = 8.5
"""The most cases at a leaf. This search learns nothing from a failure, so SAT takes the rest."""


class Workspace(NamedTuple):
    cover: Cliques
    matching: Matching
    dearer: IntArray


def new_workspace(agents: int) -> Workspace:
    return Workspace(new_cover(agents), movers.new_matching(agents), np.arange((agents + 63) // 64))


@kernel
def descend(stack: Stack, lists: Rankings, workspace: Workspace, work_limit: int) -> bool:
    """Search until the path has enough stayers, and return True then. The next call resumes."""
    n, cover = stack.scalars[0], workspace.cover
    while n.depth >= 0 and n.work < work_limit:
        frame, below = stack.frames[n.depth], stack.frames[n.depth + 1]
        parent, child = node_at(stack, n.depth), node_at(stack, n.depth + 1)
        if not _take_branch(frame, parent, stack.branches[n.depth]):
            n.depth -= 1
            continue
        movers.list_dearer(parent, lists, frame.agent, frame.obj, workspace.dearer)
        _seat(n, frame, parent, child, workspace.dearer)
        below.missing = frame.missing - (frame.agent == frame.obj and lists.pays[frame.agent])
        branches = stack.branches[n.depth + 1]
        if below.missing > 0 and not find_branches(n, child, cover, below.missing, branches):
            continue
        movers.narrow_domains(n, child, lists, parent.domains, frame.obj)
        if not movers.can_match(n, child, workspace.matching):
            continue
        below.room = _CASES_AT_A_LEAF if frame.missing > 0 else frame.room
        most = _GROWTH_FOR_A_MOVER if below.missing > 0 else below.room
        below.mover = movers.tightest_mover(n, child, lists, workspace.dearer, most)
        if below.mover != STAYERS:
            below.room /= _copy(child.domains[below.mover], branches)
        elif below.missing <= 0:
            return True
        n.depth += 1
    return False


@routine
def _take_branch(frame: Frame, node: DfsNode, branches: IntArray) -> bool:
    """Take the last open branch. An agent that was tried as a stayer moves in the later ones."""
    for word in range(len(branches) - 1, -1, -1):
        bits = branches[word]
        if bits:
            while bits & (bits - 1):
                bits &= bits - 1
            branches[word] ^= bits
            frame.agent, frame.obj = frame.mover, 64 * word + lowest_bit(bits)
            if frame.mover == STAYERS:
                frame.agent = frame.obj
                node.undecided[word] ^= bits
            return True
    return False


@routine
def _copy(members: IntArray, out: IntArray) -> int:
    """Copy a bit set, and return its size."""
    count = 0
    for word in range(len(members)):
        out[word] = members[word]
        count += bit_count(members[word])
    return count


@routine
def _seat(n: DfsScalars, frame: Frame, parent: DfsNode, child: DfsNode, dearer: IntArray) -> None:
    """Build the child node. Envy now passes through the object, and nobody on a cycle can stay."""
    obj, cheaper = frame.obj, parent.envied[frame.obj]
    for word in range(len(dearer)):
        child.seated[word] = parent.seated[word] | bit(frame.agent, word)
        child.taken[word] = parent.taken[word] | bit(obj, word)
        gone = child.seated[word] | child.taken[word] | dearer[word] & cheaper[word]
        child.undecided[word] = parent.undecided[word] & ~gone
    for other in range(len(parent.envies)):
        ahead, behind = -int(has(cheaper, other)), -int(has(dearer, other))
        for word in range(len(dearer)):
            child.envies[other, word] = parent.envies[other, word] | dearer[word] & ahead
            child.envied[other, word] = parent.envied[other, word] | cheaper[word] & behind
        child.envied[other, obj >> 6] &= ~(1 << (obj & 63))
        child.envied[other, obj >> 6] |= behind & 1 << (obj & 63)
    _copy(dearer, child.envies[obj])
    n.work += len(parent.envies) * len(dearer)
