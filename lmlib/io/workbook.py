"""The cells of an xlsx or xls workbook."""

import datetime as dt
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from .bytes import DAMAGE, ZIP, damaged
from .cells import kind_of
from .notes import Notes, counted, listed, shown
from .table import EXACT, Table, too_large
from .text import read_text

XLS = b"\xd0\xcf\x11\xe0"

_MAX_CELLS = 30_000_000
_LAST_ROW = 2**20
# What openpyxl lets through from a damaged archive or damaged XML.
_DAMAGED_XLSX = (*DAMAGE, SyntaxError, LookupError, TypeError, AttributeError, ArithmeticError)
# A Strict workbook differs from the usual kind, as far as values go, in its namespaces alone.
_STRICT = {
    b"purl.oclc.org/ooxml/spreadsheetml/": b"schemas.openxmlformats.org/spreadsheetml/2006/",
    b"purl.oclc.org/ooxml/officeDocument/": b"schemas.openxmlformats.org/officeDocument/2006/",
}
_FORMULA_ALONE = re.compile(rb"[</:]f(?: [^<>]*)?/?>\s*<(?:/(?:\w+:)?c>|(?:\w+:)?v ?(?:/>|></))")


class Sheet(NamedTuple):
    """A sheet of either format. ``values`` yields its rows, from the first on."""

    title: str
    visible: bool
    values: Callable[[], Iterable[Sequence[Any]]]


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else EXACT + repr(value)
    if isinstance(value, dt.date | dt.time):
        return value.isoformat()
    return " ".join(str(value).splitlines()).replace(EXACT, "").replace("\x00", "")


def _rows(sheet: Sheet) -> Iterator[tuple[int, list[str]]]:
    cells = 0
    for line, values in enumerate(sheet.values(), 1):
        cells += len(values)
        if cells > _MAX_CELLS or line > _LAST_ROW:
            raise too_large(f"its sheet {shown(sheet.title)} spans too many cells")
        if values:
            yield line, [_cell(value) for value in values]


def _rows_with_numbers(sheet: Sheet) -> int:
    rows = islice(_rows(sheet), 200)
    return sum(any(kind_of(cell.strip()) == "number" for cell in row[:100]) for _, row in rows)


def _choose_sheet(sheets: list[Sheet], name: str | None, notes: Notes) -> Sheet:
    if not sheets:
        raise ValueError("it is a workbook without a sheet of cells; save it as CSV or xlsx")
    if name is not None:
        found = [sheet for sheet in sheets if sheet.title.casefold() == str(name).casefold()]
        if not found:
            titles = ", ".join(shown(sheet.title) for sheet in sheets)
            raise ValueError(f"sheet={name!r} is not among its sheets, {titles}")
    elif len(found := [sheet for sheet in sheets if sheet.visible] or sheets) > 1:
        filled = [sheet for sheet in found if _rows_with_numbers(sheet) > 2]
        if len(filled) > 1:
            raise ValueError(
                f"several sheets hold numbers ({listed([sheet.title for sheet in filled])}); "
                f"choose one, as in sheet={filled[0].title!r}"
            )
        found = filled or [max(found, key=_rows_with_numbers)]
    if len(sheets) > 1:
        notes.add(f"Read the sheet {shown(found[0].title)}.", caution=name is None)
    return found[0]


def _note_bare_formulas(stored: Any, written: Any, notes: Notes) -> None:
    """Name the formulas that no spreadsheet has yet computed, given a sheet in both its views."""
    written.reset_dimensions()
    bare = [
        formula.coordinate
        for values, formulas in zip(stored.iter_rows(), written.iter_rows(), strict=True)
        for value, formula in zip(values, formulas, strict=True)
        if formula.data_type == "f" and value.value is None and value.data_type != "str"
    ]
    if bare:
        cells = ", ".join(bare) if len(bare) < 4 else f"{bare[0]} to {bare[-1]}"
        notes.flaw = (
            f"Found no stored value for {counted(len(bare), 'formula')} ({cells}), which count as "
            "missing; open the workbook in a spreadsheet and save it to compute them."
        )
        notes.caution(notes.flaw)


def _read_xlsx(data: bytes, name: str | None, notes: Notes) -> Table:
    import openpyxl

    plain, has_bare_formulas = io.BytesIO(), False
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(plain, "w") as new:
        for member in {member.filename: member for member in old.infolist()}.values():
            with old.open(member) as stream:
                xml = stream.read(member.file_size)
            has_bare_formulas |= bool(_FORMULA_ALONE.search(xml))
            for strict, usual in _STRICT.items():
                xml = xml.replace(strict, usual)
            new.writestr(member.filename, xml)
    load = partial(openpyxl.load_workbook, plain, read_only=True, keep_links=False)
    book, sheets = load(data_only=True), []
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # the declared size may be wrong, and would cut the data short
        values = partial(sheet.iter_rows, values_only=True)
        sheets.append(Sheet(sheet.title, sheet.sheet_state == "visible", values))
    chosen = _choose_sheet(sheets, name, notes)
    table = Table.of_cells(_rows(chosen), separator=None)
    if has_bare_formulas:
        _note_bare_formulas(book[chosen.title], load()[chosen.title], notes)
    return table


def _read_xls(data: bytes, name: str | None, notes: Notes) -> Table:
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2e6:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return "#N/A"
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def values(sheet: Any) -> Iterator[list[Any]]:
        return ([value(cell) for cell in row] for row in sheet.get_rows())

    try:
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    except Exception:  # xlrd meets damage with errors of a dozen kinds
        raise ValueError(
            "it is an old .xls that is damaged, a workbook with a password or another kind of "
            "Office file; save it as CSV or xlsx"
        ) from None
    sheets = [Sheet(s.name, not s.visibility, partial(values, s)) for s in book.sheets()]
    return Table.of_cells(_rows(_choose_sheet(sheets, name, notes)), separator=None)


def read_workbook(data: bytes, sheet: str | None, notes: Notes) -> Table:
    """The cells of the sheet named, or of the only one that holds numbers."""
    try:
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it skips, none of which hold values.
            warnings.filterwarnings("ignore", module="openpyxl")
            table = (_read_xlsx if data.startswith(ZIP) else _read_xls)(data, sheet, notes)
    except _DAMAGED_XLSX as error:
        raise damaged("workbook", error) from None
    rows = range(len(table))
    if set(table.widths(rows)) == {1}:
        cells = table.column(0, rows)
        if all(kind_of(cell) == "text" for cell in cells[:100]):  # CSV pasted into one column
            return read_text("\n".join(cells), None, notes)
    return table
