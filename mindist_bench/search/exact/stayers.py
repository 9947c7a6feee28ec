"""Branch and bound over who stays, where each object has one seat and each move costs 1.

The stayers of an efficient assignment have no cycle of envy. So of agents who envy each other in
every pair one at most stays, which bounds as colouring does for maximum clique (Tomita and Seki,
2003; Li and Quan, 2010). On long lists that is hundreds of times faster than cores.

It is exact because it tries "stays" and "moves" for every agent that the bound does not excuse. The
SAT solver answers for the movers: it propagates at every node, and decides each set of stayers
that is large enough.
"""

from dataclasses import replace

import numpy as np

from mindist_bench.problem.market import Market
from mindist_bench.search.compiling.records import new_records
from mindist_bench.search.engine import Engine, Slice, Slices, SlicesThen, slice_after
from mindist_bench.search.maxsat import cliques
from mindist_bench.search.maxsat.encoding import Encoding, encoding_work
from mindist_bench.search.maxsat.envy import can_relate
from mindist_bench.search.part import Part
from mindist_bench.search.sat.solver import KERNELS, Solver

_WORK_PER_NODE = 3_000


def _fits(market: Market) -> bool:
    is_housing = bool((market.capacity == 1).all()) and market.num_agents == market.num_objects
    has_unit_costs = not market.has_newcomers and bool((market.cost == market.is_move).all())
    return is_housing and has_unit_costs and can_relate(market)


def _search(part: Part, seed: int) -> Slices:
    """Bisect on the distance. The last try costs more than all before it."""
    market = part.market
    wants = np.zeros((market.num_agents,) * 2, dtype=bool)
    wants[market.endowment[market.owner], market.target] = market.is_gain
    objects = np.argsort((wants & wants.T).sum(axis=1), kind="stable")
    renumbered = np.argsort(objects)[market.target]
    encoding = Encoding(replace(market, target=renumbered), relates=True)
    rivals = _rivals(encoding)
    least = 0
    while not part.is_solved:
        distance = (least + part.cutoff) // 2
        if (yield from _can_stay(market.num_agents - distance, encoding.solver, rivals)):
            yield Slice(0, plan=objects[encoding.assignment()])
        else:
            yield Slice(0, bound=(least := distance + 1))


def _can_stay(wanted: int, solver: Solver, rivals: cliques.Rivals) -> SlicesThen[bool]:
    """Depth first, with "stays" before "moves". On success the solver holds the model."""
    stays = rivals.stays.tolist()
    path: list[int] = []
    has_sibling: list[bool] = []
    outcome: bool | None = None
    work = 0
    while outcome is None:
        before, agent = solver.work, cliques.HOPELESS
        if solver.assume(path):
            agent = cliques.branching_agent(rivals, *solver.knowledge, wanted)
            work += int(rivals.work[0])
        while agent == cliques.ENOUGH:
            if (found := solver.solve(path, slice_after(before))) is None:
                yield Slice(solver.work - before)
                before = solver.work
            else:
                agent, outcome = cliques.HOPELESS, found or None
        if agent >= 0:
            path.append(stays[agent])
            has_sibling.append(True)
        elif not outcome and not _take_next_sibling(path, has_sibling):
            outcome = False
        work += solver.work - before + _WORK_PER_NODE + 10 * len(path)
        if work >= slice_after(before) or outcome is not None:
            yield Slice(work)
            work = 0
    return outcome


def _take_next_sibling(path: list[int], has_sibling: list[bool]) -> bool:
    while has_sibling and not has_sibling[-1]:
        del path[-1], has_sibling[-1]
    if path:
        path[-1], has_sibling[-1] = path[-1] ^ 1, False
    return bool(path)


def _rivals(encoding: Encoding) -> cliques.Rivals:
    market, agents = encoding.market, encoding.market.num_agents
    words = (agents + 63) // 64
    better = np.flatnonzero(market.is_gain)
    holder, wanted = market.endowment[market.owner[better]], market.target[better]
    wants = np.zeros((agents, words), dtype=np.int64)
    np.bitwise_or.at(wants, (holder, wanted >> 6), 1 << (wanted & 63))
    stays = encoding.takes[market.home[np.argsort(market.endowment)]]
    notes = new_records(cliques.Mark, agents + 2), new_records(cliques.Step, agents + 2)
    sets = (np.zeros(shape, dtype=np.int64) for shape in [*[(agents + 2, words)] * 5, *[words] * 5])
    return cliques.Rivals(np.zeros(1, np.int64), stays, *notes, wants, *sets)


STAYERS = Engine(
    name="stayers",
    run=_search,
    fits=_fits,
    set_up=lambda market: encoding_work(market, relates=True),
    kernels=(*KERNELS, cliques.branching_agent),
)
