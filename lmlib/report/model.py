"""The step that describes the selected model, checks its residuals and forecasts from it."""

import numpy as np
import pandas as pd
from scipy import stats

from .. import plots
from ..series import ljung_box
from ..series.times import written
from .section import LEVEL, Section, listed, p_is
from .selection import Choice
from .subject import Subject
from .verdict import cycles_in_words


def _name(p: int, d: int | None, q: int) -> str:
    if d is None:
        return f"ARFIMA({p},d,{q})"
    return f"ARIMA({p},{d},{q})" if d else f"ARMA({p},{q})"


def _ranking(choice: Choice) -> pd.DataFrame:
    rows = {
        _name(p, choice.options["d"], q): (fit.process.d, fit.loglik, fit.bic)
        for (p, q), fit in choice.selection.fits.items()
    }
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["d", "log-likelihood", "BIC"])
    return table.sort_values("BIC", kind="stable")


def _say_choice(subject: Subject, table: pd.DataFrame, section: Section) -> None:
    (x, options, _), fit, found = subject.choice, subject.choice.fit, subject.diagnosis
    d, parts = options["d"], []
    if "trend" in options:
        parts.append(f"a {'linear' if options['trend'] == 1 else 'quadratic'} trend")
    if "cycles" in options:
        parts.append(cycles_in_words(options["cycles"]))
    if "seasonal" in options:
        parts.append(f"a seasonal AR term at lag {options['seasonal'][-1]}")
    text = f"For forecasting, BIC selects {table.index[0]}"
    text += f" with {listed(parts)}." if parts else "."
    if d is None:
        text += f" Its d is {fit.process.d:z.2f}."
    elif d and found.verdict == "trend or shifts":
        text += " It takes a difference so that forecasts follow the latest level."
    section.say("model", text)
    if close := list(table.index[1:][table["BIC"].iloc[1:] < table["BIC"].iloc[0] + 2]):
        section.say("rivals", f"Within 2 of the lowest BIC, and so as plausible: {listed(close)}.")
    for note in fit.notes:
        section.caution("fit-warning", f"About this fit: {note.rstrip('.')}.")
    lower, upper = found.conf_int()
    if d is None and not lower - 0.05 <= fit.process.d <= upper + 0.05:
        section.caution(
            "disagreement",
            "The model's d is outside the interval given under Memory. It serves the next few "
            "steps, over which AR and MA terms and d can stand in for one another. Do not read it "
            "as the memory of the series, or forecast far ahead with it.",
        )
    if len(x) < len(subject.x):
        stretch = f"the latest {x.count():,} values, from {written(x.index[0])}"
        section.caution("latest", f"The models were fitted to {stretch}.")


def _say_diagnostics(choice: Choice, returns: bool, section: Section) -> None:
    resid, test = choice.residuals, choice.fit.ljung_box()
    sizes = ljung_box(np.abs(resid - np.median(resid)), min(20, len(resid) // 5))
    if test.pvalue < LEVEL:
        section.caution(
            "residuals",
            f"The residuals are still correlated (Ljung–Box {p_is(test.pvalue)}), so the model "
            "may miss something. Changing volatility also upsets this test.",
        )
    else:
        text = f"The residuals show no clear correlation (Ljung–Box {p_is(test.pvalue)})."
        section.say("residuals", text)
    if sizes.pvalue < LEVEL:
        advice = " To study the volatility, use transform='abs-returns'." if returns else ""
        section.caution(
            "volatility",
            f"Large residuals come in clusters ({p_is(sizes.pvalue)}), which the model ignores: "
            f"its intervals are too wide in calm periods and too narrow in rough ones.{advice}",
        )
    section.numbers.update(ljung_box_pvalue=test.pvalue, volatility_pvalue=sizes.pvalue)


def _say_shocks(resid: np.ndarray, section: Section) -> None:
    """The step on tails gives the verdict. This is what it means for the forecast."""
    scores = resid / resid.std()
    kurtosis, test = stats.kurtosis(scores), stats.kurtosistest(scores, alternative="greater")
    if test.pvalue < 0.001 and kurtosis > 1:
        section.caution(
            "shocks",
            f"The residuals have an excess kurtosis of {kurtosis:z.1f} ({p_is(test.pvalue)}), "
            "so normal intervals understate the chance of an extreme value. lm.fit_heavy allows "
            "for this.",
        )
    section.numbers.update(residual_kurtosis=kurtosis, kurtosis_pvalue=test.pvalue)


def _say_forecast(choice: Choice, forecast: pd.DataFrame, section: Section) -> None:
    digits = int(np.clip(2 - np.floor(np.log10(forecast["se"].iloc[0])), 0, 300))
    mean, lower, upper = (
        f"{value:z.{digits}f}" if digits < 9 and abs(value) < 1e15 else f"{value:.6g}"
        for value in forecast[["mean", "lower", "upper"]].iloc[0]
    )
    inside = np.mean(np.abs(choice.residuals) <= 1.96 * np.sqrt(choice.fit.process.sigma2))
    section.say(
        "forecast",
        f"The forecast one step ahead ({written(forecast.index[0])}) is {mean}, with "
        f"a 95% interval of {lower} to {upper}. The interval assumes normal errors and a known "
        f"model; in the sample, {inside:.1%} of the one-step errors were within such limits.",
    )


def model(subject: Subject) -> Section:
    """The model that the verdict calls for, its residuals and its forecast."""
    section, choice = Section(), subject.choice
    x, fit, table = choice.x.rename(subject.noun), choice.fit, _ranking(choice)
    horizon = min(20, len(x) // 10)
    _say_choice(subject, table, section)
    _say_diagnostics(choice, subject.transform == "log-returns", section)
    _say_shocks(choice.residuals, section)
    forecast = fit.forecast(horizon)
    _say_forecast(choice, forecast, section)
    if x.min() >= 0 > forecast["lower"].min():
        text = f"The forecast intervals reach below zero, though none of the {subject.noun} do."
        section.caution("negative", f"{text} A normal law suits them poorly.")
    section.say("equation", f"The model is {fit.summary().equation}.")
    best = table.index[0]
    section.numbers.update(name=best, order=fit.order, bic=fit.bic, converged=fit.converged)
    estimates = pd.DataFrame({"estimate": fit.params, "se": fit.bse}).join(fit.conf_int())
    section.tables["parameters"] = estimates.drop(index=list(fit.fixed))
    section.tables["best_models"] = table.head(6)
    section.tables["forecast"] = forecast
    section.show(
        fit.plot_diagnostics,
        "The residuals should look like even noise.",
        "Their ACF should stay within the band.",
        "Points off the line show tails that are not normal.",
        "P-values below the line show correlation left over.",
    )
    section.show(
        lambda ax: plots.forecast(x, forecast, last=6 * horizon, ax=ax),
        f"The latest values and the forecast for {horizon} steps, with 95% intervals.",
        wide=True,
    )
    part = f"x.iloc[-{len(x)}:]" if len(x) < len(subject.x) else "x"
    options = ", ".join(f"{name}={value!r}" for name, value in choice.options.items())
    section.code = [
        f"fit = lm.select_order({part}, {options}).best",
        "residual_test = fit.ljung_box()",
        f"forecast = fit.forecast({horizon})",
    ]
    return section
