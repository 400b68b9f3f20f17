"""Tables 2 to 12 of Torres: the daily returns of the steelmaker Usiminas."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats

from ...series import ljung_box
from ...series.checks import FloatArray
from ...stable import Stable, fit_stable
from ..catalogue import published
from ..comparison import REPEATED, compare
from .normality import normality_tests
from .usiminas_estim import likelihood_from_start, one_pass_koutrouvelis
from .usiminas_fits import INNOVATIONS, MODELS, R_ARMA_3_1, published_fit, published_returns
from .usiminas_quantiles import tabulated_mcculloch

Cell = tuple[str, str]  # a row and a quantity

_LAW = ("alpha", "beta", "scale", "loc")
_HALF_UNIT = 0.005  # of the criteria's last printed digit


def printed(table: int) -> dict[Cell, str]:
    """The numbers of a table as text. It is empty for Table 10, which our copy lacks."""
    rows = published("torres_usiminas", text=True)
    rows = rows[rows["table"] == str(table)]
    return rows.set_index(["row", "quantity"])["value"].to_dict()


def _judge(
    in_print: Mapping[Cell, str],
    recomputed: Mapping[Cell, float],
    **columns: Mapping[Cell, float | str | bool],
) -> pd.DataFrame:
    """``columns`` are further ones for `compare`, or to describe a cell."""
    cells = list({**recomputed, **in_print})
    table = pd.DataFrame(cells, columns=["row", "quantity"])
    for name, values in {**columns, "printed": in_print, "recomputed": recomputed}.items():
        absent = "" if name in ("apart", "evidence") else np.nan
        table[name] = [values.get(cell, absent) for cell in cells]
    return compare(table, inconclusive=True)


def _in_row(row: str, values: Mapping[str, float]) -> dict[Cell, float]:
    return {(row, name): value for name, value in values.items()}


def describe(x: FloatArray) -> dict[str, float]:
    """Table 2's statistics. Skewness and excess kurtosis standardise with the divisor n − 1."""
    z = stats.zscore(x, ddof=1)
    return {
        "min": x.min(),
        "max": x.max(),
        "mean": x.mean(),
        "median": float(np.median(x)),
        "sd": x.std(ddof=1),
        "kurtosis": np.mean(z**4) - 3,
        "skewness": np.mean(z**3),
        "n": len(x),
    }


def summary_table() -> pd.DataFrame:
    in_print, values = printed(2), describe(published_returns())
    row, evidence = "log returns", {}
    if f"{values['kurtosis'] / 10:.4f}" == in_print[row, "kurtosis"]:
        evidence[row, "kurtosis"] = "the digits agree; the decimal point is one place out"
    if f"{values['mean']:.8f}".startswith(in_print[row, "mean"]):
        evidence[row, "mean"] = "the digits are cut off, not rounded"
    return _judge(in_print, _in_row(row, values), evidence=evidence)


def normality_table() -> pd.DataFrame:
    tests = normality_tests(published_returns(), rng=3)
    p_values = {(test, "p_value"): "0.00" for test in tests.index}  # all four print alike
    return _judge(printed(3) | p_values, tests.stack().to_dict())


def estimated_laws() -> dict[str, Stable]:
    """Each row of Table 4, made as her software made it. The Estim rows are in S1."""
    x = published_returns()
    return {
        "Koutrouvelis (Estim)": one_pass_koutrouvelis(x),
        "ML (Estim)": likelihood_from_start(x),
        "ML (stableFit)": fit_stable(x).law.to("S0"),
        "McCulloch (stableFit)": tabulated_mcculloch(x),
    }


def _by_cell(laws: Mapping[str, Stable]) -> dict[Cell, float]:
    return {(row, name): getattr(law, name) for row, law in laws.items() for name in _LAW}


def estimator_table() -> pd.DataFrame:
    """The column ``lmlib`` is what `fit_stable` gives by the same method, carried to its end.

    The printed running times belong to another computer, and are left out.
    """
    x, laws = published_returns(), estimated_laws()
    ours = {
        "Koutrouvelis (Estim)": fit_stable(x, "koutrouvelis").law,
        "ML (Estim)": laws["ML (stableFit)"].to("S1"),
        "ML (stableFit)": laws["ML (stableFit)"],
        "McCulloch (stableFit)": fit_stable(x, "mcculloch").law.to("S0"),
    }
    values = _by_cell(laws)
    in_print = {cell: text for cell, text in printed(4).items() if cell in values}
    # She does not say in which parameterisation she ran Estim, so both were tried.
    tried = {(row, "loc"): True for row in laws if "Estim" in row}
    return _judge(in_print, values, lmlib=_by_cell(ours), tried=tried)


def block_means(x: FloatArray, days: int) -> FloatArray:
    """Means of successive blocks that do not overlap; an incomplete last one is dropped."""
    return x[: len(x) // days * days].reshape(-1, days).mean(axis=1)


def aggregation_table() -> pd.DataFrame:
    x, values = published_returns(), {}
    for days in range(1, 9):
        means = block_means(x, days)
        values[f"{days}-day means", "n"] = float(len(means))
        values[f"{days}-day means", "alpha"] = tabulated_mcculloch(means).alpha
    # The daily means are the returns themselves, whose n and α are in Tables 2 and 4.
    repeated = {("1-day means", name): REPEATED for name in ("n", "alpha")}
    return _judge(printed(5), values, apart=repeated)


def criteria(loglik: float, k: int, n: int) -> dict[str, float]:
    """The AIC with ``k`` = p + q + 2 parameters, and the BIC with the p + q + 1 of her (1.9)."""
    return {"aic": -2 * loglik + 2 * k, "bic": -2 * loglik + (k - 1) * np.log(n)}


def _wrong_sign(in_print: float, name: str, loglik: float, k: int, n: int) -> str:
    """The evidence that a criterion was computed with +2ℓ for −2ℓ, if it was."""
    matches = abs(in_print - criteria(-loglik, k, n)[name]) <= _HALF_UNIT
    return "twice the log-likelihood is added, not subtracted" if matches else ""


def fit_table(table: int, model: str) -> pd.DataFrame:
    """The column ``lmlib`` holds the maximum where R's ``arima`` stopped short of it."""
    x, in_print = published_returns(), printed(table)
    values: dict[Cell, float] = {}
    maximum: dict[Cell, float] = {}
    evidence: dict[Cell, str] = {}
    for innovations in INNOVATIONS:
        fit, row = published_fit(model, innovations), f"{model} {innovations}"
        found = fit.coefficients | criteria(fit.loglik, fit.nparams, len(x))
        if row == "ARMA(3,1) normal":
            maximum = _in_row(row, found)
            found = dict(zip(fit.coefficients, [*R_ARMA_3_1.ar, *R_ARMA_3_1.ma], strict=True))
            found |= criteria(R_ARMA_3_1.loglik(x), fit.nparams, len(x))
        found["mse"] = float(np.mean(fit.resid**2))
        values |= _in_row(row, found)
        for name in ("aic", "bic") if in_print else ():
            criterion = float(in_print[row, name])
            evidence[row, name] = _wrong_sign(criterion, name, fit.loglik, fit.nparams, len(x))
    beside = {"lmlib": maximum} if maximum else {}
    return _judge(in_print, values, evidence=evidence, **beside)


def ljung_box_table(model: str) -> pd.DataFrame:
    """As in print, no degrees of freedom are given up for the fitted coefficients."""
    table = published("torres_ljung_box", text=True).rename(columns={"p_value": "printed"})
    table = table[table["model"] == model].astype({"lag": int}).reset_index(drop=True)
    recomputed = [
        ljung_box(published_fit(model, innovations).resid, lag).pvalue
        for innovations, lag in zip(table["innovations"], table["lag"], strict=True)
    ]
    return compare(table[["innovations", "lag", "printed"]].assign(recomputed=recomputed))


def kolmogorov_smirnov_table() -> pd.DataFrame:
    """As in print, each fitted law is treated as if it had been known in advance."""
    values = {}
    for model in MODELS:
        for innovations in INNOVATIONS:
            fit = published_fit(model, innovations)
            test = stats.kstest(fit.resid, fit.law.cdf, method="asymp")
            values[f"{model} {innovations}", "ks_p_value"] = test.pvalue
    return _judge(printed(12), values)


ITEMS: dict[str, Callable[[], pd.DataFrame]] = {
    "torres-table-2": summary_table,
    "torres-table-3": normality_table,
    "torres-table-4": estimator_table,
    "torres-table-5": aggregation_table,
    "torres-table-6": partial(fit_table, 6, "ARMA(3,1)"),
    "torres-table-7": partial(ljung_box_table, "ARMA(3,1)"),
    "torres-table-8": partial(fit_table, 8, "AR(1)"),
    "torres-table-9": partial(ljung_box_table, "AR(1)"),
    "torres-table-10": partial(fit_table, 10, "ARMA(1,1)"),
    "torres-table-11": partial(ljung_box_table, "ARMA(1,1)"),
    "torres-table-12": kolmogorov_smirnov_table,
}
