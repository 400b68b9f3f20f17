"""Checks of arguments. Each error names the argument, the fault and the remedy."""

import math
import numbers
import sys
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Literal, TypeAlias, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..numerics.arrays import FloatArray as FloatArray
from .calendar import fault
from .times import as_times, tells_time

Rng: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None
Closed: TypeAlias = Literal["both", "left", "right", "neither"]
T = TypeVar("T")


class LmlibWarning(UserWarning):
    """A result needs care: a boundary estimate, a second mode, dropped rows, and the like.

    Examples
    --------
    >>> import warnings
    >>> dates = pd.date_range("2020-01-01", periods=3)
    >>> newest_first = pd.Series([3.0, 1.0, 2.0], dates[::-1])
    >>> with warnings.catch_warnings(action="error", category=lm.LmlibWarning):
    ...     lm.log_returns(newest_first)
    Traceback (most recent call last):
    lmlib.series.checks.LmlibWarning: prices is not in date order...
    """


_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


@contextmanager
def collect_warnings() -> Iterator[list[str]]:
    """Gather the library's warnings in a list instead of issuing them; safe across threads."""
    messages: list[str] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)


def warn(message: str) -> None:
    """Issue an `LmlibWarning` that points at the first caller outside the library."""
    if (messages := _collected.get()) is not None:
        messages.append(message)
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("lmlib."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, LmlibWarning, stacklevel=level)


def as_floats(x: ArrayLike, name: str = "x") -> FloatArray:
    """Real numbers of any shape as floats; masked and missing entries become NaN."""
    try:
        raw = np.asarray(x)
        if raw.dtype.kind == "O":
            if any(isinstance(item, str | bytes) for item in raw.flat):
                raise TypeError("it holds text")
            raw = np.where(pd.isna(raw), np.nan, raw)
        elif raw.dtype.kind not in "fiub":
            raise TypeError("it holds text" if raw.dtype.kind in "US" else f"it is {raw.dtype}")
        values = np.asarray(raw, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{name} must be an array of real numbers, but {error}; convert it first "
            "(lm.read_series reads a file)"
        ) from None
    return np.where(np.ma.getmaskarray(x), np.nan, values) if np.ma.isMaskedArray(x) else values


def _check_rows(
    values: FloatArray, name: str, min_length: int, allow_constant: bool, allow_missing: bool
) -> None:
    bad = np.argwhere(np.isinf(values) if allow_missing else ~np.isfinite(values))
    present = values[~np.isnan(values)] if allow_missing else values
    if present.shape[-1] < min_length:
        counted = "values" if present.size == values.size else "values that are not missing"
        raise ValueError(
            f"{name} is too short: it has {present.shape[-1]} {counted} and needs at least "
            f"{min_length}"
        )
    if len(bad):
        is_missing = np.isnan(values[tuple(bad[0])])
        other_way = ", or use lm.fit_arfima, which allows for gaps" if is_missing else ""
        raise ValueError(
            f"{name} is {'NaN (missing)' if is_missing else 'infinite'} at position "
            f"{', '.join(map(str, bad[0]))} ({len(bad)} non-finite in all); "
            f"drop or fill these values{other_way if name == 'x' else ''}"
        )
    if not allow_constant and (present == present[..., :1]).all(axis=-1).any():
        subject = name if values.ndim == 1 else f"a row of {name}"
        raise ValueError(f"{subject} is constant; pass a series that varies")


def one_column(x: Any, name: str = "x") -> Any:
    """A DataFrame's only column; anything but a DataFrame as it is."""
    if not isinstance(x, pd.DataFrame):
        return x
    if x.shape[1] != 1:
        columns = x.select_dtypes("number").columns
        example = f", such as {name}[{columns.tolist()[0]!r}]" if len(columns) else ""
        raise ValueError(
            f"{name} must be one-dimensional (1-D) but has {x.shape[1]} columns; "
            f"choose one{example}"
        )
    return x.iloc[:, 0]


def check_labels(index: pd.Index, name: str) -> None:
    """Warn if the labels are times that do not follow one another on a calendar."""
    if found := fault(index):
        warn(f"{name} {found}. It is used as it stands.")


def as_series(
    x: ArrayLike,
    name: str = "x",
    min_length: int = 2,
    *,
    allow_constant: bool = False,
    allow_missing: bool = False,
    ordered: bool = True,
) -> tuple[FloatArray, pd.Index | None]:
    """One finite series as a float array, with its pandas index if it has one.

    A table of one column is a series. With ``allow_missing`` NaN passes, and does not count
    towards ``min_length``. Unless ``ordered`` is false, dates that are out of order or have holes
    give a warning. The array may share memory with ``x``: copy it before writing to it or
    keeping it.
    """
    x = one_column(x, name)
    values = as_floats(x, name)
    if values.shape[1:] == (1,):
        values = values[:, 0]
    if values.ndim != 1:
        remedy = f"one column, such as {name}[:, 0]" if values.ndim else "a list of values"
        raise ValueError(
            f"{name} must be one-dimensional (1-D) but has shape {values.shape}; pass {remedy}"
        )
    _check_rows(values, name, min_length, allow_constant, allow_missing)
    index = x.index if isinstance(x, pd.Series) else None
    if ordered and index is not None:
        check_labels(index, name)
    return values, index


def _check_batch_labels(x: pd.DataFrame, name: str) -> None:
    if tells_time(as_times(x.columns)):
        check_labels(x.columns, f"each row of {name}")
    elif tells_time(as_times(x.index)) or (x.columns.dtype.kind == "O" and len(x) > x.shape[1]):
        warn(
            f"each row of {name} is taken as a series, but its labels suggest a series in each "
            f"column; if so pass {name}.T, and if not pass {name}.to_numpy()"
        )


def as_batch(x: ArrayLike, name: str = "x", min_length: int = 2) -> FloatArray:
    """Finite, non-constant series as the rows of a 2-D array; one series gives one row."""
    values = np.atleast_2d(as_floats(x, name))
    if values.ndim != 2 or not len(values):
        raise ValueError(f"{name} must have one series in each row but has shape {values.shape}")
    if values.shape[1] < min_length <= len(values):
        raise ValueError(
            f"{name} is too short: each row is a series, and has {values.shape[1]} of the "
            f"{min_length} values needed; if the series are its columns, pass {name}.T"
        )
    _check_rows(values, name, min_length, allow_constant=False, allow_missing=False)
    if isinstance(x, pd.DataFrame):
        _check_batch_labels(x, name)
    elif isinstance(x, pd.Series):
        check_labels(x.index, name)
    return values


def _check_range(
    value: float, name: str, low: float | None, high: float | None, closed: Closed
) -> None:
    left, right = closed in ("both", "left"), closed in ("both", "right")
    limits, inside = [], True
    if low is not None:
        limits.append(f"{'at least' if left else 'greater than'} {low:.12g}")
        inside &= value >= low if left else value > low
    if high is not None:
        limits.append(f"{'at most' if right else 'less than'} {high:.12g}")
        inside &= value <= high if right else value < high
    if not inside:
        raise ValueError(f"{name} must be {' and '.join(limits)}; got {value}")


def as_int(value: Any, name: str, low: int | None = 0, high: int | None = None) -> int:
    """A whole number from ``low`` to ``high`` inclusive."""
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not is_number or not float(value).is_integer():
        raise ValueError(f"{name} must be a whole number; got {value!r}")
    _check_range(int(value), name, low, high, "both")
    return int(value)


def as_float(
    value: Any,
    name: str,
    low: float | None = None,
    high: float | None = None,
    closed: Closed = "both",
) -> float:
    """A finite number between ``low`` and ``high``; ``closed`` says which ends are allowed."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number; got {value!r}")
    _check_range(float(value), name, low, high, closed)
    return float(value)


def as_level(level: Any) -> float:
    """A confidence level, as a probability."""
    value = as_float(level, "level")
    if not 0 < value < 1:
        raise ValueError(f"level must be between 0 and 1, such as 0.95; got {level}")
    if value <= 0.2:  # statsmodels takes the significance level in this place
        warn(
            f"level={value:g} gives a {100 * value:g}% interval; for a {100 * (1 - value):g}% "
            f"interval pass level={1 - value:g}"
        )
    return value


def one_of(value: T, name: str, options: Collection[Any]) -> T:
    """``value`` itself, if it is among ``options``."""
    if isinstance(value, np.ndarray) or value not in list(options):
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}; got {value!r}")
    return value
