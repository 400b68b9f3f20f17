"""Find the columns that tell the time, and turn them into an index."""

import re
from collections.abc import Sequence
from functools import cache
from typing import TypeAlias

import numpy as np
import pandas as pd

from . import words
from .dates import in_order, read_dates, read_formatted
from .layout import Column
from .notes import Notes, listed, shown
from .numbers import numbers_in, without_flag
from .options import Options
from .words import fold

#: Columns by their roles: a "date" and perhaps a "clock", or a "year" and some of `_FIELDS`.
Timeline: TypeAlias = dict[str, Column]

# The least and greatest value of each part of a date, and a value that a full cycle reaches.
_FIELDS = {
    "month": (1, 12, 11),
    "quarter": (1, 4, 4),
    "day of the year": (1, 366, 300),
    "day": (1, 31, 28),
    "hour": (0, 24, 12),
    "minute": (0, 59, 30),
}
_FOLLOWS = {
    "year": ("month", "quarter", "day of the year"),
    "month": ("day",),
    "day of the year": ("hour",),
    "day": ("hour",),
    "hour": ("minute",),
}
YEAR, _MONTH = r"(1[5-9]\d\d|2[01]\d\d)", r"(0[1-9]|1[0-2])"
_COMPACT = {
    re.compile(rf"{YEAR}{_MONTH}([0-3]\d)"): "{}-{}-{}",
    re.compile(rf"{YEAR}[.,]?{_MONTH}"): "{}-{}",
    re.compile(rf"{YEAR}{_MONTH}([0-3]\d)([0-2]\d)"): "{}-{}-{} {}:00",
    re.compile(rf"{YEAR}{_MONTH}([0-3]\d)([0-2]\d)([0-5]\d)"): "{}-{}-{} {}:{}",
}
_UNIX = {"seconds": 1, "milliseconds": 10**3, "microseconds": 10**6, "nanoseconds": 10**9}
_IGNORE = "describe them with date_format=, or pass date_column=False to keep the order of the file"


def _values(column: Column) -> np.ndarray:
    values = numbers_in(column.filled)
    return values[np.abs(values) < 1e30]


def _compact_form(cells: Sequence[str]) -> re.Pattern[str] | None:
    return next((form for form in _COMPACT if all(map(form.fullmatch, cells))), None)


def season_number(cell: str) -> int | None:
    """The number of a month or a quarter: ``3``, ``March``, ``M03`` and ``Q3`` all give 3."""
    found = re.fullmatch(r"(?:[mqt]|qtr ?)?([0-9]{1,3})(?:[.,]0+|[mqt])?", cell.lower())
    return int(found[1]) if found else words.MONTH_NUMBER.get(fold(cell))


def plain_year(cell: str) -> str:
    """A year without a flag, or the decimals that a table of floats gives it."""
    return re.sub(r"[.,]0+$", "", without_flag(cell))


def is_years(column: Column) -> bool:
    """Whether a column holds years. One called *Year* may also be a table's annual mean."""
    values = _values(column)
    is_whole = len(values) > 0 and not (values % 1).any()
    if column.word in words.YEAR:
        return column.kind != "missing" and (is_whole or in_order(values))
    return is_whole and in_order(values) and values.min() >= 1000 and values.max() <= 2200


def _unix_unit(column: Column, values: np.ndarray) -> str | None:
    """The unit, if the values are Unix times: by the column's name, or by their even steps."""
    is_named = not words.parts(column.name).isdisjoint(words.DATE | words.TIME | words.EPOCH)
    steps = np.abs(np.diff(values[:50]))
    for unit, size in _UNIX.items() if len(values) else ():
        seconds = values / size
        is_recent = seconds.min() >= 1e8 or not (seconds % 3600).any()
        is_even = len(steps) > 1 and 2 * np.sum(steps == steps.min()) > len(steps)
        is_even = is_even and steps.min() > 0 and steps.min() % (60 * size) == 0
        # Near 1970, seconds could as well be those since an experiment began.
        is_days = is_named and column.word not in words.TIME and not (seconds % 86400).any()
        least = 86400 if is_days else 1e8
        if is_recent and least <= np.abs(seconds).max() <= 5e9 and (is_named or is_even):
            return unit
    return None


def _is_axis(column: Column, is_first: bool) -> bool:
    """Whether a numeric column tells the time or counts the rows, by its name or its values."""
    values, is_compact = _values(column), _compact_form(column.filled)
    steps = np.abs(np.diff(values))
    ordered = len(values) > 1 and in_order(values)
    if column.word in words.YEAR:
        return is_years(column)
    if column.word in words.DATE - {"data"} and is_first:
        return True
    if column.word in words.TEMPORAL and ordered and steps.any():
        return True
    if is_compact and not words.DATE.isdisjoint({column.word, *words.parts(column.name)}):
        return True
    if ordered and (_unix_unit(column, values) or (is_compact and np.count_nonzero(steps) > 8)):
        return True
    if not is_first or not ordered:
        return False
    if (values % 1).any():  # decimal years, which advance evenly
        step = np.median(steps[:50])
        is_even = len(steps) > 4 and np.mean(np.abs(steps[:50] - step) < step / 8) > 0.8
        return bool(is_even and step <= 1 and 1000 <= values.min() <= values.max() <= 2200)
    counts_years = is_years(column) and np.median(steps[:50]) == 1
    is_row_names = not column.labels and steps.all() and values.min() >= 0 and steps.min() == 1
    return bool(
        (is_compact and steps.any()) or counts_years or is_row_names or (steps[:50] == 1).all()
    )


def _named(columns: Sequence[Column], names: frozenset[str]) -> list[Column]:
    return [column for column in columns if column.word in names and column.kind != "missing"][:1]


def _field(column: Column) -> np.ndarray:
    return np.array([season_number(cell) for cell in column.sample], dtype=float)


def _with_fields(times: Timeline, following: Sequence[Column]) -> Timeline:
    """Add the next columns for as long as they count through the rows that share a time."""
    keys = numbers_in(times["year"].sample).clip(-1e5, 1e5)
    for column in list(times.values())[1:]:
        keys = 400 * keys + _field(column)
    for column in following:
        if len(np.unique(keys)) == len(keys) or not np.isfinite(keys).all():
            break
        values, wraps = _field(column), keys[0] != keys[-1]
        roles = [
            role
            for role in _FOLLOWS.get(list(times)[-1], ())
            if _FIELDS[role][0] <= values.min() and values.max() <= _FIELDS[role][1]
            if values.max() >= _FIELDS[role][2] or not wraps
        ]
        keys = 400 * keys + values
        if not roles or not in_order(keys):
            break
        times = times | {"quarter" if column.sample[0][0] in "QT" else roles[0]: column}
    return times


def _calendar_columns(columns: Sequence[Column], notes: Notes) -> Timeline:
    """A year and the month, day and so on that go with it, by their names or else their values."""
    years = [column for column in columns if is_years(column)]
    if named := _named(years, words.YEAR):
        times = {"year": named[0]}
        repeats = len(set(named[0].filled)) < len(named[0].sample)
        months = [
            column
            for column in columns
            if column.word in words.MONTH and (repeats or column.word != "mm")  # or millimetres
            if np.isin(_field(column), range(1, 13)).mean() > 0.5
        ]
        if months:
            times["month"] = months[0]
        role, known = ("day", words.DAY) if months else ("quarter", words.QUARTER)
        if found := _named(columns, known):
            times[role] = found[0]
        last = max(column.position for column in times.values())
        return _with_fields(times, [column for column in columns if column.position > last])
    for year in years:
        i = columns.index(year)
        before = columns[max(i - 2, 0) : i]
        orders = (columns[i + 1 :], before, before[::-1])
        times = max((_with_fields({"year": year}, order) for order in orders), key=len)
        if len(times) > 1:
            names = listed([column.name for column in times.values()])
            notes.caution(f"Took the columns {names} for the {', '.join(times)}.")
            return times
    return {}


def time_columns(columns: Sequence[Column], notes: Notes) -> Timeline:
    """The columns that date the rows, if there are any."""
    dated = [column for column in columns if column.kind == "date"]
    dated = [column for column in dated if column.varies] or dated
    if dated:
        main = (_named(dated, words.DATE) or dated)[0]
        if len(dated) > 1:
            notes.caution(f"Took the dates from {shown(main.name)}; date_column= chooses another.")
        return with_clock(main, columns)
    if times := _calendar_columns(columns, notes):
        return times
    filled = [column for column in columns if column.kind != "missing"]
    numeric = [column for column in columns if column.kind == "number"]
    axes = [column for column in numeric if _is_axis(column, column is filled[0])]
    if axes:
        return with_clock((_named(axes, words.TEMPORAL) or axes)[0], columns)
    for column in filled:
        has_years = all(re.search(rf"(?<!\d){YEAR}(?!\d)", cell) for cell in column.sample)
        has_digits = any(map(str.isdecimal, column.sample[0]))
        looks_dated = has_years or (has_digits and column.word in words.TEMPORAL)
        if column.kind == "text" and column.varies and looks_dated:
            example = shown(column.sample[0])
            raise ValueError(f"dates such as {example} are not understood; {_IGNORE}")
    return {}


def with_clock(main: Column, columns: Sequence[Column]) -> Timeline:
    """A column of dates, followed by the column beside it if that holds the time of day."""
    if main.kind != "date" and not _compact_form(main.sample):
        return {"date": main}
    for column in columns:
        if column.position == main.position + 1 and column.varies:
            packed = column.word in words.TIME and all(
                re.fullmatch(r"[0-2]\d[0-5]\d[0-5]\d", cell) for cell in column.sample
            )
            if column.kind == "clock" or packed:
                return {"date": main, "clock": column}
    return {"date": main}


def repeats_time(column: Column, times: Timeline) -> bool:
    """Whether a column counts the rows, or gives their times again, as a decimal year does."""
    if "year" in times:
        with np.errstate(invalid="ignore"):
            ahead = numbers_in(column.sample) - numbers_in(times["year"].sample)
        if ((ahead >= 0) & (ahead <= 1)).all():
            return True
    return (column.position == 0 or bool(times)) and _is_axis(column, column.position == 0)


def _digits(cell: str, count: int) -> str:
    number = season_number(cell)
    return cell if number is None else str(number).zfill(count)


def join_cells(parts: dict[str, list[str]]) -> list[str]:
    """One text for each row from the cells of its time columns, given by their roles."""
    days = parts["date"] if "date" in parts else list(map(cache(plain_year), parts["year"]))
    if form := _compact_form(days):
        days = [_COMPACT[form].format(*m.groups()) for m in map(form.fullmatch, days) if m]
    if "clock" in parts:
        clocks = (f"{t[:2]}:{t[2:4]}:{t[4:]}" if t.isdecimal() else t for t in parts["clock"])
        return [f"{day} {clock}".strip() for day, clock in zip(days, clocks, strict=True)]
    if len(parts) == 1:
        return days
    # Statistics offices print the year beside its first month alone.
    text = pd.Series([year or None for year in days], dtype=object).ffill().fillna("")
    for role, cells in list(parts.items())[1:]:
        mark = {"quarter": "-Q", "hour": " ", "minute": ":"}.get(role, "-")
        digits = 1 if role == "quarter" else 2
        spelt = {cell: mark + _digits(cell, digits) for cell in set(cells)}
        text += np.array([spelt[cell] for cell in cells], dtype=object)
        if role == "day of the year":
            dates = pd.to_datetime(text, format="%Y-%j", errors="coerce")
            text = dates.dt.strftime("%Y-%m-%d").astype(object).fillna(text + "?")
    return list(text + ":00" if list(parts)[-1] == "hour" else text)


def _numeric_index(
    column: Column, cells: Sequence[str], lines: np.ndarray, notes: Notes
) -> pd.Index:
    values = numbers_in(cells)
    if (bad := ~np.isfinite(values)).any():
        i = int(bad.argmax())
        raise ValueError(
            f"line {lines[i]}: {shown(cells[i])} is not a time like the rest of "
            f"{shown(column.name)}; correct the row, or pass date_column=False to ignore the column"
        )
    low, high = values.min(), values.max()
    index = None
    if column.word in words.DATE and 1e4 <= low <= high <= 8e4:
        elapsed, what = np.rint(86400e3 * values), "a spreadsheet's day numbers"
        index = np.datetime64("1899-12-30", "us") + elapsed.astype("timedelta64[ms]")
    elif unit := _unix_unit(column, values):
        index = np.rint(values * (1e6 / _UNIX[unit])).astype("datetime64[us]")
        what = f"Unix time in {unit}"
    if index is not None:
        notes.caution(f"Read {shown(cells[0])} as {pd.Timestamp(index[0])} ({what}).")
        return pd.DatetimeIndex(index, name="date")
    is_whole = not (values % 1).any() and max(-low, high) < 2**53
    are_years = is_whole and (column.word in words.YEAR or 1000 <= low <= high <= 2200)
    if not are_years and not in_order(values):
        raise ValueError(
            f"the times in {shown(column.name)}, such as {shown(cells[0])}, are neither dates nor "
            f"numbers in order; {_IGNORE}"
        )
    name = "year" if are_years else column.name if column.labels else None
    return pd.Index(values.astype(np.int64) if is_whole else values, name=name)


def read_index(
    times: Timeline, cells: Sequence[str], options: Options, lines: np.ndarray, notes: Notes
) -> pd.Index:
    """The index for the texts that `join_cells` made."""
    if options.date_format:
        return read_formatted(cells, options.date_format, lines)
    column, *more = times.values()
    if not more and column.kind == "number" and "-" not in cells[0][1:]:
        return _numeric_index(column, cells, lines, notes)
    return read_dates(cells, options.dayfirst, lines, notes)
