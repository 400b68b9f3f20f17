"""Detrended fluctuation analysis."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, special

from ..series.checks import FloatArray, as_int
from ..series.spectral import ordinates
from .cycles import cycle_notes
from .inputs import block_lengths, polynomials, require_noise, standardise
from .regression import ols_error, slope_weights
from .results import LogLogPoints, MemoryEstimate

#: The jackknife leaves out each of this many stretches of the series in turn.
STRETCHES = 8


def _block_variances(profile: FloatArray, k: int, order: int) -> tuple[FloatArray, FloatArray]:
    """The mean square about a polynomial in each block of ``k``, and the middle of each block.

    The series is cut once from its start and once from its end, so that no value is left out.
    """
    n, basis = len(profile), polynomials(k, order)
    used = n // k * k
    blocks = np.concatenate([profile[:used], profile[n - used :]]).reshape(-1, k)
    residuals = blocks - blocks @ basis @ basis.T
    middles = np.arange(k / 2, used, k)
    return np.mean(residuals**2, axis=1), np.concatenate([middles, middles + n - used])


def expected_fluctuation(k: int, order: int, d: float) -> float:
    """The root of the mean of F(k)² for fractional noise, up to a factor that depends on d alone.

    Removing a polynomial leaves a quadratic form in the variances of sums of 0, 1, ... values.
    Their closed form is continued here beyond d = 1/2, where it only changes sign.
    """
    variances = special.poch(np.arange(k) - d, 1 + 2 * d)
    basis = polynomials(k, order)
    form = np.sum(basis * linalg.matmul_toeplitz(variances - variances[0], basis))
    return float(np.sqrt(abs(form) / k))


def dfa(
    x: ArrayLike, *, order: int = 1, start: int = 8, factor: float = 2**0.5, min_blocks: int = 8
) -> MemoryEstimate:
    r"""Detrended fluctuation analysis: :math:`H = d + 1/2` from the growth of :math:`F(k)`.

    The partial sums :math:`S_t` of the series are cut into blocks of :math:`k`, and a polynomial
    :math:`\hat S_t` is fitted in each. Under long memory

    .. math:: F(k) = \Big(\operatorname{mean}_t\,(S_t - \hat S_t)^2\Big)^{1/2} \propto k^{d + 1/2},

    and the estimate is the least-squares slope on logarithmic axes. Unlike `hurst` it serves for
    :math:`-1/2 < d < 3/2`.

    Parameters
    ----------
    x : array_like
        The series.
    order : int
        The degree of the polynomials, from 1 to 3. A trend of lower degree in ``x`` has no effect.
    start : int
        The shortest block, at least ``order + 3``.
    factor : float
        The ratio of one block length to the one before, at least 1.1.
    min_blocks : int
        Stop at the last length that gives this many blocks; at least 4.

    Returns
    -------
    MemoryEstimate
        ``H`` is the slope, which is often called :math:`\alpha`.

    Notes
    -----
    The points are correlated, so ``standard_errors["ols"]`` is far too small. ``se`` is the
    jackknife's, leaving out each eighth of the series in turn. The test allows for the bias that
    fractional noise would give, and the interval is lengthened on one side for it. Neither allows
    for short memory, which bends the line at short blocks.

    Examples
    --------
    >>> round(lm.memory.dfa(lm.datasets.load("nile")).H, 2)
    0.85
    """
    values, _, scale = standardise(x, stationary=False)
    n, order = len(values), as_int(order, "order", 1, 3)
    start, min_blocks = as_int(start, "start", order + 3), as_int(min_blocks, "min_blocks", 4)
    lengths = block_lengths(n, start, factor, min_blocks)
    if len(lengths) < 3:
        raise ValueError(
            f"x is too short: its {n} values give {len(lengths)} block lengths and the line needs "
            "3; lower start, factor or min_blocks"
        )
    profile, totals, counts = np.cumsum(values), [], []
    for k in lengths:
        variances, middles = _block_variances(profile, k, order)
        stretch = (middles * STRETCHES / n).astype(int)
        totals.append(np.bincount(stretch, variances, STRETCHES))
        counts.append(np.bincount(stretch, minlength=STRETCHES))
    # Column 0 takes in every stretch, and each later column all but one.
    included = np.column_stack([np.ones(STRETCHES), 1 - np.eye(STRETCHES)])
    fluctuations = np.sqrt((totals @ included) / (counts @ included))
    require_noise(fluctuations.min())

    log_k, response = np.log(lengths), np.log(scale * fluctuations[:, 0])
    weights = slope_weights(log_k)
    slope, *left_out = weights @ np.log(fluctuations)
    fitted = response.mean() + slope * (log_k - log_k.mean())
    errors = {
        "finite-sample": float(np.sqrt((STRETCHES - 1) * np.var(left_out))),
        "ols": ols_error(weights, response - fitted),
    }
    require_noise(errors["finite-sample"])

    def expected(d: float) -> FloatArray:
        return np.log([expected_fluctuation(k, order, d) for k in lengths])

    # The line through two values of d near the estimate; they avoid the zeros at -1/2 and 1/2.
    near = np.clip(round(slope - 0.5, 1), -0.4, 1.4) + np.array([-0.05, 0.05])
    gain, offset = np.polyfit(near, [weights @ expected(d) - 0.5 for d in near], 1)
    white = expected(0.0)
    points = LogLogPoints(
        log_k, response, fitted, white - white[0] + fitted[0], "block length", "fluctuation", "H"
    )
    return MemoryEstimate(
        "DFA",
        float(slope - 0.5),
        len(lengths),
        n,
        errors,
        points,
        details={"order": order, "block lengths": tuple(lengths)},
        notes=cycle_notes(ordinates(values), n),
        _bias_line=(float(offset), float(gain)),
        _df=STRETCHES - 3,  # neighbouring stretches share blocks, which costs about two
    )
