"""What a few bytes of XML can make a parser repeat without bound."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..base.errors import InputError

_LONG_NAMESPACE = re.compile(
    rb"""xmlns(?::[^\s=]{256}|[^\s=]{0,256}+\s*+=\s*+(?:"[^"]{512}|'[^']{512}))"""
)
_OVERLAP = 1024


def checked_xml(path: Path, blocks: Iterable[bytes]) -> Iterator[bytes]:
    last = b""
    for block in blocks:
        seen = last + block
        if b"<!ENTITY" in seen:
            raise InputError(f"{path} defines XML entities, which are not read")
        if b"<!ATTLIST" in seen:
            raise InputError(f"{path} defines defaults of XML attributes, which are not read")
        if _LONG_NAMESPACE.search(seen):  # It becomes a part of every tag's name.
            raise InputError(f"{path} has an XML namespace beyond the limit of 511 characters")
        last = seen[-_OVERLAP:]
        yield block
