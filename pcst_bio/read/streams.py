"""Unpacking bzip2 and xz, whose files may hold several streams in a row."""

import bz2
import io
import lzma
from collections.abc import Callable
from typing import IO, Any

_PIECE = 1 << 16


def open_bzip2(packed: IO[bytes]) -> IO[bytes]:
    return io.BufferedReader(_Streams(packed, bz2.BZ2Decompressor))


def open_xz(packed: IO[bytes]) -> IO[bytes]:
    most = 1 << 30  # A stream states the memory that it wants. `xz -9` needs 65 MB.
    return io.BufferedReader(_Streams(packed, lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ, most)))


class _Streams(io.RawIOBase):
    """Python's own readers end silently at padding, or at a damaged stream after the first."""

    def __init__(self, packed: IO[bytes], unpacker: Callable[[], Any]) -> None:
        self.packed, self.new_unpacker, self.unpacker = packed, unpacker, unpacker()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while len(buffer):
            piece = b""
            if self.unpacker.eof:
                if not (piece := self._after_padding()):
                    break
                self.unpacker = self.new_unpacker()
            elif self.unpacker.needs_input and not (piece := self.packed.read(_PIECE)):
                raise EOFError("it ends too early")
            try:
                unpacked = self.unpacker.decompress(piece, len(buffer))
            except OSError as error:  # bzip2's word for damage
                raise EOFError(error) from None
            if unpacked:
                buffer[: len(unpacked)] = unpacked
                return len(unpacked)
        return 0

    def _after_padding(self) -> bytes:
        rest: bytes = self.unpacker.unused_data.lstrip(b"\0")
        while not rest and (piece := self.packed.read(_PIECE)):
            rest = piece.lstrip(b"\0")
        return rest
