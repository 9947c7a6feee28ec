"""The envy graph of a small instance, with an allocation marked on it."""

from collections.abc import Collection, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from mindist_bench.plotting.envy_graph import (
    FIRST_CHOICE,
    PREFERRED,
    TIED,
    EnvyGraph,
    envy_graph,
)
from mindist_bench.plotting.graph_layout import Arc, Layout, Points, fit, usual_shapes
from mindist_bench.plotting.layout import plot_alone
from mindist_bench.plotting.panel import Panel
from mindist_bench.plotting.style import BLACK, VERMILION, Colours, Labels, Styles
from mindist_bench.plotting.text import POINTS_PER_INCH, plain, text_width, wrapped
from mindist_bench.problem.errors import InputError
from mindist_bench.problem.instance import Allocation, Instance
from mindist_bench.problem.result import Result

Positions = Mapping[str, tuple[float, float]]

_FONT_POINTS = [9, 8, 7, 6]
_NAME_INCHES = 0.9
_BOX_PADDING = 0.09 + 0.06j
_EDGE_INCHES = 0.1
_MOVE, _MOVED = "move", "has a new holder"
_PALE_BLUE = "#A9D8F4"
_LINES: dict[str, dict[str, Any]] = {
    FIRST_CHOICE: {"color": VERMILION, "linestyle": "-", "linewidth": 1.1},
    PREFERRED: {"color": "#444444", "linestyle": (0, (4, 2)), "linewidth": 0.7},
    TIED: {"color": "#444444", "linestyle": ":", "linewidth": 1},
}


class _Caption(NamedTuple):
    text: str
    size: complex


def plot_envy_graph(
    instance: Instance,
    allocation: Allocation | Result | None = None,
    ax: Axes | None = None,
    *,
    labels: Labels | None = None,
    colours: Colours | None = None,
    width: float | None = None,
    after: bool = False,
    agents: Collection[str] | None = None,
    positions: Positions | None = None,
    math: bool = False,
) -> Axes:
    """Draw a box for each object, and an arrow to each object that one of its holders prefers.

    Agents are named in their boxes, or on their arrows if some of them share an object.

    Args:
        instance: it may have up to 40 agents, unless `agents` chooses some.
        allocation: its moves are highlighted. It must be individually rational.
        ax: where to draw, if not on a new figure.
        labels: the text to show, by an agent's or an object's name.
        colours: the colour of a box, by the name of its object or of a holder.
        width: the figure's width in inches.
        after: draw the envy that is left after the allocation, and shade the movers' objects.
        agents: draw only these agents' objects and arrows.
        positions: (x, y) in any unit, for each object and for each agent who holds nothing.
        math: read what is between dollar signs in `labels` as mathematics.

    Returns:
        The Axes, whose `figure` can be saved.

    Raises:
        InputError: the graph has over 40 agents or 150 arrows, or dummy items; it does not fit the
            width; or the allocation hurts somebody.
    """
    if isinstance(allocation, Result):
        if allocation.allocation is None:
            raise InputError(f"the result has no allocation: its status is {allocation.status}")
        allocation = allocation.allocation
    graph = envy_graph(instance, allocation, after, agents)
    draw = partial(_draw, graph=graph, after=after, positions=positions, math=math)
    return plot_alone(draw, pd.DataFrame(), ax, Styles({}, labels, colours), width)


def _draw(
    panel: Panel,
    _: pd.DataFrame,
    graph: EnvyGraph,
    after: bool,
    positions: Positions | None,
    math: bool,
) -> None:
    ax = panel.ax
    width = panel.legend_width - _EDGE_INCHES if panel.is_resizable else panel.width
    room = complex(width, 1.2 * width if panel.is_resizable else panel.height)
    points, names, arrow_names, layout = _arrange(panel, graph, positions, math, room)
    low, high = layout.corners
    middle, half = (low + high).real / 2, max(width, (high - low).real) / 2
    ax.set(xlim=(middle - half, middle + half), ylim=(low.imag, high.imag), aspect="equal")
    ax.set_axis_off()
    panel.grow((high - low).imag - panel.height)

    centred: dict[str, Any] = {"size": points, "ha": "center", "va": "center"}
    shade = panel.styles.colour(_MOVE, _PALE_BLUE)
    boxes = []
    for node, centre, (text, size) in zip(graph.nodes, layout.centres, names, strict=True):
        fill = shade if after and graph.movers.intersection(node.holders) else "white"
        for name in [*node.holders, node.name]:
            fill = panel.styles.colour(name, fill)
        corner = centre - size / 2
        box = FancyBboxPatch(
            (corner.real, corner.imag), size.real, size.imag, "round,pad=0,rounding_size=0.06"
        )
        box.set(facecolor=fill, edgecolor=BLACK, linewidth=0.6, zorder=3, clip_on=False)
        ax.add_artist(box)
        boxes.append(box)
        is_dark = np.dot(to_rgb(fill), [0.3, 0.59, 0.11]) < 0.45
        ax.text(centre.real, centre.imag, text, color="white" if is_dark else BLACK, **centred)
    for arrow, bend, spot, (text, _size) in zip(
        graph.arrows, layout.bends, layout.labels, arrow_names, strict=True
    ):
        tail, head = layout.centres[arrow.tail], layout.centres[arrow.head]
        path = partial(
            FancyArrowPatch,
            (tail.real, tail.imag),
            (head.real, head.imag),
            patchA=boxes[arrow.tail],
            patchB=boxes[arrow.head],
            shrinkA=0,
            shrinkB=0.5,
            connectionstyle=f"arc3,rad={bend}",
            mutation_scale=points + 4,
            clip_on=False,
        )
        line = _LINES[arrow.kind]
        ax.add_artist(path(arrowstyle="-", zorder=2, **line))
        # The head is drawn apart from its line, whose dashes would fray it.
        ax.add_artist(path(arrowstyle="-|>", zorder=2, color=line["color"], linewidth=0))
        if arrow.is_move:
            ax.add_artist(path(arrowstyle="-", zorder=1, color=shade, linewidth=6))
        if text:
            backing = {"facecolor": "white", "linewidth": 0, "pad": 0.4}
            ax.text(spot.real, spot.imag, text, bbox=backing, **centred)

    for kind, line in _LINES.items():
        if any(arrow.kind == kind for arrow in graph.arrows):
            panel.explain(kind, **line)
    if graph.movers and after:
        panel.explain(_MOVED, marker="s", markersize=8, color=shade, markeredgecolor=BLACK)
    elif graph.movers:
        panel.explain(_MOVE, color=shade, linestyle="-", linewidth=6, solid_capstyle="butt")


def _arrange(
    panel: Panel, graph: EnvyGraph, positions: Positions | None, math: bool, room: complex
) -> tuple[int, list[_Caption], list[_Caption], Layout]:
    """Find the largest font at which the graph fits, with the captions and the layout for it."""
    pairs = [(arrow.tail, arrow.head) for arrow in graph.arrows]
    shapes = (
        list(usual_shapes(len(graph.nodes), pairs))
        if positions is None
        else [_given(graph, positions)]
    )
    is_shared = any(len(node.holders) > 1 for node in graph.nodes)
    # An agent without an arrow is named in its box in any case.
    on_arrows = {agent for agents in graph.arrows.values() for agent in agents if is_shared}
    for points in _FONT_POINTS:
        caption = partial(_caption, panel=panel, points=points, math=math)
        names = []
        for node in graph.nodes:
            inside = [agent for agent in node.holders if agent not in on_arrows]
            text, size = caption(["no object" if node.obj is None else node.obj, *inside])
            names.append(_Caption(text, size + _BOX_PADDING))
        arrow_names = [caption(agents if is_shared else []) for agents in graph.arrows.values()]
        arcs = [Arc(*pair, name.size) for pair, name in zip(pairs, arrow_names, strict=True)]
        for shape in shapes:
            if layout := fit(shape, np.array([name.size for name in names]), arcs, room):
                return points, names, arrow_names, layout
    raise InputError(
        f"the envy graph, with {len(graph.nodes)} nodes and {len(pairs)} arrows, is too large to "
        "be read at this size; give a larger width, shorter labels, or a part with agents=[...]"
    )


def _caption(names: list[str], panel: Panel, points: int, math: bool) -> _Caption:
    """Set the names one below the other, and measure their width and height in inches."""
    lines, widths = [], [0.0]
    for name in dict.fromkeys(names):
        label = panel.styles.label(name)
        if math and name in panel.styles.labels and label.count("$") > 1:
            lines.append(label)
            try:
                widths.append(text_width(label, points, is_math=True))
            except ValueError:
                raise InputError(f"labels: {label!r} is not valid mathematics") from None
        else:
            own = wrapped(label, _NAME_INCHES, points).splitlines()
            lines += map(plain, own)
            widths += [text_width(line, points) for line in own]
    height = 1.25 * points * len(lines) / POINTS_PER_INCH
    return _Caption("\n".join(lines), complex(max(widths), height))


def _given(graph: EnvyGraph, positions: Positions) -> Points:
    for node in graph.nodes:
        if node.name not in positions:
            raise InputError(f"positions has no place for {node.name!r}")
    shape = np.array([complex(*positions[node.name]) for node in graph.nodes])
    if len(set(shape)) < len(shape):
        raise InputError("positions gives two nodes the same place")
    return shape
