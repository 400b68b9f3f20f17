"""Other readings of how Müller (1999, section 5.1) computed her Whittle estimates.

The reading "global" is the procedure of `muller.replicate`, and each of the others changes it. All
are run on the same series, except "no burn-in", which concerns the simulation.
"""

from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import signal

from ...arfima import ARFIMA, fit_whittle_batch
from ...series import periodogram, smoothed_periodogram
from ...series.checks import FloatArray
from ..comparison import agrees, compare
from ..montecarlo import MonteCarlo
from . import muller

BOUNDS = (-0.5, 0.5)
_LARGEST_COEFFICIENT = 0.9999


def _log_shape(part: str, n: int, d: FloatArray, coefficient: FloatArray) -> FloatArray:
    """ln(2πf/σ²) at the frequencies of (5.1): a row for each d and coefficient, in her sign."""
    freq = 2 * np.pi * np.arange(1, (n - 1) // 2 + 1) / n
    d, c = d[:, None], coefficient[:, None]
    short = np.log(1 - 2 * c * np.cos(freq) + c**2)
    return -2 * d * np.log(2 * np.sin(freq / 2)) + (-short if part == "ar" else short)


class DesignSeries:
    """The series of one design, to be fitted on one ``kind`` of periodogram."""

    def __init__(self, x: FloatArray, part: str, d: float, coefficient: float, kind: str) -> None:
        self.x, self.n, self.part, self.kind = x, x.shape[1], part, kind
        self.truth = {"d": d, f"{part}1": coefficient if part == "ar" else -coefficient}

    def fit(self, **options: Any) -> pd.DataFrame:
        """Whittle's estimates, with d missing where the search failed."""
        orders = muller.orders(self.part)
        fits = fit_whittle_batch(self.x, *orders, periodogram=self.kind, **options)
        return fits.assign(d=fits["d"].where(fits["converged"]))

    @cached_property
    def best(self) -> pd.DataFrame:
        return self.fit()

    @cached_property
    def from_zero(self) -> pd.DataFrame:
        return self.fit(start={"d": 0})

    @cached_property
    def power(self) -> FloatArray:
        """The periodogram of each series, at the frequencies of (5.1)."""
        estimate = periodogram if self.kind == "raw" else smoothed_periodogram
        return np.array([estimate(row).power[: (self.n - 1) // 2] for row in self.x])

    def objective(self, d: FloatArray, coefficient: FloatArray) -> FloatArray:
        """Her (5.1) with σ² profiled out, at one point for each series."""
        log_g = _log_shape(self.part, self.n, d, coefficient)
        return np.log(np.mean(self.power / np.exp(log_g), axis=1)) + log_g.mean(axis=1)


def _without_boundary(fits: pd.DataFrame) -> pd.Series:
    return fits["d"].where(~fits["boundary"])


@cache
def _grid(part: str, n: int) -> tuple[FloatArray, FloatArray, FloatArray]:
    """On a grid with steps of 0.02: d, the sum of ln f, and 1/f, for σ² = 1."""
    mesh = np.meshgrid(np.linspace(*BOUNDS, 51), np.linspace(-0.98, 0.98, 99))
    d, coefficient = (axis.ravel() for axis in mesh)
    log_f = _log_shape(part, n, d, coefficient) - np.log(2 * np.pi)
    return d, log_f.sum(axis=1), np.exp(-log_f)


def _known_variance(series: DesignSeries) -> pd.Series:
    """The minimum of (5.1) with σ² held at its true value."""
    d, log_term, inverse = _grid(series.part, series.n)
    return pd.Series(d[np.argmin(log_term + series.power @ inverse.T, axis=1)])


def _first_step(series: DesignSeries) -> pd.Series:
    """A search from zero that never leaves a bound on d which its first step has reached.

    That step is minus the gradient, as in a quasi-Newton method, cut short at the edge of the
    box, and it is taken if it lowers the objective.
    """
    zero, h = np.zeros(len(series.x)), 1e-6
    origin = series.objective(zero, zero)
    moved = np.array([series.objective(zero + h, zero), series.objective(zero, zero + h)])
    step = -(moved - origin) / h
    overshoot = np.abs(step) / [[BOUNDS[1]], [_LARGEST_COEFFICIENT]]
    d, coefficient = step / np.maximum(overshoot.max(axis=0), 1)
    stuck = overshoot[0] >= np.maximum(overshoot[1], 1)
    stuck &= series.objective(d, coefficient) < origin
    return series.from_zero["d"].mask(stuck, d)


def _from_smoothed_regression(series: DesignSeries) -> pd.Series:
    return series.fit(start={"d": np.clip(muller.smoothed_regression(series.x), *BOUNDS)})["d"]


#: How each reading estimates d. A missing estimate is a run that was discarded.
READINGS: dict[str, Callable[[DesignSeries], pd.Series]] = {
    "global": lambda s: s.best["d"],
    "no burn-in": lambda s: s.best["d"],
    "local from the truth": lambda s: s.fit(start=s.truth)["d"],
    "local from zero": lambda s: s.from_zero["d"],
    "local from sp": _from_smoothed_regression,
    "d from 0 to 0.5": lambda s: s.fit(d_bounds=(0, 0.5))["d"],
    "d from −1 to 1": lambda s: s.fit(d_bounds=(-1, 1))["d"],
    "global, with discards": lambda s: _without_boundary(s.best),
    "local, with discards": lambda s: _without_boundary(s.from_zero),
    "no ln f term": lambda s: s.fit(log_term=False)["d"],
    "variance known": _known_variance,
    "first step sticks": _first_step,
}


def simulate_from_rest(
    rng: np.random.Generator, size: int, part: str, d: float, coefficient: float, n: int
) -> FloatArray:
    """Her recursion on exact fractional noise, with zeros for the values before the first."""
    noise = ARFIMA(d=d).simulate(n, size, rng)
    polynomial = [1, -coefficient]
    return signal.lfilter(*(([1], polynomial) if part == "ar" else (polynomial, [1])), noise)


def replicate(
    rng: np.random.Generator, size: int, part: str, d: float, coefficient: float, n: int
) -> dict[str, FloatArray]:
    """Whittle's estimates of d under every reading, on the raw and the smoothed periodogram."""
    exact = muller.process(part, d, coefficient).simulate(n, size, rng)
    rested = simulate_from_rest(rng, size, part, d, coefficient, n)
    outcomes = {}
    for kind in muller.PERIODOGRAMS:
        usual, other = (DesignSeries(x, part, d, coefficient, kind) for x in (exact, rested))
        for name, reading in READINGS.items():
            found = reading(other if name == "no burn-in" else usual)
            outcomes[f"{name}: {kind}"] = found.to_numpy()
    return outcomes


def run(replications: int) -> dict[str, MonteCarlo]:
    """The whole study under each reading."""
    together = muller.run(replicate, replications)
    results = {}
    for name in READINGS:
        kinds = {f"{name}: {kind}": kind for kind in muller.PERIODOGRAMS}
        others = [outcome for outcome in together.outcomes if outcome not in kinds]
        draws = together.draws.drop(columns=others).rename(columns=kinds)
        results[name] = MonteCarlo(together.designs, draws, muller.PERIODOGRAMS)
    return results


def whittle_cells() -> pd.DataFrame:
    """The printed cells for Whittle's estimates of d."""
    cells = muller.printed()
    return cells[(cells["parameter"] == "d") & cells["estimator"].str.startswith("W")]


def score(result: MonteCarlo, cells: pd.DataFrame | None = None) -> pd.DataFrame:
    """Whether ``result`` agrees with each Whittle cell's ``bias``, ``variance`` and ``both``."""
    table = compare(muller.beside(result, whittle_cells() if cells is None else cells))
    table["agrees"] = agrees(table)
    found = table.pivot(index=muller.CELL, columns="statistic", values="agrees")
    return found[["bias", "variance"]].assign(both=found["bias"] & found["variance"])


def as_printed(result: MonteCarlo) -> pd.DataFrame:
    """Her cells, filled with the numbers of ``result`` as if she had printed them.

    Cells with another number of replications than ``result`` are left out.
    """
    cells = muller.printed()
    cells = cells[cells["replications"] == result.draws["replication"].nunique()]
    table = muller.beside(result, cells)
    return table.pivot(index=muller.CELL, columns="statistic", values="recomputed").reset_index()


def stranded(result: MonteCarlo) -> pd.DataFrame:
    """Model each Whittle cell as the estimates in ``result``, with a share left at a bound on d.

    The ``bound`` is the one towards which the printed bias errs, and the ``share`` is chosen to
    match that bias. The variance is then a prediction: ``recomputed``, with its verdict, beside
    the ``printed`` one and the ``plain`` one of ``result``.
    """
    draws = dict(list(result.draws.groupby(muller.DESIGN)))
    rows = []
    for cell in whittle_cells().to_dict("records"):
        outcome = "parzen" if cell["estimator"] == "W3" else "raw"
        ours = draws[tuple(cell[name] for name in muller.DESIGN)][outcome].dropna().to_numpy()
        excess = cell["d"] + cell["bias"] - ours.mean()
        bound = BOUNDS[int(excess > 0)]
        share = min(excess / (bound - ours.mean()), 1)
        values = np.append(ours, bound)
        weights = np.append(np.full(len(ours), (1 - share) / len(ours)), share)
        squares = (values - weights @ values) ** 2
        variance = weights @ squares
        error = weights @ (squares - variance) ** 2 * (1 / cell["replications"] + 1 / len(ours))
        rows.append(
            {name: cell[name] for name in muller.CELL}
            | {"bound": bound, "share": share, "plain": ours.var(ddof=1)}
            | {"printed": cell["variance"], "recomputed": variance, "se": np.sqrt(error)}
        )
    return compare(pd.DataFrame(rows).assign(decimals=4)).set_index(muller.CELL)
