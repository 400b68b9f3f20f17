"""The exact local Whittle estimate of d, which filters the series itself."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, optimize

from ..series.checks import FloatArray, as_float, one_of
from ..series.filters import fracdiff_weights
from ..series.spectral import fourier_frequencies
from .cycles import band_and_beyond
from .inputs import bandwidth, low_ordinates, standardise
from .results import MemoryEstimate
from .whittle import HIGHEST, LOWEST, allow_for_trend, as_estimate, detrend

# The adaptive mean changes between 1/2 and 3/4, where the objective can fold: look closer there.
SEARCH_GRID = np.union1d(np.linspace(LOWEST, HIGHEST, 15), [0.5625, 0.625, 0.6875])


def _exact_objective(
    values: FloatArray, m: int, mean: Callable[[float], float]
) -> Callable[[float], float]:
    n = len(values)
    size = fft.next_fast_len(2 * n - 1, real=True)
    transform = fft.rfft(values, size)
    mean_log_frequency = np.log(fourier_frequencies(n, m)).mean()

    def objective(d: float) -> float:
        weights = fracdiff_weights(d, n - 1)
        filtered = fft.irfft(fft.rfft(weights, size) * transform, size)[:n]
        if level := mean(d):
            filtered -= level * np.cumsum(weights)
        low = fft.rfft(filtered)[1 : m + 1]
        energy = max(np.vdot(low, low).real, np.finfo(float).tiny)
        return float(np.log(energy) - 2 * d * mean_log_frequency)

    return objective


def _global_minimum(objective: Callable[[float], float]) -> float:
    """Refine every dip of the objective on the grid, and keep the lowest."""
    heights = np.array([objective(d) for d in SEARCH_GRID])
    padded = np.pad(heights, 1, constant_values=np.inf)
    candidates = [(heights[0], LOWEST), (heights[-1], HIGHEST)]
    for i in np.flatnonzero((heights <= padded[:-2]) & (heights <= padded[2:])):
        bounds = SEARCH_GRID.take([i - 1, i + 1], mode="clip")
        found = optimize.minimize_scalar(objective, bounds=bounds, options={"xatol": 1e-7})
        candidates.append((found.fun, found.x))
    return float(min(candidates)[1])


def exact_local_whittle(
    x: ArrayLike, m: int | None = None, *, mean: str | float = "adaptive", trend: int = 0
) -> MemoryEstimate:
    r"""Shimotsu and Phillips's exact local Whittle estimate, for stationary series or not.

    It filters the series itself instead of rescaling its periodogram, and minimises

    .. math:: R(d) = \ln\Big(\frac1m\sum_{j=1}^m I_{(1-B)^d (x - \mu)}(\lambda_j)\Big)
                     - \frac{2d}{m}\sum_{j=1}^m \ln\lambda_j

    globally over :math:`[-1, 2.5]`. The standard errors are those of `local_whittle`. The
    estimate has longer tails in short series, so its interval takes :math:`m/2` degrees of freedom.

    Parameters
    ----------
    x : array_like
        The series.
    m : int, optional
        The number of Fourier frequencies, by default the whole part of :math:`n^{0.65}`.
    mean : {"adaptive", "sample", "first"} or float
        What stands for :math:`\mu`. The sample mean is good for :math:`d < 3/4` and the first
        observation for :math:`d > 1/2`. Shimotsu's ``"adaptive"`` mean passes from one to the
        other along a half cosine between those two values, and serves for :math:`-1/2 < d < 2`.
    trend : int
        First remove a polynomial trend of this degree, up to 3, as in `local_whittle`.

    Examples
    --------
    >>> walk = np.random.default_rng(0).normal(size=2000).cumsum()
    >>> lower, upper = lm.exact_local_whittle(walk).conf_int()
    >>> lower < 1 < upper
    True
    """
    values, centre, scale = standardise(x, stationary=False)
    n = len(values)
    m = bandwidth(m, n, 0.65)
    values = detrend(values, trend)
    spectrum = band_and_beyond(values, m)
    low_ordinates(spectrum, m)
    if isinstance(mean, str):
        one_of(mean, "mean", ["adaptive", "sample", "first"])
        fixed = 0.0 if mean == "sample" else values[0]
    elif trend:
        raise ValueError("mean cannot be a number when a trend is removed; leave out one of them")
    else:
        fixed = (as_float(mean, "mean") - centre) / scale

    def level(d: float) -> float:
        if mean != "adaptive":
            return fixed
        return fixed * np.sin(2 * np.pi * min(max(d - 0.5, 0), 0.25)) ** 2

    d = _global_minimum(_exact_objective(values, m, level))
    estimate = as_estimate("Exact local Whittle", d, spectrum, m, n, scale, None)
    return allow_for_trend(replace(estimate, details={"mean": mean}, _df=m / 2), trend)
