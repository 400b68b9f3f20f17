"""Run the steps in order, and give their results as text, JSON or a web page."""

import json
import os
import platform
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import __version__
from ..arfima import Fit
from ..io.options import Options
from ..memory import Diagnosis
from ..series.checks import collect_warnings, one_of
from ..series.times import written
from . import dependence, model, persistence, quality, tails, verdict
from .section import Section
from .subject import Subject, prepare

STEPS: dict[str, tuple[str, Callable[[Subject], Section]]] = {
    "verdict": ("Verdict", verdict.verdict),
    "checks": ("Data checks", quality.check_data),
    "memory": ("Memory", persistence.memory_parameter),
    "stationarity": ("Stationarity", persistence.stationarity),
    "spurious": ("Spurious memory", persistence.spurious_memory),
    "dependence": ("ACF and codifference", dependence.dependence),
    "model": ("Model and forecast", model.model),
    "tails": ("Tails", tails.tails),
}


@dataclass(frozen=True, repr=False, eq=False)
class Analysis:
    """The report of `analyze`. It prints as a summary, and a notebook shows the whole page.

    Examples
    --------
    >>> report = lm.analyze("nile")
    >>> report.diagnosis.verdict, round(report.fit.process.d, 2)
    ('long memory', 0.4)
    """

    _subject: Subject
    #: Under the keys of `STEPS`.
    _sections: dict[str, Section]

    @property
    def diagnosis(self) -> Diagnosis:
        """The verdict and the contest behind it, from `lmlib.memory.diagnose`."""
        return self._subject.diagnosis

    @property
    def fit(self) -> Fit:
        """The model behind the forecast."""
        return self._subject.choice.fit

    @property
    def code(self) -> str:
        """A script that recomputes the results."""
        blocks = [["import numpy as np", "", "import lmlib as lm"], self._subject.code]
        blocks += [[f"# {STEPS[key][0]}", *s.code] for key, s in self._sections.items() if s.code]
        return "\n\n".join("\n".join(block) for block in blocks) + "\n"

    def to_json(self) -> str:
        """Everything but the figures, as the strict JSON of ``lmlib analyze --json``."""
        subject = self._subject
        document = {
            "source": subject.source,
            "column": subject.reading.column,
            "transform": subject.transform,
            "n": subject.x.count(),
            "first": written(subject.x.index[0]),
            "last": written(subject.x.index[-1]),
            "reading": subject.reading.notes.all,
        }
        for key, section in self._sections.items():
            findings = [finding._asdict() for finding in section.findings]
            document[key] = {"findings": findings, **section.numbers, **section.tables}
        document |= {"code": self.code, "versions": versions()}
        return json.dumps(_plain(document), indent=2, allow_nan=False)

    def to_html(self) -> str:
        """The report as a web page that needs no other file."""
        return self._html(whole=True)

    def _repr_html_(self) -> str:
        return self._html(whole=False)

    def _html(self, whole: bool) -> str:
        """The ``whole`` page, or only its body and styles, to stand inside a notebook."""
        from .page import as_html

        steps = [(key, STEPS[key][0], section) for key, section in self._sections.items()]
        return as_html(
            subject=self._subject, steps=steps, code=self.code, versions=versions(), whole=whole
        )

    def __repr__(self) -> str:
        return "\n".join(summary(self))


def _run(step: Callable[[Subject], Section], subject: Subject) -> Section:
    """One step. If the data defeat it, the section says why and the other steps go on."""
    with collect_warnings() as messages:
        try:
            section = step(subject)
        except ValueError as error:
            section = Section()
            section.caution("not-computed", f"Not computed: {error}.")
    for message in dict.fromkeys(messages):
        section.caution("warning", f"A method warned: {message.rstrip('.')}.")
    return section


def run_steps(
    subject: Subject,
    starting: Callable[[str], object] = lambda title: None,
    reword: Callable[[str], str] = str,
) -> Analysis:
    """Run every step, calling ``starting`` with its title and ``reword`` on each sentence."""
    subject.reading.notes.all[:] = map(reword, subject.reading.notes.all)
    sections = {}
    for key, (title, step) in STEPS.items():
        starting(title)
        section = sections[key] = _run(step, subject)
        section.findings = [one._replace(text=reword(one.text)) for one in section.findings]
    return Analysis(subject, sections)


def analyze(
    x: ArrayLike | os.PathLike[str], *, transform: str = "none", **options: Any
) -> Analysis:
    """Check a series, give a verdict on its memory, fit a model, forecast, and judge its tails.

    This is the report of ``lmlib analyze``. It opens with the verdict of `lmlib.memory.diagnose`.
    Its model has the cycles and trend that were found there, and allows for gaps.

    Parameters
    ----------
    x : array_like, str or path
        A series of at least 50 values, in which NaN is a gap; a file; or a data set's name.
    transform : {"none", "diff", "log", "log-returns", "abs-returns"}
        What to analyse in place of the values.
    **options
        For a file, those of `lmlib.io.read_series`, but for ``gaps``: they are always kept.
        ``column`` also chooses from a DataFrame.

    Examples
    --------
    >>> wind = lm.datasets.load("irish_wind").loc["1975":]
    >>> lm.analyze(wind).diagnosis.cycles
    {365.25: 1}
    """
    for name in options:
        one_of(name, "an option", [field for field in vars(Options()) if field != "gaps"])
    return run_steps(prepare(x, Options(**options), transform))


def versions() -> dict[str, str]:
    """The versions of the software behind the numbers."""
    packages = ("numpy", "scipy", "pandas", "statsmodels", "matplotlib")
    ours = {"lmlib": __version__, "Python": platform.python_version()}
    return ours | {name: version(name) for name in packages}


def summary(analysis: Analysis, width: int = 79) -> list[str]:
    """The lines of a short summary: each step's first finding, and its cautions marked ``!``."""

    def item(text: str, caution: bool = False) -> list[str]:
        mark = "! " if caution else "  "
        return textwrap.wrap(
            text, width, initial_indent=mark, subsequent_indent="  ", break_on_hyphens=False
        )

    subject = analysis._subject
    lines = [f"{subject.source}: {subject.description}", *item(" ".join(subject.reading.notes.all))]
    for key, section in analysis._sections.items():
        lines += ["", STEPS[key][0]]
        for i, finding in enumerate(section.findings):
            if i == 0 or finding.caution or finding.key == "forecast":
                lines += item(finding.text, finding.caution)
    return lines


def _plain(value: Any) -> Any:
    """Lists, dictionaries, text and finite numbers; null stands for a number that is not."""
    if isinstance(value, pd.DataFrame):
        rows = zip(value.index, value.to_dict("records"), strict=True)
        return [{"label": written(key), **_plain(row)} for key, row in rows]
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not np.isfinite(value) else value
