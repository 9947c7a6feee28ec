"""The name, colour, marker and line of each solver in a figure."""

import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import count
from typing import Any

import pandas as pd
from matplotlib.colors import is_color_like
from matplotlib.typing import ColorType

from mindist_bench.bench.results.records import Label
from mindist_bench.bench.results.table import solvers_in
from mindist_bench.problem.errors import InputError

Labels = Mapping[str, str]
Colours = Mapping[str, ColorType]
Style = dict[str, Any]
"""Keywords for `Axes.plot`."""

# Okabe and Ito's colour-blind-safe palette, with two of Paul Tol's muted colours.
BLACK, GREY, ORANGE, SKY = "#000000", "#808080", "#E69F00", "#56B4E9"
GREEN, BLUE, VERMILION, PURPLE = "#009E73", "#0072B2", "#D55E00", "#CC79A7"
INDIGO, OLIVE = "#332288", "#999933"

_COLOURS = [INDIGO, GREEN, VERMILION, OLIVE, PURPLE, BLUE, SKY, ORANGE]
_SHAPES = "os^vDP<>X*"
_FILLS = ["full", "none", "left"]
_LINES = ["-", "--", "-.", ":"]

# A formulation takes its colour and shape from its backend, and has a fill and a line of its own.
_BACKENDS = {
    "gurobi": (VERMILION, "^"),
    "cbc": (BLUE, "s"),
    "highs": (ORANGE, "o"),
    "scip": (PURPLE, "v"),
}
_METHODS = {
    "auto": (BLACK, "D", "full", "-"),
    "paper": (INDIGO, "s", "none", "--"),
    "compact": (GREEN, "o", "full", "-"),
    "maxsat": (GREEN, "<", "full", "--"),
    "order-search": (SKY, ">", "full", "-"),
    "local-search": (OLIVE, "P", "full", "-"),
    "object-proposing": (VERMILION, "o", "full", "-"),
    "agent-proposing": (BLUE, "^", "full", "--"),
    "ttc": (GREY, "X", "full", ":"),
    "cp-sat": (VERMILION, "*", "full", "-."),
    "uwrmaxsat": (PURPLE, "D", "none", "-."),
    "clingo": (ORANGE, ">", "none", ":"),
    "most-improved": (INDIGO, "v", "full", "-"),
}


def labels_in(results: pd.DataFrame) -> dict[str, Label]:
    """Return the parts of each solver's label, with the backend's native parameters left out."""
    return {
        name: solver.label._replace(backend=solver.backend or "")
        for name, solver in solvers_in(results).items()
    }


def solver_style(label: Label) -> Style:
    """Choose the style that a solver has unless another in its figure has the same marker."""
    method, backend = label.name, label.backend
    digest = zlib.crc32(method.encode())
    spare = _COLOURS[digest % len(_COLOURS)], _SHAPES[digest % len(_SHAPES)], "full", "-."
    colour, shape, fill, line = _METHODS.get(method, spare)
    if backend:
        colour, shape = _BACKENDS.get(backend, (GREEN, "P"))
        fill = fill if method in _METHODS else "left"
    return {"color": colour, "marker": shape, "fillstyle": fill, "linestyle": line}


class Styles:
    """The solvers of one figure. No two have the same marker, so colour is never needed."""

    def __init__(
        self,
        solvers: Mapping[str, Label],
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
        self.solvers = list(solvers)
        self._styles = _distinct_styles(solvers)

    def label(self, name: object) -> str:
        return str(self.labels.get(str(name), name))

    def colour(self, name: object, default: ColorType) -> ColorType:
        return self.colours.get(str(name), default)

    def of(self, solver: object, **changes: Any) -> Style:
        style = self._styles[str(solver)]
        # Thin shapes need more room to be told apart in print.
        size = {"*": 7, "P": 5.5, "X": 5.5, "s": 4.2, "D": 4.2}.get(style["marker"], 5)
        look: Style = {"color": self.colour(solver, style["color"]), "markersize": size}
        look |= {"markeredgewidth": 0.8, "markerfacecoloralt": "white"}
        if style["fillstyle"] == "none":  # White keeps the line from showing through.
            look |= {"fillstyle": "full", "markerfacecolor": "white"}
        return style | look | changes


def _distinct_styles(solvers: Mapping[str, Label]) -> dict[str, Style]:
    """Built-in solvers choose first, then short labels, so the order of the rows has no effect."""
    styles: dict[str, Style] = {}
    taken: set[tuple[str, str]] = set()
    displaced = []
    for solver in sorted(solvers, key=lambda s: (solvers[s].name not in _METHODS, len(s), s)):
        style = solver_style(solvers[solver])
        if (style["marker"], style["fillstyle"]) in taken:
            displaced.append(solver)
        else:
            styles[solver] = style
            taken.add((style["marker"], style["fillstyle"]))
    for solver, (shape, fill) in zip(displaced, _free_markers(taken), strict=False):
        used = Counter(style[key] for style in styles.values() for key in ("color", "linestyle"))
        colour, line = (min(choices, key=used.__getitem__) for choices in (_COLOURS, _LINES))
        styles[solver] = {"color": colour, "marker": shape, "fillstyle": fill, "linestyle": line}
    return styles


def _free_markers(taken: set[tuple[str, str]]) -> Iterator[tuple[str, str]]:
    """Unused shapes come first, then other fills of used shapes, and at last numbers."""
    shapes = {shape for shape, _ in taken}
    free = [(shape, fill) for fill in _FILLS for shape in _SHAPES if (shape, fill) not in taken]
    yield from sorted(free, key=lambda marker: marker[0] in shapes or marker[1] != "full")
    yield from ((f"${number}$", "full") for number in count(1))
