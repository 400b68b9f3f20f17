"""Where the searches of a Gaussian likelihood begin. Starts are points, not coordinates."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.signal import detrend

from ..models.spec import MA, D, Spec
from ..numerics.arrays import FloatArray
from ..numerics.newton import Optimum
from .objective import Objective
from .whittle.starts import Starts, whittle_starts, with_roots

_SHORT, _SHORT_AUTOREGRESSION, _SCATTERED = 250, 1000, 10
_APART = 0.03  # a start this far from the others, in some entry, is a new one


def start_at(point: FloatArray) -> Optimum:
    """A start of which nothing but its place is known."""
    return Optimum(point, np.inf, False)


def _from_whittle(objective: Objective, spec: Spec, log_term: float) -> Starts:
    """Whittle's likelihood is poor for d far below that of its series, which is then summed."""
    m, series = objective.differences, objective.sample.rows[0]
    low, high = spec.d_bounds
    if not m or low >= m - 0.5 or (low == high and low >= m - 1):
        return whittle_starts(series, spec, m, log_term)
    levels = series.cumsum()
    levels = detrend(levels) if len(objective.sample.basis) > objective.sample.gaps else levels
    below = whittle_starts(levels, spec.with_d(low, min(high, m - 0.5)), m - 1, log_term)
    if high <= m - 0.5:
        return below
    above = whittle_starts(series, spec.with_d(m - 0.5, high), m, log_term)
    return Starts(below.modes + above.modes, below.guesses + above.guesses)


def _damped(modes: Sequence[Optimum], objective: Objective) -> list[FloatArray]:
    """Modes with a pair of AR roots moved off the circle, where each ordinate makes its own."""
    spec, limit = objective.spec, 1 - 6 / objective.sample.n
    if spec.p < 2 or objective.sample.n <= _SHORT or spec.fixed:
        return []
    points, place = np.array([mode.point for mode in modes]), spec.blocks["ar"].place
    points = points[np.abs(points[:, place][:, 1:]).max(axis=1) > limit]
    points[:, place] = points[:, place].clip(-limit, limit)
    return list(points)


def _without_ar(objective: Objective) -> list[Optimum]:
    """With a known mean, a start at which d alone makes the series persist.

    The sample mean then tells against a low d with a strong AR term, which Whittle's cannot see.
    """
    spec, is_known = objective.spec, "mean" in objective.sample.held and objective.kind != "reml"
    if not (is_known and spec.p and spec.free[D]) or spec.fixed:
        return []
    nested = replace(spec, p=0)
    return [start_at(spec.embed(_from_whittle(objective, nested, 1).modes[0].point, nested))]


def _with_unit_root(objective: Objective, mode: FloatArray) -> list[Optimum]:
    """If the ``mode`` has an AR root near one, a start from the differences, with such a root.

    Conditional squares may be least at such a root, where Whittle's likelihood says little of d.
    """
    spec, series = objective.spec, objective.sample.rows[0]
    is_near = spec.p and mode[spec.names.index("ar1")] > 0.9
    if objective.kind != "css" or not is_near or spec.fixed:
        return []
    nested = replace(spec, p=spec.p - 1)
    best = whittle_starts(np.diff(series), nested, objective.differences, 1).modes[0].point
    return [start_at(with_roots(spec.embed(best, nested), spec, ar=1 - 1 / len(series)))]


def _scattered(objective: Objective, d: float) -> list[Optimum]:
    """Starts spread over the whole region, for a short series with two or more MA terms.

    There roots near the circle make many narrow modes, and Whittle's are a poor guide.
    """
    spec = objective.spec
    if spec.q < 2 or objective.sample.n > _SHORT or spec.fixed:
        return []
    from scipy.stats import qmc

    cube = qmc.Halton(len(spec.names) - 1, scramble=False).random(_SCATTERED + 1)[1:]
    return [start_at(np.append(d, 1.8 * corner - 0.9)) for corner in cube]


def _inward(starts: Sequence[Optimum], objective: Objective) -> list[Optimum]:
    """Starts moved off the edges, where the exact likelihood vanishes or has no slope."""
    n, moved = objective.sample.n, []
    low, high = objective.spec.box(1 - 0.5 / n)
    high[D] = np.clip(objective.differences + 0.5 - 0.3 / np.sqrt(n), low[D], high[D])
    for start in starts:
        point = start.point.clip(low, high)
        moved.append(start if (point == start.point).all() else start_at(point))
    return moved


def first_starts(objective: Objective, alone: bool) -> tuple[list[Optimum], list[Optimum]]:
    """The starts that are always followed, and guesses, which are followed if they look good.

    Whittle's likelihood resembles the restricted one, and the exact one with a known mean. Without
    its log term it resembles the exact one with an estimated mean, but loses modes to the edges;
    half the term keeps most. A search that is ``alone``, with no hints, uses both forms where
    modes are many or shallow.
    """
    spec, sample = objective.spec, objective.sample
    many = min(spec.p, spec.q) > 1
    shallow = spec.free.sum() > 1 and sample.n <= (_SHORT if spec.q else _SHORT_AUTOREGRESSION)
    fits_mean = objective.kind != "reml" and "mean" not in sample.held
    nearest, other = (0.5, 1) if fits_mean else (1, 0.5)
    modes, guesses = _from_whittle(objective, spec, nearest)
    if alone and (many or shallow):
        for mode in _from_whittle(objective, spec, other).modes:
            if all(np.abs(mode.point - each.point).max() > _APART for each in modes):
                modes.append(mode)
    guesses += _damped(modes, objective)
    modes += _scattered(objective, modes[0].point[D]) + _without_ar(objective)
    modes += _with_unit_root(objective, modes[0].point)
    starts = _inward([*modes, *map(start_at, guesses)], objective)
    return starts[: len(modes)], starts[len(modes) :]


def off_the_circle(point: FloatArray, objective: Objective) -> list[Optimum]:
    """If the point has an MA root on the circle, starts with that root further in.

    The likelihood is symmetric about such a root, so a search may stop there at a saddle, or at a
    lesser mode than one close by.
    """
    n, starts = objective.sample.n, []
    for block in objective.spec.blocks.values():
        pacf = point[block.place]
        if block.sign == MA and not block.direct and np.abs(pacf).max() > 1 - 1 / n:
            for limit in np.maximum([1 - 2 / n, 1 - 6 / n], 0.5):
                moved = point.copy()
                moved[block.place] = pacf.clip(-limit, limit)
                starts.append(start_at(moved))
    return starts
