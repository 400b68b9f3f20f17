"""Intervals and p-values that hold their level, from the restricted likelihood.

For d and the ARMA coefficients they invert the likelihood-ratio test. Given these, the mean and
each regression coefficient have a Student law and σ² a scaled inverse χ² law, which are averaged
over points that the likelihood finds plausible.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import special

from ..models.ridge import Mixture, critical_drop
from ..models.spec import D
from ..series.checks import FloatArray
from .estimate import GaussianEstimate
from .proposal import Proposal
from .restricted import RestrictedSurface
from .ridge import RestrictedRidge

_POINTS = 48  # over which the laws of the location and the variance are averaged
_LEAST_DEPTH = 3.5


def wald_suffices(estimate: GaussianEstimate) -> bool:
    """Whether the series is so long that Wald's intervals and the restricted ones agree.

    The estimate must be precise, far from any boundary or rival, and moved by the restriction by
    less than a fifth of a standard error. Nothing here costs a search.
    """
    spec, (best, *others), n = estimate.spec, estimate.modes, estimate.sample.n
    gaps = [mode.value - best.value for mode in others]
    gaps += [estimate.rival.value] if estimate.rival else []
    se = np.sqrt(estimate.covariance.diagonal()[: len(spec.names)])
    if not (n >= 1000 and min(gaps, default=np.inf) > 6 and se.max() <= 0.03):
        return False
    low, high = np.array(list(spec.ranges().values())).T
    high[D] = min(high[D], estimate.sample.differencing.regular + 0.5)
    values = spec.coefficients(estimate.point)
    inside = (np.minimum(values - low, high - values) >= 5 * se)[spec.free].all()
    steady_mean = se[D] * np.log(n) <= 0.2  # the mean's error goes as a power d of n
    return bool(inside and steady_mean and estimate.is_interior and estimate.restriction() < 0.2)


class RestrictedIntervals:
    """``inflation`` multiplies each parameter's variance, to allow for changing volatility."""

    def __init__(self, estimate: GaussianEstimate, inflation: FloatArray) -> None:
        self.surface, size = RestrictedSurface(estimate), len(estimate.spec.names)
        self._dynamics, self._location, self._variance = np.split(inflation, [size, -1])
        self._usual = self._ridge(_LEAST_DEPTH * max(self._dynamics.max(), 1))
        self._usual_cut = critical_drop(0.95) * self._dynamics[D]
        self._given = self.surface.conditionals(Proposal(self._usual).typical(_POINTS))
        if not (self._given.sigma2 > 0).any():
            raise ValueError("x leaves no restricted likelihood that can be computed")

    def _ridge(self, depth: float) -> RestrictedRidge:
        return RestrictedRidge(self.surface.objective, self.surface.modes, depth)

    def _location_laws(self) -> Iterator[Mixture]:
        """That of each entry of the location, over the points where it exists."""
        location, covariance, sigma2, counts = self._given
        for j, inflation in enumerate(self._location):
            variances = inflation * sigma2 * covariance[:, j, j]
            exists = np.isfinite(location[:, j]) & (variances > 0)
            df = counts[exists].max(initial=0)
            student = partial(special.stdtr, df), partial(special.stdtrit, df)
            yield Mixture(location[exists, j], np.sqrt(variances[exists]), *student)

    def _variance_law(self) -> Mixture:
        sigma2, df = self._given.sigma2, self._given.df.max() / self._variance[0]
        inverse_chi2 = lambda z: special.chdtrc(df, df / z), lambda p: df / special.chdtri(df, p)
        return Mixture(np.zeros(1), sigma2[sigma2 > 0], *inverse_chi2)

    def table(self, level: float) -> FloatArray:
        """The lower and the upper end for every parameter. Those of a fixed one mean nothing."""
        drop = critical_drop(level)
        cuts = drop * self._dynamics
        ridge = self._usual if drop < _LEAST_DEPTH else self._ridge(cuts.max() + 0.5)
        extents = {cut: ridge.extent(cut) for cut in set(cuts.tolist())}
        rows = [extents[cut][i] for i, cut in enumerate(cuts.tolist())]
        laws = *self._location_laws(), self._variance_law()
        return np.array([*rows, *(law.interval(level) for law in laws)])

    def plausible_peaks(self) -> FloatArray:
        """The d of each mode in the 95% set."""
        worst = self.surface.modes[0].value + self._usual_cut
        return np.array([mode.point[D] for mode in self.surface.modes if mode.value <= worst])

    def reaches(self, d: float) -> bool:
        """Whether the ridge is still within the 95% set at or beyond this d."""
        beyond = (node for walk in self._usual.walks for node in walk if node.point[D] >= d)
        return any(self._usual.drop(node) <= self._usual_cut for node in beyond)

    def pvalues(self) -> FloatArray:
        """For each parameter, the p-value of the hypothesis that it is zero; NaN if untested."""
        spec, pvalues = self.surface.spec, []
        for name, free, inflation in zip(spec.names, spec.free, self._dynamics, strict=True):
            drop = self.surface.drop_at_zero(name) if free else np.nan
            pvalues.append(special.chdtrc(1, 2 * drop / inflation))
        return np.array([*pvalues, *(law.pvalue() for law in self._location_laws()), np.nan])
