"""The fourth step: dates, months and quarters as people write them.

Each cell is first reduced to its fields. The order of day, month and year is then decided once
for the whole column, never cell by cell.
"""

import datetime as dt
import re
import sys
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .clocks import CLOCK, add_clocks, split_clock
from .notes import Notes, counted, shown
from .table import shapes
from .words import MONTH_NUMBER, fold

Integers = NDArray[np.int64]

_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?")
_THREE = re.compile(r"(\d{1,4})(?:([-/]|\. ?)(\d\d?)\2|[年년] ?(\d\d?)[月월] ?)(\d{1,4})[.日일]?")
_TWO = re.compile(r"(\d{1,4})(?:[-/:年]|[- ]?[Mm])(\d{1,4})月?")
_QUARTER = re.compile(
    r"(\d{4})[- :./]?[QTK]([1-4])|(?:[QTK]([1-4])|([1-4])[º°]? ?(?:[QT]|trim\w*\.?))[- /]?(\d{4})",
    re.IGNORECASE,
)
_WEEK = re.compile(r"(\d{4})-?W(\d\d)")
_TOKENS = re.compile(r"\d+|[^\W\d_]+")
_FILLER = re.compile(
    r"del?|of|st|nd|rd|th|er|o|г|tue|wed|thur?|sat|(mon|tues|wednes|thurs|fri|satur|sun)(day)?"
)


class Fields(NamedTuple):
    """The numbers of a date. ``form`` has a letter for each: ``Y`` a full year, ``y`` a short one,
    ``m`` a month, ``d`` a day, ``q`` a quarter, and ``?`` one whose meaning the cell leaves open.
    """

    form: str
    first: int
    second: int = 1
    third: int = 1


def _named_month(text: str) -> Fields | None:
    if _TOKENS.sub("", text).strip(" ,./-'\xa0"):
        return None
    tokens = _TOKENS.findall(text)
    numbers = [token for token in tokens if token.isdecimal()]
    words = [fold(token) for token in tokens if not token.isdecimal()]
    words = [word for word in words if not _FILLER.fullmatch(word)]
    if not words or words[-1] not in MONTH_NUMBER or len(numbers) not in (1, 2):
        return None
    if len(words) > 1 and not (len(numbers) == 2 and tokens[0].isalpha()):  # only a weekday
        return None
    month, lengths = MONTH_NUMBER[words[-1]], [len(number) for number in numbers]
    match lengths:
        case [4] | [2]:
            return Fields("Ym" if lengths == [4] else "ym", int(numbers[0]), month)
        case [4, 1 | 2]:
            return Fields("Ymd", int(numbers[0]), month, int(numbers[1]))
        case [1 | 2, 4 | 2]:
            form = "Ymd" if lengths[1] == 4 else "ymd"
            return Fields(form, int(numbers[1]), month, int(numbers[0]))
    return None


def _fields(text: str) -> Fields | None:
    if len(text) > 60:
        return None
    if match := _THREE.fullmatch(text):
        a, b, c = match[1], match[3] or match[4], match[5]
        lengths = (max(len(a), 2), max(len(c), 2))
        form = {(4, 2): "Ymd", (2, 4): "??Y", (2, 2): "???"}.get(lengths)
        return Fields(form, int(a), int(b), int(c)) if form else None
    if match := _TWO.fullmatch(text):
        a, b = match.groups()
        if {len(a), len(b)} in ({1, 4}, {2, 4}):
            return Fields("Ym", *map(int, (a, b) if len(a) == 4 else (b, a)))
        is_short = max(len(a), len(b)) == 2 and ":" not in text
        return Fields("??", int(a), int(b)) if is_short else None
    if match := _QUARTER.fullmatch(text):
        return Fields("Yq", int(match[1] or match[5]), int(match[2] or match[3] or match[4]))
    if match := _WEEK.fullmatch(text):
        try:
            monday = dt.date.fromisocalendar(int(match[1]), int(match[2]), 1)
        except ValueError:
            return None
        return Fields("Ymd", monday.year, monday.month, monday.day)
    return _named_month(text)


def date_form(cell: str) -> str | None:
    """The `Fields.form` of a cell that has the shape of a date, month or quarter."""
    day, clock = split_clock(cell)
    fields = _fields(day)
    return fields.form if fields and (not clock or CLOCK.fullmatch(clock)) else None


def _full_years(short: Integers) -> Integers:
    """Follow two-digit years across a century, and end no more than five years from now."""
    years = np.unwrap(short, period=100).astype(np.int64)
    return years + (dt.date.today().year + 5 - years.max()) // 100 * 100


def _calendar(fields: Integers, form: str) -> NDArray[np.datetime64]:
    """The days that the fields stand for under ``form``, with NaT for an impossible date."""
    part = dict(zip(form, fields.T, strict=False))
    year = part["Y"] if "Y" in part else _full_years(part["y"])
    month = part["m"] if "m" in part else 3 * part["q"] - 2
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (part.get("d", 1) - 1) * np.timedelta64(1, "D")
    possible = (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)
    return np.where(possible & (year > 0), days, np.datetime64("NaT", "D"))


def in_order(values: np.ndarray) -> bool:
    """Whether values never fall, or never rise."""
    return bool((values[1:] >= values[:-1]).all() or (values[1:] <= values[:-1]).all())


def _is_monthly(days: NDArray[np.datetime64]) -> bool:
    """Whether the dates fall on one day of the month, in several months of several years."""
    index = pd.DatetimeIndex(days)
    return index.day.nunique() == 1 and index.month.nunique() > 1 and index.year.nunique() > 1


def _readings(form: str, dayfirst: bool | None) -> list[str]:
    if form == "??":
        return ["my", "ym"]
    if "?" not in form:
        return [form]
    year = "Y" if form == "??Y" else "y"
    if dayfirst is not None:
        return [("dm" if dayfirst else "md") + year]
    return ["dm" + year, "md" + year] + ["ymd"] * (year == "y")


def _choose_reading(
    fields: Integers, form: str, dayfirst: bool | None, cells: Sequence[str], lines: np.ndarray
) -> tuple[str, NDArray[np.datetime64]]:
    """The one order of fields that makes sense of the whole column, and the days under it."""
    tried = {reading: _calendar(fields, reading) for reading in _readings(form, dayfirst)}
    left = {reading: days for reading, days in tried.items() if not np.isnat(days).any()}
    if not left:
        i = int(min(map(np.isnat, tried.values()), key=np.count_nonzero).argmax())
        raise ValueError(
            f"line {lines[i]}: {shown(cells[i])} is not a possible date, with the day and month "
            "in the order of the other rows; correct it, or check dayfirst="
        )
    if form in ("??", "ym"):  # 01/13 and 13-Jan may be days without a year
        for reading, days in left.items():
            steps = np.diff(days).astype(np.int64)
            if len(steps) and 0 < abs(np.median(steps)) < 200:
                return reading, days
        raise ValueError(
            f"cannot tell the year in dates such as {shown(cells[0])}; spell them out with "
            "date_format='%m/%y' or the like, or pass date_column=False to ignore them"
        )
    for test in (in_order, _is_monthly) if len(fields) > 3 else ():
        left = {reading: days for reading, days in left.items() if test(days)} or left
    (reading, days), *others = left.items()
    for other_reading, other in others:
        if (differ := other != days).any():
            i = int(differ.argmax())
            year_first = ", or date_format='%y/%m/%d' or the like" * (other_reading == "ymd")
            raise ValueError(
                f"line {lines[i]}: the date {shown(cells[i])} is ambiguous ({days[i]} or "
                f"{other[i]}) and no row tells whether the day or the month comes first; pass "
                f"dayfirst=True or dayfirst=False{year_first}"
            )
    return reading, days


def finest_periods(cells: Sequence[str], notes: Notes) -> list[int] | None:
    """Where the months (or quarters) are, in a column that stacks them with years or quarters."""
    if date_form(cells[-1]) not in ("Ym", "Yq") and date_form(cells[0]) not in ("Ym", "Yq"):
        return None
    forms = ["Y" if re.fullmatch(r"\d{4}", cell) else date_form(cell) for cell in cells]
    if len(set(forms)) == 1 or not set(forms) <= {"Y", "Yq", "Ym"}:
        return None
    finest, name = ("Ym", "months") if "Ym" in forms else ("Yq", "quarters")
    kept = [i for i, form in enumerate(forms) if form == finest]
    dropped = counted(len(cells) - len(kept), "row")
    notes.caution(f"Kept the {name} and dropped {dropped} for longer periods.")
    return kept


def _plain_iso(cells: Sequence[str]) -> pd.DatetimeIndex | None:
    """The dates, quickly, if all are in one form of ISO 8601 without a time zone."""
    if not all(map(_ISO.fullmatch, set(shapes(cells)))):
        return None
    try:
        return pd.DatetimeIndex(np.array(cells, dtype="datetime64[us]"), name="date")
    except ValueError:
        return None


def read_dates(
    cells: Sequence[str], dayfirst: bool | None, lines: np.ndarray, notes: Notes
) -> pd.Index:
    """A column as dates, or as monthly or quarterly periods."""
    if (index := _plain_iso(cells)) is not None:
        return index
    # A flat list, since a pair kept for each row would busy the garbage collector.
    parts = [sys.intern(part) for cell in cells for part in split_clock(cell)]
    day_texts, clocks = parts[::2], parts[1::2]
    codes, distinct = pd.factorize(np.array(day_texts, dtype=object))
    parsed = [_fields(text) for text in distinct]
    if {fields and fields.form for fields in parsed} == {"Ym", "Ymd"}:
        # A spreadsheet has turned some of the months into their first days.
        parsed = [f._replace(form="Ym") if f and f.third == 1 else f for f in parsed]
    form = parsed[0].form if parsed[0] else ""
    for code, fields in enumerate(parsed):
        if fields is None or fields.form != form:
            i = int((codes == code).argmax())
            fault = f"a date like {shown(cells[0])}" if code else "understood as a date"
            raise ValueError(
                f"line {lines[i]}: {shown(cells[i])} is not {fault}; correct the row, describe "
                "the dates with date_format=, or pass date_column=False to ignore them"
            )
    numbers = np.array([fields[1:] for fields in parsed if fields], dtype=np.int64)[codes]
    reading, days = _choose_reading(numbers, form, dayfirst, cells, lines)
    if "?" in form or "y" in reading:
        order = {"d": "day", "m": "month", "y": "year"}[reading[0].lower()]
        how = f"with the {order} first" if "?" in form else "with two-digit years"
        value = days[0] if "d" in reading else days[0].astype("datetime64[M]")
        notes.add(f"Read dates {how}: {shown(cells[0])} is {value}.", caution="y" in reading)
    if "d" in reading:
        return add_clocks(days, clocks, lines, notes)
    frequency, name = ("Q", "quarter") if "q" in reading else ("M", "month")
    return pd.DatetimeIndex(days).to_period(frequency).rename(name)


def read_formatted(cells: Sequence[str], date_format: str, lines: np.ndarray) -> pd.Index:
    """A column as dates in the user's own ``strptime`` format."""
    has_zone = "%z" in date_format
    index = pd.to_datetime(list(cells), format=date_format, errors="coerce", utc=has_zone)
    if index.hasnans:
        i = int(index.isna().argmax())
        raise ValueError(
            f"line {lines[i]}: {shown(cells[i])} does not match date_format={date_format!r}; "
            "correct the one or the other"
        )
    return index.rename("date")
