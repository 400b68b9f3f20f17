"""The axes that figures are drawn on, for the screen or for a file."""

from __future__ import annotations

import io
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from .style import style_settings

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis


def get_axes(ax: Axes | None) -> Axes:
    """``ax``, or the axes of a new figure."""
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(layout="constrained")[1]


def panels(axes: Any, layout: str, height: float) -> np.ndarray:
    """``axes``, or those of a new figure laid out as a mosaic of letters."""
    letters = sorted(set(layout) - {";"})
    if axes is None:
        import matplotlib.pyplot as plt

        mosaic = plt.subplot_mosaic(layout, figsize=(7, height), layout="constrained")[1]
        axes = [mosaic[letter] for letter in letters]
    if np.size(axes) != len(letters):
        raise ValueError(f"axes must hold {len(letters)} axes; got {np.size(axes)}")
    return np.ravel(axes)


def plain_ticks(axis: Axis, digits: tuple[int, ...] = (1, 2, 5)) -> None:
    """Label a logarithmic axis 1, 2, 5, 10, ..., or at other leading ``digits``, without powers."""
    from matplotlib.ticker import LogLocator, NullFormatter

    axis.set_major_locator(LogLocator(subs=digits))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())


def render(draw: Callable[[Any], object], count: int, size: tuple[float, float]) -> list[bytes]:
    """PNG images of ``count`` figures. ``draw`` gets their axes: one, or a list of several.

    They are drawn without pyplot, so that no window opens and no global state changes.
    """
    from matplotlib import style
    from matplotlib.figure import Figure

    settings = style_settings() | {"agg.path.chunksize": 10_000}
    with style.context(["default", settings]):
        figures = [Figure(size) for _ in range(count)]
        axes = [figure.add_subplot() for figure in figures]
        draw(axes if count > 1 else axes[0])
        images = [io.BytesIO() for _ in figures]
        for figure, image in zip(figures, images, strict=True):
            figure.savefig(image, format="png", dpi=150)
    return [image.getvalue() for image in images]
