"""Qu's test of true long memory against level shifts and smooth trends."""

import numpy as np
from numpy.typing import ArrayLike

from ..series.checks import one_of
from ..series.results import HypothesisTest
from ..series.spectral import ordinates
from .distributions import QU_QUANTILES, qu_upper_tail
from .inputs import bandwidth, centred_log_frequencies, low_ordinates, standardise
from .whittle import minimise_local_whittle


def qu_test(x: ArrayLike, m: int | None = None, *, trim: float | None = None) -> HypothesisTest:
    r"""Qu's test that one value of :math:`d` fits all the low frequencies.

    Level shifts and smooth trends add power only at the very lowest frequencies. The test follows
    the local Whittle score as frequencies are added, and rejects if it strays far from zero:

    .. math:: W = \max_{\varepsilon m \le k \le m} \Big(\sum_{j=1}^m \nu_j^2\Big)^{-1/2}
              \Big|\sum_{j=1}^k \nu_j
              \Big(\frac{I(\lambda_j)}{\hat G\lambda_j^{-2\hat d}} - 1\Big)\Big|,

    where :math:`\hat G` and :math:`\hat d` are local Whittle estimates and :math:`\nu_j` is the
    centred :math:`\ln j`.

    Parameters
    ----------
    x : array_like
        The series.
    m : int, optional
        The number of Fourier frequencies, by default the whole part of :math:`n^{0.7}`.
    trim : {0.02, 0.05}, optional
        The fraction :math:`\varepsilon`. The default is 0.02 for more than 500 values.

    Notes
    -----
    The p-value is interpolated in simulated quantiles of the limit of :math:`W`, which are within
    0.02 of Qu's critical values. Below 0.001 it is extrapolated. The test is conservative in
    samples of a few thousand or fewer. The series is not prewhitened, so strong short memory, or
    long memory observed with noise, can also make it reject: try a smaller ``m``.

    Examples
    --------
    >>> lm.memory.qu_test(lm.datasets.load("nile")).pvalue > 0.05
    True
    >>> shifted = np.random.default_rng(0).normal(size=2000) + np.repeat([0, 1], 1000)
    >>> lm.memory.qu_test(shifted).pvalue < 0.01
    True
    """
    values = standardise(x).values
    n = len(values)
    m = bandwidth(m, n, 0.7)
    trim = (0.02 if n > 500 else 0.05) if trim is None else one_of(trim, "trim", QU_QUANTILES)
    power, nu = low_ordinates(ordinates(values), m), centred_log_frequencies(m)
    d = minimise_local_whittle(power, nu)
    flattened = power * np.exp(2 * d * nu)
    path = np.cumsum(nu * (flattened / flattened.mean() - 1)) / np.sqrt(nu @ nu)
    statistic = float(np.abs(path[max(int(trim * m + 1e-9) - 1, 0) :]).max())
    return HypothesisTest(
        name="Qu's test",
        statistic=statistic,
        pvalue=qu_upper_tail(statistic, trim),
        null="a stationary series, of short or long memory",
        alternative="level shifts or a smooth trend",
        details={"d": d, "m": m, "trim": trim},
    )
