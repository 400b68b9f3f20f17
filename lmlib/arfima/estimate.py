"""A Gaussian model at the best mode of its likelihood, and the covariance of its estimates."""

from functools import cached_property

import numpy as np

from ..models.estimate import ModelEstimate
from ..models.modes import CLOSE
from ..models.sample import Sample
from ..models.spec import PACF_LIMIT, Block, D
from ..series.checks import FloatArray
from .objective import LIMIT, Evaluation, Objective, Steps
from .whittle.information import asymptotic_covariance

_STEP = 1e-5


def _changes(values: FloatArray) -> FloatArray:
    """Those from the first row to each of the others."""
    return values[1:] - values[0]


class GaussianEstimate(ModelEstimate):
    """The location and the variance are profiled out of the search, and are found here."""

    @cached_property
    def sample(self) -> Sample:
        """REML searches the differences, but below d = 1/2 it describes the series itself."""
        stationary = self.method.name == "reml" and self.d < 0.5
        return self.problem.sample(0 if stationary else self.m)

    @cached_property
    def objective(self) -> Objective:
        return self.method.objective(self.problem, self.m, self.spec)

    @cached_property
    def exact(self) -> Objective:
        """The exact likelihood of `sample`."""
        if self.objective.kind == "exact":
            return self.objective
        return Objective(self.sample, self.spec.with_d(self.d, self.d))

    @cached_property
    def _at(self) -> Evaluation:
        return self.objective.evaluate(self.point[None])

    @cached_property
    def _exact_at(self) -> Evaluation:
        return self._at if self.exact is self.objective else self.exact.evaluate(self.point[None])

    def _profiled(self, points: FloatArray, at: Evaluation) -> tuple[FloatArray, FloatArray]:
        """The location and the variance at each point, from the method's own likelihood there."""
        sigma2 = at.sigma2 * self.objective.sample.scale**2
        if self.objective.sample is self.sample:
            return self.objective.location(at), sigma2
        points = points.copy()
        points[:, D] = np.minimum(points[:, D], self.exact.differences + 0.5 - 1e-9)
        return self.exact.location(self.exact.evaluate(points)), sigma2

    @cached_property
    def _estimates(self) -> tuple[FloatArray, FloatArray]:
        return self._profiled(self.point[None], self._at)

    @property
    def location(self) -> FloatArray:
        return self._estimates[0][0]

    @property
    def sigma2(self) -> float:
        is_whittle = self.method.name == "whittle"
        return float(self.modes[0].point[-1] if is_whittle else self._estimates[1][0])

    @property
    def law(self) -> dict[str, float]:
        return {"sigma2": self.sigma2}

    def loglik(self) -> float:
        """The restricted log-likelihood for REML, and otherwise the exact one at the estimates."""
        objective, at = self.objective, self._at
        squares, variance = at.sigma2[0], self.sigma2 / objective.sample.scale**2
        if not variance > 1e-11:
            return np.nan
        if objective.kind == "css":
            objective, at = self.exact, self._exact_at
            if not at.sigma2[0] > 0:
                return np.nan
            away = self._at.coefficients[0] - at.coefficients[0]
            squares = at.sigma2[0] + away @ at.regressors[0] @ away / objective.count
        excess = np.log(variance / at.sigma2[0]) + squares / variance - 1
        return float(-at.value[0] - objective.constant - objective.count / 2 * excess)

    def on_unit_circle(self, block: Block) -> bool:
        limit = min(1 - 0.01 / self.sample.n, LIMIT - 1e-9)
        if block.direct or self.method.name == "whittle":
            limit = 0.999 if block.direct else PACF_LIMIT
        return bool(np.abs(block.pacf(self.point)).max() >= limit)

    @property
    def is_interior(self) -> bool:
        moving = (block for block in self.spec.blocks.values() if self.spec.free[block.place].any())
        return not (self.d_on_bound or any(map(self.on_unit_circle, moving)))

    def may_need_difference(self) -> bool:
        """Near the end of the range, unless a sketch of the next fit only leads back to this."""
        root = np.sqrt(self.sample.n)
        if self.d < self.m + 0.5 - 5 / root and self.gap_to_unit_root() > 4 / root:
            return False
        if self.is_pressed() or self.method.name == "whittle":
            return True
        higher = self.method.sketch(self.problem, self.m + 1)
        return not higher.undoes_difference() or higher.lead_over(self) > CLOSE / 2

    def lead_over(self, lower: "GaussianEstimate") -> float:
        """The lead in the exact likelihood of this estimate's own, more differenced, series."""
        kind = "reml" if self.method.name == "reml" else "exact"
        objective = Objective(self.problem.efficient_sample(self.m), self.spec, kind)
        values = objective.evaluate(np.array([self.point, lower.point])).value
        ours, theirs = np.nan_to_num(values, nan=1e300)
        return float(theirs - ours)

    @property
    def _steps(self) -> Steps:
        """Steps from the estimate, or from the anchor beside it, where they have been taken."""
        objective, anchor = self.objective, self.modes[0].anchor
        return objective.steps(objective.coordinates(self.point) if anchor is None else anchor)

    def restriction(self) -> float:
        """About how many standard errors away the restricted likelihood has its maximum."""
        if self.method.name == "reml" or not (free := self.spec.free).any():
            return 0.0
        points, at, _ = self._steps
        rises = _changes(np.linalg.slogdet(at.regressors).logabsdet)
        moves = _changes(self.spec.coefficients(points))
        gradient, places = np.linalg.solve(moves[:, free], rises / 2), np.flatnonzero(free)
        return float(np.sqrt(gradient @ self.covariance[np.ix_(places, places)] @ gradient))

    @cached_property
    def _observed(self) -> FloatArray | None:
        """The spread of all estimates that is due to the dynamics, by the observed information."""
        if not self.is_interior or self.method.name == "whittle":
            return None
        objective, free, hessian = self.objective, self.spec.free, self.modes[0].hessian
        position, slopes = objective.coordinates(self.point), objective.slopes(self.point)
        if hessian is None:
            hessian = objective.derivatives(2)(position[None], np.zeros(1)).hessian[0]
        else:
            hessian = hessian * np.outer(slopes, slopes)
        hessian = hessian[free][:, free]
        if not (np.isfinite(hessian).all() and (np.linalg.eigvalsh(hessian) > 1e-6).all()):
            return None
        if not free.any():
            return np.zeros((len(self.parameters()),) * 2)
        nearby = objective.points(position + _STEP * np.eye(len(free))[free])
        moves = (self.spec.coefficients(nearby) - self.spec.coefficients(self.point)) * free
        points, at, step = self._steps
        profiled = _changes(np.column_stack(self._profiled(points, at)))
        jacobian = np.hstack([moves / _STEP, profiled / step])
        return jacobian.T @ np.linalg.solve(hessian, jacobian)

    @property
    def information(self) -> str:
        """Where `covariance` comes from."""
        return "Fox–Taqqu information" if self._observed is None else "observed information"

    @cached_property
    def covariance(self) -> FloatArray:
        dynamics, location = slice(len(self.point)), slice(len(self.point), -1)
        matrix = np.zeros((len(self.parameters()),) * 2)
        if self._observed is None:
            matrix[dynamics, dynamics] = asymptotic_covariance(self.spec, self.point, self.sample.n)
        else:
            matrix += self._observed
        matrix[location, location] += (
            self.sigma2 * self.exact.location_covariance(self._exact_at)[0]
        )
        if self.sample.mean == "sample" and "mean" not in self.sample.held:
            matrix[location.start, location.start] += self.sigma2 * self.variance_of_sample_mean()
        count = self.objective.count if self.method.name == "reml" else self.exact.count
        matrix[-1, -1] += 2 * self.sigma2**2 / count
        matrix[matrix.diagonal() < 0] = np.nan
        return matrix
