"""What Whittle's likelihood says of the exact one: its own modes, and some that it lacks."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...models.spec import D, Spec
from ...numerics.levinson import ar_to_pacf
from ...numerics.newton import Optimum, Progress
from ...process.covariance import polynomial
from ...series.checks import FloatArray
from .grid import grid_starts
from .objective import whittle_objective
from .search import PRECISE, descend, distinct_by_row

_REACH = 9.0  # how far below the best, in Whittle's log-likelihood, a start may lie
_LAG = 12.0  # and a search that is still going, below the best of its model
_SAME = 0.04  # rough minima this close are one
_MODES, _WALL, _UNIT_ROOT, _PAIR = range(4)


class Starts(NamedTuple):
    """Whittle's ``modes``, which are always followed, and ``guesses``, which may be."""

    modes: list[Optimum]
    guesses: list[FloatArray]


def _nested_models(spec: Spec) -> dict[int, Spec]:
    """The models whose modes show where the exact likelihood has modes of its own.

    Estimating the mean favours a spectrum that vanishes at frequency zero: the lowest d, or an MA
    root at 1, which is a d lower by one. An MA root at 1 or -1 may also pair with an AR root.
    """
    models, (low, high) = {_MODES: spec}, spec.d_bounds
    if spec.q and low < high:
        models[_WALL] = spec.with_d(low, low)
    if spec.q and not spec.fixed:
        models[_UNIT_ROOT] = replace(spec, q=spec.q - 1, d_bounds=(low - 1, high - 1))
        if spec.p:
            models[_PAIR] = replace(spec, p=spec.p - 1, q=spec.q - 1)
    return models


def with_roots(point: FloatArray, spec: Spec, **inverse_roots: float) -> FloatArray:
    """The point with one more root in each named polynomial, whose last term was zero."""
    point = point.copy()
    for name, inverse in inverse_roots.items():
        block = spec.blocks[name]
        product = np.convolve(polynomial(-block.weights(point)[:-1]), [1, -inverse])
        point[block.place] = ar_to_pacf(-product[1:])
    return point


def _guesses(kind: int, points: FloatArray, spec: Spec, n: int) -> list[FloatArray]:
    """Points of ``spec`` from the modes, best first, of one of the nested models."""
    unit, near = 1 - 0.5 / n, max(1 - 6 / n, 0.5)
    if kind == _UNIT_ROOT:
        points = points[:2] + np.eye(len(spec.names))[D]
        return [with_roots(point, spec, ma=unit) for point in points]
    if kind == _PAIR:
        return [with_roots(points[0], spec, ar=sign * near, ma=sign * unit) for sign in (1, -1)]
    return [points[0]]


def _laggards(kinds: np.ndarray, lag: float) -> Callable[[Progress], np.ndarray]:
    """A test for the searches that trail the best of their kind, with no promise of catching up."""
    best = np.full(kinds.max() + 1, np.inf)

    def is_laggard(progress: Progress) -> np.ndarray:
        kind = kinds[progress.searches]
        np.minimum.at(best, kind, progress.value)
        return progress.value - 3 * progress.promise > best[kind] + lag

    return is_laggard


def whittle_starts(series: FloatArray, spec: Spec, differences: int, log_term: float) -> Starts:
    """Starts for a series that has been differenced, as points with the whole of d."""
    n, shift = len(series), differences * np.eye(len(spec.names))[D]
    white_noise = Starts([Optimum(spec.from_pacf(shift), 0.0, False)], [])
    if not spec.free.any():
        return white_noise
    spec = spec.with_d(spec.d_bounds[0] - differences, spec.d_bounds[1] - differences)
    try:
        objective, _ = whittle_objective(series[None], spec, log_term=log_term)
    except ValueError:  # the series has no power at Whittle's frequencies
        return white_noise
    coarse, kinds, points, boxes = objective.pooled(), [], [], []
    for kind, model in _nested_models(spec).items():
        valleys, box = grid_starts(coarse, model)[1], spec.embed(np.array(model.box()), model)
        kinds += [kind] * len(valleys)
        points.append(valleys)
        boxes += [box] * len(valleys)
    # The shorter the series, the further off the exact modes are, and the rougher these may be.
    precision = PRECISE._replace(tolerance=min(0.1, 30 / n) / n, rough=0.1 / n, last_step=0.1)
    low, high = np.swapaxes(boxes, 0, 1)
    rows, give_up = np.zeros(len(kinds), int), _laggards(np.array(kinds), 2 * _LAG / n)
    found = descend(coarse, rows, np.vstack(points), (low, high), precision, give_up)
    found = distinct_by_row(found._replace(row=np.array(kinds)), 2 * _REACH / n, _SAME)

    modes, guesses = found.take(found.row == _MODES), []
    for kind in sorted(set(kinds) - {_MODES}):
        nested = found.take(found.row == kind)
        if nested.value[0] < modes.value[0] + 2 * _REACH / n:
            guesses += [point + shift for point in _guesses(kind, nested.point, spec, n)]
    if len(coarse.freq) < len(objective.freq) / 4:  # pooling has moved the modes a little
        modes = descend(objective, modes.row, modes.point, precision=precision)
    modes = modes._replace(point=modes.point + shift, hessian=n / 2 * modes.hessian)
    return Starts([modes.take(i) for i in range(len(modes.row))], guesses)
