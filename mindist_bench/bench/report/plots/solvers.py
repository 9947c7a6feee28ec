"""What the plots of solvers share: each one's colour, marker and line, and their time limits."""

import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import count

import pandas as pd
from matplotlib.axes import Axes

from mindist_bench.bench.results.records import Label
from mindist_bench.bench.results.table import solvers_in
from mindist_bench.plotting import style as palette
from mindist_bench.plotting.layout import Draw, plot_alone
from mindist_bench.plotting.style import Colours, Labels, Style, Styles
from mindist_bench.problem.errors import InputError

_SHAPES = "ps^vDP<>X*"
_FILLS = ["full", "none", "left"]
_LINES = ["-", "--", "-.", ":"]

# A formulation takes its colour and shape from its backend, and has a fill and a line of its own.
_BACKENDS = {
    "gurobi": (palette.VERMILION, "^"),
    "cbc": (palette.BLUE, "s"),
    "highs": (palette.ORANGE, "o"),
    "scip": (palette.PURPLE, "v"),
}
_METHODS = {
    "auto": (palette.BLACK, "D", "full", "-"),
    "paper": (palette.INDIGO, "s", "none", "--"),
    "compact": (palette.GREEN, "o", "full", "-"),
    "lazy": (palette.SKY, "^", "left", ":"),
    "maxsat": (palette.GREEN, "<", "full", "--"),
    "order-search": (palette.SKY, ">", "full", "-"),
    "local-search": (palette.OLIVE, "P", "full", "-"),
    "object-proposing": (palette.VERMILION, "o", "full", "-"),
    "agent-proposing": (palette.BLUE, "^", "full", "--"),
    "ttc": (palette.GREY, "X", "full", ":"),
    "cp-sat": (palette.VERMILION, "*", "full", "-."),
    "uwrmaxsat": (palette.PURPLE, "D", "none", "-."),
    "clingo": (palette.ORANGE, ">", "none", ":"),
    "most-improved": (palette.INDIGO, "v", "full", "-"),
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
    spare = (
        palette.SPARE_COLOURS[digest % len(palette.SPARE_COLOURS)],
        _SHAPES[digest % len(_SHAPES)],
        "full",
        "-.",
    )
    colour, shape, fill, line = _METHODS.get(method, spare)
    if backend:
        colour, shape = _BACKENDS.get(backend, (palette.GREEN, "P"))
        fill = fill if method in _METHODS else "left"
    return {"color": colour, "marker": shape, "fillstyle": fill, "linestyle": line}


def plot_solvers(
    draw: Draw,
    results: pd.DataFrame,
    ax: Axes | None,
    labels: Labels | None,
    colours: Colours | None,
    width: float | None,
) -> Axes:
    styles = Styles(distinct_styles(labels_in(results)), labels, colours)
    return plot_alone(draw, results, ax, styles, width)


def distinct_styles(solvers: Mapping[str, Label]) -> dict[str, Style]:
    """Give no two solvers the same marker, so that colour is never needed to tell them apart.

    Built-in solvers choose first, then short labels, so the order of the rows has no effect.
    """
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
        colour, line = (
            min(choices, key=used.__getitem__) for choices in (palette.SPARE_COLOURS, _LINES)
        )
        styles[solver] = {"color": colour, "marker": shape, "fillstyle": fill, "linestyle": line}
    return {solver: styles[solver] for solver in solvers}


def _free_markers(taken: set[tuple[str, str]]) -> Iterator[tuple[str, str]]:
    """Yield unused shapes first, then other fills of used shapes, and at last numbers."""
    shapes = {shape for shape, _ in taken}
    free = [(shape, fill) for fill in _FILLS for shape in _SHAPES if (shape, fill) not in taken]
    yield from sorted(free, key=lambda marker: marker[0] in shapes or marker[1] != "full")
    yield from ((f"${number}$", "full") for number in count(1))


def one_limit(rows: pd.DataFrame) -> float:
    """Return the rows' time limit. A plot that ranks solvers refuses a mix of them."""
    if rows.empty:
        raise InputError("these rows hold no trial that this plot can show")
    if rows["time_limit"].nunique() > 1:
        raise InputError(
            f"these rows mix the time limits {_listed(rows)}, so their solvers cannot be "
            f"compared; plot one at a time, such as "
            f"results[results['time_limit'] == {rows['time_limit'].max():.15g}]"
        )
    return float(rows["time_limit"].iloc[0])


def limits_note(rows: pd.DataFrame, scope: pd.DataFrame) -> str:
    """Write the end of a panel's title: its limits, if the figure has more than one."""
    if scope["time_limit"].nunique() < 2:
        return ""
    return f", limit{'s' * (rows['time_limit'].nunique() > 1)} {_listed(rows)}"


def _listed(rows: pd.DataFrame) -> str:
    return " and ".join(f"{limit:g} s" for limit in sorted(rows["time_limit"].unique()))
