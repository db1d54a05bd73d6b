"""What archives and workbooks share: the choice of one part, and the refusal of a bomb."""

import re
from pathlib import Path, PurePosixPath

from ..base.errors import InputError, some

_NO_DATA = re.compile(r"\.|read.?me|licen[cs]e|(notes?|legend|info|about)$")


def is_data(member: str) -> bool:
    name = PurePosixPath(member).name.lower()
    return not (member.endswith("/") or _NO_DATA.match(name))


def choose_part(file: Path, parts: list[str], wanted: str | None, what: str) -> str:
    if wanted in parts or (wanted is None and len(parts) == 1):
        return wanted or parts[0]
    if not parts:
        raise InputError(f"{file} is empty")
    raise InputError(
        f"{file} holds the {what} {some(parts, 12)}; name one, as in {str(file / parts[0])!r}"
    )


def too_large(path: Path, most: int) -> InputError:
    return InputError(
        f"{path} unpacks to more than {most >> 20:,} MB, which is the limit for a file of its size"
    )
