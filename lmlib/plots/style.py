"""The one style of the book's figures."""

from typing import Any

#: Okabe and Ito's palette, which readers with any common colour blindness can tell apart:
#: blue, vermilion, green, orange, purple, sky blue, black.
COLORS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000")


def style_settings() -> dict[Any, Any]:
    """The matplotlib settings of the style."""
    from matplotlib import rcsetup

    return {
        "axes.prop_cycle": rcsetup.cycler(color=list(COLORS)),
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.titlesize": 10.5,
        "date.converter": "concise",
        "figure.constrained_layout.use": True,
        "figure.dpi": 110,
        "figure.facecolor": "white",
        "figure.figsize": (7.0, 3.2),
        "font.size": 10,
        "grid.color": "#EBEBEB",
        "legend.fontsize": 9,
        "legend.frameon": False,
        "lines.linewidth": 1.3,
        "lines.markersize": 4,
    }


def use_style() -> None:
    """Make the book's style matplotlib's current one.

    Examples
    --------
    >>> import matplotlib
    >>> with matplotlib.rc_context():
    ...     lm.plots.use_style()
    ...     matplotlib.rcParams["axes.spines.top"]
    False
    """
    import matplotlib

    matplotlib.rcParams.update(style_settings())
