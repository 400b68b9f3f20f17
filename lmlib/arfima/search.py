"""The search for the modes of a likelihood, with the number of whole differences given.

Searches run side by side. Where a true Hessian is costly they first approach on secant updates,
and only those that end well are finished with it. It confirms each mode, and in a small model it
also gives the standard errors.
"""

from collections.abc import Sequence

import numpy as np

from ..models.modes import distinct
from ..models.spec import D
from ..numerics.differences import FiniteDifferences
from ..numerics.newton import Optimum, Precision, Progress, minimise
from ..series.checks import FloatArray
from .objective import Objective
from .starts import first_starts, off_the_circle, start_at

#: A search is given up once it cannot come within this of the best log-likelihood.
REACH = 4.0
# A start that is only a guess is tried if it is within this of the best log-likelihood.
_SCREEN = 3.0
_JOINED = 0.03  # a search this close to a better one, in every coordinate, has joined it
#: Longer steps would leap over a mode that lies near an edge.
CAREFUL = Precision(1e-5, rough=0.01, last_step=0.01, first_radius=0.12, max_radius=0.5)
_ROUGH = 0.05  # the most log-likelihood that an approach leaves to its last step
# Up to this many values times the square of the number of coordinates, secants save no time.
_CHEAP = 10_000
_FEW = 4  # up to this many coordinates, a Hessian fit for standard errors costs little more


class _Referee:
    """Gives up a search that is hopeless, or that has joined a better one."""

    def __init__(self, count: int, known: Sequence[Optimum], size: int) -> None:
        self._positions = np.array([*np.zeros((count, size)), *(each.point for each in known)])
        self._values = np.array([*[np.inf] * count, *(each.value for each in known)])

    def __call__(self, progress: Progress) -> np.ndarray:
        searches, heading, value, promise, pace = progress
        self._positions[searches], self._values[searches] = heading, value
        best = self._values.min()
        hopeless = value - 3 * promise > best + REACH
        too_slow = (value - 2 * pace > best) & (promise > 0.003)
        near = np.abs(heading[:, None] - self._positions).max(axis=2) < _JOINED
        dropped = hopeless | too_slow | (near & (self._values < value[:, None])).any(axis=1)
        self._positions[searches[dropped & (promise > 0.003)]] = np.inf
        return dropped


def _is_cheap(objective: Objective) -> bool:
    """Whether a full stencil costs little more than the call that evaluates it."""
    size, sample = objective.spec.free.sum(), objective.sample
    return size**2 * sample.rows.size <= _CHEAP


def _climb(
    objective: Objective,
    function: FiniteDifferences,
    positions: FloatArray,
    precision: Precision,
    known: Sequence[Optimum] = (),
) -> list[Optimum]:
    """``known``, and the ends of those searches from ``positions`` that are not given up."""
    referee = _Referee(len(positions), known, positions.shape[1])
    ends = minimise(function, positions, objective.low, objective.high, precision, referee)
    return [*known, *(ends.take(i) for i in np.flatnonzero(ends.value < np.inf))]


def _newton(
    objective: Objective, positions: FloatArray, known: Sequence[Optimum] = ()
) -> list[Optimum]:
    """`_climb` with true Hessians, which are kept if they will do for standard errors."""
    order = 2 if objective.spec.free.sum() <= _FEW else 1
    # A fall of 1/2 is a move of one standard error. The Hessian dates from before the last step,
    # so for it to serve, that step must be short.
    precision = CAREFUL._replace(tolerance=max(CAREFUL.tolerance, 3e-9 * objective.sample.n))
    one_hessian = order == 1 and not _is_cheap(objective)  # which is enough to confirm a mode
    function = objective.secants({}) if one_hessian else objective.derivatives(order)
    ends = _climb(objective, function, positions, precision, known)
    return ends if order == 2 else [end._replace(hessian=None, anchor=None) for end in ends]


def _approach(
    objective: Objective, starts: Sequence[Optimum], known: Sequence[Optimum], rough: bool = False
) -> list[Optimum]:
    """``known``, and the ends of the searches from ``starts``, in the search's coordinates."""
    points = np.array([start.point for start in starts])
    if _is_cheap(objective) and not rough:
        return _newton(objective, objective.coordinates(points), known)
    inside = ((objective.box[0] < points) & (points < objective.box[1])) | ~objective.spec.free
    slopes = objective.slopes(points) * objective.spec.free
    guesses = {
        i: start.hessian * np.outer(slopes[i], slopes[i])
        for i, start in enumerate(starts)
        if start.hessian is not None and inside[i].all()
    }
    # The longer the series, the more nearly quadratic the likelihood and the surer a last step.
    tolerance = _ROUGH if rough else min(max(3e-10 * objective.sample.n**2, 1e-3), _ROUGH)
    function = objective.secants(guesses)
    precision = CAREFUL._replace(tolerance=tolerance, last_step=0.1)
    return _climb(objective, function, objective.coordinates(points), precision, known)


def _finish(objective: Objective, found: list[Optimum]) -> list[Optimum]:
    """The distinct modes near ``found``, as points, with values in the units of the data.

    An anchor stays in coordinates, which is how the objective knows it again.
    """
    spec, best = objective.spec, min(each.value for each in found)
    ends = [each for each in found if each.value < best + REACH]
    if not _is_cheap(objective):
        ends = distinct([end._replace(converged=True) for end in ends], spec, _JOINED)
        unconfirmed = [Optimum(end.point, end.value, False) for end in ends]
        # No search ends if all are too near an edge for the stencil.
        ends = _newton(objective, np.array([end.point for end in ends])) or unconfirmed
    modes = []
    for end in ends:
        slopes = objective.slopes(point := objective.points(end.point))
        hessian = None if end.hessian is None else end.hessian / np.outer(slopes, slopes)
        value = end.value + objective.constant
        modes.append(Optimum(point, value, end.converged, hessian, anchor=end.anchor))
    # On the edge of the region many points stand for one model, so compare the coefficients.
    models = [
        mode._replace(point=spec.coefficients(mode.point), row=i) for i, mode in enumerate(modes)
    ]
    return [modes[model.row] for model in distinct(models, spec, 0.02)]


def _is_known(start: Optimum, found: Sequence[Optimum], objective: Objective) -> bool:
    position = objective.coordinates(start.point)
    return any(np.abs(position - each.point).max() < _JOINED for each in found)


def _search_widely(
    objective: Objective, hints: Sequence[FloatArray], rough: bool = False
) -> list[Optimum]:
    """The ends of the searches from every start that is worth following."""
    spec = objective.spec
    starts, guesses = first_starts(objective, alone=not hints)
    found, spares = _approach(objective, starts, [], rough), [*map(start_at, hints), *guesses]
    if spares := [spare for spare in spares if not _is_known(spare, found, objective)]:
        values = objective.evaluate(np.array([spare.point for spare in spares])).value
        cut = min((each.value for each in found), default=np.inf) + _SCREEN
        if hopeful := [spare for spare, value in zip(spares, values, strict=True) if value < cut]:
            found = _approach(objective, hopeful, found, rough)
    if not found:
        white_noise = spec.from_pacf(objective.differences * np.eye(len(spec.names))[D])
        return _approach(objective, [start_at(white_noise)], [], rough)
    best = min(found, key=lambda end: end.value)
    again = off_the_circle(objective.points(best.point), objective)
    return _approach(objective, again, found, rough) if again else found


def sketch(objective: Objective) -> Optimum:
    """The best mode, roughly: no search is finished."""
    best = min(_search_widely(objective, (), rough=True), key=lambda end: end.value)
    return Optimum(objective.points(best.point), best.value + objective.constant, False)


def find_modes(
    objective: Objective, start: FloatArray | None = None, hints: Sequence[FloatArray] = ()
) -> list[Optimum]:
    """The modes, best first: the one above ``start``, or all found from Whittle's and ``hints``."""
    if start is None:
        found = _search_widely(objective, hints)
    else:
        found = _approach(objective, [start_at(start)], [])
    if not found:
        raise ValueError(
            "start is so near a unit root that the likelihood cannot be computed; move it inwards"
        )
    return _finish(objective, found)
