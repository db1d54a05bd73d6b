"""Who is calling, and how a message names an option for them."""

import re
import shlex
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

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
