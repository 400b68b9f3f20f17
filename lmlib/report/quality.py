"""Checks of the data as read, before any transform or model."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from .. import plots
from ..io.notes import counted, shown
from ..io.options import Options
from ..io.reader import read
from ..io.words import is_adjusted
from ..series import acf
from ..series.calendar import fault
from ..series.times import written
from .section import Section, listed
from .subject import Subject
from .verdict import cycles_in_words

# Ratios nearer to one, such as 4:3 and 5:4, cannot be told from a crash by their size.
_WHOLE = (2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 50, 100, 1000)
_SPLITS = {
    f"{new}-for-{old}": np.log(old / new)
    for new, old in [(3, 2), (5, 2), *((k, 1) for k in _WHOLE), *((1, k) for k in _WHOLE)]
}


def looks_like_prices(series: pd.Series) -> bool:
    """Whether a series is positive and, rank for rank, as persistent as a random walk.

    A walk of n steps has a first autocorrelation above 1 - 30/n nearly always. Ranks keep one
    wrong value from hiding that.
    """
    first = acf(series.rank().to_numpy(), 1)[1]
    return series.min() > 0 and first > np.clip(1 - 30 / len(series), 0.8, 0.99)


def _typical_size(steps: np.ndarray) -> np.ndarray:
    """A standard deviation from the median size of the 60 nearest moves, which a jump leaves be."""
    sizes = pd.Series(np.abs(steps)).where(steps != 0)
    local = sizes.rolling(61, center=True, min_periods=10).median()
    return 1.4826 * local.fillna(sizes.median()).to_numpy()


def _adjustments(series: pd.Series, path: Path, options: Options) -> np.ndarray:
    """The part of each log step that the adjusted column does not share; NaN where unknown."""
    try:
        adjusted = read(path, options).series
        ratio = series / adjusted.where(adjusted > 0).reindex(series.index)
    except ValueError:  # the other column is damaged, or dates are repeated
        return np.full(len(series) - 1, np.nan)
    return np.diff(np.log(ratio.to_numpy()))


def _check_jumps(series: pd.Series, adjustments: np.ndarray, section: Section) -> None:
    """A split is a large adjustment, or a jump that a usual ratio turns into an ordinary move."""
    steps = np.diff(np.log(series.to_numpy()))
    size = _typical_size(steps)
    adjusted = (np.abs(adjustments) > 0.15) & (np.abs(steps - adjustments) < np.abs(steps))
    splits, spikes, others, undone = [], [], [], -1
    for i in np.flatnonzero(adjusted | (np.abs(steps) > np.maximum(6 * size, 0.3))):
        if i == undone:
            continue
        when, change = written(series.index[i + 1]), float(np.expm1(steps[i]))
        jump = adjustments[i] if adjusted[i] else steps[i]
        slack = 0.02 if adjusted[i] else np.clip(4 * size[i], 0.03, 0.12)
        miss, ratio = min((abs(jump - usual), name) for name, usual in _SPLITS.items())
        if i + 1 < len(steps) and abs(steps[i] + steps[i + 1]) < abs(steps[i]) / 4:
            spikes.append(f"{when} ({change:+.0%})")
            undone = int(i) + 1
        elif miss < slack or adjusted[i]:
            ratio = ratio if miss < slack else f"{np.exp(-jump):.3g}-for-1"
            splits.append({"date": when, "change": change, "ratio": ratio})
        else:
            others.append(f"{when} ({change:+.0%})")
    section.numbers["splits"] = splits
    if splits:
        found = [f"{s['date']} ({s['change']:+.0%}, near {s['ratio']})" for s in splits]
        section.caution(
            "splits",
            f"{counted(len(splits), 'jump')} of the size of a share split or a change of units: "
            f"{listed(found, 10)}. Check each date: a real move can look the same, but a "
            "split is not a return, distorts every result below and calls for adjusted prices.",
        )
    if spikes:
        text = f"The series leaps and at once returns at {listed(spikes)}. Check for a wrong value."
        section.caution("spikes", text)
    if others:
        text = f"There is a very large jump at {listed(others)}. Check that it is real."
        section.caution("jumps", text)


def _check_outliers(series: pd.Series, section: Section) -> None:
    distance = (series - series.median()).abs()
    far = series[distance > 10 * distance.quantile(0.99, interpolation="lower")]
    if len(far) and distance.median() > 0:
        found = [f"{value:g} at {written(when)}" for when, value in far.items()]
        section.caution(
            "outliers",
            f"Far from all the other values: {listed(found)}. Check for a wrong value or a code "
            "for a missing one.",
        )


def _check_gaps(subject: Subject, section: Section) -> None:
    x = subject.x
    missing = np.flatnonzero(x.isna())
    gaps = np.split(missing, np.flatnonzero(np.diff(missing) > 1) + 1) if len(missing) else []
    section.numbers.update(gaps=len(gaps), missing=len(missing))
    if gaps:
        longest = max(gaps, key=len)
        section.caution(
            "gaps",
            f"The series lacks {counted(len(missing), 'value')}, in {counted(len(gaps), 'gap')}; "
            f"the longest, of {len(longest):,}, starts at {written(x.index[longest[0]])}. The "
            "cycles and the model keep the true times. The other methods close the gaps up.",
        )
    if found := fault(x.index):
        section.caution("dates", f"The series {found}. It is used as it stands.")


def _check_runs(series: pd.Series, section: Section) -> None:
    """Runs of five or more that independent draws from the same values would hardly make."""
    values = series.to_numpy()
    starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
    lengths = np.diff(starts, append=len(values))
    share = series.value_counts(normalize=True)[values[starts]].to_numpy()
    long = (lengths >= 5) & (len(values) * share**lengths < 0.01)
    section.numbers["runs"] = int(long.sum())
    if long.any():
        i = np.argmax(lengths * long)
        section.caution(
            "runs",
            f"The series has {counted(int(long.sum()), 'long run')} of equal values, the longest "
            f"of {lengths[i]:,} from {written(series.index[starts[i]])}. Stale or filled-in values "
            "can pass for dependence.",
        )


def _check_spread(series: pd.Series, section: Section) -> None:
    """Whether a positive series moves in proportion to its level, which logarithms would mend."""
    size = int(np.clip(len(series) // 12, 6, 30))
    blocks = series.to_numpy()[: len(series) // size * size].reshape(-1, size)
    levels, spreads = blocks.mean(axis=1), np.abs(np.diff(blocks)).mean(axis=1)
    if series.min() <= 0 or levels.max() < 2 * levels.min() or not spreads.any():
        return
    line = stats.linregress(np.log(levels), np.log(np.maximum(spreads, 1e-3 * spreads.mean())))
    if line.slope > 0.5 and line.pvalue < 0.001:
        text = "The series moves more where it is higher, so transform='log' may suit it better."
        section.caution("spread", text)


def _check_cycles(cycles: dict[float, int], section: Section) -> None:
    if cycles:
        text = f"The series has {cycles_in_words(cycles)}, which the rest of the report allows for."
        section.say("cycle", text)
    periods = np.sort(list(cycles))
    if (close := np.flatnonzero(periods[1:] < 1.25 * periods[:-1])).size:
        middle = periods[close[0] : close[0] + 2].mean()
        section.caution(
            "irregular-cycle",
            f"Periods so close together are one cycle of about {middle:.3g} steps that varies in "
            "length or size. Fixed waves remove only part of it, and forecast it poorly.",
        )


def check_data(subject: Subject) -> Section:
    """Splits, an unused adjusted column, gaps, runs, wrong values, cycles and price levels."""
    section, reading = Section(), subject.reading
    series, levels = reading.series.dropna(), subject.transform in ("none", "log")
    try:
        cycles = subject.diagnosis.cycles
    except ValueError:  # the verdict reports it
        cycles = {}
    # Prices have no season, or it would be traded away; rivers and sales do.
    returns = subject.transform.endswith("returns")
    prices = looks_like_prices(series) and (returns or not cycles)
    section.numbers.update(looks_like_prices=bool(prices), splits=[])
    unused = [name for name in reading.other_columns if is_adjusted(name)]
    if is_adjusted(reading.column):
        unused = []
    if prices or (series.min() > 0 and returns):
        known = np.zeros(len(series) - 1)
        if unused and subject.path:
            known = _adjustments(series, subject.path, replace(subject.options, column=unused[0]))
        _check_jumps(series, known, section)
    else:
        _check_outliers(series, section)
    if unused and series.min() > 0:
        section.caution(
            "adjusted",
            f"The file has an adjusted column, {shown(unused[0])}, which was not used; column= "
            "chooses it. Prices that are not adjusted jump at splits and dividends.",
        )
    _check_gaps(subject, section)
    _check_runs(series, section)
    _check_cycles(cycles, section)
    if prices and levels:
        section.caution(
            "prices",
            "The values are positive and wander, as prices do. If they are prices, their memory "
            "says little: try transform='log-returns', or abs-returns for the volatility.",
        )
    elif subject.transform == "none":
        _check_spread(series, section)
    if not section.findings:
        section.say("clean", "Found no split-like jumps, gaps or long runs of equal values.")
    drawn = (subject.x if subject.transform == "none" else series).rename("value")
    section.show(lambda ax: plots.series(drawn, ax=ax), "The series as read.", wide=True)
    if subject.transform != "none":
        x = subject.x.rename(subject.noun)
        caption = f"Its {subject.noun}, which are what is analysed."
        section.show(lambda ax: plots.series(x, ax=ax, linewidth=0.5), caption, wide=True)
    return section
