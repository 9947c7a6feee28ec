"""An exchange as a ladder: a box per object, and an arrow per move, from the top down in order.

Each agent moves up into the seat that the one above has left, and a return arrow on the left closes
a cycle. Unlike a ring, a ladder keeps its font size at any length: it is cut into columns, which
stand side by side on a wide screen, are stacked on a phone, and never straddle a printed page.
"""

import math
from collections.abc import Iterator
from itertools import accumulate, groupby
from typing import NamedTuple

from mindist_bench.handout.drawing.shapes import (
    BLUE,
    GREEN,
    INK,
    MUTED,
    PALE,
    PALE_GREEN,
    RULE,
    WHITE,
    Box,
    Drawing,
    Line,
    Point,
    Polygon,
    Shape,
    Text,
)
from mindist_bench.handout.drawing.text_fitting import text_width, wrapped
from mindist_bench.handout.facts.plan import NumberedExchange
from mindist_bench.handout.wording import NEWCOMER

_WIDTH = 320
_TALLEST = 860
_SIZE, _SMALL, _LEADING, _PADDING = 13, 11, 16, 8
# The x coordinates of the return arrow, the boxes, the other arrows, their numbers and their names.
_RETURN, _LEFT, _SHAFT, _NUMBER, _LABEL = 6, 24, 42, 54, 62
_BEND, _STROKE = 10, 1.6


class Ladder(NamedTuple):
    """The boxes and arrows of one exchange.

    `arrows[i]` lies below `boxes[i]`. A chain has one more box, which is `None` for a newcomer.

    The arrows are agents who move up. In a math trade they are items, sent down between users.
    """

    boxes: list[str | None]
    arrows: list[str]
    is_trade: bool = False

    @property
    def is_cycle(self) -> bool:
        return len(self.boxes) == len(self.arrows)


def ladder_of(exchange: NumberedExchange) -> Ladder:
    if sent := exchange.shipments:
        return Ladder([each.sender for each in sent], [each.item for each in sent], is_trade=True)
    boxes: list[str | None] = [move.target for move in exchange.moves]
    if exchange.kind == "chain":
        boxes.append(exchange.moves[-1].source)
    return Ladder(boxes, [move.agent for move in exchange.moves])


def columns(ladder: Ladder, title: str, most_moves: int | None = None) -> Iterator[Drawing]:
    """Cut a ladder into columns of about equal height, each repeating the last box before it."""
    text = _WrappedLadder(ladder, most_moves or len(ladder.arrows))
    moves = range(len(text.arrows))
    tops = [0, *accumulate(map(text.height, moves))]
    share = tops[-1] / math.ceil(tops[-1] / _TALLEST)
    for _, group in groupby(moves, lambda move: (tops[move] + tops[move + 1]) / 2 // share):
        yield _column(text, list(group), title)


class _WrappedLadder:
    """The names on a ladder's first `count` moves, broken into lines."""

    def __init__(self, ladder: Ladder, count: int) -> None:
        self.ladder = ladder
        room = _WIDTH - _LEFT - 2 * _PADDING - 2
        boxes, arrows = ladder.boxes[: count + 1], ladder.arrows[:count]
        self.boxes = [wrapped(name or NEWCOMER, _SIZE, room) for name in boxes]
        widest = max(text_width(line, _SIZE) for lines in self.boxes for line in lines)
        self.box_width = max(110, widest) + 2 * _PADDING
        self.indent = _LABEL + text_width(str(len(ladder.arrows)), _SMALL)
        self.arrows = [wrapped(name, _SIZE, _WIDTH - self.indent) for name in arrows]

    def height(self, move: int) -> int:
        return _LEADING * (len(self.boxes[move]) + len(self.arrows[move])) + 14


def _column(text: _WrappedLadder, moves: list[int], title: str) -> Drawing:
    ladder, first, last = text.ladder, moves[0], moves[-1]
    count, shapes, y = len(ladder.arrows), list[Shape](), 1.0
    is_first, is_last = first == 0, last == count - 1
    span = f"moves {first + 1:,} to {last + 1:,} of {count:,}"
    if not (is_first and is_last):
        shapes.append(Text(_LEFT, 12, span.capitalize(), _SMALL, MUTED))
        y += 20
    return_top = y + 11
    for move in moves:
        y = _add_box(shapes, text, move, y)
        y = _add_arrow(shapes, text, move, y)
    if ladder.is_cycle and is_last:
        note = f"{'to' if ladder.is_trade else 'from'} {ladder.boxes[0]}"
        for line in wrapped(note, _SMALL, _WIDTH - text.indent):
            shapes.append(Text(text.indent, y + 7, line, _SMALL, MUTED))
            y += 13
        y += 2
    else:
        y = _add_box(shapes, text, last + 1, y)
    if ladder.is_cycle:
        shapes += _return_arrow(ladder, return_top, y, is_first, is_last)
    return Drawing(_WIDTH, y + 3, shapes, f"{title}: {span}, as in its table")


def _add_box(shapes: list[Shape], text: _WrappedLadder, at: int, top: float) -> float:
    ladder, lines = text.ladder, text.boxes[at]
    fill, edge, colour, note = PALE, RULE, INK, ""
    if ladder.boxes[at] is None:
        fill, colour = WHITE, MUTED
    elif not ladder.is_cycle and at == 0:
        fill, edge, note = PALE_GREEN, GREEN, "free at the start"
    elif at == len(ladder.arrows):
        note = "free at the end"
    height, right = _LEADING * len(lines) + 6, _LEFT + text.box_width
    x, y, bottom = right + 6, top + 15, top + height
    if note and x + text_width(note, _SMALL) > _WIDTH:
        x, y, height, bottom = _LEFT + _PADDING, bottom + 8, height + 14, bottom + 14
    shapes.append(Box(_LEFT, top, text.box_width, height, fill, edge, radius=5))
    for row, line in enumerate(lines):
        shapes.append(Text(_LEFT + _PADDING, top + 15.5 + _LEADING * row, line, _SIZE, colour))
    if note:
        shapes.append(Text(x, y, note, _SMALL, GREEN))
    return bottom


def _add_arrow(shapes: list[Shape], text: _WrappedLadder, at: int, top: float) -> float:
    lines = text.arrows[at]
    bottom = top + _LEADING * len(lines) + 8
    if text.ladder.is_trade:
        shapes.append(Line([(_SHAFT, top), (_SHAFT, bottom - 4)], BLUE, _STROKE))
        if at + 1 < len(text.ladder.arrows):
            shapes.append(_arrowhead((_SHAFT, bottom - 1), 0, 1))
        else:
            shapes.append(Line([(_SHAFT, bottom - 5), (_SHAFT, bottom)], BLUE, _STROKE))
    else:
        shapes.append(Line([(_SHAFT, top + 4), (_SHAFT, bottom)], BLUE, _STROKE))
        shapes.append(_arrowhead((_SHAFT, top + 1), 0, -1))
    shapes.append(Text(_NUMBER, top + 16.5, str(at + 1), _SMALL, MUTED))
    for row, line in enumerate(lines):
        shapes.append(Text(text.indent, top + 16.5 + _LEADING * row, line, _SIZE, BLUE))
    return bottom


def _return_arrow(
    ladder: Ladder, top: float, bottom: float, is_first: bool, is_last: bool
) -> list[Shape]:
    """Draw the arrow of a cycle's last move, between the first box and the foot of the ladder."""
    points: list[Point] = [(_RETURN, top - 11)]
    if is_first:
        points = [(_LEFT - 1, top), *_corner(_RETURN + _BEND, top + _BEND, 90)]
    if is_last:
        points += _corner(_RETURN + _BEND, bottom - _BEND, 180)
        points += [*_corner(_SHAFT - _BEND, bottom - _BEND, 270), (_SHAFT, bottom - 16)]
    else:
        points.append((_RETURN, bottom))
    heads = [_arrowhead((_RETURN, (top + bottom) / 2 + 4), 0, -1 if ladder.is_trade else 1)]
    if ladder.is_trade and is_first:
        heads.append(_arrowhead((_LEFT, top), 1, 0))
    return [Line(points, BLUE, _STROKE), *heads]


def _corner(x: float, y: float, degrees: int) -> list[Point]:
    """Compute the points of a quarter turn around a centre, anticlockwise from that angle."""
    angles = (math.radians(degrees + turn) for turn in range(0, 91, 18))
    return [(x + _BEND * math.cos(angle), y - _BEND * math.sin(angle)) for angle in angles]


def _arrowhead(tip: Point, right: int, down: int) -> Polygon:
    x, y = tip[0] - 8 * right, tip[1] - 8 * down
    return Polygon([tip, (x + 4 * down, y + 4 * right), (x - 4 * down, y - 4 * right)], BLUE)
