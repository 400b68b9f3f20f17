"""The dynamics of a model as named blocks of parameters.

A *point* is what a search moves: d, and then the partial autocorrelations of each polynomial, so
that bounds alone keep it stationary and invertible. A polynomial with a fixed coefficient holds its
coefficients instead. Methods work along the last axis of their points.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize

from ..numerics.levinson import ar_to_pacf, pacf_to_ar
from ..process.covariance import polynomial
from ..series.checks import FloatArray

#: How far a search may take a partial autocorrelation, unless its likelihood allows more.
PACF_LIMIT = 0.9999
#: The place of d in a point.
D = 0
AR, MA = 1, -1


class Block(NamedTuple):
    """A polynomial 1 − sign · Σ c_j B^(j · spacing), and its ``place`` in a point."""

    name: str
    title: str
    sign: int
    spacing: int
    place: slice
    names: list[str]
    direct: bool  # the point holds sign · c_j, and not partial autocorrelations

    @property
    def order(self) -> int:
        return len(self.names)

    def weights(self, points: FloatArray) -> FloatArray:
        """sign · c_j, the coefficients as if the polynomial were autoregressive."""
        own = points[..., self.place]
        return own if self.direct or self.order == 1 else pacf_to_ar(own)

    def pacf(self, points: FloatArray) -> FloatArray:
        return ar_to_pacf(points[..., self.place]) if self.direct else points[..., self.place]


@lru_cache(maxsize=256)
def _blocks(
    p: int, q: int, seasonal_p: int, seasonal_q: int, period: int, *fixed: str
) -> dict[str, Block]:
    kinds = (
        ("ar", "AR", AR, 1, p),
        ("ma", "MA", MA, 1, q),
        ("sar", "seasonal AR", AR, period, seasonal_p),
        ("sma", "seasonal MA", MA, period, seasonal_q),
    )
    blocks, first = {}, D + 1
    for name, title, sign, spacing, order in kinds:
        if names := [f"{name}{j + 1}" for j in range(order)]:
            place, direct = slice(first, first + order), order > 1 and bool({*names} & {*fixed})
            blocks[name] = Block(name, title, sign, spacing, place, names, direct)
            first += order
    return blocks


@dataclass(frozen=True, eq=False)
class Spec:
    """The orders, the range of d (equal ends fix it), and the coefficients that are ``fixed``."""

    p: int
    q: int
    d_bounds: tuple[float, float]
    seasonal_p: int = 0
    seasonal_q: int = 0
    period: int = 0
    fixed: Mapping[str, float] = field(default_factory=dict)

    @cached_property
    def blocks(self) -> dict[str, Block]:
        """The polynomials that have any terms, by name."""
        return _blocks(self.p, self.q, self.seasonal_p, self.seasonal_q, self.period, *self.fixed)

    @cached_property
    def names(self) -> list[str]:
        """The name of each coefficient, and of the coordinate that stands for it in a point."""
        return ["d", *(name for block in self.blocks.values() for name in block.names)]

    @cached_property
    def free(self) -> np.ndarray:
        """Which coordinates are estimated."""
        return np.less(*self.box())

    @property
    def is_direct(self) -> bool:
        return any(block.direct for block in self.blocks.values())

    def with_d(self, low: float, high: float) -> "Spec":
        return replace(self, d_bounds=(low, high))

    def box(self, limit: float = PACF_LIMIT) -> tuple[FloatArray, FloatArray]:
        """The lowest and the highest point of a search."""
        ends = [self.d_bounds]
        for block in self.blocks.values():
            for j, name in enumerate(block.names, 1):
                reach = math.comb(block.order, j) if block.direct else limit
                held = name in self.fixed
                ends.append((block.sign * self.fixed[name],) * 2 if held else (-reach, reach))
        low, high = np.array(ends, dtype=float).T
        return low, high

    def ranges(self) -> dict[str, tuple[float, float]]:
        """The values that each coefficient can take in a stationary and invertible model."""
        ranges = {"d": self.d_bounds}
        for block in self.blocks.values():
            k = block.order  # the extremes have all their roots at 1 or -1
            corners = np.array([-np.poly([1] * i + [-1] * (k - i))[1:] for i in range(k + 1)])
            for name, values in zip(block.names, block.sign * corners.T, strict=True):
                ranges[name] = values.min(), values.max()
        return ranges

    def coefficients(self, points: FloatArray) -> FloatArray:
        """d and the coefficients, in the order of `names`."""
        values = np.array(points, dtype=float)
        for block in self.blocks.values():
            values[..., block.place] = block.sign * block.weights(points) + 0.0
        return values

    def point(self, coefficients: FloatArray) -> FloatArray:
        """The inverse of `coefficients`."""
        points = np.array(coefficients, dtype=float)
        for block in self.blocks.values():
            weights = block.sign * points[..., block.place]
            points[..., block.place] = weights if block.direct else ar_to_pacf(weights)
        return points

    def polynomials(self, points: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The AR and the MA coefficients of points, with seasonal factors multiplied out."""
        return self.multiply(self.coefficients(points))

    def multiply(self, coefficients: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The same from d and the coefficients of each factor."""
        shape = coefficients.shape[:-1]
        sides = dict.fromkeys((AR, MA), np.empty((*shape, 0)))
        for block in self.blocks.values():
            weights, other = block.sign * coefficients[..., block.place], sides[block.sign]
            if block.spacing > 1:
                factor, lags = polynomial(-other), block.spacing * np.arange(block.order + 1)
                product = np.zeros((*shape, factor.shape[-1] + lags[-1]))
                for lag, term in zip(lags, np.moveaxis(polynomial(-weights), -1, 0), strict=True):
                    product[..., lag : lag + factor.shape[-1]] += term[..., None] * factor
                weights = -product[..., 1:]
            sides[block.sign] = weights
        return sides[AR], 0.0 - sides[MA]

    def slopes(self, point: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The derivatives of `polynomials`, a row for each coordinate, in which they are linear."""
        ar, ma = self.polynomials(point + np.eye(len(point) + 1, len(point), -1))
        return ar[1:] - ar[0], ma[1:] - ma[0]

    def admits(self, points: FloatArray) -> np.ndarray:
        """Whether the polynomials that no bounds can confine are stationary and invertible."""
        inside = np.ones(points.shape[:-1], bool)
        for block in self.blocks.values():
            if block.direct:
                inside &= (np.abs(block.pacf(points)) < 1).all(axis=-1)
        return inside

    def from_pacf(self, point: FloatArray) -> FloatArray:
        """A point that respects `fixed`, near one that has partial autocorrelations throughout."""
        point, (low, high) = point.copy(), self.box()
        for block in self.blocks.values():
            if block.direct:
                held, wanted = ~self.free[block.place], low[block.place]
                point[block.place] = _nearest_weights(point[block.place], held, wanted)
        return point.clip(low, high)

    def embed(self, points: FloatArray, other: "Spec") -> FloatArray:
        """The points of a model nested in this one, as points of this one."""
        result = np.zeros((*points.shape[:-1], len(self.names)))
        result[..., [self.names.index(name) for name in other.names]] = points
        return result

    def equation(self, side: int) -> str:
        """The polynomials on one side of the model's equation, written out."""
        text = ""
        for block in self.blocks.values():
            if block.sign == side:
                lags = (block.spacing * (j + 1) for j in range(block.order))
                terms = [
                    f"{name} B" + (f"^{lag}" if lag > 1 else "")
                    for name, lag in zip(block.names, lags, strict=True)
                ]
                shown = terms if block.order < 4 else [terms[0], "...", terms[-1]]
                text += f"({(' - ' if side == AR else ' + ').join(['1', *shown])}) "
        return text


def _nearest_weights(pacf: FloatArray, held: np.ndarray, wanted: FloatArray) -> Any:
    """A stationary polynomial near that of ``pacf`` whose ``held`` coefficients are ``wanted``."""

    def misfit(trial: FloatArray) -> FloatArray:
        return np.append(1e3 * (pacf_to_ar(trial) - wanted)[held], trial - pacf)

    found = optimize.least_squares(misfit, pacf.clip(-0.98, 0.98), bounds=(-0.995, 0.995))
    return pacf_to_ar(found.x)
