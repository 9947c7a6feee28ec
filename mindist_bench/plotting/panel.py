"""What a plot is drawn on: an Axes, with what it must know of the figure around it."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.text import Text

from mindist_bench.plotting.style import GREY, Styles
from mindist_bench.plotting.text import plain, wrapped

LEGEND_POINTS = 8
_LEGEND_HANDLE_INCHES = 0.65


@dataclass
class Panel:
    """One plot of a figure.

    Attributes:
        ax: the Axes, or the upper of two.
        styles: how the figure's solvers look.
        scope: the rows of all the figure's panels, from which they take common scales.
        width: about how wide `ax` will be, in inches.
        height: the same for its height, together with that of `lower`.
        legend_width: the inches that the legend may take.
        is_resizable: whether the figure is ours, so that it will be made as high as `height` needs.
        lower: a second Axes, for a quantity that may not share an axis with the first.
    """

    ax: Axes
    styles: Styles
    scope: pd.DataFrame
    width: float
    height: float
    legend_width: float
    is_resizable: bool
    lower: Axes | None = field(default=None, init=False)

    @property
    def axes(self) -> list[Axes]:
        return [self.ax] if self.lower is None else [self.ax, self.lower]

    def grow(self, inches: float) -> None:
        if self.is_resizable:
            self.height += inches

    def split(self, share: float) -> Axes:
        """Give this share of the height to a second Axes below, with the same horizontal axis."""
        ax, figure = self.ax, self.ax.figure
        if (place := ax.get_subplotspec()) is not None:
            grid = place.subgridspec(2, 1, height_ratios=[1 - share, share], hspace=0.06)
            ax.set_subplotspec(grid[0])
            self.lower = figure.add_subplot(grid[1], sharex=ax)
        else:
            left, bottom, width, height = ax.get_position().bounds
            ax.set_position((left, bottom + share * height, width, (1 - share) * height))
            self.lower = figure.add_axes((left, bottom, width, 0.9 * share * height), sharex=ax)
        ax.tick_params(labelbottom=False)
        return self.lower

    def set_title(self, title: object) -> None:
        self.ax.set_title(plain(wrapped(str(title), self.width, _points(self.ax.title))))

    def set_xlabel(self, label: str) -> None:
        axis = self.axes[-1].xaxis
        axis.set_label_text(plain(wrapped(label, self.width, _points(axis.label))))

    def entry(self, name: object, note: str = "") -> str:
        """Write the legend's text for a solver, or for another mark."""
        room = self.legend_width - _LEGEND_HANDLE_INCHES
        return plain(wrapped(self.styles.label(name) + note, room, LEGEND_POINTS))

    def explain(self, meaning: str, **style: Any) -> None:
        """Add a legend entry for a mark that belongs to no single solver."""
        look: dict[str, Any] = {"color": GREY, "linestyle": ""} | style
        self.ax.plot([], [], label=self.entry(meaning), **look)


def _points(text: Text) -> float:
    return float(text.get_fontsize())
