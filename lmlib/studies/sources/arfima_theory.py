"""The table and the formulas that the lecture notes give for ARFIMA processes.

A formula is judged like a printed number. It is evaluated as our copy prints it, at the
parameters of the notes' own figures, and compared to six decimals with `ARFIMA`, which uses none
of these closed forms for its ARMA part. A formula that fails is a misprint only if a stated
correction makes it agree, and each slip is counted once.
Moving-average terms keep the notes' minus sign here.
"""

from collections.abc import Callable
from math import cos, gamma, pi, prod, sin
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import hyp2f1, poch

from ...arfima import ARFIMA
from ...series.checks import FloatArray
from ..catalogue import published
from ..comparison import INHERITED, agrees, compare

D, PHI, THETA = 0.45, 0.8, 0.3
LAG, FREQUENCY, DECIMALS = 5, 1.0, 6

_FACTORIALS = "agrees when the series for F has its factorials"


class Formula(NamedTuple):
    """A formula's value as printed, the library's, and its value after a ``correction``.

    ``apart`` is the reason, if any, for leaving it out of the counts.
    """

    quantity: str
    printed: float
    recomputed: float
    corrected: float = np.nan
    correction: str = ""
    apart: str = ""


def _judge(formulas: list[Formula]) -> pd.DataFrame:
    table = pd.DataFrame(formulas).assign(decimals=DECIMALS)
    mended = agrees(compare(table.assign(printed=table["corrected"])))
    table["evidence"] = table["correction"].where(mended, "")
    return compare(table.drop(columns="correction"), inconclusive=True)


def _factorial(x: float) -> float:
    return gamma(x + 1)


def _constant(sequence: Callable[[int], FloatArray], power: float) -> float:
    """The limit of ``sequence[k] / k**power``, with its term in 1/k extrapolated away."""
    k = 2**16
    values = sequence(2 * k)
    return float(2 * values[2 * k] / (2 * k) ** power - values[k] / k**power)


def _spectral_formulas(
    process: ARFIMA, gain: float, gain_at_zero: float, apart: str = ""
) -> list[Formula]:
    """The printed spectrum and its limit at the origin, given their ARMA factors."""
    small = 1e-7
    inside, near_zero = process.spectrum([FREQUENCY, small])
    return [
        Formula("f(1)", gain * (2 * sin(FREQUENCY / 2)) ** (-2 * D) / (2 * pi), inside),
        Formula(
            "constant of f",
            gain_at_zero,
            near_zero * small ** (2 * D),
            gain_at_zero / (2 * pi),
            "agrees when multiplied by σ²/2π",
            apart,
        ),
    ]


def fractional_noise() -> pd.DataFrame:
    """Example 9.5 of the long-memory notes: ARFIMA(0, 0.45, 0)."""
    process, d, k, f = ARFIMA(d=D), D, LAG, _factorial
    rising = prod(d + j for j in range(k))
    return _judge(
        [
            Formula("ψ₅", f(k + d - 1) / (f(k) * f(d - 1)), process.psi(k)[k]),
            Formula(
                "Γ(d + 5)",
                rising / gamma(d),
                gamma(d + k),
                rising * gamma(d),
                "agrees when multiplied, not divided, by Γ(d)",
            ),
            Formula("constant of ψ", 1 / f(d - 1), _constant(process.psi, d - 1)),
            Formula("π₅", f(k - d - 1) / (f(k) * f(-d - 1)), process.pi(k)[k]),
            Formula("constant of π", 1 / f(-d - 1), _constant(process.pi, -d - 1)),
            *_spectral_formulas(process, 1.0, 1.0),
            Formula("γ₀", f(-2 * d) / f(-d) ** 2, process.acvf(0)[0]),
            Formula("ρ₁", d / (1 - d), process.acf(1)[1]),
            Formula("ρ₅", f(-d) * f(k + d - 1) / (f(d - 1) * f(k - d)), process.acf(k)[k]),
            Formula("constant of ρ", f(-d) / f(d - 1), _constant(process.acf, 2 * d - 1)),
            Formula("φ₅₅", d / (k - d), process.pacf(k)[k]),
        ]
    )


def series_as_printed(a: float, b: float, c: float, z: float) -> float:
    """Our copy's series for F, which omits the factorials. It is NaN unless it terminates."""
    if b > 0 or b != int(b):
        return np.nan  # the terms grow without limit
    k = np.arange(1 - b)
    return float(np.sum(poch(a, k) * poch(b, k) / poch(c, k) * z**k))


def _hypergeometric_formulas(series: Callable[..., float]) -> dict[str, float]:
    """The four formulas of Example 9.6 that contain F, with ``series`` for F."""
    d, phi, j, f = D, PHI, LAG, _factorial
    first, second = series(1, d, 1 - d, phi), series(1, 1 + d, 1 - d, phi)
    return {
        "ψ₅": f(j + d - 1) / (f(j) * f(d - 1)) * series(1, -j, 1 - d - j, phi),
        "γ₀": f(-2 * d) * second / ((1 + phi) * f(-d) ** 2),
        "ρ₁": ((1 + phi**2) * first - 1) / (phi * (2 * first - 1)),
        "constant of ρ": f(-d) * (1 + phi) / (f(d - 1) * (1 - phi) ** 2 * second),
    }


def with_autoregression() -> pd.DataFrame:
    """Example 9.6 of the long-memory notes: ARFIMA(1, 0.45, 0) with φ = 0.8."""
    process, d, phi, j, f = ARFIMA(ar=[PHI], d=D), D, PHI, LAG, _factorial
    printed, corrected = map(_hypergeometric_formulas, (series_as_printed, hyp2f1))

    def with_f(name: str, value: float) -> Formula:
        return Formula(name, printed[name], value, corrected[name], _FACTORIALS, INHERITED)

    # With b = −2 the series ends at the term in z², the last that the notes write out.
    a, b, c = 1, -2, 1 - d
    mended = 1 + a * b / c * phi + a * (a + 1) * b * (b + 1) / (c * (c + 1)) * phi**2 / 2
    gain = 1 / (1 + phi**2 - 2 * phi * cos(FREQUENCY))
    return _judge(
        [
            with_f("ψ₅", process.psi(j)[j]),
            Formula("constant of ψ", 1 / ((1 - phi) * f(d - 1)), _constant(process.psi, d - 1)),
            Formula(
                "π₅",
                f(j - d - 2) / (f(j - 1) * f(-d - 1)) * (1 - phi - (1 + d) / j),
                process.pi(j)[j],
            ),
            Formula("constant of π", (1 - phi) / f(-d - 1), _constant(process.pi, -d - 1)),
            *_spectral_formulas(process, gain, 1 / (1 - phi) ** 2, INHERITED),
            with_f("γ₀", process.acvf(0)[0]),
            with_f("ρ₁", process.acf(1)[1]),
            with_f("constant of ρ", _constant(process.acf, 2 * d - 1)),
            Formula(
                "series for F",
                series_as_printed(a, b, c, phi),
                hyp2f1(a, b, c, phi),
                mended,
                _FACTORIALS,
            ),
        ]
    )


def with_moving_average() -> pd.DataFrame:
    """Example 9.7 of the long-memory notes: ARFIMA(0, 0.45, 1) with 1 - 0.3B.

    Here alone the notes call the moving-average weights π and the autoregressive ones ψ, and say
    so. Each formula is judged as what they say it is, and the rows have our names.
    """
    process, d, theta, j, f = ARFIMA(d=D, ma=[-THETA]), D, THETA, LAG, _factorial
    pi_factor = f(j - d - 1) / (f(j) * f(-d - 1))
    variance_ratio = 1 + theta**2 - 2 * theta * d / (1 - d)
    rho1 = (1 + theta**2) * d * (2 - d) - 2 * theta * (1 - d + d**2)
    rho_limit = f(-d) / f(d - 1) / variance_ratio
    gain = 1 + theta**2 - 2 * theta * cos(FREQUENCY)
    return _judge(
        [
            Formula(
                "ψ₅",
                f(j + d - 2) / ((j - 1) * f(d - 1)) * (1 - theta - (1 + d) / j),
                process.psi(j)[j],
                f(j + d - 2) / (f(j - 1) * f(d - 1)) * (1 - theta - (1 - d) / j),
                "agrees with (j − 1)! and (1 − d)/j",
            ),
            Formula("constant of ψ", (1 - theta) / f(d - 1), _constant(process.psi, d - 1)),
            Formula(
                "π₅",
                pi_factor * series_as_printed(1, -j, 1 + d - j, theta),
                process.pi(j)[j],
                pi_factor * hyp2f1(1, -j, 1 + d - j, theta),
                _FACTORIALS,
                INHERITED,
            ),
            Formula("constant of π", 1 / ((1 - theta) * f(-d - 1)), _constant(process.pi, -d - 1)),
            *_spectral_formulas(process, gain, (1 - theta) ** 2, INHERITED),
            Formula("ρ₁", rho1 / ((1 - d) * (2 - d) * variance_ratio), process.acf(1)[1]),
            Formula(
                "constant of ρ",
                rho_limit * (1 - theta**2),
                _constant(process.acf, 2 * d - 1),
                rho_limit * (1 - theta) ** 2,
                "agrees with (1 − θ)² for 1 − θ²",
            ),
        ]
    )


def acf_table() -> pd.DataFrame:
    """Table 1 of the Spanish notes: two processes whose first autocorrelation is one half."""
    source = published("memoria_larga_acf", text=True)
    lags = source["lag"].to_numpy(int)
    tables = []
    for name, column, process in [
        ("ARFIMA(0,1/3,0)", "arfima_d_one_third", ARFIMA(d=1 / 3)),
        ("AR(1)", "ar1_phi_half", ARFIMA(ar=[0.5])),
    ]:
        printed = source[column].str.replace(r"×10\^\{(.*)\}", r"e\1", regex=True)
        table = pd.DataFrame({"process": name, "lag": lags, "printed": printed})
        tables.append(table.assign(recomputed=process.acf(lags.max())[lags]))
    return compare(pd.concat(tables, ignore_index=True))


ITEMS = {
    "longmemory-example-9.5": fractional_noise,
    "longmemory-example-9.6": with_autoregression,
    "longmemory-example-9.7": with_moving_average,
    "spanish-table-1": acf_table,
}
