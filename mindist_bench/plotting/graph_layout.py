"""Where a small graph's boxes, arrows and labels go, so that none covers another.

All lengths are in inches, and a point is a complex number.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]

_SHORTEST_ARROW = 0.14
_LONGEST_NEEDED = 1.5
_MARGIN = 0.12
_CLEARANCE = 0.025
_BENDS = [0, 0.16, -0.16, 0.32, -0.32, 0.5, -0.5, 0.7, -0.7]
_ALONG = np.linspace(0, 1, 41)


class Arc(NamedTuple):
    tail: int
    head: int
    label_size: complex
    """The width and height of the arc's label, or 0 without one."""


class Layout(NamedTuple):
    """The places of a drawing's parts.

    Attributes:
        centres: the centre of each node.
        bends: each arc's bend to its right, as Matplotlib's connection style "arc3" takes it.
        labels: the centre of each arc's label.
        corners: the lower left and the upper right corner of the whole drawing.
    """

    centres: Points
    bends: list[float]
    labels: list[complex]
    corners: tuple[complex, complex]


def usual_shapes(nodes: int, pairs: Sequence[tuple[int, int]]) -> Iterator[Points]:
    """Yield layouts to try: neighbours close together if the graph is sparse, then a circle."""
    import networkx as nx

    graph = nx.empty_graph(nodes)
    graph.add_edges_from(pairs)
    if nodes > 8 and graph.number_of_edges() <= 1.5 * nodes and nx.is_connected(graph):
        points = np.array([complex(*point) for point in nx.kamada_kawai_layout(graph).values()])
        # This turns the drawing's longest direction to the horizontal.
        wide = points * np.exp(-0.5j * np.angle((points**2).sum()))
        yield from (wide, 1j * wide)
    turns = np.arange(nodes) / nodes
    yield np.exp(-2j * np.pi * turns) * (-1 if nodes == 2 else 1j)


def fit(shape: Points, sizes: Points, arcs: Sequence[Arc], room: complex) -> Layout | None:
    """Scale a shape to the room, for boxes of these sizes. Return `None` if it is too crowded."""
    is_pair = ~np.eye(len(shape), dtype=bool)
    scales = [_LONGEST_NEEDED / np.abs(shape - shape[:, None])[is_pair].min(initial=1e9)]
    for part in (np.real, np.imag):
        free = part(room) - part(sizes).max() - 2 * _MARGIN
        scales.append(free / max(np.ptp(part(shape)), 1e-9))
    centres = shape * min(scales)
    if min(scales) <= 0 or _overlap(centres, sizes, centres, sizes, _SHORTEST_ARROW)[is_pair].any():
        return None
    routes = _routes(centres, sizes, arcs)
    if routes is None:
        return None
    curves = [_curve(centres, arc, bend) for arc, bend in zip(arcs, routes, strict=True)]
    labels = _labels(centres, sizes, arcs, curves)
    if labels is None:
        return None
    middles = np.append(centres, labels)
    halves = np.append(sizes, [arc.label_size for arc in arcs]) / 2
    drawn = np.concatenate([middles - halves, middles + halves, *curves])
    low = complex(drawn.real.min(), drawn.imag.min()) - _CLEARANCE * (1 + 1j)
    high = complex(drawn.real.max(), drawn.imag.max()) + _CLEARANCE * (1 + 1j)
    return Layout(centres, routes, labels, (low, high))


def _overlap(
    a: Points, a_sizes: Points, b: Points, b_sizes: Points, gap: float
) -> NDArray[np.bool_]:
    """Tell for each box of `a` and each of `b` whether they come within `gap` of each other."""
    apart, reach = a[:, None] - b, (a_sizes[:, None] + b_sizes) / 2
    across, up = np.abs(apart.real) - reach.real, np.abs(apart.imag) - reach.imag
    return np.asarray(np.hypot(across.clip(min=0), up.clip(min=0)) < gap)


def _curve(centres: Points, arc: Arc, bend: float) -> Points:
    start, end = centres[arc.tail], centres[arc.head]
    control = (start + end) / 2 - 1j * bend * (end - start)
    return np.asarray(
        (1 - _ALONG) ** 2 * start + 2 * _ALONG * (1 - _ALONG) * control + _ALONG**2 * end
    )


def _routes(centres: Points, sizes: Points, arcs: Sequence[Arc]) -> list[float] | None:
    """Find for each arc the least bend that clears the other boxes and the arcs with its ends."""
    bends, taken = [], set()
    ends = [{arc.tail, arc.head} for arc in arcs]
    for arc, own in zip(arcs, ends, strict=True):
        others = [node for node in range(len(centres)) if node not in own]
        for bend in _BENDS[ends.count(own) > 1 :]:
            curve = _curve(centres, arc, bend)
            hits = _overlap(curve, 0 * curve, centres[others], sizes[others], _CLEARANCE)
            if (arc.tail, arc.head, bend) not in taken and not hits.any():
                break
        else:
            return None
        bends.append(bend)
        taken |= {(arc.tail, arc.head, bend), (arc.head, arc.tail, -bend)}
    return bends


def _labels(
    centres: Points, sizes: Points, arcs: Sequence[Arc], curves: list[Points]
) -> list[complex] | None:
    """Place each label on its arc, or beside a short one, clear of boxes and across fewest arcs."""
    labels, nodes = [], len(centres)
    for at, (arc, curve) in enumerate(zip(arcs, curves, strict=True)):
        size, spots = arc.label_size, np.array([20, 17, 23, 14, 26, 11, 29])
        if not size:
            labels.append(complex(curve[spots[0]]))
            continue
        normal = 1j * np.sign(curve[spots + 1] - curve[spots - 1])
        away = (np.abs(normal.real) * size.real + np.abs(normal.imag) * size.imag) / 2 + 0.04
        beside = np.column_stack([curve[spots] + side * away * normal for side in (1, -1)])
        places = np.append(curve[spots], beside)
        own = np.full(len(places), size)
        is_free = _overlap(places, own, centres, sizes, _CLEARANCE).sum(axis=1) == 0
        hides_head = _overlap(places, own, centres[:nodes], sizes[:nodes], _SHORTEST_ARROW)
        is_free[: len(spots)] &= ~hides_head[: len(spots)].any(axis=1)
        if not is_free.any():
            return None
        lines = np.concatenate([centres[:0], *curves[:at], *curves[at + 1 :]])
        crossings = _overlap(places, own, lines, 0 * lines, _CLEARANCE).sum(axis=1)
        # A label beside an arc may be taken for another's, so that is worse than a slight crossing.
        crossings[len(spots) :] += 4
        labels.append(complex(places[is_free][crossings[is_free].argmin()]))
        centres, sizes = np.append(centres, labels[-1]), np.append(sizes, size)
    return labels
