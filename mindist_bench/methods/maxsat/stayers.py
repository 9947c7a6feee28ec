"""Branch and bound over who stays, for one seat per object and long lists.

There the hard part is to rule out large sets of stayers without a cycle of envy, and cliques do
that hundreds of times faster than cores. The SAT solver answers for the movers: it propagates at
every node, and decides each set of stayers that is large enough.
"""

from collections.abc import Generator

import numpy as np

from mindist_bench.methods.contest import Contest
from mindist_bench.methods.effort import Steps, slice_after
from mindist_bench.methods.maxsat import cliques
from mindist_bench.methods.maxsat.encoding import Encoding
from mindist_bench.methods.sat.solver import Solver
from mindist_bench.problem.market import Market

_NODE_CHARGE = 12_000


def suits(market: Market) -> bool:
    is_housing = bool((market.capacity == 1).all()) and market.num_agents == market.num_objects
    return is_housing and not market.has_newcomers and bool((market.cost == market.is_move).all())


def search_stayers(contest: Contest) -> Steps:
    """Try each distance from the lower bound up. The last try costs more than all before it."""
    market = contest.market
    wants = np.zeros((market.num_agents,) * 2, dtype=bool)
    wants[market.endowment[market.owner], market.target] = market.is_gain
    objects = np.argsort((wants & wants.T).sum(axis=1), kind="stable")
    renumbered = np.argsort(objects)[market.target]
    encoding = Encoding(Market(market.capacity, market.start, renumbered, market.rank, market.cost))
    board = make_board(encoding)
    yield encoding.size
    while not contest.settled:
        distance = contest.lower
        if (yield from _can_stay(market.num_agents - distance, encoding.solver, board)):
            contest.offer(objects[encoding.assignment()])
        else:
            contest.prove(distance + 1)


def _can_stay(wanted: int, solver: Solver, board: cliques.Board) -> Generator[float, None, bool]:
    """Depth first, with "stays" before "moves". On success the solver holds the model."""
    stays = board.stays.tolist()
    path: list[int] = []
    has_sibling: list[bool] = []
    nodes, charged = 0, solver.work
    while True:
        agent = cliques.HOPELESS
        if solver.assume(path):
            agent = cliques.branching_agent(board, *solver.knowledge, wanted)
        if agent == cliques.ENOUGH:
            while (outcome := solver.solve(path, slice_after(solver.work))) is None:
                yield solver.work - charged
                charged = solver.work
            if outcome:
                return True
        if agent >= 0:
            path.append(stays[agent])
            has_sibling.append(True)
        else:
            while has_sibling and not has_sibling[-1]:
                del path[-1], has_sibling[-1]
            if not path:
                return False
            path[-1], has_sibling[-1] = path[-1] ^ 1, False
        nodes += 1
        if nodes % 32 == 0:
            yield solver.work - charged + 32 * _NODE_CHARGE
            charged = solver.work


def make_board(encoding: Encoding) -> cliques.Board:
    market, agents = encoding.market, encoding.market.num_agents
    words = (agents + 63) // 64
    better = np.flatnonzero(market.is_gain)
    holder, wanted = market.endowment[market.owner[better]], market.target[better]
    wants = np.zeros((agents, words), dtype=np.int64)
    np.bitwise_or.at(wants, (holder, wanted >> 6), 1 << (wanted & 63))
    stays = encoding.takes[market.home[np.argsort(market.endowment)]]
    shapes = [*[(agents + 2, words)] * 5, (5, words), (agents + 2, 5)]
    return cliques.Board(stays, wants, *(np.zeros(shape, dtype=np.int64) for shape in shapes))
