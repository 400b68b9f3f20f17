"""The four ways to estimate a Gaussian model."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..models.estimate import Method, ModelEstimate
from ..models.problem import Problem, Ranges
from ..models.sample import Sample
from ..models.spec import D, Spec
from ..numerics.newton import Optimum
from ..series.checks import FloatArray
from .estimate import GaussianEstimate
from .objective import Objective
from .search import find_modes, sketch
from .whittle.search import whittle_modes

TITLES = {
    "exact": "exact maximum likelihood",
    "reml": "restricted maximum likelihood",
    "whittle": "Whittle's likelihood",
    "css": "conditional least squares",
}


@dataclass(frozen=True)
class GaussianMethod(Method):
    """A key of `TITLES` and its settings; ``truncation`` and ``log_term`` concern Whittle's."""

    name: str = "exact"
    truncation: int | None = None
    log_term: bool = True
    cov: str = "nonrobust"

    def least_length(self, spec: Spec) -> int:
        k = int(spec.free.sum())
        return (
            k + 4 + {"css": spec.p + spec.seasonal_p * spec.period, "whittle": k}.get(self.name, 0)
        )

    def ranges(self, problem: Problem) -> Ranges:
        """To integrate out a mean is to take a difference, so REML has one range across 1/2."""
        ranges = problem.ranges()
        low, high = ranges.get(0, (0, 0))
        if self.name == "reml" and low < high and isinstance(problem.mean, str):
            del ranges[0]
            return {**ranges, 1: (low, ranges[1][1] if ranges else high)}
        return ranges

    def objective(self, problem: Problem, m: int, spec: Spec) -> Objective:
        """The likelihood that is maximised; for Whittle's method, the exact one."""
        sample = problem.efficient_sample(m) if self.name == "reml" else problem.sample(m)
        return Objective(sample, spec, "exact" if self.name == "whittle" else self.name)

    def search(
        self,
        problem: Problem,
        m: int,
        spec: Spec,
        start: FloatArray | None = None,
        hints: Sequence[FloatArray] = (),
    ) -> list[Optimum]:
        """The modes of the method's own likelihood, best first."""
        if self.name == "whittle":
            return self._whittle(problem.sample(m), spec, start)
        return find_modes(self.objective(problem, m, spec), start, hints)

    def estimate(
        self,
        problem: Problem,
        m: int,
        nested: Sequence[ModelEstimate] = (),
        start: FloatArray | None = None,
    ) -> GaussianEstimate:
        spec = problem.spec.with_d(*self.ranges(problem)[m])
        hints = [spec.embed(smaller.point, smaller.spec) for smaller in nested]
        if self.name == "whittle":
            return GaussianEstimate(problem, self, m, self.search(problem, m, spec, start))
        objective = self.objective(problem, m, spec)
        estimate = GaussianEstimate(problem, self, m, find_modes(objective, start, hints))
        estimate.objective = objective  # with what the search has left in it
        return estimate

    def sketch(self, problem: Problem, m: int) -> GaussianEstimate:
        """A rough `estimate`, for less work."""
        spec = problem.spec.with_d(*self.ranges(problem)[m])
        return GaussianEstimate(problem, self, m, [sketch(self.objective(problem, m, spec))])

    def _whittle(self, sample: Sample, spec: Spec, start: FloatArray | None) -> list[Optimum]:
        """Whittle's modes, with the innovation variance at the end of each point.

        Regressors alternate with them: generalised least squares, then a refit.
        """
        m, (low, high) = sample.differencing.regular, spec.d_bounds
        shift, series, previous = m * np.eye(len(spec.names))[D], sample.rows[0], np.inf
        for _ in range(20):
            found, variances = whittle_modes(
                series * sample.scale,
                spec.with_d(low - m, high - m),
                start=None if start is None else start - shift,
                truncation=self.truncation and min(self.truncation, sample.n),
                log_term=self.log_term,
            )
            points = (found.point + shift).clip(*spec.box(1.0))
            if settled := len(sample.names) == 1 or np.abs(points[0] - previous).max() < 1e-6:
                break
            previous = points[0]
            fitted = Objective(sample, spec).evaluate(points[:1]).coefficients[0]
            series = sample.rows[0] - np.nan_to_num(fitted) @ sample.basis
        fields = np.column_stack([points, variances]), found.value, found.converged & settled
        return [Optimum(*mode) for mode in zip(*fields, strict=True)]
