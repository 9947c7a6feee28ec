"""Pruning the options that are in no efficient assignment.

A market keeps its efficient assignments, and gains none, when such options are deleted: whatever
can be improved on at all is improved on by an efficient assignment, and that is still there.
"""

from typing import NamedTuple

import numpy as np

from mindist_bench.problem.market import BoolArray, IntArray, Market
from mindist_bench.search.compiling.kernels import kernel, routine
from mindist_bench.search.presolve.components import assignable
from mindist_bench.search.presolve.domains import (
    Domains,
    count_options,
    new_domains,
    propagate,
    prune,
    prune_others,
    undo,
)
from mindist_bench.search.presolve.hall_sets import HallSets, new_hall_sets, prune_by_hall_set

_HALL_SETS, _PROBING = range(2)


class Effort(NamedTuple):
    """Limits on the work of pruning. A unit is about one option read.

    Attributes:
        total: for all rules together.
        patience: for a rule that prunes nothing.
        reward: more patience, for each option that a rule prunes.
        probe: for propagating the assumption that one agent stays.
    """

    total: int
    patience: int
    reward: int = 1_000
    probe: int = 5_000


def usual_effort(market: Market) -> Effort:
    options = market.num_options
    patience = 50_000 + min(10 * options, 500_000) + options // 8
    return Effort(total=min(200 * options, 8_000_000) + 3 * options, patience=patience)


def possible_options(market: Market, witness: IntArray, effort: Effort | None) -> BoolArray:
    """Mark at least the options of all efficient assignments. `witness` has those of one.

    Without `effort` no kernel runs, and the result marks the options of all assignments.
    """
    is_possible, must_fill = assignable(market)
    if effort is not None:
        usable = np.flatnonzero(is_possible)
        domains = new_domains(market, usable, must_fill)
        lengths = np.minimum(np.diff(domains.start), 255).astype(np.uint8)  # sorts in linear time
        agents, can_stay = np.argsort(lengths, kind="stable"), witness == market.home
        _prune_impossible(domains, new_hall_sets(market), agents, can_stay, effort)
        is_possible[usable] = domains.is_open
    return is_possible


@kernel
def _prune_impossible(
    domains: Domains, sets: HallSets, agents: IntArray, can_stay: BoolArray, effort: Effort
) -> None:
    """Apply the rules. Cheap rules and short lists come first, as the work may run out."""
    scalars = domains.scalars[0]
    count_options(domains)
    propagate(domains, effort.total)
    for rule in (_HALL_SETS, _PROBING):
        patience, pruned_before_pass = effort.patience, -1
        while pruned_before_pass < scalars.pruned and patience > 0 and scalars.work < effort.total:
            pruned_before_pass = scalars.pruned
            for agent in agents:
                work, pruned = scalars.work, scalars.pruned
                if patience <= 0 or work >= effort.total:
                    break
                scalars.work += 1
                if domains.agents[agent].left == 1:
                    continue
                if rule == _HALL_SETS:
                    prune_by_hall_set(domains, sets, agent)
                elif not can_stay[agent]:
                    _probe_staying(domains, agent, effort.probe)
                propagate(domains, effort.total)
                gain = effort.reward * (scalars.pruned - pruned)
                patience += gain if gain else work - scalars.work
            if rule == _HALL_SETS:
                break


@routine
def _probe_staying(domains: Domains, agent: int, most_work: int) -> None:
    """Assume that the agent stays, and prune that option if a conflict follows.

    All earlier pruning must have been propagated, or `undo` would lose what follows from it.
    """
    scalars, home = domains.scalars[0], domains.start[agent + 1] - 1
    if domains.is_open[home]:
        pruned = scalars.pruned
        prune_others(domains, home)
        is_possible = propagate(domains, scalars.work + most_work)
        undo(domains, pruned)
        if not is_possible:
            prune(domains, home)


KERNELS = (_prune_impossible,)
