"""What the reader tells its user: the record of what was decided, and the wording of messages."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from .table import EXACT


@dataclass
class Notes:
    """Sentences on how a file was read. Those among ``cautions`` also deserve a warning.

    ``flaw`` is one that would also explain a failure further on.
    """

    all: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    flaw: str = ""

    def add(self, sentence: str, *, caution: bool = False) -> None:
        self.all.append(sentence)
        if caution:
            self.cautions.append(sentence)

    def caution(self, sentence: str) -> None:
        self.add(sentence, caution=True)


def shown(text: str) -> str:
    """Text from the file, quoted and cut short, for a one-line message."""
    text = text.replace(EXACT, "")
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(names: Sequence[str]) -> str:
    """The first dozen names, quoted."""
    more = f" and {len(names) - 12:,} more" if len(names) > 12 else ""
    return ", ".join(map(shown, names[:12])) + more


def counted(n: int, noun: str) -> str:
    """``1 row`` or ``2 rows``."""
    return f"{n:,} {noun}{'' if n == 1 else 's'}"
