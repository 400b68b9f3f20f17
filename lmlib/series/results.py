"""The two shapes in which results are shown: a test, and the summary of a fit."""

import math
import numbers
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

import pandas as pd

#: The columns of a summary's table that hold the uncertainty of the numbers in their row.
_ERRORS = ["se", "std. error", "std. dev."]


def format_number(value: Any, error: Any = None) -> str:
    """Four decimals, two from 10 up, and an exponent for a very small or large number.

    Digits are added where those would stop short of the second digit of a standard ``error``.
    """
    if not isinstance(value, numbers.Real) or isinstance(value, numbers.Integral):
        return str(value)
    size, needed = abs(float(value)), -math.inf
    if isinstance(error, float) and 0 < 1e-14 * size < error < math.inf:
        needed = 1 - math.floor(math.log10(error))  # decimals
    if size == 0 or 1e-3 <= size < 1e7:
        return f"{value:z.{max(needed, 4 if size < 10 else 2)}f}"
    exponent = math.floor(math.log10(size)) if math.isfinite(size) else 0
    return f"{value:.{max(needed + exponent, 3)}e}"


def format_pvalue(pvalue: float) -> str:
    """Four decimals, or an upper bound."""
    return "< 0.0001" if pvalue < 1e-4 else f"{pvalue:.4f}"


@dataclass(frozen=True, repr=False)
class HypothesisTest:
    """The outcome of a statistical test.

    Attributes
    ----------
    name : str
        The test's name.
    statistic, pvalue : float
        The statistic, and the probability under the null of one at least as extreme.
    null, alternative : str
        The two hypotheses, in words.
    details : mapping
        The settings and by-products of this test, such as the number of lags.

    Examples
    --------
    >>> lm.ljung_box([1, 2, 3, 4, 5, 6, 7, 8], lags=1)
    Ljung–Box test
      null         no autocorrelation up to lag 1, and a steady variance
      alternative  some autocorrelation
      statistic    4.4643
      p-value      0.0346
      lags         1
      df           1
    """

    name: str
    statistic: float
    pvalue: float
    null: str
    alternative: str
    details: Mapping[str, Any] = field(default_factory=dict)

    def __repr__(self) -> str:
        rows = {
            "null": self.null,
            "alternative": self.alternative,
            "statistic": self.statistic,
            "p-value": format_pvalue(self.pvalue),
            **self.details,
        }
        return "\n".join([self.name, *_aligned(rows, "  ")])


def _aligned(rows: Mapping[str, Any], indent: str = "") -> list[str]:
    width = max(map(len, rows), default=0)
    return [f"{indent}{key:<{width}}  {format_number(value)}" for key, value in rows.items()]


@dataclass(frozen=True, repr=False, eq=False)
class Summary:
    """The summary of a fit: plain text when printed, an HTML table in a notebook.

    Attributes
    ----------
    title, equation : str
        What was fitted, and the model's equation with its signs.
    facts : mapping
        Single figures, such as the sample size and the log-likelihood.
    table : pandas.DataFrame
        A row for each parameter.
    notes : sequence of str
        Warnings about this fit.

    Examples
    --------
    >>> summary = lm.fit_arfima(lm.datasets.load("nile"), p=0, q=0).summary()
    >>> list(summary.table.index)
    ['d', 'mean', 'sigma2']
    """

    title: str
    equation: str
    facts: Mapping[str, Any]
    table: pd.DataFrame
    notes: Sequence[str] = ()

    def _as_text(self) -> pd.DataFrame:
        rows = []
        for _, row in self.table.astype(object).iterrows():
            error = next((row[name] for name in _ERRORS if name in row), None)
            rows.append([format_number(value, error) for value in row])
        return pd.DataFrame(rows, self.table.index, self.table.columns)

    def __repr__(self) -> str:
        parts = [
            f"{self.title}\n{self.equation}",
            self._as_text().to_string(),
            "\n".join(_aligned(self.facts)),
            "\n".join(textwrap.fill(f"Note: {note}", 79) for note in self.notes),
        ]
        return "\n\n".join(filter(None, parts))

    def as_html(self) -> str:
        """The summary as an HTML fragment, with all text escaped."""
        facts = pd.Series(self.facts, dtype=object).map(format_number).to_frame()
        notes = "".join(f"<p><em>Note:</em> {escape(note)}</p>" for note in self.notes)
        return (
            f'<div class="lmlib-summary"><p><strong>{escape(self.title)}</strong><br>'
            f"{escape(self.equation)}</p>{self._as_text().to_html(border=0)}"
            f"{facts.to_html(border=0, header=False)}{notes}</div>"
        )

    _repr_html_ = as_html
