"""Run TeX, and read in its log whatever would spoil a printed page."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import matplotlib

DEBIAN = (
    "latexmk texlive-xetex texlive-latex-extra texlive-fonts-recommended "
    "fonts-texgyre fonts-texgyre-math"
)
NEEDED = (
    "scrbook.cls",
    "tcolorbox.sty",
    "pzdr.tfm",
    "texgyrepagella-regular.otf",
    "texgyrepagella-math.otf",
)
ADVICE = f"""The PDF needs XeLaTeX, latexmk and the TeX Gyre fonts. On Debian or Ubuntu:

    sudo apt-get install --no-install-recommends {DEBIAN}

Elsewhere, install TeX Live (MacTeX on macOS)."""
FAULT = re.compile(
    r"^(?:! .*(?:\n.*){0,6}?\nl\.\d+.*|! .*|Overfull \\[hv]box.*|Missing character.*"
    r"|Too small to read.*|LaTeX Warning: (?:.* undefined|.* multiply defined|Float too large).*)",
    re.MULTILINE,
)


def tex_is_installed() -> bool:
    if not all(map(shutil.which, ["latexmk", "xelatex", "kpsewhich"])):
        return False
    return subprocess.run(["kpsewhich", *NEEDED], capture_output=True).returncode == 0


def typeset(source: str, folder: Path) -> list[str]:
    """Set ``source`` as ``folder/book.pdf``, and return the faults that TeX reported."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "book.tex").write_text(source, encoding="utf-8")
    shutil.copy(Path(__file__).with_name("preamble.tex"), folder)
    # These cover Greek and most symbols, and come with matplotlib on every system.
    for font in Path(matplotlib.get_data_path(), "fonts", "ttf").glob("DejaVuSans*.ttf"):
        shutil.copy(font, folder)
    done = subprocess.run(
        ["latexmk", "-xelatex", "-g", "-interaction=batchmode", "book.tex"],
        cwd=folder,
        env=os.environ | {"max_print_line": "10000"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
    )
    log = (folder / "book.log").read_text(encoding="utf-8", errors="replace")
    return FAULT.findall(log) or ([done.stdout + done.stderr] if done.returncode else [])
