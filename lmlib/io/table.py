"""The second step's result, the cells of a file, and the limits on their number."""

from collections.abc import Iterable, Sequence
from statistics import multimode
from typing import Any, Self

import numpy as np

MAX_BYTES = 256 * 2**20
MAX_ROWS = 5_000_000
MAX_COLUMNS = 2_000
MAX_MARGIN = 2_000  # rows of titles or footnotes

#: Prefix of a number that a workbook stores as a number, and whose decimal mark is thus certain.
EXACT = "\x01"
_JOIN = "\x00"
_ZEROS = str.maketrans("123456789", "0" * 9)


def too_large(what: str) -> ValueError:
    """The error for a file beyond the limits."""
    return ValueError(
        f"{what}; the limits are {MAX_BYTES >> 20} MiB, {MAX_ROWS:,} rows and {MAX_COLUMNS:,} "
        "columns. Save the column you need in a file of its own"
    )


def shapes(cells: Sequence[str]) -> list[str]:
    """The cells with a zero for each digit. Even a long column has few distinct shapes."""
    text = _JOIN.join(cells).translate(_ZEROS)
    alike = [cell.translate(_ZEROS) for cell in cells[:1]] * len(cells)
    return alike if text == _JOIN.join(alike) else text.split(_JOIN)


def usual_width(rows: Iterable[Sequence[str]]) -> int:
    """The commonest number of cells, and the greater if two are as common."""
    return max(multimode(map(len, rows)), default=0)


def spread(start: int, stop: int, size: int = 120) -> list[int]:
    """At most ``2 * size`` positions in a range: its first ones, and others evenly spaced."""
    head = min(stop, start + size)
    return [*range(start, head), *range(head, stop, (stop - head) // size + 1)]


class Table:
    """The rows that are not blank, each with its line number in the file.

    A row is held as one string, which takes a fifth of the memory of a list of cells.
    ``separator`` is None for a workbook, ``""`` for a single column and ``" "`` for white space.
    """

    def __init__(
        self, rows: list[str], lines: Sequence[int], separator: str | None, quoted: bool
    ) -> None:
        self._rows, self.lines = rows, np.array(lines, dtype=np.int64)
        self.separator, self.quoted = separator, quoted
        self._dropped: list[tuple[int, str]] = []
        if rows and max(map(len, rows)) >= MAX_COLUMNS:
            widths = self.widths(range(len(rows)))
            if (widest := max(widths)) > MAX_COLUMNS:
                raise too_large(f"line {lines[widths.index(widest)]} has {widest:,} columns")

    @classmethod
    def of_cells(
        cls, rows: Iterable[tuple[int, list[str]]], separator: str | None, quoted: bool = False
    ) -> Self:
        """From the number and the cells of each line."""
        joined, lines = [], []
        for line, cells in rows:
            if row := _JOIN.join(map(str.strip, cells)).rstrip(_JOIN):
                joined.append(row)
                lines.append(line)
        return cls(joined, lines, separator, quoted)

    @classmethod
    def of_text(cls, text: str, lines: list[str], separator: str) -> Self:
        """From unquoted text and its lines; at once, if no cell has white space to strip."""
        edges = (" " + separator, separator + " ", " \n", "\n ", *set("\t\v\f") - {separator})
        if not text.isascii() or text != text.strip(" ") or any(edge in text for edge in edges):
            cells = (line.split(separator) for line in lines)
            return cls.of_cells(enumerate(cells, 1), separator)
        rows = [line.rstrip(separator).replace(separator, _JOIN) for line in lines]
        numbers: Any = np.flatnonzero(np.fromiter(map(bool, rows), bool, len(rows))) + 1
        return cls(list(filter(None, rows)), numbers, separator, quoted=False)

    def __len__(self) -> int:
        return len(self._rows)

    def drop_lines(self, count: int) -> None:
        """Forget the first ``count`` lines of the file, except as part of the `margin`."""
        rows = int(np.searchsorted(self.lines, count, side="right"))
        self._dropped = self._prose(range(rows)[:MAX_MARGIN])
        self.lines = self.lines[rows:]
        del self._rows[:rows]

    def _prose(self, rows: Iterable[int]) -> list[tuple[int, str]]:
        texts = ((int(self.lines[i]), " ".join(self.row(i))) for i in rows)
        return [(line, text.replace(EXACT, "").strip()) for line, text in texts]

    def margin(self, data: Sequence[int]) -> list[tuple[int, str]]:
        """The number and the text of each line that is not among the rows ``data``."""
        is_other = np.ones(len(self), bool)
        is_other[data] = False
        others = np.flatnonzero(is_other)
        ends = np.union1d(others[:MAX_MARGIN], others[-MAX_MARGIN:])
        return self._dropped + self._prose(ends)

    def blanks_above(self) -> np.ndarray:
        """The number of blank lines just above each row."""
        return np.maximum(np.diff(self.lines, prepend=self.lines[0]) - 1, 0)

    def row(self, i: int, width: int = 0) -> list[str]:
        """The cells of a row up to the last that is filled, padded with blanks to ``width``."""
        cells = self._rows[i].split(_JOIN)
        return cells + [""] * (width - len(cells))

    def _held(self, rows: Sequence[int]) -> list[str]:
        """The given rows, which are in order."""
        if len(rows) and rows[-1] - rows[0] == len(rows) - 1:
            return self._rows[rows[0] : rows[-1] + 1]
        return [self._rows[i] for i in rows]

    def column(self, j: int, rows: Sequence[int]) -> list[str]:
        """The cells of column ``j`` in the given rows."""
        if j == 0:
            return [row.partition(_JOIN)[0] for row in self._held(rows)]
        padding = _JOIN * j
        return [(row + padding).split(_JOIN, j + 1)[j] for row in self._held(rows)]

    def widths(self, rows: Sequence[int]) -> list[int]:
        """The number of cells in each of the given rows."""
        return [row.count(_JOIN) + 1 for row in self._held(rows)]

    def without(self, rows: range, repeats: range) -> list[int]:
        """``rows`` less comments and copies of the rows ``repeats``."""
        held = self._held(rows)
        unwanted = {row for row in held if row[0] == "#" and is_comment(row)}
        unwanted.update(self._held(repeats))
        if unwanted.isdisjoint(held):
            return list(rows)
        return [i for i, row in zip(rows, held, strict=True) if row not in unwanted]


def is_comment(line: str) -> bool:
    """Whether a line starts with ``#`` and is not a spreadsheet's error value, such as ``#N/A``."""
    return line[:1] == "#" and not (line[1:2] == "#" or line[1:3].isupper())
