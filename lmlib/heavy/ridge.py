"""The ridge of the adjusted conditional likelihood, along its least certain direction.

That is d, or with d fixed the first free ARMA coordinate. Estimating a mean removes power at
frequency zero, which a low d or a weak AR term then seems to explain. Taking half the
log-determinant of the location's information from the log-likelihood undoes this, as the
restricted likelihood does for a Gaussian model.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import interpolate

from ..models.ridge import Node, Ridge
from ..models.spec import D
from ..numerics.arrays import FloatArray, invert
from .ascent import maximise
from .estimate import HeavyEstimate

_FINE = 1001  # places at which each branch of the ridge is interpolated
_PAST = 4  # lengths of the sample, beyond which the past follows its power law


class CrossSection(NamedTuple):
    """The fit at a place on the ridge, or with a leading axis on every field at several.

    ``values`` and ``se`` are those of d, the ARMA coefficients and the location, given the place.
    The location also errs by a sum of innovations before the sample, with weights c_j. Of the sum
    of |c_j|^α, a recent part is added up; it soars near a unit root, so its logarithm is what is
    interpolated. The rest is ``remote`` / ``decay``, or infinite unless ``decay`` is positive.
    ``lean`` is the sign of most of the weights.
    """

    values: FloatArray
    se: FloatArray
    log_recent: FloatArray
    remote: FloatArray
    decay: FloatArray
    lean: FloatArray


class AdjustedRidge(Ridge):
    """A node's position is a whole vector. Climbs are costly, so nodes are few and interpolated.

    That gives the ``drops`` and the ``sections`` at many places, and the ``widths`` between these.
    """

    pace, best = 1.3, np.inf  # the adjustment moves the top, which is found on the way

    def __init__(self, estimate: HeavyEstimate, depth: float) -> None:
        self._estimate, self._model, self._y = estimate, estimate.model, estimate.sample.y
        (low, high), at = (end.copy() for end in estimate.box), estimate.model.at
        low[D], high[D] = estimate.problem.spec.d_bounds
        high[D] -= 1e-9 * (high[D] - low[D])  # at a whole d a mean may be lost
        low[at.shape] = high[at.shape] = estimate.shape
        super().__init__((low[at.dynamics], high[at.dynamics]), depth)
        vectors = [mode.point for mode in estimate.modes]
        if estimate.rival and estimate.rival.value < depth:
            vectors.append(np.append(estimate.rival.point, estimate.vector[at.dynamics.stop :]))
        starts = np.clip(vectors, low, high)
        self._box, self._free = np.array([low, high]), estimate.free & ~estimate.undetermined
        self._free[self.lead] = False
        self._summed = bool(estimate.m and low[D] < estimate.m - 0.5)

        information = estimate.model.information(estimate.sample.y, estimate.vector, estimate.free)
        for start in self._undo_difference(starts) if self._summed else starts:
            self._follow(start[self.lead], start, information)

        pairs = zip(self.walks[::2], self.walks[1::2], strict=True)
        branches = [self._interpolate(down[::-1] + up[1:]) for down, up in pairs]
        self.widths, values, *fields = map(np.concatenate, zip(*branches, strict=True))
        self.drops, self.sections = values - values.min(), CrossSection(*fields)

    def _interpolate(self, nodes: list[Node]) -> list[FloatArray]:
        """The widths, the values and each field of the sections, along one branch."""
        points, _, values, sections = zip(*nodes, strict=True)
        fields = [np.array(field) for field in zip(*sections, strict=True)]
        if len(nodes) == 1:
            return [np.full(1, 1e-12), np.array(values), *fields]
        places = np.array(points)[:, self.lead]
        fine = np.linspace(places[0], places[-1], _FINE)
        curves = [interpolate.CubicSpline(places, values)]
        curves += [interpolate.pchip(places, field) for field in fields]
        return [np.gradient(fine), *(curve(fine) for curve in curves)]

    def _undo_difference(self, starts: FloatArray) -> FloatArray:
        """Go back to the sums, with an unknown level, whose likelihood serves a lower d too."""
        model, first = self._model, self._model.at.location.start
        sums = np.pad([self._y, *model.basis], ((0, 0), (1, 0))).cumsum(axis=1)
        self._y, self._free = sums[0], np.insert(self._free, first, True)
        basis = np.vstack([np.ones_like(self._y), sums[1:]])
        self._model = replace(model, basis=basis, differences=model.differences - 1)
        self._box = np.insert(self._box, first, [-np.inf, np.inf], axis=1)
        return np.insert(starts, first, 0, axis=1)

    def _effects(self, vector: FloatArray) -> FloatArray:
        """How each coefficient of the location moves the errors, with none left out."""
        model = replace(self._model, condition=0)
        rows = [model.errors(row, vector) for row in model.basis]
        return np.reshape(rows, model.basis.shape)

    def _climb(self, place: float, guess: FloatArray) -> Node | None:
        (low, high), model, at = self._box.copy(), self._model, self._model.at
        low[self.lead] = high[self.lead] = place
        if not model.spec.admits(start := guess.clip(low, high)):
            return None
        if self.lead != D:  # a start far from the mean would pull the AR roots towards one
            model = replace(model, condition=max(model.condition, model.spec.p))
        vector, value, *_ = maximise(model, self._y, start, (low, high))
        effects = self._effects(vector) / np.exp(vector[at.scale])
        value += np.linalg.slogdet(effects @ effects.T).logabsdet / 2
        if not np.isfinite(value):
            return None
        if model.condition > self._model.condition:  # but it does tell where the mean is
            low[at.dynamics] = high[at.dynamics] = vector[at.dynamics]
            vector = maximise(self._model, self._y, vector, (low, high)).point
        self.best = min(self.best, value)
        return Node(vector[at.dynamics], vector, value, self._section(vector))

    def _section(self, vector: FloatArray) -> CrossSection:
        model, estimate = self._model, self._estimate

        def values(point: FloatArray) -> FloatArray:
            own = np.delete(point, model.at.location.start) if self._summed else point
            return estimate.values(own)[: -len(estimate.law)]

        cov = model.covariance(values, self._y, vector, self._free)
        se = np.sqrt(np.nan_to_num(cov.diagonal()).clip(0))
        return CrossSection(values(vector), se, *self._past(vector))

    def _past(self, vector: FloatArray) -> FloatArray:
        """The last four fields of a `CrossSection`.

        To first order the location is a weighted sum of the series, and so of all innovations.
        The likelihood counts only those within the sample.
        """
        model, n, alpha = replace(self._model, condition=0), self._y.size, self._estimate.tail_index
        effects = self._effects(vector) * (np.arange(n) >= self._model.condition)
        on_errors = (invert(effects @ effects.T) @ effects)[int(self._summed) :]
        d, rows = vector[D] - model.differences, []
        for row in self._estimate.sample.transform @ on_errors:
            on_series = model.errors(row[::-1], vector)  # the latest time comes first
            weights = model.series(np.append(on_series, np.zeros(_PAST * n)), vector)[n:]
            powers = np.abs(weights) ** alpha
            cancels = abs(on_series.sum()) <= 1e-6 * np.abs(on_series).sum()
            decay = alpha * (1 + cancels - d) - 1
            remote = [powers[-1] * (_PAST + 0.5) * n, decay] if d else [0, 1]
            lean = np.sign(np.sign(weights) @ powers)
            rows.append([np.log(powers.sum() + 1e-300), *remote, lean])
        return np.transpose(rows)
