"""Starting points for Whittle's objective: the valleys of a grid."""

from functools import cache, lru_cache
from itertools import product

import numpy as np

from ...models.spec import PACF_LIMIT, Spec
from ...numerics.levinson import acvf_to_pacf, pacf_to_ar
from ...series.checks import FloatArray
from .objective import WhittleObjective

# Grid points along each MA coordinate, by order. Further coordinates start at zero.
_MA_LEVELS = ((), (21,), (13, 13), (7, 7, 7), (5, 5, 5, 5), (5, 5, 3, 3, 3))


def _valleys(surface: FloatArray) -> np.ndarray:
    """Where no neighbour along a grid axis is lower. The first axis counts the series."""
    lowest = np.ones(surface.shape, bool)
    for axis in range(1, surface.ndim):
        along, view = surface.swapaxes(0, axis), lowest.swapaxes(0, axis)
        rises = along[1:] >= along[:-1]
        view[:-1] &= rises
        view[1:] &= ~rises
    return lowest


@lru_cache(maxsize=64)
def _d_grid(low: float, high: float, per_unit: int) -> FloatArray:
    return np.linspace(low, high, 1 + int(np.ceil((high - low) * per_unit)))


@cache
def _ma_grid(q: int) -> tuple[tuple[int, ...], FloatArray, FloatArray]:
    """The shape of the grid, its partial autocorrelations, and their polynomials' weights."""
    levels = _MA_LEVELS[min(q, len(_MA_LEVELS) - 1)]
    axes = [np.cos(np.pi * (np.arange(k) + 0.5) / k) for k in levels]
    pacf = np.array(list(product(*axes, *[[0.0]] * (q - len(levels)))))
    return levels, pacf, pacf_to_ar(pacf)


def grid_starts(objective: WhittleObjective, spec: Spec) -> tuple[np.ndarray, FloatArray]:
    """Rows and starting points for ``spec``, which is the objective's model or nested in it.

    The grid is over d and the MA part, and seasonal terms start at zero. The AR part needs no grid.
    Given the rest, the Yule–Walker equations of the filtered periodogram minimise the mean of I/g,
    and the whole grid is one matrix product.
    """
    p, q, (low, high), size = spec.p, spec.q, spec.d_bounds, len(objective.mass)
    ds = _d_grid(low, high, 10 if q else 20)
    levels, ma, weights = _ma_grid(q)
    real, imag = objective.response(weights)
    gain = real**2 + imag**2
    filtered = objective.mass[:, None] * np.exp(ds[:, None] * objective.log_gain)
    basis = (objective.waves[1][0][: p + 1] / gain[:, None]).reshape(-1, len(objective.freq))
    acvf = (filtered.reshape(size * len(ds), -1) @ basis.T).reshape(size, len(ds), len(ma), p + 1)
    ar = acvf_to_pacf(acvf, PACF_LIMIT)[..., 1:]
    # The variance of the errors, φ(1) and φ(−1) all follow from the partial autocorrelations.
    surface, at_zero, at_pi = acvf[..., 0], np.ones(1), np.ones(1)
    for lag in range(1, p + 1):
        below, above = 1 - ar[..., lag - 1], 1 + ar[..., lag - 1]
        surface = surface * below * above
        at_zero, at_pi = at_zero * below, at_pi * (above if lag % 2 else below)
    # ln|φ|² sums to nearly zero round the circle, so its mean over (0, π) is what the
    # frequencies 0 and π leave behind.
    least, log_weights = objective.weights[0] / 2, objective.log_weights
    surface = np.log(surface) + np.log(gain) @ log_weights
    surface -= ds[:, None] * (objective.log_gain @ log_weights)
    surface += log_weights[0] * np.log(np.maximum(at_zero, least) * np.maximum(at_pi, least))

    valleys = _valleys(surface.reshape(size, len(ds), *levels)).reshape(size, -1)
    depth = np.where(valleys, surface.reshape(size, -1), np.inf)
    chosen = np.argsort(depth, axis=1, kind="stable")[:, : 4 + 4 * q * (p + 1)]
    rows, rank = np.nonzero(valleys[np.arange(size)[:, None], chosen])
    i, j = np.divmod(chosen[rows, rank], len(ma))
    whole = objective.spec
    points = whole.embed(np.column_stack([ds[i], ar[rows, i, j], ma[j]]), Spec(p, q, (low, high)))
    if spec.fixed or spec.seasonal_p or spec.seasonal_q:  # the grid ignores these: add white noise
        rows, points = np.append(rows, range(size)), np.vstack([points, 0 * points[:size]])
        points = np.array([whole.from_pacf(point) for point in points]) if spec.fixed else points
    return rows, points
