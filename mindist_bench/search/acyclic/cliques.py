"""A bound on how many more agents can stay.

Agents who would close a cycle of envy in every pair form a clique, of which one at most stays.
This is the colouring bound of maximum-clique solvers, on a graph that grows with each stayer.
"""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import IntArray
from mindist_bench.search.acyclic.state import Node, Tally, bit, has, next_member
from mindist_bench.search.compiling.kernels import lowest_bit, routine
from mindist_bench.search.compiling.records import IntMatrix, Record, Records, new_records

_NONE, _SEVERAL = -1, -2
_MOST_WORK = 500_000
"""For one bound. On a large market it could otherwise take seconds."""


class Mark(Record):
    """Of a clique."""

    is_spent: bool  # it has been used to absorb an agent
    is_tried: bool


class Step(Record):
    """Of a trial: the agent that is let stay, and the clique of which it is the last."""

    agent: int
    clique: int
    is_kept: bool


class Cover(NamedTuple):
    """Working space."""

    marks: Records[Mark]
    trial: Records[Step]
    cliques: IntMatrix
    reaches: IntMatrix  # by step of a trial: whom it envies, also through the earlier steps
    reached: IntMatrix
    fitting: IntArray  # those that could join the clique in hand
    alive: IntArray  # those that could stay beside the trial's agents


def new_cover(agents: int) -> Cover:
    rows, words = agents + 2, (agents + 63) // 64
    sets = (np.zeros(shape, np.int64) for shape in [*[(rows, words)] * 3, words, words])
    return Cover(new_records(Mark, rows), new_records(Step, rows), *sets)


@routine
def find_branches(tally: Tally, node: Node, cover: Cover, missing: int, branches: IntArray) -> bool:
    """Lists undecided agents without whom too few can stay. False if too few can anyway."""
    tally.words = len(branches)
    while tally.words and not node.undecided[tally.words - 1]:
        tally.words -= 1
    cliques = _form_cliques(tally, node, cover, missing - 1, branches)
    most_work, agent = tally.work + _MOST_WORK, next_member(branches, tally.words, 0)
    while agent >= 0 and tally.work < most_work:
        if _is_absorbed(tally, node, cover, cliques, agent):
            branches[agent >> 6] ^= 1 << (agent & 63)
        agent = next_member(branches, tally.words, agent + 1)
    return next_member(branches, tally.words, 0) >= 0


@routine
def _form_cliques(tally: Tally, node: Node, cover: Cover, most: int, uncovered: IntArray) -> int:
    """Up to `most`, greedily. Returns their number."""
    for word in range(len(uncovered)):
        uncovered[word] = node.undecided[word]
    for clique in range(most):
        cover.marks[clique].is_spent = False
        for word in range(tally.words):
            cover.fitting[word], cover.cliques[clique, word] = uncovered[word], 0
        agent = next_member(cover.fitting, tally.words, 0)
        if agent < 0:
            return clique
        while agent >= 0:
            cover.cliques[clique, agent >> 6] |= 1 << (agent & 63)
            uncovered[agent >> 6] ^= 1 << (agent & 63)
            for word in range(agent >> 6, tally.words):
                cover.fitting[word] &= node.envies[agent, word] & node.envied[agent, word]
            agent = next_member(cover.fitting, tally.words, agent + 1)
    return most


@routine
def _is_absorbed(tally: Tally, node: Node, cover: Cover, cliques: int, agent: int) -> bool:
    """Whether the agent and some unspent cliques cannot each have a stayer. They are then spent.

    Let it stay, then the last live member of any clique, and so on, until a clique has none.
    """
    for clique in range(cliques):
        cover.marks[clique].is_tried = cover.marks[clique].is_spent
    cover.trial[0].agent, steps, empty = agent, 0, -1
    while empty < 0:
        cover.trial[steps].is_kept = True
        _let_stay(tally, node, cover, steps)
        steps += 1
        unit, is_narrowed = -1, False
        tally.work += cliques * tally.words // 2
        for clique in range(cliques):
            if cover.marks[clique].is_tried:
                continue
            member = _sole_member(tally, cover, clique)
            if member == _NONE:
                empty = clique
                break
            # Cliques that this trial has narrowed lead to shorter refutations.
            if member >= 0 and not is_narrowed:
                is_narrowed = _has_others(tally, cover, clique, member)
                if unit < 0 or is_narrowed:
                    unit = cover.trial[steps].clique = clique
                    cover.trial[steps].agent = member
        if empty < 0 and unit < 0:
            return False
        cover.marks[max(unit, empty)].is_tried = True
    cover.marks[empty].is_spent = True
    for step in range(steps - 1, 0, -1):
        cover.trial[step].is_kept = False
        if not _still_refutes(tally, node, cover, steps, empty):
            cover.trial[step].is_kept = cover.marks[cover.trial[step].clique].is_spent = True
    return True


@routine
def _still_refutes(tally: Tally, node: Node, cover: Cover, steps: int, empty: int) -> bool:
    for step in range(steps):
        if cover.trial[step].is_kept:
            if step > 0 and _sole_member(tally, cover, cover.trial[step].clique) == _SEVERAL:
                return False
            _let_stay(tally, node, cover, step)
    return _sole_member(tally, cover, empty) == _NONE


@routine
def _has_others(tally: Tally, cover: Cover, clique: int, member: int) -> bool:
    others = 0
    for word in range(tally.words):
        others |= cover.cliques[clique, word] ^ bit(member, word)
    return others != 0


@routine
def _sole_member(tally: Tally, cover: Cover, clique: int) -> int:
    """The clique's one live member, _NONE or _SEVERAL."""
    member = _NONE
    for word in range(tally.words):
        bits = cover.cliques[clique, word] & cover.alive[word]
        if bits:
            if member >= 0 or bits & (bits - 1):
                return _SEVERAL
            member = 64 * word + lowest_bit(bits)
    return member


@routine
def _let_stay(tally: Tally, node: Node, cover: Cover, step: int) -> None:
    """Join the step's agent to the earlier ones, and strike out whoever would close a cycle."""
    reaches, reached, agent = cover.reaches, cover.reached, cover.trial[step].agent
    tally.work += (2 + step) * tally.words
    for word in range(tally.words):
        reaches[step, word] = node.envies[agent, word]
        reached[step, word] = node.envied[agent, word]
    for earlier in range(step):
        other = cover.trial[earlier]
        ahead = -int(other.is_kept and has(node.envies[agent], other.agent))
        behind = -int(other.is_kept and has(node.envied[agent], other.agent))
        for word in range(tally.words if ahead | behind else 0):
            reaches[step, word] |= reaches[earlier, word] & ahead
            reached[step, word] |= reached[earlier, word] & behind
    for earlier in range(step):
        ahead = -int(has(reaches[step], cover.trial[earlier].agent))
        behind = -int(has(reached[step], cover.trial[earlier].agent))
        for word in range(tally.words if ahead | behind else 0):
            reaches[earlier, word] |= reaches[step, word] & behind
            reached[earlier, word] |= reached[step, word] & ahead
    for word in range(tally.words):
        alive = cover.alive[word] if step > 0 else -1
        cover.alive[word] = alive & ~(reaches[step, word] & reached[step, word])
