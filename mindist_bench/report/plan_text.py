"""A planner's result in words."""

from collections.abc import Iterator

import numpy as np

from mindist_bench.problem.check import Move
from mindist_bench.problem.exchanges import Exchange
from mindist_bench.problem.result import Result, Status

_NAME_WIDTH = 30


def count_of(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def summary(result: Result, measure: str, ttc_distance: int | None) -> Iterator[str]:
    """`measure` names the objective, such as "moves" or "welfare"."""
    assert result.assignment is not None
    market = result.instance.market
    beside = "" if ttc_distance is None else f"; top trading cycles would move {ttc_distance:,}"
    yield f"Moves       {result.distance:,} of {count_of(market.num_agents, 'agent')}{beside}"
    if measure != "moves":
        yield f"Objective   {measure}: {result.objective:,}"
    yield f"Optimality  {_optimality(result, measure)}"
    yield "Efficiency  proved by prices: nobody loses, and nobody can gain more unless someone does"
    before, after = market.rank[market.home], market.rank[market.chosen_options(result.assignment)]
    yield (
        f"Ranks       {np.count_nonzero(after < before):,} better off, by "
        f"{count_of(int((before - after).sum()), 'place')} in all; the mean rank goes from "
        f"{before.mean() + 1:.2f} to {after.mean() + 1:.2f}"
    )
    if unhoused := int(np.count_nonzero(result.assignment < 0)):
        yield f"Unplaced    {count_of(unhoused, 'newcomer')} without an object"


def _optimality(result: Result, measure: str) -> str:
    if result.status == Status.OPTIMAL:
        return f"proved optimal in {result.seconds:.2f} s"
    assert result.lower_bound is not None
    assert result.upper_bound is not None
    lower, upper = result.lower_bound, result.upper_bound
    gap = (upper - lower) / max(abs(lower), abs(upper))
    return (
        f"not proved in {result.seconds:.2f} s: the optimum ({measure}) lies between "
        f"{lower:,} and {upper:,}, a gap of {100 * gap:.3g}%"
    )


def decision(result: Result, at_most: int) -> str:
    reason = {
        "yes": "this plan is the witness",
        "no": f"at least {result.lower_bound} agents must move",
        "unknown": "neither a witness nor a proof was found",
    }[str(result.answer)]
    return f"At most {count_of(at_most, 'move')}? {result.answer}: {reason}"


def exchange_lines(groups: list[Exchange]) -> Iterator[str]:
    for number, (kind, moves) in enumerate(groups, 1):
        order = "all at once" if kind == "cycle" else "in this order, starting at a free seat"
        yield ""
        yield f"{kind.capitalize()} {number}: {count_of(len(moves), 'move')}, {order}"
        yield from move_lines(moves)


def move_lines(moves: tuple[Move, ...]) -> Iterator[str]:
    sources = [move.source or "(newcomer)" for move in moves]
    agent_width = min(_NAME_WIDTH, max(len(move.agent) for move in moves))
    source_width = min(_NAME_WIDTH, max(map(len, sources)))
    for move, source in zip(moves, sources, strict=True):
        yield f"  {move.agent:<{agent_width}}  {source:<{source_width}} -> {move.target}"
