"""The third step: choose the column of values, and the columns that tell the time."""

from collections.abc import Sequence
from numbers import Integral

from . import timeline, words
from .layout import Column
from .notes import Notes, listed, shown
from .options import Options
from .timeline import Timeline
from .words import fold


def named_column(
    columns: Sequence[Column], name: str | int, option: str, noun: str = "columns"
) -> Column:
    """The column with this name (case and accents aside, if need be) or at this position."""
    if not isinstance(name, str):
        if isinstance(name, Integral) and name in range(-len(columns), len(columns)):
            return columns[name]
        raise ValueError(
            f"{option}={name!r} is not a name or a position from 0 to {len(columns) - 1}"
        )
    word = fold(name)
    found = (
        [column for column in columns if column.name == name]
        or [column for column in columns if word and column.word == word]
        or [column for column in columns if word and word in map(fold, column.labels)]
    )
    if len(found) == 1:
        return found[0]
    fault = "is ambiguous; choose among" if found else f"is not among its {noun},"
    raise ValueError(f"{option}={name!r} {fault} {listed([c.name for c in found or columns])}")


def _levels(column: Column) -> int:
    return len(set(column.filled))


def _is_flag(column: Column, columns: Sequence[Column]) -> bool:
    """Whether a column's name says that it describes the series or its station."""
    qualifies = any(column.word == "q" + other.word for other in columns)  # Q_TG beside TG
    return qualifies or not words.FLAG.isdisjoint(words.parts(column.name))


def _default_column(candidates: Sequence[Column]) -> Column:
    """The only column that could be a series, or the closing price in a table of quotes."""
    if not candidates:
        raise ValueError("it has no column of numbers besides the dates; check sep= and column=")
    if len(candidates) == 1:
        return candidates[0]
    has_open = any(column.word in words.OPEN for column in candidates)
    for names in (words.ADJUSTED, words.CLOSE, words.PRICE if has_open else (), words.OBSERVATION):
        found = [
            column
            for column in candidates
            # R's quantmod writes AAPL.Close.
            if any(fold(part) in names for x in column.labels for part in (x, x.split(".")[-1]))
        ]
        if len(found) == 1:
            return found[0]
        if found:
            candidates = found
            break
    flags = [column for column in candidates if _is_flag(column, candidates)]
    plausible = [
        column
        for column in candidates
        if (column.varies or len(column.sample) < 10)
        and not (column in flags and _levels(column) < 10 and "." not in column.sample[0])
    ]
    if len(plausible) == 1 and plausible[0].labels:
        return plausible[0]
    enough = min(10, max(map(_levels, candidates)) / 2)
    best = min(candidates, key=lambda c: (c in flags, timeline.is_years(c), _levels(c) <= enough))
    raise ValueError(
        f"several columns could be the series ({listed([c.name for c in candidates])}); choose "
        f"one, as in column={best.name!r}"
    )


def _time_columns(
    columns: list[Column], rest: list[Column], options: Options, notes: Notes
) -> Timeline:
    if options.date_column is False:
        return {}
    if options.date_column is not None:
        return timeline.with_clock(named_column(columns, options.date_column, "date_column"), rest)
    if options.date_format:
        named = [column for column in rest if column.word in words.TEMPORAL]
        return timeline.with_clock((named or rest or columns)[0], rest)
    return timeline.time_columns(rest, notes)


def choose_columns(
    columns: list[Column], options: Options, notes: Notes
) -> tuple[Column, Timeline, list[Column]]:
    """The column of values, the time columns, and the other columns that could be series."""
    numeric = [column for column in columns if column.kind == "number"]
    chosen = numeric[0] if len(numeric) == 1 and numeric[0].word not in words.YEAR else None
    if options.column is not None:
        chosen = named_column(columns, options.column, "column")
        if chosen.kind in ("date", "clock"):
            raise ValueError(f"column={options.column!r} holds dates or times; choose another")
    times = _time_columns(columns, [c for c in columns if c is not chosen], options, notes)
    numeric = [column for column in numeric if column not in times.values()]
    others = [column for column in numeric if not timeline.repeats_time(column, times)]
    chosen = chosen or _default_column(others or numeric)
    others = [column for column in others if column is not chosen]
    sentence = f"Read the column {shown(chosen.name)}" if chosen.labels else "Read the values"
    if others and options.column is None:
        among = f"of {len(others) + 1} numeric columns; column= chooses another"
        notes.caution(f"{sentence}, one {among}.")
    else:
        notes.add(sentence + ("." if chosen.labels else f" in column {chosen.position + 1}."))
    return chosen, times, others
