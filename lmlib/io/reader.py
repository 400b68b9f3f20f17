"""Read one series from a file as it was saved: bytes, table, columns, dates, series."""

import os
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import pandas as pd

from ..series.checks import warn
from . import wide
from .bytes import ZIP, read_bytes
from .columns import choose_columns
from .encoding import decode
from .layout import find_layout
from .notes import Notes
from .options import Duplicates, Options
from .series import make_series
from .table import Table
from .text import read_text
from .workbook import XLS, read_workbook


@dataclass(frozen=True)
class Reading:
    """A series, what was decided in reading it, its column's name and the other numeric ones."""

    series: pd.Series
    notes: Notes
    column: str
    other_columns: list[str]


def _read_table(path: Path, options: Options, notes: Notes) -> Table:
    data, sheet = read_bytes(path, options.sheet, notes)
    if data.startswith((ZIP, XLS)):
        return read_workbook(data, sheet, notes)
    if sheet is not None:
        raise ValueError("it is not a workbook, so sheet= does not apply")
    name = options.column if isinstance(options.column, str) else None
    text = decode(data, options.encoding, name, notes)
    del data
    return read_text(text, options.sep, notes, options.skip)


def _read(path: Path, options: Options, notes: Notes) -> Reading:
    table = _read_table(path, options, notes)
    table.drop_lines(options.skip)
    layout = narrow = wide.by_row(table, options.column, notes)
    if layout is None:
        layout = find_layout(table, notes)
        narrow = wide.by_month(layout, notes) if options.column is None else None
    if narrow:
        date_column = options.date_column if options.date_column is False else None
        layout, options = narrow, replace(options, column=1, date_column=date_column)
    chosen, times, others = choose_columns(layout.columns, options, notes)
    series = make_series(layout, chosen, times, others, options, notes)
    series.attrs["notes"] = tuple(notes.all)
    return Reading(series, notes, chosen.name, [column.name for column in others])


def read(path: str | os.PathLike[str], options: Options) -> Reading:
    """What `read_series` does, with the notes returned and no warning."""
    file, notes = Path(path).expanduser(), Notes()
    try:
        return _read(file, options, notes)
    except ValueError as error:
        raise ValueError(f"{file.name}: {error}{notes.flaw and '. '}{notes.flaw}") from None


def read_series(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    *,
    date_column: str | int | Literal[False] | None = None,
    dayfirst: bool | None = None,
    date_format: str | None = None,
    decimal: str | None = None,
    missing: str | float | Collection[str | float] = (),
    duplicates: Duplicates = "error",
    sep: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    skip: int = 0,
    gaps: Literal["drop", "keep"] = "drop",
) -> pd.Series:
    """Read one series from a table in a text file or a workbook, which may be compressed.

    It reads CSV, TSV, white-space and fixed-width tables, a bare column of numbers, xlsx and xls,
    also inside zip, gzip, bzip2 or xz. The encoding, separator, header, decimal mark and form of
    the dates are found from the file. Titles, footnotes, blank rows and any table after the first
    are skipped. The options are needed only where the file is ambiguous, and the error then names
    the one that settles it.

    Parameters
    ----------
    path : str or path-like
        The file. Its extension plays no part.
    column : str or int, optional
        The name of the column, or its position from 0. Columns without a header are called V1, V2
        and so on. By default, the only numeric column; in a table of quotes, the adjusted close
        if there is one and otherwise the close; in a table of years by months or quarters, all of
        them as one series. Where years or dates run across the top, it names a row.
    date_column : str, int or False, optional
        The column of dates, or False to ignore dates and keep the order of the file.
    dayfirst : bool, optional
        Whether 01/02/2024 is in February. By default the order is the one under which every date
        exists; failing that, under which the rows are in order; failing that, monthly.
    date_format : str, optional
        A ``strptime`` format, for dates that are not otherwise understood.
    decimal : {".", ","}, optional
        The decimal mark. The other of the two, a space or an apostrophe may mark thousands.
    missing : str, number or a list of them, optional
        Further signs for a missing value. Known already are a blank, ``NA``, ``null``, ``.``,
        ``***`` and the like, short letter codes such as ``Ice``, and any code that the file
        declares above or below its table.
    duplicates : {"error", "first", "last", "mean", "keep"}
        What to do with rows that share a date. First and last refer to the order in the file.
    sep : str, optional
        The separator; ``" "`` stands for any run of spaces and tabs.
    encoding : str, optional
        The text encoding, such as ``"cp1250"``.
    sheet : str, optional
        The name of a sheet in a workbook, or of a file in a zip archive. By default, the only one
        that holds data.
    skip : int
        The number of lines to ignore at the top.
    gaps : {"drop", "keep"}
        ``"keep"`` puts the series on its regular calendar, with NaN where a value or a whole row
        is missing, as `lmlib.series.regular` does. Weekends and holidays in prices are not gaps,
        nor are missing values before the first value or after the last.

    Returns
    -------
    pandas.Series
        Floats, oldest first. The index holds dates, monthly or quarterly periods, years or
        positions, as the file allows. Times with an offset become UTC, unless all are local
        midnights, which become plain dates. ``attrs["notes"]`` lists what was decided.

    Raises
    ------
    ValueError
        If the file is ambiguous, damaged or beyond the limits: 256 MiB, 5,000,000 rows and 2,000
        columns. A workbook or compressed file must unpack to no more than 256 MiB and, above
        8 MiB, to no more than 100 times its size.

    Warns
    -----
    LmlibWarning
        Once, if rows were dropped or reordered, a column or convention had to be chosen, a value
        looks like an undeclared code for a missing one, or a formula has no stored value.

    Examples
    --------
    >>> import pathlib, tempfile, warnings
    >>> text = "data;valor\\n14/03/2024;1.204,5\\n13/03/2024;NA\\n12/03/2024;998,25"
    >>> with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
    ...     file = pathlib.Path(folder, "rates.csv")
    ...     _ = file.write_text(text)
    ...     rates = lm.read_series(file)
    >>> rates
    date
    2024-03-12     998.25
    2024-03-14    1204.50
    Name: valor, dtype: float64
    >>> print(*rates.attrs["notes"], sep="\\n")
    Read the column 'valor'.
    Dropped 1 row with a missing value, the first on line 3.
    Read dates with the day first: '14/03/2024' is 2024-03-14.
    Reversed the rows, which were newest first.
    """
    options = Options(
        column, date_column, dayfirst, date_format, decimal, missing, duplicates,
        sep, encoding, sheet, skip, gaps,
    )  # fmt: skip
    reading = read(path, options)
    if reading.notes.cautions:
        warn(f"{Path(path).name}: {' '.join(reading.notes.cautions)}")
    return reading.series
