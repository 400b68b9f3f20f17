"""A verdict on memory: long memory competes with everything that imitates it."""

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy import special

from ..series.calendar import regular, seasonal_periods
from ..series.checks import FloatArray, as_level, as_series, check_labels
from ..series.correlation import autocovariances
from ..series.results import Summary
from ..series.times import written
from .contest import PARAMETERS, Entry, compete, cost, refine
from .cosines import band, bin_frequencies, pooled_spectra
from .cycles import find_cycles, fit_cycles, frequencies
from .inputs import require_noise, standardise

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MIN_OBSERVED = 32
#: The lead in BIC that a verdict needs.
MARGIN = 2.0
#: Until it is this far behind, at odds of 20 to 1, long memory stays in the interval for d.
RULED_OUT = 6.0


@dataclass(frozen=True, repr=False, eq=False)
class Diagnosis:
    """What `diagnose` found.

    Attributes
    ----------
    verdict : str
        ``"long memory"``, ``"short memory"``, ``"antipersistent"``, ``"trend or shifts"``,
        ``"unit root"`` or ``"undecided"``.
    d : float
        The memory parameter of what is left when the cycles, and any trend or shifts of the best
        model, are taken away. If that model holds :math:`d` at 0 or 1, it is freed for this.
    cycles : dict
        ``{period: harmonics}`` for each cycle removed, as `fit_arfima` takes it.
    trend : int
        The degree of the polynomial trend in the best model: 0, 1 or 2.
    breaks : tuple
        The label, or position, of the first value after each break in the best model.
    shifts : bool
        Whether the level moves in the best model otherwise than along that polynomial: at `breaks`,
        by random shifts or along a smooth curve.
    table : pandas.DataFrame
        A row for each explanation, the best first: its best ``model``, that model's ``d``, and its
        ``BIC`` less the lowest.
    adjusted : pandas.Series
        The series less its cycles, with NaN at its gaps.
    notes : tuple of str
        Cautions, shown in the summary.

    Examples
    --------
    >>> found = lm.diagnose(lm.datasets.load("nile"))
    >>> found.table.loc["long memory", "model"]
    'fractional noise'
    """

    verdict: str
    d: float
    cycles: dict[float, int]
    trend: int
    breaks: tuple[object, ...]
    shifts: bool
    table: pd.DataFrame
    adjusted: pd.Series
    notes: tuple[str, ...]
    #: Pairs of an estimate of d and its standard error, from each model that the interval covers.
    _estimates: tuple[tuple[float, float], ...]
    #: By frequency: the pooled power, and the spectra of the best explanations.
    _spectra: pd.DataFrame

    def conf_int(self, level: float = 0.95) -> tuple[float, float]:
        """An interval for :math:`d` that allows for not knowing the model.

        It spans the normal intervals of the best model, of that model with an AR term if it has no
        short memory, and of every model that is nearly as good.
        """
        return _span(self._estimates, as_level(level))

    def summary(self, level: float = 0.95) -> Summary:
        """The verdict, the contest behind it and any cautions."""
        lower, upper = self.conf_int(level)
        cycles = [f"{period:.5g} ({count})" for period, count in self.cycles.items()]
        facts = {
            "n": int(self.adjusted.count()),
            "missing": int(self.adjusted.isna().sum()),
            "cycles (harmonics)": ", ".join(cycles) or "none",
            "d": self.d,
            f"{100 * level:g}% interval": f"{lower:z.4f} to {upper:z.4f}",
        }
        if self.breaks:
            facts["breaks"] = ", ".join(map(written, self.breaks))
        rule = f"The best model of each kind; a verdict needs a lead of {MARGIN:g} in BIC."
        return Summary(f"Verdict: {self.verdict}", rule, facts, self.table, self.notes)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The spectrum that the best model was fitted to, with the three best explanations."""
        from ..plots.memory import rival_spectra

        return rival_spectra(self._spectra, ax=ax)

    def __repr__(self) -> str:
        lower, upper = self.conf_int()
        text = f"{self.verdict}: d = {self.d:z.2f} (95% interval {lower:z.2f} to {upper:z.2f})"
        periods = ", ".join(f"{period:.5g}" for period in self.cycles)
        return textwrap.fill(text + f", without cycles of period {periods}" * bool(periods), 79)


def _span(estimates: tuple[tuple[float, float], ...], level: float) -> tuple[float, float]:
    centres, errors = np.transpose(estimates)
    margins = special.ndtri((1 + level) / 2) * errors
    lowest, highest, _ = PARAMETERS["d"]
    return max(float(min(centres - margins)), lowest), min(float(max(centres + margins)), highest)


def _volatility_factor(values: FloatArray) -> float:
    """How many times changing volatility multiplies the variance of an estimate of d.

    The score of d weighs the autocorrelation of the innovations at lag k by the cosine transform
    of the centred log frequency over the band, which is about 1/k. The variance of that
    autocorrelation grows with the mean product of squared innovations k steps apart.
    """
    n = len(values)
    windows = sliding_window_view(values, min(10, n // 10) + 1)
    past = np.column_stack([np.ones(len(windows)), windows[:, :-1]])
    innovations = windows[:, -1] - past @ np.linalg.lstsq(past, windows[:, -1])[0]
    require_noise(innovations.std())
    squares = innovations**2 / np.mean(innovations**2)
    lags = np.arange(1, n // 4)
    angles = lags * np.pi * band(n) / n
    weights = ((special.sici(angles)[0] - np.sin(angles)) / lags) ** 2
    excess = np.average(autocovariances(squares, lags[-1])[1:], weights=weights)
    return 1 + max(float(excess), 0.0)


def _estimates(close: list[Entry], dispersion: float) -> tuple[tuple[float, float], ...]:
    """Estimates of d with their standard errors, first that of the best model, ``close[0]``."""

    def freed(entry: Entry, p: int) -> Entry:
        start = {"d": entry.d, "ar1": 0.0} | entry.values
        return refine(entry.contender._replace(d=None, p=p), start, entry.data, entry.gap)

    best = close[0].contender
    fits = [freed(close[0], best.p), *close]
    if best.p == best.q == 0:  # an AR term too weak for BIC to keep still biases d
        fits.append(freed(fits[0], 1))
    return tuple((f.d, f.se * dispersion**0.5 if f.contender.d is None else 0.0) for f in fits)


def _verdict(table: pd.DataFrame, lower: float, upper: float) -> str:
    """The leading explanation, if its lead is clear and the interval for d agrees with it."""
    leader = str(table.index[0])
    if table["BIC"].iloc[1] < MARGIN:
        return "undecided"
    return "undecided" if leader == "long memory" and (lower <= 0 or upper >= 1) else leader


def _notes(n: int, d: float, volatility: float, lack_of_fit: float) -> tuple[str, ...]:
    notes = []
    if n < 250:
        notes.append(f"With only {n} values, long and short memory are hard to tell apart.")
    if lack_of_fit > volatility:
        notes.append(
            "None of the models fits the spectrum well, as when a cycle varies in length or size. "
            f"The evidence is discounted by a factor of {lack_of_fit:.1f} for that."
        )
    elif volatility > 1.5:
        notes.append(
            f"The volatility changes. The evidence is discounted by a factor of {volatility:.1f} "
            "for that."
        )
    if d < -0.5:
        notes.append(
            "The estimate is below -1/2, where it is biased upwards: the series may have been "
            "differenced too often."
        )
    return tuple(notes)


def _spectra(leaders: Mapping[str, Entry], n: int, scale: float) -> pd.DataFrame:
    data = next(iter(leaders.values())).data
    columns = {"data": np.where(data.counts > 0, data.power, np.nan)}
    for entry in list(leaders.values())[:3]:
        columns[entry.name] = entry.fitted
    return pd.DataFrame(columns, bin_frequencies(n)) * (scale * scale / (2 * np.pi))


def _on_its_calendar(x: ArrayLike) -> tuple[pd.Series, list[float]]:
    """The series from its first observed value to its last, and the periods of its calendar."""
    values, index = as_series(x, min_length=MIN_OBSERVED, allow_missing=True, ordered=False)
    series = pd.Series(values, index)
    try:
        series = regular(series)
    except ValueError:  # the dates are uneven or out of order
        check_labels(series.index, "x")
    observed = np.flatnonzero(series.notna())
    return series.iloc[observed[0] : observed[-1] + 1], seasonal_periods(series.index)


def diagnose(x: ArrayLike) -> Diagnosis:
    r"""Is this long memory? Let it compete with its imitators, and say which wins.

    Cycles are removed first. Then some 25 models are fitted by Whittle's likelihood and ranked by

    .. math:: \text{BIC} = \frac1c \sum_{j=1}^m \Big(\ln f(\pi j/n) + \frac{C_j^2}{f(\pi j/n)}\Big)
              + k \ln m ,

    where :math:`C_j` is the :math:`j`-th cosine coefficient of the series and :math:`f` the
    spectrum of a model with :math:`k` parameters. The models are ARFIMA up to order (2, 1) with
    :math:`d` fractional, 0 or 1, and short memory plus random level shifts or a smooth trend. Each
    may also remove a line, a parabola or up to five breaks. The factor :math:`c \ge 1` discounts
    the evidence when the volatility changes or no model fits.

    Parameters
    ----------
    x : array_like
        The series, with at least 32 values; NaN, or a date that is absent, is a gap. Dates
        also suggest the seasons. Any other cycle is found if it repeats five times or more.

    Returns
    -------
    Diagnosis
        The verdict is the kind of model that leads all other kinds by 2. ``"long memory"`` means
        :math:`0 < d < 1`, stationary or not, perhaps beside a trend. It also needs a 95% interval
        that excludes 0 and 1. ``"unit root"`` includes :math:`d > 1`.

    Notes
    -----
    Cycles and trends are fitted at the true times, and the gaps are then closed up. That invents no
    values, and keeps white noise white and a random walk a random walk. A series of more than 2400
    values is judged on its slowest :math:`m = \max(2400, n^{0.7})` cosines.

    Examples
    --------
    >>> lm.diagnose(lm.datasets.load("nile")).verdict
    'long memory'
    >>> lm.diagnose(lm.ARFIMA(ar=[0.8]).simulate(600, rng=1)).verdict
    'short memory'
    """
    series, calendar = _on_its_calendar(x)
    observed = series.notna().to_numpy()
    time = np.flatnonzero(observed).astype(float)
    values, _, scale = standardise(series.to_numpy()[observed], stationary=False)
    cycles = find_cycles(values, time, calendar)
    waves, _ = fit_cycles(values, time, cycles)
    values -= waves
    adjusted = series.copy()
    adjusted[observed] -= scale * waves

    n, volatility = len(values), _volatility_factor(values)
    penalty = np.log(band(n))
    entries = compete(pooled_spectra(values, time, frequencies(cycles)), n, penalty * volatility)
    misfits = np.array([entry.misfit for entry in entries])
    penalties = penalty * np.array([len(entry.values) + cost(entry.data) for entry in entries])
    lack_of_fit = entries[np.argmin(misfits + penalties)].lack_of_fit
    dispersion = max(volatility, lack_of_fit)
    scores = misfits / dispersion + penalties
    bic = {entries[i]: scores[i] - scores.min() for i in np.argsort(scores, kind="stable")}

    leaders: dict[str, Entry] = {}
    for entry in bic:
        leaders.setdefault(entry.family, entry)
    rows = {family: (entry.name, entry.d, bic[entry]) for family, entry in leaders.items()}
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["model", "d", "BIC"])
    long = leaders.get("long memory")
    close = [entry for entry in bic if bic[entry] < (RULED_OUT if entry is long else MARGIN)]
    estimates = _estimates(close, dispersion)
    d, best = estimates[0][0], close[0].data
    return Diagnosis(
        verdict=_verdict(table, *_span(estimates, 0.95)),
        d=d,
        cycles=cycles,
        trend=best.degree,
        breaks=tuple(series.index[observed][list(best.breaks)]),
        shifts=close[0].shifts,
        table=table,
        adjusted=adjusted,
        notes=_notes(n, d, volatility, lack_of_fit),
        _estimates=estimates,
        _spectra=_spectra(leaders, n, scale),
    )
