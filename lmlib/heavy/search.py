"""Starting values for the conditional likelihood, and the choice among its local maxima."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..arfima.whittle.search import whittle_modes
from ..dependence.points import index_and_scale
from ..laws.student import STUDENT
from ..models.modes import distinct
from ..models.spec import D
from ..numerics.newton import Optimum
from ..series.checks import FloatArray
from .ascent import Box, maximise
from .likelihood import ConditionalLikelihood

_WHITTLE_STARTS = 3
_WORTH_POLISHING = 4.0  # how far below the best, in log-likelihood, a rough maximum may lie
_RIPPLED = 1.5  # the tail index below which the likelihood often has several close peaks
_OFFSETS = 3 * np.sinh(np.arange(-10, 11) / 2.8)  # in standard errors: up to about 50
_DISTINCT = 0.05  # two maxima differ if d or a partial autocorrelation differs by this much
_UNBOUNDED = (
    "x has so many tied or exactly predictable values that the likelihood grows without bound as "
    "the scale shrinks; aggregate the series, or hold the scale fixed"
)


def local_maxima(
    model: ConditionalLikelihood, y: FloatArray, box: Box, nested: Sequence[Optimum] = ()
) -> list[Optimum]:
    """The distinct maxima found, best first.

    The searches start from white noise and from the modes of Whittle's likelihood. A costly law of
    unknown shape is first replaced by Student's, whose density is cheap and resists large values as
    well. ``nested`` holds maxima of smaller models, which the result must not fall below.
    """
    at, location = model.at, _resistant_regression(y, model.basis)
    starts = [np.append(point, location) for point in _dynamics(model, y - location @ model.basis)]
    if _is_costly(model, box):
        rough = replace(model, family=STUDENT, floating=False, loc=0.0)
        shapes = STUDENT.low, STUDENT.high
        low, high = (np.r_[end[: at.shape.start], s] for end, s in zip(box, shapes, strict=True))
        found = _from_starts(rough, y, starts, (low, high))
        close = [each for each in found if each.value < found[0].value + _WORTH_POLISHING]
        starts = [each.point[: at.scale] for each in close]
    found = _from_starts(model, y, starts, box)
    for smaller in nested:
        if smaller.value < found[0].value + _WORTH_POLISHING / 8:
            again = maximise(model, y, smaller.point, box)
            found = distinct([*found, again], model.spec, _DISTINCT)
    return found


def _resistant_regression(y: FloatArray, basis: FloatArray) -> FloatArray:
    """Coefficients from repeated least squares on clipped residuals. ``y`` has median zero."""
    coefficients = np.zeros(len(basis))
    for _ in range(40 if np.ptp(basis, axis=1).sum() > 1e-9 else 0):
        residuals = y - coefficients @ basis
        limit = 3 * np.median(np.abs(residuals))
        coefficients += basis @ residuals.clip(-limit, limit) / y.size
    return coefficients


def _dynamics(model: ConditionalLikelihood, w: FloatArray) -> list[FloatArray]:
    """Points from which to start."""
    spec, m, (low, high) = model.spec, model.differences, model.spec.d_bounds
    shift = m * np.eye(len(spec.names))[D]
    white_noise = spec.from_pacf(shift)
    if not spec.free.any():
        return [white_noise]
    modes = whittle_modes(w, spec.with_d(low - m, high - m))[0].point[:_WHITTLE_STARTS] + shift
    autoregression = list(spec.blocks) == ["ar"] and low == high  # least squares has one minimum
    return [*modes.clip(*spec.box()), *([] if autoregression else [white_noise])]


def _is_costly(model: ConditionalLikelihood, box: Box) -> bool:
    """Whether a costly density must be computed afresh at each step."""
    return model.family.costly and bool(np.less(*box)[model.at.shape].any())


def least_log_scale(y: FloatArray) -> float:
    """The least log-scale allowed: below it the errors would be rounding errors."""
    distances = np.abs(y - np.median(y))
    return np.log(1e-10 * np.median(distances[distances > 0])) if distances.any() else -np.inf


def _from_starts(
    model: ConditionalLikelihood, y: FloatArray, starts: Sequence[FloatArray], box: Box
) -> list[Optimum]:
    found = climb(model, y, (_complete(model, y, start) for start in starts), box)
    low, high = (end[model.at.scale] for end in box)
    if low < high:
        found = [optimum for optimum in found if optimum.point[model.at.scale] > low + 1]
    if not found:
        raise ValueError(_UNBOUNDED)
    return found


def climb(
    model: ConditionalLikelihood, y: FloatArray, starts: Iterable[FloatArray], box: Box
) -> list[Optimum]:
    """The distinct maxima reached from these vectors or close to the highest, best first."""
    found = distinct((maximise(model, y, start, box) for start in starts), model.spec, _DISTINCT)
    best = found[0].point
    shape, others = model.shape_and_scale(best)[0], []
    if _is_costly(model, box):
        z = model.standardised(model.centred(y, best), best)
        if (escape := model.family.way_out(z, shape)) is not None:
            others = [np.append(best[: model.at.shape.start], escape)]
    elif model.family.tail_index(shape) < _RIPPLED:
        others = list(_ripples(model, y, found[0], box))
    return distinct(found + [maximise(model, y, v, box) for v in others], model.spec, _DISTINCT)


def _ripples(
    model: ConditionalLikelihood, y: FloatArray, best: Optimum, box: Box
) -> Iterator[FloatArray]:
    """Other peaks close to a maximum, along the principal axes of its information.

    Each very large innovation puts a narrow ridge in the likelihood, and a climb can end on the
    wrong one.
    """
    (low, high), free = box, np.zeros(best.point.size, bool)
    free[model.at.dynamics] = model.spec.free
    values, axes = np.linalg.eigh(model.information(y, best.point, free))
    for value, axis in zip(values, axes.T, strict=True):
        line = np.tile(best.point, (_OFFSETS.size, 1))
        line[:, free] += np.outer(_OFFSETS, axis) / np.sqrt(max(value, 1.0))
        line = line[((line >= low) & (line <= high)).all(axis=1) & model.spec.admits(line)]
        heights = np.array([model.value(y, vector, held=True) for vector in line])
        peak = (heights[1:-1] > heights[:-2]) & (heights[1:-1] > heights[2:])
        for vector, height in zip(line[1:-1][peak], heights[1:-1][peak], strict=True):
            if height > -best.value - 2 * _WORTH_POLISHING and (vector != best.point).any():
                yield vector


def _complete(model: ConditionalLikelihood, y: FloatArray, start: FloatArray) -> FloatArray:
    """A whole vector from its dynamics and location: the errors' median is zero, and a law fits."""
    vector, response = start.copy(), model.errors(np.ones_like(y), start)
    errors, typical = model.errors(model.centred(y, vector), vector), np.median(response)
    if abs(typical) > 0.01 and np.ptp(response[y.size // 2 :]) < 1e-3:
        vector[model.at.location] += model.basis.mean(axis=1) * np.median(errors) / typical
        errors = model.errors(model.centred(y, vector), vector)
    if not np.ptp(errors):
        raise ValueError(_UNBOUNDED)
    scale, shape = model.family.start(errors, *index_and_scale(errors))
    return np.r_[vector, np.log(scale), shape]
