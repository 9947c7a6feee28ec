"""Annealing over price orders.

A round moves the prices as far as the present flow allows, towards an order that opens the options
which the flow's duals favour. It then solves the flow for those prices, with noise on the costs.
Every flow is efficient. Noise lets the cost rise, and falls to nothing over each cooling; coolings
grow ever longer.
"""

from collections.abc import Generator
from itertools import count

import numpy as np

from mindist_bench.methods.contest import Contest
from mindist_bench.methods.effort import Steps
from mindist_bench.methods.pools import transport, walk
from mindist_bench.methods.presolve.parts import components
from mindist_bench.methods.sat.solver import P
from mindist_bench.problem.market import IntArray

_FIRST_COOLING = 8
_ROUND_CHARGE = 10_000
_SIFTS_PER_CALL = 4_000_000
_DUAL_RANGE = 2**58


class _Walk:
    def __init__(self, contest: Contest, seed: int) -> None:
        self.pooling = contest.pooling
        self.pool = pool = self.pooling.pool
        objects = len(pool.capacity)
        self.flow = self.pooling.flow_of(contest.best)
        self.net = transport.empty_network(len(pool.size), len(pool.target), objects)
        self.duals = self.net.node[:objects, transport.DUAL]
        self.rng = np.random.SeedSequence(seed).generate_state(1, np.uint64)
        self.unit = int(np.median(pool.cost[pool.cost > 0]))
        self.has_equal_prices = contest.market.has_ties or self.pooling.has_vacancies
        self.group = np.arange(objects)
        self.demands = np.zeros((0, 3), dtype=np.int64)
        self.link_rows = self.demands
        self.price = np.zeros(0)

    def round(self, noise: float) -> Generator[float, None, int]:
        """Returns the new flow's cost."""
        yield from self._move_prices()
        walk.admit(self.pool, self.price, noise * self.unit * walk.COST_SCALE, self.rng, self.net)
        if not (yield from transport.solve_flow(self.net, self.pool.capacity)):
            raise RuntimeError("the new prices do not admit the present flow")
        self.duals -= self.duals.max()
        if self.duals.min() < -_DUAL_RANGE:
            self.duals[:] = 0
        return walk.collect(self.pool, self.net, self.flow)

    def _move_prices(self) -> Steps:
        demands = self._list_demands()
        objects = len(self.group)
        pinned = np.zeros(objects, dtype=bool)
        if self.has_equal_prices or not len(self.price):
            self._regroup(demands[demands[:, 2] < 0])
        if self.pooling.has_vacancies:
            pinned[self.group[-1]] = True
        # Prices drift together, so only their order is kept.
        levels, level = np.unique(self.price, return_inverse=True)
        price = np.zeros(objects)
        price[self.group] = (level + (not self.pooling.has_vacancies)) / (len(levels) + 1)
        links = walk.Links(np.zeros(objects + 1, dtype=np.int64), self.link_rows)
        walk.link(demands, self.group, links)
        snap, steps = P("SNAP", 0.3) * self.has_equal_prices, objects + int(links.start[-1])
        sweeps = P("SW", 20)
        while sweeps > 0:
            batch = min(sweeps, _SIFTS_PER_CALL // steps + 1)
            walk.sift(links, price, pinned, batch, P("TE", 0.15), snap, self.rng)
            sweeps -= batch
            self.net.tally[transport.WORK] += batch * steps
            if sweeps > 0:
                yield from transport.settle_charges(self.net)
        self.net.tally[transport.WORK] += _ROUND_CHARGE + 4 * len(self.flow)
        self.price = price[self.group]

    def _list_demands(self) -> IntArray:
        agent_types = len(self.pool.size) - self.pooling.has_vacancies
        state = self.pool, agent_types, self.flow, self.net.node, self.unit, self.rng
        while (
            found := walk.list_demands(*state, self.demands, P("A", 1.0), P("Z", 0.6), P("C", 2.0))
        ) > len(self.demands):
            self.demands = np.zeros((found + found // 2, 3), dtype=np.int64)
            self.link_rows = np.zeros((2 * len(self.demands), 3), dtype=np.int64)
        return self.demands[:found]

    def _regroup(self, musts: IntArray) -> None:
        """Objects whose prices must be equal move as one."""
        lows, highs, objects = musts[:, 0], musts[:, 1], len(self.group)
        if self.pooling.has_vacancies:
            nothing, every = objects - 1, np.arange(objects)
            vacant = np.flatnonzero(self.flow[-objects:])
            lows = np.concatenate([lows, vacant, np.full_like(every, nothing)])
            highs = np.concatenate([highs, np.full_like(vacant, nothing), every])
        self.group = components(lows, highs, objects, "strong")
        if not len(self.price):
            # SciPy numbers the components in reverse topological order.
            self.price = -self.group.astype(float)


def anneal(contest: Contest, seed: int) -> Steps:
    """The longer it finds nothing, the more it is charged, which leaves the time to the proofs."""
    walker = _Walk(contest, seed)
    rounds = last_gain = 0
    for cooling in count():
        length = int(_FIRST_COOLING * P("GR", 1.5) ** cooling)
        for left in reversed(range(length)):
            steps = walker.round(P("NO", 0.8) * (left / length if cooling else 0.1))
            try:
                while True:
                    yield next(steps) * min(
                        P("MAXP", 12), 1 + max(0, rounds - 2 * last_gain) / P("PAT", 300)
                    )
            except StopIteration as end:
                cost = end.value
            rounds += 1
            if cost < contest.upper:
                contest.offer(walker.pooling.assignment_of(walker.flow))
                last_gain = rounds
                yield 0
