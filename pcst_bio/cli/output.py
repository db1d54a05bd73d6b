"""What the commands print."""

import re
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from ..base.errors import missing_extra
from ..base.messages import Notes, listed, printable


class Incomplete(Exception):
    """A part of the work failed, and the rest was written."""


def print_lines(text: str, end: str = "\n") -> None:
    print("\n".join(map(printable, text.split("\n"))), end=end, flush=True)


def _sentence(topic: str, text: str) -> str:
    """A command or a path gets no full stop, which would be copied with it."""
    is_copied = topic in ("Repeat", "Wrote") or text.startswith("pcst-bio ")
    if not is_copied and re.match(r"[a-z]+,? ", text):
        text = text[0].upper() + text[1:]
    return printable(text) + "." * (not is_copied and not text.endswith((".", ":", "?")))


def printed_notes(without: Sequence[str] = ()) -> Notes:
    shown = [""]

    def show(topic: str, text: str) -> None:
        if topic == "Warning":
            print(f"pcst-bio: warning: {printable(text)}", file=sys.stderr, flush=True)
        elif topic not in without:
            print(
                f"{topic + ':' if topic != shown[-1] else '':9}{_sentence(topic, text)}", flush=True
            )
            shown.append(topic)

    return Notes(show)


def can_plot(name: str, notes: Notes) -> bool:
    """If not, it says what to install."""
    if not (found := find_spec("matplotlib") is not None):
        notes.about("Skipped").info(str(missing_extra(name, "plot")))
    return found


def report_written(files: Sequence[str], folder: Path, notes: Notes) -> None:
    notes.about("Wrote").info(f"{listed(files)} to {folder}")


def fail_if_any(failures: Sequence[str]) -> None:
    if failures:
        more = f" (and {len(failures) - 1:,} more)" * (len(failures) > 1)
        raise Incomplete(f"{failures[0]}{more}. All else was written")
