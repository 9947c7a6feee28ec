"""Users' text in a figure: shown as it was typed, and wrapped to the room that there is."""

import textwrap
from functools import lru_cache

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

POINTS_PER_INCH = 72


def plain(text: object) -> str:
    """Escape a user's text, so that it is not read as mathematics or as a hidden legend entry."""
    escaped = str(text).replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped


@lru_cache(maxsize=1024)
def text_width(text: str, points: float, is_math: bool = False) -> float:
    """Measure the inches that the longest line takes at this font size."""
    font = FontProperties(size=points)
    widths = [
        text_to_path.get_text_width_height_descent(line, font, is_math)[0]
        for line in text.splitlines()
        if line
    ]
    return float(max(widths, default=0)) / POINTS_PER_INCH


def wrapped(text: str, inches: float, points: float) -> str:
    """Break the text into lines that are no wider than `inches`."""
    lines, columns = text, len(text)
    while columns > 1 and (width := text_width(lines, points)) > inches:
        columns = max(1, min(columns - 1, int(columns * inches / width) + 1))
        lines = textwrap.fill(text, columns)
    return lines
