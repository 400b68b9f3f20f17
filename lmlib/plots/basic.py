"""The everyday figures: a series, its correlogram and spectrum, a forecast, a comparison."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..series import correlation
from ..series.checks import as_floats, one_column
from ..series.times import as_times
from .canvas import get_axes
from .style import COLORS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKS = {
    "reproduced": ("o", COLORS[0]),
    "inconclusive": ("+", COLORS[5]),
    "misprint": ("s", COLORS[3]),
    "differs": ("x", COLORS[1]),
    "set apart": (".", "0.6"),
}


def literal(text: object) -> str:
    """Text that matplotlib will draw as it is, and not as mathematics."""
    return str(text).replace("$", r"\$")


def time_axis(index: pd.Index) -> np.ndarray:
    """An index as values that matplotlib can place on an axis."""
    index = as_times(index)
    return (index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index).to_numpy()


def _labelled(x: ArrayLike) -> pd.Series:
    x = one_column(x)
    return x if isinstance(x, pd.Series) else pd.Series(as_floats(x))


def series(x: ArrayLike, *, ax: Axes | None = None, **line: Any) -> Axes:
    """Draw a series against time. Further keywords go to matplotlib's ``plot``.

    Examples
    --------
    >>> lm.plots.series(lm.datasets.load("nile")).get_xlabel()
    'year'
    """
    ax = get_axes(ax)
    data = _labelled(x)
    if "lw" not in line:
        line.setdefault("linewidth", 0.8)
    ax.plot(time_axis(data.index), data.to_numpy(), **line)
    ax.set(xlabel=literal(data.index.name or "time"), ylabel=literal(data.name or "value"))
    return ax


def correlogram(
    values: ArrayLike,
    *,
    band: ArrayLike | None = None,
    ylabel: str = "autocorrelation",
    label: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw values given at lags 0, 1, 2, ... as stems, from lag 1 on.

    ``band`` is the half-width of a band about zero: one number, or one for each lag.

    Examples
    --------
    >>> lm.plots.correlogram(0.5 ** np.arange(11), band=0.1).get_xlabel()
    'lag'
    """
    ax = get_axes(ax)
    heights = as_floats(values, "values")
    lags = np.arange(1, len(heights))
    if band is not None and len(lags):
        width = np.broadcast_to(as_floats(band, "band"), heights.shape)[1:]
        edges, width = np.append(lags - 0.5, lags[-1] + 0.5), np.append(width, width[-1])
        ax.fill_between(edges, -width, width, step="post", color="0.5", alpha=0.2, linewidth=0)
    size = 3.5 if len(lags) <= 60 else 1.5
    (dots,) = ax.plot(lags, heights[1:], "o", markersize=size, label=label)
    ax.vlines(lags, 0, heights[1:], color=dots.get_color(), linewidth=size / 3)
    ax.axhline(0, color="0.3", linewidth=0.7)
    ax.locator_params(axis="x", integer=True, nbins="auto")
    ax.set(xlabel="lag", ylabel=ylabel)
    return ax


def acf(x: ArrayLike, nlags: int | None = None, *, ax: Axes | None = None) -> Axes:
    r"""Draw the sample ACF, with the band :math:`\pm 1.96/\sqrt n` of independent noise.

    Examples
    --------
    >>> lm.plots.acf(lm.datasets.load("nile"), 50).get_ylabel()
    'ACF'
    """
    values = correlation.acf(x, nlags)
    return correlogram(values, band=1.96 / np.sqrt(np.size(x)), ylabel="ACF", ax=ax)


def pacf(x: ArrayLike, nlags: int | None = None, *, ax: Axes | None = None) -> Axes:
    r"""Draw the sample PACF, with the band :math:`\pm 1.96/\sqrt n` of independent noise.

    Examples
    --------
    >>> lm.plots.pacf(lm.datasets.load("nile"), 20).get_ylabel()
    'PACF'
    """
    values = correlation.pacf(x, nlags)
    return correlogram(values, band=1.96 / np.sqrt(np.size(x)), ylabel="PACF", ax=ax)


def spectrum(
    freq: ArrayLike, power: ArrayLike, *, loglog: bool = True, ax: Axes | None = None, **line: Any
) -> Axes:
    """Draw a periodogram or a spectral density. Further keywords go to matplotlib's ``plot``.

    Examples
    --------
    >>> nile = lm.datasets.load("nile")
    >>> lm.plots.spectrum(*lm.periodogram(nile)).get_xscale()
    'log'
    """
    ax = get_axes(ax)
    ax.plot(as_floats(freq, "freq"), as_floats(power, "power"), **line)
    if loglog:
        ax.set(xscale="log", yscale="log")
    ax.set(xlabel="frequency (radians per step)", ylabel="spectral density")
    return ax


def forecast(
    x: ArrayLike, table: pd.DataFrame, *, last: int | None = None, ax: Axes | None = None
) -> Axes:
    """Draw a series, or its ``last`` values, followed by the ``table`` from ``fit.forecast``.

    Examples
    --------
    >>> nile = lm.datasets.load("nile")
    >>> table = lm.fit_arfima(nile, p=0, q=0).forecast(50)
    >>> lm.plots.forecast(nile, table, last=200).get_xlabel()
    'year'
    """
    data = _labelled(x)
    if isinstance(table.index, pd.RangeIndex) and data.index.dtype.kind not in "iuf":
        data = data.reset_index(drop=True)  # labels that could not be continued
    ax = series(data.iloc[-last:] if last else data, ax=ax, color=COLORS[0], label="observed")
    ahead = time_axis(table.index)
    point = "mean" if "mean" in table else "median"
    ax.plot(ahead, table[point], color=COLORS[1], label="forecast")
    ax.fill_between(
        ahead, table["lower"], table["upper"], color=COLORS[1], alpha=0.2, lw=0, label="interval"
    )
    ax.legend(ncols=3, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0)
    return ax


def comparison(table: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw recomputed against printed values, marked by verdict, from `lmlib.studies.compare`.

    Where the largest value dwarfs the typical one, both axes are logarithmic away from zero.

    Examples
    --------
    >>> table = lm.studies.reproduce("spanish-table-1")
    >>> lm.plots.comparison(table).get_xlabel()
    'printed'
    """
    ax = get_axes(ax)
    for verdict, (marker, color) in _MARKS.items():
        rows = table[table["verdict"] == verdict]
        if len(rows):
            label = f"{verdict} ({len(rows)})"
            ax.plot(rows["printed"], rows["recomputed"], marker, color=color, label=label)
    sizes = table[["printed", "recomputed"]].dropna().abs().to_numpy()
    if sizes.any():
        typical = np.median(sizes[sizes > 0])
        if sizes.max() > 100 * typical:
            threshold = 10 ** np.floor(np.log10(typical))
            ax.set_xscale("symlog", linthresh=threshold)
            ax.set_yscale("symlog", linthresh=threshold)
            ax.locator_params(numticks=7)
        low, high = np.sort([*ax.get_xlim(), *ax.get_ylim()])[[0, -1]]
        ax.plot([low, high], [low, high], color="0.6", linewidth=0.8, zorder=1)
        ax.set(xlim=(low, high), ylim=(low, high))
    if sizes.size:
        ax.legend()
    else:
        ax.text(0.5, 0.5, "No printed value to compare with", ha="center", transform=ax.transAxes)
        ax.set(xticks=[], yticks=[])
    ax.set(xlabel="printed", ylabel="recomputed")
    return ax
