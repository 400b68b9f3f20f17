"""The one rule by which a recomputed number is judged against a printed one."""

from collections.abc import Mapping
from decimal import Decimal, InvalidOperation

import numpy as np
import pandas as pd

#: What a printed number can count as, then the two kinds of row that are not counted.
COUNTED = ("reproduced", "inconclusive", "misprint", "differs")
UNCOUNTED = ("set apart", "not available")
VERDICTS = COUNTED + UNCOUNTED

#: Why a row is set apart, as the optional column ``apart`` gives it.
REPEATED = "repeats a number counted elsewhere"
INHERITED = "inherits a slip counted elsewhere"
TRIVIAL = "zero by construction"
COINCIDENCE = "agrees by chance, in a misplaced row"


def _last_digit(printed: object) -> float:
    """The place value of the last digit of a number given as text."""
    if pd.isna(printed):
        return np.nan
    if not isinstance(printed, str):
        raise ValueError(
            "printed must hold text, which keeps its digits, or the table needs a decimals column"
        )
    try:
        return 10.0 ** int(Decimal(printed).as_tuple().exponent)
    except (InvalidOperation, ValueError):
        raise ValueError(f"printed holds {printed!r}, which is not a number") from None


def _flag(table: pd.DataFrame, name: str) -> np.ndarray:
    return table[name].isin([True]).to_numpy() if name in table else np.zeros(len(table), bool)


def _doubts(table: pd.DataFrame, unit: np.ndarray, se: np.ndarray) -> np.ndarray:
    """Why each agreement would prove little, or an empty string. This is the whole rule."""
    printed, recomputed = (table[name].to_numpy(float) for name in ("printed", "recomputed"))
    with np.errstate(divide="ignore", invalid="ignore"):
        # The far end of a 95% interval for the log of the ratio; NaN if the signs differ.
        reach = np.abs(np.log(printed / recomputed)) + 2 * se / np.abs(recomputed)
    noisy = (se > 0) & ~_flag(table, "signed") & ~(reach < np.log(2))
    few_digits = np.round(np.abs(printed) / unit) < 100
    return np.select(
        [noisy, _flag(table, "tried") & few_digits],
        ["too noisy to rule out a factor of two", "matched by trying conventions"],
        "",
    )


def compare(table: pd.DataFrame, *, inconclusive: bool = False) -> pd.DataFrame:
    """Give each printed number a verdict.

    A number is *reproduced* if it lies within half a unit of its last printed digit, plus three
    standard errors if it came from a simulation. Otherwise it is a *misprint* if evidence is
    given, and *differs* if not. Where either number is missing it is *not available*.

    Parameters
    ----------
    table : pandas.DataFrame
        Any columns that say what a row is, then ``printed`` and ``recomputed``. Optional:

        ``decimals``
            The printed decimals. Without it, ``printed`` must be text, such as ``"0.0340"``.
        ``se``
            The Monte Carlo standard error of the difference, counting both studies.
        ``evidence``
            Text that shows the number to be a misprint; empty where there is none.
        ``signed``
            True for a bias or another number that may be zero, so that a ratio means nothing.
        ``tried``
            True where conventions were tried until the number matched.
    inconclusive : bool
        Call an agreement *inconclusive* in two cases, which ``evidence`` then names. The number
        is simulated and not ``signed``, and the ratio of printed to recomputed, give or take two
        standard errors on a logarithmic scale, reaches 2 or 1/2. Or it was ``tried`` and has
        fewer than three significant digits, so that one of a few tries could match by luck.

    Returns
    -------
    pandas.DataFrame
        The describing columns, ``printed``, ``recomputed``, ``tolerance``, ``verdict`` and
        ``evidence``.

    Examples
    --------
    >>> table = pd.DataFrame({"printed": ["0.318", "0.30"], "recomputed": [0.3182, 0.31]})
    >>> lm.studies.compare(table).verdict.tolist()
    ['reproduced', 'differs']
    >>> noisy = pd.DataFrame({"printed": ["0.009"], "recomputed": [0.046], "se": [0.015]})
    >>> lm.studies.compare(noisy).verdict[0]
    'reproduced'
    >>> lm.studies.compare(noisy, inconclusive=True).verdict[0]
    'inconclusive'
    """
    if absent := [name for name in ("printed", "recomputed") if name not in table]:
        raise ValueError(f"table needs a column named {' and one named '.join(absent)}")
    if "decimals" in table:
        unit = 10.0 ** -table["decimals"].to_numpy(float)
    else:
        unit = np.array([_last_digit(value) for value in table["printed"]])
    se = table["se"].fillna(0).to_numpy(float) if "se" in table else np.zeros(len(table))
    evidence = table["evidence"].fillna("").to_numpy(str) if "evidence" in table else np.array("")
    printed, recomputed = (table[name].to_numpy(float) for name in ("printed", "recomputed"))
    tolerance = unit / 2 + 3 * se
    verdict = np.select(
        [
            np.isnan(printed) | np.isnan(recomputed),
            np.abs(printed - recomputed) <= tolerance * (1 + 1e-9),  # a tie rounds either way
            np.broadcast_to(evidence != "", printed.shape),
        ],
        ["not available", "reproduced", "misprint"],
        "differs",
    )
    evidence = np.where(verdict == "misprint", evidence, "")
    used = ["printed", "recomputed", "decimals", "se", "evidence", "tolerance", "verdict"]
    if inconclusive:
        doubts = _doubts(table, unit, se)
        doubtful = (verdict == "reproduced") & (doubts != "")
        verdict = np.where(doubtful, "inconclusive", verdict)
        evidence = np.where(doubtful, doubts, evidence)
        used += ["signed", "tried"]
    return table.drop(columns=used, errors="ignore").assign(
        printed=printed,
        recomputed=recomputed,
        tolerance=tolerance,
        verdict=verdict,
        evidence=evidence,
    )


def agrees(table: pd.DataFrame) -> pd.Series:
    """Whether each number of a comparison lies within its tolerance, conclusively or not."""
    return table["verdict"].isin(["reproduced", "inconclusive"])


def counted_as(table: pd.DataFrame) -> pd.Series:
    """Each row's verdict, or "set apart" where the column ``apart`` gives a reason."""
    if "apart" not in table:
        return table["verdict"]
    return table["verdict"].where(table["apart"].fillna("") == "", "set apart")


def tally(table: pd.DataFrame) -> dict[str, int]:
    """How many rows of a comparison count as each of `VERDICTS`, leaving out zeros."""
    counts = counted_as(table).value_counts()
    return {name: int(counts[name]) for name in VERDICTS if name in counts}


def in_words(counts: Mapping[str, int]) -> str:
    """Counts of verdicts as a phrase, such as "3 reproduced, 2 differ"."""
    plurals = {"misprint": "misprints", "differs": "differ"}
    counted = ((n, plurals.get(name, name) if n > 1 else name) for name, n in counts.items() if n)
    return ", ".join(f"{n:,} {name}" for n, name in counted)
