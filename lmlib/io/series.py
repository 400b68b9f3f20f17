"""The last step: the values of a column, under their dates and oldest first."""

import re
from collections.abc import Sequence
from itertools import compress

import numpy as np
import pandas as pd

from ..series.calendar import calendar_of, regular
from ..series.checks import FloatArray
from ..series.times import written
from . import missing, numbers, timeline
from .dates import finest_periods
from .layout import Column, Layout
from .notes import Notes, counted, listed, shown
from .options import Duplicates, Options
from .timeline import Timeline


def _decimal_mark(
    layout: Layout, cells: list[str], others: list[Column], index: Sequence[str], notes: Notes
) -> str:
    separator, quoted = layout.table.separator, layout.table.quoted
    year_last = any(cell[1:3].strip("0123456789") in (".", "/", "-") for cell in index[:1])
    if separator == "," and not quoted and not year_last:
        return "."  # plain CSV, in which a comma cannot be the decimal mark
    habits = ""
    if separator == ";":
        habits = ","
    elif separator is not None and not year_last and not (separator == "," and quoted):
        habits = "."
    if any(re.search(r"-99+\.\d|\d\.\d{5}", text) for _, text in layout.margin):
        habits += "."  # as in a code or a latitude in the heading
    return numbers.choose_decimal(cells, [column.sample for column in others], habits, notes)


def _plain_cells(cells: list[str], given: list[str], layout: Layout, notes: Notes) -> list[str]:
    """The cells without their flags, and blank where they hold a sign for a missing value."""
    odd = {cell for cell in cells if not cell[-1:].isdecimal()}
    told = " ".join(text for _, text in missing.declarations(layout.margin))
    declared = set(re.findall(r"[^\s,;:=()'\"]+", told.replace(". ", " ").removesuffix(".")))
    plain, codes, flagged = dict.fromkeys(given, ""), [], []
    for cell in sorted(odd.difference(given)):
        bare = numbers.without_flag(cell)
        if numbers.is_missing(bare):
            plain[cell] = ""
        elif numbers.is_number(cell):
            continue
        elif missing.is_letter_code(cell) or cell in declared:
            plain[cell] = ""
            codes.append(cell)
        elif numbers.is_number(bare):
            plain[cell] = bare
            flagged.append(cell)
    if codes:
        notes.caution(f"Took {listed(codes)} for missing values.")
    if flagged:
        notes.caution(f"Ignored the flags on values such as {shown(flagged[0])}.")
    return list(map(plain.get, cells, cells)) if plain else cells


def _read_values(
    layout: Layout, cells: list[str], lines: np.ndarray, mark: str, given: list[str], notes: Notes
) -> FloatArray:
    """The values of `_plain_cells`, with NaN where one is missing."""
    present = np.fromiter(map(bool, cells), bool, len(cells))
    values = np.full(len(cells), np.nan)
    if filled := list(filter(None, cells)):
        values[present] = numbers.read_numbers(filled, mark, lines[present])
        numbers.note_percentages(filled, values[present], notes)
        for code, line in missing.declared_codes(layout.margin, values).items():
            if (values == code).any():
                values[values == code] = np.nan
                notes.caution(f"Took {code:.12g} for missing, as line {line} says.")
    for text in given:
        for decimal in {".", mark}:
            values[values == numbers.read_number(text, decimal)] = np.nan
    if np.isnan(values).all():
        raise ValueError("the column has no values; choose another with column=")
    missing.note_suspects(values[~np.isnan(values)], notes)
    return values


def _settle_repeats(
    series: pd.Series, lines: np.ndarray, rule: Duplicates, notes: Notes
) -> pd.Series:
    repeated = series.index.duplicated()
    if not repeated.any():
        return series
    count = counted(int(repeated.sum()), "row")
    if rule == "error":
        label = series.index[repeated][0]
        first, second = lines[series.index == label][:2]
        raise ValueError(
            f"it has repeated dates ({count}; lines {first} and {second} are both "
            f"{written(label)}); if they belong to one series, pass "
            "duplicates='first', 'last', 'mean' or 'keep'"
        )
    notes.add(f"Found {count} with a repeated date and applied duplicates={rule!r}.")
    if rule == "keep":
        return series
    return series.groupby(level=0, sort=False).agg(rule)


def _oldest_first(series: pd.Series, notes: Notes) -> pd.Series:
    if series.index.is_monotonic_increasing:
        notes.add("The rows are oldest first.")
        return series
    if series.index.is_monotonic_decreasing:
        notes.caution("Reversed the rows, which were newest first.")
        return series.iloc[::-1]
    notes.caution("Sorted the rows, which were not in date order.")
    return series.sort_index(kind="stable")


def _with_gaps(series: pd.Series, absent: int, notes: Notes) -> pd.Series:
    """A series on its calendar, given how many rows of the file had no value."""
    calendar = calendar_of(series.index)
    if calendar is None or not calendar.even:
        dropped = f", and dropped {counted(absent, 'row')} with a missing value" * bool(absent)
        notes.caution(f"Marked no gaps, as the dates follow no calendar{dropped}.")
        return series
    series = regular(series)
    if gaps := int(series.isna().sum()):
        first = written(series.index[series.isna()][0])
        notes.caution(f"Kept {counted(gaps, 'gap')} as NaN, the first at {first}.")
    if absent > gaps:
        dropped = counted(absent - gaps, "row")
        notes.add(f"Dropped {dropped} without a value at the ends or on holidays.")
    return series


def _undated(series: pd.Series, blanks: np.ndarray, options: Options, notes: Notes) -> pd.Series:
    """Values by position. In a bare column, a blank line may be a value that was lost."""
    if options.gaps == "keep":
        if not blanks[1:].all():  # as in a file that is double-spaced
            series.index += np.cumsum(blanks)
        first, last = series.first_valid_index(), series.last_valid_index()
        series = series.reindex(range(first, last + 1))
        if gaps := int(series.isna().sum()):
            notes.caution(f"Kept {counted(gaps, 'gap')} as NaN.")
    else:
        series = series.dropna()
        if count := int(blanks.sum()):
            notes.caution(f"Dropped {counted(count, 'blank line')} among the values.")
    notes.add("Used no dates, and took the rows to be oldest first.")
    return series


def make_series(
    layout: Layout,
    chosen: Column,
    times: Timeline,
    others: list[Column],
    options: Options,
    notes: Notes,
) -> pd.Series:
    """The series in the column ``chosen``."""
    table, rows, stamps = layout.table, layout.rows, []
    if times:
        parts = {role: table.column(column.position, rows) for role, column in times.items()}
        as_written = options.date_format and len(times) == 1
        stamps = parts["date"] if as_written else timeline.join_cells(parts)
        if (kept := finest_periods(stamps, notes)) is not None:
            rows, stamps = [rows[i] for i in kept], [stamps[i] for i in kept]
    lines, given = table.lines[rows], list(options.missing)
    cells = _plain_cells(table.column(chosen.position, rows), given, layout, notes)
    mark = options.decimal or _decimal_mark(layout, cells, others, stamps, notes)
    values = _read_values(layout, cells, lines, mark, given, notes)
    del cells
    absent = np.flatnonzero(np.isnan(values))
    if absent.size and options.gaps == "drop":
        what = f"{counted(absent.size, 'row')} with a missing value"
        notes.caution(f"Dropped {what}, the first on line {lines[absent[0]]}.")
    series = pd.Series(values, name=chosen.name if chosen.labels else None)
    if not times:
        is_bare = sum(column.kind != "missing" for column in layout.columns) == 1
        return _undated(series, is_bare * table.blanks_above()[rows], options, notes)
    # Rows without a value still help to tell days from months, if they have a date.
    used = np.ones(len(rows), bool)
    used[[i for i in absent if numbers.is_missing(stamps[i])]] = False
    stamps, lines = list(compress(stamps, used)) if absent.size else stamps, lines[used]
    index = timeline.read_index(times, stamps, options, lines, notes)
    series = series[used].set_axis(index)
    series = _settle_repeats(series.dropna(), lines[series.notna()], options.duplicates, notes)
    series = _oldest_first(series, notes)
    return _with_gaps(series, absent.size, notes) if options.gaps == "keep" else series
