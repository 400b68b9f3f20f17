"""Split lines whose cells are set apart by white space, or merely by their places in the line."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from .cells import kind_of
from .table import is_comment, spread, usual_width

# A full field touches its neighbour, as in 1.5-999.9 and 67*****.
_TOUCHING = (
    r"-?\d*\.\d+(?=-\.?\d)|-?\d+(?=-\d*\.\d|-999)|-\d+(?=-\d)|-?[\d.]+(?=\*{3})|\*{3,}(?=[-\d])"
    r"|[A-Za-z]{1,3}(?=-\d+\.\d)"
)
_WORD = re.compile(rf'"([^"]*)"|({_TOUCHING}|[^ \t]+)')


def words_of(line: str) -> list[str]:
    """The cells of a line, judged by itself."""
    return [quoted or bare for quoted, bare in _WORD.findall(line)]


def _is_values(cells: Sequence[str]) -> bool:
    return all(kind_of(cell) != "text" for cell in cells)


def _without_remark(cells: list[str], width: int) -> list[str]:
    """A row of ``width`` values without the words, such as *Provisional*, that follow them."""
    is_remark = len(cells) > width and re.match(r"[(\[]?[^\W\d]", cells[width])
    return cells[:width] if is_remark and _is_values(cells[:width]) else cells


def _edges(lines: Sequence[str], width: int) -> list[int]:
    """Where each field ends, if the lines have their first ``width`` cells in the same places."""
    places = [[word.span() for word in _WORD.finditer(line)][:width] for line in lines]
    starts = [min(start for start, _ in column) for column in zip(*places, strict=True)]
    ends = [max(end for _, end in column) for column in zip(*places, strict=True)]
    apart = all(end <= start for end, start in zip(ends, starts[1:], strict=False))
    is_padded = any("  " in line or line.startswith(" ") for line in lines)
    return [0, *ends] if apart and is_padded and not any("\t" in line for line in lines) else []


def _by_place(line: str, edges: Sequence[int]) -> list[str] | None:
    """The fields of a line, unless it does not keep to them."""
    fields = [line[start:end].strip() for start, end in pairwise(edges)]
    if not fields or not fields[0] or line[edges[-1] :].strip() or "\t" in line:
        return None
    if sum(kind_of(field) == "text" for field in fields) > len(fields) / 2:
        return None
    for word in _WORD.finditer(line):  # only cells that fill their fields can touch
        is_cut = any(word.start() < edge < word.end() for edge in edges)
        if is_cut and (word.end() not in edges or re.search(r"[^-+.*\d]", word[0])):
            return None
    return None if any(" " in field for field in fields) else fields


def _shape(lines: Sequence[str]) -> tuple[int, list[int]]:
    """The number of columns, and their edges if the table has fixed widths."""
    rows = {}
    for line in (lines[i][:2000] for i in spread(0, len(lines), 60)):
        kinds = [kind_of(cell) for cell in words_of(line)]
        if not is_comment(line) and "number" in kinds and kinds.count("text") <= len(kinds) / 2:
            rows[line] = words_of(line)
    usual = usual_width(rows.values())
    rows = {line: _without_remark(cells, usual) for line, cells in rows.items()}
    widest = max(map(len, rows.values()), default=0)
    for width in (widest, usual):  # most rows may have a blank field, or two that touch
        edges = _edges([line for line, cells in rows.items() if len(cells) == width], width)
        others = [line for line, cells in rows.items() if len(cells) == usual != width]
        if edges and len(others) < len(rows) - 1 and all(_by_place(x, edges) for x in others):
            return width, edges
    return usual, []


def split_rows(lines: Sequence[str], skip: int) -> Iterator[list[str]]:
    """The cells of each line. In a table of fixed widths, a short line is cut by place."""
    width, edges = _shape(lines[skip:])
    for line in lines:
        cells = words_of(line)
        if len(cells) > width:
            cells = _without_remark(cells, width)
        elif len(cells) < width and (fields := _by_place(line, edges)):
            cells = [field or "NA" for field in fields]
        yield cells
