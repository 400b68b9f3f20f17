"""Find the data among titles, headers, footnotes and other tables, and name the columns."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from . import words
from .cells import Kind, kind_of
from .dates import date_form, in_order
from .missing import is_letter_code, looks_like_code
from .notes import Notes, counted, shown
from .numbers import is_missing, numbers_in
from .table import EXACT, MAX_MARGIN, Table, is_comment, shapes, spread, usual_width
from .words import fold

_DAMAGED = r"[-+]?[\d.,]{3,}\S{1,2}|[-+]?[Ii]nf(inity)?"
_NO_DATA = "found no rows of data; the series must run down a column"


@dataclass(eq=False)
class Column:
    """A column: its name, its cell in each header row, and a sample of its data."""

    position: int
    name: str
    labels: list[str]
    kind: Kind
    sample: list[str]

    @property
    def word(self) -> str:
        return fold(self.name)

    @property
    def varies(self) -> bool:
        return len(set(self.sample)) > 1

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.sample if not is_missing(cell)]


@dataclass
class Layout:
    """The rows of a table that hold data, its columns, and the numbered lines around them."""

    table: Table
    rows: list[int]
    columns: list[Column]
    margin: list[tuple[int, str]]


def _quoted(table: Table, i: int) -> str:
    return shown((table.separator or " ").join(table.row(i)))


def _count(cells: Sequence[str], kind: Kind) -> int:
    return sum(kind_of(cell) == kind for cell in cells)


def _column_kind(cells: Sequence[str]) -> Kind:
    counts = Counter(map(kind_of, cells))
    del counts["missing"]
    if 3 * counts["date"] > counts.total():
        return "date"
    codes = min(sum(map(is_letter_code, cells)), counts["text"], 7 * counts["number"])
    if 3 * counts["number"] > counts.total() - codes:
        return "number"
    return counts.most_common(1)[0][0] if counts else "missing"


def _typical_kinds(table: Table, region: range) -> list[Kind]:
    """The kind of each column, judged from the rows that hold a number."""
    rows = [table.row(i) for i in spread(region.start, region.stop, 60)]
    rows = [row for row in rows if not is_comment(row[0]) and "number" in map(kind_of, row)]
    if not rows:
        raise ValueError("it has no numbers" if len(table) else "it is empty")
    rows = rows[len(rows) // 4 :]  # titles may hold numbers too
    if table.separator == " ":  # and there, each word of a title is a cell
        rows = [row for row in rows if 2 * _count(row, "text") <= len(row)] or rows
        usual = usual_width(rows)
        rows = [row for row in rows if len(row) <= usual]
    width = max(map(len, rows))
    return [_column_kind([row[j] for row in rows if j < len(row)]) for j in range(width)]


def _is_mostly_digits(cell: str) -> bool:
    return 2 * sum(map(str.isdecimal, cell)) > len(cell)


def _is_rule(row: list[str]) -> bool:
    return bool(re.fullmatch(r"[-=_+]{8,}", "".join(row))) and max(map(len, row)) > 4


def _is_data(row: list[str], kinds: list[Kind]) -> bool:
    """Whether a row at the top or bottom is data. A damaged row counts, so as to be reported."""
    if is_comment(row[0]) or _is_rule(row):
        return False
    cells = [cell for cell, kind in zip(row, kinds, strict=False) if kind == "number"]
    found = [kind_of(cell) for cell in cells]
    if "date" in kinds:
        stamp = row[kinds.index("date")]
        if date_form(stamp):
            return "number" in found or not re.search(r"[^\W\d]{3}.*\d.*[^\W\d]{3}", stamp)
        return _is_mostly_digits(stamp) and "number" in found
    numbered = [cell for cell in row if cell] == [str(j) for j in range(len(row) - (not row[0]))]
    if numbered and (not row[0] or len(row) > 2):  # the column numbers that pandas writes
        return False
    if len(cells) > 1 and found[0] in ("number", "date"):
        if not any(row[1:]):  # a year that has no values yet, or the code for a missing one
            return found[0] == "number" and not looks_like_code(numbers_in(row[:1])[0])
        prose = found.count("text") - sum(is_letter_code(c) and not is_missing(c) for c in cells)
        is_whole = found[0] == "number" and all(cells) and len(row) <= len(kinds) + 1
        more = found[1:].count("number")
        if prose < more or (is_whole and (more or kinds[0] == "number")):
            return True
    if kinds[0] == "number" and not row[0] and "number" not in found and len(cells) > 2:
        return False  # a row of units
    if any(
        kind not in ("number", "missing") and not re.fullmatch(_DAMAGED, cell)
        for cell, kind in zip(cells, found, strict=True)
    ):
        return False
    return any(cells) and (kinds[0] == "number" or "number" in found or all(cells))


def _body(table: Table, kinds: list[Kind], region: range) -> range:
    def is_data(i: int) -> bool:
        return _is_data(table.row(i, len(kinds)), kinds)

    start = next(filter(is_data, region[:MAX_MARGIN]), None)
    last = next(filter(is_data, region[::-1][:MAX_MARGIN]), None)
    if start is None or last is None:
        raise ValueError(_NO_DATA)
    if start < last and len(kinds) > 12:  # NOAA puts the first and last year above the months
        first, (year, *_) = table.row(start), table.row(start + 1)
        start += len(first) == 2 and first[0] == year and first[1].isdecimal()
    return range(start, last + 1)


def _is_header(row: list[str]) -> bool:
    names = [cell for cell in row if cell]
    return len(set(names)) > 1 and _count(names, "text") == len(names)


def _breaks(table: Table, kinds: list[Kind], body: range) -> Iterator[int]:
    """The rows before which one table ends and the heading of another begins.

    Blank lines, comments and copies of the heading may interrupt a table, so long as its times go
    on. Other words end it if they are set apart or name columns; if not, they are a damaged row.
    """
    position = kinds.index("date") if "date" in kinds else kinds.index("number")
    keys = table.column(position, body)
    forms = shapes(keys)
    examples = dict(zip(forms, keys, strict=True))
    odd = {form for form, key in examples.items() if kind_of(key) not in ("number", "date")}
    suspects = [i for i, form in zip(body, forms, strict=True) if form in odd] if odd else []
    other = {i for i in suspects if not _is_data(table.row(i, len(kinds)), kinds)}
    blanks = table.blanks_above()[body.start : body.stop]
    resumed = {i + 1 for i in other}.union((body.start + 1 + np.flatnonzero(blanks[1:])).tolist())
    heading = [table.row(i) for i in range(body.start)]
    first = numbers_in([key for key in keys[:50] if kind_of(key) == "number"][:10])
    is_timed = "date" in kinds or (len(kinds) > 1 and len(first) > 1 and in_order(first))
    for start in sorted(resumed - other):
        stop = start
        while stop - 1 in other:
            stop -= 1
        between = [table.row(i) for i in range(stop, start)]
        new = [row for row in between if not is_comment(row[0]) and row not in heading]
        has_blank = table.lines[start] - table.lines[stop - 1] - 1 > len(between)
        before, after = keys[stop - 1 - body.start], keys[start - body.start]
        if new and (has_blank or len(new) < len(between) or any(map(_is_header, new))):
            yield stop
        elif is_timed and "date" not in kinds and len(keys[0]) < 4 and not between:
            continue  # months or days, which do start again
        elif is_timed:
            other_form = abs(len(before) - len(after)) > 1 and date_form(before) != date_form(after)
            other_length = abs(len(before) - len(after)) > 1 and (before + after).isdecimal()
            if after and (after == keys[0] != before or other_form or other_length):
                yield stop
        elif between and has_blank:
            yield stop


def _first_table(table: Table, notes: Notes) -> tuple[range, list[Kind], range]:
    """The rows that belong to the first table, the kinds of its columns, and its rows of data."""
    whole = region = range(len(table))
    for _ in range(10):
        kinds = _typical_kinds(table, region)
        if "number" not in kinds:
            raise ValueError("it has no column of numbers; check sep=")
        body = _body(table, kinds, region)
        if (stop := next(_breaks(table, kinds, body), None)) is None:
            break
        is_preamble = stop - body.start < 3 and body.stop - stop > 5 * (stop - body.start)
        region = range(stop, region.stop) if is_preamble else range(region.start, stop)
    else:
        raise ValueError("it has many small tables; save the one you need in a file of its own")
    if region.stop < whole.stop:
        notes.caution(
            f"Read the first table alone. Another follows from line {table.lines[region.stop]} "
            f"({_quoted(table, region.stop)}); skip={table.lines[region.stop - 1]} reads it."
        )
    return region, kinds, body


def _header_cells(table: Table, i: int, kinds: list[Kind], first_cells: list[str]) -> list[str]:
    """A row above the data, lined up with the columns; empty if it cannot be."""
    row = [cell.replace(EXACT, "") for cell in table.row(i)]
    row[0] = row[0].removeprefix("#").strip()
    if table.separator == " ":
        row = re.sub(r"(?i)\b(adj\.?)\n(close)", r"\1 \2", "\n".join(row).strip()).split("\n")
    if len(row) == len(kinds) - 1 and row[0] and kinds[-1] != "missing":
        # R writes no name above its row names.
        counts = all(map(str.isdecimal, first_cells)) and len(set(first_cells)) == len(first_cells)
        names_first = fold(row[0]) in words.TEMPORAL and kinds[1] not in ("date", "clock")
        labelled = kinds[0] != "number" and (table.quoted or table.separator in (" ", "\t"))
        if table.separator and (counts or (labelled and not names_first)):
            row = ["", *row]
    is_title = len(row) == 1 and "number" in kinds[1:]
    if is_title or _is_rule(row) or (table.separator == " " and len(row) != len(kinds)):
        return []
    return row + [""] * (len(kinds) - len(row))


def _headers(table: Table, kinds: list[Kind], region: range, body: range) -> dict[int, list[str]]:
    """The rows just above the data that name the numeric columns, the main one first."""
    numeric = [j for j, kind in enumerate(kinds) if kind == "number"]
    first_cells = table.column(0, body[:50])
    found: dict[int, list[str]] = {}
    for i in range(region.start, body.start)[::-1][:12]:
        row = _header_cells(table, i, kinds, first_cells)
        if found and table.lines[i + 1] > table.lines[i] + 1:
            break
        if row and any(row[j] for j in numeric):
            found[i] = row
        elif found:
            break

    def rank(i: int) -> tuple[bool, bool, int]:
        row = found[i]
        names_time = any(fold(cell) in words.TEMPORAL for cell in row)
        distinct_names = len({row[j] for j in numeric} - {""})
        return fold(row[0]) not in words.QUALIFIER, names_time, distinct_names

    return {i: found[i] for i in sorted(found, key=rank, reverse=True)}


def _names(headers: list[list[str]], width: int) -> list[str]:
    """Distinct names: further header rows tell equal ones apart, and unnamed ones are V1, V2..."""
    labels = [[row[j] for row in headers if j < len(row)] for j in range(width)]
    names = [column[0] if column else "" for column in labels]
    counts = Counter(names)
    names = [
        " ".join(filter(None, column)) if counts[name] > 1 else name
        for name, column in zip(names, labels, strict=True)
    ]
    counts = Counter(names)
    return [
        (f"{name} ({j})" if counts[name] > 1 else name) if name else f"V{j}"
        for j, name in enumerate(names, 1)
    ]


def _check_widths(table: Table, rows: list[int], header: list[str]) -> int:
    """The number of columns, once no row is seen to have slipped sideways."""
    widths = table.widths(rows)
    counts = Counter(widths)
    usual = max(counts, key=lambda count: (counts[count], count * (table.separator == " ")))
    named = max((j for j, name in enumerate(header, 1) if name), default=0)
    width = named or usual
    for i, count in zip(rows, widths, strict=True) if set(counts) != {width} else ():
        if count == width or (count < width and table.separator != " "):
            continue
        if count < width in (13, 14) and i == rows[-1]:  # the months of a year still running
            continue
        if count > width:
            # Remarks may stand to the right of a table; in a workbook nothing can slip.
            extra = [kind_of(cell) for cell in table.row(i)[width:]]
            if table.separator is None or ("number" not in extra and table.separator != " "):
                continue
        hint = {
            ",": "; numbers with commas must be in quotation marks",
            " ": "; between spaces, a missing value must be written NA",
        }.get(table.separator or "", "")
        raise ValueError(
            f"line {table.lines[i]} has {counted(count, 'cell')} where {width} are expected "
            f"({_quoted(table, i)}){hint}; correct the file, or pass sep= or skip="
        )
    return max(width, usual)


def _note_skipped(table: Table, titles: list[int], notes: Notes) -> None:
    """Count the lines above the header, and warn of any that could be data."""
    rows = {i: "".join(table.row(i)) for i in titles[-MAX_MARGIN:]}
    doubtful = [i for i, row in rows.items() if _is_mostly_digits(row) and not is_comment(row)]
    if titles:
        among = f", among them {_quoted(table, doubtful[0])}" if len(doubtful) > 1 else ""
        count = counted(len(titles), "line")
        notes.add(f"Skipped {count} above the data{among}.", caution=bool(among))


def find_layout(table: Table, notes: Notes) -> Layout:
    """The data rows and the columns of the first table."""
    region, kinds, body = _first_table(table, notes)
    found = _headers(table, kinds, region, body)
    headers = list(found.values())
    rows = table.without(body, range(region.start, body.start))
    if not rows:
        raise ValueError(_NO_DATA)
    width = max(len(kinds), _check_widths(table, rows, headers[0] if headers else []))
    _note_skipped(table, [i for i in range(body.start) if i not in found], notes)
    if inner := len(body) - len(rows):
        notes.add(f"Skipped {counted(inner, 'line')} of comments or repeated headers.")
    if (footer := region.stop - body.stop) > 0:
        notes.caution(
            f"Skipped {counted(footer, 'line')} below the data, from line "
            f"{table.lines[body.stop]} ({_quoted(table, body.stop)})."
        )
    # With no dates beside it, a damaged value looks like a header.
    is_bare, above = sum(kind != "missing" for kind in kinds) == 1, body.start - 1
    if is_bare and body.start and re.search(r"\d[.,]\d", " ".join(table.row(above))):
        took = f"Took line {table.lines[above]} ({_quoted(table, above)})"
        notes.caution(f"{took} for a header, not a value.")
    sample = [table.row(rows[i], width) for i in spread(0, len(rows), 60)]
    columns = []
    for j, name in enumerate(_names(headers, width)):
        cells = [row[j] for row in sample]
        labels = [row[j] for row in headers if j < len(row) and row[j]]
        kind = kinds[j] if j < len(kinds) and kinds[j] != "missing" else _column_kind(cells)
        if kind == "missing" and labels:  # a sparse column may have escaped the sample
            kind = _column_kind(list(set(table.column(j, rows)))[:100])
        columns.append(Column(j, name, labels, kind, cells))
    return Layout(table, rows, columns, table.margin(rows))
