"""A bound on how many more agents can stay, where each object has one holder.

Agents who would close a cycle of envy in every pair form a clique, of which one at most stays.
This is the colouring bound of maximum-clique solvers, on a graph that grows with each price
comparison that the SAT solver knows. Sets of agents are rows of machine words.
"""

from typing import NamedTuple

from mindist_bench.problem.market import IntArray
from mindist_bench.search.compiling.kernels import kernel, lowest_bit, routine
from mindist_bench.search.compiling.records import Int8Array, IntMatrix, Record, Records
from mindist_bench.search.sat.state import TRUE, UNSET

ENOUGH, HOPELESS = -1, -2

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


class Rivals(NamedTuple):
    """Agent i holds object i, and those with the fewest rivals come first."""

    work: IntArray  # just one number: of the last call
    stays: IntArray  # the literal of each agent
    marks: Records[Mark]
    trial: Records[Step]
    wants: IntMatrix  # the objects that it strictly prefers
    envies: IntMatrix  # the objects that are dearer than its own if it stays
    envied: IntMatrix  # the transpose of that
    cliques: IntMatrix
    reaches: IntMatrix  # by step of a trial: `envies`, also through the earlier steps
    reached: IntMatrix
    undecided: IntArray
    uncovered: IntArray  # those of them in no clique
    fitting: IntArray  # those that could join the clique in hand
    alive: IntArray  # those that could stay beside the trial's agents
    linked: IntArray  # the objects that are known to be cheaper than some other


@kernel
def branching_agent(rivals: Rivals, value: Int8Array, above: IntMatrix, wanted: int) -> int:
    """An undecided agent outside the cliques, ENOUGH if `wanted` agents stay, or HOPELESS."""
    words = len(rivals.alive)
    rivals.work[0] = 4 * len(rivals.stays) * words
    for word in range(words):
        rivals.undecided[word] = rivals.linked[word] = 0
    for agent in range(len(rivals.stays)):
        wanted -= value[rivals.stays[agent]] == TRUE
        rivals.undecided[agent >> 6] |= int(value[rivals.stays[agent]] == UNSET) << (agent & 63)
        for word in range(words):
            rivals.envied[agent, word] = 0
            if above[agent, word] != int(word == agent >> 6) << (agent & 63):
                rivals.linked[agent >> 6] |= 1 << (agent & 63)
    if wanted <= 0:
        return ENOUGH
    _trace_envy(rivals, above)
    cliques = _cover(rivals, wanted - 1)
    choice, agent = HOPELESS, _next(rivals.uncovered, 0)
    while agent >= 0:
        if rivals.work[0] > _MOST_WORK or not _is_absorbed(rivals, cliques, agent):
            choice = agent
        agent = _next(rivals.uncovered, agent + 1)
    return choice


@routine
def _next(members: IntArray, start: int) -> int:
    for word in range(start >> 6, len(members)):
        bits = members[word] & (-1 << (start & 63) if word == start >> 6 else -1)
        if bits:
            return 64 * word + lowest_bit(bits)
    return -1


@routine
def _has(sets: IntMatrix, row: int, member: int) -> bool:
    return bool(sets[row, member >> 6] >> (member & 63) & 1)


@routine
def _trace_envy(rivals: Rivals, above: IntMatrix) -> None:
    envies, words = rivals.envies, len(rivals.alive)
    agent = _next(rivals.undecided, 0)
    while agent >= 0:
        for word in range(words):
            envies[agent, word] = rivals.wants[agent, word]
        for word in range(words):
            through = rivals.wants[agent, word] & rivals.linked[word]
            while through:
                obj = 64 * word + lowest_bit(through)
                through &= through - 1
                rivals.work[0] += words
                for other in range(words):
                    envies[agent, other] |= above[obj, other]
        for word in range(words):
            bits = envies[agent, word] & rivals.undecided[word]
            while bits:
                rivals.envied[64 * word + lowest_bit(bits), agent >> 6] |= 1 << (agent & 63)
                bits &= bits - 1
        agent = _next(rivals.undecided, agent + 1)


@routine
def _cover(rivals: Rivals, most: int) -> int:
    """Form up to `most` cliques greedily, and leave the other agents in `uncovered`."""
    words = len(rivals.alive)
    for word in range(words):
        rivals.uncovered[word] = rivals.undecided[word]
    for clique in range(most):
        rivals.marks[clique].is_spent = False
        for word in range(words):
            rivals.fitting[word], rivals.cliques[clique, word] = rivals.uncovered[word], 0
        agent = _next(rivals.fitting, 0)
        if agent < 0:
            return clique
        while agent >= 0:
            rivals.cliques[clique, agent >> 6] |= 1 << (agent & 63)
            rivals.uncovered[agent >> 6] &= ~(1 << (agent & 63))
            for word in range(words):
                rivals.fitting[word] &= rivals.envies[agent, word] & rivals.envied[agent, word]
            agent = _next(rivals.fitting, agent + 1)
    return most


@routine
def _is_absorbed(rivals: Rivals, cliques: int, agent: int) -> bool:
    """Whether the agent and some unspent cliques cannot each have a stayer. They are then spent.

    Let it stay, then the last live member of any clique, and so on, until a clique has none.
    """
    for clique in range(cliques):
        rivals.marks[clique].is_tried = rivals.marks[clique].is_spent
    rivals.trial[0].agent, steps, empty = agent, 0, -1
    while empty < 0:
        rivals.trial[steps].is_kept = True
        _let_stay(rivals, steps)
        steps += 1
        unit, is_narrowed = -1, False
        rivals.work[0] += cliques * len(rivals.alive) // 2
        for clique in range(cliques):
            member = -2 if rivals.marks[clique].is_tried else _sole_member(rivals, clique)
            if member == -1:
                empty = clique
                break
            # Cliques that this trial has narrowed lead to shorter refutations.
            if member >= 0 and not is_narrowed:
                is_narrowed = (
                    _next(rivals.cliques[clique], 0) != member
                    or _next(rivals.cliques[clique], member + 1) >= 0
                )
                if unit < 0 or is_narrowed:
                    unit, rivals.trial[steps].agent, rivals.trial[steps].clique = (
                        clique,
                        member,
                        clique,
                    )
        if empty < 0 and unit < 0:
            return False
        rivals.marks[max(unit, empty)].is_tried = True
    rivals.marks[empty].is_spent = True
    for step in range(steps - 1, 0, -1):
        rivals.trial[step].is_kept = False
        if rivals.work[0] > _MOST_WORK or not _still_refutes(rivals, steps, empty):
            rivals.trial[step].is_kept = rivals.marks[rivals.trial[step].clique].is_spent = True
    return True


@routine
def _still_refutes(rivals: Rivals, steps: int, empty: int) -> bool:
    for step in range(steps):
        if rivals.trial[step].is_kept:
            if step > 0 and _sole_member(rivals, rivals.trial[step].clique) == -2:
                return False
            _let_stay(rivals, step)
    return _sole_member(rivals, empty) == -1


@routine
def _sole_member(rivals: Rivals, clique: int) -> int:
    """The clique's one live member, -1 if it has none, or -2 if it has several."""
    member = -1
    for word in range(len(rivals.alive)):
        bits = rivals.cliques[clique, word] & rivals.alive[word]
        if bits:
            if member >= 0 or bits & (bits - 1):
                return -2
            member = 64 * word + lowest_bit(bits)
    return member


@routine
def _let_stay(rivals: Rivals, step: int) -> None:
    """Join the step's agent to the earlier ones, and strike out whoever would close a cycle."""
    reaches, reached = rivals.reaches, rivals.reached
    agent, words = rivals.trial[step].agent, len(rivals.alive)
    rivals.work[0] += (2 + step) * words
    for word in range(words):
        reaches[step, word], reached[step, word] = (
            rivals.envies[agent, word],
            rivals.envied[agent, word],
        )
    for earlier in range(step):
        ahead = -int(
            rivals.trial[earlier].is_kept
            and _has(rivals.envies, agent, rivals.trial[earlier].agent)
        )
        behind = -int(
            rivals.trial[earlier].is_kept
            and _has(rivals.envied, agent, rivals.trial[earlier].agent)
        )
        for word in range(words if ahead | behind else 0):
            reaches[step, word] |= reaches[earlier, word] & ahead
            reached[step, word] |= reached[earlier, word] & behind
    for earlier in range(step):
        ahead = -int(_has(reaches, step, rivals.trial[earlier].agent))
        behind = -int(_has(reached, step, rivals.trial[earlier].agent))
        for word in range(words if ahead | behind else 0):
            reaches[earlier, word] |= reaches[step, word] & behind
            reached[earlier, word] |= reached[step, word] & ahead
    for word in range(words):
        alive = rivals.alive[word] if step > 0 else -1
        rivals.alive[word] = alive & ~(reaches[step, word] & reached[step, word])
