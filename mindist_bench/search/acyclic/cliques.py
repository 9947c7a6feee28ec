"""A bound on how many more agents can stay.

Agents of whom any two would close a cycle of envy form a clique, and at most one of them stays.
This is the colouring bound of maximum-clique solvers, on a graph that grows with each stayer.
"""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import IntArray
from mindist_bench.search.acyclic.bit_sets import bit, has, next_member
from mindist_bench.search.acyclic.state import DfsNode, DfsScalars
from mindist_bench.search.compiling.kernels import lowest_bit, routine
from mindist_bench.search.compiling.records import IntMatrix, Record, Records, new_records

_NONE, _SEVERAL = -1, -2
_MOST_WORK = 500_000
"""The most work for one bound. On a large market it could otherwise take seconds."""


class CliqueState(Record):
    """The state of a clique in the failed-literal tests."""

    is_spent: bool  # an earlier test has used it to absorb an agent
    is_tried: bool


class AssumedStayer(Record):
    """One step of a test: the agent assumed to stay, and the clique of which it is the last."""

    agent: int
    clique: int
    is_kept: bool


class Cliques(NamedTuple):
    """The cover of the undecided agents by cliques, with working space for the tests."""

    marks: Records[CliqueState]
    assumed: Records[AssumedStayer]
    cliques: IntMatrix
    reaches: IntMatrix  # by step of a test: whom its agent envies, also through the earlier steps
    reached: IntMatrix
    fitting: IntArray  # the agents that could join the current clique
    alive: IntArray  # the agents that could stay beside those of the test


def new_cover(agents: int) -> Cliques:
    rows, words = agents + 2, (agents + 63) // 64
    sets = (np.zeros(shape, np.int64) for shape in [*[(rows, words)] * 3, words, words])
    return Cliques(new_records(CliqueState, rows), new_records(AssumedStayer, rows), *sets)


@routine
def find_branches(
    n: DfsScalars, node: DfsNode, cover: Cliques, missing: int, branches: IntArray
) -> bool:
    """List undecided agents without whom too few can stay. Return False if too few can anyway."""
    n.words = len(branches)
    while n.words and not node.undecided[n.words - 1]:
        n.words -= 1
    cliques = _form_cliques(n, node, cover, missing - 1, branches)
    most_work, agent = n.work + _MOST_WORK, next_member(branches, n.words, 0)
    while agent >= 0 and n.work < most_work:
        if _is_absorbed(n, node, cover, cliques, agent):
            branches[agent >> 6] ^= 1 << (agent & 63)
        agent = next_member(branches, n.words, agent + 1)
    return next_member(branches, n.words, 0) >= 0


@routine
def _form_cliques(
    n: DfsScalars, node: DfsNode, cover: Cliques, most: int, uncovered: IntArray
) -> int:
    """Form up to `most` cliques greedily, and return their number."""
    for word in range(len(uncovered)):
        uncovered[word] = node.undecided[word]
    for clique in range(most):
        cover.marks[clique].is_spent = False
        for word in range(n.words):
            cover.fitting[word], cover.cliques[clique, word] = uncovered[word], 0
        agent = next_member(cover.fitting, n.words, 0)
        if agent < 0:
            return clique
        while agent >= 0:
            cover.cliques[clique, agent >> 6] |= 1 << (agent & 63)
            uncovered[agent >> 6] ^= 1 << (agent & 63)
            for word in range(agent >> 6, n.words):
                cover.fitting[word] &= node.envies[agent, word] & node.envied[agent, word]
            agent = next_member(cover.fitting, n.words, agent + 1)
    return most


@routine
def _is_absorbed(n: DfsScalars, node: DfsNode, cover: Cliques, cliques: int, agent: int) -> bool:
    """Tell whether the agent and some unspent cliques cannot each have a stayer, and spend them.

    This is a failed-literal test: the agent stays, then any clique's last live member, and so on.
    """
    for clique in range(cliques):
        cover.marks[clique].is_tried = cover.marks[clique].is_spent
    cover.assumed[0].agent, steps, empty = agent, 0, -1
    while empty < 0:
        cover.assumed[steps].is_kept = True
        _let_stay(n, node, cover, steps)
        steps += 1
        unit, is_narrowed = -1, False
        n.work += cliques * n.words // 2
        for clique in range(cliques):
            if cover.marks[clique].is_tried:
                continue
            member = _sole_member(n, cover, clique)
            if member == _NONE:
                empty = clique
                break
            # Cliques that this test has narrowed lead to shorter refutations.
            if member >= 0 and not is_narrowed:
                is_narrowed = _has_others(n, cover, clique, member)
                if unit < 0 or is_narrowed:
                    unit = cover.assumed[steps].clique = clique
                    cover.assumed[steps].agent = member
        if empty < 0 and unit < 0:
            return False
        cover.marks[max(unit, empty)].is_tried = True
    cover.marks[empty].is_spent = True
    for step in range(steps - 1, 0, -1):
        cover.assumed[step].is_kept = False
        if not _still_refutes(n, node, cover, steps, empty):
            cover.assumed[step].is_kept = cover.marks[cover.assumed[step].clique].is_spent = True
    return True


@routine
def _still_refutes(n: DfsScalars, node: DfsNode, cover: Cliques, steps: int, empty: int) -> bool:
    for step in range(steps):
        if cover.assumed[step].is_kept:
            if step > 0 and _sole_member(n, cover, cover.assumed[step].clique) == _SEVERAL:
                return False
            _let_stay(n, node, cover, step)
    return _sole_member(n, cover, empty) == _NONE


@routine
def _has_others(n: DfsScalars, cover: Cliques, clique: int, member: int) -> bool:
    others = 0
    for word in range(n.words):
        others |= cover.cliques[clique, word] ^ bit(member, word)
    return others != 0


@routine
def _sole_member(n: DfsScalars, cover: Cliques, clique: int) -> int:
    """Return the clique's one live member, or _NONE or _SEVERAL."""
    member = _NONE
    for word in range(n.words):
        bits = cover.cliques[clique, word] & cover.alive[word]
        if bits:
            if member >= 0 or bits & (bits - 1):
                return _SEVERAL
            member = 64 * word + lowest_bit(bits)
    return member


@routine
def _let_stay(n: DfsScalars, node: DfsNode, cover: Cliques, step: int) -> None:
    """Join the step's agent to the earlier ones, and rule out whoever would close a cycle."""
    reaches, reached, agent = cover.reaches, cover.reached, cover.assumed[step].agent
    n.work += (2 + step) * n.words
    for word in range(n.words):
        reaches[step, word] = node.envies[agent, word]
        reached[step, word] = node.envied[agent, word]
    for earlier in range(step):
        other = cover.assumed[earlier]
        ahead = -int(other.is_kept and has(node.envies[agent], other.agent))
        behind = -int(other.is_kept and has(node.envied[agent], other.agent))
        for word in range(n.words if ahead | behind else 0):
            reaches[step, word] |= reaches[earlier, word] & ahead
            reached[step, word] |= reached[earlier, word] & behind
    for earlier in range(step):
        ahead = -int(has(reaches[step], cover.assumed[earlier].agent))
        behind = -int(has(reached[step], cover.assumed[earlier].agent))
        for word in range(n.words if ahead | behind else 0):
            reaches[earlier, word] |= reaches[step, word] & behind
            reached[earlier, word] |= reached[step, word] & ahead
    for word in range(n.words):
        alive = cover.alive[word] if step > 0 else -1
        cover.alive[word] = alive & ~(reaches[step, word] & reached[step, word])
