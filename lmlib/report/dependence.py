"""The step on dependence, measured with and without moments."""

import numpy as np
from scipy import stats

from .. import heavy, plots
from ..series import acf, ljung_box
from .section import LEVEL, Section, outcome, p_is
from .subject import Subject


def dependence(subject: Subject) -> Section:
    """The ACF beside the codifference."""
    section, y = Section(), subject.y
    nlags = min(40, len(y) // 4)
    correlations, codifference = acf(y, nlags), heavy.codifference(y, nlags)
    band = 1.96 / np.sqrt(len(y))
    outside = int(np.sum(np.abs(correlations[1:]) > band))
    co_outside = int(np.sum(np.abs(codifference.values[1:]) > codifference.band))
    by_chance = stats.binom.isf(LEVEL, nlags, LEVEL)
    conclusion = {
        (True, True): "Both show dependence.",
        (True, False): "Only the ACF shows more than chance; a few large values may drive it.",
        (False, True): "Only the codifference shows more than chance; outliers sway it less, and "
        "clusters of volatility more.",
        (False, False): "Neither count is beyond chance.",
    }[outside > by_chance, co_outside > by_chance]
    found = subject.diagnosis
    if (found.trend or found.shifts) and outside > by_chance and not subject.differences:
        conclusion = "The movement of the level does that by itself."
    section.say(
        "correlograms",
        f"Of the first {nlags} lags of the {subject.y_noun}, {outside} fall outside the band for "
        f"independent noise in the ACF and {co_outside} in the codifference. {conclusion}",
    )
    lags = min(20, nlags)
    test = ljung_box(y, lags, robust=True)
    section.say(
        "first-lag",
        f"At lag 1 the autocorrelation is {correlations[1]:z.2f} and the codifference "
        f"{codifference.values[1]:z.2f}. The Ljung–Box test of {lags} lags {outcome(test.pvalue)} "
        f"white noise ({p_is(test.pvalue)}). That test allows for changing volatility. The bands "
        "do not, and clusters of volatility by themselves move the codifference.",
    )
    section.numbers.update(acf=correlations, acf_band=band, ljung_box_pvalue=test.pvalue)
    section.numbers.update(codifference=codifference.values, codifference_band=codifference.band)
    section.show(lambda ax: plots.acf(y, nlags, ax=ax), "The sample ACF, with its 95% band.")
    section.show(codifference.plot, "The codifference, which needs no variance, with its 95% band.")
    section.code = [
        f"acf, codifference = lm.acf(y, {nlags}), lm.codifference(y, {nlags})",
        f"white_noise = lm.ljung_box(y, {lags}, robust=True)",
    ]
    return section
