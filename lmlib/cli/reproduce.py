"""``lmlib reproduce``."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..io.output import check_writable, write_whole
from .console import complain, progress

if TYPE_CHECKING:
    import pandas as pd


def _write(item: str, title: str, table: pd.DataFrame, folder: Path) -> None:
    from ..plots import comparison
    from ..plots.canvas import render
    from ..studies.comparison import counted_as

    marked = table.assign(verdict=counted_as(table))
    (image,) = render(lambda ax: comparison(marked, ax=ax).set_title(title), 1, (5.5, 4.5))
    # The byte-order mark makes spreadsheets read Greek letters and accents rightly.
    write_whole(folder / f"{item}.csv", table.to_csv(index=False).encode("utf-8-sig"))
    write_whole(folder / f"{item}.png", image)


def reproduce(
    items: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ITEM]...", help="Keys such as torres-table-2, or 'all'."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="DIR", help="The folder for ITEM.csv and ITEM.png."),
    ] = None,
) -> None:
    """Recompute the published tables and examples, beside their printed values.

    With no arguments, list the items. With -o, write the items named, or all of them; without it,
    print them. The simulation studies take minutes, and some items need `lmlib data fetch` first.
    """
    from .. import studies
    from ..studies.comparison import tally

    known = studies.reproductions()
    if not items and output is None:
        for key, subject in known["subject"].items():
            typer.echo(f"{key:<{known.index.str.len().max()}}  {subject}")
        return
    if unknown := [item for item in items or () if item != "all" and item not in known.index]:
        raise ValueError(f"{unknown[0]!r} is not a numeric item; `lmlib reproduce` lists them")
    chosen = list(known.index if not items or "all" in items else dict.fromkeys(items))
    if output:
        output.mkdir(parents=True, exist_ok=True)
        check_writable(output / f"{chosen[0]}.csv")
    lines, skipped = [], {}
    with progress(len(chosen)) as starting:
        for item in chosen:
            starting(item)
            try:
                table = studies.reproduce(item)
            except FileNotFoundError as error:
                skipped[item] = str(error)
                continue
            counts = tally(table).items()
            lines.append(f"{item}: " + ", ".join(f"{n} {verdict}" for verdict, n in counts))
            if output:
                _write(item, known["title"][item], table, output)
            else:
                lines += [table.to_string(index=False), ""]
    for line in lines:
        typer.echo(line)
    if skipped:
        reason = next(iter(skipped.values()))
        if len(skipped) > 1:
            reason = "external data are missing; run `lmlib data fetch` (or `make data`)"
        complain(f"skipped {', '.join(skipped)}: {reason}")
        raise typer.Exit(1)
