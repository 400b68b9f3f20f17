"""Newton's method in a trust region and within bounds, for many searches at once."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .arrays import FloatArray

_MAX_STEPS = 200
_PATIENCE = 10  # the number of steps over which the pace of a search is measured


class Derivatives(NamedTuple):
    """A function's value, gradient and Hessian."""

    value: FloatArray
    gradient: FloatArray
    hessian: FloatArray


class Optimum(NamedTuple):
    """Where a search ended, or with a leading axis on every field, where several did.

    ``value`` is the minimum, and ``row`` says which series, or which start, it belongs to. The
    ``hessian`` is from the last point that was probed, the ``anchor``, a short step away at most.
    """

    point: FloatArray
    value: Any
    converged: Any
    hessian: Any = None
    row: Any = 0
    anchor: Any = None

    def take(self, which: Any) -> "Optimum":
        """One of several, or some of them."""
        return Optimum(*(field[which] for field in self))


class Precision(NamedTuple):
    """When a search ends, and how far it may step.

    It has converged when a step promises a fall below ``tolerance``; that step is still taken if
    it is shorter than ``last_step``. Where rounding error or a flat ridge stops it first, a
    promise below ``rough`` will do.
    """

    tolerance: float
    rough: float
    last_step: float = 1e-3
    first_radius: float = 0.5
    max_radius: float = 1.0
    least_radius: float = 1e-6


class Progress(NamedTuple):
    """The searches that are still going, for a caller who may want to give some up."""

    searches: np.ndarray
    heading: FloatArray  # where the next step leads
    value: FloatArray
    promise: FloatArray  # the fall that the curvature here promises
    pace: FloatArray  # the fall over the last steps; infinite at first


def _plan(
    gradient: FloatArray, hessian: FloatArray, free: np.ndarray, radius: FloatArray, reach: float
) -> tuple[FloatArray, FloatArray]:
    """The best step of the quadratic model within ``radius`` along each of its principal axes.

    Also the fall that the model promises within ``reach``.
    """
    if not free.all():
        hessian = np.where(free[:, :, None] & free[:, None], hessian, np.eye(free.shape[1]))
    curvature, axes = np.linalg.eigh(hessian)
    slope = ((gradient * free)[:, None] @ axes)[:, 0]
    size = np.abs(slope)
    length = np.minimum(size / np.maximum(curvature, 1e-100), reach)
    length[curvature < 0] = reach
    promise = np.vecdot(length, size - curvature * length / 2)
    along = -np.copysign(np.minimum(length, radius[:, None]), slope)
    return np.vecdot(axes, along[:, None]) * free, promise


def _fall(gradient: FloatArray, hessian: FloatArray, move: FloatArray) -> FloatArray:
    """The fall that the quadratic model expects from a move."""
    return -np.vecdot(move, gradient + np.vecdot(hessian, move[:, None]) / 2)


def _step(
    here: FloatArray,
    at: Derivatives,
    low: FloatArray,
    high: FloatArray,
    radius: FloatArray,
    reach: float,
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The next point within the bounds, the fall expected there, and the promise of `_plan`."""
    _, gradient, hessian = at
    at_low, at_high = here <= low, here >= high
    free = ~((at_low & (gradient >= 0)) | (at_high & (gradient <= 0)))
    step, promise = _plan(gradient, hessian, free, radius, reach)
    while (blocked := (at_low & (step < 0)) | (at_high & (step > 0))).any():
        free &= ~blocked
        step = _plan(gradient, hessian, free, radius, reach)[0]
    there = np.minimum(np.maximum(here + step, low), high)
    expected = _fall(gradient, hessian, there - here)
    if (uphill := expected < 0).any():  # stop at the first bound instead of sliding along it
        share = np.divide(there - here, step, out=np.ones_like(step), where=step != 0).min(axis=1)
        shortened = np.clip(here + step * share[:, None] * (1 + 1e-12), low, high)
        there[uphill] = shortened[uphill]
        expected = _fall(gradient, hessian, there - here)
    return there, expected, promise


def minimise(
    function: Callable[[FloatArray, np.ndarray], Derivatives],
    starts: FloatArray,
    low: FloatArray,
    high: FloatArray,
    precision: Precision,
    give_up: Callable[[Progress], np.ndarray] | None = None,
) -> Optimum:
    """Go downhill from each row of ``starts``. Equal bounds hold a coordinate fixed.

    ``function`` is given points, and the number of the search that each belongs to. The bounds may
    differ from search to search. A search that is given up, or that starts where the function is
    not finite, ends with an infinite value.
    """

    def probe(points: FloatArray, searches: np.ndarray) -> Derivatives:
        value, gradient, hessian = function(points, searches)
        finite = np.isfinite(value + gradient.sum(axis=1) + hessian.sum(axis=(1, 2)))
        return Derivatives(np.where(finite, value, np.inf), gradient, hessian)

    points, searches = np.clip(starts, low, high), np.arange(len(starts))
    low, high = low + np.zeros_like(points), high + np.zeros_like(points)
    values, gradients, hessians = probe(points, searches)
    radii, converged = np.full(len(points), precision.first_radius), np.zeros(len(points), bool)
    last_steps = np.full_like(points, np.nan)
    trail = np.full((_PATIENCE, len(points)), np.inf)
    live = searches[values < np.inf]
    for count in range(_MAX_STEPS if len(live) else 0):
        here, value, radius = points[live], values[live], radii[live]
        at = Derivatives(value, gradients[live], hessians[live])
        there, expected, promise = _step(
            here, at, low[live], high[live], radius, precision.max_radius
        )
        length = np.sqrt(np.vecdot(there - here, there - here))
        pace, trail[count % _PATIENCE, live] = trail[count % _PATIENCE, live] - value, value
        arrived, nearly = promise < precision.tolerance, promise < precision.rough
        flat = nearly & (pace < 10 * precision.tolerance)
        going = ~(arrived | flat | (radius < precision.least_radius))
        if give_up is not None:
            dropped = going & give_up(Progress(live, there, value, promise, pace))
            values[live[dropped]] = np.inf
            going &= ~dropped
        if not going.all():
            converged[live] = (arrived | nearly) & ~going
            last = arrived & (length < precision.last_step) & (expected > 0)
            last_steps[live[last]], values[live[last]] = there[last], (value - expected)[last]
            if not going.any():
                break
            live, there, value, radius = live[going], there[going], value[going], radius[going]
            expected, length = expected[going], length[going]

        trial = probe(there, live)
        fall, length = value - trial.value, np.minimum(length, radius)
        grown = np.maximum(radius, np.minimum(2 * length, precision.max_radius))
        kept = np.where(fall > 0.75 * expected, grown, radius)
        radii[live] = np.where(fall > 0.25 * np.abs(expected), kept, length / 4)
        better = fall > 0
        moved = live[better]
        for state, new in zip((points, values, gradients, hessians), (there, *trial), strict=True):
            state[moved] = new[better]
    ends = np.where(np.isnan(last_steps), points, last_steps)
    return Optimum(ends, values, converged, hessians, searches, points)
