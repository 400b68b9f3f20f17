"""Read a data set of the book by its name."""

from dataclasses import replace
from typing import Any

import pandas as pd

from ..io.options import Options
from ..io.reader import Reading, read
from . import registry

_RULES: dict[str, dict[str, Any]] = {"co2": {"gaps": "keep"}, "danish_fire": {"duplicates": "keep"}}


def names() -> list[str]:
    """The names that `load` accepts, the nine bundled series first.

    Examples
    --------
    >>> lm.datasets.names()[:4]
    ['nile', 'beveridge', 'campito', 'dow_jones']
    """
    return list(registry.entries())


def is_available(name: str) -> bool:
    """Whether the data set is on this machine and intact, so that `load` will succeed.

    Examples
    --------
    >>> lm.datasets.is_available("nile")
    True
    """
    return registry.find(registry.entry(name)) is not None


def load(name: str, column: str | None = None) -> pd.Series:
    """One of the book's series, as floats, oldest first.

    ====================  ==========================================  ==================
    Name                  Series                                      Index
    ====================  ==========================================  ==================
    ``nile``              Yearly minima of the Nile                   622 to 1284
    ``beveridge``         Wheat price index                           1500 to 1869
    ``campito``           Tree-ring widths, Mount Campito             -3435 to 1969
    ``dow_jones``         Dow Jones Industrial Average, daily         1980 to 2012
    ``airline``           International airline passengers, monthly   1949-01 to 1960-12
    ``co2``               CO₂ at Mauna Loa, weekly; 59 weeks are NaN  1958 to 2001
    ``irish_wind``        Daily mean wind speed at Dublin, in knots   1961 to 1978
    ``sp500_dge``         S&P 500, daily returns, 1928 to 1991        position
    ``danish_fire``       Danish fire losses; several on some days    1980 to 1990
    ``usiminas``          Usiminas shares, daily adjusted close       2000 to 2017
    ``ibovespa``          Ibovespa, daily, 1995 to 2000               position
    ``petrobras``         Petrobras shares, daily, 1995 to 2000       position
    ``banespa``           Banespa shares, daily, 1995 to 2000         position
    ``ibovespa_monthly``  Ibovespa, monthly                           1994-06 to 2001-08
    ``icv``               São Paulo cost-of-living index              1970-01 to 1980-06
    ``uk_bill_rate``      UK 91-day Treasury bill rate                1952-03 to 1995-12
    ``uk_gilt_yield``     UK 20-year gilt yield                       1952-03 to 1995-12
    ``dollar_sterling``   Dollars to the pound, daily, 1974 to 1994   position
    ``fta_all_share``     FTA All Share index                         1965-01 to 1995-12
    ====================  ==========================================  ==================

    Parameters
    ----------
    name : str
        One of `names`. The first nine are bundled.
    column : str, optional
        Another column of the file, such as the unadjusted ``"Close"`` of ``usiminas``, or the
        stations ``"valentia"`` and ``"malin_head"`` of ``irish_wind``.

    Returns
    -------
    pandas.Series
        Named after the data set, or after ``column`` if that is given.

    Raises
    ------
    FileNotFoundError
        If an external file is absent or damaged. ``lmlib data fetch`` downloads it.

    Examples
    --------
    >>> lm.datasets.load("nile").head(2)
    year
    622    1157.0
    623    1088.0
    Name: nile, dtype: float64
    """
    return read_dataset(name, Options(column)).series


def read_dataset(name: str, options: Options) -> Reading:
    """A data set through the one reader, with the column and months that the list gives it."""
    item = registry.entry(name)
    asked = options.column is not None
    column = options.column if asked else item.column
    options = replace(options, column=column, **_RULES.get(name, {}))
    if item.first_month:  # the one such file that has dates, icv, misprints one
        options = replace(options, date_column=False)
    reading = read(registry.locate(item), options)
    series, notes = reading.series, reading.notes
    if item.first_month:
        months = pd.period_range(item.first_month, periods=series.index[-1] + 1, freq="M")
        series.index = months[series.index].rename("month")
        notes.all[-1] = f"The rows are the months from {item.first_month} on."  # not "no dates"
    series.attrs = {}
    return replace(reading, series=series if asked else series.rename(name))
