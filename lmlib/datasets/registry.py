"""The list of data sets, and where each one's file is.

Nothing here imports pandas, so that ``lmlib data list`` is immediate.
"""

import csv
import hashlib
import os
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import quote

_ORIGIN = "https://raw.githubusercontent.com/{github_repository}/{commit}/{path}"


@dataclass(frozen=True)
class DataSet:
    """One row of ``data/bundled.tsv`` or ``data/external.tsv``; only the latter has a ``url``."""

    name: str
    file: str
    credit: str
    url: str | None = None
    sha256: str | None = None
    column: str | None = None
    first_month: str | None = None


def data_dir() -> Path:
    """The folder of bundled data: ``data`` in a checkout, ``lmlib/_data`` in an installed wheel."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "_data"
    return installed if installed.is_dir() else package.parent / "data"


def _listed_in(file: str) -> Iterator[DataSet]:
    with (data_dir() / file).open(encoding="utf-8", newline="") as stream:
        for row in csv.DictReader(stream, delimiter="\t"):
            url = _ORIGIN.format_map(row | {"path": quote(row["path"])}) if "path" in row else None
            optional = {name: row.get(name) or None for name in ("sha256", "column", "first_month")}
            yield DataSet(row["name"], row["file"], row["credit"], url, **optional)


@cache
def entries() -> dict[str, DataSet]:
    """Every data set by name, the bundled ones first."""
    return {item.name: item for item in [*_listed_in("bundled.tsv"), *_listed_in("external.tsv")]}


def entry(name: str) -> DataSet:
    """The data set called ``name``."""
    if not isinstance(name, str) or name not in entries():
        raise ValueError(f"name must be one of {', '.join(entries())}; got {name!r}")
    return entries()[name]


def cache_dir() -> Path:
    """The user's cache for this library, where the operating system keeps such things."""
    import platformdirs

    return platformdirs.user_cache_path("lmlib-book", appauthor=False)


def search_path() -> list[Path]:
    """The folders that may hold external files: ``$LMLIB_DATA`` if set, then the cache."""
    chosen = os.environ.get("LMLIB_DATA")
    return [Path(chosen).expanduser(), cache_dir()] if chosen else [cache_dir()]


def copies(item: DataSet) -> list[Path]:
    """The readable files on the search path that bear a data set's name, intact or not."""
    paths = [folder / item.file for folder in search_path()]
    return [path for path in paths if os.access(path, os.R_OK) and path.is_file()]


def find(item: DataSet) -> Path | None:
    """The data set's file, or None. An external file is trusted only if its checksum is right."""
    if item.url is None:
        return data_dir() / "bundled" / item.file
    for path in copies(item):
        with path.open("rb") as stream:
            if hashlib.file_digest(stream, "sha256").hexdigest() == item.sha256:
                return path
    return None


def locate(item: DataSet) -> Path:
    """The data set's file, or an error that says how to get it."""
    if path := find(item):
        return path
    if damaged := copies(item):
        fault = f"does not match its checksum ({damaged[0]})"
    else:
        fault = "is not on this machine"
    raise FileNotFoundError(
        f"the data set {item.name} {fault}; run `lmlib data fetch {item.name}` (or `make data`)"
    )
