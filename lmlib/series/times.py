"""Read the labels of a series as times."""

import numpy as np
import pandas as pd

_TIME_NAMES = ("year", "date", "time")
# Text that can be read in only one way, with the period that it stands for, if it is one.
_ISO_FORMS = {
    r"\d{4}": "Y",
    r"\d{4}-?Q[1-4]": "Q",
    r"\d{4}-\d\d": "M",
    r"\d{4}[-/]?\d\d[-/]?\d\d([T ]\d\d:.*)?": None,
}


def _from_text(index: pd.Index) -> pd.Index:
    present = index.dropna()
    for form, period in _ISO_FORMS.items():
        if present[:1].str.fullmatch(form).all():
            if period:
                return pd.PeriodIndex(index, freq=period)
            has_offsets = present.str.contains(r":.*[+-]\d\d:?\d\d$").any()
            return pd.to_datetime(index, format="ISO8601", utc=bool(has_offsets))
    return index


def _from_digits(index: pd.Index) -> pd.Index:
    """Whole numbers such as 20240131 and 202401 as dates and months; others as they are."""
    first, last = index.min(), index.max()
    if first >= 1800_01_01 and last <= 2200_12_31:
        return pd.to_datetime(index.astype(str), format="%Y%m%d")
    if first >= 1800_01 and last <= 2200_12:
        return pd.to_datetime(index.astype(str), format="%Y%m").to_period("M")
    return index


def as_times(index: pd.Index) -> pd.Index:
    """Date objects, ISO text and dates packed in digits as pandas dates; other labels unchanged."""
    if isinstance(index, pd.CategoricalIndex):
        index = pd.Index(np.asarray(index), name=index.name)
    if isinstance(index, pd.RangeIndex | pd.MultiIndex) or index.dtype.kind in "mM":
        return index
    kind = pd.api.types.infer_dtype(index, skipna=True)
    try:
        if kind == "string":
            return _from_text(index).rename(index.name)
        if kind == "integer":
            return _from_digits(index)
        if kind in ("date", "datetime"):
            zones = {str(getattr(label, "tzinfo", None)) for label in index.dropna()}
            return pd.to_datetime(index, utc=len(zones) > 1)
        return pd.PeriodIndex(index) if kind == "period" else index
    except (ValueError, TypeError):  # they only looked like dates
        return index


def are_years(times: pd.Index) -> bool:
    """Whether labels are numbers that count years, by their name or by their size."""
    if times.dtype.kind not in "iuf" or not len(times):
        return False
    return str(times.name).lower() == "year" or bool(times.min() >= 1000 and times.max() <= 2200)


def tells_time(times: pd.Index) -> bool:
    """Whether labels are times. Row numbers are not, for they survive sorting and filtering."""
    if isinstance(times, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex):
        return True
    is_named = times.dtype.kind in "iuf" and str(times.name).lower() in _TIME_NAMES
    return is_named or are_years(times)


def written(label: object) -> str:
    """A date, period, year or position as it appears in a message."""
    return str(label).removesuffix(" 00:00:00")


def disorder(times: pd.Index) -> str | None:
    """What keeps times from rising strictly, and the remedy, to follow the name of the series."""
    if times.hasnans:
        first = int(times.isna().argmax())
        return f"has no date at position {first}; supply it, or drop the row"
    if not times.is_monotonic_increasing:
        return "is not in date order; .sort_index() puts the oldest first"
    if not times.is_unique:
        date = written(times[times.duplicated()][0])
        return f"repeats the date {date}; .groupby(level=0).mean() leaves one value for it"
    return None
