"""Who is calling. Messages are written with flags, and each caller sees its own arguments."""

import re
import shlex
import subprocess
import sys
from collections import deque
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import pairwise
from pathlib import PurePath
from typing import Literal

Caller = Literal["Python", "R", "shell"]

caller: ContextVar[Caller] = ContextVar("caller", default="Python")

# tests/base/test_caller.py holds these two to the options' declarations.
SWITCHES = {"directed", "physical", "signed", "proximity", "ignore_case"}
SWITCHES |= {"favour_expressed", "table_header", "network_header"}
VALUES = {"degree", "edge", "node", "fold", "both", "up", "down", "mixture", "significance"}
VALUES |= {"ratio", "log2", "sif", "table", "unit", "gbk", "graph", "all"}

_VALUE = rf"-?\d+(?:\.\d+)?(?:e[+-]?\d+)?|N|{'|'.join(VALUES)}"
_FLAG = rf"--(no-)?([a-z]+(?:-[a-z]+)*)(?: ({_VALUE})(?![\w-]))?"
_IN_R = {
    "True or False": "TRUE or FALSE",
    "a dict or Series by name": "a named list or vector",
    "a DataFrame": "a data frame",
    "must be a dict": "must be a named list",
    "give a dict": "give a named list",
    "=False": "=FALSE",
}
# What stands in quotes is the user's own text.
_PARTS = re.compile(
    rf"""(?<!\w)'[^']*'|"[^"]*"|(?P<flags>(?<![^\s(]){_FLAG}(?: {_FLAG})*(?![\w/-]|\.\w))"""
    rf"""|(?:{"|".join(_IN_R)})\b"""
)

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")

_own_names: deque[str] = deque(maxlen=256)  # of the user's files and folders, with a flag inside


def note_path(path: PurePath) -> None:
    """A message shows a path without quotes, and it may be called "run --top 5.tsv"."""
    for name in (*path.parts, path.stem):
        is_flagged = re.search(_FLAG, name) and not re.fullmatch(rf"{_FLAG}(?: {_FLAG})*", name)
        if is_flagged and name not in list(_own_names):
            _own_names.append(name)


def _parts(text: str) -> list[re.Match[str]]:
    """Those outside the user's paths."""
    for name in sorted(_own_names, key=len, reverse=True):
        text = text.replace(name, name.replace("--", "\0\0"))
    return list(_PARTS.finditer(text))


@contextmanager
def called_from(who: Caller) -> Iterator[None]:
    token = caller.set(who)
    try:
        yield
    finally:
        caller.reset(token)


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


def _argument(negated: str, flag: str, value: str) -> str:
    name, is_r = flag.replace("-", "_"), caller.get() == "R"
    if name in SWITCHES:
        return f"{name}={str(not negated).upper() if is_r else not negated}"
    if value:
        return f'{name}="{value}"' if value in VALUES else f"{name}={value}"
    return name


def _reworded(found: re.Match[str]) -> str:
    if not found["flags"]:
        return _IN_R.get(found[0], found[0]) if caller.get() == "R" else found[0]
    return f"`{', '.join(_argument(*each) for each in re.findall(_FLAG, found[0]))}`"


def for_caller(text: str) -> str:
    """Outside the shell, `--max-p 0.1` becomes `max_p=0.1`."""
    for found in reversed(_parts(text) if caller.get() != "shell" else []):
        if "\0" not in found[0]:
            text = text[: found.start()] + _reworded(found) + text[found.end() :]
    return text


def with_only(options: Collection[str], text: str) -> str:
    """Without the advice to give any other option, for a command that has only these."""
    lacking = [
        found.start() + flag.start()
        for found in _parts(text)
        for flag in re.finditer(_FLAG, found["flags"] or "")
        if flag[2].replace("-", "_") not in options
    ]
    if not lacking:
        return text
    starts = [0, *(each.start() for each in re.finditer(r"[;.?] |, (?:and|or) ", text)), len(text)]
    kept, is_dropped = [], False
    for start, end in pairwise(starts):
        goes_on = is_dropped and text[start] == ","
        is_dropped = bool(start) and (goes_on or any(start <= at < end for at in lacking))
        kept.append("?" * (text[start] == "?") if is_dropped else text[start:end])
    return "".join(kept)
