"""Numbers as people write them: either decimal mark, thousands marks, currency and percent signs.

A column follows one convention. Most cells can be read under only one, and settle it; ``66.887``
can be read under both, and then the rest of the file has to.
"""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from ..series.checks import FloatArray
from .notes import Notes, shown
from .table import EXACT
from .words import MISSING

_CURRENCY = r"(?:[A-Z]{0,2}\$|[€£¥₹₽₩₺]|USD|EUR|GBP|BRL|CHF|JPY|zł|kr\.?)"
_NUMBER = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+]?) ?(?:{_CURRENCY} ?)?(?P<inner>[-+]?)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?[.,]?)(?:[eEdD](?P<power>[-+]?[0-9]{1,3}))?"
    rf" ?(?P<unit>[%kKMB]?)(?:{_CURRENCY})?(?(open)\))(?P<after>-?)"
)
_PLAIN_SPELLING = str.maketrans(
    "−–’\xa0\u202f\u2009０１２３４５６７８９．，－", "--'   0123456789.,-"
)
_POWER = {"": 0, "%": -2, "k": 3, "K": 3, "M": 6, "B": 9}
# Groups of three digits, or of two and then three as in India.
_DIGITS = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}(?P<group>[{other}' ])(?:[0-9]{{3}}(?P=group))*[0-9]{{3}}"
        rf"|[1-9][0-9]?,(?:[0-9]{{2}},)+[0-9]{{3}})(?:[{mark}][0-9]*)?"
    )
    for mark, other in (".,", ",.")
}
_SIGNED = {mark: re.compile(f"[-+]?{digits.pattern}") for mark, digits in _DIGITS.items()}
_NO_GROUPS = {".": str.maketrans("", "", ",' "), ",": str.maketrans(",", ".", ".' ")}
_LESS_PLAIN = {mark: str.maketrans("", "", f"-+0123456789eE{mark}\n") for mark in ".,"}
# Estimated, provisional and so on: 12.5*, 12.5 (p), 12.5 E and Eurostat's 12.5 bp.
_FLAG = re.compile(r"(?<=[\d:])(?:\*\*?|[#†]| ?\([a-zA-Z]\)| (?!bn)[bcdefinprsuz]{1,3}| [AEPR])$")


def is_missing(cell: str) -> bool:
    """Whether a cell is blank or holds a usual sign for a missing value."""
    return not cell.strip("*-–—_.…:/?") or cell.lower() in MISSING


def without_flag(cell: str) -> str:
    """A cell without the mark by which an agency qualifies its value."""
    return _FLAG.sub("", cell)


def read_number(cell: str, decimal: str) -> float | None:
    """The value of a cell under one decimal mark, or None if it is not a number under it."""
    if cell.startswith(EXACT):
        return float(cell[1:])
    match = _NUMBER.fullmatch(cell.translate(_PLAIN_SPELLING)) if len(cell) < 400 else None
    if not match or not _DIGITS[decimal].fullmatch(match["digits"]):
        return None
    signs = match["sign"] + match["inner"] + match["after"] + ("-" if match["open"] else "")
    digits = match["digits"].translate(_NO_GROUPS[decimal])
    if len(signs) > 1 or digits.count(".") > 1:
        return None
    return float(f"{signs}{digits}e{int(match['power'] or 0) + _POWER[match['unit']]}")


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    return read_number(cell, ".") is not None or read_number(cell, ",") is not None


def mark_shown_by(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first cell that can be read in only one way."""
    for cell in cells:
        if "." in cell or "," in cell:
            point, comma = read_number(cell, "."), read_number(cell, ",")
            if (point is None) != (comma is None):
                return "," if point is None else "."
    return None


def numbers_in(cells: Sequence[str]) -> FloatArray:
    """The cells as floats, with NaN for those that are not numbers."""
    if all(map(str.isdecimal, cells)):
        return np.array(cells, dtype=float)
    cells = [without_flag(cell) for cell in cells]
    mark = mark_shown_by(cells) or "."
    return np.array([read_number(cell, mark) for cell in cells], dtype=float)


def choose_decimal(
    cells: Sequence[str], neighbours: Iterable[Sequence[str]], habits: str, notes: Notes
) -> str:
    """The decimal mark of a column.

    The column itself decides if it can, then the columns beside it. Last come ``habits``, the
    marks likely in a file of this kind: one is trusted only if every cell shows it, so that at
    worst the whole series is off by a factor of a thousand, and the user is told.
    """
    if mark := mark_shown_by(cells):
        return mark
    numbers = [cell for cell in cells if not cell.startswith(EXACT) and is_number(cell)]
    doubtful = [cell for cell in numbers if "." in cell or "," in cell]
    if not doubtful:
        return "."
    example = doubtful[0]
    if len(marks := {mark_shown_by(column) for column in neighbours} - {None}) == 1:
        mark = str(marks.pop())
        value = read_number(example, mark)
        notes.add(f"Read {shown(example)} as {value:.12g}, as the other columns imply.")
        return mark
    if habit := next((mark for mark in habits if all(mark in cell for cell in numbers)), ""):
        notes.caution(
            f"Read {shown(example)} as {read_number(example, habit):.12g}; if that is a thousands "
            f"mark, pass decimal={',' if habit == '.' else '.'!r}."
        )
        return habit
    raise ValueError(
        f"{shown(example)} is ambiguous, as nothing in the file tells a decimal mark from a "
        f"thousands mark; pass decimal='.' to read {read_number(example, '.'):.12g} or "
        f"decimal=',' to read {read_number(example, ','):.12g}"
    )


def _plain_numbers(cells: Sequence[str], decimal: str) -> FloatArray | None:
    """The values, quickly, if the cells hold nothing but digits, signs, marks and exponents."""
    text = "\n".join(cells)
    has_more = bool(text.translate(_LESS_PLAIN[decimal]))
    if has_more and not all(map(_SIGNED[decimal].fullmatch, cells)):
        return None
    bare = text.translate(_NO_GROUPS[decimal]).split("\n") if has_more or "," in text else cells
    try:
        values = np.fromiter(map(float, bare), float)
    except ValueError:
        return None
    return values if len(values) == len(cells) and np.isfinite(values).all() else None


def read_numbers(cells: Sequence[str], decimal: str, lines: np.ndarray) -> FloatArray:
    """The values of cells that are not missing; ``lines`` says where each is in the file."""
    if (values := _plain_numbers(cells, decimal)) is not None:
        return values
    values = np.empty(len(cells))
    for i, cell in enumerate(cells):
        value = read_number(cell, decimal)
        if value is None and is_number(cell):
            raise ValueError(
                f"line {lines[i]}: {shown(cell)} does not fit the decimal mark {decimal!r} of its "
                "column; correct the cell, or give the right mark with decimal="
            )
        if value is None or not math.isfinite(value):
            raise ValueError(
                f"line {lines[i]}: {shown(cell)} is not a finite number; correct the cell, or pass "
                f"missing={cell.removeprefix(EXACT)[:200]!r} if it marks a missing value"
            )
        values[i] = value
    return values


def note_percentages(cells: Sequence[str], values: FloatArray, notes: Notes) -> None:
    """Say how percent signs were read."""
    if "%" in "".join(cells):
        i = next(i for i, cell in enumerate(cells) if "%" in cell)
        example = f"{shown(cells[i])} is {values[i]:.12g}"
        notes.caution(f"Read percentages as fractions: {example}.")
