"""The conditional likelihood of an ARFIMA model with independent innovations.

A *vector* holds a point of the model's `Spec`, the coefficients b of the sample's basis, the
logarithm of the scale, and the law's shape. With w = y − b · basis the errors are

    e = θ(B)⁻¹ φ(B) (1 − B)^d w,

where w and e are zero before the sample. Their law is the family's standard one, in S0 if it is
stable, times the scale, plus `ConditionalLikelihood.error_location`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from ..laws.family import Family, Shape
from ..models.spec import D, Spec
from ..numerics.arrays import FloatArray, invert
from ..numerics.convolution import Convolution
from ..process.covariance import polynomial
from ..series.filters import difference

_STEP = 1e-6


class Places(NamedTuple):
    """Where each part stands in a vector. The ``law`` is the scale and the shape."""

    dynamics: slice
    location: slice
    scale: int
    shape: slice
    law: slice


class _Linearised(NamedTuple):
    """The standardised errors ``z``, and their derivatives in the free parameters.

    Those in the dynamics and the location are θ(B)⁻¹ of the ``rows``. Those in the law are the
    constant ``shifts``, which leave out the stretching of z by the scale: the law's score has it.
    """

    z: FloatArray
    theta: FloatArray
    rows: FloatArray
    shifts: FloatArray


@dataclass(frozen=True, eq=False)
class ConditionalLikelihood:
    """The form of a model for a series that has had ``differences``, apart from its parameters.

    With ``floating`` the errors have S0 location zero, and the constant is not the mean but a
    stand-in that stays near the data when the mean runs off, as it does near α = 1. Otherwise
    it is the mean and the errors are the innovations, whose S1 location is ``loc``.
    """

    family: Family
    spec: Spec
    basis: FloatArray
    differences: int = 0
    condition: int = 0
    floating: bool = False
    loc: float = 0.0

    @cached_property
    def at(self) -> Places:
        size, scale = len(self.spec.names), len(self.spec.names) + len(self.basis)
        shape = slice(scale + 1, None)
        return Places(slice(size), slice(size, scale), scale, shape, slice(scale, None))

    @cached_property
    def law_places(self) -> dict[str, int]:
        """The place in a vector of each parameter of the law."""
        *shape, scale = self.family.ranges
        return {
            **{name: i for i, name in enumerate(shape, self.at.shape.start)},
            scale: self.at.scale,
        }

    def dynamics(self, vector: FloatArray) -> tuple[float, FloatArray, FloatArray]:
        """The stationary d and the polynomials φ and θ, constant term first."""
        ar, ma = self.spec.polynomials(vector[self.at.dynamics])
        return float(vector[D] - self.differences), polynomial(-ar), polynomial(ma)

    def shape_and_scale(self, vector: FloatArray) -> tuple[Shape, float]:
        return tuple(vector[self.at.shape].tolist()), float(np.exp(vector[self.at.scale]))

    def innovation_location(self, vector: FloatArray) -> float:
        """The S0 location of the innovations."""
        return self.loc + self.family.shift(*self.shape_and_scale(vector))

    def error_location(self, vector: FloatArray) -> float:
        """The S0 location of the errors."""
        return 0.0 if self.floating else self.innovation_location(vector)

    def error_offset(self, vector: FloatArray) -> float:
        """The innovations less the errors."""
        return self.innovation_location(vector) if self.floating else 0.0

    def centred(self, y: FloatArray, vector: FloatArray) -> FloatArray:
        return y - vector[self.at.location] @ self.basis

    def errors(self, w: FloatArray, vector: FloatArray) -> FloatArray:
        """The errors of a centred series."""
        d, phi, theta = self.dynamics(vector)
        return self._whiten(_apply(phi, difference(w, d)), theta)

    def standardised(self, w: FloatArray, vector: FloatArray) -> FloatArray:
        """The same less their location and over their scale, so that their law is standard."""
        errors = self.errors(w, vector) - self.error_location(vector)
        return errors / np.exp(vector[self.at.scale])

    def series(self, errors: FloatArray, vector: FloatArray) -> FloatArray:
        """The centred series that these errors produce from rest."""
        d, phi, theta = self.dynamics(vector)
        return difference(lfilter(theta, phi, errors), -d)

    def extend(self, w: FloatArray, errors: FloatArray, vector: FloatArray) -> FloatArray:
        """The values that follow a centred series if the next errors are a row of ``errors``."""
        d, phi, theta = self.dynamics(vector)
        past, quiet = _apply(phi, difference(w, d)), np.zeros(errors.shape[-1])
        future = _apply(theta, np.append(self._whiten(past, theta), quiet))[-quiet.size :]
        undisturbed = difference(lfilter([1.0], phi, np.append(past, future)), -d)[w.size :]
        return undisturbed + self.series(errors, vector)

    def _whiten(self, u: FloatArray, theta: FloatArray) -> FloatArray:
        return _divide(theta, u[..., self.condition :])

    @cached_property
    def _logarithm(self) -> Convolution:
        """The filter ln(1 − B), which differentiates a fractional difference in d."""
        return Convolution(np.append(0.0, -1 / np.arange(1, self.basis.shape[1])))

    def _linearise(self, y: FloatArray, vector: FloatArray, free: np.ndarray) -> _Linearised:
        (d, phi, theta), at, scale = self.dynamics(vector), self.at, np.exp(vector[self.at.scale])
        w, *regressors = difference(np.vstack([self.centred(y, vector), self.basis]) / scale, d)
        u = _apply(phi, w)
        e = self._whiten(u, theta)
        rows = np.zeros((at.scale, y.size))
        if free[D]:
            rows[D] = u
            self._logarithm.apply(rows[D])
        if free[at.dynamics][D + 1 :].any():
            # Differentiate θ(B) e = u: each coefficient acts through a lag of w or of e.
            for slopes, series in zip(self.spec.slopes(vector[at.dynamics]), (w, e), strict=True):
                for i in np.flatnonzero(slopes.any(axis=1)):
                    rows[i, y.size - series.size + 1 :] = _apply(-slopes[i], series[:-1])
        for row, regressor in zip(rows[at.location], regressors, strict=True):
            row[:] = _apply(-phi, regressor)
        shifts = np.zeros(vector.size)
        for i in () if self.floating else at.scale + np.flatnonzero(free[at.law]):
            step = _STEP * (np.arange(vector.size) == i)
            change = self.error_location(vector + step) - self.error_location(vector - step)
            shifts[i] = -change / (2 * _STEP * scale)
        z = e - self.error_location(vector) / scale
        return _Linearised(z, theta, rows[:, self.condition :], shifts[at.law])

    def terms(self, w: FloatArray, vector: FloatArray, held: bool = False) -> FloatArray:
        """The terms of the log-likelihood of a centred series.

        ``held`` says that many more calls will have the same shape.
        """
        z, (shape, scale) = self.standardised(w, vector), self.shape_and_scale(vector)
        logs = self.family.slope(z, shape)[0] if held else self.family.log_density(z, shape)
        return logs - np.log(scale)

    def value(self, y: FloatArray, vector: FloatArray, held: bool = False) -> float:
        """The log-likelihood."""
        return float(self.terms(self.centred(y, vector), vector, held).sum())

    def loglik(
        self, y: FloatArray, vector: FloatArray, free: np.ndarray
    ) -> tuple[float, FloatArray]:
        """The log-likelihood, and its gradient in the free parameters."""
        if not self.spec.admits(vector[self.at.dynamics]):
            return -np.inf, np.zeros(free.sum())
        z, theta, rows, shifts = self._linearise(y, vector, free)
        vary = bool(free[self.at.shape].any())
        log_density, scores = self.family.scores(z, self.shape_and_scale(vector)[0], vary)
        # Filtering the score backwards in time does the work of filtering every row forwards.
        backwards, totals = _divide(theta, scores[0, ::-1])[::-1].copy(), scores.sum(axis=1)
        gradient = np.append(rows @ backwards, shifts * totals[0] + totals[1:])
        return float(log_density.sum() - z.size * vector[self.at.scale]), gradient[free]

    def information(self, y: FloatArray, vector: FloatArray, free: np.ndarray) -> FloatArray:
        """The sum over time of the variance of the score given the past, in the free parameters."""
        z, theta, rows, shifts = self._linearise(y, vector, free)
        rows = np.vstack([_divide(theta, rows), np.outer(shifts, np.ones_like(z))])[free]
        law = self.family.information(self.shape_and_scale(vector)[0])
        direct = np.eye(vector.size)[free, self.at.law]
        cross = np.outer(rows.sum(axis=1), direct @ law[0, 1:])
        own = z.size * direct @ law[1:, 1:] @ direct.T
        return law[0, 0] * rows @ rows.T + cross + cross.T + own

    def covariance(
        self, function: Callable, y: FloatArray, vector: FloatArray, free: np.ndarray
    ) -> FloatArray:
        """That of a function of the estimated vector, from the information by the delta method."""
        sizes = np.full(vector.size, 1e-7)
        sizes[self.at.location] = 1e-3 * np.exp(vector[self.at.scale])
        rises = [function(vector + step) - function(vector - step) for step in np.diag(sizes)[free]]
        slopes = np.reshape(rises, (free.sum(), function(vector).size)).T / (2 * sizes[free])
        return slopes @ invert(self.information(y, vector, free)) @ slopes.T


def _apply(polynomial: FloatArray, x: FloatArray) -> FloatArray:
    return np.convolve(x, polynomial)[: x.size]


def _divide(polynomial: FloatArray, x: FloatArray) -> FloatArray:
    return lfilter([1.0], polynomial, x) if len(polynomial) > 1 else x
