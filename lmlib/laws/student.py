"""Student's t: the usual rival of the stable law."""

import math
from types import MappingProxyType
from typing import Any

import numpy as np
from scipy import special

from ..numerics.newton import Derivatives
from ..process.tails import scipy_name
from ..series.checks import FloatArray, as_float
from .family import Family, Shape, Sums
from .likelihood import fit_family
from .student_sums import sum_quantiles


class StudentFamily(Family):
    """The shape is 1/df. A thousand degrees of freedom stand for the normal law."""

    name, title = "t", "Student t"
    ranges = MappingProxyType({"df": (0, np.inf), "scale": (0, np.inf)})
    low, high = (1e-3,), (1 / 0.3,)

    def log_density(self, z: FloatArray, shape: Shape) -> FloatArray:
        df = 1 / shape[0]
        return -special.betaln(df / 2, 0.5) - math.log(df) / 2 - (df + 1) / 2 * np.log1p(z**2 / df)

    def gradient(self, z: FloatArray, shape: Shape) -> tuple[FloatArray, FloatArray]:
        df, (logs, slope) = 1 / shape[0], self.slope(z, shape)
        digamma = special.psi((df + 1) / 2) - special.psi(df / 2)
        by_df = (digamma - np.log1p(z**2 / df) - (1 + z * slope) / df) / 2
        return logs, np.array([slope, -(df**2) * by_df])

    def slope(self, z: FloatArray, shape: Shape) -> tuple[FloatArray, FloatArray]:
        df = 1 / shape[0]
        return self.log_density(z, shape), -(df + 1) * z / (df + z**2)

    def derivatives(self, z: FloatArray, shape: Shape) -> Derivatives:
        df, (logs, gradient) = 1 / shape[0], self.gradient(z, shape)
        inverse, trigamma = 1 / (df + z**2), special.zeta(2, (df + 1) / 2) - special.zeta(2, df / 2)
        share = z**2 * inverse
        twice_by_df = trigamma / 4 + (share**2 / df + inverse**2) / 2
        twice = df**4 * twice_by_df - 2 * df * gradient[1]  # by the chain rule, in 1/df
        mixed = -(df**2) * z * inverse * (inverse - share)
        hessian = [[(df + 1) * inverse * (2 * share - 1), mixed], [mixed, twice]]
        return Derivatives(logs, gradient, np.array(hessian))

    def start(self, errors: FloatArray, alpha: float, scale: float) -> tuple[float, Shape]:
        return scale * alpha**0.5, (max((2 / alpha - 1) ** 0.9, 0.1),)

    def law(self, shape: Shape, scale: float, loc: float) -> Any:
        from scipy import stats

        return stats.t(1 / shape[0], loc, scale)

    def read(self, law: Any) -> tuple[dict[str, float], float] | None:
        if scipy_name(law) != "t":
            return None
        given = {**dict(zip(("df", "loc", "scale"), law.args, strict=False)), **law.kwds}
        held = {"df": given["df"], "scale": given.get("scale", 1.0)}
        return held, as_float(given.get("loc", 0.0), "the law's loc")

    def draw(self, shape: Shape, size: int, rng: np.random.Generator) -> FloatArray:
        return rng.standard_t(1 / shape[0], size)

    def sums(self, shape: Shape, scale: float, psi: FloatArray, level: float) -> Sums:
        df = 1 / shape[0]
        se = scale * np.sqrt(np.cumsum(psi**2) * (df / (df - 2) if df > 2 else np.inf))
        margin = scale * sum_quantiles(df, psi, (1 + level) / 2)
        return Sums(np.zeros_like(se), se, -margin, margin)

    def parameters(self, shape: Shape, scale: float) -> dict[str, float]:
        return {"df": 1 / shape[0], "scale": scale}

    def coordinate(self, name: str, value: float) -> float:
        if name == "df":
            return 1 / as_float(value, name, low=0.3)
        return super().coordinate(name, value)

    def tail_index(self, shape: Shape) -> float:
        return min(1 / shape[0], 2.0)


STUDENT = StudentFamily()


def fit_student(x: FloatArray) -> tuple[float, float, float]:
    """The maximum-likelihood degrees of freedom, scale and location of independent values."""
    low, centre, high = np.quantile(x, [0.25, 0.5, 0.75])
    unit = (high - low) / 1.5
    shape, log_scale, loc = fit_family((x - centre) / unit, STUDENT, np.array([0.25, 0, 0])).point
    return 1 / shape, unit * math.exp(log_scale), centre + unit * loc
