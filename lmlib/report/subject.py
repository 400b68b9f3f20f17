"""The series to analyse: read and transformed, with what every step needs to know of it."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..datasets import registry
from ..datasets.loading import read_dataset
from ..io.notes import Notes
from ..io.options import Options
from ..io.reader import Reading, read
from ..memory import Diagnosis, MemoryEstimate, diagnose, exact_local_whittle
from ..series import log_returns, regular
from ..series.calendar import calendar_of
from ..series.checks import as_series, collect_warnings, one_column, one_of
from ..series.times import as_times, tells_time, written
from .selection import Choice, choose

MIN_LENGTH = 50
#: The local Whittle estimate is asymptotically normal only for d below this.
_STATIONARY_ENOUGH = 0.75

#: For each name: the function, the same as code, and what its results are called.
TRANSFORMS: dict[str, tuple[Callable[[Any], Any], str, str]] = {
    "none": (lambda series: series, "series", "values"),
    "diff": (lambda series: series.diff().iloc[1:], "series.diff().iloc[1:]", "differences"),
    "log": (np.log, "np.log(series)", "logarithms"),
    "log-returns": (log_returns, "lm.log_returns(series)", "log returns"),
    "abs-returns": (
        lambda series: np.abs(log_returns(series)),
        "lm.log_returns(series).abs()",
        "absolute log returns",
    ),
}


@dataclass(frozen=True)
class Subject:
    """A reading and the series ``x`` that is made of it, with NaN at its gaps.

    ``source_code`` repeats the reading. A series that came from no file has no ``path``.
    """

    source: str
    path: Path | None
    options: Options
    source_code: list[str]
    reading: Reading
    transform: str
    x: pd.Series

    @property
    def noun(self) -> str:
        """What the values of ``x`` are, in the plural."""
        return TRANSFORMS[self.transform][2]

    @property
    def description(self) -> str:
        """What is analysed, in a phrase."""
        index, count = self.x.index, f"{self.x.count():,} {self.noun}"
        is_dated = index.name or tells_time(index)
        return f"{count}, {written(index[0])} to {written(index[-1])}" if is_dated else count

    @cached_property
    def diagnosis(self) -> Diagnosis:
        """The verdict, which every step defers to."""
        with collect_warnings():  # about the dates, which the data checks report
            return diagnose(self.x)

    @cached_property
    def choice(self) -> Choice:
        """The model, whose residuals the step on tails also uses."""
        return choose(self.x, self.diagnosis)

    @cached_property
    def z(self) -> np.ndarray:
        """``x`` without its cycles, and with its gaps closed up."""
        return self.diagnosis.adjusted.dropna().to_numpy()

    @cached_property
    def estimate(self) -> MemoryEstimate:
        """The semiparametric estimate of d that holds whether or not the series is stationary."""
        with collect_warnings():  # the verdict has its own word on what is left of a cycle
            return exact_local_whittle(self.z)

    @cached_property
    def differences(self) -> int:
        """How often ``z`` is differenced for the methods that need stationarity."""
        return int(np.clip(np.floor(self.estimate.d - _STATIONARY_ENOUGH) + 1, 0, 2))

    @cached_property
    def y(self) -> np.ndarray:
        """``z`` after `differences`. It is centred, so that no method takes it for prices."""
        return np.diff(self.z - self.z.mean(), self.differences)

    @property
    def y_noun(self) -> str:
        """What the values of ``y`` are."""
        taken = ("", "changes in the ", "second differences of the ")[self.differences]
        return taken + "cycle-free " * bool(self.diagnosis.cycles) + self.noun

    @property
    def code(self) -> list[str]:
        """The lines that define ``series`` and ``x``."""
        return [*self.source_code, f"x = {TRANSFORMS[self.transform][1]}"]


def _call(function: str, first: object, options: Options) -> str:
    given = [f"{name}={value!r}" for name, value in options.given().items()]
    return f"lm.{function}({', '.join([repr(first), *given])})"


def _read(source: str, options: Options) -> tuple[Reading, Path, str]:
    path = Path(source).expanduser()
    if source in registry.entries() and not path.is_file():
        if set(options.given()) - {"column"}:
            raise ValueError(f"{source} is a data set, so only column= applies to reading it")
        path = registry.locate(registry.entry(source))
        return read_dataset(source, options), path, _call("datasets.load", source, options)
    if not path.exists():
        raise FileNotFoundError(
            f"{source} is neither a file nor a data set (see `lmlib data list`)"
        )
    options = replace(options, gaps="keep")
    return read(path, options), path, _call("read_series", source, options)


def _take(x: ArrayLike, options: Options) -> Reading:
    """A series that is already in memory, as if it had been read."""
    if isinstance(x, pd.DataFrame) and options.column is not None:
        x = x[one_of(options.column, "column", x.columns)]
        options = replace(options, column=None)
    if options.given():
        raise ValueError("x is not a file, so the options for reading one do not apply")
    values, index = as_series(x, allow_constant=True, allow_missing=True, ordered=False)
    name = getattr(one_column(x), "name", None)
    return Reading(pd.Series(values, index), Notes(), "x" if name is None else str(name), [])


def _with_its_gaps(series: pd.Series) -> tuple[pd.Series, list[str]]:
    """The series with NaN where a value is due and lacking, and the code for that step."""
    observed = np.flatnonzero(series.notna())
    if calendar_of(as_times(series.index)) is not None:
        with suppress(ValueError):  # uneven dates, which the data checks report
            filled = regular(series.dropna())
            changed = not filled.index.equals(series.index)
            return filled, ["series = lm.series.regular(series.dropna())"] * changed
    first, last = observed[0], observed[-1] + 1
    trimmed = last - first < len(series)
    return series.iloc[first:last], [f"series = series.iloc[{first}:{last}]"] * bool(trimmed)


def prepare(source: ArrayLike | os.PathLike[str], options: Options, transform: str) -> Subject:
    """Read a file, a data set or a series and transform it, refusing what cannot be analysed."""
    function, _, noun = TRANSFORMS[one_of(transform, "transform", TRANSFORMS)]
    if isinstance(source, str | os.PathLike):
        reading, path, call = _read(os.fspath(source), options)
        name, code = Path(source).name, [f"series = {call}"]
    else:
        reading, path = _take(source, options), None
        name, code = reading.column, ["# series is the pandas Series that was analysed"]
    if (count := reading.series.count()) < MIN_LENGTH:
        raise ValueError(
            f"{name}: the series is too short; it has {count} values and the analysis needs "
            f"at least {MIN_LENGTH}"
        )
    series, filling = _with_its_gaps(reading.series)
    if transform not in ("none", "diff") and len(bad := series[series <= 0]):
        raise ValueError(
            f"{name}: transform={transform!r} needs positive values, but the value at "
            f"{written(bad.index[0])} is {bad.iloc[0]:g} ({len(bad):,} in all are not positive); "
            "use transform='diff' or transform='none'"
        )
    if series.min() == series.max():
        raise ValueError(f"{name}: the series is constant; choose another with column=")
    with collect_warnings():  # about the dates, which the data checks report
        x = function(series)
    if x.count() < MIN_LENGTH - 1:
        raise ValueError(f"{name}: the gaps leave only {x.count()} {noun}; use transform='none'")
    rounding = 1e-13 * (series.abs().max() if transform in ("none", "diff") else 1)
    if x.max() - x.min() <= rounding:
        raise ValueError(f"{name}: the {noun} are constant, so there is nothing to analyse")
    if x.diff().max() - x.diff().min() <= rounding:
        raise ValueError(f"{name}: the {noun} lie on a straight line; choose another column=")
    if not 1e-100 < x.max() - x.min() < 1e100:
        raise ValueError(f"{name}: the {noun} are too large or too small to square; rescale them")
    return Subject(name, path, options, code + filling, reading, transform, x)
