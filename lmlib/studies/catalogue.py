"""The numbered tables, figures and examples of the five sources, and what recomputes them."""

from importlib import import_module

import pandas as pd

from ..datasets.registry import data_dir
from ..series.checks import one_of

SOURCES = {
    "linear": "Linear notes",
    "longmemory": "Long-memory notes",
    "spanish": "Spanish notes",
    "muller": "Müller",
    "torres": "Torres",
}


def published(name: str, *, text: bool = False) -> pd.DataFrame:
    """One of the sources' tables as printed, misprints included.

    Parameters
    ----------
    name : str
        ``"long_memory_notes"``, ``"memoria_larga_acf"``, ``"muller_d"``, ``"muller_arma"``,
        ``"torres_codifference"``, ``"torres_usiminas"`` or ``"torres_ljung_box"``; or
        ``"catalogue"``, the list of all numbered items.
    text : bool
        Keep every entry as text, which preserves the number of printed digits.

    Examples
    --------
    >>> lm.studies.published("long_memory_notes", text=True).value[0]
    '2.4619'
    """
    folder = data_dir() / "published"
    one_of(name, "name", sorted(path.stem for path in folder.glob("*.csv")))
    return pd.read_csv(folder / f"{name}.csv", dtype=str if text else None, encoding="utf-8")


def catalogue() -> pd.DataFrame:
    """Every numbered item, by key. ``study`` names the module that recomputes a numeric one."""
    items = published("catalogue", text=True).set_index("item")
    numbered = items["number"].str.contains(r"\d")
    label = items["kind"] + " " + items["number"].where(numbered, "(" + items["number"] + ")")
    return items.assign(label=label, title=items["source"].map(SOURCES) + ", " + label)


def reproductions() -> pd.DataFrame:
    """The items that `reproduce` recomputes, by key, with their ``title`` and ``subject``.

    Examples
    --------
    >>> lm.studies.reproductions().title["torres-table-2"]
    'Torres, Table 2'
    """
    return catalogue().dropna(subset="study")[["title", "subject"]]


def reproduce(item: str) -> pd.DataFrame:
    """Recompute a published table or example, as the book does.

    A simulation study runs whole the first time one of its tables is asked for, which can take
    minutes, and is kept in memory for the others. Some items need ``lmlib data fetch`` first.

    Parameters
    ----------
    item : str
        A key of `reproductions`, such as ``"torres-table-2"``.

    Returns
    -------
    pandas.DataFrame
        A row for each printed number, as from `compare` with ``inconclusive=True``. Some tables
        have a column ``apart``, with the reason why a row is left out of the ledger's counts: it
        repeats another, say, or is zero by construction.

    Examples
    --------
    >>> table = lm.studies.reproduce("spanish-table-1")
    >>> table.columns[-4:].tolist()
    ['recomputed', 'tolerance', 'verdict', 'evidence']
    """
    studies = catalogue()["study"].dropna()
    if item not in studies.index:
        raise ValueError(
            f"item {item!r} is not a numeric item of the sources; "
            "`lmlib reproduce` and lm.studies.reproductions() list them"
        )
    return import_module(f"{__package__}.sources.{studies[item]}").ITEMS[item]().copy()
