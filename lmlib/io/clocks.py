"""Times of day and their time zones."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .notes import Notes, shown

CLOCK = re.compile(
    r"(?P<h>[0-2]?\d):(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d(?:[.,]\d+)?))? ?(?:(?P<half>[ap])\.? ?m\.?)?"
    r" ?(?P<utc>z|utc|gmt)? ?(?:(?P<sign>[-+])(?P<zh>\d\d):?(?P<zm>\d\d)?)?(?: (?-i:[A-Z]{1,3}T))?",
    re.IGNORECASE,
)
_CLOCK_START = re.compile(r"(?:T|,? (?:at )?|_)(?=\d\d?:\d\d)")


def split_clock(cell: str) -> list[str]:
    """The date in a cell and the time of day after it, which may be blank."""
    return [*_CLOCK_START.split(cell, maxsplit=1), ""][:2] if ":" in cell else [cell, ""]


def _clock(text: str) -> tuple[float, float]:
    """Seconds since midnight and seconds ahead of UTC; NaN for what is wrong or not given."""
    if not (match := CLOCK.fullmatch(text)):
        return (np.nan if text else 0.0), np.nan
    hour = int(match["h"])
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"].lower() == "p")
    seconds = 3600 * hour + 60 * int(match["m"]) + float((match["s"] or "0").replace(",", "."))
    zone = 0.0 if match["utc"] else np.nan
    if match["sign"]:
        zone = int(match["sign"] + "60") * (60 * int(match["zh"]) + int(match["zm"] or 0))
    return (seconds if seconds <= 86400 else np.nan), zone


def add_clocks(
    days: NDArray[np.datetime64], clocks: Sequence[str], lines: np.ndarray, notes: Notes
) -> pd.DatetimeIndex:
    """Days plus their times, in UTC if the times have zones and are not all midnight."""
    codes, distinct = pd.factorize(np.array(clocks, dtype=object))
    seconds, zones = np.array([_clock(text) for text in distinct])[codes].T
    zoned = ~np.isnan(zones)
    if (bad := np.isnan(seconds)).any():
        i = int(bad.argmax())
        raise ValueError(f"line {lines[i]}: {shown(clocks[i])} is not a time of day; correct it")
    to_utc = zoned.any() and seconds.any()
    if to_utc and not zoned.all():
        raise ValueError(f"line {lines[zoned.argmin()]}: no time zone, unlike other rows; add it")
    if zoned.any():
        notes.add("Converted times to UTC." if to_utc else "Kept local dates, without time zones.")
    microseconds = np.rint(1e6 * (seconds - zones if to_utc else seconds))
    stamps = days.astype("datetime64[us]") + microseconds.astype("timedelta64[us]")
    return pd.DatetimeIndex(stamps, name="date", tz="UTC" if to_utc else None)
