"""The simulation study of Torres (2016), section 4.2.2 and appendix D: Tables 1, 13, 14 and 15.

Four MA(2) models are driven by symmetric stable noise of scale 1. The real part of the sample
codifference at lags 1 to 3 is averaged over each of 28 sets of points s, with equal or exponential
weights, and the tables give its mean and mean absolute deviation (MAD) for the best set.
"""

from functools import cache, partial
from itertools import product

import numpy as np
import pandas as pd

from ...arfima import ARFIMA
from ...heavy import batch_codifference, codifference_weights, theoretical_codifference
from ...series.checks import FloatArray
from ...stable import Stable
from ..catalogue import published
from ..comparison import COINCIDENCE, REPEATED, TRIVIAL, compare

SEED = 2016
REPLICATIONS = 1000
MODELS = {"M1": (2.0, 1.111), "M2": (-1.0, 0.5), "M3": (0.55, 0.05), "M4": (-0.4, 0.7)}
TABLES = {1: "M1", 13: "M2", 14: "M3", 15: "M4"}
SIZES = (100, 1000)
ALPHAS = (2.0, 1.8, 1.5, 1.3, 1.0, 0.8, 0.5)
WEIGHTS = ("equal", "exponential")
LAGS = (1, 2, 3)
DESIGNS = tuple(product(MODELS, SIZES, ALPHAS))

Key = tuple[str, int, float, str, int]  # model, n, alpha, weights, lag

_HUNDREDTHS = (
    *([1], [10], [20], [30], [50], [100]),
    *([1, 10], [1, 20], [1, 50], [1, 100], [10, 20], [10, 50], [10, 100], [50, 100]),
    *([1, 10, 20], [1, 10, 50], [1, 10, 100], [10, 20, 30], [10, 30, 50], [1, 50, 100]),
    *([10, 50, 100], range(10, 51, 10), range(10, 101, 10), range(1, 22, 5), range(1, 21)),
    *(range(1, 11), range(11, 21), range(50, 101, 5)),
)
#: The sets of points, under the source's numbers.
SETS = {number: tuple(h / 100 for h in s) for number, s in enumerate(_HUNDREDTHS, 1)}
_POINTS = np.unique(np.concatenate(list(SETS.values())))


def theory(model: str, alpha: float) -> FloatArray:
    """I(1), I(2) and I(3)."""
    return theoretical_codifference([1, *MODELS[model]], 3, alpha)[1:]


def theory_without_bars(model: str, alpha: float) -> FloatArray:
    """`theory` with the absolute value left off the later weight of each pair.

    It is NaN where a negative weight is raised to a fractional power.
    """
    psi = np.r_[1, MODELS[model], 0, 0, 0]
    early, late = psi[:3], np.lib.stride_tricks.sliding_window_view(psi, 3)
    with np.errstate(invalid="ignore"):
        tau = (late**alpha + abs(early) ** alpha - abs(late - early) ** alpha).sum(axis=1)
    return tau[1:] / tau[0]


def series(model: str, n: int, alpha: float) -> FloatArray:
    """The replications of one design, which has a stream of random numbers to itself."""
    rng = np.random.default_rng([SEED, DESIGNS.index((model, n, alpha))])
    return ARFIMA(ma=MODELS[model]).simulate(n, REPLICATIONS, rng, Stable(alpha))


@cache
def _at_each_point(model: str, n: int, alpha: float) -> FloatArray:
    return batch_codifference(series(model, n, alpha), 3, _POINTS)[..., 1:].real.copy()


def estimates(model: str, n: int, alpha: float, weights: str, number: int) -> FloatArray:
    """The estimates from set ``number``: a row for each replication, a column for each lag."""
    s = SETS[number]
    chosen = _at_each_point(model, n, alpha)[:, np.searchsorted(_POINTS, s)]
    return codifference_weights(s, weights) @ chosen


def study() -> pd.DataFrame:
    """Every design, weighting, set and lag: the ``theory``, and the ``mean`` and ``mad``.

    All the sets and both weightings of a design are applied to the same series.
    """
    rows = []
    for model, n, alpha in DESIGNS:
        truth = theory(model, alpha)
        for weights, number in product(WEIGHTS, SETS):
            values = estimates(model, n, alpha, weights, number)
            lags = zip(LAGS, truth, values.mean(0), abs(values - truth).mean(0), strict=True)
            rows += [(model, n, alpha, weights, number, *lag) for lag in lags]
    columns = ["model", "n", "alpha", "weights", "set", "lag", "theory", "mean", "mad"]
    return pd.DataFrame(rows, columns=columns)


def printed() -> pd.DataFrame:
    """The four tables as text, with the number of each row's ``set``."""
    table = published("torres_codifference", text=True)
    numbers = {points: number for number, points in SETS.items()}
    table["set"] = [numbers[tuple(map(float, s.split()))] for s in table["s"]]
    table = table.astype({"n": int, "alpha": float, "lag": int})
    table = table.set_index(["model", "n", "alpha", "weights", "lag"])
    return table[["set", "theory", "mean", "mad"]]


def recompute(
    key: Key, number: int, quantity: str, truth: FloatArray | None = None
) -> dict[str, float]:
    """A cell's value, and the standard error of its difference from an equally large study.

    ``quantity`` is "theory", "mean" or "mad", and ``truth`` replaces the values of `theory`.
    """
    model, n, alpha, weights, lag = key
    target = (theory(model, alpha) if truth is None else truth)[lag - 1]
    if quantity == "theory":
        return {"recomputed": target, "se": 0.0}
    values = estimates(model, n, alpha, weights, number)[:, lag - 1]
    if quantity == "mad":
        values = abs(values - target)
    return {"recomputed": values.mean(), "se": values.std(ddof=1) * np.sqrt(2 / len(values))}


def listed_by_weights(key: Key) -> Key:
    """The row that stands in this one's place if rows are listed by weights, then by alpha."""
    model, n, alpha, weights, lag = key
    place = list(product(ALPHAS, WEIGHTS)).index((alpha, weights))
    weights, alpha = list(product(WEIGHTS, ALPHAS))[place]
    return model, n, alpha, weights, lag


def _agrees(text: str, found: dict[str, float]) -> bool:
    """Whether `compare` accepts a printed number, read to four decimals."""
    cell = pd.DataFrame([{"printed": float(text), "decimals": 4, **found}])
    return compare(cell)["verdict"][0] == "reproduced"


def _is_reordered(rows: dict[Key, dict], model: str, n: int) -> bool:
    """Whether every printed I(2) of a block is that of the row from `listed_by_weights`."""
    keys = [(model, n, alpha, "equal", 2) for alpha in ALPHAS]
    return all(
        key in rows and _agrees(rows[key]["theory"], recompute(listed_by_weights(key), 1, "theory"))
        for key in keys
    )


def _origin(rows: dict[Key, dict], key: Key) -> tuple[Key, int] | None:
    """The design and the set behind a row whose printed I(k) shows it to be misplaced."""
    model, n, alpha, weights, lag = key
    if lag > 1 and _is_reordered(rows, model, n):
        source = listed_by_weights(key)
        return None if source == key else (source, rows[source]["set"])
    if alpha != ALPHAS[0] and lag < 3:
        above = (model, n, ALPHAS[ALPHAS.index(alpha) - 1], weights, lag)
        if above in rows and rows[key]["theory"] == rows[above]["theory"]:
            return above, rows[key]["set"]
    return None


def _evidence(rows: dict[Key, dict], key: Key, quantity: str) -> str:
    """The slip, of three kinds, that accounts for a cell that is not reproduced; or nothing."""
    model, n, alpha, weights, lag = key
    row, first = rows[key], rows[model, n, alpha, weights, 1]
    text = row[quantity]

    if lag > 1 and quantity != "theory" and all(row[q] == first[q] for q in ("mean", "mad")):
        return "repeats lag 1"

    if _agrees(text, recompute(key, row["set"], quantity, theory_without_bars(model, alpha))):
        return "absolute value left out of I(k)"

    if origin := _origin(rows, key):
        source, number = origin
        if _agrees(text, recompute(source, number, quantity)):
            return f"belongs to α = {source[2]:g}, {source[3]} weights"
    return ""


def _apart(rows: dict[Key, dict], key: Key, quantity: str, agrees: bool) -> str:
    """Why a cell is left out of the counts, if it is."""
    model, n, alpha, weights, lag = key
    if not agrees:
        return ""
    if quantity == "theory" and lag == 3:
        return TRIVIAL
    if _origin(rows, key):
        return COINCIDENCE
    shorter = rows.get((model, SIZES[0], alpha, weights, lag))
    if quantity == "theory" and n != SIZES[0] and shorter:
        # I(k) does not depend on n, so each half of a table prints it.
        return REPEATED if float(shorter["theory"]) == float(rows[key]["theory"]) else ""
    return ""


def judge(table: pd.DataFrame) -> pd.DataFrame:
    """Compare with the study the rows of `printed` that belong to one model."""
    rows, cells = table.to_dict("index"), []
    for key, row in rows.items():
        _, n, alpha, weights, lag = key
        # The theoretical value is printed once for the two weightings.
        for quantity in ("theory", "mean", "mad") if weights == "equal" else ("mean", "mad"):
            text, found = row[quantity], recompute(key, row["set"], quantity)
            cell = {"n": n, "alpha": alpha, "weights": weights, "set": row["set"], "lag": lag}
            cell |= {"quantity": quantity, "printed": float(text), **found}
            # The tables have four decimals or five, and write an exact zero as 0.
            cell["decimals"] = max(4, len(str(text).partition(".")[2]))
            agrees = _agrees(text, found)
            cell |= {"signed": quantity == "mean", "apart": _apart(rows, key, quantity, agrees)}
            if pd.notna(text) and not agrees:
                cell["evidence"] = _evidence(rows, key, quantity)
            cells.append(cell)
    return compare(pd.DataFrame(cells), inconclusive=True)


def _table(model: str) -> pd.DataFrame:
    return judge(printed().loc[[model]])


ITEMS = {f"torres-table-{number}": partial(_table, model) for number, model in TABLES.items()}
