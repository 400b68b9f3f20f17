"""A law that is known given the dynamics of a model, averaged over plausible dynamics."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from ..numerics.arrays import FloatArray


class Mixture(NamedTuple):
    """Each part is a centre plus a scale times Z, whose law has this ``cdf`` and ``ppf``.

    The ``weights`` have mean one. With no parts, or a scale of zero, nothing is known.
    """

    centres: FloatArray
    scales: FloatArray
    cdf: Callable = special.ndtr
    ppf: Callable = special.ndtri
    weights: FloatArray | float = 1.0

    @property
    def _is_known(self) -> bool:
        return bool(self.scales.size and self.scales.all())

    def _average(self, z: FloatArray) -> float:
        return (self.weights * self.cdf(z)).mean()

    def _quantile(self, p: float) -> float:
        def excess(x: float) -> float:
            return self._average((x - self.centres) / self.scales) - p

        parts = self.centres + self.scales * self.ppf(p)  # it lies among their quantiles
        if not excess(low := parts.min()) < 0 < excess(high := parts.max()):
            return float(parts.mean())
        return optimize.brentq(excess, low, high, xtol=1e-9 * self.scales.min(), maxiter=500)

    def interval(self, level: float) -> list[float]:
        """The ends of the equal-tailed interval."""
        tails = (1 - level) / 2, (1 + level) / 2
        return [self._quantile(p) for p in tails] if self._is_known else [-np.inf, np.inf]

    def pvalue(self) -> float:
        """Twice the probability on the less likely side of zero. Z must be symmetric."""
        tails = (self._average(sign * self.centres / self.scales) for sign in (1, -1))
        return 2 * min(tails) if self._is_known else np.nan
