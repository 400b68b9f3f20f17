"""``lmlib analyze``."""

import re
import shlex
import shutil
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated, cast

import typer
from typer import Option

from ..io.output import check_writable, write_whole
from .console import printable, progress

# Messages name Python's arguments. Quoted text is the user's, and is passed over.
_ARGUMENT = re.compile(
    r"\b(?P<name>column|date_column|dayfirst|date_format|decimal|missing|duplicates|sep|encoding"
    r"""|sheet|skip|transform)=(?P<value>'[^']*'|"[^"]*"|\w+)?|(?<!\w)('[^']*'|"[^"]*")"""
)
_SWITCHES = {
    "dayfirst=True": "--dayfirst",
    "dayfirst=False": "--monthfirst",
    "date_column=False": "--no-dates",
}


class Transform(StrEnum):
    NONE = "none"
    DIFF = "diff"
    LOG = "log"
    LOG_RETURNS = "log-returns"
    ABS_RETURNS = "abs-returns"


def as_flags(message: str) -> str:
    """A message with ``decimal=','`` and the like rewritten as they are typed in a shell."""

    def flag(match: re.Match[str]) -> str:
        if not match["name"] or match[0] in _SWITCHES:
            return _SWITCHES.get(match[0], match[0])
        value = match["value"] or ""
        word = value[1:-1] if value.startswith(("'", '"')) else value
        bare = word == shlex.quote(word) and word[0].isalnum()
        return f"--{match['name'].replace('_', '-')} {word if bare else value}".rstrip()

    return _ARGUMENT.sub(flag, message)


def _destination(output: Path | None, source: str) -> Path:
    """Where the report goes. A name that the user did not choose replaces only an older report."""
    from ..report.page import SIGNATURE

    path = output or Path(f"{Path(source).stem}-report.html")
    check_writable(path)
    if path.exists():
        if Path(source).exists() and path.samefile(source):
            raise ValueError(f"{path} is the file to be analysed; choose another name with -o")
        with path.open("rb") as stream:
            if output is None and SIGNATURE.encode() not in stream.read(500):
                raise ValueError(f"{path} exists and is not a report; choose a name with -o")
    return path


def analyze(
    file: Annotated[str, typer.Argument(help="A CSV, text or xlsx file, or a data set's name.")],
    column: Annotated[str | None, Option("--column", "-c", help="The column to analyse.")] = None,
    transform: Annotated[
        Transform, Option("--transform", "-t", help="What to analyse in place of the values.")
    ] = Transform.NONE,
    output: Annotated[
        Path | None, Option("--output", "-o", help="The report. [default: NAME-report.html]")
    ] = None,
    json: Annotated[
        bool, Option("--json", help="Print JSON, not the summary; no report unless -o is given.")
    ] = False,
    date_column: Annotated[str | None, Option(help="The column of dates.")] = None,
    no_dates: Annotated[bool, Option("--no-dates", help="Keep the order of the file.")] = False,
    dayfirst: Annotated[
        bool | None, Option("--dayfirst/--monthfirst", help="How to read 01/02/2024.")
    ] = None,
    date_format: Annotated[str | None, Option(help="A format such as %d%m%Y.")] = None,
    decimal: Annotated[str | None, Option(help="The decimal mark, '.' or ','.")] = None,
    missing: Annotated[
        list[str] | None,
        Option(metavar="SIGN", help="A sign for a missing value; may be repeated."),
    ] = None,
    duplicates: Annotated[
        str, Option(help="For repeated dates: error, first, last, mean or keep.")
    ] = "error",
    sep: Annotated[str | None, Option(help="The separator; ' ' for spaces, \\t for tabs.")] = None,
    encoding: Annotated[str | None, Option(help="The text encoding, such as cp1250.")] = None,
    sheet: Annotated[str | None, Option(help="The sheet of a workbook.")] = None,
    skip: Annotated[int, Option(help="Lines to ignore at the top.")] = 0,
) -> None:
    """Check a series, give a verdict on its memory, fit a model and write a report.

    The options from --date-column on are needed only when a message asks for one.
    """
    from ..io.options import Duplicates, Options
    from ..report.analysis import STEPS, run_steps, summary
    from ..report.subject import prepare

    report = None if json and not output else _destination(output, file)
    with progress(len(STEPS) + 1 + bool(report)) as starting:
        starting("Reading")
        try:
            options = Options(
                column=column,
                date_column=False if no_dates else date_column,
                dayfirst=dayfirst,
                date_format=date_format,
                decimal=decimal,
                missing=missing or (),
                duplicates=cast(Duplicates, duplicates),
                sep="\t" if sep == "\\t" else sep,
                encoding=encoding,
                sheet=sheet,
                skip=skip,
            )
            subject = prepare(file, options, transform.value)
        except ValueError as error:
            raise ValueError(as_flags(str(error))) from None
        analysis = run_steps(subject, starting, as_flags)
        if report:
            starting("Drawing the report")
            write_whole(report, analysis.to_html().encode())
    if json:
        typer.echo(analysis.to_json())
        return
    columns = shutil.get_terminal_size().columns if sys.stdout.isatty() else 80
    width = min(max(columns - 1, 40), 79)
    typer.echo("\n".join(map(printable, [*summary(analysis, width), "", f"Report: {report}"])))
