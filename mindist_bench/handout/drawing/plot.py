"""`--plot`: the page's drawings in one image."""

import math
from collections.abc import Iterator
from pathlib import Path

from mindist_bench.formats.names import count_of
from mindist_bench.handout.drawing.colours import MUTED
from mindist_bench.handout.drawing.flows import flows_of, matrix
from mindist_bench.handout.drawing.image_file import PlacedDrawing, save_drawings
from mindist_bench.handout.drawing.ladder import columns, ladder_of
from mindist_bench.handout.drawing.shapes import Box, Drawing, Text
from mindist_bench.handout.drawing.text_fitting import text_width
from mindist_bench.handout.facts.plan import Plan
from mindist_bench.handout.wording.phrases import MATRIX_LEGEND

_MOST_MOVES, _MOST_BESIDE_FLOWS = 600, 100
_MARGIN, _GAP = 20, 20


def save_plot(plan: Plan, path: Path) -> None:
    """Draw each exchange or, where many agents share few objects, the flows between the objects."""
    plan = plan.with_safe_names()
    moves = len(plan.exchanges.movers)
    panels, notes = [], []
    if flows := flows_of(plan):
        panels.append(matrix(flows))
        notes.append(MATRIX_LEGEND)
        if flows.left_out:
            notes.append(f"{flows.left_out:,} moves of the less busy objects are left out.")
    if moves and (not flows or moves <= _MOST_BESIDE_FLOWS):
        panels += _columns(plan, longest_first=moves > _MOST_MOVES)
        notes.append(f"Each arrow is {'an item' if plan.instance.users else 'an agent'}.")
        if moves > _MOST_MOVES:
            notes.append(f"Only {_MOST_MOVES} moves fit, so these are the longest exchanges.")
    title = f"{count_of(moves, 'move')} in {count_of(len(plan.exchanges), 'exchange')}"
    heading = _heading(title if moves else "Nobody moves", notes)
    placed = [
        PlacedDrawing(_MARGIN, _MARGIN, heading),
        *_arrange(panels, _MARGIN + heading.height + _GAP),
    ]
    save_drawings(placed, _MARGIN, path)


def _columns(plan: Plan, longest_first: bool) -> Iterator[Drawing]:
    room = _MOST_MOVES
    for exchange in sorted(plan.numbered, key=lambda each: -len(each.moves) * longest_first):
        title, size = exchange.title, len(exchange.moves)
        for at, column in enumerate(columns(ladder_of(exchange), title, room)):
            text = f"{title}, continued" if at else f"{title}: {count_of(size, 'move')}"
            yield _cropped(column._replace(shapes=[Text(0, -8, text, 14), *column.shapes]))
        if (room := room - size) <= 0:
            return


def _heading(title: str, notes: list[str]) -> Drawing:
    lines = [Text(0, 18, title, 18)]
    lines += [Text(0, 38 + 17 * row, note, 12, MUTED) for row, note in enumerate(notes)]
    return _cropped(Drawing(0, lines[-1].y + 20, [*lines], title))


def _cropped(drawing: Drawing) -> Drawing:
    texts = (shape for shape in drawing.shapes if isinstance(shape, Text))
    edges = [text.x + text_width(text.text, text.size) for text in texts]
    edges += [shape.x + shape.width for shape in drawing.shapes if isinstance(shape, Box)]
    return drawing._replace(width=max(edges))


def _arrange(panels: list[Drawing], top: float) -> Iterator[PlacedDrawing]:
    """Place the panels down and then across, in an image that is about square."""
    heights = [panel.height + 2 * _GAP for panel in panels]
    pitch = max((panel.width for panel in panels), default=0) + 2 * _GAP
    tallest = max([*heights, math.sqrt(sum(heights) * pitch)])
    x, y = float(_MARGIN), top
    for panel, height in zip(panels, heights, strict=True):
        if y + height > top + tallest + 1:
            x, y = x + pitch, top
        yield PlacedDrawing(x, y, panel)
        y += height
