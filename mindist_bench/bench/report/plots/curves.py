"""Curves: over the axis of a series with the range of its instances, or in steps over time."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.transforms import ScaledTranslation, Transform
from numpy.typing import ArrayLike

from mindist_bench.plotting.style import Style

_MARKERS = 5
_MOST_BANDS = 3
_DODGE_INCHES = 0.1
_JOINED_DODGE_INCHES = 0.08


class Curves(NamedTuple):
    """The curves of one Axes.

    Attributes:
        number: how many there are.
        joined: whether lines join their points.
        room: the inches of the axis that one value has.
    """

    ax: Axes
    number: int
    joined: bool
    room: float

    @property
    def has_bands(self) -> bool:
        """Whether ranges are drawn as bands.

        Many bands cannot be told apart, so they become bars.
        """
        return self.joined and self.number <= _MOST_BANDS

    def shift(self, at: int) -> Transform:
        """Return the offset of curve number `at`, so that no range bar hides another."""
        if self.has_bands:
            return self.ax.transData
        room = min(_JOINED_DODGE_INCHES if self.joined else self.room, 0.7 * self.room)
        inches = (at - (self.number - 1) / 2) * min(_DODGE_INCHES, room / self.number)
        return self.ax.transData + ScaledTranslation(inches, 0, self.ax.figure.dpi_scale_trans)

    def draw(self, at: int, spread: pd.DataFrame, style: Style, label: str | None = None) -> None:
        """Draw curve number `at`, from the columns low, middle and high, indexed by position."""
        ax, colour = self.ax, style["color"]
        ends = spread.index, spread["low"], spread["high"]
        if self.has_bands and spread["middle"].count() > 1:
            ax.fill_between(*ends, color=colour, alpha=0.13, linewidth=0)
        else:
            ax.vlines(*ends, color=colour, alpha=0.5, linewidth=0.7, transform=self.shift(at))
        look = style if self.joined else style | {"linestyle": ""}
        ax.plot(spread.index, spread["middle"], label=label, transform=self.shift(at), **look)
        # Matplotlib leaves what is shifted out of its automatic limits.
        heights = spread[["low", "high"]].to_numpy(float).ravel()
        ax.update_datalim([(1, y) for y in heights[np.isfinite(heights)]], updatex=False)


def spread_of(values: pd.Series, positions: pd.Series, middle: str) -> pd.DataFrame:
    """Compute by position the least value, the "mean" or "median", and the greatest."""
    groups = values.astype(float).groupby(positions)
    return pd.DataFrame({"low": groups.min(), "middle": groups.agg(middle), "high": groups.max()})


def draw_steps(
    ax: Axes, xs: ArrayLike, ys: ArrayLike, style: Style, label: str | None, phase: float
) -> None:
    """Draw a step curve. `phase`, from 0 to 1, staggers the markers, so that equal curves show."""
    xs, ys = np.asarray(xs, float), np.asarray(ys, float)
    # A marker needs a point of the curve, and a long step has none of its own.
    marked = xs[0] * (xs[-1] / xs[0]) ** ((np.arange(_MARKERS) + 0.1 + 0.9 * phase) / _MARKERS)
    places = np.searchsorted(xs, marked, side="right").clip(min=1)
    ax.step(
        np.insert(xs, places, marked),
        np.insert(ys, places, ys[places - 1]),
        where="post",
        label=label,
        markevery=(places + np.arange(_MARKERS)).tolist(),
        **style,
    )
