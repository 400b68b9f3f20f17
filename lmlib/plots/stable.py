"""Drawings that compare a sample with a heavy-tailed law."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..series.checks import FloatArray
from .canvas import get_axes, plain_ticks
from .style import COLORS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BAND: dict[str, Any] = {"color": "0.5", "alpha": 0.25, "linewidth": 0}
_GUIDE: dict[str, Any] = {"color": "0.3", "linewidth": 0.8}


def _stretch_centre(ax: Axes, values: FloatArray, axes: str) -> None:
    """Make the named axes linear near the median of ``values`` and logarithmic far from it."""
    low, centre, high = np.quantile(values, [0.1, 0.5, 0.9])
    unit = (high - low) / 2 or np.ptp(values)

    def forward(x: FloatArray) -> FloatArray:
        return np.arcsinh((x - centre) / unit)

    def inverse(u: FloatArray) -> FloatArray:
        return centre + unit * np.sinh(u)

    first, last = forward(np.array([values.min(), values.max()]))
    places = max(-first, last) * np.array([-0.8, -0.4, 0, 0.4, 0.8])
    offsets = unit * np.sinh(places[(places > first - 0.2) & (places < last + 0.2)])
    digits = -np.floor(np.log10(np.maximum(np.abs(offsets), unit))).astype(int)
    ticks = sorted({round(centre + o, k) + 0.0 for o, k in zip(offsets, digits, strict=True)})
    limits = inverse(np.array([first - 0.2, last + 0.2]))
    for name in axes:
        getattr(ax, f"set_{name}scale")("function", functions=(forward, inverse))
        ax.set(**{f"{name}lim": limits, f"{name}ticks": ticks})
        axis = getattr(ax, f"{name}axis")
        axis.set_major_formatter(lambda value, _: f"{value:g}".replace("-", "−"))
    needed = 0.085 * len(ticks) * max(len(f"{tick:g}") for tick in ticks)
    if needed > ax.bbox.width / ax.figure.dpi:  # inches: in a narrow panel the labels would collide
        ax.set_xticks(ticks[np.abs(np.subtract(ticks, centre)).argmin() % 2 :: 2])


def density(x: FloatArray, pdf: Callable[[FloatArray], FloatArray], ax: Axes | None = None) -> Axes:
    """A histogram whose bins widen in the tails, under a density, on a logarithmic scale."""
    ax = get_axes(ax)
    low, centre, high = np.quantile(x, [0.25, 0.5, 0.75])
    first, last = np.arcsinh((np.array([x.min(), x.max()]) - centre) / (high - low)) * 1.001
    edges = centre + (high - low) * np.sinh(np.linspace(first, last, min(len(x) // 4, 40) + 1))
    heights = np.histogram(x, edges, density=True)[0]
    ax.stairs(heights, edges, fill=True, color=COLORS[0], alpha=0.35, label="sample")
    grid = centre + (high - low) * np.sinh(np.linspace(first, last, 400))
    ax.plot(grid, pdf(grid), color=COLORS[1], label="fitted law")
    limits = heights[heights > 0].min() / 5, heights.max() * 3
    ax.set(yscale="log", ylim=limits, xlabel="value", ylabel="density")
    _stretch_centre(ax, x, "x")
    ax.legend()
    return ax


def qq(
    expected: FloatArray,
    ordered: FloatArray,
    lower: FloatArray,
    upper: FloatArray,
    ax: Axes | None = None,
) -> Axes:
    """Order statistics against their expected places, with the diagonal and a band."""
    ax = get_axes(ax)
    ax.fill_between(expected, lower, upper, **_BAND)
    ax.plot(expected, expected, **_GUIDE)
    ax.plot(expected, ordered, ".", color=COLORS[0])
    ax.set(xlabel="quantile of the law", ylabel="sample quantile")
    _stretch_centre(ax, np.concatenate([expected, ordered]), "xy")
    return ax


def pp(
    position: FloatArray,
    departure: FloatArray,
    lower: FloatArray,
    upper: FloatArray,
    ax: Axes | None = None,
) -> Axes:
    """Departures of a stabilised PP plot from its diagonal, with a band."""
    ax = get_axes(ax)
    ax.fill_between(position, lower, upper, **_BAND)
    ax.axhline(0, **_GUIDE)
    ax.plot(position, departure, ".", color=COLORS[0], markersize=2)
    probabilities = np.array([0, 0.1, 0.5, 0.9, 1])
    ax.set_xticks(2 / np.pi * np.arcsin(np.sqrt(probabilities)), [f"{p:g}" for p in probabilities])
    ax.set(xlabel="empirical probability", ylabel="fitted minus empirical")
    return ax


def hill(
    k: ArrayLike, alpha: FloatArray, lower: FloatArray, upper: FloatArray, ax: Axes | None = None
) -> Axes:
    """Hill's estimate against the number of extremes, with a band and the limit α = 2."""
    ax = get_axes(ax)
    ax.fill_between(k, lower, upper, **_BAND)
    ax.plot(k, alpha, color=COLORS[0])
    ax.axhline(2, linestyle="--", **_GUIDE)
    ax.set(xscale="log", xlabel="number of extremes, k", ylabel="tail index α")
    return ax


def thresholds(
    counts: ArrayLike,
    shape: ArrayLike,
    lower: FloatArray,
    upper: FloatArray,
    chosen: int,
    ax: Axes | None = None,
) -> Axes:
    """The shape of a generalised Pareto tail against the number of exceedances, with a band."""
    ax = get_axes(ax)
    ax.fill_between(counts, lower, upper, **_BAND)
    ax.plot(counts, shape, color=COLORS[0])
    ax.axvline(chosen, linestyle="--", **_GUIDE)
    ax.set(xscale="log", xlabel="number of exceedances", ylabel="shape ξ")
    return ax


def aggregation(level: ArrayLike, alpha: ArrayLike, se: ArrayLike, ax: Axes | None = None) -> Axes:
    """Estimates of α against the length of the blocks summed, with two standard errors."""
    ax = get_axes(ax)
    ax.errorbar(level, alpha, 2 * np.nan_to_num(se), fmt="o-", color=COLORS[0], capsize=2)
    ax.axhline(2, linestyle="--", **_GUIDE)
    ax.locator_params(axis="x", integer=True)
    ax.set(xlabel="values in each sum", ylabel="estimate of α")
    return ax


def tail_plot(
    values: FloatArray, laws: Mapping[str, tuple[Any, float]], *, ax: Axes | None = None
) -> Axes:
    """The share of values beyond each distance from the median, beside laws and their shifts."""
    ax, centre = get_axes(ax), np.median(values)
    distances = np.sort(np.abs(values - centre))[::-1]
    count = max(1, min(len(values) // 2, int(np.count_nonzero(distances))))
    ranks = np.unique(np.geomspace(1, count, 300).round().astype(int))
    ax.loglog(distances[ranks - 1], ranks / len(values), "o", color="0.35", ms=3, label="data")
    grid = np.geomspace(distances[count - 1], 1.2 * distances[0], 80)
    for (name, (law, shift)), dashes in zip(laws.items(), ("-", "--", "-."), strict=False):
        beyond = law.sf(centre + grid - shift) + law.cdf(centre - grid - shift)
        ax.plot(grid, beyond, dashes, label=name)
    ax.set(xlabel="distance from the median", ylabel="share beyond it", ylim=(0.3 / len(values), 1))
    plain_ticks(ax.xaxis, (1, 2, 5) if grid[-1] < 300 * grid[0] else (1,))
    ax.legend(loc="lower left")
    return ax
