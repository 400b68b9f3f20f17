r"""Whitening of fractional noise by one convolution.

The Durbin–Levinson coefficients of fractional noise factor. With :math:`\pi_j` the weights of
:math:`(1 - B)^d` and :math:`w_t = \prod_{k \le t} (k - d)/k`, the one-step errors and their
variances are

.. math::
    e_t = \frac{(\pi * wy)_t}{w_t}, \qquad
    v_t = g_0 \prod_{k \le t} \Big(1 - \frac{d^2}{(k - d)^2}\Big), \qquad t = 0, \dots, n - 1.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np

from ..numerics.convolution import Convolution
from ..series.checks import FloatArray
from ..series.filters import causal_convolve, fracdiff_weights
from .covariance import noise_acvf

_BLOCK = 40_000  # numbers whitened together, few enough to stay in the processor's cache


class FractionalNoise:
    """``n`` values of fractional noise, with autocovariances up to lag ``nlags >= n``.

    ``d`` is a number, or a column of several.
    """

    def __init__(self, d: Any, n: int, nlags: int) -> None:
        self.d, self.n, self.is_white = d, n, not np.count_nonzero(d)
        self.acvf = noise_acvf(d, nlags)
        lags = np.arange(1.0, n)
        factors = np.empty((3, *self.acvf.shape[:-1], n))
        ratios = factors[..., 1:]  # each is one less a small number, which keeps rounding unbiased
        np.divide(d, lags, out=ratios[0])
        np.divide(1 + d, lags, out=ratios[1])
        np.square(np.divide(d, lags - d, out=ratios[2]), out=ratios[2])
        np.subtract(1, ratios, out=ratios)
        factors[:2, ..., 0], factors[2, ..., 0] = 1, self.acvf[..., 0]
        factors[2, ..., 1:2] = (1 - 2 * d) / (1 - d) ** 2  # free of cancellation near d = 1/2
        self.weights, pi, self.variances = factors.cumprod(axis=-1, out=factors)
        self.logdet = np.log(self.variances).sum(axis=-1)
        self.scale = 1 / (self.weights * np.sqrt(self.variances))
        self._difference = None if self.is_white else Convolution(pi)

    @cached_property
    def ones(self) -> FloatArray:
        """A row of ones, whitened. For it π * w holds the weights of (1 − B)^(2d − 1)."""
        ratios = np.ones(self.scale.shape)
        ratios[..., 1:] -= 2 * self.d / np.arange(1.0, self.n)
        return ratios.cumprod(axis=-1, out=ratios) * self.scale

    def whiten(self, y: FloatArray, which: np.ndarray | None = None) -> FloatArray:
        """Overwrite the rows of ``y`` with their standardised one-step errors.

        If there are several d, ``which`` gives the place of each row's.
        """
        if self._difference is None:
            return y
        step = 4 * max(1, _BLOCK // (4 * self.n))  # rows are transformed several at a time
        for start in range(0, len(y), step):
            block = slice(start, start + step)
            rows, own = y[block], ... if which is None else which[block]
            rows *= self.weights[own]
            self._difference.apply(rows, own)
            rows *= self.scale[own]
        return y

    def colour(self, errors: FloatArray, start: int = 0) -> FloatArray:
        """Undo `whiten`, for errors that are zero before time ``start`` and given from there."""
        if self.is_white:
            return errors
        psi = fracdiff_weights(-self.d, self.n - start - 1)
        return causal_convolve(psi, errors / self.scale[start:]) / self.weights[start:]


def split(d: float) -> tuple[int, float]:
    """``d`` as a whole number of differences and a stationary remainder below 1/2."""
    whole = max(0, math.floor(d + 0.5))
    return whole, d - whole
