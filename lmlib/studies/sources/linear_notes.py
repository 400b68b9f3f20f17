"""The six examples of the linear notes, each a series and the model said to describe it.

The notes print a model and no estimates, so an example gets one verdict. It comes from the method
of their section 6: choose the order by AIC or by BIC, and check the residuals by Ljung–Box.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from ... import datasets
from ...arfima import fit_arfima
from ...memory import adf_kpss
from ...series import ljung_box, log_returns
from ...series.checks import FloatArray
from ..comparison import compare

LEVEL = 0.05
MAX_P = 12
LAGS = 20


@dataclass(frozen=True)
class Claim:
    """ARIMA(p, d, 0), with ``p=None`` where the notes give only ``d``.

    ``words`` is the model as the notes name it, and ``numeral`` whether its order is written out.
    """

    d: int
    p: int | None
    words: str = ""
    numeral: bool = True


CLAIMS = {
    1: Claim(1, None, "I(1)"),
    2: Claim(1, 0, "random walk", numeral=False),
    3: Claim(1, 3, "AR(3)"),
    4: Claim(0, 0, "white noise", numeral=False),
    5: Claim(0, 9, "AR(9)"),
    6: Claim(1, 1, "ARIMA(1,1,0)"),
}


def example_series(number: int) -> pd.Series:
    """The series of an example, on the scale that its claim is taken to be about."""
    load = datasets.load
    name, make = {
        1: ("UK spread", lambda: load("uk_gilt_yield") - load("uk_bill_rate")),
        2: ("dollars to the pound", lambda: load("dollar_sterling")),
        3: ("log FTA index", lambda: np.log(load("fta_all_share"))),
        4: ("Ibovespa return", lambda: log_returns(load("ibovespa_monthly"))),
        5: ("Petrobras return", lambda: log_returns(load("petrobras"))),
        6: ("log ICV", lambda: np.log(load("icv"))),
    }[number]
    return pd.Series(make(), name=name)


def criteria(w: FloatArray) -> pd.DataFrame:
    """How far the AIC and the BIC of AR(0) to AR(12) lie above their own minimum."""
    # `select_order` would leave out the highest orders for the shorter series.
    fits = [fit_arfima(w, p, 0, d=0) for p in range(MAX_P + 1)]
    values = pd.DataFrame([{"AIC": fit.aic, "BIC": fit.bic} for fit in fits]).rename_axis("p")
    return values - values.min()


def _integration(x: FloatArray, d: int) -> dict[str, object]:
    """The notes name no test for d. This is KPSS, with the number of lags that favours them."""
    lags = int(4 * (len(x) / 100) ** 0.25)
    found = 0
    while found <= d and adf_kpss(np.diff(x, found), kpss_lags=lags).kpss.pvalue < LEVEL:
        found += 1
    detail = f"KPSS with {lags} lags"
    return {"check": "d", "detail": detail, "printed": d, "recomputed": found, "tried": True}


def _autoregression(w: FloatArray, p: int) -> dict[str, object]:
    """The claimed order if either criterion picks it, and otherwise the nearer of their choices."""
    chosen = criteria(w).idxmin()
    nearest = min(chosen, key=lambda order: abs(order - p))
    pvalue = ljung_box(fit_arfima(w, p=p, q=0, d=0).resid, LAGS, fitted=p).pvalue
    test = "p < 0.001" if pvalue < 0.001 else f"p = {pvalue:.3f}"
    detail = f"AIC picks {chosen['AIC']}, BIC picks {chosen['BIC']}; Ljung–Box {test}"
    white = pvalue >= LEVEL
    return {"check": "p", "detail": detail, "printed": p, "recomputed": nearest, "white": white}


def judge(x: pd.Series | FloatArray, claim: Claim) -> pd.DataFrame:
    """The verdict on ``claim`` for the series ``x``, as one row.

    ``printed`` is empty where the notes name the model in words alone.
    """
    values = np.asarray(x, dtype=float)
    if claim.p is None:
        row = _integration(values, claim.d)
    else:
        row = _autoregression(np.diff(values, claim.d), claim.p)
    white = row.pop("white", True)
    table = compare(pd.DataFrame([row]).assign(decimals=0), inconclusive=True)
    table.insert(2, "model", claim.words)
    if not white:
        table["verdict"] = "differs"
    if not claim.numeral:
        table["printed"] = np.nan
    return table


def _example(number: int) -> pd.DataFrame:
    return judge(example_series(number), CLAIMS[number])


ITEMS = {f"linear-example-{number}": partial(_example, number) for number in CLAIMS}
