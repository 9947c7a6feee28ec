"""A plan as a picture: a ring per cycle and an open arc per chain."""

import math
import textwrap
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mindist_bench.problem.exchanges import Exchange
from mindist_bench.problem.instance import Instance
from mindist_bench.problem.moves import Move
from mindist_bench.problem.shipments import shipments
from mindist_bench.report.plots.style import BLUE, GREEN, GREY, house_style, plain, save

_MOST_PANELS = 20
_MOST_LABELLED = 24
_MOST_DRAWN = 200
_LONGEST_NAME = 28


def save_exchanges(instance: Instance, groups: list[Exchange], path: Path) -> None:
    arrow = "an agent"
    if instance.users:
        # In a math trade the items travel and the people stay, so each cycle runs the other way.
        arrow = "an item"
        groups = [
            Exchange("cycle", tuple(Move(*shipment) for shipment in reversed(cycle)))
            for cycle in shipments(instance, groups)
        ]
    shown = groups[:_MOST_PANELS]
    columns = max(1, min(len(shown), max(3, math.ceil(math.sqrt(len(shown))))))
    rows = max(1, math.ceil(len(shown) / columns))
    longest = max((len(group.moves) for group in shown), default=0)
    inches = 3.4 if longest <= 7 else 5.2
    with house_style():
        figure = Figure(figsize=(inches * columns, inches * rows + 0.4), layout="constrained")
        for number, group in enumerate(shown, 1):
            _draw(figure.add_subplot(rows, columns, number), group, number)
        moves = sum(len(group.moves) for group in groups)
        title = f"{moves:,} moves: each arrow is {arrow}" if moves else "Nobody moves"
        if len(shown) < len(groups):
            title += f" (the first {len(shown)} of {len(groups):,} exchanges)"
        figure.suptitle(title)
        save(figure, path)


def _draw(ax: Axes, group: Exchange, number: int) -> None:
    moves, is_chain = group.moves[:_MOST_DRAWN], group.kind == "chain"
    is_labelled = len(moves) <= _MOST_LABELLED
    places = [move.target for move in moves] + [moves[-1].source or "(newcomer)"] * is_chain
    if is_chain:
        places[0] += "\n(free seat)"
    angles = math.pi / 2 + 2 * math.pi * np.arange(len(places)) / len(places)
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    size = 8 if len(places) <= 12 else 6
    box = {"boxstyle": "round,pad=0.3", "facecolor": "white", "edgecolor": GREY}
    patches = []
    for at, (place, (x, y)) in enumerate(zip(places, points, strict=True)):
        look = box | {"edgecolor": GREEN, "linewidth": 2} if is_chain and at == 0 else box
        text = ax.text(
            x,
            y,
            _label(place) if is_labelled else "",
            ha="center",
            va="center",
            size=size,
            bbox=look,
        )
        patches.append(text.get_bbox_patch())
    for at, move in enumerate(moves):
        behind = (at + 1) % len(places)
        bend = -0.9 * math.tan(math.pi / 2 / len(places)) if len(places) > 2 else -0.45
        arrow = {"arrowstyle": "-|>", "color": BLUE, "connectionstyle": f"arc3,rad={bend}"}
        ends = {"patchA": patches[behind], "patchB": patches[at]}
        ax.annotate("", tuple(points[at]), tuple(points[behind]), arrowprops=arrow | ends, zorder=4)
        if is_labelled:
            middle = angles[at] + math.pi / len(places)
            radius = 1.08 if len(places) > 2 else 0.55
            x, y = radius * math.cos(middle), radius * math.sin(middle)
            across = "center" if abs(x) < 0.1 else "left" if x > 0 else "right"
            up = "center" if abs(y) < 0.5 else "bottom" if y > 0 else "top"
            ax.text(x, y, _label(move.agent), ha=across, va=up, size=size, color=BLUE)
    ax.set(xlim=(-1.75, 1.75), ylim=(-1.45, 1.45), aspect="equal")
    ax.set_title(f"{group.kind.capitalize()} {number}: {len(group.moves):,} moving")
    ax.set_axis_off()


def _label(name: str) -> str:
    lines = (
        line if len(line) <= _LONGEST_NAME else line[:_LONGEST_NAME] + "…"
        for line in name.split("\n")
    )
    return plain("\n".join(textwrap.fill(line, 14) for line in lines))
