"""What a location and scale family of laws must provide to be fitted.

A *shape* is (α, β) for the stable family, (1/df,) for Student's and () for the normal. A family's
*scores* are the derivatives of a log-density in z, in the logarithm of the scale and in the shape.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from ..numerics.newton import Derivatives
from ..series.checks import FloatArray, as_float

Shape = tuple[float, ...]

_QUADRATURE = np.linspace(-13, 13, 521)  # of asinh(10 z)


class Sums(NamedTuple):
    """The laws of the errors of a forecast, with a value for every horizon."""

    centre: FloatArray
    se: FloatArray
    lower: FloatArray
    upper: FloatArray


class Family(ABC):
    """A location and scale family.

    ``ranges`` has the range of each parameter under its name, those of the shape first and that of
    the scale last. ``low`` and ``high`` bound the shape in a search. A family is ``costly`` if its
    density must be computed afresh for each shape.
    """

    name: str
    title: str
    ranges: Mapping[str, tuple[float, float]]
    low: Shape = ()
    high: Shape = ()
    costly = False

    @abstractmethod
    def log_density(self, z: FloatArray, shape: Shape) -> FloatArray:
        """ln f of the standard law."""

    @abstractmethod
    def derivatives(self, z: FloatArray, shape: Shape) -> Derivatives:
        """ln f with its gradient and Hessian in (z, *shape); the observations come last."""

    def gradient(self, z: FloatArray, shape: Shape) -> tuple[FloatArray, FloatArray]:
        """The same without the Hessian."""
        return self.derivatives(z, shape)[:2]

    def slope(self, z: FloatArray, shape: Shape) -> tuple[FloatArray, FloatArray]:
        """ln f and its derivative in z, for a shape that will be asked for again and again."""
        logs, gradient = self.gradient(z, shape)
        return logs, gradient[0]

    @abstractmethod
    def start(self, errors: FloatArray, alpha: float, scale: float) -> tuple[float, Shape]:
        """A scale and a shape for errors with about this stable index and scale."""

    @abstractmethod
    def law(self, shape: Shape, scale: float, loc: float) -> Any:
        """The distribution object."""

    @abstractmethod
    def read(self, law: Any) -> tuple[dict[str, float], float] | None:
        """The inverse of `law`: the parameters and the location. None for another family's law."""

    @abstractmethod
    def draw(self, shape: Shape, size: int, rng: np.random.Generator) -> FloatArray:
        """Draws from the standard law."""

    @abstractmethod
    def sums(self, shape: Shape, scale: float, psi: FloatArray, level: float) -> Sums:
        """The laws of the sums of psi[j] times an innovation, over j <= h, for each h."""

    def parameters(self, shape: Shape, scale: float) -> dict[str, float]:
        """The parameters under their names."""
        return dict(zip(self.ranges, [*shape, scale], strict=True))

    def coordinate(self, name: str, value: float) -> float:
        """A parameter's checked value in a search: an entry of the shape, or the log-scale."""
        if name == list(self.ranges)[-1]:
            return float(np.log(as_float(value, name, low=0, closed="neither")))
        return as_float(value, name, *self.ranges[name])

    def tail_index(self, shape: Shape) -> float:
        """The order from which moments are infinite, if that is below 2."""
        return 2.0

    def low_if_fractional(self) -> Shape:
        """The lower bounds of the shape in a model whose d is not whole."""
        return self.low

    def shift(self, shape: Shape, scale: float) -> float:
        """The S0 location of the law whose S1 location is zero."""
        return 0.0

    def unidentified(self, shape: Shape) -> np.ndarray:
        """Which shape parameters have no effect at this shape."""
        return np.zeros(len(shape), dtype=bool)

    def way_out(self, z: FloatArray, shape: Shape) -> Shape | None:
        """A shape to search from again, if a parameter without effect has trapped a search."""
        return None

    def scores(self, z: FloatArray, shape: Shape, vary: bool) -> tuple[FloatArray, FloatArray]:
        """ln f and the scores. Unless ``vary``, those of the shape are left at zero."""
        scores = np.zeros((2 + len(shape), z.size))
        if vary:
            logs, gradient = self.gradient(z, shape)
            scores[0], scores[2:] = gradient[0], gradient[1:]
        else:
            logs, scores[0] = self.slope(z, shape)
        scores[1] = -1 - z * scores[0]
        return logs, scores

    def information(self, shape: Shape) -> FloatArray:
        """The covariance matrix of the scores."""
        return _information(self, shape)


@lru_cache(maxsize=16)
def _information(family: Family, shape: Shape) -> FloatArray:
    logs, scores = family.scores(np.sinh(_QUADRATURE) / 10, shape, True)
    return (scores * special.softmax(logs + np.log(np.cosh(_QUADRATURE)))) @ scores.T
