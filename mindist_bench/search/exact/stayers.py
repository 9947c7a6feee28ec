"""Branch and bound over who stays, where each object has one seat and each move costs 1.

The stayers of an efficient assignment have no cycle of envy. So of agents who all envy each other
at most one stays, which bounds as colouring does for maximum clique (Tomita and Seki, 2003; Li and
Quan, 2010). Most large sets of such stayers leave some mover nowhere to go, so the search also
keeps the movers matched, and branches on a mover with few objects left.

It is exact because it reaches every large enough set that it has not ruled out, and the SAT solver
decides for each whether the other agents can be assigned. Threads share out the open branches.
"""

import threading
from dataclasses import dataclass

import numpy as np

from mindist_bench.problem.market import IntArray, Market
from mindist_bench.search.acyclic.depth_first import descend, new_workspace
from mindist_bench.search.acyclic.movers import new_lists
from mindist_bench.search.acyclic.scope import (
    fits_stayer_search,
    mutual_envy,
    pays_for_moving,
    suits_stayer_search,
)
from mindist_bench.search.acyclic.state import Stack, new_stack, split
from mindist_bench.search.component import Component
from mindist_bench.search.engine import Engine, Slice, Slices, SlicesThen, slice_after
from mindist_bench.search.maxsat.encoding import Encoding, encoding_work
from mindist_bench.search.maxsat.price_rule import is_worth_relating
from mindist_bench.search.sat.solver import KERNELS

_WORK_PER_CALL = 5_000


def _set_up(market: Market) -> float:
    return encoding_work(market, relates=is_worth_relating(market)) + market.num_agents**3 / 4


@dataclass
class _Query:
    """The question whether some allocation costs at most `distance`.

    With no stack left, none does.
    """

    distance: int
    idle: list[Stack]
    stacks: int = 1


class _SharedTree:
    """What the threads share. Queries rise from below, as the last costs more than all before.

    Attributes:
        market: renumbered so that agent i holds object i, and those with little mutual envy lead.
    """

    def __init__(self, market: Market) -> None:
        self._objects = np.argsort(mutual_envy(market).sum(axis=1), kind="stable")
        number = np.argsort(self._objects)
        self._new_agent = number[market.endowment]
        options = np.argsort(self._new_agent[market.owner], kind="stable")
        start = np.append(0, np.cumsum(np.bincount(self._new_agent[market.owner])))
        lists = number[market.target[options]], market.rank[options], market.cost[options]
        self.market = Market(market.capacity, start, *lists)
        self.pays = pays_for_moving(self.market)
        self.lists = new_lists(self.market, self.pays)
        self.least = self.threads = 0
        self._query: _Query | None = None
        self._lock = threading.Lock()

    def in_old_numbers(self, assignment: IntArray) -> IntArray:
        return self._objects[assignment[self._new_agent]]

    def borrow(self, cutoff: int) -> tuple[_Query, Stack | None]:
        """Return the current query, and a stack to work on if one is idle."""
        with self._lock:
            query = self._query
            if query is None or not self.least <= query.distance < cutoff:
                distance = min(self.least + (cutoff - self.least) // 4, cutoff - 1)
                root = new_stack(self.market, self.pays, int(self.pays.sum()) - distance)
                query = self._query = _Query(distance, [root])
            if len(query.idle) > 0 and query.stacks < self.threads:
                others = split(query.idle[-1])
                query.idle[:0], query.stacks = others, query.stacks + len(others)
            return query, query.idle.pop() if query.idle else None

    def give_back(self, query: _Query, stack: Stack) -> None:
        with self._lock:
            if stack.scalars[0]["depth"] >= 0:
                query.idle.append(stack)
            else:
                query.stacks -= 1
            if not query.stacks:
                self.least = max(self.least, query.distance + 1)


def _search(component: Component, seed: int) -> Slices:
    proof = component.shared(_SharedTree)
    proof.threads += 1
    encoding = Encoding(proof.market, relates=is_worth_relating(proof.market))
    workspace, spent = new_workspace(proof.market.num_agents), 0
    while not component.is_solved:
        query, stack = proof.borrow(component.cutoff)
        work = _WORK_PER_CALL
        if stack is not None:
            stack.scalars["work"] = 0
            has_enough = descend(stack, proof.lists, workspace, slice_after(spent))
            work += int(stack.scalars[0]["work"])
            if has_enough and (yield from _can_complete(stack, encoding)):
                yield Slice(0, assignment=proof.in_old_numbers(encoding.assignment()))
            else:  # a satisfied query keeps its stack, so that no other thread sees it as refuted
                proof.give_back(query, stack)
        spent += work
        yield Slice(work, bound=proof.least)


def _can_complete(stack: Stack, encoding: Encoding) -> SlicesThen[bool]:
    """Tell whether the path extends to an allocation. If not, backjump to the branch to blame."""
    market, solver = encoding.market, encoding.solver
    frames = stack.frames[: stack.scalars[0]["depth"] + 1]
    assigned = np.full(market.num_agents, -1)
    assigned[frames["agent"]] = frames["obj"]
    literals = np.zeros_like(assigned)
    is_taken = assigned[market.owner] == market.target
    literals[market.owner[is_taken]] = encoding.takes[is_taken]
    path, outcome = literals[frames["agent"]].tolist(), None
    while outcome is None:
        before = solver.work
        outcome = solver.solve(path, slice_after(before))
        yield Slice(solver.work - before + 2 * _WORK_PER_CALL)
    if not outcome:
        stack.scalars["depth"] = max(map(path.index, solver.core), default=-1)
    return outcome


STAYERS = Engine(
    name="stayers",
    run=_search,
    fits=fits_stayer_search,
    leads=suits_stayer_search,
    set_up=_set_up,
    kernels=(*KERNELS, descend),
    is_parallel=True,
)
