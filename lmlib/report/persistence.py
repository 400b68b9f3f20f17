"""The steps on stationarity, the memory parameter d, and spurious memory.

Each classical test here is fooled by something that the verdict allows for. So its outcome is
given as a fact, and then read in the light of the verdict.
"""

from dataclasses import replace

import pandas as pd

from .. import memory
from ..series.checks import collect_warnings
from .section import LEVEL, Section, listed, outcome, p_is
from .subject import Subject

#: For each verdict: its name in a sentence, and whether the ADF and KPSS tests should reject.
_EXPECTED = {
    "short memory": ("short memory", [(True, False)]),
    "antipersistent": ("antipersistence", [(True, False)]),
    "unit root": ("a unit root", [(False, True)]),
    "long memory": ("long memory, which lies between the two", [(True, True)]),
    "trend or shifts": ("a level that moves", [(True, True), (False, True)]),
    "undecided": ("", []),
}


def stationarity(subject: Subject) -> Section:
    """The ADF and KPSS tests, read as a pair."""
    section, pair = Section(), memory.adf_kpss(subject.z)
    rejects = pair.adf.pvalue < LEVEL, pair.kpss.pvalue < LEVEL
    adf, kpss = outcome(pair.adf.pvalue), outcome(pair.kpss.pvalue)
    cause, expected = _EXPECTED[subject.diagnosis.verdict]
    reading = (
        f", as expected of {cause}."
        if rejects in expected
        else ". These tests know only d = 0 and d = 1, and are swayed by strong short-run "
        "correlation, so the verdict does not rest on them."
    )
    section.say(
        "unit-root",
        f"The ADF test {adf} a unit root ({p_is(pair.adf.pvalue)}) and the KPSS test {kpss} "
        f"stationarity with short memory ({p_is(pair.kpss.pvalue)}){reading}",
    )
    for note in pair.notes:
        section.say("short-series", note)
    if subject.differences:
        section.say(
            "differenced",
            "The series moves too slowly for the methods that need it to be stationary, so they "
            f"are applied below to the {subject.y_noun}.",
        )
    rows = {
        name: {"statistic": test.statistic, "p-value": test.pvalue, "lags": test.details["lags"]}
        for name, test in (("ADF", pair.adf), ("KPSS", pair.kpss))
    }
    section.tables["tests"] = pd.DataFrame.from_dict(rows, orient="index")
    section.numbers.update(
        adf_pvalue=pair.adf.pvalue, kpss_pvalue=pair.kpss.pvalue, differences=subject.differences
    )
    section.code = ["pair = lm.memory.adf_kpss(z)"]
    return section


def meaning_of(verdict: str, lower: float, upper: float) -> tuple[str, str]:
    """What an interval for d adds to a verdict: a word for programs, and a sentence."""
    if verdict == "long memory":
        if round(upper, 2) < 0.5:
            return "long", "It is below 1/2, so the memory is that of a stationary series."
        if lower < 0.5:
            return "borderline", "That leaves open whether the series is stationary (d < 1/2)."
        return "reverting", "It is above 1/2: the series is not stationary, though shocks die out."
    if verdict == "unit root":
        if lower > 1:
            return "above-one", "It is above 1, so even the changes are persistent."
        return "unit-root", "The interval includes 1, the value for a unit root."
    if verdict == "undecided":
        return "unknown", "The interval spans the explanations that are still in the running."
    if upper < 0:
        return "antipersistent", "The whole interval is below 0."
    if verdict == "antipersistent":
        return "weak", "The interval reaches 0, so the evidence is weak."
    return "short", "The interval includes 0, the value for short memory."


def _estimates(subject: Subject) -> pd.DataFrame:
    """Four estimates of the d of ``z``. Three are made on ``y`` and have the differences added."""
    y, k = subject.y, subject.differences
    with collect_warnings():
        found = {
            "Exact local Whittle": (subject.estimate, 0),
            "Local Whittle": (memory.local_whittle(y), k),
            "GPH": (memory.gph(y), k),
            "Smoothed periodogram": (memory.sperio(y), k),
        }
    rows = {
        name: [estimate.d + added, *(end + added for end in estimate.conf_int()), estimate.m]
        for name, (estimate, added) in found.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index", columns=["d", "lower", "upper", "m"])


def _say_agreement(table: pd.DataFrame, found: memory.Diagnosis, section: Section) -> None:
    text = f"Four estimates that use no model run from {table.d.min():z.2f} to {table.d.max():z.2f}"
    lower, upper = found.conf_int()
    if table.lower.max() <= upper and table.upper.min() >= lower:
        section.say("estimators", f"{text}, and each interval overlaps the one above.")
        return
    if found.trend or found.shifts:
        why = "They take the movement of the level for memory, which the estimate above does not."
    else:
        why = "They make no allowance for short-run correlation or noise; the estimate above does."
    section.say("estimators", f"{text}. {why}")


def _say_bandwidth(table: pd.DataFrame, section: Section) -> None:
    table = table.loc[min(15, table.index[-1]) :]  # below that the band is too narrow
    # Many bandwidths are compared, so each gets a 99% interval.
    lower, upper = table.d - 2.58 * table.se, table.d + 2.58 * table.se
    if lower.max() <= upper.min():
        text = f"From {table.index[0]} frequencies up, the local Whittle estimate is steady."
        section.say("bandwidth", text)
        return
    high, low = lower.idxmax(), upper.idxmin()
    first, last = sorted([high, low])
    cause = (
        "Level shifts, a trend, added noise or negative short-run correlation can do this."
        if high < low
        else "Positive short-run correlation or a cycle can do this."
    )
    section.say(
        "bandwidth",
        f"The local Whittle estimate depends on the bandwidth: {table.d[first]:z.2f} with "
        f"{first:,} frequencies, {table.d[last]:z.2f} with {last:,}. {cause} That is why the "
        "verdict compares whole models.",
    )


def memory_parameter(subject: Subject) -> Section:
    """The d of the diagnosis, beside semiparametric estimates at many bandwidths."""
    section, table, k = Section(), _estimates(subject), subject.differences
    found = subject.diagnosis
    d, (lower, upper) = found.d, found.conf_int()
    verdict, meaning = meaning_of(found.verdict, lower, upper)
    parts = {
        "cycle" + "s" * (len(found.cycles) > 1): found.cycles,
        "trend": found.trend,
        "shifts": found.shifts,
    }
    removed = listed([f"the {name}" for name, present in parts.items() if present])
    start = f"Allowing for {removed}, the" if removed else "The"
    interval = f"95% interval {lower:z.2f} to {upper:z.2f}"
    section.say("d", f"{start} estimate of d is {d:z.2f} ({interval}). {meaning}")
    _say_agreement(table, found, section)
    with collect_warnings():  # the smallest bandwidths often end on a boundary
        profile = memory.bandwidth_profile(subject.y)
    added = pd.Series({"d": k, "se": 0, "lower": k, "upper": k})
    profile = replace(profile, table=profile.table + added)
    _say_bandwidth(profile.table, section)
    section.numbers.update(d=d, lower=lower, upper=upper, verdict=verdict)
    section.tables["estimates_of_d"] = table
    section.show(
        profile.plot,
        "The local Whittle estimate of d against the bandwidth. Long memory shows as a level "
        "stretch away from zero.",
        wide=True,
    )
    section.code = [
        "d, interval = found.d, found.conf_int()",
        "estimate = lm.exact_local_whittle(z)",
        "others = lm.local_whittle(y), lm.gph(y), lm.sperio(y)"
        + f"  # add {k} to each d" * bool(k),
        "profile = lm.memory.bandwidth_profile(y)",
    ]
    return section


def _qu_reading(rejects: bool, found: memory.Diagnosis) -> str:
    """What the outcome of Qu's test means, given the verdict."""
    if found.verdict != "undecided" and (found.trend or found.shifts):
        if rejects:
            return "That is what the movement of the level would cause."
        return "It can miss a moving level, above all once the series is differenced."
    if not rejects:
        if found.verdict == "long memory":
            return "That is in keeping with true long memory."
        return "It is a check on apparent long memory, and adds nothing to the verdict here."
    if found.verdict == "undecided":
        return "Shifts or a trend do that, but so do short-run correlation and added noise."
    return (
        "Short-run correlation and noise do that as well as shifts; the verdict weighed them all."
    )


def spurious_memory(subject: Subject) -> Section:
    """Qu's test, and the estimate of d in each half of the sample."""
    section, y, k = Section(), subject.y, subject.differences
    test, found = memory.qu_test(y), subject.diagnosis
    on = f" on the {subject.y_noun}" if k else ""
    section.say(
        "qu",
        f"Qu's test{on} {outcome(test.pvalue)} one value of d for all low frequencies "
        f"({p_is(test.pvalue)}). {_qu_reading(test.pvalue < LEVEL, found)}",
    )
    with collect_warnings():
        first, second = map(memory.local_whittle, (y[: len(y) // 2], y[len(y) // 2 :]))
    differ = abs(first.d - second.d) > 1.96 * (first.se**2 + second.se**2) ** 0.5
    lower = all(half.conf_int()[1] + k < subject.estimate.d for half in (first, second))
    if differ:
        reading = "which differ by more than sampling error; the series may have changed"
    elif lower and (found.trend or found.shifts):
        reading = "both well below that of the whole, as when the level shifts or drifts"
    else:
        reading = "which agree within sampling error"
    section.say(
        "halves",
        f"In the two halves of the sample the local Whittle estimates are {first.d + k:z.2f} and "
        f"{second.d + k:z.2f}, {reading}.",
        caution=differ,
    )
    section.numbers.update(
        qu_statistic=test.statistic, qu_pvalue=test.pvalue, d_halves=[first.d + k, second.d + k]
    )
    section.code = [
        "qu = lm.memory.qu_test(y)",
        "halves = [lm.local_whittle(half) for half in np.split(y, [len(y) // 2])]",
    ]
    return section
