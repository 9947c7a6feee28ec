"""What is proved of a plan and what is not, for readers who know no economics."""

from collections.abc import Iterator
from typing import NamedTuple

from mindist_bench.handout.facts.plan import Measure, Plan, Question
from mindist_bench.handout.wording import STABILITY
from mindist_bench.problem.result import Result, Status

_PROVED, _NOT_PROVED = "Proved", "Not proved"


class Guarantee(NamedTuple):
    """A property of the plan. `verdict` says whether it is proved."""

    verdict: str
    headline: str
    detail: str


class _Aim(NamedTuple):
    best: str
    nothing_better: str
    value: str


_AIMS = {
    Measure.MOVES: _Aim("the fewest moves", "has fewer moves", "the number of moves"),
    Measure.MOVING_COST: _Aim("the lowest moving cost", "costs less", "the moving cost"),
    Measure.BETTER_OFF: _Aim(
        "the most agents better off", "helps more agents", "the number better off"
    ),
    Measure.WELFARE: _Aim("the highest welfare", "has a higher welfare", "the welfare"),
}
_RATIONAL = Guarantee(
    _PROVED,
    "Nobody loses.",
    "Everyone keeps what they hold, or gets something that they rank at least as high.",
)
_STABLE = Guarantee(
    _PROVED,
    "Nobody is passed over.",
    f"The plan is stable: {STABILITY}. Holders come first where they are.",
)
_EFFICIENT = Guarantee(
    _PROVED,
    "Nobody can gain more unless someone else gets less.",
    "No further exchange, and no move to a free seat, helps one without hurting another. "
    "The plan is Pareto efficient.",
)
_INEFFICIENT = Guarantee(
    "Not so",
    "The plan is not Pareto efficient.",
    "A further exchange could help some and hurt nobody, though it may pass over a priority.",
)


def guarantees(plan: Plan) -> Iterator[Guarantee]:
    result, question, is_stable = plan.result, plan.question, plan.is_stable
    yield _RATIONAL
    yield _STABLE if is_stable else _EFFICIENT
    yield _optimality(result, question)
    # A stable plan is proved optimal only if its movers move in every stable plan.
    is_settled = not result.distance or (is_stable and result.status == Status.OPTIMAL)
    if question.measure != Measure.MOVES and not is_settled:
        detail = f"The aim was {_AIMS[question.measure].best}, so another plan may move fewer."
        yield Guarantee(_NOT_PROVED, "That it has the fewest moves.", detail)
    if is_stable:
        yield _EFFICIENT if result.efficient else _INEFFICIENT
        if result.message:
            sentence = f"{result.message[0].upper()}{result.message[1:]}."
            yield Guarantee("Ties", "Equal ranks had to be settled.", sentence)


def _optimality(result: Result, question: Question) -> Guarantee:
    aim = _AIMS[question.measure]
    value = f"{aim.value.capitalize()} is {result.objective:,}."
    if question.at_most is not None:
        value += " Every move counts as one, whatever it costs."
    if result.status == Status.OPTIMAL:
        detail = f"{value} No plan with both properties above {aim.nothing_better}."
        return Guarantee(_PROVED, f"It has {aim.best}.", detail)
    bounds = f"{result.lower_bound:,} and {result.upper_bound:,}"
    return Guarantee(
        _NOT_PROVED,
        f"That it has {aim.best}.",
        f"{value} For the best plan with both properties above, it lies between {bounds}. "
        + _why_unproved(result, question),
    )


def _why_unproved(result: Result, question: Question) -> str:
    if question.method == "ttc":
        return "This is the plan of top trading cycles; no better one was looked for."
    if question.method == "agent-proposing":
        return "This method favours the agents' ranks, and does not try to save moves."
    if result.instance.priorities is not None:
        return "Settling the ties in another way might do better."
    if result.message:
        return f"The search ended with this note: {result.message}."
    if result.answer in ("yes", "no"):
        return "The search stopped once it had answered the question above."
    return f"The search ended after {result.seconds:,.1f} seconds without settling it."
