"""The loop that separates cuts and adjusts the duals in turn, until the bound stalls."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from mindist_bench.problem.market import Market
from mindist_bench.search.bounds.packing.cuts import find_cuts, new_separator
from mindist_bench.search.bounds.packing.duals import proved_bound, sweep
from mindist_bench.search.bounds.packing.program import Program, drop_idle_cuts
from mindist_bench.search.engine import Slice, Slices, SlicesThen, slice_after

_FIRST_MARGIN = 0.03  # by how much the first cuts must be violated, per agent
_SWEEPS = 30  # over all rows, in each round
_SEARCH_PER_TERM = 120  # the work of separation in a round, per nonzero of the program
_LEAST_PASSES = 20  # of separation over all agents
_LEAST_GROWTH = 1.0001  # a smaller factor on the bound counts as a stall
_SET_UP_WORK, _WORK_PER_OPTION, _WORK_PER_CALL = 200_000, 30, 5000

KERNELS = (find_cuts, sweep, drop_idle_cuts, proved_bound)


def pack_fractions(market: Market, program: Program) -> Slices:
    separator, scalars, agents = new_separator(market), program.scalars[0], market.num_agents
    yield Slice(_SET_UP_WORK + _WORK_PER_OPTION * market.num_options)
    scratch, best, searched, last_rise = np.zeros_like(program.cost), 0, 0, 0
    while searched < _LEAST_PASSES * agents + 2 * last_rise:
        # Where separation is slow, a pass over the agents is spread over several rounds.
        passes, agent = divmod(searched, agents)
        search = partial(find_cuts, program, separator, _FIRST_MARGIN / (1 + passes) ** 1.5)
        allowance = _SEARCH_PER_TERM * int(program.row["first"][scalars["rows"]])
        searched += (yield from _in_slices(program, search, agent, agents, allowance)) - agent
        yield from _in_slices(program, partial(sweep, program), 0, _SWEEPS * int(scalars["rows"]))
        before, bound = int(scalars["work"]), proved_bound(program, scratch)
        drop_idle_cuts(program)
        yield Slice(int(scalars["work"]) - before, bound=bound)
        if bound > best * _LEAST_GROWTH:
            best, last_rise = bound, searched


def _in_slices(
    program: Program,
    advance: Callable[[int, int, int], int],
    step: int,
    end: int,
    allowance: float = math.inf,
) -> SlicesThen[int]:
    """Call `advance` in slices. Return the step reached: `end`, unless the allowance runs out."""
    scalars = program.scalars[0]
    start = int(scalars["work"])
    while step < end and (before := int(scalars["work"])) - start < allowance:
        step = advance(step, end, before + slice_after(before))
        yield Slice(int(scalars["work"]) - before + _WORK_PER_CALL)
    return step
