"""`--plot`: the page's drawings in one PNG, PDF or SVG file, rendered with Matplotlib."""

import logging
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from matplotlib import font_manager, lines, patches, text
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D

from mindist_bench.formats.names import count_of
from mindist_bench.handout.drawing.flows import flows_of, matrix
from mindist_bench.handout.drawing.ladder import columns, ladder_of
from mindist_bench.handout.drawing.shapes import MUTED, Box, Drawing, Line, Polygon, Shape, Text
from mindist_bench.handout.drawing.text_fitting import text_width
from mindist_bench.handout.facts.plan import Plan
from mindist_bench.handout.wording import MATRIX_LEGEND
from mindist_bench.plotting.style import house_style, save

_PIXELS_PER_INCH = 96
_POINTS = 72 / _PIXELS_PER_INCH
_FONT = "DejaVu Sans"
_ALIGNMENTS: dict[str, Literal["left", "center", "right"]] = {
    "start": "left",
    "middle": "center",
    "end": "right",
}

_log = logging.getLogger("mindist_bench")


class PlacedDrawing(NamedTuple):
    x: float
    y: float
    drawing: Drawing


def save_drawings(placed: list[PlacedDrawing], margin: float, path: Path) -> None:
    width = max(x + drawing.width for x, _, drawing in placed) + margin
    height = max(y + drawing.height for _, y, drawing in placed) + margin
    shapes = (shape for *_, drawing in placed for shape in drawing.shapes)
    fonts, missing = _fonts_for("".join(shape.text for shape in shapes if isinstance(shape, Text)))
    if missing and path.suffix.lower() != ".svg":
        _log.warning(
            "note: %s: no installed font has %s; an .svg or .html file uses the viewer's fonts",
            path,
            " ".join(sorted(missing)[:5]),
        )
    with house_style():
        figure = Figure(figsize=(width / _PIXELS_PER_INCH, height / _PIXELS_PER_INCH))
        for x, y, drawing in placed:
            to_figure = Affine2D().translate(x, y - height).scale(1 / width, -1 / height)
            for shape in drawing.shapes:
                artist = _artist(shape, fonts)
                artist.set(transform=to_figure + figure.transFigure, zorder=1, snap=False)
                figure.add_artist(artist)
        save(figure, path)


def _artist(shape: Shape, fonts: list[str]) -> Artist:
    if isinstance(shape, Line):
        xs, ys = zip(*shape.points, strict=True)
        width = shape.width * _POINTS
        return lines.Line2D(xs, ys, color=shape.colour, linewidth=width, solid_capstyle="butt")
    if isinstance(shape, Polygon):
        return patches.Polygon(shape.points, facecolor=shape.fill)
    if isinstance(shape, Box):
        return patches.FancyBboxPatch(
            (shape.x, shape.y),
            shape.width,
            shape.height,
            boxstyle=f"round,pad=0,rounding_size={shape.radius}",
            facecolor=shape.fill,
            edgecolor=shape.edge,
            linewidth=_POINTS,
        )
    return text.Text(
        shape.x,
        shape.y,
        shape.text,
        color=shape.colour,
        family=fonts,
        size=shape.size * _POINTS,
        horizontalalignment=_ALIGNMENTS[shape.anchor],
        rotation=90 * shape.is_vertical,
        rotation_mode="anchor",
        parse_math=False,
        usetex=False,
    )


def _fonts_for(characters: str) -> tuple[list[str], set[str]]:
    """Find the installed fonts that these characters need, and the characters that no font has."""
    missing, fonts = set(filter(str.isprintable, characters)), [_FONT]
    missing -= _covered(font_manager.findfont(_FONT), missing)
    others = {
        font.name: _covered(font.fname, missing)
        for font in (font_manager.fontManager.ttflist if missing else [])
        # Matplotlib's fallback font has every character, but only as a box.
        if font.style == "normal" and not font.name.startswith("Last Resort")
    }
    for name in sorted(others, key=lambda name: -len(others[name])):
        if others[name] & missing:
            fonts.append(name)
            missing -= others[name]
    return [*fonts, "sans-serif"], missing


def _covered(font_file: str, characters: set[str]) -> set[str]:
    try:
        face = font_manager.get_font(font_file)
    except (OSError, RuntimeError):  # removed or damaged since Matplotlib listed it
        return set()
    return {character for character in characters if face.get_char_index(ord(character))}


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
