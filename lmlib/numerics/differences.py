"""Derivatives by finite differences, of a costly function that takes many points in one call."""

from collections.abc import Callable
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .arrays import FloatArray
from .newton import Derivatives

_STEPS = 2.5e-6, 5e-5, 1.25e-4  # by the order of the stencil


class Stencil(NamedTuple):
    """Offsets from a point, and the weights that turn the rises there into derivatives."""

    offsets: FloatArray
    gradient: FloatArray
    hessian: FloatArray
    step: float


@lru_cache(maxsize=64)
def stencil(free: tuple[bool, ...], order: int, stretch: float = 1.0) -> Stencil:
    """Differences in the ``free`` variables; the offsets begin with zero and the forward steps.

    Orders 1 and 2 are central, with mixed derivatives accurate to that power of the step. Order 0
    takes one forward step in each variable and gives no Hessian.
    """
    size, step, unit = len(free), stretch * _STEPS[order], np.eye(len(free))
    moving = np.flatnonzero(free).tolist()
    place: dict[tuple[int, ...], int] = {}
    offsets = [np.zeros(size)]
    for sign in (1, -1) if order else (1,):
        pairs = combinations(moving, 2) if order == 2 or (order and sign > 0) else ()
        for variables in [*((i,) for i in moving), *pairs]:
            place[sign, *variables] = len(offsets)
            offsets.append(sign * unit[list(variables)].sum(axis=0))
    gradient, hessian = np.zeros((size, len(offsets))), np.zeros((size, size, len(offsets)))
    for (sign, i, *other), at in place.items():
        if not other:
            gradient[i, at], hessian[i, i, at] = (sign / 2, 1) if order else (1, 0)
        for j in other:
            corner = [at, place[sign, i], place[sign, j]]
            hessian[i, j, corner] += np.array([1, -1, -1]) / order
            hessian[j, i] = hessian[i, j]
    return Stencil(np.array(offsets) * step, gradient / step, hessian / step**2, step)


class FiniteDifferences:
    """A function's derivatives from a stencil of the given order, as `newton.minimise` needs.

    A function with a large rounding error needs the stencil's steps times a ``stretch``.
    """

    def __init__(
        self,
        function: Callable[[FloatArray], FloatArray],
        free: np.ndarray,
        order: int = 1,
        stretch: float = 1.0,
    ) -> None:
        self._function, self._free, self._order = function, tuple(free.tolist()), order
        self._stretch = stretch

    def _differentiate(self, points: FloatArray, orders: list[int]) -> Derivatives:
        stencils = [stencil(self._free, order, self._stretch) for order in orders]
        around = [point + each.offsets for point, each in zip(points, stencils, strict=True)]
        values = self._function(np.concatenate(around))
        count, size, first = *points.shape, 0
        result = Derivatives(
            np.empty(count), np.empty((count, size)), np.empty((count, size, size))
        )
        for i, (offsets, gradient, hessian, _) in enumerate(stencils):
            rises = values[first : first + len(offsets)] - values[first]
            result.value[i], result.gradient[i] = values[first], gradient @ rises
            result.hessian[i] = hessian @ rises
            first += len(offsets)
        return result

    def __call__(self, points: FloatArray, searches: np.ndarray) -> Derivatives:
        return self._differentiate(points, [self._order] * len(points))


class _Memory(NamedTuple):
    """The last point of a search. Before its first, only a guess at the Hessian may be known."""

    hessian: FloatArray
    point: FloatArray | None = None
    gradient: FloatArray | None = None
    value: float = np.inf


class Secants(FiniteDifferences):
    """The same for less work: forward differences, and a Hessian updated from their changes.

    With k variables that takes k + 1 values in place of about k²/2. The Hessian is computed afresh
    after a step that goes uphill or meets another curvature than expected, and at the start of a
    search unless ``guesses`` has one for it.
    """

    def __init__(
        self,
        function: Callable[[FloatArray], FloatArray],
        free: np.ndarray,
        guesses: dict[int, FloatArray],
        stretch: float = 1.0,
    ) -> None:
        super().__init__(function, free, 1, stretch)
        self._memory = {search: _Memory(hessian) for search, hessian in guesses.items()}

    def __call__(self, points: FloatArray, searches: np.ndarray) -> Derivatives:
        before = [self._memory.pop(search, None) for search in searches.tolist()]
        result = self._differentiate(points, [int(last is None) for last in before])
        for i, (search, last) in enumerate(zip(searches.tolist(), before, strict=True)):
            value, gradient, hessian = (field[i] for field in result)
            if last is not None:
                hessian += last.hessian
                gradient -= self._stretch * _STEPS[0] / 2 * hessian.diagonal() * self._free
                if not (value < last.value and _update(hessian, last, points[i], gradient)):
                    continue
            self._memory[search] = _Memory(hessian.copy(), points[i].copy(), gradient.copy(), value)
        return result


def _update(hessian: FloatArray, last: _Memory, point: FloatArray, gradient: FloatArray) -> bool:
    """Make ``hessian`` explain the change of gradient (BFGS); say if it nearly did."""
    if last.point is None or last.gradient is None:
        return True
    move, change = point - last.point, gradient - last.gradient
    expected = hessian @ move
    seen, assumed = change @ move, expected @ move
    if not (seen > 0 and assumed > 0):
        return False
    hessian += np.outer(change, change / seen) - np.outer(expected, expected / assumed)
    return bool(assumed / 2 < seen < 2 * assumed)
