"""The flows between objects with many seats, as a matrix: a row per source, a column per target.

A matrix stays legible where arrows between fifty objects would cross hundreds of times.
"""

from collections import Counter
from typing import NamedTuple

from mindist_bench.handout.drawing.shapes import (
    INK,
    MUTED,
    PALE,
    RULE,
    WHITE,
    Box,
    Drawing,
    Line,
    Shape,
    Text,
)
from mindist_bench.handout.drawing.text_fitting import shortened, text_width
from mindist_bench.handout.facts.plan import Plan
from mindist_bench.handout.wording import NEWCOMERS

_MOST_OBJECTS = 60
_LEAST_MOVES_PER_OBJECT = 3
_SHADES = [("#d3e5f5", INK), ("#a5c9ea", INK), ("#6fa8d8", INK), ("#1f6fb2", WHITE)]
_SHADES += [("#0a4578", WHITE)]
_WIDEST_NAME = 150


class Flows(NamedTuple):
    """Moves by (source, target), among the busiest `objects`. A newcomer's source is `None`."""

    objects: list[str]
    counts: Counter[tuple[str | None, str]]
    left_out: int


def flows_of(plan: Plan) -> Flows | None:
    """Count the flows. Return `None` unless many moves share few objects, as a matrix needs."""
    counts = Counter((move.source, move.target) for each in plan.exchanges for move in each.moves)
    traffic = Counter[str | None]()
    for (source, target), count in counts.items():
        traffic[source] += count
        traffic[target] += count
    del traffic[None]
    busiest = {None, *dict(traffic.most_common(_MOST_OBJECTS))}
    shown = Counter({pair: count for pair, count in counts.items() if busiest.issuperset(pair)})
    objects = [name for name in plan.instance.objects if name in busiest]
    left_out = counts.total() - shown.total()
    if not shown or shown.total() < max(left_out, _LEAST_MOVES_PER_OBJECT * len(objects)):
        return None
    return Flows(sorted(objects, key=_natural_order), shown, left_out)


def _natural_order(name: str) -> tuple[str, int, str]:
    """Make a sort key that puts "hall 9" before "hall 10"."""
    stem = name.rstrip("0123456789")
    return stem.casefold(), len(name), name


def matrix(flows: Flows) -> Drawing:
    has_newcomers = any(source is None for source, _ in flows.counts)
    sources: list[str | None] = [*flows.objects, *[None] * has_newcomers]
    most = max(flows.counts.values())
    size = 13 if len(flows.objects) <= 16 else 10.5
    height = 30 if len(flows.objects) <= 16 else 16
    width = max(height, text_width(str(most), size) + 2)
    names = [shortened(name or NEWCOMERS, size, _WIDEST_NAME) for name in sources]
    margin = max(text_width(name, size) for name in names) + 26
    right, bottom = margin + width * len(flows.objects), margin + height * len(sources)
    shapes: list[Shape] = [
        Text(margin, 12, "To", 13, MUTED),
        Text(12, margin, "From", 13, MUTED, "end", is_vertical=True),
    ]
    for at, name in enumerate(names):
        x, y = margin + width * at, margin + height * at
        shapes.append(Text(margin - 6, y + height / 2 + 0.35 * size, name, size, anchor="end"))
        if at < len(flows.objects):
            shapes.append(
                Text(x + width / 2 + 0.35 * size, margin - 6, name, size, is_vertical=True)
            )
            shapes.append(Box(x, y, width, height, PALE))
    for at in range(len(sources) + 1):
        y, colour = margin + height * at, RULE if at % 5 == 0 or at == len(sources) else PALE
        shapes.append(Line([(margin, y), (right, y)], colour, 0.7))
    for at in range(len(flows.objects) + 1):
        x, colour = margin + width * at, RULE if at % 5 == 0 or at == len(flows.objects) else PALE
        shapes.append(Line([(x, margin), (x, bottom)], colour, 0.7))
    position = {name: at for at, name in enumerate(sources)}
    for (source, target), count in flows.counts.items():
        x, y = margin + width * position[target], margin + height * position[source]
        fill, ink = _SHADES[(count * len(_SHADES) - 1) // max(most, len(_SHADES))]
        shapes.append(Box(x + 0.5, y + 0.5, width - 1, height - 1, fill))
        shapes.append(
            Text(x + width / 2, y + height / 2 + 0.35 * size, str(count), size, ink, "middle")
        )
    description = (
        f"A matrix of {flows.counts.total():,} moves between {len(flows.objects)} objects, "
        f"with at most {most:,} from one to another"
    )
    return Drawing(right + 1, bottom + 1, shapes, description)
