"""From the bytes of a text file to its characters."""

import codecs
import re

from .notes import Notes
from .words import SPELLINGS

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LEGACY = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949", "cp950"),
    *("mac_roman", "cp850", "koi8_r"),
)
_OTHER_FORMATS = {
    b"\x1f\x8b": "compressed twice",
    b"CDF\x01": "a NetCDF file",
    b"\x89HDF": "a NetCDF or HDF5 file",
    b"%PDF": "a PDF document",
    b"PAR1": "a Parquet file",
}
_CONTROLS = "\x00\x01\x02\x03\x04\x05\x06\x07\x08"
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\x1a]")


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators in UTF-16 have a zero for every second byte."""
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) < len(head) / 4 or min(even, odd) > len(head) / 20:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _legacy_encoding(data: bytes, column: str | None) -> str:
    """The likeliest code page. It bears on names alone, as digits are the same in all of them.

    A header offers too few letters for statistics, so the page under which it spells a known word
    or the column asked for comes first, and the Western one if accents are as sparse as there.
    """
    lines = [line for line in data[:65536].splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:20])
    wanted = SPELLINGS | {column.lower()} if column else SPELLINGS

    def known_words(encoding: str) -> int:
        try:
            cells = re.split(r"[\n\t,;|]", sample.decode(encoding))
        except UnicodeDecodeError:
            return 0
        return sum(cell.strip('" .').lower() in wanted for cell in cells if not cell.isascii())

    if known_words(best := max(_LEGACY, key=known_words)):
        return best
    if re.search(rb"[\x80-\xff]{3}", sample):
        from charset_normalizer import from_bytes

        if match := from_bytes(sample, cp_isolation=list(_LEGACY)).best():
            return match.encoding
    return "mac_roman" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", sample) else "cp1252"


def decode(data: bytes, encoding: str | None, column: str | None, notes: Notes) -> str:
    """The text of a file, with ``\\n`` ending each line."""
    for start, what in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise ValueError(f"it is {what}; save it as CSV or xlsx")
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = encoding or marked or (_unmarked_utf16(data) if data else None)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"encoding={encoding!r} is unknown; try encoding='cp1252'") from None
    except UnicodeError:
        if encoding:
            raise ValueError(f"it is not valid {encoding}; name another with encoding=") from None
        encoding = _legacy_encoding(data, column)
        text = data.decode(encoding, errors="replace")
        notes.caution(f"Read the text as {encoding}; if names look wrong, pass encoding=.")
    text = text.rstrip("\x00")
    if places := [place for place in map(text.find, _CONTROLS) if place >= 0]:
        line, found = text.count("\n", 0, min(places)) + 1, text[min(places)]
        raise ValueError(
            f"it is not plain text (line {line} has {found!r}); save it as CSV or xlsx"
        )
    text = text if text.isascii() and "\x1a" not in text else _INVISIBLE.sub("", text)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text
