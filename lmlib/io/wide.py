"""Tables in which time runs across the page, rewritten with one row for each time."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from . import words
from .cells import kind_of
from .columns import named_column
from .dates import date_form, in_order
from .layout import Column, Layout
from .missing import is_letter_code
from .notes import Notes, counted, listed, shown
from .numbers import numbers_in
from .table import MAX_ROWS, Table, is_comment, too_large
from .timeline import YEAR, is_years, plain_year, season_number

# 1990, 1990*, 1990 (p), X1990 and 1990 [YR1990]
_YEAR = re.compile(rf"[A-Z]{{0,2}}{YEAR}(?: ?\[\w+\]| ?\(\w\)|\*)?")
_STEPS = (1, 2, 5, 10)  # years


def _narrow(
    source: Table, rows: list[tuple[int, str, str]], name: str, margin: list[tuple[int, str]]
) -> Layout:
    """A table of times and values, from the line, the time and the value of each row."""
    if len(rows) > MAX_ROWS:
        raise too_large(f"it has more than {MAX_ROWS:,} values")
    cells = ((line, [time, value]) for line, time, value in rows)
    table = Table.of_cells(cells, source.separator, source.quoted)
    _, times, values = map(list, zip(*rows[:60], strict=True))
    columns = [
        Column(0, "year", [], "number" if times[0].isdecimal() else "date", times),
        Column(1, name, [name], "number", values),
    ]
    return Layout(table, list(range(len(table))), columns, margin)


def _named_seasons(names: Sequence[str]) -> list[int]:
    """The positions of the names of January to December, or of the four quarters, in that order."""
    if (start := "".join(name if len(name) == 1 else " " for name in names).find("JFMAMJJ")) >= 0:
        return list(range(start, start + 12))[: len(names) - start]
    found = {j: number for j, name in enumerate(names) if (number := season_number(name))}
    is_quarters = all(re.match(r"[QT]", names[j], re.IGNORECASE) for j in found)
    return list(found) if list(found.values()) == list(range(1, 5 if is_quarters else 13)) else []


def _unnamed_months(columns: Sequence[Column]) -> list[int]:
    """The twelve columns after the years in a bare table, which may end in their mean or sum."""
    if len(columns) not in (13, 14) or any(column.labels for column in columns):
        return []
    years, *values = (numbers_in(column.sample[:60]) for column in columns)
    if len(years) < 2 or not (np.abs(np.diff(years)) >= 1).all():
        return []
    if len(values) == 13:
        with np.errstate(all="ignore"):
            total, slack = np.sum(values[:12], axis=0), np.std(values[:12], axis=0) / 10
            agrees = np.fmin(abs(total - values[12]), abs(total / 12 - values[12])) <= slack
        if agrees.mean() < 0.5:
            return []
    return list(range(1, 13))


def _period(year: str, season: int, seasons: int) -> str:
    return f"{year:0>4}-Q{season}" if seasons == 4 else f"{year:0>4}-{season:02}"


def by_month(layout: Layout, notes: Notes) -> Layout | None:
    """The monthly or quarterly series in a table that has a row for each year."""
    table, columns = layout.table, layout.columns
    seasons = _named_seasons([column.name for column in columns]) or _unnamed_months(columns)
    years = [column for column in columns[: seasons[0] if seasons else 0] if is_years(column)]
    if not years or len(seasons) not in (4, 12):
        return None
    rows = []
    for i in layout.rows:
        cells = table.row(i, len(columns))
        year = plain_year(cells[years[-1].position])
        rows += [
            (int(table.lines[i]), _period(year, season, len(seasons)), cells[j])
            for season, j in enumerate(seasons, 1)
        ]
    first, last = columns[seasons[0]], columns[seasons[-1]]
    notes.add(
        f"Read the columns {shown(first.name)} to {shown(last.name)} as the "
        f"{'quarters' if len(seasons) == 4 else 'months'} of each year; column= chooses one alone.",
        caution=first.word not in words.MONTH_NUMBER,
    )
    return _narrow(table, rows, "value", layout.margin)


def _times_in(row: Sequence[str]) -> dict[int, str]:
    """The years or dates in a row by position, if it is mostly a series of them."""
    times = {j: cell for j, cell in enumerate(row) if date_form(cell)}
    if len(times) < 3:
        times = {j: found[1] for j, cell in enumerate(row) if (found := _YEAR.fullmatch(cell))}
        years = np.array(list(times.values()), dtype=int)
        if len(years) < 3 or not in_order(years) or np.median(abs(np.diff(years))) not in _STEPS:
            return {}
    filled = sum(map(bool, row[min(times) :]))
    return times if len(set(times.values())) == len(times) > 0.6 * filled else {}


def _has_values(row: Sequence[str], times: dict[int, str]) -> bool:
    kinds = [kind_of(row[j]) for j in times if j < len(row) and not is_letter_code(row[j])]
    return not is_comment(row[0]) and kinds.count("number") > kinds.count("text")


def _header_of_times(table: Table) -> tuple[int, dict[int, str]] | None:
    """The row that has times across it, above rows that have values and no time of their own."""
    for i in range(min(len(table) - 1, 100)):
        header = table.row(i)
        if not (times := _times_in(header)):
            if sum(kind_of(cell) == "number" for cell in header) > max(2, len(header) / 2):
                return None  # the data have begun
            continue
        if table.separator == " " and len(table.row(i + 1)) == len(header) + 1:  # a blank corner
            times = {j + 1: time for j, time in times.items()}
        below = map(table.row, range(i + 1, min(len(table), i + 100)))
        rows = [row for row in below if _has_values(row, times)][:20]
        labels = [{kind_of(cell) for cell in row[: min(times)]} for row in rows]
        named = sum("date" not in kinds and (not kinds or "text" in kinds) for kinds in labels)
        # Three or four values may look like years by chance; those below them then do too.
        firsts = [row[min(times)] for row in rows[:1] if len(row) > min(times)]
        by_chance = len(times) < 5 and any(map(_YEAR.fullmatch, firsts))
        if named > len(rows) / 2 and not by_chance:
            return i, times
    return None


def _rows_as_columns(table: Table, rows: list[int], places: range) -> list[Column]:
    """Each row under its shortest distinct name, and answering to any of its labels."""
    labels = [table.column(j, rows) for j in places]
    distinct = [cells for cells in labels if len(set(cells)) == len(rows) and all(cells)]
    telling, told = distinct[:1], 1
    for cells in labels if not distinct else ():
        if (count := len(set(zip(*telling, cells, strict=True)))) > told:
            telling, told = [*telling, cells], count
    names = [" ".join(filter(None, (cells[k] for cells in telling))) for k in range(len(rows))]
    counts, found = Counter(names), []
    for k, (i, name) in enumerate(zip(rows, names, strict=True)):
        # Eurostat packs its labels into one cell, as in A,PC,DE.
        parts = [part for cells in labels for part in (cells[k], *re.split(r",(?! )", cells[k]))]
        name = name if name and counts[name] == 1 else f"{name} line {table.lines[i]}".strip()
        found.append(Column(i, name, parts, "number", []))
    return found


def _rows_below(table: Table, top: int, times: dict[int, str], notes: Notes) -> list[int]:
    """The rows with values under the header ``top``, down to the next such header."""
    rows, first = [], min(times)
    for i in range(top + 1, len(table)):
        row = table.row(i, first + 1)
        if (_YEAR.fullmatch(row[first]) or date_form(row[first])) and _times_in(row):
            skip = f"skip={table.lines[i - 1]} reads the next"
            notes.caution(f"Read the first table alone; {skip}.")
            break
        if _has_values(row, times):
            rows.append(i)
    return rows


def _cells_of(table: Table, i: int, width: int) -> list[str]:
    """A row, once it is seen not to have slipped sideways."""
    cells = table.row(i)
    is_short = len(cells) < width and table.separator == " "
    if is_short or (table.separator and "number" in map(kind_of, cells[width:])):
        raise ValueError(
            f"line {table.lines[i]} has {counted(len(cells), 'cell')} where {width} are expected; "
            "correct the file"
        )
    return table.row(i, width)


def by_row(table: Table, name: str | int | None, notes: Notes) -> Layout | None:
    """The row called ``name`` in a table that has years or dates across the top."""
    if not (found := _header_of_times(table)):
        return None
    top, times = found
    header = table.row(top, max(times) + 1)
    if name in header[min(times) :] and kind_of(str(name)) != "number":
        return None  # the user means a column
    if not (rows := _rows_below(table, top, times, notes)):
        return None
    choices = _rows_as_columns(table, rows, range(min(times)) or range(max(times) + 1, len(header)))
    months = [words.MONTH_NUMBER.get(choice.word) for choice in choices[:12]]
    if name is None and months == list(range(1, 13)):
        cells = {i: _cells_of(table, i, len(header)) for i in rows[:12]}
        series = [
            (int(table.lines[i]), _period(year, month, 12), cells[i][j])
            for j, year in times.items()
            for month, i in enumerate(cells, 1)
        ]
        notes.add("Read the rows as the months of the years across the top.")
        return _narrow(table, series, "value", table.margin(rows[:12]))
    if name is None and len(choices) > 1:
        raise ValueError(
            f"time runs across it, and several rows could be the series "
            f"({listed([row.name for row in choices])}); choose one, as in "
            f"column={choices[0].name!r}"
        )
    chosen = named_column(choices, 0 if name is None else name, "column", "rows with values")
    line, values = int(table.lines[chosen.position]), _cells_of(table, chosen.position, len(header))
    notes.add(f"Took line {line} for a column, as time runs across the table.")
    series = [(line, time, values[j]) for j, time in times.items()]
    return _narrow(table, series, chosen.name, table.margin(rows))
