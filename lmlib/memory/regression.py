"""Estimates of d by least squares on the logarithm of the periodogram."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, special

from ..series.checks import FloatArray, as_int
from ..series.spectral import (
    default_truncation,
    fourier_frequencies,
    ordinates,
    parzen_window,
    smoothed_ordinates,
)
from .cycles import band_and_beyond, cycle_notes
from .inputs import NEGLIGIBLE_POWER, bandwidth, standardise
from .results import LogLogPoints, MemoryEstimate, range_notes

# The variance of the logarithm of an exponential variable.
LOG_VARIANCE = np.pi**2 / 6
# The integral of the squared Parzen window, 151/280, cut as Reisen and R's fdSperio print it.
PARZEN_ENERGY = 0.539285


def _regressor(freq: FloatArray) -> FloatArray:
    return -2 * np.log(2 * np.sin(freq / 2))


def slope_weights(regressor: FloatArray) -> FloatArray:
    """The weights whose product with a response is its least-squares slope."""
    centred = regressor - regressor.sum() / len(regressor)
    return centred / (centred @ centred)


def ols_error(weights: FloatArray, residuals: FloatArray) -> float:
    """The standard error that a regression program prints for the slope with these weights."""
    return math.sqrt(residuals @ residuals / (len(residuals) - 2) * (weights @ weights))


def _gph_weights(n: int, m: int) -> FloatArray:
    return slope_weights(_regressor(fourier_frequencies(n, m)))


def gph_kernel(x: FloatArray, m: int) -> FloatArray:
    """The GPH estimate of each series along the last axis, unchecked."""
    return np.log(ordinates(x)[..., :m]) @ _gph_weights(x.shape[-1], m)


def sperio_kernel(x: FloatArray, m: int, truncation: int) -> FloatArray:
    """Reisen's estimate of each series along the last axis, unchecked."""
    return np.log(smoothed_ordinates(x, truncation, m)) @ _gph_weights(x.shape[-1], m)


def _regress(
    method: str,
    freq: FloatArray,
    regressor: FloatArray,
    power: FloatArray,
    *,
    n: int,
    scale: float,
    cautions: tuple[str, ...],
    error_variance: float = LOG_VARIANCE,
    ylabel: str = "periodogram",
) -> MemoryEstimate:
    if power.min() <= NEGLIGIBLE_POWER:
        raise ValueError(
            f"x has no power at frequency {freq[power.argmin()]:.4g}, as when it is exactly "
            "periodic, so its log-periodogram does not exist; remove the cycle first"
        )
    m, weights = len(freq), slope_weights(regressor)
    response = np.log(power) + 2 * math.log(scale)
    level = np.full(m, response.sum() / m)
    d = float(weights @ (response - level))
    fitted = level + d * (regressor - regressor.sum() / m)
    errors = {
        "asymptotic": math.sqrt(error_variance * (weights @ weights)),
        "ols": ols_error(weights, response - fitted),
    }
    points = LogLogPoints(np.log(freq), response, fitted, level, "frequency (radians)", ylabel)
    return MemoryEstimate(method, d, m, n, errors, points, notes=range_notes(d, 0.75) + cautions)


def gph(x: ArrayLike, m: int | None = None, nfft: int | None = None) -> MemoryEstimate:
    r"""Geweke and Porter-Hudak's estimate of :math:`d`, the least-squares slope in

    .. math:: \ln I(\lambda_j) = a + d\,z_j + e_j, \qquad
              z_j = -\ln\big(4\sin^2(\lambda_j/2)\big), \quad j = 1, \dots, m.

    Parameters
    ----------
    x : array_like
        The series.
    m : int, optional
        The number of Fourier frequencies, by default the whole part of :math:`\sqrt n`.
    nfft : int, optional
        Pad the demeaned series with zeros to this length. It serves to reproduce programs that
        pad: ordinates at other than the Fourier frequencies are correlated, which the standard
        error ignores.

    Notes
    -----
    ``se`` is :math:`\pi / \sqrt{6\sum(z_j - \bar z)^2}`, the ``sd.as`` of R's ``fdGPH``. Its 95%
    interval covers about 95% of the time for fractional noise. ``standard_errors["ols"]`` divides
    the residual sum of squares by :math:`m - 2`, where R's ``sd.reg`` has :math:`m - 1`.

    Examples
    --------
    >>> lm.gph(lm.datasets.load("nile"))
    GPH estimate: d = 0.5038, se = 0.1570, m = 25
    """
    values, _, scale = standardise(x)
    n = len(values)
    m = bandwidth(m, n, 0.5)
    nfft = n if nfft is None else as_int(nfft, "nfft", n)
    freq, spectrum = fourier_frequencies(nfft, m), band_and_beyond(values, m)
    power = spectrum[:m] if nfft == n else ordinates(values, nfft)[:m]
    cautions = cycle_notes(spectrum, n, m)
    estimate = _regress("GPH", freq, _regressor(freq), power, n=n, scale=scale, cautions=cautions)
    return estimate if nfft == n else replace(estimate, details={"nfft": nfft})


def log_periodogram(x: ArrayLike, m: int | None = None, *, trim: int = 1) -> MemoryEstimate:
    r"""Robinson's log-periodogram regression, which leaves out the lowest frequencies.

    .. math:: \ln I(\lambda_j) = a - 2d \ln\lambda_j + e_j, \qquad j = j_0 + 1, \dots, m

    Parameters
    ----------
    x : array_like
        The series.
    m : int, optional
        The highest frequency used, by default the whole part of :math:`n^{0.65}`.
    trim : int
        The number :math:`j_0` of frequencies left out. Under long memory their ordinates are
        biased and correlated, but they are also the most informative.

    Notes
    -----
    ``se`` is that of `gph` for this regressor. The limit :math:`\pi/\sqrt{24m}` is smaller, by a
    wide margin once frequencies are trimmed.

    Examples
    --------
    >>> lm.memory.log_periodogram(lm.datasets.load("nile"), trim=2)
    Log-periodogram estimate: d = 0.4338, se = 0.1047, m = 68
    """
    values, _, scale = standardise(x)
    n = len(values)
    m = bandwidth(m, n, 0.65)
    trim = as_int(trim, f"trim (for m = {m})", 0, m - 3)
    freq, spectrum = fourier_frequencies(n, m)[trim:], band_and_beyond(values, m)
    regressor, cautions = -2 * np.log(freq), cycle_notes(spectrum, n, m)
    estimate = _regress(
        "Log-periodogram", freq, regressor, spectrum[trim:m], n=n, scale=scale, cautions=cautions
    )
    return replace(estimate, m=m, details={"trim": trim})


@lru_cache
def _smoothed_slope_error(n: int, m: int, truncation: int) -> float:
    """The delta-method standard error of Reisen's slope, which does not depend on the data.

    To first order the slope is linear in the sample autocorrelations, which for a flat spectrum
    are uncorrelated with variances (n - k)/n². Each ordinate is nearly a gamma variable, whose
    logarithm varies a little more than the first order says.
    """
    weights, lags = _gph_weights(n, m), np.arange(truncation)
    cosine_sums = fft.rfft(np.concatenate([[0.0], weights]), n).real[np.minimum(lags, n - lags)]
    variances = parzen_window(truncation) ** 2 * (n - lags) / n**2
    relative = 2 * variances.sum() - variances[0]
    inflation = special.zeta(2, 1 / relative) / relative  # ζ(2, a) is the trigamma function
    return float(2 * np.sqrt(inflation * (variances @ cosine_sums**2)))


def sperio(x: ArrayLike, m: int | None = None, truncation: int | None = None) -> MemoryEstimate:
    r"""Reisen's estimate of :math:`d`: the regression of `gph` on the smoothed periodogram.

    Parameters
    ----------
    x : array_like
        The series.
    m : int, optional
        The number of Fourier frequencies, by default the whole part of :math:`\sqrt n`.
    truncation : int, optional
        The lag :math:`M` at which Parzen's window :math:`w` reaches zero, by default the whole
        part of :math:`n^{0.9}`.

    Notes
    -----
    ``se`` is Reisen's :math:`\sqrt{0.539285\,(M/n) / \sum(z_j - \bar z)^2}`, the ``sd.as`` of R's
    ``fdSperio``. **It is about half what it should be**, because it treats neighbouring smoothed
    ordinates as independent: at :math:`n = 500` its 95% interval covers about 70% of the time.
    So ``conf_int``, ``test`` and ``pvalue`` use ``standard_errors["finite-sample"]``, with
    Student's :math:`t` on :math:`m` degrees of freedom, which covers about 95%; pass
    ``se="asymptotic"`` to reproduce a published interval.
    With :math:`a_j` the least-squares weights, the finite-sample error is the root of

    .. math:: \frac{4c}{n}\sum_{k=1}^{M-1} \Big(1 - \frac kn\Big)\, w^2(k/M)
              \Big(\sum_{j=1}^m a_j \cos k\lambda_j\Big)^2 ,

    where :math:`c`, a little above 1, is the variance of the logarithm of a smoothed ordinate
    divided by its first-order approximation.

    Examples
    --------
    >>> lm.sperio(lm.datasets.load("nile"))
    Smoothed-periodogram estimate: d = 0.4427, se = 0.0649 (finite-sample 0.1182), m = 25
    """
    values, _, scale = standardise(x)
    n = len(values)
    m = bandwidth(m, n, 0.5)
    truncation = default_truncation(n) if truncation is None else truncation
    truncation = as_int(truncation, f"truncation (for {n} values)", 2, n)
    freq = fourier_frequencies(n, m)
    estimate = _regress(
        "Smoothed-periodogram",
        freq,
        _regressor(freq),
        smoothed_ordinates(values, truncation, m),
        n=n,
        scale=scale,
        cautions=cycle_notes(band_and_beyond(values, m), n, m),
        error_variance=PARZEN_ENERGY * truncation / n,
        ylabel="smoothed periodogram",
    )
    corrected = _smoothed_slope_error(n, m, truncation)
    caution = (
        "Only the finite-sample standard error allows for the correlation between smoothed "
        "ordinates. Intervals and tests use it by default."
    )
    return replace(
        estimate,
        standard_errors={**estimate.standard_errors, "finite-sample": corrected},
        details={"truncation": truncation},
        notes=(caution, *estimate.notes),
        _df=m,
    )
