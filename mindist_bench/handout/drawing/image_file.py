"""Rendering drawings as a PNG, PDF or SVG file, with Matplotlib."""

import logging
from pathlib import Path
from typing import Literal, NamedTuple

from matplotlib import font_manager, lines, patches, text
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D

from mindist_bench.handout.drawing.shapes import Box, Drawing, Line, Polygon, Shape, Text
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
