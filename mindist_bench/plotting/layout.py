"""Figures of a given width, with their panels, and one legend below them."""

import math
from collections.abc import Callable, Sequence
from numbers import Real
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine, TightLayoutEngine
from matplotlib.legend import Legend
from matplotlib.patches import Rectangle
from matplotlib.transforms import ScaledTranslation

from mindist_bench.plotting.panel import LEGEND_POINTS, Panel
from mindist_bench.plotting.style import STYLE, StyledFigure, Styles
from mindist_bench.problem.errors import InputError

Draw = Callable[[Panel, pd.DataFrame], None]

DEFAULT_WIDTH = 5.5
_LEAST_WIDTH = 2
_COLUMN_WIDTH = 3.3
_VERTICAL_AXIS_INCHES = 0.8
_PAD_INCHES = 0.1
_LEGEND_STYLE: dict[str, Any] = {
    "fontsize": LEGEND_POINTS,
    "handlelength": 2.6,
    "columnspacing": 1.2,
    "labelspacing": 0.3,
}


def require_width(width: float | None) -> None:
    if width is not None and not (isinstance(width, Real) and _LEAST_WIDTH <= width < math.inf):
        raise InputError(f"width must be a number of inches, {_LEAST_WIDTH} or more, not {width!r}")


def plot_alone(
    draw: Draw, rows: pd.DataFrame, ax: Axes | None, styles: Styles, width: float | None
) -> Axes:
    """Draw on the caller's Axes, or on a new figure in our style, as every public plot does."""
    require_width(width)
    if ax is not None:
        _draw_on(ax, draw, rows, styles, width)
        return ax
    from matplotlib import pyplot

    # This is outside the style's context, whose end would undo pyplot's set-up for a notebook.
    figure = pyplot.figure(FigureClass=StyledFigure)
    try:
        return _fill(figure, draw, [rows], styles, width or DEFAULT_WIDTH, columns=1)[0].ax
    except Exception:
        pyplot.close(figure)
        raise


def plot_panels(draw: Draw, parts: Sequence[pd.DataFrame], styles: Styles) -> Figure:
    """Draw a figure with a panel for each part of the rows, all on the same scales."""
    columns = 2 if len(parts) == 4 else min(len(parts), 3)
    figure = StyledFigure()
    _fill(figure, draw, parts, styles, max(DEFAULT_WIDTH, columns * _COLUMN_WIDTH), columns)
    return figure


def _fill(
    figure: Figure,
    draw: Draw,
    parts: Sequence[pd.DataFrame],
    styles: Styles,
    width: float,
    columns: int,
) -> list[Panel]:
    rows, scope = math.ceil(len(parts) / columns), pd.concat(parts, ignore_index=True)
    inner = width / columns - _VERTICAL_AXIS_INCHES
    height = min(max(0.6 * inner, 1.7), 2.6)
    with mpl.rc_context(STYLE):
        figure.set_size_inches(width, rows * (height + 1))
        grid = figure.add_gridspec(rows, columns)
        panels = []
        for number, part in enumerate(parts):
            ax = figure.add_subplot(grid[number])
            panels.append(Panel(ax, styles, scope, inner, height, width, is_resizable=True))
            draw(panels[-1], part)
            for ax in panels[-1].axes if number % columns else ():
                ax.set_ylabel("")
        if len(panels) > 1:
            _share_scales(panels)
        legend = _legend(
            panels, loc="lower center", bbox_to_anchor=(0.5, 0), bbox_transform=figure.transFigure
        )
        # The figure grows with its text, so that the curves keep their room.
        heights = [
            max(panel.height + _text_height(panel) for panel in panels[at : at + columns])
            for at in range(0, len(panels), columns)
        ]
        figure.set_figheight(sum(heights) + _legend_height(legend))
        figure.set_layout_engine(_AboveLegend(legend))
    return panels


def _draw_on(ax: Axes, draw: Draw, rows: pd.DataFrame, styles: Styles, width: float | None) -> None:
    figure = ax.figure.figure
    if width is not None:
        figure.set_figwidth(width)
    inner, height = ax.bbox.width / figure.dpi, ax.bbox.height / figure.dpi
    panel = Panel(ax, styles, rows, inner, height, inner, is_resizable=False)
    draw(panel, rows)
    makes_room = isinstance(figure.get_layout_engine(), ConstrainedLayoutEngine | TightLayoutEngine)
    if ax.axison and not makes_room:
        # The margin below holds the axis' text, and nothing would widen it for a legend.
        _legend([panel], most_columns=1, loc="best")
        return
    last = panel.axes[-1]
    extent = _extent(last)
    drop = (last.bbox.y0 - extent.y0) / figure.dpi
    below = last.transAxes + ScaledTranslation(0, -drop, figure.dpi_scale_trans)
    legend = _legend([panel], loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=below)
    if legend is not None and last is not ax:
        # The layout would count the lower Axes as a margin of the legend's, and leave no room for
        # either. So the lower one claims the legend's room with an invisible box.
        legend.set_in_layout(False)
        inches = figure.dpi_scale_trans + ScaledTranslation(0.5, 0, last.transAxes)  # type: ignore[arg-type]
        depth = drop + _legend_height(legend)
        last.add_artist(Rectangle((0, 0), 0.1, -depth, transform=inches, alpha=0, clip_on=False))


def _share_scales(panels: list[Panel]) -> None:
    for alike in zip(*(panel.axes for panel in panels), strict=True):
        lows, highs = zip(*(ax.get_ylim() for ax in alike), strict=True)
        for ax in alike:
            ax.set_ylim(min(lows), max(highs))
    # A parameter's axis has its common range already, and categories have none.
    if free := [panel.ax for panel in panels if panel.ax.get_autoscalex_on()]:
        lows, highs = zip(*(ax.get_xlim() for ax in free), strict=True)
        for ax in free:
            ax.set_xlim(min(lows), max(highs))


def _legend(panels: list[Panel], most_columns: int = 6, **place: Any) -> Legend | None:
    """Add one legend for all panels, in as many columns as fit."""
    entries: list[tuple[Artist, str]] = []
    for panel in panels:
        known = {label for _, label in entries}
        found = zip(*panel.ax.get_legend_handles_labels(), strict=True)
        entries += [(handle, label) for handle, label in found if label not in known]
    if not entries:
        return None
    first = panels[0]
    if len(panels) > 1:
        order = {first.entry(solver): at for at, solver in enumerate(first.styles.names)}
        entries.sort(key=lambda entry: order.get(entry[1], len(order)))
    handles, labels = zip(*entries, strict=True)
    room = (first.legend_width - _PAD_INCHES) * first.ax.figure.dpi
    shapes = {math.ceil(len(entries) / rows) for rows in range(1, len(entries) + 1)}
    for columns in sorted((shape for shape in shapes if shape <= most_columns), reverse=True):
        legend = first.ax.legend(handles, labels, ncols=columns, **_LEGEND_STYLE, **place)
        if columns == 1 or legend.get_window_extent().width <= room:
            break
    return legend


def _extent(ax: Axes) -> Any:
    """Measure the box around an Axes with its title, ticks and axis labels, in pixels."""
    return ax.get_tightbbox(bbox_extra_artists=[])


def _text_height(panel: Panel) -> float:
    """Measure the inches that a panel's title, ticks and axis label take."""
    pixels = sum(_extent(ax).height - ax.bbox.height for ax in panel.axes)
    return float(pixels / panel.ax.figure.dpi + _PAD_INCHES * len(panel.axes))


def _legend_height(legend: Legend | None) -> float:
    if legend is None:
        return 0
    return float(legend.get_window_extent().height / legend.figure.dpi + _PAD_INCHES / 2)


class _AboveLegend(ConstrainedLayoutEngine):
    """A layout that puts the panels above a legend that spans the figure.

    Matplotlib does so only for a figure's legend, but callers look for ours on the Axes.
    """

    def __init__(self, legend: Legend | None) -> None:
        super().__init__(hspace=0, wspace=0)
        self._legend = legend

    def execute(self, fig: Figure) -> Any:
        legend = self._legend
        if legend is None or all(ax.get_legend() is not legend for ax in fig.axes):
            self.set(rect=(0, 0, 1, 1))
            return super().execute(fig)
        share = _legend_height(legend) / fig.get_figheight()
        self.set(rect=(0, share, 1, 1 - share))
        legend.set_in_layout(False)
        try:
            return super().execute(fig)
        finally:
            # A notebook crops a figure to the artists that are in its layout.
            legend.set_in_layout(True)
