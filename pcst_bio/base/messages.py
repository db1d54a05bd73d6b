"""What is said to a user: notes and warnings, and how they name an option for each caller."""

import re
import shlex
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Literal

from .errors import InputWarning

Caller = Literal["Python", "R", "shell"]

caller: ContextVar[Caller] = ContextVar("caller", default="Python")


_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


@contextmanager
def called_from(who: Caller) -> Iterator[None]:
    token = caller.set(who)
    try:
        yield
    finally:
        caller.reset(token)


def flag_of(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def as_given(**options: object) -> str:
    """Write options as the caller gives them, such as `--max-p 0.1` or `max_p=0.1`."""
    words = []
    for name, value in options.items():
        text = str(value)
        if caller.get() == "shell":
            typed = flag_of("no_" * (text == "False") + name)
            words.append(typed if text in ("", "True", "False") else f"{typed} {text}")
        elif text in ("True", "False"):
            words.append(f"{name}={in_r_or(text.upper(), text)}")
        else:
            is_word = text[:1].islower()
            words.append(f'{name}="{text}"' if is_word else f"{name}={text}".removesuffix("="))
    return " ".join(words) if caller.get() == "shell" else f"`{', '.join(words)}`"


def in_r_or(in_r: str, otherwise: str) -> str:
    return in_r if caller.get() == "R" else otherwise


class _Flag:
    """In a message, `{flag.max_p}` names an option, and `{flag.max_p:0.1}` gives it a value."""

    def __init__(self, name: str = "") -> None:
        self._name = name

    def __getattr__(self, name: str) -> "_Flag":
        return _Flag(name)

    def __format__(self, value: str) -> str:
        return as_given(**{self._name: value})


flag = _Flag()


def command_line(words: Sequence[str]) -> str:
    """Quoted for this system's shell."""
    if sys.platform == "win32":
        return subprocess.list2cmdline(words)
    return " ".join(
        _escaped(word) if _CONTROLS.search(word) else shlex.quote(word) for word in words
    )


def _escaped(word: str) -> str:
    return "$'" + printable(re.sub(r"(['\\])", r"\\\1", word)) + "'"


def printable(text: str) -> str:
    """A name from a file must not move the terminal's cursor, or set its colours."""
    return _CONTROLS.sub(lambda found: "".join(f"\\x{x:02x}" for x in found[0].encode()), text)


def as_shown(topic: str, text: str, earlier: str = "") -> str:
    """Make a note a line. A command or a path gets no full stop, which would be copied with it."""
    is_copied = topic in ("Repeat", "Wrote") or text.startswith("pcst-bio ")
    if not is_copied and re.match(r"[a-z]+,? ", text):
        text = text[0].upper() + text[1:]
    stop = "." * (not is_copied and not text.endswith((".", ":", "?")))
    return f"{topic + ':' if topic != earlier else '':9}{printable(text)}{stop}"


def shown_by_topic(notes: Sequence[str], topics: Sequence[str]) -> str:
    """Print a result's stored notes on these topics, in their order."""
    parted = [note.partition(": ")[::2] for note in notes]
    shown = [note for topic in topics for note in parted if note[0] == topic]
    return "\n".join(map(as_shown, *zip(*shown, strict=True), ["", *(x for x, _ in shown)]))


@dataclass
class Notes:
    """Lines under topics such as "Network". A command shows each as it comes."""

    show: Callable[[str, str], None] | None = None
    lines: list[tuple[str, str]] = field(default_factory=list)
    topic: str = ""
    progress: bool = False  # whether a long step shows how it is going

    def about(self, topic: str) -> "Notes":
        return Notes(self.show, self.lines, topic, self.progress)

    def branch(self) -> "Notes":
        """For one run of many: it starts with these lines, and shows nothing."""
        return Notes(None, list(self.lines))

    def info(self, text: str) -> None:
        if (self.topic, text) not in self.lines:
            self.lines.append((self.topic, text))
            if self.show:
                self.show(self.topic, text)

    def warn(self, text: str) -> None:
        self.about("Warning").info(text)

    def raise_warnings(self) -> None:
        for topic, text in self.lines:
            if topic == "Warning":
                warn_caller(text)

    def as_text(self) -> list[str]:
        return [f"{topic}: {text}" for topic, text in self.lines]


def warn_caller(text: str) -> None:
    """An `InputWarning` at the user's own line, from however deep inside the package."""
    frame, level = sys._getframe(), 1  # noqa: SLF001  (public, in spite of its name)
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("pcst_bio."):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, InputWarning, stacklevel=level)


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def about(count: float) -> str:
    """Round an expected count."""
    return f"{count:,.0f}" if count >= 10 else f"{count:.1f}" if count >= 0.1 else "under 0.1"


def percent(share: float) -> str:
    """To two digits."""
    return f"{float(f'{100 * share:.2g}'):g}%"


def listed(items: Sequence[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last
