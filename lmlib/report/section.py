"""What one step of the analysis produces."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

LEVEL = 0.05  # of every test in the report


class Finding(NamedTuple):
    """A sentence or two, with a stable ``key`` for programs. A caution asks the reader to act."""

    key: str
    text: str
    caution: bool = False


class Figure(NamedTuple):
    """A function that draws on one axes, or on a list of them if there are several captions."""

    draw: Callable[[Any], object]
    captions: tuple[str, ...]
    wide: bool = False


@dataclass
class Section:
    """One step's results. The summary shows the first finding and every caution.

    ``numbers`` and ``tables`` are held under their keys in the JSON.
    """

    findings: list[Finding] = field(default_factory=list)
    numbers: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    figures: list[Figure] = field(default_factory=list)
    code: list[str] = field(default_factory=list)

    def say(self, key: str, text: str, *, caution: bool = False) -> None:
        self.findings.append(Finding(key, text, caution))

    def caution(self, key: str, text: str) -> None:
        self.say(key, text, caution=True)

    def show(self, draw: Callable[[Any], object], *captions: str, wide: bool = False) -> None:
        self.figures.append(Figure(draw, captions, wide))


def p_is(pvalue: float) -> str:
    """A p-value for a sentence, never rounded to the other side of `LEVEL`."""
    if pvalue < 0.001:
        return "p < 0.001"
    if round(pvalue, 3) == LEVEL:
        return f"p just {'below' if pvalue < LEVEL else 'above'} {LEVEL}"
    return f"p = {pvalue:.{3 if pvalue < 0.1 else 2}f}"


def outcome(pvalue: float) -> str:
    """What a test does to its null hypothesis at `LEVEL`."""
    return "rejects" if pvalue < LEVEL else "does not reject"


def listed(items: list[str], most: int = 5) -> str:
    """``a, b and c``, or the first few and how many more."""
    if len(items) > most:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
