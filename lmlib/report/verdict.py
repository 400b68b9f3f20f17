"""The step that opens the report: the verdict of `lm.diagnose`, in words."""

from ..memory import Diagnosis
from ..memory.cosines import band
from ..memory.diagnosis import MARGIN, RULED_OUT
from ..series.times import written
from .section import Section, listed
from .subject import Subject

_MEANINGS = {
    "long memory": "The effect of a shock dies out, but slowly, like a power of the lag.",
    "short memory": "The effect of a shock dies out geometrically, or at once.",
    "antipersistent": "Shocks are later undone, as after one difference too many.",
    "trend or shifts": "The level moves, which imitates long memory; none is needed beside it.",
    "unit root": "Shocks are permanent, as in a random walk.",
}
_RIVALS = {
    "antipersistent": "antipersistence",
    "unit root": "a unit root",
    "trend or shifts": "a trend or shifts",
}


def cycles_in_words(cycles: dict[float, int]) -> str:
    """Such as ``a cycle of 12 steps``."""
    periods = listed([f"{period:.5g}" for period in cycles])
    return f"{'cycles' if len(cycles) > 1 else 'a cycle'} of {periods} steps"


def _contest(found: Diagnosis) -> str:
    """The verdict, and how clear it is."""
    table = found.table.rename(index=_RIVALS)
    if found.verdict != "undecided":
        lead = table["BIC"].iloc[1]
        strength = "is less likely but possible" if lead < RULED_OUT else "is clearly worse"
        return (
            f"{found.verdict.capitalize()}. {_MEANINGS[found.verdict]} The best model is "
            f"{table['model'].iloc[0]}. The next explanation, {table.index[1]}, {strength} "
            f"(BIC higher by {lead:,.1f})."
        )
    close = table[table["BIC"] < MARGIN]
    if len(close) == 1:
        return "Undecided. Long memory fits best, but the interval for d takes in a whole number."
    rivals = listed([f"{kind} ({model})" for kind, model in close["model"].items()])
    return f"Undecided. The data do not choose between {rivals}."


def verdict(subject: Subject) -> Section:
    """Long memory against its imitators."""
    section, found = Section(), subject.diagnosis
    removed = f" This is after removing {cycles_in_words(found.cycles)}." * bool(found.cycles)
    section.say("verdict", _contest(found) + removed)
    breaks = [written(when) for when in found.breaks]
    if breaks:
        section.say("breaks", f"In the best model the level shifts at {listed(breaks)}.")
    if (shortest := 2 * len(subject.z) / band(len(subject.z))) > 4:
        section.say("band", f"The contest looks at movements slower than {shortest:.0f} steps.")
    for note in found.notes:
        section.caution("evidence", note)
    cycles = [{"period": period, "harmonics": count} for period, count in found.cycles.items()]
    section.numbers.update(verdict=found.verdict, cycles=cycles, trend=found.trend, breaks=breaks)
    section.tables["contest"] = found.table
    section.show(
        found.plot,
        "The spectrum, without the cycles and any trend or breaks of the best model, and the best "
        "explanations of it. They differ most at the left, where there are fewest points.",
        wide=True,
    )
    k = subject.differences
    section.code = [
        "found = lm.diagnose(x)",
        "z = found.adjusted.dropna().to_numpy()  # without cycles or gaps",
        f"y = np.diff(z - z.mean(), {k})  # stationary" if k else "y = z - z.mean()",
    ]
    return section
