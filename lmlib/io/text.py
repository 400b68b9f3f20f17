"""Split text into cells, finding the separator by which split yields numbers and dates."""

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from .cells import kind_of
from .notes import Notes, shown
from .numbers import is_number
from .spaces import split_rows, words_of
from .table import MAX_COLUMNS, MAX_ROWS, Table, is_comment, spread, too_large

_SEPARATORS = ("\t", ";", "|", ",", " ")  # in order of preference
_MAX_LINE = 100 * MAX_COLUMNS


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return words_of(line)
    if separator == "":
        return [line.strip().removeprefix('"').removesuffix('"')]
    if '"' not in line:
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _score(lines: Sequence[str], separator: str) -> float:
    """The share of the text that becomes numbers and dates, in rows of the commonest width."""
    shares: dict[int, float] = defaultdict(float)
    for line in lines:
        cells = [cell.strip() for cell in _split(line[:2000], separator)]
        kinds = [kind_of(cell) for cell in cells]
        if len(cells) > 1 and {"number", "date"}.intersection(kinds):
            good = sum(len(c) for c, kind in zip(cells, kinds, strict=True) if kind != "text")
            # Only tabs and spaces can be mistaken for each other, and alignment tells them apart.
            width = len(cells) if separator in "\t " else 0
            shares[width] += good / sum(map(len, cells))
    return max(shares.values(), default=0.0) / len(lines)


def _tabs_suffice(lines: Sequence[str]) -> bool:
    """Whether tabs alone line the rows up as well as all white space does."""
    by_tab, by_space = ([_split(line[:2000], sep) for line in lines] for sep in "\t ")
    cells = {cell.strip() for row in by_tab if len(row) > 1 for cell in row}
    if any(kind_of(c) == "text" and all(map(is_number, c.split())) for c in cells):
        return False
    tabs, spaces = (max(Counter(map(len, rows)).values()) for rows in (by_tab, by_space))
    return tabs >= spaces


def _is_one_column(lines: Sequence[str], separator: str, notes: Notes) -> bool:
    """Whether the separator is really part of the numbers, as in ``1,5`` or ``1 234``."""
    whole = [is_number(line.strip()) for line in lines]
    if sum(whole) < max(1, len(lines) // 2):
        return False
    start, stop = whole.index(True), len(whole) - whole[::-1].index(True)
    rows = [_split(line, separator) for line in lines[start:stop]]
    if any(
        not is_whole and len(row) > 1 and kind_of(row[0]) == "number"
        for row, is_whole in zip(rows, whole[start:stop], strict=True)
    ):
        return False
    above = _split(lines[start - 1], separator) if start else []
    if len(above) > len(rows[0]) and all(kind_of(cell) != "text" for cell in above):
        return False  # a full row of a table whose last is short
    if {len(row) for row in rows} != {len(rows[0])} or len(rows[0]) == 1:
        return True
    firsts = [int(row[0]) for row in rows[:50] if row[0].isdecimal()]
    steps = {b - a for a, b in pairwise(firsts)}
    if len(firsts) == len(rows[:50]) > 2 and steps in ({1}, {-1}):
        return False
    if len(above) == len(rows[0]) and separator == ",":
        return False
    if len(above) != 1:
        if separator == " " and len(above) == len(rows[0]):
            return False
        notes.caution(
            f"Read {shown(lines[start].strip())} as one number; if the file has several columns, "
            f"pass sep={separator!r}."
        )
    return True


def _find_separator(sample: Sequence[str], notes: Notes) -> str:
    lines = [line for line in sample if re.search(r"\d", line)]
    if not lines:
        return ""
    scores = {separator: _score(lines, separator) for separator in _SEPARATORS}
    commas = lines[len(lines) // 2].count(",")
    headed = commas > 0 and any(
        line.count(",") == commas and not re.search(r"\d", line) for line in sample[:1]
    )
    padded = bool(re.search(r"\d, ", lines[len(lines) // 2]))
    rivals = ";|" + "," * (headed or padded or scores[" "] < 0.5) + "\t" * _tabs_suffice(lines)
    if any(scores[separator] > scores[" "] / 10 for separator in rivals):
        del scores[" "]  # spaces within text
    best = max(scores, key=scores.__getitem__)
    alone = sum(kind_of(_split(line, "")[0]) == "number" for line in lines) / len(lines)
    if best in ", " and scores[best] and _is_one_column(sample, best, notes):
        return ""
    return best if scores[best] > (alone / 2 if best in ", " and alone < 1 else 0) else ""


def _quoted_rows(lines: Sequence[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Rows whose quoted cells may hold separators and line breaks, but not further rows of data."""
    reader, start = csv.reader(lines, delimiter=separator, skipinitialspace=True), 1
    for cells in reader:
        for swallowed in lines[start : reader.line_num]:
            first, found, _ = swallowed.partition(separator)
            if found and kind_of(first.strip()) in ("number", "date"):
                raise ValueError(f"line {start} opens a quotation mark and does not close it")
        yield start, cells
        start = reader.line_num + 1


def read_text(text: str, separator: str | None, notes: Notes, skip: int = 0) -> Table:
    """The cells of a text file. ``separator`` is found, below line ``skip``, unless given."""
    if text.count("\n") > MAX_ROWS:
        raise too_large(f"it has more than {MAX_ROWS:,} rows")
    if re.match(r"\s*(<[!?]|<html|<table|[\[{]\s*[\[{\"])", text[:1000], re.IGNORECASE):
        raise ValueError("it is a web page, XML or JSON, not a table; save it as CSV or xlsx")
    lines = text.split("\n")
    if max(map(len, lines)) > _MAX_LINE:
        raise too_large(f"it has a line of more than {_MAX_LINE:,} characters")
    sample = [lines[i] for i in spread(min(skip, len(lines)), len(lines), 60)]
    sample = [line for line in sample if line.strip() and not is_comment(line)]
    try:
        if separator is None:
            separator = _find_separator(sample, notes)
            # A spreadsheet that took each line for one cell saves it within quotation marks.
            wrapped = sample and all(re.fullmatch(r'"([^"]|"")*"', line) for line in sample[-5:])
            if not separator and wrapped and kind_of(sample[-1][1:-1]) == "text":
                inner = (_split(line, "")[0].replace('""', '"') for line in lines)
                return read_text("\n".join(inner), None, notes, skip)
        quoted = '"' in text
        if separator == " ":
            return Table.of_cells(enumerate(split_rows(lines, skip), 1), separator, quoted)
        if separator == "":
            return Table.of_cells(enumerate((_split(x, "") for x in lines), 1), separator, quoted)
        if quoted:
            return Table.of_cells(_quoted_rows(lines, separator), separator, quoted)
        return Table.of_text(text, lines, separator)
    except csv.Error as error:
        raise ValueError(f"it is not valid CSV ({error}); look for an unclosed quote") from None
