"""A maximum of the conditional likelihood, and how far it can be trusted."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from ..models.estimate import Method, ModelEstimate
from ..models.problem import Problem
from ..models.spec import PACF_LIMIT, Block
from ..numerics.arrays import FloatArray
from ..numerics.newton import Optimum


class HeavyEstimate(ModelEstimate):
    """Each mode's point is a whole vector of ``model``, within ``box``."""

    def __init__(self, problem: Problem, method: Any, m: int, modes: list[Optimum]) -> None:
        super().__init__(problem, method, m, modes)
        self.model, self.box = method.setting(problem, m)
        self.vector = modes[0].point
        self.shape, self.scale = self.model.shape_and_scale(self.vector)
        self.free = np.less(*self.box)
        self.on_boundary = self.free & ((self.vector <= self.box[0]) | (self.vector >= self.box[1]))

    @property
    def tail_index(self) -> float:
        return self.model.family.tail_index(self.shape)

    @property
    def centre(self) -> float:
        """The constant that the likelihood takes from the series: the mean, or its stand-in."""
        return self.sample.location(self.vector[self.model.at.location])[0]

    def _location(self, vector: FloatArray) -> FloatArray:
        model, (_, phi, theta) = self.model, self.model.dynamics(vector)
        location = self.sample.location(vector[model.at.location])
        location[0] -= model.error_offset(vector) * theta.sum() / phi.sum()
        return location

    @property
    def location(self) -> FloatArray:
        return self._location(self.vector)

    @property
    def law(self) -> dict[str, float]:
        return self.model.family.parameters(self.shape, self.scale)

    def held(self) -> set[str]:
        return super().held() | self.method.held.keys()

    @cached_property
    def centred(self) -> FloatArray:
        return self.model.centred(self.sample.y, self.vector)

    @cached_property
    def terms(self) -> FloatArray:
        """The terms of the log-likelihood."""
        return self.model.terms(self.centred, self.vector)

    def may_need_difference(self) -> bool:
        on_wall = self.d >= self.spec.d_bounds[1]
        return on_wall or self.has_unit_root()

    def lead_over(self, lower: "HeavyEstimate") -> float:
        """Both likelihoods are densities of the same values, once the first term is dropped."""
        return float(self.terms.sum() - lower.terms[1:].sum())

    def on_unit_circle(self, block: Block) -> bool:
        return bool(np.abs(block.pacf(self.point)).max() >= (0.999 if block.direct else PACF_LIMIT))

    def values(self, vector: FloatArray) -> FloatArray:
        """The `parameters` that a vector stands for."""
        law = self.model.family.parameters(*self.model.shape_and_scale(vector))
        dynamics = self.spec.coefficients(vector[self.model.at.dynamics])
        return np.r_[dynamics, self._location(vector), list(law.values())]

    @cached_property
    def undetermined(self) -> np.ndarray:
        """The places in a vector of a free shape that is on its boundary, or has no effect."""
        places, shape = np.zeros(self.vector.size, dtype=bool), self.model.at.shape
        places[shape] = self.on_boundary[shape] | self.model.family.unidentified(self.shape)
        return places & self.free

    @cached_property
    def covariance(self) -> FloatArray:
        """The inverse information. An `undetermined` shape is taken as known, and gets NaN."""
        model, vector, unknown = self.model, self.vector, self.undetermined
        free, names = self.free & ~unknown, list(self.parameters())
        cov = model.covariance(self.values, self.sample.y, vector, free)
        if self.sample.mean == "sample" and "mean" not in self.sample.held:
            # The residuals' own variance serves even when the law's is infinite.
            variance, place = model.errors(self.centred, vector).var(), names.index("mean")
            cov[place, place] += variance * self.variance_of_sample_mean()
        undefined = [names.index(name) for name, i in model.law_places.items() if unknown[i]]
        cov[undefined] = cov[:, undefined] = np.nan
        return cov

    def notes(self) -> list[str]:
        """What needs care in the law and the start of the series."""
        model, d, notes = self.model, self.d - self.m, []
        for name, value in self.law.items():
            if self.on_boundary[model.law_places[name]]:
                notes.append(f"{name} is on the boundary of its range, at {value:.4g}.")
        if d != 0 and d >= (limit := 1 - 1 / self.tail_index):
            notes.append(
                f"d{f' - {self.m}' if self.m else ''} = {d:.3f} is not below 1 - 1/alpha = "
                f"{limit:.3f}, so the fitted model has no stationary solution."
            )
        sizes = np.abs(model.standardised(self.centred, self.vector))
        if model.condition < len(self.ar) and sizes[0] > 2 * sizes[1:].max():
            notes.append(
                "The first residual dwarfs the others, because the series starts far from its "
                f"centre; pass condition={len(self.ar)} to leave it out."
            )
        return notes

    # A stored vector holds the mean and the regression coefficients in place of those on the basis.

    def as_plain(self) -> dict[str, Any]:
        plain, at = super().as_plain(), self.model.at
        for mode in plain["modes"]:
            vector = mode["point"]
            location = self.sample.location(vector[at.location])
            mode["point"] = np.r_[vector[at.dynamics], location, vector[at.law]]
        return plain

    @classmethod
    def from_plain(cls, plain: Mapping[str, Any], kind: type[Method]) -> Any:
        problem, modes = Problem.from_plain(plain["problem"]), []
        sample, first = problem.sample(plain["differences"]), len(problem.spec.names)
        for mode in plain["modes"]:
            dynamics, location, law = np.split(mode["point"], [first, first + len(sample.names)])
            on_basis = np.linalg.pinv(sample.transform, rtol=0) @ (location - sample.offset)
            modes.append({**mode, "point": np.r_[dynamics, on_basis, law]})
        return super().from_plain({**plain, "modes": modes}, kind)
