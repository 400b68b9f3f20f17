"""The rescaled range: Hurst's and Lo's tests, and the log-log estimate of H."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..series.checks import FloatArray, as_int, one_of, warn
from ..series.correlation import autocovariances
from ..series.results import HypothesisTest
from ..series.spectral import ordinates
from .cycles import cycle_notes
from .distributions import bridge_range_tails
from .inputs import NEGLIGIBLE_POWER, Standardised, bandwidth, block_lengths, standardise, wanders
from .range_moments import log_range_covariance, log_range_sensitivity
from .regression import ols_error, slope_weights
from .results import RELATIONS, Alternative, LogLogPoints, MemoryEstimate, tail_probability
from .whittle import minimise_local_whittle

#: How far the maximum of a normal random walk falls short of a Brownian motion's, -ζ(1/2)/√(2π).
OVERSHOOT = 0.5826


def bartlett_variance(values: FloatArray, q: int) -> float:
    """Newey and West's long-run variance, from the autocovariances up to lag ``q``."""
    gamma = autocovariances(values, q)
    return float(2 * gamma @ (1 - np.arange(q + 1) / (q + 1)) - gamma[0])


def _lags(values: FloatArray, q: int | str | None) -> int:
    n = len(values)
    if q is not None and not isinstance(q, str):
        return as_int(q, f"q (for {n} values)", 0, n - 1)
    rule = one_of("newey-west" if q is None else q, "q", ["newey-west", "finmetrics", "andrews"])
    if rule == "andrews":
        rho = abs(values[1:] @ values[:-1]) / n
        return min(int((1.5 * n) ** (1 / 3) * (2 * rho / (1 - rho**2)) ** (2 / 3)), n - 1)
    return int(4 * (n / 100) ** (2 / 9 if rule == "newey-west" else 1 / 4) + 1e-9)


def rs_test(
    x: ArrayLike, q: int | str | None = None, *, alternative: Alternative = "two-sided"
) -> HypothesisTest:
    r"""Lo's modified rescaled-range test of short memory; ``q=0`` gives Hurst's statistic.

    With :math:`S_k` the sum of the first :math:`k` deviations from the mean,

    .. math:: V = \frac{\max_k S_k - \min_k S_k}{\sqrt n\,\hat\sigma(q)}, \qquad
              \hat\sigma^2(q) = \hat\gamma_0
              + 2\sum_{j=1}^q \Big(1 - \frac{j}{q+1}\Big)\hat\gamma_j .

    The p-value comes from the limit of :math:`V`, the range of a Brownian bridge. A walk seen at
    :math:`n` points has a smaller range than its limit, so for ``q=0`` the p-value is that of
    :math:`V + 1.165/\sqrt n`. With lags, in samples of a few hundred, the test of :math:`d > 0` is
    conservative.

    Parameters
    ----------
    x : array_like
        The series.
    q : int or {"newey-west", "finmetrics", "andrews"}, optional
        The number of lags, or a rule for it. The rules take the whole part of
        :math:`4(n/100)^{2/9}` (the default), of :math:`4(n/100)^{1/4}` (as S+FinMetrics does), and
        of :math:`(3n/2)^{1/3}\,|2\hat\rho_1/(1 - \hat\rho_1^2)|^{2/3}`. Only Andrews's rule adapts
        to strong short-range correlation, and it pays for that in power.
    alternative : {"two-sided", "greater", "less"}
        ``"greater"`` is long memory, :math:`d > 0`.

    Examples
    --------
    >>> test = lm.rs_test(lm.datasets.load("nile"))
    >>> round(test.statistic, 2), test.details["q"], test.pvalue < 0.001
    (2.44, 6, True)
    """
    values = standardise(x).values
    lags = _lags(values, q)
    statistic = float(
        np.ptp(np.cumsum(values)) / np.sqrt(len(values) * bartlett_variance(values, lags))
    )
    shortfall = 0.0 if lags else 2 * OVERSHOOT / np.sqrt(len(values))
    pvalue = tail_probability(*bridge_range_tails(statistic + shortfall), alternative)
    return HypothesisTest(
        name="Lo's modified R/S test" if lags else "Hurst's R/S test",
        statistic=statistic,
        pvalue=pvalue,
        null="short memory (d = 0)" if lags else "no autocorrelation",
        alternative=f"d {RELATIONS[alternative]} 0",
        details={"q": lags},
    )


def expected_rescaled_range(k: int) -> float:
    """Anis and Lloyd's exact mean of R/S for ``k`` independent normal values."""
    i = np.arange(1, k)
    return float(np.sqrt((k - i) / i).sum() / (np.sqrt(np.pi) * special.poch((k - 1) / 2, 0.5)))


def _block_ranges(values: FloatArray, k: int) -> FloatArray:
    """R/S of each whole block of ``k`` values, leaving out the constant blocks."""
    blocks = values[: len(values) // k * k].reshape(-1, k)
    blocks = blocks[(blocks != blocks[:, :1]).any(axis=1)]
    blocks = blocks - blocks.mean(axis=1, keepdims=True)
    return np.ptp(blocks.cumsum(axis=1), axis=1) / blocks.std(axis=1)


def _wandering_notes(series: Standardised, spectrum: FloatArray) -> tuple[str, ...]:
    """R/S cannot grow faster than the block, so its slope hides a d above 1/2."""
    values, centre, scale = series
    m = bandwidth(None, len(values), 0.65)
    d = minimise_local_whittle(spectrum[:m] + NEGLIGIBLE_POWER)
    if not wanders(values) and d < 0.5 + 1.5 / m**0.5:
        return ()
    note = (
        "x does not look stationary, and R/S gives H near 1 for any such series; difference it, or "
        "use lm.exact_local_whittle or lm.memory.dfa."
    )
    if not (wanders(values) and centre + scale * values.min() > 0):  # prices have their own warning
        warn(note)
    return (note,)


def hurst(
    x: ArrayLike,
    *,
    start: int = 8,
    factor: float = 2.0,
    min_blocks: int = 2,
    correct: bool = True,
    pooled: bool = False,
) -> MemoryEstimate:
    r"""Estimate :math:`H = d + 1/2` by the slope of ln(R/S) against the log of the block length.

    The series is cut into blocks of ``start``, ``start * factor``, ... values. At each length
    :math:`k` the values left over at the end, and any constant block, are not used. For short
    blocks R/S grows faster than :math:`\sqrt k` even in white noise, so by default the slope is
    measured against Anis and Lloyd's

    .. math:: E(R/S)_k = \frac{\Gamma\big(\frac{k-1}{2}\big)}{\sqrt\pi\,\Gamma\big(\frac k2\big)}
              \sum_{i=1}^{k-1}\sqrt{\frac{k-i}{i}} .

    Parameters
    ----------
    x : array_like
        The series.
    start : int
        The shortest block, at least 4.
    factor : float
        The ratio of one block length to the one before, at least 1.1.
    min_blocks : int
        Stop at the last length that gives this many blocks.
    correct : bool
        Apply the Anis–Lloyd correction. Without it white noise of length 1000 averages
        :math:`H = 0.57`.
    pooled : bool
        Fit the line to every block, not to the mean R/S at each length. The many short blocks
        then decide the slope, which is steadier but more easily misled by short memory.

    Returns
    -------
    MemoryEstimate
        ``H`` is the estimate. The interval and the test refer to ``d``; add 1/2 for :math:`H`.

    Notes
    -----
    The points of the plot are correlated and of unequal variance, so the least-squares standard
    error, ``standard_errors["ols"]``, is about half what it should be. ``se`` uses a model of their
    covariance fitted to simulated fractional noise.

    The estimate is also biased, corrected or not: at :math:`n = 1000` a change in :math:`d` moves
    it only two thirds as far. The test allows for the bias that fractional noise would give, and
    the interval is lengthened on one side for it, so the interval is not symmetric. It then covers
    at least 93% of the time for :math:`|d| \le 0.3`, where the least-squares interval covers
    between 0 and 60%. Neither allows for short memory. Prefer `local_whittle` for inference.

    Examples
    --------
    >>> nile = lm.datasets.load("nile")
    >>> round(lm.memory.hurst(nile).H, 2), round(lm.memory.hurst(nile, correct=False).H, 2)
    (0.8, 0.87)
    """
    series = standardise(x)
    values, n = series.values, len(series.values)
    found = {k: _block_ranges(values, k) for k in block_lengths(n, start, factor, min_blocks)}
    ranges = {k: r for k, r in found.items() if len(r)}
    if len(ranges) < 3:
        raise ValueError(
            f"x is too short, or too often constant: its {n} values give {len(ranges)} usable "
            "block lengths and the line needs 3; lower start, factor or min_blocks"
        )
    lengths = np.array(list(ranges), dtype=float)
    counts = np.array([len(r) for r in ranges.values()])
    # `group` gives the block length of each point of the regression.
    group = np.repeat(np.arange(len(ranges)), counts if pooled else 1)
    response = np.log(np.concatenate([r if pooled else [r.mean()] for r in ranges.values()]))
    log_k = np.log(lengths)[group]
    weights = slope_weights(log_k)

    # The mean of a logarithm is below the logarithm of the mean by half its variance.
    variance = np.diag(log_range_covariance(lengths, 0.0)) / lengths / (1 if pooled else counts)
    white_noise = (np.log([expected_rescaled_range(k) for k in ranges]) - variance / 2)[group]
    baseline = white_noise if correct else log_k / 2
    excess = response - baseline
    d = float(weights @ excess)
    fitted = baseline + excess.mean() + d * (log_k - log_k.mean())

    offset = float(weights @ (white_noise - baseline))
    gain = float(weights @ log_range_sensitivity(lengths)[group])
    covariance = log_range_covariance(lengths, (d - offset) / gain)
    loadings = np.bincount(group, weights) / np.sqrt(lengths * counts)
    errors = {
        "finite-sample": float(np.sqrt(loadings @ covariance @ loadings)),
        "ols": ols_error(weights, response - fitted),
    }
    short_memory = baseline if correct else baseline - baseline[0] + fitted[0]
    spectrum = ordinates(values)
    caution = (
        f"The estimate of d is biased: for fractional noise it averages {offset:.2f} + "
        f"{gain:.2f} d. The finite-sample interval and test allow for this."
    )
    return MemoryEstimate(
        "Corrected R/S" if correct else "R/S",
        d,
        len(ranges),
        n,
        errors,
        LogLogPoints(log_k, response, fitted, short_memory, "block length", "R/S", "H"),
        details={"block lengths": tuple(ranges)},
        notes=(caution, *_wandering_notes(series, spectrum), *cycle_notes(spectrum, n)),
        _bias_line=(offset, gain),
    )
