"""A file's text as UTF-8 with line feeds, whatever its encoding and line ends."""

import codecs
import itertools
import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from ..base.errors import InputError
from ..base.notes import Notes
from ..kernels.clock import QUIET_SECONDS, Clock
from .container import blocks

LONGEST_LINE = 1 << 24
_ZSTD = b"\x28\xb5\x2f\xfd"
_HEAD_LINES, _START_BYTES = 200, 1 << 16
_COUNTED = 1 << 19
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_KEEP = "surrogateescape"
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|(?:\x83[@-~]){2}")
_ENDLESS_MARKS = re.compile(r"(?<![^\0-\x7f\w])[^\0-\x7f\w]{1000}")
_NOT_UTF8 = re.compile("[\udc80-\udcff]+")


@dataclass(frozen=True, eq=False)
class Source:
    """Text that can be read more than once, a piece at a time."""

    path: Path
    notes: Notes = field(default_factory=Notes)
    encoding: str | None = None  # of text that is not UTF-8
    content: bytes | None = None  # stands in for the file
    longest_line: int | None = None  # if not the usual limit
    ends_before: re.Pattern[bytes] | None = None  # a line from which on nothing is read

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.path}, line {line}: {cause}")

    @cached_property
    def head(self) -> list[str]:
        """The first lines."""
        lines: list[bytes] = []
        for _, chunk in self.chunks():
            lines += chunk.split(b"\n", _HEAD_LINES - len(lines))[:-1]
            if len(lines) >= _HEAD_LINES:
                break
        if not any(line.strip() for line in lines):
            raise InputError(
                f"{self.path} is empty" + " at its start" * (len(lines) >= _HEAD_LINES)
            )
        return [line.decode() for line in lines]

    @cached_property
    def start(self) -> str:
        """Enough to tell the format by, however long the first line is."""
        return next(self._narrow_blocks())[:_START_BYTES].decode(errors="replace")

    @property
    def suffixes(self) -> list[str]:
        return [suffix.lower() for suffix in self.path.suffixes]

    def lines(self) -> Iterator[tuple[int, str]]:
        for first, chunk in self.chunks():
            yield from enumerate(chunk.decode().split("\n")[:-1], first)

    def chunks(self) -> Iterator[tuple[int, bytes]]:
        """Runs of whole lines, each with the number of its first line."""
        for line, chunk in self._all_chunks():
            if self.ends_before and (end := self.ends_before.search(chunk)):
                yield line, chunk[: end.start()]
                return
            yield line, chunk

    def _all_chunks(self) -> Iterator[tuple[int, bytes]]:
        line, rest, after_return = 1, b"", False
        longest = self.longest_line or LONGEST_LINE
        for block in self._narrow_blocks():
            if after_return:
                block = block.removeprefix(b"\n")
            after_return = block.endswith(b"\r")
            if b"\r" in block:
                block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            end = block.rfind(b"\n") + 1
            if len(rest) + (block.find(b"\n") if end else len(block)) > longest:
                raise self.error(line, f"it is longer than the limit of {longest >> 20} MB")
            if not end:
                rest += block
                continue
            chunk, rest = b"".join((rest, memoryview(block)[:end])), block[end:]
            yield line, self._as_utf8(chunk, line)
            line += count_lines(chunk)
        if rest:
            yield line, self._as_utf8(rest + b"\n", line)

    @cached_property
    def _whole(self) -> bytes | None:
        """All the bytes, if they fit one block. Keeping them saves parsing a workbook twice."""
        if self.content is not None:
            return self.content
        first = list(itertools.islice(blocks(self.path), 2))
        return b"".join(first) if len(first) < 2 else None

    def _reporter(self) -> Callable[[float], None]:
        clock = Clock(progress=self.notes.progress)

        def report(share: float) -> None:
            if clock.elapsed > QUIET_SECONDS:
                clock.report(f"reading {self.path.name}: {share:.0%}", share=share)

        return report

    def _narrow_blocks(self) -> Iterator[bytes]:
        """Blocks in an encoding where a line feed is one byte."""
        stream = blocks(self.path, self._reporter()) if self._whole is None else iter([self._whole])
        first = next(stream, b"")
        wide = _wide_encoding(first)
        if wide is None:
            yield first.removeprefix(codecs.BOM_UTF8)
            yield from stream
            return
        try:
            for text in codecs.iterdecode(itertools.chain([first], stream), wide):
                yield text.encode()
        except UnicodeError:
            raise InputError(f"{self.path} begins as {wide} text, but is damaged") from None

    def _as_utf8(self, chunk: bytes, line: int) -> bytes:
        if (at := chunk.find(b"\0")) >= 0:
            if line == 1 and (chunk.startswith(_ZSTD) or chunk[257:262] == b"ustar"):
                raise InputError(f"{self.path} is a tar or zstd archive; unpack it first")
            raise self.error(line + chunk.count(b"\n", 0, at), "a NUL byte: this is not plain text")
        if chunk.isascii():
            return chunk
        try:
            text = chunk.decode()
        except UnicodeDecodeError as error:
            text = self._decode_legacy(chunk, line, line + chunk.count(b"\n", 0, error.start))
        text = text.replace("\ufeff", "")
        if marks := _ENDLESS_MARKS.search(text):  # Putting them in order takes quadratic time.
            line += text.count("\n", 0, marks.start())
            raise self.error(line, "1,000 accents or symbols in a row: this is not plain text")
        return unicodedata.normalize("NFC", text).encode()

    def _decode_legacy(self, chunk: bytes, line: int, first_odd_line: int) -> str:
        if self.encoding is None:
            for number, text in enumerate(chunk.split(b"\n"), line):
                if _NOT_WESTERN.search(text) and _NOT_UTF8.search(text.decode(errors=_KEEP)):
                    raise self.error(
                        number,
                        "this text is neither UTF-8 nor Western. Save it as UTF-8, or name "
                        "its code page, as in --encoding gbk (or cp932, cp949, cp1251)",
                    )
            self.notes.warn(
                f"{self.path}, line {first_odd_line}: this is not UTF-8, and was read in the "
                "Western encoding cp1252; --encoding names another"
            )
            return _NOT_UTF8.sub(
                lambda odd: odd[0].encode(errors=_KEEP).decode("cp1252", "replace"),
                chunk.decode(errors=_KEEP),
            )
        try:
            return chunk.decode(self.encoding)
        except LookupError:
            raise InputError(f"there is no encoding called {self.encoding!r}") from None
        except UnicodeDecodeError as error:
            line += chunk.count(b"\n", 0, error.start)
            raise self.error(line, f"this is not text in the encoding {self.encoding}") from None


def count_lines(chunk: bytes) -> int:
    """Several times as fast as `bytes.count`, in pieces that stay in the processor's cache."""
    text = np.frombuffer(chunk, np.uint8)
    pieces = (text[at : at + _COUNTED] for at in range(0, len(text), _COUNTED))
    return sum(int(np.count_nonzero(piece == ord("\n"))) for piece in pieces)


def _wide_encoding(start: bytes) -> str | None:
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    for name, pattern in (("utf-16-le", rb"(?:[^\0]\0){4}"), ("utf-16-be", rb"(?:\0[^\0]){4}")):
        if re.match(pattern, start):
            return name
    return None
