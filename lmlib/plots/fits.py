"""Figures of a fitted model: diagnostics, a profile likelihood, a posterior, an identification."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from . import basic
from .canvas import get_axes, panels
from .style import COLORS

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def diagnostics(
    resid: ArrayLike, quantiles: ArrayLike, pvalues: pd.Series, *, axes: Any = None
) -> np.ndarray:
    """Draw residuals, their ACF, their Q–Q plot against ``quantiles``, and ``pvalues`` by lag."""
    trace, correlogram, qq, portmanteau = axes = panels(axes, "ab;cd", 5)
    values, quantiles = np.asarray(resid), np.asarray(quantiles)
    basic.series(resid, ax=trace, linewidth=0.5).set(title="Residuals", ylabel="residual")
    trace.locator_params(axis="y", nbins=5)
    if isinstance(resid, pd.Series) and resid.index.dtype.kind not in "iuf":
        trace.tick_params(axis="x", labelrotation=30)
    basic.acf(values, min(30, len(values) - 1), ax=correlogram).set(title="Residual ACF")
    qq.plot(quantiles, np.sort(values), ".", markersize=3)
    qq.plot(quantiles[[0, -1]], quantiles[[0, -1]], color=COLORS[1], linewidth=0.9)
    qq.set(title="Q–Q plot", xlabel="quantile of the fitted law", ylabel="residual")
    portmanteau.plot(pvalues.index, pvalues.to_numpy(), "o", markersize=3.5)
    portmanteau.axhline(0.05, color=COLORS[1], linestyle="--", linewidth=0.9)
    portmanteau.set(title="Ljung–Box test", xlabel="lags", ylabel="p-value", ylim=(-0.04, 1.04))
    return axes.reshape(2, 2)


def profile(curve: pd.Series, cut: float, level: float, *, ax: Axes | None = None) -> Axes:
    """Draw a log-likelihood, less its maximum, against d, and the ``cut`` of an interval."""
    ax = get_axes(ax)
    ax.plot(curve.index, curve.to_numpy(), label="profile")
    ax.axhline(-cut, color=COLORS[1], linestyle="--", linewidth=0.9, label=f"{100 * level:g}% cut")
    ax.set(xlabel="$d$", ylabel="log-likelihood less its maximum")
    ax.set_ylim(max(ax.get_ylim()[0], -6 * cut), 0.3 * cut)
    ax.legend()
    return ax


def posterior(draws: pd.Series, interval: pd.Series, *, ax: Axes | None = None) -> Axes:
    """Draw a histogram of one parameter's draws, with its median and 95% interval."""
    ax = get_axes(ax)
    ax.hist(draws, bins=40, density=True, alpha=0.6)
    ax.axvline(draws.median(), color=COLORS[1], label="median")
    ax.axvspan(*interval, color=COLORS[1], alpha=0.1, label="95% interval")
    ax.set(xlabel="$d$" if draws.name == "d" else str(draws.name), ylabel="posterior density")
    ax.legend()
    return ax


def identification(
    filtered: ArrayLike, d: float, nlags: int | None, *, axes: Any = None
) -> np.ndarray:
    """Draw a fractionally differenced series with its ACF and PACF."""
    axes = panels(axes, "aa;bc", 4.6)
    basic.series(filtered, ax=axes[0]).set(title=f"Filtered with $d$ = {d:.3f}", ylabel="value")
    basic.acf(np.asarray(filtered), nlags, ax=axes[1])
    basic.pacf(np.asarray(filtered), nlags, ax=axes[2])
    return axes
