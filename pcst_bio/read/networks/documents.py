"""XML and JSON, within limits on their size and their nesting."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from xml.etree import ElementTree

import numpy as np

from ...base.errors import InputError
from ..text import Source
from ..xml_limits import checked_xml

MOST_BYTES = 1 << 30  # A document is held in memory, at several times its size.
MOST_DEPTH = 256
_FEW_VALUES, _MOST_VALUES, _VALUES_A_BYTE = 5_000_000, 200_000_000, 5
_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.S)
_NO_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def _chunks(source: Source) -> Iterator[tuple[int, bytes]]:
    """A whole document is often one line."""
    total = 0
    for line, chunk in replace(source, longest_line=MOST_BYTES).chunks():
        if (total := total + len(chunk)) > MOST_BYTES:
            raise InputError(
                f"{source.path} is larger than the limit of {MOST_BYTES >> 20:,} MB for XML and "
                "JSON; export its edges as a table"
            )
        yield line, chunk


def check_values(source: Source, count: int) -> None:
    """Every node or edge gets a value of each attribute, also where the file gives it none."""
    if count > _FEW_VALUES:
        size = sum(len(chunk) for _, chunk in _chunks(source))
        if count > min(_MOST_VALUES, _VALUES_A_BYTE * size):
            raise InputError(
                f"{source.path} stands for {count:,} values of attributes, with the missing and "
                "the repeated ones, which is too many for its size; export its edges as a table"
            )


def _too_deep(source: Source) -> InputError:
    return InputError(f"{source.path} is nested deeper than the limit of {MOST_DEPTH} levels")


def read_json(source: Source) -> Any:
    content = b"".join(chunk for _, chunk in _chunks(source))
    brackets = np.frombuffer(_STRING.sub(b"", content).translate(None, _NO_BRACKETS), np.uint8)
    if np.where(np.isin(brackets, list(b"[{")), 1, -1).cumsum().max(initial=0) > MOST_DEPTH:
        raise _too_deep(source)
    try:
        return json.loads(content.decode(), strict=False)
    except ValueError as error:
        raise InputError(f"{source.path} is not valid JSON, or is cut short: {error}") from None


def xml_chunks(source: Source) -> Iterator[bytes]:
    """As UTF-8, and so without the declaration, which may name another encoding."""
    declared = re.match(r"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", source.start)
    if declared and not declared[1].lower().startswith("utf"):
        source = replace(source, encoding=source.encoding or declared[1])
    for at, chunk in enumerate(checked_xml(source.path, (each for _, each in _chunks(source)))):
        yield chunk if at else re.sub(rb"^\s*<\?xml[^>]*>", b"", chunk)


class _Builder(ElementTree.TreeBuilder):
    """It drops the namespaces of tags."""

    def __init__(self, source: Source) -> None:
        super().__init__()
        self.source, self.depth = source, 0

    def start(self, tag: Any, attributes: Any, /) -> ElementTree.Element:
        self.depth += 1
        if self.depth > MOST_DEPTH:
            raise _too_deep(self.source)
        return super().start(tag.rpartition("}")[2], attributes)

    def end(self, tag: Any, /) -> ElementTree.Element:
        self.depth -= 1
        return super().end(tag.rpartition("}")[2])


def read_xml(source: Source, title: str) -> ElementTree.Element:
    parser = ElementTree.XMLParser(target=_Builder(source))
    try:
        for chunk in xml_chunks(source):
            parser.feed(chunk)
        root: ElementTree.Element = parser.close()
    except ElementTree.ParseError as error:
        raise InputError(f"{source.path} is not valid {title}: {error}") from None
    return root
