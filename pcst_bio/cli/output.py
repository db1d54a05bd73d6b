"""What the commands print."""

import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from ..base.errors import missing_extra
from ..base.messages import Notes, as_shown, listed, printable

_ALWAYS = ("Resumed", "Wrote")


class Incomplete(Exception):
    """A part of the work failed, and the rest was written."""


_MAIN_FILES = ("report.html", "forest.pdf", "modules.tsv", "candidates.tsv")


def print_lines(text: str, end: str = "\n") -> None:
    print("\n".join(map(printable, text.split("\n"))), end=end, flush=True)


def printed_notes(without: Sequence[str] = (), *, verbose: bool = True) -> Notes:
    """Unless they are `verbose`, only warnings and what happens to files are shown."""
    shown = [""]

    def show(topic: str, text: str) -> None:
        if topic == "Warning":
            print(f"pcst-bio: warning: {printable(text)}", file=sys.stderr, flush=True)
        elif topic not in without and (verbose or topic in _ALWAYS):
            print(as_shown(topic, text, shown[-1]), flush=True)
            shown.append(topic)

    return Notes(show)


def can_plot(name: str, notes: Notes) -> bool:
    """If not, it says what to install."""
    if not (found := find_spec("matplotlib") is not None):
        notes.about("Skipped").info(str(missing_extra(name, "plot")))
    return found


def report_written(
    files: Sequence[str], folder: Path, notes: Notes, *, verbose: bool = True
) -> None:
    if not verbose and "report.html" in files:
        main = [name for name in _MAIN_FILES if name in files]
        files = [*main, f"{len(files) - len(main)} other files"]
    notes.about("Wrote").info(f"{listed(files)} to {folder}")


def fail_if_any(failures: Sequence[str]) -> None:
    if failures:
        more = f" (and {len(failures) - 1:,} more)" * (len(failures) > 1)
        raise Incomplete(f"{failures[0]}{more}. All else was written")
