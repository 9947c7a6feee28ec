"""What all figures share: the look, and one colour and marker per solver."""

import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mindist_bench.formats.output import replacing

# Okabe and Ito's colour-blind-safe palette, with two of Paul Tol's muted colours.
BLACK, GREY, ORANGE, SKY = "#000000", "#808080", "#E69F00", "#56B4E9"
GREEN, BLUE, VERMILION, PURPLE = "#009E73", "#0072B2", "#D55E00", "#CC79A7"
INDIGO, OLIVE = "#332288", "#999933"

_BACKENDS = {"gurobi": VERMILION, "cbc": BLUE, "highs": ORANGE, "scip": PURPLE}
_METHODS = {
    "auto": (BLACK, "D", "-"),
    "paper": (BLUE, "s", "--"),
    "compact": (BLUE, "o", "-"),
    "maxsat": (GREEN, "^", "-"),
    "order-search": (SKY, "v", "-"),
    "local-search": (OLIVE, "P", "-"),
    "object-proposing": (VERMILION, "o", "-"),
    "agent-proposing": (BLUE, "^", "--"),
    "ttc": (GREY, "X", ":"),
    "cp-sat": (VERMILION, "h", "-."),
    "uwrmaxsat": (PURPLE, "<", "-."),
    "clingo": (ORANGE, ">", "-."),
    "most-improved": (INDIGO, "p", "-"),
}
_SPARE_COLOURS = [INDIGO, OLIVE, GREEN, SKY, GREY]
_SPARE_MARKERS = "<>h*dH8"

_LOOK = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 4.5,
    "savefig.dpi": 170,
    "pdf.fonttype": 42,  # publishers refuse the default, Type 3
    "svg.fonttype": "none",
}


def solver_style(label: str, **changes: Any) -> dict[str, Any]:
    """Depends on the label alone, so it is the same in every figure of every run."""
    name, _, variant = label.partition(" ")
    method, _, backend = name.partition("/")
    digest = zlib.crc32(f"{method} {variant}".encode())
    spare = _SPARE_COLOURS[digest % len(_SPARE_COLOURS)], _SPARE_MARKERS[digest % 7], "-."
    colour, marker, line = spare if variant else _METHODS.get(method, spare)
    return {"color": _BACKENDS.get(backend, colour), "marker": marker, "linestyle": line, **changes}


def plain(text: object) -> str:
    """Users' text, kept from being read as mathematics or as a hidden legend entry."""
    escaped = str(text).replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=(5.5, 3.8), layout="constrained")[1]


@contextmanager
def house_style() -> Iterator[None]:
    with mpl.rc_context(_LOOK), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def save(figure: Figure, path: Path) -> None:
    # Without a date inside, the same results give the same file.
    metadata = {"CreationDate": None} if path.suffix.lower() == ".pdf" else None
    with replacing(path) as scratch:
        figure.savefig(scratch, format=path.suffix.lower().lstrip("."), metadata=metadata)
