"""What the user has told the reader."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ..series.checks import as_int, one_of

Duplicates = Literal["error", "first", "last", "mean", "keep"]


@dataclass(frozen=True)
class Options:
    """The arguments of `read_series`, checked."""

    column: str | int | None = None
    date_column: str | int | Literal[False] | None = None
    dayfirst: bool | None = None
    date_format: str | None = None
    decimal: str | None = None
    missing: Any = ()  # becomes a tuple of texts
    duplicates: Duplicates = "error"
    sep: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    skip: int = 0
    gaps: Literal["drop", "keep"] = "drop"

    def __post_init__(self) -> None:
        one_of(self.dayfirst, "dayfirst", (None, True, False))
        one_of(self.decimal, "decimal", (None, ".", ","))
        one_of(self.duplicates, "duplicates", ("error", "first", "last", "mean", "keep"))
        one_of(self.gaps, "gaps", ("drop", "keep"))
        for name in ("date_format", "sep", "encoding"):
            if not isinstance(value := getattr(self, name), str | None):
                raise ValueError(f"{name} must be text; got {value!r}")
        if self.sep is not None and (len(self.sep) != 1 or self.sep in '"\r\n'):
            raise ValueError(f"sep must be one character, or ' ' for white space; got {self.sep!r}")
        signs = [self.missing] if np.isscalar(self.missing) else self.missing
        if not isinstance(signs, Iterable):
            raise ValueError(f"missing must be a sign, such as -999, or a list; got {signs!r}")
        object.__setattr__(self, "missing", tuple(map(str, signs)))
        object.__setattr__(self, "skip", as_int(self.skip, "skip"))

    def given(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        defaults = vars(Options())
        return {name: value for name, value in vars(self).items() if value != defaults[name]}
