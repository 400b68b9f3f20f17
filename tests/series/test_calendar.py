import numpy as np
import pandas as pd
import pytest
from pandas.tseries.holiday import USFederalHolidayCalendar

import lmlib as lm
from lmlib.series.calendar import fault, regular, seasonal_periods
from lmlib.series.index import future_index


def dates(text):
    return pd.DatetimeIndex(text.split())


@pytest.mark.parametrize(
    ("index", "expected"),
    [
        (None, [3, 4]),
        (pd.Index([622, 623, 624]), [625, 626]),
        (pd.Index([1990, 1995, 2000]), [2005, 2010]),
        (pd.Index([2000.0, 2000.25, 2000.5]), [2000.75, 2001.0]),
        (pd.Index(list("abc")), [3, 4]),
        (pd.Index([3, 2, 1]), [3, 4]),
        (
            pd.period_range("2020-10", periods=3, freq="M"),
            pd.period_range("2021-01", periods=2, freq="M"),
        ),
        (dates("2020-10-31 2020-11-30 2020-12-31"), dates("2021-01-31 2021-02-28")),
        # A missing month, a holiday and a missing week do not change the step.
        (dates("2020-01-01 2020-02-01 2020-04-01 2020-05-01"), dates("2020-06-01 2020-07-01")),
        (dates("2020-12-21 2020-12-22 2020-12-24 2020-12-25"), dates("2020-12-28 2020-12-29")),
        (dates("2020-01-03 2020-01-10 2020-01-24 2020-01-31"), dates("2020-02-07 2020-02-14")),
    ],
)
def test_the_index_is_carried_on(index, expected):
    assert future_index(index, 3, 2).tolist() == list(expected)


def test_the_time_zone_and_the_name_are_kept():
    index = pd.date_range("2021-03-11", periods=3, tz="America/New_York", name="day")
    ahead = future_index(index, 3, 2)
    assert (ahead.name, ahead.tz, ahead.hour.tolist()) == ("day", index.tz, [0, 0])


def bare(index):
    """The same dates as they come from a file, with no ``freq``."""
    return pd.DatetimeIndex(list(index))


def every(freq, periods=90, start="2019-01-01", **more):
    return bare(pd.date_range(start, periods=periods, freq=freq, **more))


def before_good_friday(index):
    return bare(day - pd.Timedelta(days=int(day == pd.Timestamp("2024-03-29"))) for day in index)


def sessions(days, first, last, zone=None):
    hours = pd.timedelta_range(first, last, freq="30min")
    return bare(day + hour for day in days for hour in hours).tz_localize(zone)


HOLIDAYS = USFederalHolidayCalendar().holidays("2019", "2025")
TRADING = bare(pd.bdate_range("2019-01-02", "2023-04-28").difference(HOLIDAYS))
HOURS = every("h", 24 * 70)
FREQUENCIES = (
    "D 2D 10D 28D 30D B W-WED 2W-FRI MS ME BME BMS 2MS QS QE BQE YS YE BYE 5YS SMS SME WOM-3FRI "
    "h 5h 36h 15min 7min s 250ms"
)
CALENDARS = {
    **{freq: every(freq, 45 if "Y" in freq else 90) for freq in FREQUENCIES.split(" ")},
    "last Thursdays": every(pd.offsets.LastWeekOfMonth(weekday=3)),
    "the 15th": every("MS") + pd.Timedelta(days=14),
    "the 30th": bare(day.replace(day=min(day.day, 30)) for day in every("ME")),
    "dekads": bare(m + pd.Timedelta(days=k) for m in every("MS", 30) for k in (0, 10, 20)),
    "closing time": every("B") + pd.Timedelta(hours=16),
    "month ends with a holiday": before_good_friday(pd.date_range("2019", "2024-08", freq="BME")),
    "Fridays with a holiday": before_good_friday(pd.date_range("2022", "2024-04-26", freq="W-FRI")),
    "Sunday to Thursday": every(pd.offsets.CDay(weekmask="Sun Mon Tue Wed Thu")),
    "six days": every(pd.offsets.CDay(weekmask="Mon Tue Wed Thu Fri Sat")),
    "three days": every(pd.offsets.CDay(weekmask="Mon Wed Fri")),
    "trading days": TRADING,
    "sessions": sessions(TRADING[:50], "9.5h", "16h", "America/New_York")[:-12],
    "a week of sessions": sessions(every("B", 5), "9h", "12h")[:-5],
    "daylight": sessions(every("D", 40), "6h", "18h")[:-23],
    "weekday hours": HOURS[HOURS.day_of_week < 5],
    "hours over a clock change": every("h", 100, "2024-10-23 02:00", tz="Europe/Berlin"),
    "six hours by the clock": every("6h", 900).tz_localize("Europe/Berlin"),
    "days in universal time": every("D", 300, "2019-01-02 22:00", tz="UTC").tz_convert("CET"),
    "months as periods": pd.period_range("2001-01", periods=90, freq="M"),
    "two months as periods": pd.period_range("2001-01", periods=90, freq="2M"),
    "early years as periods": pd.period_range("0622", periods=90, freq="Y"),
    "weeks as periods": pd.period_range("2001-01-01", periods=90, freq="W"),
    "minutes as periods": pd.period_range("2001-01-01", periods=90, freq="min"),
    "trading days as periods": TRADING.to_period("D"),
    "years": pd.Index(np.arange(1900, 1990)),
    "decimal years": pd.Index(1990 + np.arange(90) / 4),
    "elapsed time": pd.TimedeltaIndex(list(pd.timedelta_range(0, periods=90, freq="10s"))),
}
# Stretches of over two weeks that hold no holiday.
LONG_HOLES = {
    "trading days": range(34, 52),
    "trading days as periods": range(34, 52),
    "sessions": range(480, 630),
    "weekday hours": range(300, 600),
}


@pytest.mark.parametrize("index", CALENDARS.values(), ids=CALENDARS)
def test_forecasts_continue_the_calendar(index):
    assert fault(index) is None
    assert list(future_index(index[:-4], len(index) - 4, 4)) == list(index[-4:])


@pytest.mark.parametrize("name", [name for name in CALENDARS if "a week of" not in name])
def test_a_hole_is_flagged_and_filled(name):
    index = CALENDARS[name]
    hole = LONG_HOLES.get(name, range(10, 24))
    x = pd.Series(np.arange(len(index), dtype=float), index)
    holed = x.drop(index[hole])
    with pytest.warns(lm.LmlibWarning, match=f"lacks {len(hole)} of its dates"):
        lm.acf(holed, 1)
    filled = regular(holed)
    assert list(filled.index) == list(index)
    assert np.flatnonzero(filled.isna()).tolist() == list(hole)
    assert list(future_index(holed.index[:-4], 0, 4)) == list(index[-4:])


def test_scattered_holes_are_told_from_holidays():
    kept = np.random.default_rng(1).random(700) > 0.3
    kept[[0, -1]] = True
    for index in (every("D", 700), every("B", 700), every("h", 700), every("MS", 700)):
        assert list(regular(pd.Series(1.0, index[kept])).index) == list(index)
    assert "lacks 1 of" in fault(every("D").delete(40))
    assert len(regular(pd.Series(1.0, TRADING))) == len(TRADING)
    assert fault(every("B").union([pd.Timestamp("2019-02-02")])) is None


@pytest.mark.parametrize("keep_freq", [True, False])
@pytest.mark.parametrize(
    ("zone", "end"),
    [
        ("America/Santiago", "2024-09-06"),
        ("Africa/Cairo", "2024-04-24"),
        ("America/Havana", "2024-11-01"),
        ("Europe/Berlin", "2024-03-29 02:00"),
        ("Europe/Berlin", "2024-10-25"),
    ],
)
def test_days_cross_a_clock_change(zone, end, keep_freq):
    index = pd.date_range(end=end, periods=60, freq="D", tz=zone)
    ahead = future_index(index if keep_freq else bare(index), 60, 4)
    assert list(ahead.date) == list(pd.date_range(end[:10], periods=5)[1:].date)
    assert ahead[-1].hour == index[-1].hour
    assert fault(index.append(ahead)) is None


def test_the_holidays_of_a_frequency_are_kept():
    index = pd.date_range(end="2023-12-22", periods=30, freq=pd.offsets.CDay(holidays=HOLIDAYS))
    assert future_index(index, 30, 1)[0] == pd.Timestamp("2023-12-26")


DAYS, MONTHS = every("D"), pd.period_range("2001-01", periods=90, freq="M")
SPELLINGS = {
    "date objects": (pd.Index(DAYS.date), DAYS),
    "datetime objects": (pd.Index(DAYS.to_pydatetime(), dtype=object), DAYS),
    "ISO days": (DAYS.strftime("%Y-%m-%d"), DAYS),
    "ISO times": (DAYS.strftime("%Y-%m-%dT%H:%M:%S"), DAYS),
    "ISO offsets": (every("h", 2400, tz="CET").astype(str), every("h", 2400, tz="CET")),
    "categories": (pd.CategoricalIndex(DAYS.strftime("%Y-%m-%d")), DAYS),
    "packed days": (DAYS.strftime("%Y%m%d").astype(int), DAYS),
    "packed months": (MONTHS.strftime("%Y%m").astype(int), MONTHS),
    "ISO months": (MONTHS.astype(str), MONTHS),
    "quarters": (MONTHS[::3].asfreq("Q").astype(str), MONTHS[::3].asfreq("Q")),
    "years": (pd.RangeIndex(1930, 2020), pd.RangeIndex(1930, 2020)),
}


@pytest.mark.parametrize(("index", "times"), SPELLINGS.values(), ids=SPELLINGS)
def test_dates_are_understood_however_they_are_written(index, times):
    prices = pd.Series(100.0 + np.arange(len(index)), index)
    assert lm.log_returns(prices).index.equals(index[1:])
    assert list(future_index(index[:-2], 0, 2)) == list(times[-2:])
    for wrong, message in (
        (prices.iloc[::-1], "not in date order"),
        (prices.iloc[[0, 1, 2, 2, 3]], "repeats the date"),
        (prices.iloc[[0, 1, 2, 3, 4, 5, 6, 8]], "lacks 1"),
    ):
        with pytest.warns(lm.LmlibWarning, match=message):
            lm.log_returns(wrong)


def test_row_numbers_are_not_dates():
    prices = pd.Series(100.0 + np.arange(3000))
    for rows in (prices[::-1], prices.drop([5, 6]), prices.set_axis(prices.index + 200_000)):
        assert fault(rows.index) is None


def test_lost_dates_are_flagged():
    assert "no date at position 3" in fault(DAYS.insert(3, pd.NaT))
    for index in (DAYS.strftime("%d/%m/%Y"), DAYS[::-1], DAYS.repeat(2)):
        with pytest.warns(lm.LmlibWarning, match="could not be continued"):
            assert list(future_index(index, 90, 2)) == [90, 91]


def test_times_of_events_follow_no_calendar():
    seconds = np.random.default_rng(1).exponential(3600, 500).cumsum()
    events = pd.Series(1.0, pd.to_datetime(seconds, unit="s"))
    assert "unevenly" in fault(events.index)
    assert seasonal_periods(events.index) == []
    with pytest.raises(ValueError, match="unevenly"):
        regular(events)


def test_a_clock_that_wavers_keeps_its_calendar():
    seconds = 600 * np.arange(500) + np.random.default_rng(1).uniform(0, 5, 500)
    index = pd.to_datetime(seconds, unit="s")
    assert fault(index) is None
    assert "lacks 2 of" in fault(index.delete([7, 8]))


def test_a_vast_hole_is_not_filled():
    index = every("s").append(pd.DatetimeIndex(["2030-01-01"]))
    with pytest.raises(ValueError, match="too many to fill"):
        regular(pd.Series(1.0, index))


@pytest.mark.parametrize(
    ("name", "periods"),
    [
        ("D", [7, 365.25]),
        ("h", [24, 168, 8766]),
        ("W-WED", [365.25 / 7]),
        ("BME", [12]),
        ("QS", [4]),
        ("SMS", [24]),
        ("YS", []),
        ("years", []),
        ("decimal years", [4]),
        ("months as periods", [12]),
        ("trading days", [5, 250.8]),
        ("daylight", [25, 175, 25 * 365.25]),
    ],
)
def test_seasonal_periods(name, periods):
    assert seasonal_periods(CALENDARS[name]) == pytest.approx(periods, rel=2e-3)


def test_rounded_decimal_years_are_months():
    index = pd.Index((1958 + (np.arange(200) + 0.5) / 12).round(3))
    assert (fault(index), seasonal_periods(index)) == (None, [12])


def test_a_time_too_far_away_to_count_the_steps_is_uneven():
    series = pd.Series(np.arange(60.0), pd.Index([*range(59), 1e30], name="time"))
    with pytest.warns(lm.LmlibWarning, match="unevenly spaced"):
        lm.acf(series)
    with pytest.raises(ValueError, match="unevenly spaced"):
        regular(series)
