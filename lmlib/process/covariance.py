r"""Exact autocovariances of an ARFIMA process with unit innovation variance.

Write :math:`y` for fractional noise, with autocovariances :math:`g_k`, and :math:`W = y/\phi(B)`.
Everything follows from :math:`a_k = \operatorname{Cov}(y_t, W_{t-k})`, which obeys the stable
backward recursion :math:`a_k = g_k + \sum_j \phi_j a_{k+j}`. Since :math:`g_k` is a beta integral,
the recursion has the exact starting values

.. math:: a_k = \frac{\sin \pi d}{\pi} \int_0^1 \frac{t^{k+d-1} (1-t)^{-2d}}{\phi(t)}\,dt.

No root of :math:`\phi` is computed and no sum is cut short, so repeated roots need no special
case and a root near the unit circle costs no extra time.

Functions that take ``d`` as an array work on many models at once, one in each row.
"""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np
from scipy import special
from scipy.signal import lfilter

from ..series.checks import FloatArray

# With t = exp(-exp(u)) the integrand is analytic for |Im u| < pi/2 wherever the roots lie, so the
# trapezoidal rule in u errs by about exp(-pi**2 / _STEP).
_STEP = 0.25
_NODES = np.exp(np.arange(-46, 4.8, _STEP))
#: Added to the input of a decaying recursion, to keep it clear of slow subnormal numbers.
FLOOR = 1e-100


def polynomial(coefficients: FloatArray) -> FloatArray:
    """The coefficients with a leading one, along the last axis."""
    result = np.empty((*coefficients.shape[:-1], coefficients.shape[-1] + 1))
    result[..., 0], result[..., 1:] = 1, coefficients
    return result


def noise_acvf(d: float | FloatArray, nlags: int) -> FloatArray:
    """Autocovariances of fractional noise at lags 0 to ``nlags``, for a number or a column d."""
    lags = np.arange(nlags + 1.0)
    lags[0] = 1
    ratios = lags + (d - 1)
    ratios /= lags - d
    ratios[..., :1] = special.gamma(1 - 2 * d) / special.gamma(1 - d) ** 2
    return ratios.cumprod(axis=-1, out=ratios)


@lru_cache(maxsize=64)
def _quadrature(lag: int, p: int) -> tuple[FloatArray, ...]:
    """The parts of the integral for lags ``lag - p + 1`` to ``lag`` that no parameter enters."""
    s = _NODES / lag
    fixed = np.log(_STEP * s / np.pi) - s * np.arange(lag, lag - p, -1)[:, None]
    slope = -s - 2 * np.log(-np.expm1(-s))
    return np.exp(fixed).T, slope, -np.expm1(-s * np.arange(1, p + 1)[:, None])


def spare_lags(d: float, p: int) -> int:
    """How far beyond the last lag wanted the backward recursion must start."""
    return p + 8 + int(-4 * min(d, 0))


def _recursion_inputs(ar: FloatArray, d: FloatArray, lag: int) -> FloatArray:
    """The first ``p`` inputs that start the backward recursion at ``lag`` on its exact path."""
    p = ar.shape[1]
    fixed, slope, gaps = _quadrature(lag, p)
    at_one = np.array([[math.fsum([1.0, *row])] for row in (-ar).tolist()])
    integrand = np.exp(d[:, None] * slope) / (at_one + ar @ gaps)
    integrand[:, 0] /= -np.expm1((2 * d - 1) * _STEP)  # the nodes left out form a geometric series
    start = (integrand @ fixed) * np.sin(np.pi * d)[:, None]
    inputs = start.copy()
    for j in range(1, p):
        inputs[:, j:] -= ar[:, j - 1 : j] * start[:, :-j]
    return inputs


def cross_covariances(
    ar: FloatArray, d: FloatArray, noise: FloatArray, first: int = 0
) -> FloatArray:
    """Overwrite each model's row of :math:`g_k`, from lag ``first``, with :math:`a_k`."""
    if p := ar.shape[1]:
        backwards = noise[:, ::-1]
        backwards[:, :p] = _recursion_inputs(ar, d, first + noise.shape[1] - 1)
        for phi, row in zip(polynomial(-ar), backwards, strict=True):
            row[:] = lfilter(phi[:1], phi, row)
    return noise


@lru_cache(maxsize=64)
def _folding(size: int) -> tuple[np.ndarray, np.ndarray]:
    """The two coefficients that multiply γ_j in equation k. The place ``size`` holds a zero."""
    k, j = np.ogrid[:size, :size]
    return np.where(k >= j, k - j, size), np.where(j > 0, np.minimum(k + j, size), size)


def yule_walker_matrix(phi: FloatArray, size: int) -> FloatArray:
    r"""The matrix that takes :math:`\gamma_k` to :math:`\phi(B)\gamma_k`, for ``k < size``."""
    padded, (behind, ahead) = np.zeros((*phi.shape[:-1], size + 1)), _folding(size)
    padded[..., : phi.shape[-1]] = phi
    return padded[..., behind] + padded[..., ahead]


def _first_lags(phi: FloatArray, right: FloatArray) -> FloatArray:
    """Solve the Yule–Walker equations; exact residuals restore what near-unit roots cost."""
    matrix = yule_walker_matrix(phi, len(phi))
    gamma: np.ndarray = np.linalg.solve(matrix, right)
    if np.abs(gamma).max() > 100 * np.abs(right).max():
        for _ in range(4):
            residual = [
                Fraction(value)
                - sum(Fraction(c) * Fraction(gamma[abs(k - j)]) for j, c in enumerate(phi) if c)
                for k, value in enumerate(right)
            ]
            gamma += np.linalg.solve(matrix, np.array(residual, dtype=float))
    return gamma


def cross_covariances_of(ar: FloatArray, d: float, first: int, last: int) -> FloatArray:
    """:math:`a_k` of one model for ``k`` from ``first``, which is at most zero, to ``last``."""
    lag = last + spare_lags(d, len(ar))
    noise = noise_acvf(d, max(lag, -first))
    noise = np.concatenate([noise[-first:0:-1], noise[: lag + 1]])
    return cross_covariances(ar[None], np.array([d]), noise[None], first)[0, : last - first + 1]


def autocovariances(ar: FloatArray, d: float, ma: FloatArray, nlags: int) -> FloatArray:
    """Autocovariances of one stationary model at lags 0 to ``nlags``."""
    p, q = len(ar), len(ma)
    phi, theta = polynomial(-ar), polynomial(ma)
    cross = cross_covariances_of(ar, d, -q, max(nlags, p) + q)
    right = np.convolve(cross, np.correlate(theta, theta, "full"), "valid")
    if p:
        right[: p + 1] = np.convolve(phi, _first_lags(phi, right[: p + 1]))[: p + 1]
        right = lfilter([1.0], phi, right + FLOOR)
        right[np.abs(right) < 1e20 * FLOOR] = 0
    return right[: nlags + 1]
