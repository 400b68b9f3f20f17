"""The local and the global search of Whittle's objective, for many series at once."""

from collections.abc import Callable

import numpy as np

from ...models.spec import Spec
from ...numerics.newton import Optimum, Precision, Progress, minimise
from ...series.checks import FloatArray
from .grid import grid_starts
from .objective import WhittleObjective, whittle_objective

#: A mode further than this below the best, in log-likelihood, is not reported.
REACH = 50.0
PRECISE = Precision(1e-13, 1e-8, first_radius=0.1, max_radius=0.4, least_radius=1e-12)
# Two minima are one mode if no coordinate differs by more than this.
_SAME = 5e-3


def descend(
    objective: WhittleObjective,
    rows: np.ndarray,
    starts: FloatArray,
    box: tuple[FloatArray, FloatArray] | None = None,
    precision: Precision = PRECISE,
    give_up: Callable[[Progress], np.ndarray] | None = None,
) -> Optimum:
    """Go downhill from each start, for the series that ``rows`` gives it."""
    low, high = box or objective.spec.box()
    found = minimise(
        lambda points, i: objective(points, rows[i]), starts, low, high, precision, give_up
    )
    return found._replace(row=rows)


def distinct_by_row(minima: Optimum, reach: float, same: float = _SAME) -> Optimum:
    """Order by series and then best first, without repeats or any beyond ``reach`` of the best."""
    minima = minima.take(np.lexsort((minima.value, minima.row)))
    rows, points, best = minima.row, minima.point, np.searchsorted(minima.row, minima.row)
    rank = np.arange(len(rows)) - best
    keep = (rank == 0) | (minima.converged & (minima.value <= minima.value[best] + reach))
    for shift in range(1, rank.max() + 1):
        near = np.abs(points[shift:] - points[:-shift]).max(axis=1) < same
        keep[shift:] &= ~(near & (rows[shift:] == rows[:-shift]))
    return minima.take(keep)


def whittle_modes(
    x: FloatArray,
    spec: Spec,
    *,
    start: FloatArray | None = None,
    truncation: int | None = None,
    log_term: bool = True,
) -> tuple[Optimum, FloatArray]:
    r"""The modes of Whittle's likelihood for each row of ``x``, and their innovation variances.

    With ``start``, a point or one for each row, the search is local and gives one mode a series;
    otherwise it gives all that it finds within `REACH` of the best. A long series is searched on
    pooled ordinates, and the modes are then polished on all. Values are
    :math:`\frac n2 (\ln 2\pi\hat\sigma^2 + 1 + \operatorname{mean}\ln g)`, whose last term is
    present only if it is in the objective.
    """
    x = np.atleast_2d(x)
    size, n = x.shape
    objective, unit = whittle_objective(x, spec, truncation, log_term)
    coarse = objective.pooled()
    if start is None:
        rows, points = grid_starts(coarse, spec)
    else:
        rows, points = np.arange(size), np.broadcast_to(start, (size, len(spec.names)))
    found = distinct_by_row(descend(coarse, rows, points), 2 * REACH / n)
    if coarse is not objective:
        found = distinct_by_row(descend(objective, found.row, found.point), 2 * REACH / n)
    unit = unit[found.row]
    values = n / 2 * (found.value + 2 * np.log(2 * np.pi * unit) + 1)
    variances = objective.variances(found.point, found.row) * unit**2
    return found._replace(value=values, hessian=n / 2 * found.hessian), variances
