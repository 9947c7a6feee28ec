"""A plan's summary, which heads the printed output and ends the page."""

from collections.abc import Iterable

import numpy as np

from mindist_bench.formats.names import count_of
from mindist_bench.handout.facts.plan import Measure, Plan
from mindist_bench.handout.wording import STABILITY
from mindist_bench.problem.market import NOTHING
from mindist_bench.problem.method import OUT_OF_TIME_FOR_SEARCH
from mindist_bench.problem.result import Result, Status

_EFFICIENT = "proved by prices: nobody loses, and nobody can gain more unless someone does"
_ALSO_EFFICIENT = "also efficient: nobody can gain more unless someone loses"
_INEFFICIENT = (
    "not efficient: an exchange could help some and hurt nobody, "
    "though it may pass over someone's priority"
)
_WIDE_GAP = 0.1


def summary(plan: Plan) -> dict[str, str]:
    """Write each line of the summary that applies, by its heading. The plan needs an allocation."""
    result, measure, (before, after) = plan.result, plan.question.measure, plan.ranks
    ttc = "top trading cycles" + ", which ignores priorities," * plan.is_stable
    beside = "" if plan.ttc_distance is None else f"; {ttc} would move {plan.ttc_distance:,}"
    stable_efficiency = _ALSO_EFFICIENT if result.efficient else _INEFFICIENT
    lines = {
        "Moves": f"{result.distance:,} of {count_of(len(before), 'agent')}{beside}",
        "Objective": None if measure == Measure.MOVES else f"{measure}: {result.objective:,}",
        "Optimality": _optimality(result, measure, " among stable plans" * plan.is_stable),
        "Progress": _progress(result),
        "Stability": f"checked: {STABILITY}" if plan.is_stable else None,
        "No moves": _why_already_stable(plan) if plan.is_stable and not result.distance else None,
        "Efficiency": stable_efficiency if plan.is_stable else _EFFICIENT,
        "Ranks": f"{np.count_nonzero(after < before):,} better off, by "
        f"{count_of(int((before - after).sum()), 'place')} in all; the mean rank goes from "
        f"{before.mean():.2f} to {after.mean():.2f}",
        "Free seats": _free_seats(plan),
        "Unplaced": _unplaced(plan),
        "Cycles": _cycles(plan),
        "Note": result.message,
    }
    return {heading: text for heading, text in lines.items() if text}


def decision(plan: Plan) -> str | None:
    """Word the answer to `--at-most`, if that was asked."""
    if (at_most := plan.question.at_most) is None:
        return None
    reason = {
        "yes": "this plan is the witness",
        "no": f"at least {plan.result.lower_bound} agents must move",
        "unknown": "neither a witness nor a proof was found",
    }[str(plan.result.answer)]
    return f"At most {count_of(at_most, 'move')}? {plan.result.answer}: {reason}"


def _optimality(result: Result, measure: Measure, scope: str) -> str:
    if result.status == Status.OPTIMAL:
        return f"proved optimal{scope} in {result.seconds:.2f} s"
    return (
        f"not proved in {result.seconds:.2f} s: the optimum ({measure}){scope} lies between "
        f"{result.lower_bound:,} and {result.upper_bound:,}, a gap of {100 * _gap(result):.3g}%"
    )


def _gap(result: Result) -> float:
    lower, upper = result.lower_bound, result.upper_bound
    assert lower is not None
    assert upper is not None
    return (upper - lower) / max(abs(lower), abs(upper))


def _progress(result: Result) -> str | None:
    """Say when an unproved allocation was found, unless the method reported it only at the end."""
    if result.status == Status.OPTIMAL or result.message == OUT_OF_TIME_FOR_SEARCH:
        return None
    for step, (seconds, *bounds) in enumerate(result.trace):
        if result.objective in bounds and seconds < result.seconds:
            if step == 0:
                return "the search has not improved on its first plan"
            caveat = "; the gap may come from a weak bound, from a better plan not found, or both"
            return f"the plan last improved at {seconds:.2f} s{caveat * (_gap(result) > _WIDE_GAP)}"
    return None


def _why_already_stable(plan: Plan) -> str:
    has_free_seats = plan.instance.market.has_free_seats
    cause = "nobody would gain by a free seat" if has_free_seats else "every seat is taken"
    return f"{cause} and holders come first, so the start is already stable"


def _free_seats(plan: Plan) -> str | None:
    if plan.instance.users:  # In a math trade every item is offered by someone.
        return None
    market = plan.instance.market
    free, seats = sum(market.free_seats.tolist()), count_of(sum(market.capacity.tolist()), "seat")
    return f"{free:,} of {seats} {'was' if free == 1 else 'were'} taken to be free at the start"


def caution_lines(cautions: Iterable[str]) -> list[str]:
    return [f"{'Caution':<12}{text}" for text in cautions]


def _unplaced(plan: Plan) -> str | None:
    if not (unplaced := int(np.count_nonzero(plan.assignment == NOTHING))):
        return None
    market, start = plan.instance.market, f"{count_of(unplaced, 'newcomer')} without an object"
    if plan.is_stable:
        return f"{start}; all that they list is full, and they outrank nobody there"
    if not plan.more_placeable:
        return f"{start}; no plan places more"
    start += f"; {plan.more_placeable:,} more could be placed"
    if plan.question.measure == Measure.BETTER_OFF:
        return f"{start}, by a plan that this objective did not prefer"
    if np.any(market.is_gain & (market.endowment != NOTHING)[market.owner]):
        caveat = "though it counts a holder's gain as much as a newcomer's"
        return f"{start}: try --objective most-improved, {caveat}"
    return f"{start}, and --objective most-improved does that"


def _cycles(plan: Plan) -> str | None:
    """Say how many agents must move on the same day."""
    if plan.longest_cycle is None:
        return "none: the moves can be made one by one" if plan.exchanges else None
    size = len(plan.longest_cycle.moves)
    # Parcels can cross in the post, so a math trade has no use for a spare seat.
    remedy = "" if plan.instance.users else f", or {size + 1:,} one by one with a spare seat"
    return f"the longest has {size:,} moves at once{remedy}"
