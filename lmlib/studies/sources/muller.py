"""Müller's (1999) simulation study of five estimators of d: her Tables 5.2.1 to 5.6.1.

A design is ARFIMA(1, d, 0) (``part="ar"``) or ARFIMA(0, d, 1) (``part="ma"``). Its ``coefficient``
keeps her sign, so the polynomial is 1 − coefficient·B in both. Her estimators are ``p`` (Geweke and
Porter-Hudak), ``sp`` (Reisen), and Whittle's on the raw (``W1``, ``W2``) and the smoothed (``W3``)
periodogram. W1 and W2 differ only in the routine for the periodogram, so one run serves both.
"""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
import pandas as pd

from ...arfima import ARFIMA, fit_whittle_batch
from ...memory.regression import gph_kernel, sperio_kernel
from ...series.checks import FloatArray
from ...series.spectral import default_truncation
from ..catalogue import published
from ..comparison import REPEATED, agrees, compare
from ..montecarlo import Experiment, MonteCarlo, monte_carlo

SEED = 1999
#: The most that any of her tables uses; all but the last use 100.
REPLICATIONS = 300
DESIGN = ["part", "d", "coefficient", "n"]
#: The columns that identify a printed bias, with its variance and MSE.
CELL = ["table", *DESIGN, "replications", "parameter", "estimator"]
PERIODOGRAMS = ("raw", "parzen")

_OUTCOMES = {"p": "p", "sp": "sp", "W1": "raw", "W2": "raw", "W3": "parzen"}
_ERRORS = {"bias": "mean_se", "variance": "variance_se", "mse": "mse_se"}
_ROUNDING = 0.5e-4


def printed() -> pd.DataFrame:
    """Every printed cell. Section 5.5 gives no number of replications: we take her usual 100."""
    coefficients = published("muller_arma").assign(parameter="coefficient", replications=100)
    cells = pd.concat([published("muller_d").assign(parameter="d"), coefficients])
    return cells.sort_values("table", kind="stable", ignore_index=True)[[*CELL, *_ERRORS]]


def designs() -> pd.DataFrame:
    """The distinct designs, in the order of the tables."""
    return printed()[DESIGN].drop_duplicates(ignore_index=True)


def orders(part: str) -> tuple[int, int]:
    """The orders p and q."""
    return (1, 0) if part == "ar" else (0, 1)


def process(part: str, d: float, coefficient: float) -> ARFIMA:
    """The process of a design."""
    return ARFIMA(ar=[coefficient], d=d) if part == "ar" else ARFIMA(d=d, ma=[-coefficient])


def smoothed_regression(x: FloatArray) -> FloatArray:
    """Her estimator ``sp`` for each row of ``x``."""
    n = x.shape[-1]
    return sperio_kernel(x, int(np.sqrt(n)), default_truncation(n))


def replicate(
    rng: np.random.Generator, size: int, part: str, d: float, coefficient: float, n: int
) -> dict[str, FloatArray]:
    """Simulate a design exactly, and apply her estimators to the same series.

    Whittle's estimate is the global minimum of her equation (5.1) for d from −0.5 to 0.5.
    """
    x = process(part, d, coefficient).simulate(n, size, rng)
    outcomes = {"p": gph_kernel(x, int(np.sqrt(n))), "sp": smoothed_regression(x)}
    for kind in PERIODOGRAMS:
        fits = fit_whittle_batch(x, *orders(part), periodogram=kind)
        fits = fits[["d", f"{part}1"]].where(fits["converged"])
        outcomes[kind] = fits["d"].to_numpy()
        outcomes[f"{kind} coefficient"] = fits[f"{part}1"].to_numpy() * (1 if part == "ar" else -1)
    return outcomes


def run(experiment: Experiment, replications: int = REPLICATIONS, seed: int = SEED) -> MonteCarlo:
    """Run a batched experiment on every design. The same seed gives the same series."""
    return monte_carlo(experiment, designs(), replications, rng=seed, batched=True)


@cache
def study() -> MonteCarlo:
    """The whole study, run once."""
    return run(replicate)


def beside(result: MonteCarlo, cells: pd.DataFrame) -> pd.DataFrame:
    """A row for each number in ``cells`` that ``result`` recomputes, ready for `compare`.

    The standard error counts both studies, on the hypothesis that hers drew from the same
    distribution of estimates as ours.
    """
    truth = {name: "coefficient" if "coefficient" in name else "d" for name in result.outcomes}
    suffix = np.where(cells["parameter"] == "d", "", " coefficient")
    both = cells.assign(outcome=cells["estimator"].map(_OUTCOMES) + suffix).merge(
        result.summary(truth), on=[*DESIGN, "outcome"], suffixes=("", "_ours")
    )
    inflation = np.sqrt(1 + (both["replications_ours"] - both["failed"]) / both["replications"])
    parts = [
        both[CELL].assign(
            statistic=name,
            printed=both[name],
            recomputed=both[f"{name}_ours"],
            se=both[error] * inflation,
            decimals=4,
        )
        for name, error in _ERRORS.items()
    ]
    table = pd.concat(parts).sort_index(kind="stable")
    return table.dropna(subset="printed").reset_index(drop=True)


def judge(table: pd.DataFrame) -> pd.DataFrame:
    """The ledger's verdict on each row from `beside`."""
    return compare(table.assign(signed=table["statistic"] == "bias"), inconclusive=True)


def implied(cells: pd.DataFrame) -> pd.DataFrame:
    """What each of bias, variance and MSE would be, from the other two printed with it.

    Over R replications, MSE = variance·(R − 1)/R + bias². ``broken`` marks the cells where neither
    this nor her stated MSE = variance + bias² holds, with twice the allowance for rounding.
    """
    bias, variance, mse = (cells[name] for name in _ERRORS)
    shrink = 1 - 1 / cells["replications"]
    slack = 2 * _ROUNDING * (2 + 2 * bias.abs())
    spread, square = mse - bias**2, mse - shrink * variance
    return cells[CELL].assign(
        bias=np.sign(bias) * np.sqrt(square.where(square >= 0)),
        variance=spread.where(spread >= 0) / shrink,
        mse=shrink * variance + bias**2,
        broken=(spread < shrink * variance - slack) | (spread > variance + slack),
    )


def _evidence(table: pd.DataFrame, cells: pd.DataFrame) -> np.ndarray:
    """Why a number may be called a misprint, should it fail to reproduce.

    Either it contradicts the two numbers printed with it, and the value that they imply does
    reproduce; or it is a Whittle bias that would put the mean estimate outside the bounds on d.
    """
    others = implied(cells).melt([*CELL, "broken"], var_name="statistic", value_name="implied")
    table = table.merge(others, how="left", on=[*CELL, "statistic"])
    mended = agrees(compare(table.assign(printed=table["implied"])))
    whittle_bias = table.eval("statistic == 'bias' and parameter == 'd'")
    whittle_bias &= table["estimator"].str.startswith("W")
    return np.select(
        [table["broken"] & mended, whittle_bias & (table["d"] + table["printed"] > 0.5)],
        [
            table["implied"].map("the two numbers printed with it imply {:.4f}".format),
            "the mean estimate would exceed the bound 0.5",
        ],
        "",
    )


def _repeated(table: pd.DataFrame) -> pd.Series:
    """The numbers that stand in an earlier table too.

    Table 5.6.1 quotes two rows, and the row for θ = 0.1 in Table 5.3.4 is a copy of the row for
    θ = −0.1 in Table 5.3.3, or the other way round.
    """
    copied = table.eval("table == '5.3.4' and coefficient == 0.1")
    rows = table.assign(coefficient=table["coefficient"].where(~copied, -0.1))
    return rows.duplicated([*CELL[1:], "statistic", "printed"])


@cache
def _comparison() -> pd.DataFrame:
    cells = printed()
    table = beside(study(), cells)
    apart = np.where(_repeated(table), REPEATED, "")
    return judge(table.assign(apart=apart, evidence=_evidence(table, cells)))


def comparison(table: str | None = None) -> pd.DataFrame:
    """The verdict on every printed number, or on those of one table, such as ``"5.2.1"``."""
    rows = _comparison()
    return rows.copy() if table is None else rows[rows["table"] == table].reset_index(drop=True)


ITEMS: dict[str, Callable[[], pd.DataFrame]] = {
    f"muller-table-{table}": partial(comparison, table) for table in printed()["table"].unique()
}
