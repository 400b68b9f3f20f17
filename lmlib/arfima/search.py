"""The search for the modes of a likelihood, with the number of whole differences given.

Searches run side by side. Where a true Hessian is costly they first approach on secant updates,
and only those that end well are finished with it. It confirms each mode, and in a small model it
also gives the standard errors.
"""

from collections.abc import Sequence

import numpy as np
from scipy.signal import detrend

from ..models.modes import distinct
from ..models.spec import MA, D
from ..numerics.differences import FiniteDifferences, Secants
from ..numerics.newton import Optimum, Precision, Progress, minimise
from ..series.checks import FloatArray
from .objective import Objective
from .starts import Starts, find_starts

#: A search is given up once it cannot come within this of the best log-likelihood.
REACH = 4.0
# A start that is only a guess is tried if it is within this of the best log-likelihood.
_SCREEN = 3.0
_SHORT, _SCATTERED = 250, 10
_JOINED = 0.03  # a search this close to a better one, in every coordinate, has joined it
#: Longer steps would leap over a mode that lies near an edge.
CAREFUL = Precision(0.0, rough=0.01, last_step=0.01, first_radius=0.12, max_radius=0.5)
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
    free = objective.spec.free
    order = 2 if free.sum() <= _FEW else 1
    # A fall of 1/2 is a move of one standard error. The Hessian dates from before the last step,
    # so for it to serve, that step must be short.
    tolerance = max(1e-5, 3e-9 * objective.sample.n)
    precision = CAREFUL._replace(tolerance=tolerance)
    function = FiniteDifferences(objective, free, order)
    if order == 1 and not objective.is_cheap:  # one true Hessian is enough to confirm a mode
        function = Secants(objective, free, {})
    ends = _climb(objective, function, positions, precision, known)
    return ends if order == 2 else [end._replace(hessian=None) for end in ends]


def _approach(
    objective: Objective, starts: Sequence[Optimum], known: Sequence[Optimum]
) -> list[Optimum]:
    """``known``, and the ends of the searches from ``starts``, in the search's coordinates."""
    points = np.array([start.point for start in starts])
    if objective.is_cheap:
        return _newton(objective, objective.coordinates(points), known)
    inside = ((objective.box[0] < points) & (points < objective.box[1])) | ~objective.spec.free
    slopes = objective.slopes(points) * objective.spec.free
    guesses = {
        i: start.hessian * np.outer(slopes[i], slopes[i])
        for i, start in enumerate(starts)
        if start.hessian is not None and inside[i].all()
    }
    # The longer the series, the more nearly quadratic the likelihood and the surer a last step.
    tolerance = min(max(3e-10 * objective.sample.n**2, 3e-4), 0.05)
    function = Secants(objective, objective.spec.free, guesses)
    precision = CAREFUL._replace(tolerance=tolerance, last_step=0.1)
    return _climb(objective, function, objective.coordinates(points), precision, known)


def _finish(objective: Objective, found: list[Optimum]) -> list[Optimum]:
    """The distinct modes near ``found``, as points, with values in the units of the data."""
    spec, best = objective.spec, min(each.value for each in found)
    ends = [each for each in found if each.value < best + REACH]
    if not objective.is_cheap:
        ends = distinct([end._replace(converged=True) for end in ends], spec, _JOINED)
        unconfirmed = [Optimum(end.point, end.value, False) for end in ends]
        # No search ends if all are too near an edge for the stencil.
        ends = _newton(objective, np.array([end.point for end in ends])) or unconfirmed
    modes = []
    for end in ends:
        slopes = objective.slopes(point := objective.points(end.point))
        hessian = None if end.hessian is None else end.hessian / np.outer(slopes, slopes)
        modes.append(Optimum(point, end.value + objective.constant, end.converged, hessian))
    # On the edge of the region many points stand for one model, so compare the coefficients.
    models = [
        mode._replace(point=spec.coefficients(mode.point), row=i) for i, mode in enumerate(modes)
    ]
    return [modes[model.row] for model in distinct(models, spec, 0.02)]


def _inward(start: Optimum, objective: Objective) -> Optimum:
    """A start moved off the edges, where the exact likelihood vanishes or has no slope."""
    n = objective.sample.n
    low, high = objective.spec.box(1 - 0.5 / n)
    high[D] = np.clip(objective.differences + 0.5 - 0.3 / np.sqrt(n), low[D], high[D])
    point = start.point.clip(low, high)
    return start if (point == start.point).all() else Optimum(point, start.value, False)


def _damped(modes: Sequence[Optimum], objective: Objective) -> list[FloatArray]:
    """Modes with a pair of AR roots moved off the circle, where each ordinate makes its own."""
    spec, limit = objective.spec, 1 - 6 / objective.sample.n
    if spec.p < 2 or objective.sample.n <= _SHORT or spec.fixed:
        return []
    points, place = np.array([mode.point for mode in modes]), spec.blocks["ar"].place
    points = points[np.abs(points[:, place][:, 1:]).max(axis=1) > limit]
    points[:, place] = points[:, place].clip(-limit, limit)
    return list(points)


def _off_the_circle(found: Sequence[Optimum], objective: Objective) -> list[Optimum]:
    """If the best end has an MA root on the circle, a start with that root well inside.

    The likelihood is symmetric about such a root, so a search may stop there at a saddle, or at a
    lesser mode than one close by.
    """
    n, best = objective.sample.n, min(found, key=lambda end: end.value)
    point, starts = objective.points(best.point), []
    for block in objective.spec.blocks.values():
        pacf = point[block.place]
        if block.sign == MA and not block.direct and np.abs(pacf).max() > 1 - 1 / n:
            limit, moved = max(1 - 6 / n, 0.5), point.copy()
            moved[block.place] = pacf.clip(-limit, limit)
            starts.append(Optimum(moved, np.inf, False))
    return starts


def _is_known(start: Optimum, found: Sequence[Optimum], objective: Objective) -> bool:
    position = objective.coordinates(start.point)
    return any(np.abs(position - each.point).max() < _JOINED for each in found)


def _whittle_starts(objective: Objective, log_term: float) -> Starts:
    """Whittle's likelihood is poor for d far below that of its series, which is then summed."""
    spec, m, series = objective.spec, objective.differences, objective.sample.rows[0]
    low, high = spec.d_bounds
    if not m or low >= m - 0.5 or (low == high and low >= m - 1):
        return find_starts(series, spec, m, log_term)
    levels = series.cumsum()
    levels = detrend(levels) if len(objective.sample.basis) > objective.sample.gaps else levels
    below = find_starts(levels, spec.with_d(low, min(high, m - 0.5)), m - 1, log_term)
    if high <= m - 0.5:
        return below
    above = find_starts(series, spec.with_d(m - 0.5, high), m, log_term)
    return Starts(below.modes + above.modes, below.guesses + above.guesses)


def _starts(objective: Objective, thorough: bool) -> Starts:
    """Starts from the form of Whittle's likelihood that is most like the objective, or from two.

    Whittle's leaves out frequency zero, and so resembles the restricted likelihood. Without its log
    term it resembles the exact one, but loses modes to the edges; half the term keeps them.
    """
    nearest, other = (1, 0.5) if objective.kind == "reml" else (0.5, 1)
    modes, guesses = _whittle_starts(objective, nearest)
    if thorough:
        for mode in _whittle_starts(objective, other).modes:
            if all(np.abs(mode.point - each.point).max() > _JOINED for each in modes):
                modes.append(mode)
    return Starts(modes, guesses)


def _scattered(objective: Objective, d: float) -> list[Optimum]:
    """Starts spread over the whole region, for a large model of a short series.

    There pairs of nearly cancelling roots make many narrow modes, and Whittle's are a poor guide.
    """
    spec = objective.spec
    if min(spec.p, spec.q) < 2 or objective.sample.n > _SHORT or spec.fixed:
        return []
    from scipy.stats import qmc

    cube = qmc.Halton(len(spec.names) - 1, scramble=False).random(_SCATTERED + 1)[1:]
    return [Optimum(np.append(d, 1.8 * corner - 0.9), np.inf, False) for corner in cube]


def find_modes(
    objective: Objective, start: FloatArray | None = None, hints: Sequence[FloatArray] = ()
) -> list[Optimum]:
    """The modes, best first: the one above ``start``, or all found from Whittle's and ``hints``."""
    if start is not None:
        found = _approach(objective, [Optimum(start, np.inf, False)], [])
    else:
        many_modes = min(objective.spec.p, objective.spec.q) > 1
        modes, guesses = _starts(objective, thorough=many_modes and not hints)
        guesses += _damped(modes, objective)
        modes += _scattered(objective, modes[0].point[D])
        found = _approach(objective, [_inward(mode, objective) for mode in modes], [])
        spares = [Optimum(hint, np.inf, False) for hint in hints]
        spares += [_inward(Optimum(guess, np.inf, False), objective) for guess in guesses]
        if spares := [spare for spare in spares if not _is_known(spare, found, objective)]:
            values = objective.evaluate(np.array([spare.point for spare in spares])).value
            cut = min((each.value for each in found), default=np.inf) + _SCREEN
            if hopeful := [spare for spare, v in zip(spares, values, strict=True) if v < cut]:
                found = _approach(objective, hopeful, found)
        if not found:
            white_noise = objective.spec.from_pacf(
                objective.differences * np.eye(len(modes[0].point))[D]
            )
            found = _approach(objective, [Optimum(white_noise, np.inf, False)], [])
        elif again := _off_the_circle(found, objective):
            found = _approach(objective, again, found)
    if not found:
        raise ValueError(
            "start is so near a unit root that the likelihood cannot be computed; move it inwards"
        )
    return _finish(objective, found)
