"""Hill's estimator of the tail index."""

from __future__ import annotations

import math
import textwrap
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from ..series.checks import as_float, as_int, as_level, collect_warnings, one_of, warn
from .fit import as_unordered

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FEWEST = 100  # with fewer values, the bias of even the five largest can outgrow their spread


def _exact_factors(k: ArrayLike, level: float) -> tuple[np.ndarray, np.ndarray]:
    """Confidence limits over the estimate: in a Pareto tail, kα over the estimate is gamma(k)."""
    tail = (1 - as_level(level)) / 2
    return special.gammaincinv(k, tail) / k, special.gammainccinv(k, tail) / k


@dataclass(frozen=True, eq=False, repr=False)
class HillEstimate:
    """The result of `hill`.

    Attributes
    ----------
    alpha, se : float
        The tail index and its standard error, ``alpha / sqrt(k)``, which ignores bias.
    k : int
        The number of extreme observations used.
    path : pandas.Series
        The estimate for every k.

    Examples
    --------
    >>> estimate = lm.stable.hill(lm.Stable(1.0).rvs(5000, rng=1), k=200)
    >>> lower, upper = estimate.conf_int()
    >>> lower < 1 < upper
    True
    """

    alpha: float
    se: float
    k: int
    path: pd.Series

    @property
    def _is_nearly_normal(self) -> bool:
        """Whether the bulk of the sample falls off so fast that it hides any power tail.

        From the largest fifth of the values, Hill's estimate is about 2.4 for t(4), 2.6 for a
        stable law with α = 1.8 and 3.5 for the normal. From the largest half it is under 0.7 of
        that for all three, where a power law would give the same again.
        """
        fifth, half = self.path.iloc[[len(self.path) // 5, len(self.path) // 2]]
        return bool(self.alpha > 2 and fifth > 2.7 and half < 0.7 * fifth)

    def conf_int(self, level: float = 0.95, *, method: str = "bias-aware") -> tuple[float, float]:
        """An interval for the tail index of independent values.

        ``method="pareto"`` is exact when the k extremes follow a power law, and makes no allowance
        for bias. With the default k and 2000 values its 95% interval covers the index of Student's
        t(4) about 82% of the time, and that of a stable law with α = 1.8 about 65%.

        ``"bias-aware"`` also spans that interval for the largest third of the extremes, or five if
        that is more, whose bias is less beside their spread. If the estimate falls from k to 3k
        extremes, its upper limit is raised in the same ratio. It covers both those indices about
        96% of the time, and its upper limit is 3 to 3.4 times its lower, not 1.8. A steep tail
        that starts far from ``loc`` is nearly exponential, and Lomax's index of 5 is covered only
        about 85% of the time; `fit_tail` does not depend on an origin.

        If the sample is nearly normal it warns, and runs from 1.8 or less to infinity: a stable law
        with α near 2, t(10) and the normal law itself then give much the same extremes. With
        fewer than 100 values in the tail it also warns, and has no upper limit.
        """
        if one_of(method, "method", ("bias-aware", "pareto")) == "pareto":
            lower, upper = self.alpha * np.array(_exact_factors(self.k, level))
            return float(lower), float(upper)
        counts = [self.k, max(self.k // 3, min(self.k, 5))]
        limits = self.path.loc[counts].to_numpy() * np.array(_exact_factors(counts, level))
        lower, upper = float(np.nanmin(limits)), float(np.nanmax(limits))  # ties give NaN
        if self._is_nearly_normal:
            warn(
                "the sample is too nearly normal for its extremes to show a tail index: it may be "
                "stable with alpha near 2, or have no power tail. Fit a law to all of it, as "
                "lm.fit_stable does"
            )
            return min(lower, 1.8), math.inf
        if (count := len(self.path) + 1) < _FEWEST:
            warn(
                f"among {count} values the extremes are too near the bulk to bound the index from "
                "above. If all follow a power law, use conf_int(method='pareto')"
            )
            return lower, math.inf
        # A bias that grows about as the root of k changes from k to 3k by as much as is left at
        # k / 3. Beyond half of the values the estimate says nothing about the tail.
        further = max(self.k, min(3 * self.k, len(self.path) // 2))
        return lower, upper * max(1.0, self.alpha / float(self.path.loc[further]))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the Hill plot: the estimate against k, with pointwise 95% Pareto intervals."""
        from ..plots.stable import hill as draw

        last = max(len(self.path) // 2, self.k)
        k = np.unique(np.geomspace(min(10, self.k), last, 400).round().astype(int))
        alpha = self.path.loc[k].to_numpy()
        lower, upper = _exact_factors(k, 0.95)
        return draw(k, alpha, alpha * lower, alpha * upper, ax=ax)

    def __repr__(self) -> str:
        with collect_warnings() as notes:
            lower, upper = self.conf_int()
        advice = notes[0] if notes else "in a power tail, plot() is level up to this k"
        return (
            f"Hill's estimate from {self.k} extremes: alpha = {self.alpha:.3f}, "
            f"95% interval {lower:.3f} to {upper:.3f}\n" + textwrap.fill(f"Note: {advice}.", 79)
        )


def hill(
    x: ArrayLike, k: int | None = None, *, tail: str = "both", loc: float | None = None
) -> HillEstimate:
    r"""Hill's estimate of :math:`\alpha` in a power tail :math:`P(Y > y) \sim c\,y^{-\alpha}`.

    With :math:`y_{(1)} \ge y_{(2)} \ge \dots` the distances from ``loc``,

    .. math:: 1 / \hat\alpha = \frac{1}{k} \sum_{j=1}^{k} \ln y_{(j)} - \ln y_{(k+1)} .

    It assumes no stable law, and may exceed 2. For a stable law with :math:`\alpha` above about 1.5
    it is much too large unless ``k`` is a tiny fraction of the sample, so look at the plot.

    Parameters
    ----------
    x : array_like
        The sample.
    k : int, optional
        The number of extremes; by default the square root of the sample size.
    tail : {"both", "right", "left"}
        Which side of ``loc`` to use.
    loc : float, optional
        The origin of the distances; by default the median. Pass 0 for the textbook estimator on
        positive data.

    Returns
    -------
    HillEstimate

    Examples
    --------
    >>> x = np.random.default_rng(1).pareto(3, 10_000) + 1
    >>> round(lm.stable.hill(x, k=2000, loc=0).alpha, 1)
    3.0
    """
    values = as_unordered(x)
    signed = values - (np.median(values) if loc is None else as_float(loc, "loc"))
    sides = {"both": np.abs(signed), "right": signed, "left": -signed}
    distances = sides[one_of(tail, "tail", sides)]
    logs = np.log(np.sort(distances[distances > 0])[::-1])
    if len(logs) < 3:
        raise ValueError(f"x has only {len(logs)} values in that tail; change tail or loc")
    k = min(math.isqrt(len(values)), len(logs) - 1) if k is None else k
    k = as_int(k, "k", 1, len(logs) - 1)
    counts = np.arange(1, len(logs))
    excess = np.cumsum(-counts * np.diff(logs))
    if excess[k - 1] == 0:
        raise ValueError(f"the {k + 1} most extreme values of x are equal; increase k")
    path = pd.Series(counts / np.where(excess > 0, excess, np.nan), counts, name="alpha")
    alpha = float(path.loc[k])
    return HillEstimate(alpha, alpha / math.sqrt(k), k, path.rename_axis("k"))
