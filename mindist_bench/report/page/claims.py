"""What is proved of a plan and what is not, for readers who know no economics."""

from collections.abc import Iterator
from typing import NamedTuple

from mindist_bench.problem.result import Result, Status
from mindist_bench.report.plan_text import BETTER_OFF

PROVED, OPEN = "Proved", "Not proved"


class Question(NamedTuple):
    """What was asked of the solve. `measure` names the objective, as in the summary."""

    source: str
    measure: str = "moves"
    method: str = "auto"
    at_most: int | None = None


class Claim(NamedTuple):
    verdict: str
    headline: str
    detail: str


class _Goal(NamedTuple):
    best: str
    nothing_better: str
    value: str


_GOALS = {
    "moves": _Goal("the fewest moves", "has fewer moves", "the number of moves"),
    "moving cost": _Goal("the lowest moving cost", "costs less", "the moving cost"),
    BETTER_OFF: _Goal("the most agents better off", "helps more agents", "the number better off"),
    "welfare": _Goal("the highest welfare", "has a higher welfare", "the welfare"),
}


def claims(result: Result, question: Question) -> Iterator[Claim]:
    yield Claim(
        PROVED,
        "Nobody loses.",
        "Everyone keeps what they hold, or gets something that they rank at least as high.",
    )
    yield Claim(
        PROVED,
        "Nobody can gain more unless someone else gets less.",
        "No further exchange, and no move to a free seat, helps one without hurting another. "
        "The plan is Pareto efficient.",
    )
    yield _optimality(result, question)
    if question.measure != "moves" and result.distance:
        yield Claim(
            OPEN,
            "That it has the fewest moves.",
            f"The aim was {_GOALS[question.measure].best}, so another plan may move fewer.",
        )


def _optimality(result: Result, question: Question) -> Claim:
    goal = _GOALS[question.measure]
    value = f"{goal.value.capitalize()} is {result.objective:,}."
    if question.at_most is not None:
        value += " Every move counts as one, whatever it costs."
    if result.status == Status.OPTIMAL:
        detail = f"{value} No plan with both properties above {goal.nothing_better}."
        return Claim(PROVED, f"It has {goal.best}.", detail)
    bounds = f"{result.lower_bound:,} and {result.upper_bound:,}"
    return Claim(
        OPEN,
        f"That it has {goal.best}.",
        f"{value} For the best plan with both properties above, it lies between {bounds}. "
        + _why_unproved(result, question),
    )


def _why_unproved(result: Result, question: Question) -> str:
    if question.method == "ttc":
        return "This is the plan of top trading cycles; no better one was looked for."
    if result.message:
        return f"The search ended with this note: {result.message}."
    if result.answer in ("yes", "no"):
        return "The search stopped once it had answered the question above."
    return f"The search ended after {result.seconds:,.1f} seconds without settling it."
