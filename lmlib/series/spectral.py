"""The periodogram, raw and smoothed, on the scale of the spectral density."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from .checks import FloatArray, as_int, as_series
from .correlation import autocovariances


class Spectrum(NamedTuple):
    """An estimate of the spectral density: ``power`` at the angular frequencies ``freq``.

    Examples
    --------
    >>> freq, power = lm.periodogram([1, 0, -1, 0])
    >>> (freq / np.pi).round(2)
    array([0.5, 1. ])
    """

    freq: FloatArray
    power: FloatArray


def fourier_frequencies(n: int, count: int | None = None) -> FloatArray:
    """:math:`2\\pi j/n` for j = 1, ..., ``count``, which by default is n // 2."""
    return np.arange(1.0, (count or n // 2) + 1) * (2 * np.pi / n)


def centred_ordinates(x: FloatArray, count: int, nfft: int | None = None) -> FloatArray:
    """The first ``count`` of the `ordinates`, or all there are, of series whose mean is zero."""
    transform = fft.rfft(x, nfft)[..., 1 : count + 1]
    return (transform.real**2 + transform.imag**2) / (2 * np.pi * x.shape[-1])


def ordinates(x: FloatArray, nfft: int | None = None) -> FloatArray:
    """The periodogram at ``fourier_frequencies(nfft or n)`` along the last axis, unchecked."""
    return centred_ordinates(x - x.mean(axis=-1, keepdims=True), nfft or x.shape[-1], nfft)


def parzen_window(truncation: int) -> FloatArray:
    """Parzen's lag window at lags 0, ..., truncation - 1; from there on it is zero."""
    u = np.arange(truncation) / truncation
    near, far = u[: truncation // 2 + 1], 1 - u[truncation // 2 + 1 :]
    return np.concatenate([1 - 6 * near**2 * (1 - near), 2 * far * far * far])


def default_truncation(n: int) -> int:
    """Reisen's truncation point, the whole part of :math:`n^{0.9}`."""
    return int(n**0.9 + 1e-9)


def smoothed_ordinates(x: FloatArray, truncation: int, count: int | None = None) -> FloatArray:
    """The Parzen estimate at ``fourier_frequencies(n, count)`` along the last axis, unchecked."""
    weighted = autocovariances(x, truncation - 1) * parzen_window(truncation)
    cosine_sum = fft.rfft(weighted, x.shape[-1]).real[..., 1:][..., :count]
    return (2 * cosine_sum - weighted[..., :1]) / (2 * np.pi)


def periodogram(x: ArrayLike, nfft: int | None = None) -> Spectrum:
    r"""The periodogram at the Fourier frequencies in :math:`(0, \pi]`.

    .. math:: I(\lambda) = \frac{1}{2\pi n}\Big|\sum_{t=1}^n (x_t - \bar x)e^{-it\lambda}\Big|^2

    Parameters
    ----------
    x : array_like
        The series.
    nfft : int, optional
        Pad the demeaned series with zeros to this length, which moves the frequencies to
        :math:`2\pi j/\text{nfft}`.

    Examples
    --------
    >>> freq, power = lm.periodogram(np.cos(2 * np.pi * np.arange(120) / 12))
    >>> round(float(2 * np.pi / freq[power.argmax()]), 6)
    12.0
    """
    values, _ = as_series(x)
    nfft = len(values) if nfft is None else as_int(nfft, "nfft", len(values))
    return Spectrum(fourier_frequencies(nfft), ordinates(values, nfft))


def smoothed_periodogram(x: ArrayLike, truncation: int | None = None) -> Spectrum:
    r"""The periodogram smoothed with Parzen's lag window :math:`w`.

    .. math:: \hat f(\lambda) = \frac{1}{2\pi}\sum_{|k| < M} w(k/M)\,\hat\gamma_k \cos k\lambda

    Parameters
    ----------
    x : array_like
        The series.
    truncation : int, optional
        The lag :math:`M` at which the window reaches zero; a smaller one smooths more. The
        default, :math:`n^{0.9}`, is the light smoothing used to estimate :math:`d`.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=5000)
    >>> power = lm.series.smoothed_periodogram(noise, truncation=10).power
    >>> bool(np.allclose(power, 1 / (2 * np.pi), rtol=0.15))
    True
    """
    values, _ = as_series(x)
    n = len(values)
    truncation = default_truncation(n) if truncation is None else truncation
    truncation = as_int(truncation, "truncation", 1, n)
    return Spectrum(fourier_frequencies(n), smoothed_ordinates(values, truncation))
