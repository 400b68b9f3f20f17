"""The calendar that the labels of a series follow, and the holes in it.

A calendar numbers the times at which a value is due. There are three kinds: a fixed step, the
same days of each month, and the same times of each week, as on an exchange.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import pandas as pd

from .times import are_years, as_times, disorder, tells_time, written

Labelled = TypeVar("Labelled", pd.Series, pd.DataFrame)

_DAY, _WEEK = np.timedelta64(1, "D"), np.timedelta64(7, "D")
_A_MONDAY = np.datetime64("1970-01-05")
_YEAR = 365.25  # days
# Exchanges close for up to two weeks at a time, and on up to a tenth of their working days.
_LONGEST_CLOSURE, _MOST_CLOSED = 2, 0.12
_MOST_FILLED = 10**7


@dataclass(frozen=True)
class Calendar:
    """The times at which values are due, as numbered slots.

    ``slots`` has the number of each observation, and ``label`` turns numbers into times.
    ``periods`` are the slots in a day, a week and a year, as far as they are known. Up to
    ``holiday`` empty slots in a row are a holiday and no hole. ``even`` is false if the times
    follow no calendar, so that ``label`` merely goes on at their usual step.
    """

    slots: np.ndarray
    label: Callable[[np.ndarray], np.ndarray | pd.Index]
    periods: tuple[float, ...] = ()
    holiday: int = 0
    even: bool = True

    @property
    def absent(self) -> np.ndarray:
        """The number of values that are lacking after each observation but the last."""
        empty = np.diff(self.slots) - 1
        return np.where(empty > self.holiday, empty, 0)


def _commonest(values: np.ndarray) -> np.ndarray:
    distinct, counts = np.unique(values, return_counts=True)
    return distinct[counts.argmax()]


def _usual_step(times: np.ndarray) -> np.ndarray:
    """The commonest step, or the median if no step is common."""
    steps = np.diff(times)
    steps = np.sort(steps[steps > 0 * steps])
    common = _commonest(steps)
    return common if np.mean(steps == common) > 0.3 else steps[(len(steps) - 1) // 2]


def _fixed_step(times: np.ndarray) -> Calendar:
    """Numbers or times at a fixed step. One that is a little early or late keeps its slot."""
    step = _usual_step(times)
    ratios = np.diff(times) / step
    slots = np.append(0, np.rint(ratios).clip(min=1).astype(np.int64).cumsum())
    even = bool(np.mean(np.abs(ratios - np.diff(slots)) < 0.3) > 0.9)
    if even and times.dtype.kind == "f":  # decimals are rounded, so the whole span is surer
        step = (times[-1] - times[0]) / slots[-1]
    origins = times - step * slots
    origin = _commonest(origins[-9:])
    if np.sum(origins[-9:] == origin) < 2 or abs(origin - origins[-1]) > step / 2:
        origin = origins[-1]
    periods = _periods(step) if times.dtype.kind in "mM" else ()
    return Calendar(slots, lambda k: origin + step * k, periods, even=even)


def _periods(step: np.ndarray) -> tuple[float, ...]:
    per_day = float(_DAY / step)
    return per_day, 7 * per_day, _YEAR * per_day


def _day_of_month(months: np.ndarray, day: np.ndarray | int) -> np.ndarray:
    """That day of each month, or its last day if the month is too short."""
    return np.minimum(months.astype("M8[D]") + (day - 1), (months + 1).astype("M8[D]") - 1)


def _monthly(days: np.ndarray) -> tuple[Calendar, float]:
    """One day in every so many months, by the rule that fits best, and the share that it fits."""
    months = days.astype("M8[M]")
    day = int(_commonest((days - months).astype(int))) + 1
    weekday = (np.arange(7) == _commonest((days - _A_MONDAY).astype(int) % 7)).tolist()
    week = int(_commonest((days - months).astype(int) // 7))
    rules: list[Callable[[np.ndarray], np.ndarray]] = [
        lambda m: _day_of_month(m, 31),
        lambda m: _day_of_month(m, day),
        lambda m: np.busday_offset(_day_of_month(m, 31), 0, "backward"),
        lambda m: np.busday_offset(_day_of_month(m, 1), 0, "forward"),
        lambda m: np.busday_offset(_day_of_month(m, 31), 0, "backward", weekday),
        lambda m: np.busday_offset(_day_of_month(m, 1), week, "forward", weekday),
    ]
    shares = [float(np.mean(rule(months) == days)) for rule in rules]
    rule, counted = rules[np.argmax(shares)], _fixed_step(months.astype(np.int64))
    per_year = 12 / float(_usual_step(months.astype(np.int64)))

    def label(slots: np.ndarray) -> np.ndarray:
        return rule(np.asarray(counted.label(slots)).astype("M8[M]"))

    return replace(counted, label=label, periods=(per_year,)), max(shares)


def _parts_of_months(days: np.ndarray) -> Calendar | None:
    """The same two or three days of each month, such as the 15th and the last."""
    months = days.astype("M8[M]")
    day = np.where(days == _day_of_month(months, 31), 31, (days - months).astype(int) + 1)
    usual, place = np.unique(day, return_inverse=True)
    count = len(usual)
    if count not in (2, 3) or len(days) < 2 * count:
        return None
    return Calendar(
        months.astype(np.int64) * count + place,
        lambda k: _day_of_month((k // count).astype("M8[M]"), usual[k % count]),
        (12.0 * count,),
    )


def _weekly_hours(times: np.ndarray, step: np.ndarray) -> Calendar | None:
    """The same times of each week, if it has closed days or its days have closed hours."""
    weeks, phases = np.divmod(times - _A_MONDAY, _WEEK)
    hours = np.unique(phases % _DAY)
    if np.all(np.diff(times) == step) or len(times) < 1.5 * len(hours):
        return None
    if times[-1] - times[0] >= 3 * _WEEK:
        seen, counts = np.unique(phases, return_counts=True)
        usual = seen[counts > 0.3 * counts.max()]
    else:  # too short to show its week: take Monday to Friday, or every day
        never_closes = step < _DAY <= len(hours) * step and weeks[0] == weeks[-1]
        open_days = 5 if phases.max() < 5 * _DAY and not never_closes else 7
        usual = np.add.outer(_DAY * np.arange(open_days), hours).ravel()
    count, open_days = len(usual), len(np.unique(usual // _DAY))
    is_full = count * step / _WEEK >= 0.9 or (step > _DAY and open_days > 4)
    if is_full or np.isin(phases, usual).mean() < 0.9 or len(times) < 0.5 * count * np.ptp(weeks):
        return None
    slots = weeks * count + np.searchsorted(usual, phases, "right") - 1
    holiday = _LONGEST_CLOSURE * count if open_days < 7 else 0
    empty = (np.diff(slots) - 1).clip(min=0)
    closed = empty[empty <= holiday].sum()
    if closed > max(holiday, _MOST_CLOSED * len(slots)):  # too many to be holidays
        holiday = closed = 0
    per_year = count * _YEAR / 7 * (1 - closed / (slots[-1] - slots[0] + 1))
    return Calendar(
        slots,
        lambda k: _A_MONDAY + _WEEK * (k // count) + usual[k % count],
        (count / open_days, float(count), float(per_year)),
        holiday,
    )


def _of_days(days: np.ndarray) -> Calendar:
    step = _usual_step(days)
    if step < _WEEK:
        return _weekly_hours(days, step) or _fixed_step(days)
    steps = np.diff(days)
    if step >= 4 * _WEEK and np.diff(days.astype("M8[M]")).astype(int).min() > 0:
        monthly, share = _monthly(days)
        if share == 1 or np.any(steps % step):
            return monthly
    return _parts_of_months(days) or _fixed_step(days)


def _localised(clock: np.ndarray | pd.Index, zone: object, like: pd.DatetimeIndex) -> pd.Index:
    """Times read off the clock of ``zone``. A time that a clock change skips moves forward."""
    times = pd.DatetimeIndex(clock).as_unit(like.unit)
    if like.tz is None:
        return times
    first = np.ones(len(times), dtype=bool)
    return times.tz_localize(zone, ambiguous=first, nonexistent="shift_forward").tz_convert(like.tz)


def _of_dates(index: pd.DatetimeIndex) -> Calendar:
    """Dates follow the local clock, unless they keep steadier hours in universal time."""
    local = index.tz_localize(None).to_numpy()
    universal = index.tz_convert(None).to_numpy() if index.tz else local
    hours = [len(np.unique(t - t.astype("M8[D]"))) for t in (universal, local)]
    clock, zone = (universal, "UTC") if hours[0] < hours[1] else (local, index.tz)
    days, step = clock.astype("M8[D]"), _usual_step(universal)
    length = float(step / _DAY)
    in_days = length > 7 or (length > 0.5 and abs(length - round(length)) < 0.2)
    if in_days and np.diff(days).all():
        calendar, hour = _of_days(days), _commonest(clock - days)
    elif step < _DAY and (weekly := _weekly_hours(clock, step)):
        calendar, hour = weekly, 0 * step
    else:
        clock, zone = (local, index.tz) if hours[1] < hours[0] else (universal, "UTC")
        calendar, hour = _fixed_step(clock), 0 * step
    return replace(calendar, label=lambda k: _localised(calendar.label(k) + hour, zone, index))


def _of_periods(index: pd.PeriodIndex) -> Calendar:
    per_year = {"Y": 1, "Q": 4, "M": 12, "W": _YEAR / 7}.get(index.freq.rule_code[0])
    if per_year is None:
        dated = _of_dates(index.to_timestamp())
        return replace(dated, label=lambda k: pd.Index(dated.label(k)).to_period(index.freq))
    counted = _fixed_step(index.asi8)
    return replace(
        counted,
        label=lambda k: pd.PeriodIndex.from_ordinals(counted.label(k), freq=index.freq),
        periods=(per_year / float(_usual_step(index.asi8)),),
    )


def _of_numbers(times: pd.Index) -> Calendar:
    numbers = times.to_numpy(np.int64 if times.dtype.kind in "iu" else None)
    calendar = _fixed_step(numbers)
    if are_years(times):
        per_year = float(calendar.slots[-1] / (numbers[-1] - numbers[0]))
        whole = float(round(per_year))
        return replace(calendar, periods=(whole if abs(per_year - whole) < 0.02 else per_year,))
    return calendar


def calendar_of(times: pd.Index) -> Calendar | None:
    """The calendar of two or more strictly rising dates, periods or numbers; otherwise None."""
    is_ordinal = isinstance(times, pd.PeriodIndex) or times.dtype.kind in "iufmM"
    if not is_ordinal or len(times) < 2 or disorder(times):
        return None
    try:
        with np.errstate(invalid="raise", over="raise"):
            if isinstance(times, pd.DatetimeIndex):
                return _of_dates(times)
            return _of_periods(times) if isinstance(times, pd.PeriodIndex) else _of_numbers(times)
    except FloatingPointError:  # a wild time lies too many steps away to count
        return None


def next_times(times: pd.Index, h: int) -> pd.Index | None:
    """The ``h`` times after the last. Unless ``freq`` lists them, future holidays are unknown."""
    if isinstance(times, pd.DatetimeIndex) and times.freq and times.freq.n > 0:
        is_fixed = isinstance(times.freq, pd.offsets.Tick)
        by_clock = not is_fixed or isinstance(times.freq, pd.offsets.Day)
        zone = times.tz if by_clock else "UTC"
        last = times[-1:].tz_convert(zone).tz_localize(None) if times.tz else times[-1:]
        ahead = pd.date_range(last[0], periods=h + 1, freq=times.freq, unit=times.unit)[1:]
        return _localised(ahead, zone, times).rename(times.name)
    if (calendar := calendar_of(times)) is None:
        return None
    return pd.Index(calendar.label(calendar.slots[-1] + np.arange(1, h + 1)), name=times.name)


def fault(index: pd.Index) -> str | None:
    """Why labels are not one time after another, and the remedy; None if they are, or are no times.

    The text follows the name of the series in a message.
    """
    times = as_times(index)
    if not tells_time(times):
        return None
    if found := disorder(times):
        return found
    is_dated = isinstance(times, pd.DatetimeIndex)
    if len(times) < 2 or (is_dated and (times.freq or not np.diff(times.asi8, 2).any())):
        return None  # plainly regular
    calendar = calendar_of(times)
    if calendar is None or not calendar.even:
        return "has unevenly spaced dates; .resample(...).mean() puts it on a calendar"
    if (absent := calendar.absent).any():
        longest = int(absent.argmax())
        start, end = written(times[longest]), written(times[longest + 1])
        return (
            f"lacks {absent.sum()} of its dates, the longest stretch between {start} and {end}; "
            "lm.series.regular puts NaN in the holes, which lm.fit_arfima allows for"
        )
    return None


def regular(series: Labelled) -> Labelled:
    """A series on its regular calendar, with NaN at each date that it lacks.

    The calendar is read from the labels: a fixed step, the same days of each month, or the same
    days and hours of each week. Where the week has closed days, as for prices, those are no holes,
    nor is a closure of up to two weeks. Dates given as ISO text or as objects become pandas dates.

    Examples
    --------
    >>> months = pd.PeriodIndex(["2024-01", "2024-02", "2024-04"], freq="M")
    >>> lm.series.regular(pd.Series([1.0, 2.0, 4.0], months)).tolist()
    [1.0, 2.0, nan, 4.0]
    """
    if not isinstance(series, pd.Series | pd.DataFrame):
        raise ValueError("series must be a pandas Series or DataFrame, with dates for its index")
    times = as_times(series.index)
    calendar = calendar_of(times)
    if (calendar is None or not calendar.even) and (found := fault(times)):
        raise ValueError(f"series {found}")
    series = series.set_axis(times)
    if calendar is None or not calendar.even or not (absent := calendar.absent).any():
        return series
    if absent.sum() > _MOST_FILLED:
        raise ValueError(
            f"series lacks {absent.sum():,} dates at its usual step, too many to fill; "
            "take a stretch without long holes, or .resample(...).mean() it to a longer step"
        )
    slots = [calendar.slots[i] + 1 + np.arange(absent[i]) for i in np.flatnonzero(absent)]
    lacking = pd.Index(calendar.label(np.concatenate(slots)), name=times.name)
    return series.reindex(times.union(lacking))


def seasonal_periods(index: pd.Index | None) -> list[float]:
    """The observations in a day, a week and a year, where there are at least two.

    >>> seasonal_periods(pd.date_range("2024-01-01", periods=30))
    [7.0, 365.25]
    """
    calendar = None if index is None else calendar_of(as_times(index))
    if calendar is None or not calendar.even:
        return []
    return sorted({period for period in calendar.periods if period >= 2})
