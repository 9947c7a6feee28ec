"""A plan as lines of text: the summary, and then the exchanges move by move."""

from collections.abc import Iterator, Sequence
from itertools import islice

from mindist_bench.formats.names import count_of
from mindist_bench.handout.facts.plan import Plan
from mindist_bench.handout.text.columns import aligned
from mindist_bench.handout.text.summary import caution_lines, decision, summary
from mindist_bench.handout.wording import NEWCOMER
from mindist_bench.problem.moves import Move

_SCREENFUL = 40


def plan_lines(plan: Plan, is_saved: bool) -> Iterator[str]:
    """Yield the lines that show a plan.

    A long list of moves is cut short if a file has it, and is otherwise followed by the summary
    again.
    """
    head = [answer] if (answer := decision(plan)) else []
    if plan.result.assignment is not None:
        head += [f"{heading:<12}{text}" for heading, text in summary(plan).items()]
    head += caution_lines(plan.cautions)
    yield from head
    moves = _exchange_lines(plan)
    yield from islice(moves, _SCREENFUL)
    if rest := list(islice(moves, 1 if is_saved else None)):
        yield from ["  ..."] if is_saved else [*rest, "", *head]


def _exchange_lines(plan: Plan) -> Iterator[str]:
    for each in plan.numbered:
        order = "all at once" if each.kind == "cycle" else "in this order, starting at a free seat"
        yield ""
        yield f"{each.title}: {count_of(len(each.moves), 'move')}, {order}"
        if each.shipments:
            rows = [(sender, item, receiver) for item, sender, receiver in each.shipments]
            yield from aligned("  {} sends {} to {}", rows)
        else:
            yield from move_lines(each.moves)


def move_lines(moves: Sequence[Move]) -> Iterator[str]:
    rows = [(agent, source or NEWCOMER, target) for agent, source, target in moves]
    return aligned("  {}  {} -> {}", rows)
