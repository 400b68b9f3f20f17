"""The ridge of a likelihood: its best points for each value of one coordinate, usually d.

Every part of a likelihood-ratio confidence set holds a mode. So the ridge is followed outwards from
each mode, in both directions, until it has fallen by a given depth. The law of the location is
known at each point, and a `Mixture` averages it over the plausible ones.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, special

from ..numerics.arrays import FloatArray, invert

_LONGEST_STEP, _MOST_STEPS = 0.12, 60


def critical_drop(level: float) -> float:
    """The fall in the log-likelihood at the ends of a likelihood-ratio interval."""
    return special.chdtri(1, 1 - level) / 2


def radius(drop: float) -> float:
    """The number of standard errors in which a quadratic log-likelihood falls by ``drop``."""
    return float(np.sqrt(2 * max(drop, 0)))


class Node(NamedTuple):
    """A ``point`` of the ridge, and the ``value`` of minus the log-likelihood there.

    ``position`` is the same place in the search's terms, and ``section`` describes the likelihood
    across the ridge. Each kind of ridge gives them its own form.
    """

    point: FloatArray
    position: FloatArray
    value: float
    section: Any


class Ridge(ABC):
    """``walks`` along the coordinate ``lead``, by default the first that the ``box`` leaves free.

    Each is a list of nodes from a mode, and they come in pairs: down, and then up.
    """

    pace: float  # steps aim to be about so many standard errors long
    best: float  # the value that drops are measured from

    def __init__(self, box: tuple[FloatArray, ...], depth: float, lead: int | None = None) -> None:
        free, self._depth, self._cliff = np.less(*box), depth, depth + 10
        self.lead = int(free.argmax()) if lead is None else lead
        self.others = free & (np.arange(len(free)) != self.lead)
        self._range = [end[self.lead] for end in box]
        self.walks: list[list[Node]] = []

    @abstractmethod
    def _climb(self, place: float, guess: FloatArray) -> Node | None:
        """The best node near the position ``guess`` with the lead held at ``place``, if any."""

    def drop(self, node: Node) -> float:
        return node.value - self.best

    def _follow(self, place: float, guess: FloatArray, information: FloatArray | None) -> None:
        """Walk both ways from a mode. Its ``information`` in the free coordinates sets the step."""
        start, rank, se = self._climb(place, guess), self.others[: self.lead].sum(), np.nan
        if information is not None and np.ptp(self._range):
            se = np.sqrt(invert(information)[rank, rank])
        if start and self.drop(start) <= self._cliff and not self._joins(start, _LONGEST_STEP / 2):
            step = min(self.pace * se, _LONGEST_STEP) if se > 0 else 0.02
            self.walks += [self._walk(start, sign * step) for sign in (-1, 1)]

    def _joins(self, node: Node, step: float) -> bool:
        """Whether an earlier walk has already passed this way."""
        near = np.where(self.others, 0.08, abs(step))
        earlier = (other for walk in self.walks for other in walk)
        return any(
            (np.abs(node.point - other.point) <= near).all() and other.value < node.value + 0.5
            for other in earlier
        )

    def _walk(self, start: Node, step: float) -> list[Node]:
        nodes, slope, shortest = [start], np.zeros_like(start.position), 1e-7 * abs(step)
        for _ in range(_MOST_STEPS):
            last, place = nodes[-1], nodes[-1].point[self.lead]
            move = np.clip(place + step, *self._range) - place
            if abs(move) < shortest:
                break
            node = self._climb(place + move, last.position + slope * move)
            if node is None or self.drop(node) > self._cliff:
                step = move / 4
                continue
            nodes.append(node)
            # A deep start may lie on the slope of another peak, so a walk that rises goes on.
            if self.drop(node) > max(self._depth, self.drop(last)) or self._joins(node, move / 2):
                break
            slope = (node.position - last.position) / move
            change = abs(radius(self.drop(node)) - radius(self.drop(last)))
            growth = np.clip(self.pace / max(change, 1e-3), 0.5, 2)
            step = np.clip(move * growth, -_LONGEST_STEP, _LONGEST_STEP)
        return nodes


class Mixture(NamedTuple):
    """Each part is a centre plus a scale times Z, whose law has this ``cdf`` and ``ppf``.

    The ``weights`` have mean one. With no parts, or a scale of zero, nothing is known.
    """

    centres: FloatArray
    scales: FloatArray
    cdf: Callable = special.ndtr
    ppf: Callable = special.ndtri
    weights: FloatArray | float = 1.0

    def _is_known(self) -> bool:
        return bool(self.scales.size and self.scales.all())

    def _below(self, x: float) -> float:
        return (self.weights * self.cdf((x - self.centres) / self.scales)).mean()

    def _quantile(self, p: float) -> float:
        parts = self.centres + self.scales * self.ppf(p)  # it lies among their quantiles
        low, high, tolerance = parts.min(), parts.max(), 1e-9 * self.scales.min()
        if not self._below(low) < p < self._below(high):
            return float(parts.mean())
        return optimize.brentq(lambda x: self._below(x) - p, low, high, xtol=tolerance, maxiter=500)

    def interval(self, level: float) -> list[float]:
        """The ends of the equal-tailed interval."""
        tails = (1 - level) / 2, (1 + level) / 2
        return [self._quantile(p) for p in tails] if self._is_known() else [-np.inf, np.inf]

    def pvalue(self) -> float:
        """Twice the probability on the less likely side of zero. Z must be symmetric."""
        mirrored = self._replace(centres=-self.centres)
        return 2 * min(self._below(0), mirrored._below(0)) if self._is_known() else np.nan
