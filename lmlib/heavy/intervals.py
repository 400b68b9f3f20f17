"""Intervals and p-values for a heavy-tailed fit, from its likelihood and not its curvature."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import special

from ..laws.profile import profile_end
from ..models.ridge import Mixture, critical_drop, radius
from ..series.checks import FloatArray
from .estimate import HeavyEstimate
from .ridge import AdjustedRidge, CrossSection

_LEAST_DEPTH = 4.5
_PLACES = 48  # on the ridge, over which the law of the location is averaged
_SCORES = np.linspace(-4.5, 4.5, 181)  # the normal scores of the quantiles that stand for a law


class HeavyIntervals:
    """Each method gives a row for each parameter of its part; that of a fixed one means nothing."""

    def __init__(self, estimate: HeavyEstimate, level: float) -> None:
        if estimate.sample.mean == "sample":  # which is too erratic to build on
            estimate = estimate.method.estimate(replace(estimate.problem, mean="ml"), estimate.m)
        self.estimate, self._level, self._cut = estimate, level, critical_drop(level)
        self._size = len(estimate.spec.names)
        self._ridge = AdjustedRidge(estimate, max(self._cut + 1, _LEAST_DEPTH))

    def dynamics(self) -> FloatArray:
        """The extent of the likelihood-ratio set, which is taken as quadratic across the ridge."""
        inside = self._ridge.drops <= self._cut
        values, se = (field[inside, : self._size] for field in self._ridge.sections[:2])
        margins = se * np.sqrt(2 * (self._cut - self._ridge.drops[inside, None]))
        return np.column_stack([(values - margins).min(axis=0), (values + margins).max(axis=0)])

    def _location_laws(self) -> Iterator[Mixture]:
        """That of the mean and of each regression coefficient, as a mixture of normal laws.

        There is a row for each place on the ridge, among those where the parameter exists, and a
        column for each value of the past's part in its error.
        """
        ridge, estimate, family = self._ridge, self.estimate, self.estimate.model.family
        # Quantiles of the errors, centred as the likelihood takes them.
        errors = family.law(estimate.shape, estimate.scale, 0.0).ppf(special.ndtr(_SCORES))
        errors -= family.shift(estimate.shape, estimate.scale) if estimate.model.floating else 0.0
        density = np.exp(-(_SCORES**2) / 2)
        for j, decay in enumerate(ridge.sections.decay.T):
            masses = np.exp(-ridge.drops) * ridge.widths * (decay > 0)
            count = min(_PLACES, masses.size) if masses.any() else 0
            chosen = masses.cumsum().searchsorted(masses.sum() * (np.arange(count) + 0.5) / count)
            at = CrossSection(*(field[chosen] for field in ridge.sections))
            reach = (np.exp(at.log_recent[:, j]) + at.remote[:, j] / at.decay[:, j]).clip(0)
            past = np.copysign(reach ** (1 / estimate.tail_index), at.lean[:, j])
            centres = at.values[:, self._size + j, None] - np.outer(past, errors)
            yield Mixture(centres, at.se[:, self._size + j, None], weights=density / density.mean())

    def location(self) -> FloatArray:
        """Equal-tailed intervals for the mean and the regression coefficients."""
        return np.array([law.interval(self._level) for law in self._location_laws()])

    def law(self) -> FloatArray:
        """Likelihood-ratio intervals from the residuals, as if they were independent draws."""
        estimate, model, family = self.estimate, self.estimate.model, self.estimate.model.family
        z, scale = model.standardised(estimate.centred, estimate.vector), estimate.scale
        reach = 5.0 if estimate.free[model.at.scale] else 0.0
        low = np.r_[estimate.box[0][model.at.shape], -reach, -1e3]
        high = np.r_[estimate.box[1][model.at.shape], reach, 1e3]
        top, rows = np.array([*estimate.shape, 0, 0]), []
        roots = -radius(self._cut), radius(self._cut)
        for i, name in enumerate(family.ranges):
            points = [profile_end(z, family, top, (low, high), i, root) for root in roots]
            laws = [family.parameters(tuple(p[:-2]), scale * np.exp(p[-2])) for p in points]
            rows.append(sorted(law[name] for law in laws))
        return np.array(rows)

    def pvalues(self) -> FloatArray:
        """For the dynamics and the location, those of the hypothesis that each is zero."""
        deviances, (values, se, *_) = 2 * self._ridge.drops, self._ridge.sections
        least = [_least_deviance(deviances, values[:, i], se[:, i]) for i in range(self._size)]
        return np.append(special.chdtrc(1, least), [law.pvalue() for law in self._location_laws()])


def _least_deviance(deviances: FloatArray, values: FloatArray, se: FloatArray) -> float:
    """The least deviance at which a coefficient is zero or changes its sign."""
    best = values[deviances.argmin()]
    with np.errstate(all="ignore"):
        least = np.where(values * best <= 0, deviances, deviances + (values / se) ** 2).min()
        if np.isfinite(least):
            return float(least)
        end = np.abs(values).argmin()  # zero is beyond the ridge, which is taken to fall steadily
        return float(deviances[end] * best / (best - values[end]) if deviances[end] else 0)
