"""The numbers behind the page's two small charts."""

from typing import NamedTuple

import numpy as np

from mindist_bench.handout.facts.plan import Plan
from mindist_bench.problem.market import NOTHING, IntArray

_BINS = [(1, 1), (2, 2), (3, 3), (4, 5), (6, 10), (11, 20), (21, 50), (51, None)]


class Bar(NamedTuple):
    label: str
    counts: tuple[int, ...]


def choices_held(plan: Plan) -> list[Bar]:
    """Count the agents who hold their first choice, their second and so on, before and after."""
    assignments = plan.instance.market.endowment, plan.assignment
    has_none = [(held == NOTHING)[plan.instance.is_real] for held in assignments]
    held = [rank[~none] for rank, none in zip(plan.ranks, has_none, strict=True)]
    bars = [Bar(f"choice {span}", counts) for span, counts in _binned(held)]
    if has_none[0].any():
        bars.append(Bar("no seat", tuple(int(none.sum()) for none in has_none)))
    return bars


def ranks_gained(plan: Plan) -> list[Bar]:
    (before, after), endowment = plan.ranks, plan.instance.market.endowment
    moves = (plan.assignment != endowment)[plan.instance.is_real]
    is_new = (endowment == NOTHING)[plan.instance.is_real]
    gains = (before - after)[moves & ~is_new]
    others = {"equally good": (gains == 0).sum(), "newly placed": (moves & is_new).sum()}
    return [
        *(Bar(f"up by {span}", counts) for span, counts in _binned([gains])),
        *(Bar(label, (int(count),)) for label, count in others.items() if count),
    ]


def _binned(series: list[IntArray]) -> list[tuple[str, tuple[int, ...]]]:
    highest = max(int(values.max(initial=0)) for values in series)
    spans = [(low, min(high or highest, highest)) for low, high in _BINS if low <= highest]
    return [
        (
            str(low) if low == high else f"{low}–{high:,}",
            tuple(int(np.count_nonzero((low <= values) & (values <= high))) for values in series),
        )
        for low, high in spans
    ]
