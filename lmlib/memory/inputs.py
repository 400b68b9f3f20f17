"""What every estimator and test of memory does to its arguments first."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..series.checks import FloatArray, as_float, as_int, as_series, warn

MIN_LENGTH = 16
# Relative to the variance, an ordinate this small is the rounding error of a zero.
NEGLIGIBLE_POWER = 1e-26


class Standardised(NamedTuple):
    """A series as ``centre + scale * values``, with ``values`` of mean 0 and variance 1."""

    values: FloatArray
    centre: float
    scale: float


def standardise(x: ArrayLike, *, stationary: bool = True) -> Standardised:
    """Check a series and remove its units; warn of price levels if ``stationary`` is assumed."""
    raw, _ = as_series(x, min_length=MIN_LENGTH)
    lowest = raw.min()
    # Dividing by a power of two is exact, and keeps the squares in range.
    unit = math.ldexp(1.0, math.frexp(max(raw.max(), -lowest))[1] - 1)
    values = raw / unit
    centre = values.sum() / len(values)
    values -= centre
    scale = math.sqrt(values @ values / len(values))
    values /= scale
    if stationary and lowest > 0 and wanders(values):
        warn(
            "x looks like price levels: it is positive and wanders like a random walk. This method "
            "is for stationary series, such as returns: pass lm.log_returns(x), or use "
            "lm.exact_local_whittle for the memory of the levels themselves"
        )
    return Standardised(values, float(centre * unit), float(scale * unit))


def wanders(values: FloatArray) -> bool:
    """Whether one minus the lag-1 autocorrelation is as small as a random walk's.

    For a random walk n times that gap is below 30 in about 999 samples of 1000. The limits keep
    short stationary series out and let long, slowly reverting prices in.
    """
    steps = np.diff(values)
    gap = steps @ steps / (2 * len(steps))
    return bool(gap < min(max(30 / len(values), 0.005), 0.2))


def bandwidth(m: int | None, n: int, exponent: float) -> int:
    """The number of Fourier frequencies to use: ``m`` checked, or the whole part of n**exponent."""
    highest = (n - 1) // 2
    if m is None:
        return min(int(n**exponent + 1e-9), highest)
    if isinstance(m, float) and 0 < m < 1:
        raise ValueError(f"m is a number of frequencies, not an exponent; pass int(len(x) ** {m})")
    return as_int(m, f"m (the number of frequencies, for {n} values)", 3, highest)


def block_lengths(n: int, start: int, factor: float, min_blocks: int) -> list[int]:
    """``start``, ``start * factor``, ..., rounded, for as long as ``min_blocks`` fit in ``n``."""
    start, min_blocks = as_int(start, "start", 4), as_int(min_blocks, "min_blocks", 1)
    factor = as_float(factor, "factor", 1.1)
    lengths, k = set(), float(start)
    while k < n + 1 and round(k) * min_blocks <= n:
        lengths.add(round(k))
        k *= factor
    return sorted(lengths)


def polynomials(n: int, degree: int) -> FloatArray:
    """Orthonormal columns that span the polynomials up to ``degree`` at ``n`` equal steps."""
    return np.linalg.qr(np.vander(np.linspace(-1, 1, n), degree + 1, increasing=True))[0]


def low_ordinates(spectrum: FloatArray, m: int) -> FloatArray:
    """The first ``m`` periodogram ordinates of a standardised series, refused if they vanish."""
    power = spectrum[:m]
    if np.count_nonzero(power > NEGLIGIBLE_POWER) < 2:
        raise ValueError(
            f"x has next to no power at its {m} lowest frequencies, as when it is exactly "
            "periodic; remove the cycle first"
        )
    return power


def centred_log_frequencies(m: int) -> FloatArray:
    r""":math:`\nu_j = \ln j - m^{-1}\sum_k \ln k` for j = 1, ..., m."""
    logs = np.log(np.arange(1, m + 1))
    return logs - logs.sum() / m


def require_noise(spread: float) -> None:
    """Refuse a standardised series whose residuals have no more ``spread`` than rounding error."""
    if not spread > 1e-11:
        raise ValueError(
            "x is deterministic (an exact trend, cycle or recursion), so there is nothing to "
            "test; pass a series with a random part"
        )
