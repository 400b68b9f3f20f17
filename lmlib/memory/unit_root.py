"""The augmented Dickey–Fuller and KPSS tests, read as a pair.

statsmodels has both, and the tests hold these to its statistics and lags. They are computed here
because its ``adfuller`` stores a regression for every lag it tries, which takes seconds and
hundreds of megabytes from a few tens of thousands of values on, and because its ``kpss`` clips
the p-value to [0.01, 0.1], which rules out a two-sided test.
"""

import textwrap
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy import fft

from ..series.checks import FloatArray, as_float, as_int, one_of
from ..series.correlation import autocovariances
from ..series.results import HypothesisTest
from .contest import Contender
from .distributions import kpss_upper_tail
from .inputs import require_noise, standardise
from .rescaled_range import bartlett_variance
from .results import tail_probability

#: A shorter series gets fewer lags than the usual rules allow, and a finite-sample ADF p-value.
SHORT = 150
#: A series shorter than this has its ADF p-value simulated, from this many walks.
LONG, WALKS = 500, 2000
#: The MA coefficients that the steps of those walks may have.
MA_GRID = np.arange(-8, 1) / 10

VERDICTS = {
    (True, False): "consistent with short memory, d = 0",
    (False, True): "consistent with a unit root, d = 1",
    (True, True): "neither d = 0 nor d = 1: perhaps fractional d, or breaks",
    (False, False): "inconclusive: neither d = 0 nor d = 1 is rejected",
}


@dataclass(frozen=True, repr=False)
class UnitRootTests:
    """The two tests of `adf_kpss`, and what they say together.

    Attributes
    ----------
    adf, kpss : HypothesisTest
        The tests of :math:`d = 1` and of :math:`d = 0`.
    alpha : float
        The significance level behind `verdict`.
    notes : tuple of str
        What was done differently because the series is short, and what that leaves in doubt.

    Examples
    --------
    >>> pair = lm.memory.adf_kpss(lm.datasets.load("nile"))
    >>> pair.adf.pvalue < 0.05, pair.kpss.pvalue < 0.05
    (True, True)
    """

    adf: HypothesisTest
    kpss: HypothesisTest
    alpha: float
    notes: tuple[str, ...] = ()

    @property
    def verdict(self) -> str:
        """Which of the four combinations of outcomes occurred, in words."""
        return VERDICTS[self.adf.pvalue < self.alpha, self.kpss.pvalue < self.alpha]

    def __repr__(self) -> str:
        notes = "".join("\n" + textwrap.fill(f"Note: {note}", 79) for note in self.notes)
        return f"{self.adf}\n{self.kpss}\nAt the {100 * self.alpha:g}% level: {self.verdict}{notes}"


def _adf_factor(values: FloatArray, lags: int, trend: bool) -> FloatArray:
    """For each row, the Cholesky factor of the products of (1, [t], level, lagged steps, step).

    The lagged columns are never formed. Their products are those of the zero-padded steps, which
    depend on the distance alone, less the few rows at each end that the regression does not use.
    """
    steps = np.diff(values)
    # The constant absorbs any drift; left in, it would cost the cross-products their precision.
    steps -= steps.mean(axis=1, keepdims=True)
    require_noise(steps[0].std())
    size, order = steps.shape[1], np.roll(np.arange(lags + 1), -1)
    # Entry [i, j, t] is the step of series i at time t - j.
    padded = np.pad(steps, [(0, 0), (lags, lags)])
    lagged = sliding_window_view(padded, size + lags, axis=1)[:, ::-1]
    ends = np.concatenate([lagged[..., :lags], lagged[..., size:]], axis=2)[:, order]
    by_distance = np.vecdot(lagged, lagged[:, :1])
    among_steps = by_distance[:, abs(order[:, None] - order)] - ends @ ends.mT
    time = [np.linspace(-1, 1, size - lags)] if trend else []
    others = np.stack(np.broadcast_arrays(1.0, *time, values[:, lags:-1]), axis=1)
    cross = np.vecdot(others[:, :, None], lagged[:, None, :, lags:size])[..., order]
    gram = np.block([[others @ others.mT, cross], [cross.mT, among_steps]])
    with suppress(np.linalg.LinAlgError):
        factor = np.linalg.cholesky(gram)
        if np.all(factor.diagonal(0, 1, 2) ** 2 >= 1e-11 * gram.diagonal(0, 1, 2)):
            return factor
    raise ValueError(
        f"x makes the ADF regression with {lags} lags singular: it is an exact trend, cycle "
        "or recursion, or constant but for its ends. Pass a series with a random part, or "
        "fewer adf_lags"
    )


def _longest_lags(n: int) -> tuple[int, int]:
    """The most lags that the ADF and the KPSS test choose by themselves."""
    return (n // 15, n // 6) if n < SHORT else (int(np.ceil(12 * (n / 100) ** 0.25)), n - 1)


def _level_weights(factor: FloatArray, level: int) -> FloatArray:
    """The weights that give the level's coefficient from the last row of each factor."""
    return np.linalg.solve(factor[:, :-1, :-1], np.eye(factor.shape[1] - 1)[level])


def _choose_lags(values: FloatArray, trend: bool) -> np.ndarray:
    """The ADF lags for each row: by AIC, or for a short series by Ng and Perron's form of it.

    Their added penalty is large when too few lags make a unit root look stationary.
    """
    n, level = values.shape[1], 1 + trend
    longest = _longest_lags(n)[0]
    factor, rows = _adf_factor(values, longest, trend), n - 1 - longest
    # The factor's last row holds what each regressor in turn takes off the sum of squares.
    squares = np.cumsum(factor[:, -1, :level:-1] ** 2, axis=1)[:, ::-1]
    penalty = np.arange(longest + 1.0)
    if n < SHORT:
        rho = np.cumsum(_level_weights(factor, level) * factor[:, -1, :-1], axis=1)[:, level:]
        penalty = penalty + rows * (rho * factor[:, level, level, None]) ** 2 / squares
    return np.argmin(rows * np.log(squares) + 2 * penalty, axis=1)


def _adf(values: FloatArray, lags: int | None, trend: bool) -> tuple[FloatArray, np.ndarray]:
    """The t ratio and the number of lags for each row."""
    count, n = values.shape
    chosen = _choose_lags(values, trend) if lags is None else np.full(count, lags)
    ratios = np.empty(count)
    for k in set(chosen.tolist()):
        factor = _adf_factor(values[chosen == k], k, trend)
        weights = _level_weights(factor, 1 + trend)
        sigma = factor[:, -1, -1] / np.sqrt(n - k - factor.shape[1])
        error = sigma * np.linalg.norm(weights, axis=1)
        ratios[chosen == k] = np.vecdot(weights, factor[:, -1, :-1]) / error
    return ratios, chosen


def _mackinnon_pvalue(ratio: float, n: int, lags: int, trend: str) -> float:
    """MacKinnon's limiting p-value. A short series' ratio is first moved to the limit's scale."""
    from statsmodels.tsa.adfvalues import mackinnoncrit, mackinnonp

    if n < SHORT:
        # Each finite-sample critical value goes to its limit; the median hardly depends on n.
        median = {"c": -1.57, "ct": -2.18}[trend]
        finite, limit = (mackinnoncrit(1, trend, size) for size in (n - 1 - lags, np.inf))
        ratio += np.interp(ratio, [*finite, median], [*(limit - finite), 0])
    return float(mackinnonp(ratio, regression=trend))


def _likeliest_ma(values: FloatArray, trend: bool) -> float:
    """Which of `MA_GRID` best fits the steps, by the likelihood of the series' cosines.

    Only the slower half are used, since other short memory harms the test as it lowers those.
    """
    orders = np.arange(1 + trend, len(values) // 2)
    gap = 4 * np.sin(np.pi * orders / (2 * len(values))) ** 2
    shapes = Contender(1, 0, 1).spectrum({"ma1": MA_GRID[:, None]}, gap)
    scales = np.mean(fft.dct(values)[orders] ** 2 / shapes, axis=1)
    return float(MA_GRID[np.argmin(np.log(scales) + np.log(shapes).mean(axis=1))])


@lru_cache
def _null_ratios(n: int, lags: int | None, trend: bool, ma: float) -> FloatArray:
    """The ADF ratios of walks with MA(1) steps, from draws that are the same at every call."""
    rng, ratios = np.random.default_rng(0), []
    for _ in range(WALKS // 100):
        noise = rng.standard_normal((100, n + 1))
        ratios.append(_adf(np.cumsum(noise[:, 1:] + ma * noise[:, :-1], axis=1), lags, trend)[0])
    return np.concatenate(ratios)


def _simulated_pvalue(
    ratio: float, values: FloatArray, lags: int | None, trend: bool, alpha: float
) -> tuple[float, tuple[str, ...]]:
    """The lower tail among simulated walks, and a note if a stronger MA term could explain it."""
    n, likeliest = len(values), _likeliest_ma(values, trend)

    def lower_tail(ma: float) -> float:
        return float((np.sum(_null_ratios(n, lags, trend, ma) <= ratio) + 0.5) / (WALKS + 1))

    # White noise is a walk with a coefficient of -1, so a test that allowed for all has no power.
    allowed = max(likeliest, min(round(100 / n - 1, 1), -0.5))
    pvalue = lower_tail(allowed)
    if pvalue >= alpha or lower_tail(likeliest) < alpha:
        return pvalue, ()
    note = (
        f"The ADF test rejects a unit root whose steps have an MA coefficient of {allowed:g}, but "
        f"not one of {likeliest:g}. In {n} values that is hard to tell from a stationary series."
    )
    return pvalue, (note,)


def _kpss(values: FloatArray, lags: int | None) -> tuple[float, int]:
    n = len(values)
    if lags is None:
        gamma = autocovariances(values, int(n ** (2 / 9)))
        slope, total = 2 * np.arange(len(gamma)) @ gamma, 2 * gamma.sum() - gamma[0]
        wanted = 1.1447 * (n * (slope / total) ** 2) ** (1 / 3) if total else np.inf
        lags = int(min(wanted, _longest_lags(n)[1]))
    lags = as_int(lags, f"kpss_lags (for {n} values)", 0, n - 1)
    return float(np.sum(np.cumsum(values) ** 2) / (n**2 * bartlett_variance(values, lags))), lags


def adf_kpss(
    x: ArrayLike,
    *,
    trend: str = "c",
    adf_lags: int | None = None,
    kpss_lags: int | None = None,
    two_sided: bool = False,
    alpha: float = 0.05,
    adf_pvalue: str = "auto",
) -> UnitRootTests:
    r"""Test :math:`d = 1` by augmented Dickey–Fuller and :math:`d = 0` by KPSS.

    If both reject, a fractional :math:`d` is one explanation. The ADF statistic is the :math:`t`
    ratio of :math:`\rho`, and the KPSS statistic is :math:`\eta`, in

    .. math:: \Delta x_t = c + \rho x_{t-1} + \sum_{j=1}^k b_j \Delta x_{t-j} + e_t, \qquad
              \eta = \frac{\sum_t S_t^2}{n^2\,\hat\sigma^2(q)},

    with :math:`S_t` and :math:`\hat\sigma(q)` as in `rs_test`.

    Parameters
    ----------
    x : array_like
        The series.
    trend : {"c", "ct"}
        Allow for a constant, or for a constant and a linear trend.
    adf_lags, kpss_lags : int, optional
        :math:`k` and :math:`q`. As in statsmodels, the defaults are the AIC's choice up to
        :math:`12(n/100)^{1/4}` and the rule of Hobijn, Franses and Ooms. Below 150 values they
        are at most :math:`n/15` and :math:`n/6`: with more, both tests reject far too often. The
        ADF lags are then chosen by Ng and Perron's modified AIC.
    two_sided : bool
        Also reject for :math:`d > 1` (ADF) and :math:`d < 0` (KPSS).
    alpha : float
        The significance level for the verdict.
    adf_pvalue : {"auto", "simulated", "mackinnon"}
        ``"mackinnon"`` is statsmodels' p-value, moved below 150 values to agree with MacKinnon's
        finite-sample critical values. It supposes that the lags take up all the short memory.
        ``"simulated"`` repeats the test, choice of lags included, on 2000 walks whose steps have
        the MA(1) coefficient that fits the data. The draws are the same at every call, and the
        least p-value is 0.00025. ``"auto"`` simulates below 500 values, unless ``adf_lags`` is
        given.

    Notes
    -----
    The statistics are those of statsmodels' ``adfuller`` and ``kpss``, computed in :math:`O(n)`
    memory with the default lags. The KPSS p-value is that of the limiting distribution itself, so
    it is not confined to (0.01, 0.1). At the 5% level and 50 values, KPSS rejects an AR(1) with
    :math:`\phi = 0.5` up to 10% of the time; `diagnose` fits the short memory instead.

    A negative MA term makes a unit root look stationary. With a coefficient of -0.5 and 20 values,
    MacKinnon's p-value is below 0.05 for 18% of series, and the simulated one for about 5%. The
    price is power: white noise of that length is rejected about 40% of the time, and not 70%. No
    test can allow for every coefficient, since -1 gives white noise. The simulation allows for
    -0.5 up to 200 values, and for more with length, to -0.8 from 400. A note says when a
    rejection would not stand against a stronger coefficient that fits better, down to -0.8.

    Examples
    --------
    >>> lm.memory.adf_kpss(lm.datasets.load("nile")).verdict
    'neither d = 0 nor d = 1: perhaps fractional d, or breaks'
    """
    values = standardise(x, stationary=False).values
    n = len(values)
    sloped = one_of(trend, "trend", ["c", "ct"]) == "ct"
    alpha = as_float(alpha, "alpha", 0, 1, "neither")
    one_of(adf_pvalue, "adf_pvalue", ["auto", "simulated", "mackinnon"])
    if sloped:
        time = np.linspace(-1, 1, n)
        values -= time * (time @ values) / (time @ time)
    if adf_lags is not None:
        adf_lags = as_int(adf_lags, f"adf_lags (for {n} values)", 0, n // 2 - sloped - 2)
    ratios, chosen = _adf(values[None], adf_lags, sloped)
    ratio, lags = float(ratios[0]), int(chosen[0])
    eta, kpss_lags = _kpss(values, kpss_lags)
    if adf_pvalue == "simulated" or (adf_pvalue == "auto" and adf_lags is None and n < LONG):
        lower, notes = _simulated_pvalue(ratio, values, adf_lags, sloped, alpha / (1 + two_sided))
    else:
        lower, notes = _mackinnon_pvalue(ratio, n, lags, trend), ()
    upper = kpss_upper_tail(eta, sloped)
    adf = HypothesisTest(
        "Augmented Dickey–Fuller test",
        ratio,
        tail_probability(lower, 1 - lower, "two-sided" if two_sided else "less"),
        null="a unit root (d = 1)",
        alternative="d ≠ 1" if two_sided else "d < 1",
        details={"lags": lags, "trend": trend},
    )
    kpss = HypothesisTest(
        "KPSS test",
        eta,
        tail_probability(1 - upper, upper, "two-sided" if two_sided else "greater"),
        null="short memory (d = 0)",
        alternative="d ≠ 0" if two_sided else "d > 0",
        details={"lags": kpss_lags, "trend": trend},
    )
    note = (
        "With only {} values, the default lags are limited to {} (ADF) and {} (KPSS), and the ADF "
        "p-value allows for the sample size."
    )
    if n < SHORT:
        notes = (note.format(n, *_longest_lags(n)), *notes)
    return UnitRootTests(adf, kpss, alpha, notes)
