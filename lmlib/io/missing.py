"""Codes for a missing value: those that a file declares, and those that only look like one."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ..series.checks import FloatArray
from .notes import Notes

_MISSING = (
    r"(?:missing|no[ _-]?(?:data|value|observ|measure|record|report)|unavailable|undef|absent"
    r"|not? (?:available|measured|observed|recorded|reported)|fill[ _]?value|invalid|sentinel"
    r"|bad[ _](?:data|value|flag)|\b(?:gaps?|null|na|nan|n/a)\b|manquant|lacune"
    r"|fehl(?:wert|end|ken)|ausente|falta|falha|sin dato|sem dado|mancant|ontbre"
    r"|brak |пропус|欠測|缺测)"
)
_NUMBER = r"(?<![\w.])(?P<code>[-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)(?![\w%]|\.\d)"
_DEFINITIONS = (
    rf"{_MISSING}[^\d;.]{{0,50}}?(?:[=:]|\b(?:by|as|is|are|to|with|code|value|flag))"
    rf"[\s\"'(]*{_NUMBER}",
    rf"{_NUMBER}[\"')\s]*(?:[=:]|(?:mean|indicate|denote|mark|represent|signifie|stand)s?\b"
    rf"|is\b|are\b|for\b|if\b|when\b)[a-z\s\"']{{0,30}}{_MISSING}",
)
_TALLY = r"number of|count|total|(?:s|ing|data)\s*:"  # "Missing values: 0" defines nothing
_LETTERS = re.compile(r"[(\[]?(?![Ii]nf|INF)(?:[A-Za-z]{1,3}|[A-Z]{4})[)\]]?")


def is_letter_code(cell: str) -> bool:
    """Whether a cell could be an agency's reason for having no value, such as ``Ice`` or ``M``."""
    return bool(_LETTERS.fullmatch(cell))


def looks_like_code(value: float) -> bool:
    """Whether a number is of the kind that stands for a gap, such as -999, 9999.9 or 1e20."""
    usual = r"-9+(\.9+)?|-(7{3,}|8{3,})(\.[78]+)?|99+\.9+|9{3,}|-?3276[78]"
    return abs(value) >= 1e20 or bool(re.fullmatch(usual, f"{value:.12g}"))


def declarations(margin: Sequence[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """The lines around a table that speak of missing values, each with the line it runs on to."""
    for (line, text), (next_line, more) in zip(margin, [*margin[1:], (0, "")], strict=False):
        text = text[:1000].replace("−", "-")
        if re.search(_MISSING, text, re.IGNORECASE):
            runs_on = next_line == line + 1 and not text.endswith(".")
            yield line, f"{text} {more[:1000].lstrip('#% ')}" if runs_on else text
        elif re.fullmatch(r"-?[\d.]+(e\+?\d+)?", text, re.IGNORECASE):  # the code and no more
            yield line, text


def declared_codes(margin: Sequence[tuple[int, str]], values: FloatArray) -> dict[float, int]:
    """The codes that the file declares, and the line on which it does so.

    Any number that looks like a code counts. Another must be defined in so many words and, unless
    it is negative, lie at one end of the values: ``9 = missing`` often describes a column of flags.
    """
    ends = np.nanmin(values), np.nanmax(values)
    codes: dict[float, int] = {}
    for line, text in declarations(margin):
        text = text.lower()
        defined = {found["code"] for form in _DEFINITIONS for found in re.finditer(form, text)}
        for written in re.findall(_NUMBER, text):
            code = float(written.replace(",", "."))
            is_plausible = code < 0 or (code in ends and not re.search(_TALLY, text))
            if looks_like_code(code) or (written in defined and is_plausible):
                codes.setdefault(code, line)
    return codes


def note_suspects(values: FloatArray, notes: Notes) -> None:
    """Point out values at either end that may be codes which the file does not declare."""
    levels, counts = np.unique(values, return_counts=True)
    for end in (0, -1):
        code, rest = levels[end], np.delete(levels, end)
        # A file may have two codes, and one must not hide the other.
        rest = rest[1:] if len(rest) > 3 and looks_like_code(rest[0]) else rest
        rest = rest[:-1] if len(rest) > 3 and looks_like_code(rest[-1]) else rest
        if len(rest) < 3:
            continue
        is_usual, repeats = looks_like_code(code), counts[end] > 1 and len(rest) > 3
        # Halved, so that no difference overflows. Floods must not hide a code either.
        low, high = np.quantile(rest / 2, [0.05, 0.95] if is_usual else [0, 1], method="nearest")
        is_far = np.abs(rest / 2 - code / 2).min() > (high - low) / 2
        is_count = len(rest) > 3 and not (levels % 1).any()
        if is_far and (is_usual or repeats):
            oddity = "lies far from the rest"
        elif code < 0 <= rest[0] and (is_usual or is_count or (repeats and code % 1 == 0)):
            oddity = "is the only negative one"
        else:
            continue
        text = repr(float(code)).removesuffix(".0")
        notes.caution(
            f"Kept the value {text}{f' ({counts[end]:,} times)' * int(counts[end] > 1)}, which "
            f"{oddity}; if it marks a missing value, pass missing='{text}'."
        )
