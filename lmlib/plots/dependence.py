"""Figures of the codifference."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..series.checks import FloatArray
from .canvas import get_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def against_s(
    s: FloatArray, values: FloatArray, lag: int, *, ax: Axes | None = None, **line: Any
) -> Axes:
    """Draw the codifference at one lag against s, with one line for each row of ``values``."""
    ax = get_axes(ax)
    order = np.argsort(s)
    ax.plot(s[order], np.real(values)[..., order].T, **line)
    ax.set(xlabel="$s$", ylabel=f"codifference at lag {lag}")
    return ax
