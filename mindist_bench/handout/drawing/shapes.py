"""The colours and shapes of a drawing. Lengths are CSS pixels, from the top left corner.

Every colour of text has a contrast of at least 4.5 to 1 on every fill.
"""

from typing import Literal, NamedTuple

INK, MUTED, BLUE, GREEN, WHITE = "#1b2430", "#566170", "#0b62a4", "#0a6b4d", "#ffffff"
RULE, PALE, PALE_GREEN = "#b4bdc9", "#f1f4f8", "#e2f4ec"


Point = tuple[float, float]


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    fill: str
    edge: str = "none"
    radius: float = 0


class Line(NamedTuple):
    points: list[Point]
    colour: str
    width: float


class Polygon(NamedTuple):
    points: list[Point]
    fill: str


class Text(NamedTuple):
    """One line of text, anchored on its baseline.

    `is_vertical` makes it read from bottom to top.
    """

    x: float
    y: float
    text: str
    size: float
    colour: str = INK
    anchor: Literal["start", "middle", "end"] = "start"
    is_vertical: bool = False


Shape = Box | Line | Polygon | Text


class Drawing(NamedTuple):
    """A picture as shapes, from back to front. `description` is the text for screen readers."""

    width: float
    height: float
    shapes: list[Shape]
    description: str
