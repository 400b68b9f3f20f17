"""A law that follows the ridge of the restricted likelihood, and so resembles the posterior.

It is a mixture over the segments between neighbouring nodes. In a segment the leading coordinate
is uniform, and the others scatter about the ridge as Student's t does, in the search's coordinates.
"""

from itertools import pairwise

import numpy as np
from scipy import special

from ..series.checks import FloatArray
from .ridge import RestrictedRidge

_DF = 4


class Proposal:
    """``shares`` are the probabilities of the segments, at first by Laplace's approximation."""

    def __init__(self, ridge: RestrictedRidge) -> None:
        self._objective, self._lead, self._others = ridge.objective, ridge.lead, ridge.others
        pairs = [pair for walk in ridge.walks for pair in pairwise(walk)]
        pairs = pairs or [(ridge.walks[0][0],) * 2]
        points = np.array([[node.point for node in pair] for pair in pairs])
        drops = np.array([[ridge.drop(node) for node in pair] for pair in pairs])
        self._positions = np.array([[node.position for node in pair] for pair in pairs])
        self._spreads = np.array([min(pair, key=ridge.drop).section for pair in pairs])
        self._ends, self._volumes = points[..., ridge.lead], np.abs(np.linalg.det(self._spreads))
        self._lengths = np.maximum(np.ptp(self._ends, axis=1), 1e-12)
        heights = np.exp(-drops) * ridge.objective.slopes(points)[..., ridge.others].prod(axis=-1)
        self.shares = heights.sum(axis=1) * self._lengths * self._volumes
        self.shares /= self.shares.sum()

    def _centres(self, segments: np.ndarray, along: FloatArray) -> FloatArray:
        first, second = self._positions[segments, 0], self._positions[segments, 1]
        return first + along[:, None] * (second - first)

    def _place(self, segments: np.ndarray, along: FloatArray, noise: FloatArray) -> FloatArray:
        """Points; NaN for one that falls outside the region."""
        objective, positions = self._objective, self._centres(segments, along)
        positions[:, self._others] += np.vecdot(self._spreads[segments], noise[:, None])
        points, ends = objective.points(positions), self._ends[segments]
        points[:, self._lead] = ends[:, 0] + along * (ends[:, 1] - ends[:, 0])
        outside = ((positions < objective.low) | (positions > objective.high))[:, self._others]
        points[outside.any(axis=1)] = np.nan
        return points

    def _stratified(self, size: int, offset: float) -> tuple[np.ndarray, FloatArray]:
        """Segments, and places along them, at evenly spaced probabilities."""
        edges, evenly = np.append(0, self.shares.cumsum()), (np.arange(size) + offset) / size
        segments = np.searchsorted(edges[1:-1], evenly, side="right")
        return segments, ((evenly - edges[segments]) / self.shares[segments]).clip(0, 1)

    def typical(self, size: int) -> FloatArray:
        """Up to ``size`` points that stand for the law with normal tails, always the same."""
        noise = np.random.default_rng(0).standard_normal((size // 2, self._others.sum()))
        mirrored = np.stack([noise, -noise], axis=1).reshape(2 * len(noise), noise.shape[1])
        points = self._place(*self._stratified(len(mirrored), 0.5), mirrored)
        return points[~np.isnan(points[:, 0])]

    def draw(self, size: int, rng: np.random.Generator) -> tuple[FloatArray, np.ndarray]:
        """Random points, and the segment of each."""
        segments, along = self._stratified(size, rng.random())
        noise = rng.standard_normal((size, self._others.sum()))
        noise /= np.sqrt(rng.chisquare(_DF, (size, 1)) / _DF)
        return self._place(segments, along, noise), segments

    def correct(self, segments: np.ndarray, weights: FloatArray) -> None:
        """Move the shares towards those of a weighted sample, leaving some to every segment."""
        found, flattened = np.bincount(segments, weights, len(self.shares)), np.sqrt(self.shares)
        shares = found / max(found.sum(), 1e-300) + 0.5 * flattened / flattened.sum()
        self.shares = shares / shares.sum()

    def density(self, points: FloatArray) -> FloatArray:
        """The density of `draw` at points inside the region."""
        k, total = self._others.sum(), np.zeros(len(points))
        positions = self._objective.coordinates(points)
        constant = special.poch(_DF / 2, k / 2) / (_DF * np.pi) ** (k / 2)
        for i, (start, end) in enumerate(self._ends):
            along = (points[:, self._lead] - start) / ((end - start) or 1.0)
            inside = (along >= 0) & (along <= 1)
            offsets = positions[inside] - self._centres(np.full(inside.sum(), i), along[inside])
            noise = np.linalg.solve(self._spreads[i], offsets[:, self._others].T)
            kernel = (1 + (noise**2).sum(axis=0) / _DF) ** (-(_DF + k) / 2)
            total[inside] += self.shares[i] / (self._lengths[i] * self._volumes[i]) * kernel
        return constant * total / self._objective.slopes(points)[:, self._others].prod(axis=1)
