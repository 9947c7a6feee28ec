"""The horizontal axis of a series: a size, another number, or categories."""

import math
from pathlib import PurePath

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, NullLocator
from numpy.typing import ArrayLike, NDArray

from mindist_bench.bench.report.plots.solvers import limits_note
from mindist_bench.plotting.panel import Panel
from mindist_bench.plotting.text import plain, text_width, wrapped
from mindist_bench.problem.errors import InputError

_LOG_FROM_SPAN = 8
_MARGIN = 0.07
_TICK_POINTS = 8
_TICK_GAP_INCHES = 0.05
_UPRIGHT_POINTS = 7
_UPRIGHT_INCHES = 0.11
_LONGEST_LABEL = 30


def place(panel: Panel, rows: pd.DataFrame) -> tuple[pd.DataFrame, bool]:
    """Set the axis up, and return the rows with their position `x` and whether to join points."""
    if rows["series"].nunique() != 1:
        choices = ", ".join(map(str, rows["series"].unique())) or "none"
        raise InputError(f"plot one series at a time; these rows have: {choices}")
    name = rows["axis"].iloc[0]
    panel.set_title(f"{rows['series'].iloc[0]}{limits_note(rows, panel.scope)}")
    panel.set_xlabel(name.replace("_", " "))
    numbers = _numbers(rows[name])
    if np.isfinite(numbers).all():
        # A single value has no scale to share, and needs room for its solvers side by side.
        joined = numbers.nunique() > 1
        alike = panel.scope[panel.scope["axis"] == name].groupby("series")[name]
        shared = _numbers(alike.filter(lambda values: values.nunique() > 1)) if joined else numbers
        _number_axis(panel, sorted(set(numbers)), shared.min(), shared.max())
        return rows.assign(x=numbers), joined
    codes, categories = pd.factorize(rows[name].astype(object).fillna("none").astype(str))
    _category_axis(panel, _shortened(list(categories), are_paths=name in ("file", "graph")))
    return rows.assign(x=codes), False


def label_plainly(axis: Axis) -> None:
    """Write ticks as 1,000 and 0.01, not as powers of ten."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: _number(value)))
    axis.set_minor_formatter(NullFormatter())


def log_ticks(axis: Axis, span: float, most: int) -> None:
    """Put plain ticks on a logarithmic axis whose ends are a factor of `span` apart."""
    fitting = [subs for subs in [(1, 2, 5), (1, 3)] if len(subs) * math.log10(span) <= most]
    axis.set_major_locator(LogLocator(subs=[*fitting, (1,)][0], numticks=most + 2))
    axis.set_minor_locator(NullLocator())
    label_plainly(axis)


def to_shares(ax: Axes, xs: ArrayLike) -> NDArray[np.float64]:
    """Compute how far along the horizontal axis these values lie, from 0 to 1."""
    scale = ax.xaxis.get_transform()
    left, right = scale.transform(np.array(ax.get_xlim()))
    return np.asarray((scale.transform(np.asarray(xs, float)) - left) / (right - left))


def from_shares(ax: Axes, shares: NDArray[np.float64]) -> NDArray[np.float64]:
    scale = ax.xaxis.get_transform()
    left, right = scale.transform(np.array(ax.get_xlim()))
    return np.asarray(scale.inverted().transform(left + shares * (right - left)))


def _number(value: float) -> str:
    return f"{value:,.10g}"


def _numbers(values: pd.Series) -> pd.Series:
    values = values.astype(object)
    is_flag = values.map(lambda value: isinstance(value, bool | np.bool_))
    return pd.to_numeric(values.mask(is_flag), errors="coerce").astype(float)


def _number_axis(panel: Panel, values: list[float], least: float, most: float) -> None:
    ax = panel.ax
    if least > 0 and most >= _LOG_FROM_SPAN * least:
        ax.set_xscale("log")
        ax.xaxis.set_minor_locator(NullLocator())
        factor = (most / least) ** _MARGIN
        ax.set_xlim(least / factor, most * factor)
    else:
        margin = _MARGIN * (most - least) or 1
        ax.set_xlim(least - margin, most + margin)
    # Labels that would run into each other are left out, from the right to keep the largest.
    ticks, free_until = [], math.inf
    for value, share in zip(values[::-1], to_shares(ax, values[::-1]), strict=True):
        half = (text_width(_number(value), _TICK_POINTS) + _TICK_GAP_INCHES) / 2
        if share * panel.width + half <= free_until:
            ticks.append(value)
            free_until = share * panel.width - half
    ax.set_xticks(ticks[::-1])
    label_plainly(ax.xaxis)


def _shortened(names: list[str], are_paths: bool) -> list[str]:
    """Take folders and long beginnings off the names, as far as they stay different."""
    files = [PurePath(name).name for name in names]
    if are_paths and len(set(files)) == len(names):
        names = files
    ends = [f"…{name[-_LONGEST_LABEL:]}" if len(name) > _LONGEST_LABEL else name for name in names]
    return ends if len(set(ends)) == len(names) else names


def _category_axis(panel: Panel, names: list[str]) -> None:
    ax, room = panel.axes[-1], panel.width / len(names)
    if max(text_width(name, _TICK_POINTS) for name in names) + _TICK_GAP_INCHES <= room:
        ax.set_xticks(range(len(names)), [plain(name) for name in names])
    else:
        step = math.ceil(_UPRIGHT_INCHES / room)
        if room >= 2 * _UPRIGHT_INCHES:
            longest = max(text_width(name, _UPRIGHT_POINTS) for name in names)
            names = [wrapped(name, max(1.1, 0.7 * longest), _UPRIGHT_POINTS) for name in names]
        labels = [plain(name) for name in names[::step]]
        ax.set_xticks(range(0, len(names), step), labels, rotation=90, fontsize=_UPRIGHT_POINTS)
    ax.set_xlim(-0.5, len(names) - 0.5)
