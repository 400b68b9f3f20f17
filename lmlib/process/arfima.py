"""The ARFIMA process: its weights, spectrum, autocovariances, likelihood and sample paths."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import lfilter

from ..numerics.levinson import acvf_to_pacf
from ..series.checks import FloatArray, Rng, as_float, as_floats, as_int, as_series, one_of
from ..series.filters import fracdiff_weights
from . import covariance, simulation
from .covariance import polynomial
from .likelihood import ExactLikelihood, gaussian_loglik
from .noise import split
from .tails import check_summable, tail_index

_UNIT_CIRCLE = 1 + 1e-10  # a root no further out than this is a unit root, up to rounding
_LONGEST_BURN_IN = 10**7


def _coefficients(values: ArrayLike | None, name: str) -> FloatArray:
    array = np.atleast_1d(as_floats(() if values is None else values, name))
    array = as_series(array, name, 0, allow_constant=True)[0].copy()
    array.flags.writeable = False
    return array


def roots(coefficients: FloatArray) -> np.ndarray:
    """The roots of 1 + Σ c_j z^j, nearest the origin first."""
    inverses = np.roots(polynomial(coefficients)) if len(coefficients) > 1 else -coefficients
    found = 1 / inverses[np.abs(inverses) > 1e-300].astype(complex)
    return found[np.argsort(np.abs(found), kind="stable")]


@dataclass(frozen=True, init=False, repr=False, eq=False)
class ARFIMA:
    r"""An ARFIMA(p, d, q) process. ARMA has ``d=0``, and ARIMA a whole ``d``.

    .. math::
        \phi(B)(1 - B)^d (X_t - \mu) = \theta(B)\varepsilon_t,

        \phi(B) = 1 - \sum_j \phi_j B^j, \qquad \theta(B) = 1 + \sum_j \theta_j B^j

    For :math:`d \ge 1/2` the process is the one whose :math:`m`-th difference is
    ARFIMA(p, d − m, q), with :math:`m = \lfloor d + 1/2 \rfloor`. Then :math:`\mu` is the mean of
    that difference: for :math:`m = 1`, the drift.

    Parameters
    ----------
    ar, ma : array_like
        The coefficients :math:`\phi_j` and :math:`\theta_j`, without the leading one.
    d : float
        The order of differencing, between -10 and 10.
    sigma2 : float
        The variance of :math:`\varepsilon_t`.
    mean : float
        :math:`\mu`.

    Examples
    --------
    >>> process = lm.ARFIMA(ar=[0.5], d=0.2, ma=[0.3])
    >>> process.is_stationary, process.is_invertible
    (True, True)
    >>> process.acf(3).round(3)
    array([1.   , 0.809, 0.58 , 0.43 ])
    >>> process.simulate(500, size=10, rng=1).shape
    (10, 500)
    """

    ar: FloatArray
    d: float
    ma: FloatArray
    sigma2: float
    mean: float

    def __init__(
        self,
        ar: ArrayLike | None = (),
        d: float = 0.0,
        ma: ArrayLike | None = (),
        sigma2: float = 1.0,
        mean: float = 0.0,
    ) -> None:
        vars(self).update(
            ar=_coefficients(ar, "ar"),
            d=as_float(d, "d", -10, 10),
            ma=_coefficients(ma, "ma"),
            sigma2=as_float(sigma2, "sigma2", 0, closed="neither"),
            mean=as_float(mean, "mean"),
        )

    def _key(self) -> tuple:
        return tuple(self.ar.tolist()), self.d, tuple(self.ma.tolist()), self.sigma2, self.mean

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ARFIMA) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple:
        return type(self), self._key()

    def __repr__(self) -> str:
        ar, ma = (", ".join(f"{value:.6g}" for value in part) for part in (self.ar, self.ma))
        return (
            f"ARFIMA(ar=[{ar}], d={self.d:.6g}, ma=[{ma}], "
            f"sigma2={self.sigma2:.6g}, mean={self.mean:.6g})"
        )

    @property
    def ar_roots(self) -> np.ndarray:
        """The complex roots of the AR polynomial, nearest the origin first."""
        return roots(-self.ar)

    @property
    def ma_roots(self) -> np.ndarray:
        """The complex roots of the MA polynomial, nearest the origin first."""
        return roots(self.ma)

    @property
    def is_stationary(self) -> bool:
        """Whether d < 1/2 and all AR roots are outside the unit circle (so it is causal too)."""
        return self.d < 0.5 and bool((np.abs(self.ar_roots) > _UNIT_CIRCLE).all())

    @property
    def is_invertible(self) -> bool:
        """Whether d > -1/2 and all MA roots are outside the unit circle (Hosking's condition).

        The condition on d is sufficient, not necessary. In mean square the innovations can be
        recovered from the past for any d > -1.
        """
        return self.d > -0.5 and bool((np.abs(self.ma_roots) > _UNIT_CIRCLE).all())

    def _differenced(self) -> tuple[int, "ARFIMA"]:
        """The number of differences that make the process stationary, and the result."""
        if (modulus := np.abs(self.ar_roots).min(initial=np.inf)) <= _UNIT_CIRCLE:
            raise ValueError(
                f"ar is not stationary: it has a root of modulus {modulus:.6g}, and all must "
                "exceed 1; express a unit root through d"
            )
        whole, rest = split(self.d)
        return whole, replace(self, d=rest) if whole else self

    def psi(self, nlags: int) -> FloatArray:
        r"""Impulse responses: :math:`\theta(B)(1 - B)^{-d}/\phi(B)` at lags 0 to ``nlags``."""
        return lfilter(polynomial(self.ma), polynomial(-self.ar), fracdiff_weights(-self.d, nlags))

    def pi(self, nlags: int) -> FloatArray:
        r"""Coefficients of :math:`\phi(B)(1 - B)^d/\theta(B)` at lags 0 to ``nlags``.

        The signs are those of :math:`\sum_j \pi_j (X_{t-j} - \mu) = \varepsilon_t`.
        """
        return lfilter(polynomial(-self.ar), polynomial(self.ma), fracdiff_weights(self.d, nlags))

    def spectrum(self, freq: ArrayLike) -> FloatArray:
        r"""The spectral density at the angular frequencies ``freq``; infinite at a pole.

        .. math::
            f(\lambda) = \frac{\sigma^2}{2\pi}
            \frac{|\theta(e^{-i\lambda})|^2}{|\phi(e^{-i\lambda})|^2} |2\sin(\lambda/2)|^{-2d}

        For a process that is not stationary the same formula gives the pseudo-spectrum.
        """
        freq = as_floats(freq, "freq")
        if not np.isfinite(freq).all():
            raise ValueError("freq has NaN or infinite values; pass frequencies in radians")
        z = np.exp(-1j * freq)
        top, bottom = (np.abs(np.polyval(polynomial(c)[::-1], z)) for c in (self.ma, -self.ar))
        with np.errstate(divide="ignore", invalid="ignore"):
            memory = np.abs(2 * np.sin(freq / 2)) ** (-2 * self.d)
            return self.sigma2 / (2 * np.pi) * (top / bottom) ** 2 * memory

    def acvf(self, nlags: int) -> FloatArray:
        """Exact autocovariances at lags 0 to ``nlags``, in time proportional to ``nlags``."""
        if self._differenced()[0]:
            raise ValueError(
                f"d = {self.d:g} is not stationary, so there are no autocovariances; "
                "difference the process until d < 0.5"
            )
        nlags = as_int(nlags, "nlags")
        return self.sigma2 * covariance.autocovariances(self.ar, self.d, self.ma, nlags)

    def acf(self, nlags: int) -> FloatArray:
        """Exact autocorrelations at lags 0 to ``nlags``."""
        gamma = self.acvf(nlags)
        return gamma / gamma[0]

    def pacf(self, nlags: int) -> FloatArray:
        """Exact partial autocorrelations at lags 0 to ``nlags``; that at lag 0 is one."""
        return acvf_to_pacf(self.acf(nlags))

    def loglik(self, x: ArrayLike) -> float:
        r"""The exact Gaussian log-likelihood of ``x``, in :math:`O(n \log n)`.

        .. math:: -\tfrac12 \big(n \ln 2\pi + \ln|\Sigma| + (x - \mu)'\Sigma^{-1}(x - \mu)\big)

        For :math:`d \ge 1/2` it is the log-likelihood of the differenced series.
        """
        whole, process = self._differenced()
        d = as_float(process.d, "d (for a likelihood)", -1.5)
        values, _ = as_series(x, min_length=whole + 1, allow_constant=True)
        ma, sigma2, zeros = self.ma, self.sigma2, self.ma_roots
        if (inside := np.abs(zeros) < 1 - 1e-7).any():  # the invertible twin has the same law
            sigma2 /= np.prod(np.abs(zeros[inside])) ** 2
            ma = np.poly(np.where(inside, zeros.conj(), 1 / zeros)).real[1:].astype(float)
        centred = np.diff(values, whole) - self.mean
        forms, logdet = ExactLikelihood(centred[None])(self.ar[None], np.array([d]), ma[None])
        if not (np.isfinite(logdet[0]) and forms.item() >= 0):
            raise ValueError(
                "ar has roots so near the unit circle that the covariance matrix is numerically "
                "singular; express unit roots through d"
            )
        return gaussian_loglik(len(centred), forms.item(), logdet[0], sigma2)

    def simulate(
        self,
        n: int,
        size: int | None = None,
        rng: Rng = None,
        innovations: Any = None,
        *,
        method: str = "circulant",
        truncation: int | None = None,
    ) -> FloatArray:
        r"""Sample paths: an array of shape ``(n,)``, or ``(size, n)``.

        Gaussian paths are exact, with no burn-in and no truncation. For :math:`d \ge 1/2` a
        stationary path is summed, starting from zero.

        Parameters
        ----------
        n : int
            The length of a path.
        size : int, optional
            The number of independent paths.
        rng : int or numpy.random.Generator, optional
            A seed or a generator.
        innovations : law, optional
            An object with ``rvs``, such as `.Stable` or a frozen SciPy distribution. Its draws,
            times ``sqrt(sigma2)``, are the :math:`\varepsilon_t`. If its tails have an index
            :math:`\alpha < 2`, the fractional part of ``d`` must be below :math:`1 - 1/\alpha`.
        method : {"circulant", "hosking"}
            For Gaussian paths. Circulant embedding takes :math:`O(n \log n)`; where it fails, an
            exact method of the same order takes over. Hosking's recursion takes :math:`O(n^2)`.
        truncation : int, optional
            With ``innovations``, the number drawn before the sample. For ARMA this is a burn-in,
            by default long enough to forget the start to 12 digits. For fractional ``d`` it is
            the last lag of the moving average, by default the larger of 10,000 and ``5 * n``.
            What that omits dies away slowly: see `truncation_error`.

        Examples
        --------
        >>> from scipy import stats
        >>> process = lm.ARFIMA(ar=[0.5], d=0.2)
        >>> process.simulate(100, rng=1, innovations=stats.t(5)).shape
        (100,)
        """
        paths = np.empty((1 if size is None else as_int(size, "size", 1), as_int(n, "n", 1)))
        one_of(method, "method", ("circulant", "hosking"))
        whole, process = self._differenced()
        generator = np.random.default_rng(rng)
        if innovations is not None:
            if method == "hosking":
                raise ValueError("method='hosking' is for Gaussian paths; drop it or innovations")
            if not callable(getattr(innovations, "rvs", None)):
                raise ValueError("innovations must be a law with .rvs, such as lm.Stable(1.7)")
            check_summable(self.d, tail_index(innovations))
            process._filter_draws(paths, innovations, truncation, generator)
        elif truncation is not None:
            raise ValueError("truncation needs innovations; Gaussian paths are exact without it")
        elif method == "hosking":
            gamma = process.acvf(paths.shape[1] - 1) / self.sigma2
            simulation.hosking(paths, gamma, generator)
        else:
            simulation.exact(paths, self.ar, process.d, self.ma, generator)
        paths *= math.sqrt(self.sigma2)
        paths += self.mean
        for _ in range(whole):
            paths.cumsum(axis=1, out=paths)
        return paths[0] if size is None else paths

    def _memory_length(self, alpha: float) -> int:
        """Lags after which the ARMA part's omitted weights have 1e-12 of its scale."""
        decay = np.log(np.abs(self.ar_roots).min(initial=np.inf))
        return len(self.ar) + len(self.ma) + math.ceil((30 + 5 * len(self.ar) / alpha) / decay)

    def _filter_draws(
        self, paths: FloatArray, law: Any, truncation: int | None, rng: np.random.Generator
    ) -> None:
        if truncation is None:
            truncation = self._memory_length(tail_index(law))
            if truncation > _LONGEST_BURN_IN:
                raise ValueError(
                    f"ar is so near a unit root that the burn-in would be {truncation} steps; "
                    "choose one with truncation=, or express the unit root through d"
                )
            if self.d:
                truncation = max(truncation, 10_000, 5 * paths.shape[1])
        truncation = as_int(truncation, "truncation")
        if self.d:
            simulation.moving_average(paths, self.psi(truncation), law, rng)
        else:
            simulation.recursive(paths, self.ar, self.ma, law, truncation, rng)

    def truncation_error(self, truncation: int, *, alpha: float = 2.0) -> float:
        r"""The share of the process that a moving average cut at lag ``truncation`` omits.

        .. math:: \sum_{j > M} |\psi_j|^\alpha \Big/ \sum_{j \ge 0} |\psi_j|^\alpha

        This is a share of the variance for :math:`\alpha = 2`, and of the scale to the power
        :math:`\alpha` for stable innovations. It falls like :math:`M^{1 - \alpha(1 - d)}`. What
        is omitted is the remote past, which mostly shifts the level of a whole path.

        Examples
        --------
        >>> round(lm.ARFIMA(d=0.2).truncation_error(10_000, alpha=1.7), 4)
        0.0061
        """
        truncation = as_int(truncation, "truncation")
        alpha = as_float(alpha, "alpha", 0, 2, "right")
        check_summable(self.d, alpha)
        process = self._differenced()[1]
        last = max(2 * truncation, 100_000, min(process._memory_length(alpha), _LONGEST_BURN_IN))
        powers = np.abs(process.psi(last)) ** alpha
        omitted = powers[truncation + 1 :].sum()
        if not process.d.is_integer():  # beyond the last lag the weights follow their power law
            exponent = alpha * (1 - process.d)
            omitted += powers[-1] * (last / (exponent - 1) - 0.5)
        return float(omitted / (omitted + powers[: truncation + 1].sum()))
