"""The Matplotlib style of every figure that the package draws, and saving one."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.colors import is_color_like
from matplotlib.figure import Figure
from matplotlib.typing import ColorType

from mindist_bench.formats.output import replacing
from mindist_bench.problem.errors import InputError

Labels = Mapping[str, str]
Colours = Mapping[str, ColorType]
Style = dict[str, Any]
"""Keywords for `Axes.plot`."""

# Okabe and Ito's colour-blind-safe palette, with two of Paul Tol's muted colours.
BLACK, GREY, ORANGE, SKY = "#000000", "#808080", "#E69F00", "#56B4E9"
GREEN, BLUE, VERMILION, PURPLE = "#009E73", "#0072B2", "#D55E00", "#CC79A7"
INDIGO, OLIVE = "#332288", "#999933"
SPARE_COLOURS = [INDIGO, GREEN, VERMILION, OLIVE, PURPLE, BLUE, SKY, ORANGE]

STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.labelsize": 9,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "legend.fontsize": 8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 4.5,
    "text.usetex": False,
    "text.parse_math": True,  # or an escaped dollar sign would keep its backslash
    "savefig.dpi": 170,
    "savefig.bbox": "standard",  # "tight" would change the width
    "pdf.fonttype": 42,  # publishers refuse the default, Type 3
    "ps.fonttype": 42,
    "svg.fonttype": "none",
}


class Styles:
    """The look of each named curve of one figure, with the labels and colours that a user gave."""

    def __init__(
        self,
        styles: Mapping[str, Style],
        labels: Labels | None = None,
        colours: Colours | None = None,
    ) -> None:
        for keyword, given in [("labels", labels), ("colours", colours)]:
            if given is not None and not isinstance(given, Mapping):
                raise InputError(f"{keyword} must be a dict by name, not {given!r}")
        self.labels, self.colours = dict(labels or {}), dict(colours or {})
        for name, colour in self.colours.items():
            if not is_color_like(colour):
                raise InputError(f"colours: {colour!r}, given for {name!r}, is not a colour")
        self.names, self._styles = list(styles), styles

    def label(self, name: object) -> str:
        return str(self.labels.get(str(name), name))

    def colour(self, name: object, default: ColorType) -> ColorType:
        return self.colours.get(str(name), default)

    def of(self, name: object, **changes: Any) -> Style:
        style = self._styles[str(name)]
        # Thin shapes need more room to be told apart in print.
        size = {"*": 7, "P": 5.5, "X": 5.5, "s": 4.2, "D": 4.2}.get(style["marker"], 5)
        look: Style = {"color": self.colour(name, style["color"]), "markersize": size}
        look |= {"markeredgewidth": 0.8, "markerfacecoloralt": "white"}
        if style["fillstyle"] == "none":  # White keeps the line from showing through.
            look |= {"fillstyle": "full", "markerfacecolor": "white"}
        return style | look | changes


class StyledFigure(Figure):
    """A figure that is saved in our style, as Matplotlib picks the font type only when saving."""

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with mpl.rc_context(STYLE):
            super().savefig(*args, **kwargs)


@contextmanager
def house_style() -> Iterator[None]:
    with mpl.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def save(figure: Figure, path: Path) -> None:
    # Without a date inside, the same results give the same file.
    metadata = {"CreationDate": None} if path.suffix.lower() == ".pdf" else None
    with replacing(path) as scratch:
        figure.savefig(scratch, format=path.suffix.lower().lstrip("."), metadata=metadata)
