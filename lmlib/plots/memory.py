"""Pictures of the estimators of long memory."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..series.checks import FloatArray
from .canvas import get_axes, plain_ticks
from .style import COLORS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis


def _ticks_if_short(axis: Axis) -> None:
    """On a short logarithmic axis, powers of ten would be too few."""
    low, high = axis.get_data_interval()
    if 3 * low < high < 100 * low:
        plain_ticks(axis)


def log_log(
    x: FloatArray,
    y: FloatArray,
    fitted: FloatArray,
    short_memory: FloatArray,
    xlabel: str,
    ylabel: str,
    *,
    label: str,
    ax: Axes | None = None,
) -> Axes:
    """Points, a fitted line and the line of short memory, all given as natural logarithms."""
    ax = get_axes(ax)
    ax.plot(np.exp(x), np.exp(y), "o", color=COLORS[0], alpha=0.7 if len(x) < 200 else 0.3, mew=0)
    ax.plot(np.exp(x), np.exp(fitted), color=COLORS[1], label=label)
    ax.plot(np.exp(x), np.exp(short_memory), ":", color="black", label="short memory")
    ax.set(xscale="log", yscale="log", xlabel=xlabel, ylabel=ylabel)
    _ticks_if_short(ax.xaxis)
    _ticks_if_short(ax.yaxis)
    ax.legend()
    return ax


def bandwidth_band(
    m: FloatArray,
    d: FloatArray,
    lower: FloatArray,
    upper: FloatArray,
    *,
    label: str,
    ax: Axes | None = None,
) -> Axes:
    """Estimates of d against the bandwidth, with their pointwise band and the line d = 0."""
    ax = get_axes(ax)
    (line,) = ax.plot(m, d, label=label)
    ax.fill_between(m, lower, upper, color=line.get_color(), alpha=0.18, linewidth=0)
    ax.axhline(0, color="black", linestyle=":", linewidth=1)
    ax.set(xscale="log", xlabel="bandwidth $m$ (number of frequencies)", ylabel="estimate of $d$")
    _ticks_if_short(ax.xaxis)
    ax.legend()
    return ax


def rival_spectra(spectra: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """The column ``data`` as points against frequency, and each other column as a line."""
    ax = get_axes(ax)
    ax.loglog(spectra["data"], "o", color="0.45", markersize=3, label="data")
    for name, dashes in zip(spectra.columns.drop("data"), ("-", "--", ":"), strict=False):
        ax.plot(spectra[name], dashes, label=name)
    # One squared coefficient can be next to zero, which would flatten the rest of the picture.
    ax.set_ylim(bottom=max(ax.get_ylim()[0], spectra.drop(columns="data").min(axis=None) / 30))
    ax.set(xlabel="frequency (radians)", ylabel="spectrum")
    ax.legend()
    return ax
