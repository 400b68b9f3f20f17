"""The first step: the bytes of a file, unpacked if it is compressed."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .notes import Notes, listed, shown
from .table import MAX_BYTES, too_large

ZIP = b"PK\x03\x04"
#: What the standard library raises for a damaged, encrypted or unusual archive.
DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, OSError, EOFError, RuntimeError)

# Real tables and workbooks unpack to between 3 and 30 times their size.
_MAX_EXPANSION = 100
_SMALL = 8 * 2**20
_STREAMS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_HIDDEN = re.compile(r"(^|/)(\.[^./]|__MACOSX)|/$")
_ABOUT_THE_DATA = re.compile(
    r"read_?me|licen[cs]e|metadat|(?<![a-z])notes?\.|\.(pdf|html?|xml|json|md|docx?|png)$",
    re.IGNORECASE,
)


def damaged(what: str, error: Exception) -> ValueError:
    """The error for a file that its library cannot open."""
    return ValueError(f"it is a damaged {what} ({type(error).__name__}); save or download it again")


def _check_expansion(unpacked: int, packed: int) -> None:
    if unpacked > _allowance(packed):
        raise too_large(
            f"it unpacks to {unpacked >> 20:,} MiB or more "
            f"(a file may expand at most {_MAX_EXPANSION}-fold)"
        )


def _allowance(packed: int) -> int:
    return min(MAX_BYTES, max(_SMALL, _MAX_EXPANSION * packed))


def _table_in(archive: zipfile.ZipFile, name: str | None, notes: Notes) -> str:
    """The member asked for, or the only one that is not documentation."""
    members = [member for member in archive.namelist() if not _HIDDEN.search(member)]
    if name in members:
        return str(name)
    tables = [member for member in members if not _ABOUT_THE_DATA.search(member)] or members
    if not tables:
        raise ValueError("it is an empty zip archive")
    if len(tables) > 1:
        largest = max(tables, key=lambda member: archive.getinfo(member).file_size)
        raise ValueError(
            f"it holds several files ({listed(tables)}); choose one, as in sheet={largest!r}"
        )
    notes.add(f"Read {shown(tables[0])} from the archive.")
    return tables[0]


def _unzipped(data: bytes, packed: int, member: str | None, notes: Notes) -> tuple[bytes, str]:
    """The table in an archive and its name there. A workbook is checked, and left whole."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # The directory suffices, as `zipfile` never returns more than a member declares.
        _check_expansion(sum(part.file_size for part in archive.infolist()), packed)
        if any(part.flag_bits & 1 for part in archive.infolist()):
            raise ValueError("it is encrypted; save it without a password")
        names = archive.namelist()
        if any(name.endswith("workbook.xml") for name in names):
            return data, ""
        if {"mimetype", "[Content_Types].xml"}.intersection(names):
            raise ValueError("it is an office document but not xlsx; save it as CSV or xlsx")
        name = _table_in(archive, member, notes)
        with archive.open(name) as stream:
            return stream.read(archive.getinfo(name).file_size), name


def read_bytes(path: Path, sheet: str | None, notes: Notes) -> tuple[bytes, str | None]:
    """The bytes of a text or a workbook, and ``sheet`` unless it named a file in an archive."""
    if (size := path.stat().st_size) > MAX_BYTES:
        raise too_large(f"it is too large ({size >> 20:,} MiB)")
    with path.open("rb") as stream:
        data = stream.read(size + 1 if path.is_file() else MAX_BYTES + 1)
    if (size := len(data)) > MAX_BYTES:  # a pipe has no size to ask for
        raise too_large("it is too large")
    try:
        for signature, unpack in _STREAMS.items():
            if re.match(signature, data):
                with unpack(io.BytesIO(data)) as stream:
                    data = stream.read(_allowance(size) + 1)
                _check_expansion(len(data), size)
                break
        for _ in range(2):  # a workbook in an archive is an archive too
            if data.startswith(ZIP):
                data, member = _unzipped(data, size, sheet, notes)
                if not member:
                    return data, sheet
                sheet = None if member == sheet else sheet
    except DAMAGE as error:
        raise damaged("workbook or archive", error) from None
    if data.startswith(ZIP):
        raise ValueError("it holds archives within archives; unpack it")
    return data, sheet
