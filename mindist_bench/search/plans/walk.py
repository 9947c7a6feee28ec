"""Local search over price orders.

A round moves the prices, towards an order that opens the options which the last flow's duals
favour, and then solves the flow for those prices. There are two escapes from plateaus:

- The strict walk keeps every flow efficient, and anneals: noise on the costs lets them rise, and
  dies down over coolings that grow ever longer.
- The lenient walk lets an option break the order for a fine, which grows while the breach lasts.
  Trading repairs a promising flow. It does much better where lists are long.
"""

from collections.abc import Iterator
from itertools import count, repeat

import numpy as np

from mindist_bench.search.compiling.records import Int32Matrix
from mindist_bench.search.engine import Engine, Slice
from mindist_bench.search.engine import Slices as Steps
from mindist_bench.search.flow import transport
from mindist_bench.search.flow.agent_types import Aggregation
from mindist_bench.search.flow.walking import sifting, walk
from mindist_bench.search.flow.walking.shortcuts import cancel_cycles
from mindist_bench.search.part import Part as Contest
from mindist_bench.search.presolve.parts import components
from mindist_bench.search.ttc import top_trading_cycles

STRICT = walk.Temper(False, noise=0.8, sweeps=20, wish=2.0, gain=8.0, most_gain=1.5, sideways=0.4)
LENIENT = walk.Temper(
    True,
    noise=0.06,
    sweeps=5,
    wish=0.7,
    gain=1.8,
    most_gain=2.4,
    sideways=0.15,
    fine=0.12,
    fine_rise=0.18,
    fine_decay=0.975,
    must=60.0,
)

_FIRST_COOLING, _COOLING_GROWTH = 8, 1.5
_PATIENT_ROUNDS = 300
_ROUNDS_PER_AGENT = 200
_HASTY_OBJECTS, _HASTY_GAIN = 3_000, 2e-4
"""Beyond so many objects, shortcuts replace the exact flow while a round gains this share."""
_SNAP = 0.3
_ROUND_CHARGE = 16_000
_SIFTS_PER_CALL = 4_000_000
_ROUNDS_PER_RESPACING = 4
_DUAL_RANGE = 2**58


class _Walker:
    def __init__(self, contest: Contest, temper: walk.Temper, seed: int) -> None:
        self.contest, self.temper, self.pooling = contest, temper, contest.shared(Aggregation)
        pool, objects = self.pooling.types, len(self.pooling.types.capacity)
        self.walk = walk.Walk(
            pool,
            agent_types=len(pool.size) - self.pooling.has_vacancies,
            unit=float(np.median(pool.cost[pool.cost > 0])),
            flow=self.pooling.flow_of(contest.incumbent),
            fines=np.zeros(len(pool.target)),
            price=np.zeros(objects),
            rng=np.random.SeedSequence(seed).generate_state(2).view(np.uint64),
        )
        self.net = transport.empty_network(len(pool.size), len(pool.target), objects)
        self.breaches = np.zeros_like(pool.target)
        self.has_equal_prices = contest.market.has_ties or self.pooling.has_vacancies
        self.group = np.arange(objects)
        self.demands = np.zeros((0, sifting.MUST + 1), dtype=np.int32)
        self.links = sifting.Links(np.zeros(objects + 1, dtype=np.int64), self.demands)
        self.rounds = 0
        self.is_hasty = objects > _HASTY_OBJECTS

    def round(self, noise: float) -> Steps:
        yield from self._move_prices()
        yield from self._take_shortcuts() if self.is_hasty else self._solve_flow(noise)
        cost, breaching = walk.collect(self.walk, self.temper, self.net, self.breaches)
        self.is_hasty &= cost < (1 - _HASTY_GAIN) * self.contest.upper
        self.rounds += 1
        if cost + breaching / 2 * self.walk.unit < self.contest.upper:
            assignment = self.pooling.assignment_of(self.walk.flow)
            if breaching:
                assignment = top_trading_cycles(self.contest.market, assignment)
                self.net.tally[0]["work"] += 2 * _ROUND_CHARGE + 500 * len(assignment)
            yield Slice(0, assignment)

    def _solve_flow(self, noise: float) -> Steps:
        walk.admit(self.walk, self.temper, noise, self.net, self.breaches)
        if not (yield from transport.solve_flow(self.net, self.walk.pool.capacity)):
            raise RuntimeError("the new prices do not admit the present flow")

    def _take_shortcuts(self) -> Steps:
        net = self.net
        walk.admit(self.walk, self.temper, 0.0, net, self.breaches)
        transport.seat_greedily(net, self.walk.pool.capacity)
        net.flow[:] = self.walk.flow[net.option]
        yield from transport.pause_if_due(net)
        cancel_cycles(net)

    def _move_prices(self) -> Steps:
        demands = self._list_demands()
        if self.has_equal_prices or self.rounds == 0:
            self._regroup(demands[demands[:, sifting.MUST] == 1])
        if self.rounds % _ROUNDS_PER_RESPACING == 0:
            self._respace()
        price = np.zeros(len(self.group))
        price[self.group] = self.walk.price
        sifting.link(demands, self.group, self.links)
        pinned = int(self.group[-1]) if self.pooling.has_vacancies else -1
        rules = not self.temper.lenient, _SNAP * self.has_equal_prices, self.walk.rng
        steps, sweeps = 2 * len(price) + int(self.links.start[-1]), self.temper.sweeps
        self.net.tally[0]["work"] += _ROUND_CHARGE * (1 + 4 * self.has_equal_prices)
        while sweeps > 0:
            batch = min(sweeps, _SIFTS_PER_CALL // steps + 1)
            sifting.sift(self.links, price, pinned, batch, *rules)
            sweeps -= batch
            self.net.tally[0]["work"] += batch * steps
            yield from transport.pause_if_due(self.net)
        self.walk.price[:] = price[self.group]

    def _list_demands(self) -> Int32Matrix:
        state = self.walk, self.temper, self.net.node
        while (found := walk.list_demands(*state, self.demands)) > len(self.demands):
            self.demands, rows = (np.zeros((n * found, sifting.MUST + 1), np.int32) for n in (2, 4))
            self.links = self.links._replace(rows=rows)
        return self.demands[:found]

    def _regroup(self, musts: Int32Matrix) -> None:
        """Objects whose prices must stay equal move as one."""
        lows, highs = (musts[:, end].astype(np.int64) for end in (sifting.LOW, sifting.HIGH))
        price, objects = self.walk.price, len(self.group)
        if self.pooling.has_vacancies:
            nothing, every = objects - 1, np.arange(objects)
            vacant = np.flatnonzero(self.walk.flow[-objects:])
            lows = np.concatenate([lows, vacant, np.full_like(every, nothing)])
            highs = np.concatenate([highs, np.full_like(vacant, nothing), every])
        equal = price[lows] == price[highs]
        self.group = components(lows[equal], highs[equal], objects, "strong")
        if self.rounds == 0:
            # SciPy numbers the components in reverse topological order.
            price[:] = -self.group

    def _respace(self) -> None:
        """Prices drift together and duals apart, though only orders and differences matter."""
        levels, level = np.unique(self.walk.price, return_inverse=True)
        self.walk.price[:] = (level + (not self.pooling.has_vacancies)) / (len(levels) + 1)
        duals = self.net.node["dual"][:-1]
        duals -= duals.max()
        if duals.min() < -_DUAL_RANGE:
            duals[:] = 0


def _coolings() -> Iterator[float]:
    yield from repeat(0.1, _FIRST_COOLING)
    for cooling in count(1):
        length = int(_FIRST_COOLING * _COOLING_GROWTH**cooling)
        yield from (left / length for left in reversed(range(length)))


def _search(temper):
    def run(contest, seed):
        walker = _Walker(contest, temper, seed)
        for heat in repeat(1.0) if temper.lenient else _coolings():
            yield from walker.round(heat * temper.noise)

    return run


K = (
    *transport.KERNELS,
    cancel_cycles,
    sifting.link,
    sifting.sift,
    walk.list_demands,
    walk.admit,
    walk.collect,
)
STRICT_WALK = Engine(name="strict", run=_search(STRICT), kernels=K, is_random=True)
LENIENT_WALK = Engine(
    name="lenient",
    run=_search(LENIENT),
    kernels=K,
    is_random=True,
    fits=lambda m: m.num_objects <= 400,
)
