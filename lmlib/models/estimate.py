"""One model estimated with a given number of differences, and the methods that do so."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import zip_longest
from typing import Any

import numpy as np

from ..numerics.newton import Optimum
from ..process.arfima import ARFIMA, roots
from ..series.checks import FloatArray
from .problem import Problem, Ranges
from .sample import Sample
from .spec import Block, D, Spec

#: Dickey and Fuller's test at 5% does not reject a unit root within about this over n of one.
UNIT_ROOT = 14.0


class Method(ABC):
    """A way to estimate a model. Each kind is a dataclass of plain settings."""

    @abstractmethod
    def least_length(self, spec: Spec) -> int:
        """The fewest values needed, apart from those that differences and regressors cost."""

    def ranges(self, problem: Problem) -> Ranges:
        """For each number of differences that is searched, the range of d."""
        return problem.ranges()

    @abstractmethod
    def estimate(
        self, problem: Problem, m: int, nested: Sequence["ModelEstimate"] = ()
    ) -> "ModelEstimate":
        """Search with ``m`` differences, also from the estimates of ``nested`` models."""


class ModelEstimate(ABC):
    """The ``modes`` of a likelihood, best first, found after ``m`` differences.

    Each mode's point starts with a point of ``spec``, and its value is minus a log-likelihood.
    ``rival`` is the best point with one difference more or fewer; its value is how far it trails.
    """

    def __init__(self, problem: Problem, method: Any, m: int, modes: list[Optimum]) -> None:
        self.problem, self.method, self.m, self.modes = problem, method, m, modes
        self.spec = problem.spec.with_d(*method.ranges(problem)[m])
        self.rival: Optimum | None = None
        self.point = modes[0].point[: len(self.spec.names)]
        self.d = float(self.point[D])
        self.ar, self.ma = self.spec.polynomials(self.point)

    @property
    def sample(self) -> Sample:
        """The data as the fitted model describes them."""
        return self.problem.sample(self.m)

    @property
    @abstractmethod
    def location(self) -> FloatArray:
        """The mean and the regression coefficients."""

    @property
    @abstractmethod
    def law(self) -> dict[str, float]:
        """The parameters of the innovations."""

    @property
    @abstractmethod
    def covariance(self) -> FloatArray:
        """The covariance matrix of `parameters`."""

    @abstractmethod
    def may_need_difference(self) -> bool:
        """Whether a cautious search should go on to one more difference."""

    @abstractmethod
    def lead_over(self, lower: Any) -> float:
        """The gain in log-likelihood over an estimate with one difference fewer."""

    @abstractmethod
    def on_unit_circle(self, block: Block) -> bool:
        """Whether the search has taken a root of this polynomial as far as it can go."""

    def parameters(self) -> dict[str, float]:
        """Every parameter as users know it."""
        values = [*self.spec.coefficients(self.point), *self.location]
        return {
            **dict(zip([*self.spec.names, *self.sample.names], values, strict=True)),
            **self.law,
        }

    def held(self) -> set[str]:
        """The names of the parameters that are not estimated."""
        dynamics = (
            name for name, free in zip(self.spec.names, self.spec.free, strict=True) if not free
        )
        return {*dynamics, *self.sample.held}

    @cached_property
    def stationary(self) -> ARFIMA:
        """The process of the differenced series, with mean zero and unit innovations."""
        return ARFIMA(self.ar, self.d - self.sample.differencing.regular, self.ma)

    @property
    def d_on_bound(self) -> bool:
        low, high = self.spec.d_bounds
        return low < high and not low < self.d < high

    @cached_property
    def _distances_from_one(self) -> list[FloatArray]:
        """Those of the AR roots and of the MA roots, nearest first, seasonal factors apart."""
        regular = Spec(self.spec.p, self.spec.q, self.spec.d_bounds, fixed=self.spec.fixed)
        ar, ma = regular.polynomials(self.point)
        return [np.sort(np.abs(roots(weights) - 1)) for weights in (-ar, ma)]

    def gap_to_unit_root(self) -> float:
        """The distance from 1 of the nearest AR root that no MA root offsets."""
        pairs = zip_longest(*self._distances_from_one, fillvalue=np.inf)
        return float(next((gap for gap, other in pairs if other > 3 * gap), np.inf))

    def has_unit_root(self) -> bool:
        """Whether a test would not tell an AR root from one."""
        return self.gap_to_unit_root() < UNIT_ROOT / self.sample.n

    def is_pressed(self) -> bool:
        """Whether d or an AR root has come to the end of what these differences allow."""
        return self.has_unit_root() or self.d > self.m + 0.5 - 1 / np.sqrt(self.sample.n)

    def undoes_difference(self) -> bool:
        """Whether the lowest d, or an MA unit root, makes it a model with a difference fewer."""
        cancelled = self._distances_from_one[1].min(initial=np.inf) < 1 / self.sample.n
        return cancelled or self.d <= self.spec.d_bounds[0]

    def has_drift(self) -> bool:
        """Whether the mean is more than three standard errors from zero."""
        if "mean" in self.sample.held:
            return bool(self.location[0])
        place = list(self.parameters()).index("mean")
        return bool(self.location[0] ** 2 > 9 * self.covariance[place, place])

    def variance_of_sample_mean(self) -> float:
        """In units of the variance of the innovations."""
        n = self.sample.n
        gamma = self.stationary.acvf(n - 1)
        return float(2 * gamma @ np.arange(n, 0, -1) - n * gamma[0]) / n**2

    def as_plain(self) -> dict[str, Any]:
        return {
            "problem": self.problem.as_plain(),
            "method": dict(vars(self.method)),
            "differences": self.m,
            "modes": [mode._asdict() for mode in self.modes],
            "rival": self.rival and self.rival._asdict(),
        }

    @classmethod
    def from_plain(cls, plain: Mapping[str, Any], kind: type[Method]) -> Any:
        problem, modes = (
            Problem.from_plain(plain["problem"]),
            [Optimum(**m) for m in plain["modes"]],
        )
        estimate = cls(problem, kind(**plain["method"]), plain["differences"], modes)
        estimate.rival = plain["rival"] and Optimum(**plain["rival"])
        return estimate
