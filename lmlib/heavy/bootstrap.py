"""Refits of a heavy-tailed model to series made from it."""

from dataclasses import replace

import numpy as np

from ..numerics.arrays import FloatArray
from .estimate import HeavyEstimate
from .search import climb

_LONGEST_REPLICATE = 5000  # a studentised estimate has settled to its limit law by this length


class Replicate:
    """The estimate from the last ``size`` values that ``errors`` produce, keeping the shape."""

    def __init__(self, estimate: HeavyEstimate, errors: FloatArray, size: int) -> None:
        truth, shape = estimate.vector, estimate.model.at.shape
        self.model = model = replace(estimate.model, basis=estimate.model.basis[:, :size])
        self.y = truth[model.at.location] @ model.basis + model.series(errors, truth)[-size:]
        low, high = (end.copy() for end in estimate.box)
        low[shape] = high[shape] = truth[shape]
        self.vector, self._free = climb(model, self.y, [truth], (low, high))[0].point, low < high

    def errors(self) -> FloatArray:
        return self.model.errors(self.model.centred(self.y, self.vector), self.vector)

    def coefficients(self) -> tuple[FloatArray, FloatArray]:
        """d and the ARMA coefficients, and their standard errors."""
        values, dynamics = self.model.spec.coefficients, self.model.at.dynamics
        cov = self.model.covariance(values, self.y, self.vector, self._free)
        return values(self.vector)[dynamics], np.sqrt(cov.diagonal()[dynamics])


def pivots(estimate: HeavyEstimate, replications: int, rng: np.random.Generator) -> FloatArray:
    """Bootstrap draws of |estimate − truth| / standard error, for d and the ARMA coefficients."""
    model, truth = estimate.model, estimate.spec.coefficients(estimate.point)
    size = estimate.sample.n
    if not estimate.problem.data.names:  # a regressor might not vary in a shorter stretch
        size = min(size, _LONGEST_REPLICATE + model.condition)
    draws = np.empty((replications, truth.size))
    for row in draws:
        noise = model.family.draw(estimate.shape, 2 * size, rng)  # half is the unseen past
        errors = model.error_location(estimate.vector) + estimate.scale * noise
        values, se = Replicate(estimate, errors, size).coefficients()
        with np.errstate(invalid="ignore", divide="ignore"):
            row[:] = abs(values - truth) / se
    return np.where(np.isnan(draws), np.inf, draws)
