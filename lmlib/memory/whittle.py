"""The local Whittle estimate of d: plain, detrended, tapered or robust to level shifts."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, optimize

from ..series.checks import FloatArray, as_int, one_of, warn
from ..series.spectral import fourier_frequencies
from .cycles import band_and_beyond, cycle_notes
from .inputs import (
    bandwidth,
    centred_log_frequencies,
    low_ordinates,
    polynomials,
    require_noise,
    standardise,
)
from .results import LogLogPoints, MemoryEstimate, range_notes

LOWEST, HIGHEST = -1.0, 2.5


def minimise_local_whittle(power: FloatArray, nu: FloatArray | None = None) -> float:
    """The root of the local Whittle score. The objective is convex, so there is only one."""
    nu = centred_log_frequencies(len(power)) if nu is None else nu
    weighted = nu * power

    def score(d: float) -> float:
        tilt = np.exp(2 * d * nu)
        return float(weighted @ tilt / (power @ tilt))

    if score(LOWEST) >= 0:
        return LOWEST
    if score(HIGHEST) <= 0:
        return HIGHEST
    return float(optimize.brentq(score, LOWEST, HIGHEST, xtol=1e-13))


def detrend(values: FloatArray, trend: int) -> FloatArray:
    """The residuals from a polynomial of degree ``trend``."""
    if not as_int(trend, "trend", 0, 3):
        return values
    basis = polynomials(len(values), int(trend))
    residuals = values - basis @ (basis.T @ values)
    require_noise(residuals.std())
    return residuals


def allow_for_trend(estimate: MemoryEstimate, trend: int) -> MemoryEstimate:
    """A polynomial takes power from the lowest frequencies, which lowers d and its precision."""
    if not trend:
        return estimate
    m, n, nu = estimate.m, estimate.n, centred_log_frequencies(estimate.m)
    transforms = fft.rfft(polynomials(n, int(trend)), axis=0)[1 : m + 1]
    lost = np.sum(np.abs(transforms) ** 2, axis=1) / n
    information = nu**2 @ (1 - lost)
    error = estimate.se * float(np.sqrt(nu @ nu / information))
    return replace(
        estimate,
        standard_errors={**estimate.standard_errors, "finite-sample": error},
        details={**estimate.details, "trend": trend},
        _bias_line=(float(nu @ lost / (2 * information)), 1.0),
    )


def _tapered(values: FloatArray, m: int) -> tuple[float, dict[str, float]]:
    """Hurvich and Chen's estimate, from tapered differences, and its standard errors."""
    steps = np.diff(values)
    require_noise(steps.std())
    size = len(steps)
    taper = (1 - np.exp(-2j * np.pi * (np.arange(size) + 0.5) / size)) / 2
    power = np.abs(fft.fft(taper * steps)[1 : m + 1]) ** 2
    # The taper mixes frequencies j and j + 1. So the ordinate stands at j + 1/2, and has a
    # correlation of 1/4 with the next.
    nu = np.log(np.arange(1, m + 1) + 0.5)
    nu -= nu.mean()
    d = minimise_local_whittle(power * np.exp(-2 * nu), nu)
    error = np.sqrt(nu @ nu + nu[1:] @ nu[:-1] / 2) / (2 * nu @ nu)
    return d, {"finite-sample": float(error), "asymptotic": (1.5 / (4 * m)) ** 0.5}


def _with_shifts(power: FloatArray) -> tuple[float, dict[str, float]]:
    """Hou and Perron's estimate, and its standard errors."""
    m = len(power)
    log_j = np.log(np.arange(1, m + 1))

    def parts(d: ArrayLike, log_theta: ArrayLike) -> tuple[FloatArray, FloatArray]:
        return np.exp(np.multiply(d, -2 * log_j)), np.exp(log_theta - 2 * log_j)

    def objective(point: ArrayLike) -> FloatArray:
        shape = np.add(*parts(*np.asarray(point)[..., None]))
        return np.log(np.mean(power / shape, axis=-1)) + np.mean(np.log(shape), axis=-1)

    # The objective is flat where the shifts vanish, so the search starts from the best of a grid.
    grid = np.reshape(np.meshgrid(np.arange(-0.9, 1, 0.15), np.arange(-4, 16, 1.5)), (2, -1))
    start, bounds = grid[:, objective(grid).argmin()], [(LOWEST, 1), (-20, 30)]
    found = optimize.minimize(objective, start, bounds=bounds, tol=1e-12)
    plain = minimise_local_whittle(power)
    point = min(found.x, [plain, -np.inf], key=lambda point: float(objective(point)))
    # Fisher's information on d, less what the scale and the size of the shifts take of it.
    memory, shifts = parts(*point)
    of_d = -2 * log_j * memory / (memory + shifts)
    others = np.column_stack([np.ones(m), np.exp(-2 * log_j) / (memory + shifts)])
    others /= others.max(axis=0)
    own = of_d - others @ np.linalg.lstsq(others, of_d)[0]
    errors = {"finite-sample": float(1 / np.linalg.norm(own)), "asymptotic": 0.5 / m**0.5}
    return float(point[0]), errors


def as_estimate(
    method: str, d: float, spectrum: FloatArray, m: int, n: int, scale: float, highest: float | None
) -> MemoryEstimate:
    """The result, with a caution if d is on a boundary or above the method's ``highest``."""
    power, nu = spectrum[:m], centred_log_frequencies(m)
    notes = () if highest is None else range_notes(d, highest)
    if d in (LOWEST, HIGHEST):
        remedy = "sum" if d < 0 else "difference"
        notes = (
            f"The estimate of d is on the boundary {d:g} of the search, so its standard error "
            f"means nothing; {remedy} the series and estimate again.",
        )
        warn(notes[0])
    units, tilt = 2 * math.log(scale), 2 * d * nu
    points = LogLogPoints(
        np.log(fourier_frequencies(n, m)),
        np.log(power, out=np.full(m, np.nan), where=power > 0) + units,
        math.log(power @ np.exp(tilt) / m) + units - tilt,
        np.full(m, math.log(power.sum() / m) + units),
        "frequency (radians)",
        "periodogram",
    )
    errors = {"finite-sample": 0.5 / math.sqrt(nu @ nu), "asymptotic": 0.5 / m**0.5}
    notes += cycle_notes(spectrum, n, m)
    return MemoryEstimate(method, d, m, n, errors, points, notes=notes, _df=m - 1)


def local_whittle(
    x: ArrayLike, m: int | None = None, *, trend: int = 0, taper: bool = False, shifts: bool = False
) -> MemoryEstimate:
    r"""Robinson's local Whittle (Gaussian semiparametric) estimate, the minimiser of

    .. math:: R(d) = \ln\Big(\frac1m\sum_{j=1}^m \lambda_j^{2d} I(\lambda_j)\Big)
                     - \frac{2d}{m}\sum_{j=1}^m \ln\lambda_j .

    It is asymptotically normal for :math:`-1/2 < d < 3/4`; beyond that use
    `exact_local_whittle`. The search covers :math:`[-1, 2.5]`.

    Parameters
    ----------
    x : array_like
        The series.
    m : int, optional
        The number of Fourier frequencies, by default the whole part of :math:`n^{0.65}`.
    trend : int
        First remove a polynomial trend of this degree, up to 3. That lowers the estimate a little,
        and the interval and the test allow for it.
    taper : bool
        Hurvich and Chen's form, which differences the series and multiplies it by
        :math:`(1 - e^{2\pi i(t - 1/2)/n})/2`. It serves for :math:`-1/2 < d < 3/2` and ignores a
        linear trend, at the price of half as much variance again.
    shifts : bool
        Hou and Perron's form, which fits :math:`\lambda^{-2d} + \theta\lambda^{-2}/n` in place of
        :math:`\lambda^{-2d}`. The added term takes up level shifts and trends. It is meant for
        :math:`d < 1/2`, and cannot be combined with ``taper``.

    Notes
    -----
    ``se`` is :math:`1/\sqrt{4\sum\nu_j^2}`, with :math:`\nu_j` the centred :math:`\ln j`, and
    the interval takes Student's :math:`t` on :math:`m - 1` degrees of freedom. It covers about 95%
    of the time from :math:`n = 20` up. The limit :math:`1/\sqrt{4m}`, which is
    ``standard_errors["asymptotic"]``, covers 91% at :math:`n = 500`. With ``taper`` the error
    allows for the correlation of neighbouring ordinates, and with ``shifts`` for not knowing
    :math:`\theta`.

    Examples
    --------
    >>> lm.local_whittle(lm.datasets.load("nile"))
    Local Whittle estimate: d = 0.4090, se = 0.0673, m = 68
    >>> shifted = np.random.default_rng(0).normal(size=2000) + np.repeat([0, 1], 1000)
    >>> [round(lm.local_whittle(shifted, shifts=robust).d, 2) for robust in (False, True)]
    [0.35, -0.06]
    """
    if one_of(taper, "taper", [False, True]) & one_of(shifts, "shifts", [False, True]):
        raise ValueError("taper and shifts are different estimators; choose one of them")
    values, _, scale = standardise(x, stationary=not (trend or taper or shifts))
    n = len(values)
    m = bandwidth(m, n, 0.65)
    values = detrend(values, trend)
    spectrum = band_and_beyond(values, m)
    power = low_ordinates(spectrum, m)
    if taper:
        d, errors = _tapered(values, m)
        estimate = as_estimate("Tapered local Whittle", d, spectrum, m, n, scale, 1.5)
        estimate = replace(estimate, standard_errors=errors)
    elif shifts:
        d, errors = _with_shifts(power)
        estimate = as_estimate("Hou–Perron local Whittle", d, spectrum, m, n, scale, 0.5)
        estimate = replace(estimate, standard_errors=errors)
    else:
        d = minimise_local_whittle(power)
        estimate = as_estimate("Local Whittle", d, spectrum, m, n, scale, 0.75)
    return allow_for_trend(estimate, trend)
