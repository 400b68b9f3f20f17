"""Reading series from files.

`reader` takes a file through five steps:

bytes
    the file, unpacked if need be
table
    its cells, by way of `encoding`, `text` and `spaces`, or of `workbook`; `layout` finds the
    header and the data among them, and `wide` turns a table in which time runs across the page
columns
    the one that holds the values, and with `timeline` those that tell the time
dates
    the index, with `clocks`
series
    the values, by way of `numbers` and `missing`, under their dates and oldest first

`read_series` is loaded on first use, since `output` needs no pandas.
"""

from typing import TYPE_CHECKING

import lazy_loader

if TYPE_CHECKING:
    from .reader import read_series as read_series

__getattr__, __dir__, __all__ = lazy_loader.attach(
    __name__, submod_attrs={"reader": ["read_series"]}
)
