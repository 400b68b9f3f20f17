"""The profile likelihood of d."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from ..models import storage
from ..models.problem import D_LIMIT
from ..models.ridge import critical_drop
from ..models.spec import D
from ..numerics.newton import Optimum
from ..series.checks import FloatArray, as_float, as_floats, as_level, warn
from .estimate import GaussianEstimate
from .method import GaussianMethod

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Profile:
    r"""The log-likelihood as a function of d, maximised over all other parameters.

    It comes from `ARFIMAFit.profile` and uses the likelihood of the fit's own method. The interval

    .. math:: \{d : 2(\ell(\hat d) - \ell(d)) \le \chi^2_{1,\,\text{level}}\}

    follows a skewed or two-peaked likelihood, which the Wald interval cannot. The number of whole
    differences stays that of the fit. In particular the exact likelihood of an undifferenced series
    falls to zero at d = 1/2, so its interval is no test of stationarity. Where an AR or MA
    term competes with d, the interval also covers too rarely. Neither is so for a fit with
    ``method="reml"``.

    Examples
    --------
    >>> profile = lm.fit_arfima(lm.datasets.load("nile"), p=0, q=0).profile()
    >>> np.round(profile.conf_int(), 2)
    array([0.34, 0.45])
    """

    def __init__(self, estimate: GaussianEstimate, d: ArrayLike | None = None) -> None:
        self._estimate, m, (low, high) = estimate, estimate.m, estimate.spec.d_bounds
        self._range = (m - 1.0 if m and low == m - 0.5 else low), high
        self._known: dict[float, Optimum] = {estimate.d: estimate.modes[0]}
        self._given = None if d is None else np.unique(as_floats(d, "d"))
        for value in () if self._given is None else self._given.tolist():
            as_float(value, "d", min(low, m - 1), m + 0.5, "left")
        if self._given is not None and not len(self._given):
            raise ValueError("d is empty; pass some values, or None for a grid")

    def __getstate__(self) -> dict[str, Any]:
        return {"version": storage.VERSION, "estimate": self._estimate.as_plain(), "d": self._given}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if storage.check_version(state) == 1:
            state = {
                "estimate": storage.gaussian_estimate(state["_estimate"]),
                "d": state["_given"],
            }
        estimate = GaussianEstimate.from_plain(state["estimate"], GaussianMethod)
        Profile.__init__(self, estimate, state["d"])

    def _at(self, d: float) -> float:
        if d not in self._known:
            estimate, nearest = self._estimate, min(self._known, key=lambda known: abs(known - d))
            spec, hint = estimate.spec.with_d(d, d), self._known[nearest].point.copy()
            hint[D] = d
            self._known[d] = estimate.method.search(
                estimate.problem, estimate.m, spec, None, [hint]
            )[0]
        return -self._known[d].value

    @cached_property
    def _scan(self) -> tuple[FloatArray, FloatArray]:
        """The profile over the whole range, closely spaced round the peak, and at every mode."""
        estimate = self._estimate
        se = np.nan_to_num(np.sqrt(estimate.covariance[D, D]), nan=1.0)
        near = estimate.d + min(se, 0.1) * np.linspace(-4, 4, 17)
        modes = [mode.point[D] for mode in estimate.modes]
        grid = np.concatenate([np.linspace(*self._range, 21), near, modes])
        grid = np.unique(grid.clip(*self._range))
        return grid, np.array([self._at(d) for d in grid.tolist()])

    @property
    def table(self) -> pd.DataFrame:
        """By d, the columns ``loglik`` and ``relative``, which is that less its maximum."""
        grid = self._scan[0] if self._given is None else self._given
        values = np.array([self._at(min(d, self._estimate.m + D_LIMIT)) for d in grid.tolist()])
        top = max(values.max(), -self._estimate.modes[0].value)
        return pd.DataFrame({"loglik": values, "relative": values - top}, pd.Index(grid, name="d"))

    def conf_int(self, level: float = 0.95) -> tuple[float, float]:
        """The least and the greatest d in the likelihood-ratio confidence set.

        A warning says if the set has a gap, or if it reaches the end of the range searched.
        """
        drop, (grid, values) = critical_drop(as_level(level)), self._scan
        cut = values.max() - drop
        inside = np.flatnonzero(values >= cut)
        if (np.diff(inside) > 1).any():
            warn("The confidence set for d has a gap; the interval spans it. Plot the profile.")
        ends = []
        for last, beyond in ((inside[0], inside[0] - 1), (inside[-1], inside[-1] + 1)):
            if 0 <= beyond < len(grid):
                end = brentq(lambda d: self._at(d) - cut, grid[last], grid[beyond], xtol=1e-6)
            else:
                end = grid[last]
                warn(f"The interval for d is cut off at {end:.3g}, the range's end.")
            ends.append(float(end))
        return ends[0], ends[1]

    def plot(self, ax: Axes | None = None, *, level: float = 0.95) -> Axes:
        """Draw the profile, with the line that cuts off the confidence set."""
        from ..plots import fits

        drop = critical_drop(as_level(level))
        return fits.profile(self.table["relative"], drop, level, ax=ax)
