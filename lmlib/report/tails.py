"""The step on the tails of the model's residuals."""

import numpy as np
import pandas as pd
from scipy import stats

from .. import heavy
from ..plots.stable import tail_plot
from ..series.checks import collect_warnings
from ..stable import fit_tail
from .section import Section
from .subject import Subject

_LAWS = {"normal": "normal", "t": "Student t", "stable": "stable"}
_CLEAR = 6  # a difference in BIC that counts as strong evidence


def _tail_sentence(table: pd.DataFrame, df: float, alpha: float) -> tuple[str, str]:
    bic = table["BIC"]
    lead = bic["normal"] - bic.min()
    if lead < _CLEAR:
        return "normal", (
            "The model's residuals show no clear sign of heavy tails: neither a Student t nor a "
            "stable law fits much better than the normal."
        )
    start = "The model's residuals have heavier tails than the normal law allows. "
    t = f"a Student t with {df:.1f} degrees of freedom"
    stable = f"a stable law with alpha = {alpha:.2f}"
    if abs(bic["Student t"] - bic["stable"]) < _CLEAR:
        return "heavy", f"{start}The data do not choose between {t} and {stable}."
    if bic["Student t"] < bic["stable"]:
        variance = "finite" if df > 2 else "infinite, which changing volatility can imitate"
        return "t", f"{start}Of the laws tried, {t} fits best; its variance is {variance}."
    return "stable", (
        f"{start}Of the laws tried, {stable} fits best. That law has infinite variance, but "
        "a good fit does not show that the data do: changing volatility can imitate it."
    )


def _skew(resid: np.ndarray) -> str | None:
    """The side to which quantiles are lopsided about the median, if plainly and beyond chance.

    A third moment would be decided by a few values if the tails are heavy.
    """
    for share, chance in (0.1, 3), (0.025, 10):
        low, middle, high = np.quantile(resid, [share, 0.5, 1 - share])
        if abs(high + low - 2 * middle) > max(0.1, chance / len(resid) ** 0.5) * (high - low):
            return "right" if high + low > 2 * middle else "left"
    return None


def _one_tail(values: np.ndarray) -> tuple[float | None, str]:
    """The index of the upper tail if it is clearly a power, and the tail in words."""
    try:
        with collect_warnings():
            fit = fit_tail(values)
            lower, upper = fit.conf_int().loc["shape"]
    except ValueError:
        return None, "has too few values to judge"
    if lower > 0 and fit.shape > 0:
        span = f"95% interval {1 / upper:.1f} to {1 / lower:.1f}"
        return 1 / fit.shape, f"is heavy, a power of index about {1 / fit.shape:.1f} ({span})"
    return None, "is light" if upper < 0 else "is not clearly heavier than an exponential one"


def _tied(values: np.ndarray) -> float:
    return float(np.unique(values, return_counts=True)[1].max() / len(values))


def tails(subject: Subject) -> Section:
    """Normal, Student t and stable laws, fitted to the residuals of the model."""
    section = Section()
    # A filter hides ties, so they are first counted in the series, or in its changes.
    values = np.diff(subject.choice.x.dropna(), subject.differences)
    noun = "changes" if subject.differences else subject.noun
    if (tied := _tied(values)) > 0.25:
        text = f"{tied:.0%} of the {noun} share one value, so no continuous law describes them."
        section.say("tails", text)
        section.numbers["verdict"] = "tied"
        return section
    y = subject.choice.residuals
    with collect_warnings():  # on normal data the heavy laws end at their normal limits
        fits = {name: heavy.fit_heavy(y, p=0, innovations=law) for law, name in _LAWS.items()}
    rows = [(fit.loglik, fit.bic) for fit in fits.values()]
    table = pd.DataFrame(rows, list(fits), ["log-likelihood", "BIC"])
    df, alpha = fits["Student t"].params["df"], fits["stable"].params["alpha"]
    scores = stats.zscore(y / np.abs(y).max())
    skewness, kurtosis = np.mean(scores**3), np.mean(scores**4) - 3
    verdict, sentence = _tail_sentence(table, df, alpha)
    if side := _skew(y):  # a symmetric law misjudges these, so each tail is judged on its own
        (upper_index, upper), (lower_index, lower) = _one_tail(y), _one_tail(-y)
        verdict = "skewed"
        sentence = (
            f"The model's residuals are skewed to the {side}. The upper tail {upper}. The lower "
            f"tail {lower}."
        )
        section.numbers.update(upper_index=upper_index, lower_index=lower_index)
    section.say("tails", sentence)
    if (tied := _tied(y)) > 0.05 and tied * len(y) > 20:
        text = f"{tied:.0%} of the residuals share one value, which can distort the fitted laws."
        section.caution("ties", text)
    far = int(np.sum(np.abs(scores) > 3))
    section.say(
        "moments",
        f"The skewness is {skewness:z.2f} and the excess kurtosis {kurtosis:z.2f}. Beyond "
        f"three standard deviations lie {far:,} of {len(y):,} "
        f"residuals, where the normal law expects {2 * stats.norm.sf(3) * len(y):.1f}. The fits "
        "ignore changes of volatility, which also make tails heavy.",
    )
    section.numbers.update(
        verdict=verdict, skewness=skewness, excess_kurtosis=kurtosis, t_df=df, stable_alpha=alpha
    )
    section.tables["fitted_laws"] = table
    laws = {name: (fit.law, fit.params["mean"]) for name, fit in fits.items()}
    section.show(
        lambda ax: tail_plot(y, laws, ax=ax),
        "The share of the residuals beyond each distance from their median, and the same under "
        "each fitted law. A tail that follows a power law is a straight line.",
        wide=True,
    )
    section.code = [
        "resid = fit.resid.dropna().to_numpy()",
        f"laws = {{law: lm.fit_heavy(resid, p=0, innovations=law) for law in {tuple(_LAWS)}}}",
    ]
    if side and len(y) > 100:
        section.code.append("tails = lm.fit_tail(resid), lm.fit_tail(-resid)")
    return section
