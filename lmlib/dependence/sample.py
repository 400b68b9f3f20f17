"""The sample codifference and partial codifference of a series."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..series.checks import FloatArray, Rng, as_batch, as_int, as_level, as_series, one_of, warn
from .bands import asymptotic_band, permutation_band, stable_band
from .kernels import ComplexArray, normalised_codifference
from .points import MIN_LENGTH, as_points, codifference_weights, index_and_scale, unit_points

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BANDS = ("asymptotic", "permutation", "stable")


@dataclass(frozen=True, eq=False, repr=False)
class Codifference:
    """A sample codifference or partial codifference, with its band for independent noise.

    Attributes
    ----------
    values, imag : numpy.ndarray
        Real and imaginary parts at lags 0 to ``nlags``, averaged over ``s``.
    band, band_imag : float
        Half-widths about zero: at any one lag, the value for independent observations stays
        inside with probability ``level``.
    s, weights : numpy.ndarray
        The points of the characteristic function, and their weights in the average.
    by_s : numpy.ndarray
        The complex values before averaging, one row for each point.
    alpha, scale : float
        The estimates behind the default points and the stable band.
    level : float
        The coverage of the bands.
    name : str
        ``"codifference"`` or ``"partial codifference"``.

    Examples
    --------
    >>> x = lm.ARFIMA(ma=[0.8]).simulate(1000, rng=1, innovations=lm.Stable(1.5))
    >>> lm.codifference(x, 5).to_frame().columns.tolist()
    ['real', 'imag', 'outside']
    """

    values: FloatArray
    imag: FloatArray
    band: float
    band_imag: float
    s: FloatArray
    weights: FloatArray
    by_s: ComplexArray
    alpha: float
    scale: float
    level: float
    name: str

    def to_frame(self) -> pd.DataFrame:
        """Both parts at lags 1 and up, and whether the real part is outside the band."""
        columns = {"real": self.values, "imag": self.imag, "outside": abs(self.values) > self.band}
        return pd.DataFrame(columns).rename_axis("lag").iloc[1:]

    def plot(self, ax: "Axes | None" = None, *, part: str = "real") -> "Axes":
        """Draw the ``"real"`` or the ``"imag"`` part against the lag, with its band."""
        from ..plots import correlogram

        if one_of(part, "part", ("real", "imag")) == "real":
            return correlogram(self.values, band=self.band, ax=ax, ylabel=self.name)
        label = f"{self.name}, imaginary part"
        return correlogram(self.imag, band=self.band_imag, ax=ax, ylabel=label)

    def plot_against_s(self, lag: int = 1, ax: "Axes | None" = None) -> "Axes":
        """Draw the real part at one lag against s. Good points lie where the line is calm."""
        from ..plots.dependence import against_s

        lag = as_int(lag, "lag", high=self.values.size - 1)
        return against_s(self.s, self.by_s[:, lag].real, lag, ax=ax)

    def __repr__(self) -> str:
        return (
            f"Sample {self.name}, {100 * self.level:g}% band ±{self.band:.4f}\n"
            f"s: {self.s.size} from {self.s.min():.4g} to {self.s.max():.4g}\n"
            f"{self.to_frame().round(4)}"
        )


def codifference(
    x: ArrayLike,
    nlags: int,
    s: ArrayLike | None = None,
    weights: str = "equal",
    *,
    band: str = "asymptotic",
    level: float = 0.95,
    replications: int = 999,
    rng: Rng = None,
) -> Codifference:
    r"""Normalised sample codifference: a correlogram that needs no moments.

    With :math:`\hat\varphi(u, v; k)` the mean of :math:`e^{i(uX_{t+k} + vX_t)}` over the
    :math:`n - k` pairs, Torres's (3.5) to (3.7) are

    .. math::

        \hat\tau(s; k) = \sqrt{\frac{n-k}{n}}\,
        \ln\frac{\hat\varphi(s, 0; k)\,\hat\varphi(0, -s; k)}{\hat\varphi(s, -s; k)},
        \qquad \hat I(k) = \sum_i w_i \frac{\hat\tau(s_i; k)}{\hat\tau(s_i; 0)}.

    Parameters
    ----------
    x : array_like
        The series.
    nlags : int
        The last lag.
    s : float or array_like, optional
        The points, used as they are; they have the reciprocal of the series' units. By default
        :func:`default_s` chooses them, and the result is the same in any units.
    weights : {"equal", "exponential"}
        See :func:`codifference_weights`. Default points are weighted as for a scale of 1.
    band : {"asymptotic", "permutation", "stable"}
        The asymptotic band takes its variance from the sample characteristic function, and the
        permutation band comes from random reorderings of the series. Neither supposes a law. The
        stable band comes from :func:`codifference_covariance`, and so supposes a symmetric stable
        law: for Student t or skewed noise its 95% is from 85% to 92%.
    level : float
        Coverage of the band at one lag.
    replications : int
        Number of reorderings for the permutation band.
    rng : int or numpy.random.Generator, optional
        Source of the reorderings.

    Returns
    -------
    Codifference

    Notes
    -----
    The bands test independence, which is more than zero correlation: volatility clustering can
    take the values outside them. Beyond the order of a moving average the values vary more than
    for independent noise, as those of the ACF do.

    Examples
    --------
    >>> x = lm.ARFIMA(ma=[2, 1.111]).simulate(20_000, rng=1, innovations=lm.Stable(1.5))
    >>> abs(lm.codifference(x, 3).values).round(1)
    array([1. , 0.6, 0.2, 0. ])
    """
    values, _ = as_series(x, min_length=MIN_LENGTH)
    nlags = as_int(nlags, "nlags", high=values.size - 2)

    def at_points(points: FloatArray, alpha: float, scale: float) -> ComplexArray:
        return normalised_codifference(values[None], nlags, points)[0]

    options = s, weights, band, level, replications, rng
    return average_with_band("codifference", at_points, values, nlags, *options)


def batch_codifference(x: ArrayLike, nlags: int, s: ArrayLike) -> ComplexArray:
    r"""Normalised sample codifference of many series, at each point :math:`s` separately.

    This is :math:`\hat\tau(s; k) / \hat\tau(s; 0)` of :func:`codifference`, for simulation
    studies. Beyond its input and output it needs a few megabytes, or a few copies of one series
    if that is more. Evenly spaced points cost much less than irregular ones.

    Parameters
    ----------
    x : array_like
        One series in each row.
    nlags : int
        The last lag.
    s : float or array_like
        The points, used as they are.

    Returns
    -------
    numpy.ndarray
        Complex, of shape ``(len(x), len(s), nlags + 1)``. Average it with
        ``codifference_weights(s) @ result``.

    Examples
    --------
    >>> x = lm.ARFIMA(ma=[2, 1.111]).simulate(1000, 200, rng=1, innovations=lm.Stable(1.5))
    >>> s = [0.1, 0.2, 0.3]
    >>> estimates = lm.heavy.codifference_weights(s) @ lm.heavy.batch_codifference(x, 2, s)
    >>> estimates.real.mean(axis=0).round(2)
    array([1.  , 0.6 , 0.21])
    """
    values = as_batch(x, min_length=MIN_LENGTH)
    nlags = as_int(nlags, "nlags", high=values.shape[1] - 2)
    return normalised_codifference(values, nlags, as_points(s))


def average_with_band(
    name: str,
    at_points: Callable[[FloatArray, float, float], ComplexArray],
    noise: FloatArray,
    nlags: int,
    s: ArrayLike | None,
    weights: str,
    band: str,
    level: float,
    replications: int,
    rng: Rng,
) -> Codifference:
    """Average ``at_points(s, alpha, scale)`` over s. The points and the band are for ``noise``."""
    level, replications = as_level(level), as_int(replications, "replications", low=19)
    one_of(band, "band", _BANDS)
    alpha, scale = index_and_scale(noise)
    points = unit_points(alpha) / scale if s is None else as_points(s).copy()
    shares = codifference_weights(unit_points(alpha) if s is None else s, weights)
    reach = np.abs(points[shares > 1e-3 * shares.max()]).max()
    if (reach * scale) ** alpha > np.log(noise.size) / 2:  # the cf is below its standard error
        warn(
            f"s reaches {reach:.3g}, where the characteristic function of a series of scale "
            f"{scale:.3g} is lost in noise; keep s below about {1 / scale:.3g}, or leave it out"
        )
    if band == "asymptotic":
        bands = asymptotic_band(noise, points, shares, level)
    elif band == "stable":
        bands = stable_band(noise.size, points * scale, shares, alpha, level)
    else:
        generator = np.random.default_rng(rng)
        bands = permutation_band(noise, nlags, points, shares, level, replications, generator)
    by_s = at_points(points, alpha, scale)
    mean = np.r_[1.0, shares @ by_s[:, 1:]]
    return Codifference(
        mean.real, mean.imag, *bands, points, shares, by_s, alpha, scale, level, name
    )
