r"""Whittle's objective with the innovation variance profiled out, and its derivatives.

Write the spectral density as :math:`f = \sigma^2 g / 2\pi`. Over the Fourier frequencies in
:math:`(0, \pi)` the objective is

.. math:: Q = \ln \operatorname{mean}(I/g) + \operatorname{mean}(\ln g),

and :math:`\hat\sigma^2 = 2\pi \operatorname{mean}(I/g)`. The second term has the weight
``log_term``, which is usually one or zero.
"""

import numpy as np

from ...models.spec import AR, D, Spec
from ...numerics.levinson import ar_derivatives
from ...numerics.newton import Derivatives
from ...series.checks import FloatArray
from ...series.spectral import fourier_frequencies, ordinates, smoothed_ordinates

# Work proceeds in blocks of about this many ordinates, which stay in the processor's cache.
_BLOCK = 16384
# Pooling leaves this many ordinates as they are at each end, and makes no bin wider than
# 1/_BINS of the whole range.
_SINGLE, _BINS = 24, 192


class WhittleObjective:
    """Q for the series whose periodograms, at ``freq``, are the rows of ``power``.

    ``weights`` sum to one, and differ only when ordinates have been pooled.
    """

    def __init__(
        self,
        freq: FloatArray,
        power: FloatArray,
        spec: Spec,
        log_term: float = 1,
        weights: FloatArray | None = None,
    ) -> None:
        self.freq, self.power, self.spec, self.log_term = freq, power, spec, log_term
        self.weights = np.full(len(freq), 1 / len(freq)) if weights is None else weights
        self.mass = power * self.weights
        self.log_weights = self.weights * log_term
        self.log_gain = 2 * np.log(2 * np.sin(freq / 2))  # of the difference operator
        longest = max((block.order for block in spec.blocks.values()), default=0)
        #: For each spacing of lags, the cosines and sines of its multiples.
        self.waves = {}
        for spacing in {1, *(block.spacing for block in spec.blocks.values())}:
            waves = np.ones((2 * longest + 1, len(freq)), complex)
            waves[1:] = np.exp(1j * spacing * freq)
            waves = waves.cumprod(axis=0)
            self.waves[spacing] = waves.real.copy(), waves.imag.copy()

    def pooled(self) -> "WhittleObjective":
        """Nearly the same function on a few hundred bins; itself if it is that short, or seasonal.

        Bins widen geometrically from both ends, where a pole or a real root acts.
        """
        m = len(self.freq)
        if m <= 3 * _BINS or len(self.waves) > 1:
            return self
        edges = [0]
        while (edge := edges[-1] + min(1 + edges[-1] // _SINGLE, m // _BINS)) < m // 2:
            edges.append(edge)
        starts = np.concatenate([edges, [m // 2], m - np.array(edges[:0:-1])])
        weights = np.add.reduceat(self.weights, starts)
        freq = np.add.reduceat(self.weights * self.freq, starts) / weights
        power = np.add.reduceat(self.mass, starts, axis=1) / weights
        return WhittleObjective(freq, power, self.spec, self.log_term, weights)

    def response(self, weights: FloatArray, spacing: int = 1) -> tuple[FloatArray, FloatArray]:
        """The real and imaginary parts of 1 − Σ weights_j B^(j · spacing) on the unit circle."""
        (cos, sin), lags = self.waves[spacing], slice(1, weights.shape[-1] + 1)
        minus = -weights
        return 1 + np.dot(minus, cos[lags]), np.dot(minus, sin[lags])

    def variances(self, points: FloatArray, rows: np.ndarray) -> FloatArray:
        """The innovation variance at each of ``points``, for the series that ``rows`` gives it."""
        ratios = np.exp(points[:, D, None] * self.log_gain) * self.mass[rows]
        for block in self.spec.blocks.values():
            real, imag = self.response(block.weights(points), block.spacing)
            ratios *= (real * real + imag * imag) ** block.sign
        return 2 * np.pi * ratios.sum(axis=1)

    def __call__(self, points: FloatArray, rows: np.ndarray) -> Derivatives:
        """Evaluate at each of ``points`` for the series that ``rows`` gives it."""
        step = max(1, _BLOCK // len(self.freq))
        parts = [
            self._part(points[i : i + step], rows[i : i + step]) for i in range(0, len(rows), step)
        ]
        value, gradient, hessian = map(np.concatenate, zip(*parts, strict=True))
        for block in self.spec.blocks.values():
            if block.order > 1 and not block.direct:  # φ₁ is its own partial autocorrelation
                place = block.place
                first, second = ar_derivatives(points[:, place])
                hessian[:, place] = first @ hessian[:, place]
                hessian[:, :, place] = hessian[:, :, place] @ first.mT
                hessian[:, place, place] += np.vecdot(second, gradient[:, None, None, place])
                gradient[:, place] = np.vecdot(first, gradient[:, None, place])
        if self.spec.is_direct:
            value[~self.spec.admits(points)] = np.nan
        return Derivatives(value, gradient, hessian)

    def _part(self, points: FloatArray, rows: np.ndarray) -> Derivatives:
        """Derivatives here are with respect to d and each polynomial's weights.

        With h = −ln g and the shares w = (I/g) / Σ(I/g), the gradient is Σ(w − 1/m)∇h, and the
        Hessian is Σ(w − 1/m)∇²h plus the covariance of ∇h under w.
        """
        shares = np.exp(points[:, D, None] * self.log_gain)
        shares *= self.mass[rows]
        mean_h = points[:, D] * (self.log_weights @ self.log_gain)
        slopes = np.empty((*points.shape, len(self.freq)))
        slopes[:, D] = self.log_gain
        inverses = []
        for block in self.spec.blocks.values():
            real, imag = self.response(block.weights(points), block.spacing)
            gain = real * real + imag * imag
            inverse = 1 / gain
            shares *= gain if block.sign == AR else inverse
            if self.log_term:
                mean_h += block.sign * (np.log(gain) @ self.log_weights)
            real *= inverse
            imag *= inverse
            cos, sin = self.waves[block.spacing]
            for lag, column in enumerate(range(block.place.start, block.place.stop), 1):
                np.multiply(real, -2 * block.sign * cos[lag], out=slopes[:, column])
                slopes[:, column] -= imag * (2 * block.sign * sin[lag])
            inverses.append((block, real, imag))

        scale = shares.sum(axis=1)
        shares /= scale[:, None]
        weighted = slopes * shares[:, None]
        centre = weighted.sum(axis=2)
        gradient = centre - slopes @ self.log_weights
        hessian = weighted @ slopes.mT - centre[:, :, None] * centre[:, None]
        shares -= self.log_weights
        for block, real, imag in inverses:
            (cos, sin), lags = self.waves[block.spacing], np.arange(1, block.order + 1)
            moments = ((real * real - imag * imag) * shares) @ cos.T
            moments += 2 * ((real * imag * shares) @ sin.T)
            hessian[:, block.place, block.place] -= (
                2 * block.sign * moments[:, lags[:, None] + lags]
            )
        return Derivatives(np.log(scale) - mean_h, gradient, hessian)


def whittle_objective(
    x: FloatArray, spec: Spec, truncation: int | None = None, log_term: float = 1
) -> tuple[WhittleObjective, FloatArray]:
    """The objective of the rows of ``x``, each divided by its range; and those ranges.

    ``truncation`` smooths the periodogram with Parzen's window.
    """
    n = x.shape[1]
    m = (n - 1) // 2
    unit = np.ptp(x, axis=1)
    scaled = (x - x[:, :1]) / unit[:, None]
    power = ordinates(scaled) if truncation is None else smoothed_ordinates(scaled, truncation)
    power = np.maximum(power[:, :m], 0)
    if (power.max(axis=1) < 1e-24).any():
        raise ValueError(
            "x only alternates between two values, so it has no power at the frequencies that "
            "Whittle's likelihood uses; remove the cycle first"
        )
    return WhittleObjective(fourier_frequencies(n)[:m], power, spec, log_term), unit
