"""A bound on how many more agents can stay, where each object has one holder.

Agents who would close a cycle of envy in every pair form a clique, of which one at most stays.
This is the colouring bound of maximum-clique solvers, on a graph that grows with each price
comparison that the SAT solver knows. Sets of agents are rows of machine words.
"""

from typing import NamedTuple

from mindist_bench.methods.compiled import kernel, lowest_bit, routine
from mindist_bench.methods.sat.state import TRUE, UNSET, Array
from mindist_bench.problem.market import IntArray

ENOUGH, HOPELESS = -1, -2

# The rows of `Board.sets`.
_OPEN, _LEFT, _FITTING, _ALIVE, _LINKED = range(5)
# The columns of `Board.notes`, by clique and by step of a trial.
_SPENT, _TRIED, _AGENT, _CLIQUE, _KEPT = range(5)


class Board(NamedTuple):
    """Agent i holds object i, and those with the fewest rivals come first."""

    stays: IntArray  # the literal of each agent
    wants: IntArray  # the objects that it strictly prefers
    envies: IntArray  # the objects that are dearer than its own if it stays
    envied: IntArray  # the transpose of that
    cliques: IntArray
    reaches: IntArray  # by step of a trial: `envies`, also through the earlier steps
    reached: IntArray
    sets: IntArray
    notes: IntArray


@kernel
def branching_agent(board: Board, value: Array, above: IntArray, wanted: int) -> int:
    """An undecided agent outside the cliques, ENOUGH if `wanted` agents stay, or HOPELESS."""
    sets, words = board.sets, board.sets.shape[1]
    for word in range(words):
        sets[_OPEN, word] = sets[_LINKED, word] = 0
    for agent in range(len(board.stays)):
        wanted -= value[board.stays[agent]] == TRUE
        sets[_OPEN, agent >> 6] |= int(value[board.stays[agent]] == UNSET) << (agent & 63)
        for word in range(words):
            board.envied[agent, word] = 0
            if above[agent, word] != int(word == agent >> 6) << (agent & 63):
                sets[_LINKED, agent >> 6] |= 1 << (agent & 63)
    if wanted <= 0:
        return ENOUGH
    _trace_envy(board, above)
    cliques = _cover(board, wanted - 1)
    choice, agent = HOPELESS, _next(sets, _LEFT, 0)
    while agent >= 0:
        if not _is_absorbed(board, cliques, agent):
            choice = agent
        agent = _next(sets, _LEFT, agent + 1)
    return choice


@routine
def _next(sets: IntArray, row: int, start: int) -> int:
    for word in range(start >> 6, sets.shape[1]):
        bits = sets[row, word] & (-1 << (start & 63) if word == start >> 6 else -1)
        if bits:
            return 64 * word + lowest_bit(bits)
    return -1


@routine
def _has(sets: IntArray, row: int, member: int) -> bool:
    return bool(sets[row, member >> 6] >> (member & 63) & 1)


@routine
def _trace_envy(board: Board, above: IntArray) -> None:
    sets, envies, words = board.sets, board.envies, board.sets.shape[1]
    agent = _next(sets, _OPEN, 0)
    while agent >= 0:
        for word in range(words):
            envies[agent, word] = board.wants[agent, word]
        for word in range(words):
            through = board.wants[agent, word] & sets[_LINKED, word]
            while through:
                obj = 64 * word + lowest_bit(through)
                through &= through - 1
                for other in range(words):
                    envies[agent, other] |= above[obj, other]
        for word in range(words):
            bits = envies[agent, word] & sets[_OPEN, word]
            while bits:
                board.envied[64 * word + lowest_bit(bits), agent >> 6] |= 1 << (agent & 63)
                bits &= bits - 1
        agent = _next(sets, _OPEN, agent + 1)


@routine
def _cover(board: Board, most: int) -> int:
    """Form up to `most` cliques greedily, and leave the other agents in `_LEFT`."""
    sets, words = board.sets, board.sets.shape[1]
    for word in range(words):
        sets[_LEFT, word] = sets[_OPEN, word]
    for clique in range(most):
        board.notes[clique, _SPENT] = False
        for word in range(words):
            sets[_FITTING, word], board.cliques[clique, word] = sets[_LEFT, word], 0
        agent = _next(sets, _FITTING, 0)
        if agent < 0:
            return clique
        while agent >= 0:
            board.cliques[clique, agent >> 6] |= 1 << (agent & 63)
            sets[_LEFT, agent >> 6] &= ~(1 << (agent & 63))
            for word in range(words):
                sets[_FITTING, word] &= board.envies[agent, word] & board.envied[agent, word]
            agent = _next(sets, _FITTING, agent + 1)
    return most


@routine
def _is_absorbed(board: Board, cliques: int, agent: int) -> bool:
    """Whether the agent and some unspent cliques cannot each have a stayer. They are then spent.

    Let it stay, then the last live member of any clique, and so on, until a clique has none.
    """
    notes = board.notes
    for clique in range(cliques):
        notes[clique, _TRIED] = notes[clique, _SPENT]
    notes[0, _AGENT], steps, empty = agent, 0, -1
    while empty < 0:
        notes[steps, _KEPT] = True
        _let_stay(board, steps)
        steps += 1
        unit, is_narrowed = -1, False
        for clique in range(cliques):
            member = -2 if notes[clique, _TRIED] else _sole_member(board, clique)
            if member == -1:
                empty = clique
                break
            # Cliques that this trial has narrowed lead to shorter refutations.
            if member >= 0 and not is_narrowed:
                is_narrowed = (
                    _next(board.cliques, clique, 0) != member
                    or _next(board.cliques, clique, member + 1) >= 0
                )
                if unit < 0 or is_narrowed:
                    unit, notes[steps, _AGENT], notes[steps, _CLIQUE] = clique, member, clique
        if empty < 0 and unit < 0:
            return False
        notes[max(unit, empty), _TRIED] = True
    notes[empty, _SPENT] = True
    for step in range(steps - 1, 0, -1):
        notes[step, _KEPT] = False
        if not _still_refutes(board, steps, empty):
            notes[step, _KEPT] = notes[notes[step, _CLIQUE], _SPENT] = True
    return True


@routine
def _still_refutes(board: Board, steps: int, empty: int) -> bool:
    for step in range(steps):
        if board.notes[step, _KEPT]:
            if step > 0 and _sole_member(board, board.notes[step, _CLIQUE]) == -2:
                return False
            _let_stay(board, step)
    return _sole_member(board, empty) == -1


@routine
def _sole_member(board: Board, clique: int) -> int:
    """The clique's one live member, -1 if it has none, or -2 if it has several."""
    member = -1
    for word in range(board.sets.shape[1]):
        bits = board.cliques[clique, word] & board.sets[_ALIVE, word]
        if bits:
            if member >= 0 or bits & (bits - 1):
                return -2
            member = 64 * word + lowest_bit(bits)
    return member


@routine
def _let_stay(board: Board, step: int) -> None:
    """Join the step's agent to the earlier ones, and strike out whoever would close a cycle."""
    reaches, reached, notes = board.reaches, board.reached, board.notes
    agent, words = notes[step, _AGENT], board.sets.shape[1]
    for word in range(words):
        reaches[step, word], reached[step, word] = (
            board.envies[agent, word],
            board.envied[agent, word],
        )
    for earlier in range(step):
        ahead = -int(notes[earlier, _KEPT] and _has(board.envies, agent, notes[earlier, _AGENT]))
        behind = -int(notes[earlier, _KEPT] and _has(board.envied, agent, notes[earlier, _AGENT]))
        for word in range(words if ahead | behind else 0):
            reaches[step, word] |= reaches[earlier, word] & ahead
            reached[step, word] |= reached[earlier, word] & behind
    for earlier in range(step):
        ahead = -int(_has(reaches, step, notes[earlier, _AGENT]))
        behind = -int(_has(reached, step, notes[earlier, _AGENT]))
        for word in range(words if ahead | behind else 0):
            reaches[earlier, word] |= reaches[step, word] & behind
            reached[earlier, word] |= reached[step, word] & ahead
    for word in range(words):
        alive = board.sets[_ALIVE, word] if step > 0 else -1
        board.sets[_ALIVE, word] = alive & ~(reaches[step, word] & reached[step, word])
