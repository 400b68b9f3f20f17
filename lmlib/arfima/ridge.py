"""The ridge of the restricted likelihood, and the extent of its likelihood-ratio sets."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from ..models.ridge import Node, Ridge, radius
from ..numerics.arrays import FloatArray
from ..numerics.newton import Optimum, minimise
from .objective import Objective
from .search import CAREFUL

_PRECISION = CAREFUL._replace(tolerance=0.02, rough=0.05, last_step=0.1)
_FLATTEST = 2.0  # the least curvature credited to a search coordinate, whose range is 2 or 3


class RestrictedRidge(Ridge):
    """A node's position is in the coordinates of the ``objective``.

    Its section is a square root of the covariance matrix of those other than the leading one.
    """

    pace = 0.7

    def __init__(
        self, objective: Objective, modes: Sequence[Optimum], depth: float, lead: int | None = None
    ) -> None:
        super().__init__(objective.box, depth, lead)
        self.objective, self.best = objective, modes[0].value - objective.constant
        self._derivatives = objective.derivatives(1, self.others)
        free = objective.spec.free
        for mode in (mode for mode in modes if mode.value <= modes[0].value + depth):
            information = None if mode.hessian is None else mode.hessian[free][:, free]
            self._follow(mode.point[self.lead], objective.coordinates(mode.point), information)
        if not self.walks:
            raise ValueError("x leaves no restricted likelihood that can be computed")

    def _climb(self, place: float, guess: FloatArray) -> Node | None:
        objective, low, high = self.objective, self.objective.low.copy(), self.objective.high.copy()
        pinned = objective.box[0].copy()
        pinned[self.lead] = place
        low[self.lead] = high[self.lead] = objective.coordinates(pinned)[self.lead]
        end = minimise(self._derivatives, guess[None], low, high, _PRECISION).take(0)
        if not end.value < np.inf:
            return None
        curvature, axes = np.linalg.eigh(end.hessian[self.others][:, self.others])
        spread = axes / np.sqrt(np.maximum(curvature, _FLATTEST))
        return Node(objective.points(end.point), end.point, end.value, spread)

    def _between(self, a: Node, b: Node, cut: float) -> Node:
        """The place between two nodes where the drop is ``cut``. Its radius is nearly linear."""
        first, second = radius(self.drop(a)), radius(self.drop(b))
        point = a.point + (radius(cut) - first) / (second - first) * (b.point - a.point)
        return Node(point, self.objective.coordinates(point), self.best + cut, a.section)

    def _within(self, cut: float) -> Iterator[Node]:
        """The nodes that drop by at most ``cut``, and the places where the ridge crosses it."""

        def inside(node: Node) -> bool:
            return self.drop(node) <= cut

        for walk in self.walks:
            yield from filter(inside, walk)
            for a, b in pairwise(walk):
                if inside(a) != inside(b):
                    guess = self._between(a, b, cut)
                    if middle := self._climb(guess.point[self.lead], guess.position):
                        guess = self._between(middle, b if inside(a) == inside(middle) else a, cut)
                    yield guess

    def _half_axes(self, node: Node, cut: float) -> FloatArray:
        """Moves across the ridge to each coefficient's extremes, were the likelihood quadratic."""
        objective, spec = self.objective, self.objective.spec
        axes = np.zeros((self.others.sum(), len(node.point)))
        axes[:, self.others] = node.section.T
        nearby = spec.coefficients(objective.points(node.position + 1e-6 * axes))
        slopes = (nearby - spec.coefficients(node.point)).T[self.others]
        slopes /= np.maximum(np.linalg.norm(slopes, axis=1, keepdims=True), 1e-12)
        moves = radius(self.best + cut - node.value) * slopes @ axes
        return np.vstack([moves, -moves])

    def extent(self, cut: float) -> FloatArray:
        """The least and the greatest of each coefficient where the drop is at most ``cut``."""
        objective, nodes = self.objective, list(self._within(cut))
        reached = [node.point for node in nodes]
        if nodes := [node for node in nodes if self.others.any() and self.drop(node) < cut - 1e-9]:
            moves = np.array([self._half_axes(node, cut) for node in nodes])
            centres = np.array([node.position for node in nodes])[:, None]
            values = np.array([node.value for node in nodes])[:, None]
            for _ in range(2):  # stretch each move until the likelihood falls as it should
                ends = np.clip(centres + moves, objective.low, objective.high)
                rises = objective(np.concatenate(ends)).reshape(len(nodes), -1) - values
                shares = np.nan_to_num(rises / (self.best + cut - values), nan=np.inf)
                moves /= np.sqrt(shares.clip(0.5, 4))[..., None]
            ends = np.clip(centres + moves, objective.low, objective.high)
            reached += list(objective.points(np.concatenate(ends)))
        coefficients = objective.spec.coefficients(np.array(reached))
        return np.column_stack([coefficients.min(axis=0), coefficients.max(axis=0)])
