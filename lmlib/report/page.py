"""The analysis as one HTML file that needs nothing else. The template escapes every value."""

from base64 import b64encode
from importlib.resources import files
from typing import Any

import jinja2
import pandas as pd

from ..plots.canvas import render
from ..series.results import format_number, format_pvalue
from ..series.times import written
from .section import Figure

#: By this a later run knows a report for its own, which it may replace.
SIGNATURE = '<meta name="generator" content="lmlib analyze">'


def _images(figure: Figure) -> list[str]:
    size = (7.0, 3.0) if figure.wide else (4.0, 2.8)
    return [b64encode(png).decode() for png in render(figure.draw, len(figure.captions), size)]


def _cell(value: Any, column: str) -> str:
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return "–"
    if column in ("BIC", "log-likelihood"):
        return f"{value:.1f}"
    if column == "p-value":
        return format_pvalue(value)
    return f"{value:.3g}" if 0 < abs(value) < 0.01 else format_number(value)


def as_html(**content: Any) -> str:
    """The template, filled with ``content``."""
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(images=_images, cell=_cell, written=written)
    template = files(__package__).joinpath("page.html.jinja").read_text(encoding="utf-8")
    page = environment.from_string(template).render(content, signature=SIGNATURE)
    # A file's name need not be valid Unicode.
    return page.encode(errors="backslashreplace").decode()
