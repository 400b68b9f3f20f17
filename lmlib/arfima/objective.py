"""The exact, the restricted and the conditional likelihood as functions to minimise.

The regression coefficients and the innovation variance are profiled out. What remains is a point
of a `Spec`, which is searched in *coordinates*. Near an edge they are the logarithm of the distance
to it, so that one difference step suits the whole region. Elsewhere they are the point itself, for
the ridge along which d trades with an AR or MA term is then straight, and is crossed in few steps.

A gap is a regressor that is one at its time, and whose coefficient is integrated out. The
restricted likelihood integrates out every coefficient. Each costs one observation, and adds the
log-determinant of the regressors' weighted cross-products.

Values are those of the series divided by its scale. The units would only add a constant, whose
rounding error would enter every difference; it is kept apart as ``Objective.constant``.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from ..models.sample import Sample
from ..models.spec import AR, D, Spec
from ..numerics.arrays import FloatArray, solve
from ..numerics.differences import FiniteDifferences, Secants, Stencil, stencil
from ..process.covariance import polynomial
from ..process.likelihood import ExactLikelihood
from ..series.filters import difference

#: The largest partial autocorrelation that a search may reach.
LIMIT = 1 - 1e-7
_MARGIN = 0.08  # about this far from an edge, the coordinates turn from linear to logarithmic


class Evaluation(NamedTuple):
    """For each point: minus the log-likelihood (NaN if singular), and what was profiled out."""

    value: FloatArray
    coefficients: FloatArray
    sigma2: FloatArray
    regressors: FloatArray  # their weighted cross-products

    def take(self, which: slice) -> "Evaluation":
        return Evaluation(*(field[which].copy() for field in self))


class Steps(NamedTuple):
    """A point, those a ``step`` from it in each free coordinate, and the objective at them all."""

    points: FloatArray
    at: Evaluation
    step: float


class ConditionalSquares:
    """Like `ExactLikelihood`, but conditional on the first p values and on zeros before them."""

    def __init__(self, data: FloatArray) -> None:
        self._data = data

    def __call__(
        self, ar: FloatArray, d: FloatArray, ma: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        p, (count, n) = ar.shape[1], self._data.shape
        forms, theta = np.empty((len(d), count, count)), polynomial(ma)
        noises = {order: difference(self._data, order) for order in set(d.tolist())}
        for i, noise in enumerate(noises[order] for order in d.tolist()):
            past = (ar[i, j] * noise[:, p - 1 - j : n - 1 - j] for j in range(p))
            errors = noise[:, p:] - sum(past)
            if ma.shape[1]:
                errors = lfilter(theta[i, :1], theta[i], errors)
            forms[i] = errors @ errors.T
        return forms, np.zeros(len(d))


class Objective:
    """Minus the log-likelihood of a sample; its ``kind`` is "exact", "reml" or "css"."""

    def __init__(self, sample: Sample, spec: Spec, kind: str = "exact") -> None:
        self.sample, self.spec, self.kind = sample, spec, kind
        self.differences, n = sample.differencing.regular, sample.n
        self._forms = (ConditionalSquares if kind == "css" else ExactLikelihood)(sample.rows)
        self._integrated = len(sample.basis) if kind == "reml" else sample.gaps
        conditioned = spec.p + spec.seasonal_p * spec.period if kind == "css" else 0
        self.count = n - self._integrated - conditioned
        self.constant = self.count * np.log(sample.scale) - sample.log_volumes[kind == "reml"]
        # A factor for difference steps: in an over-differenced series, rounding grows with n.
        self._stretch = max(1, n / 500) ** 0.6 if spec.d_bounds[0] < self.differences - 1 else 1
        self._kept: Steps | None = None

        # The exact likelihood vanishes at an AR unit root and at d = 1/2, so these edges are sent
        # to infinity. An optimum may lie on any other, and is then reached in a few steps.
        self._edges = np.outer([-1, 1], np.full(len(spec.names), np.inf))
        self._edges[1, D] = self.differences + (1.5 if kind == "css" else 0.5)
        for block in spec.blocks.values():
            if not block.direct:
                edge = 1 if kind == "exact" and block.sign == AR else 1 + 2 / n
                self._edges[:, block.place] = [[-edge], [edge]]
        self.box = spec.box(1 - 0.005 / n if kind == "reml" else LIMIT)
        self.low, self.high = self.coordinates(np.array(self.box))

    def _gaps(self, points: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The distances to the lower and to the upper edge, in margins."""
        return (points - self._edges[0]) / _MARGIN, (self._edges[1] - points) / _MARGIN

    def coordinates(self, points: FloatArray) -> FloatArray:
        """The search coordinates of points, which are first brought within the box."""
        points = np.minimum(np.maximum(points, self.box[0]), self.box[1])
        below, above = self._gaps(points)
        return points + _MARGIN * np.log(np.expm1(-below) / np.expm1(-above))

    def points(self, coordinates: FloatArray) -> FloatArray:
        """The inverse of `coordinates`. A bound is given back without rounding error."""
        below, above = self._gaps(coordinates)
        points = coordinates + _MARGIN * (np.logaddexp(0, -below) - np.logaddexp(0, -above))
        points = np.where(coordinates == self.low, self.box[0], points)
        return np.where(coordinates == self.high, self.box[1], points)

    def slopes(self, points: FloatArray) -> FloatArray:
        """The derivative of each entry of a point in its own coordinate."""
        below, above = self._gaps(points)
        return 1 / (1 + 1 / np.expm1(below) + 1 / np.expm1(above))

    def evaluate(self, points: FloatArray) -> Evaluation:
        """Evaluate at each row of ``points``."""
        ar, ma = self.spec.polynomials(points)
        with np.errstate(all="ignore"):
            forms, logdet = self._forms(ar, points[:, D] - self.differences, ma)
            regressors, products = forms[:, 1:, 1:], forms[:, 1:, 0]
            if products.shape[1] > 1:
                coefficients = solve(regressors, products[:, :, None])[:, :, 0]
            else:
                coefficients = products / regressors.diagonal(0, 1, 2)
            if k := self._integrated:
                sign, extra = np.linalg.slogdet(regressors[:, :k, :k])
                logdet = np.where(sign > 0, logdet + extra, np.nan)
            sigma2 = (forms[:, 0, 0] - np.vecdot(coefficients, products)) / self.count
            variance = np.where((sigma2 > 0) & self.spec.admits(points), sigma2, np.nan)
            value = (self.count * (np.log(2 * np.pi * variance) + 1) + logdet) / 2
        return Evaluation(value, coefficients, sigma2, regressors)

    def location(self, at: Evaluation) -> FloatArray:
        """The mean and the regression coefficients, in the units of the data."""
        return self.sample.location(self.sample.least_squares + self.sample.scale * at.coefficients)

    def location_covariance(self, at: Evaluation) -> FloatArray:
        """Their covariance matrix at each point, per unit of innovation variance."""
        transform = self.sample.transform
        return transform @ solve(at.regressors, transform.T[None])

    def __call__(self, coordinates: FloatArray) -> FloatArray:
        return self.evaluate(self.points(coordinates)).value

    def derivatives(self, order: int, free: np.ndarray | None = None) -> FiniteDifferences:
        """Differences in the free coordinates, or in those that ``free`` marks."""
        function = self._keep_lowest if order == 2 and free is None else self
        free = self.spec.free if free is None else free
        return FiniteDifferences(function, free, order, self._stretch)

    def secants(self, guesses: dict[int, FloatArray]) -> Secants:
        return Secants(self, self.spec.free, guesses, self._stretch)

    @cached_property
    def _stencil(self) -> Stencil:
        return stencil(tuple(self.spec.free.tolist()), 2, self._stretch)

    def _keep_lowest(self, stencils: FloatArray) -> FloatArray:
        """The values on whole stencils of order 2. Each begins with the `steps` from its centre."""
        at, size = self.evaluate(points := self.points(stencils)), len(self._stencil.offsets)
        for centre in range(0, len(points), size):
            if at.value[centre] < (self._kept.at.value[0] if self._kept else np.inf):
                first = slice(centre, centre + 1 + self.spec.free.sum())
                self._kept = Steps(points[first], at.take(first), self._stencil.step)
        return at.value

    def steps(self, coordinates: FloatArray) -> Steps:
        """The steps from a place. Those from where a search found its best Hessian are at hand."""
        points = self.points(coordinates + self._stencil.offsets[: 1 + self.spec.free.sum()])
        if not (self._kept and np.array_equal(self._kept.points, points)):
            self._kept = Steps(points, self.evaluate(points), self._stencil.step)
        return self._kept
