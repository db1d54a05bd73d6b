"""The bytes inside a file: plain, compressed, in a zip archive, or a sheet of a workbook."""

import bz2
import copy
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO, Any

from ..base.errors import InputError
from .parts import choose_part, is_data, too_large
from .streams import open_bzip2, open_xz
from .workbook import check_workbook, sheet_as_text, without_pictures

try:
    from isal.igzip import open as open_gzip
    from isal.isal_zlib import error as GzipError
except ImportError:  # It only saves time, and has no wheel for some processors.
    from gzip import open as open_gzip
    from zlib import error as GzipError  # type: ignore[assignment]

BLOCK = 1 << 24
MOST_BYTES = 32 << 30
MOST_EXPANSION = 200
PACKED_HEADER = "pcst-bio-network.json"  # the first member of a packed network
RDS_MARK = b"X\n\0\0"
_FREE_EXPANSION = 1 << 26
_FREE_LINES, _MOST_LINES_A_BYTE = 1_000_000, 20  # A row takes far more memory than its text.
_MOST_WORKBOOK_BYTES = 2 << 30

_UNPACKERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": open_gzip,
    **{b"BZh%d1AY" % level: open_bzip2 for level in range(1, 10)},
    b"\xfd7zXZ": open_xz,
}
_NOT_TEXT = {
    (b"\xd0\xcf\x11\xe0",): "an old or password-protected Excel file; save it as .xlsx or .csv",
    (RDS_MARK,): "a saved R object, which can only be the network or the table",
    (b"RDX2\n", b"RDX3\n"): "a saved R workspace; in R, save the one object with saveRDS()",
    (b"\x89HDF",): "an HDF5 file; an .h5ad can only be the table, and must not be packed",
    (b"%PDF",): "a PDF file; give the table as .csv, .tsv or .xlsx",
    (b"PAR1",): "a Parquet file; write the table as .csv",
}
_DAMAGE: Any = (
    EOFError,
    zlib.error,
    GzipError,
    lzma.LZMAError,
    zipfile.BadZipFile,
    gzip.BadGzipFile,
    UnicodeDecodeError,
    NotImplementedError,  # from the headers of a zip archive
)


def file_of(path: Path) -> tuple[Path, str | None]:
    """The file on disk, and the part named by a path such as `results.xlsx/Sheet2`."""
    for parent in () if path.exists() else path.parents:
        if parent.is_file() and zipfile.is_zipfile(parent):
            return parent, path.relative_to(parent).as_posix()
    return path, None


def blocks(
    path: Path, report: Callable[[float], None] | None = None, is_text: bool = True
) -> Iterator[bytes]:
    """`report` is given the share of the file that has been read."""
    file, part = file_of(path)
    try:
        if file.exists() and not file.is_file():
            raise InputError(f"{path} is a folder or a pipe, not a file")
        if file.stat().st_size > MOST_BYTES:
            raise InputError(f"{path} is larger than the limit of {MOST_BYTES >> 30} GB")
        with ExitStack() as stack:
            packed = stack.enter_context(file.open("rb"))
            stream, total, lines = _unpacked(file, packed, part, stack), 0, 0
            while block := stream.read(BLOCK):
                for marks, what in _NOT_TEXT.items() if is_text and not total else ():
                    if block.startswith(marks):
                        raise InputError(f"{path} is {what}")
                total += len(block)
                if total > (most := most_unpacked(packed.tell())):  # A bomb is refused early.
                    raise too_large(path, most)
                if is_text and total > (most := most_lines(packed.tell())):
                    lines += max(block.count(b"\n"), block.count(b"\r"))
                    if lines > most:
                        raise InputError(
                            f"{path} unpacks to more than {most:,} lines, which is the limit for "
                            "a file of its size"
                        )
                if report:
                    report(packed.tell() / file.stat().st_size)
                yield block
    except _DAMAGE as error:
        raise InputError(f"{path} is damaged or incomplete ({error}); get it again") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None


def starts_with(path: Path, mark: bytes) -> bool:
    """Plain or compressed. Any fault is left for `blocks` to report."""
    with suppress(OSError, *_DAMAGE), ExitStack() as stack:
        if path.is_file():
            return (
                _decompressed(stack.enter_context(path.open("rb")), stack).read(len(mark)) == mark
            )
    return False


def most_lines(packed_bytes: int) -> int:
    return max(_FREE_LINES, _MOST_LINES_A_BYTE * packed_bytes)


def most_unpacked(packed_bytes: int) -> int:
    return min(MOST_BYTES, max(_FREE_EXPANSION, MOST_EXPANSION * packed_bytes))


def _unpacked(file: Path, stream: IO[bytes], part: str | None, stack: ExitStack) -> IO[bytes]:
    if _start(stream).startswith(b"PK\x03\x04"):
        archive = stack.enter_context(zipfile.ZipFile(stream))
        if "xl/workbook.xml" in archive.namelist():
            most = min(most_unpacked(file.stat().st_size), _MOST_WORKBOOK_BYTES)
            if sum(member.file_size for member in archive.infolist()) > most:
                raise too_large(file, most)
            check_workbook(file, archive)
            text = sheet_as_text(file, without_pictures(stream, archive), part, most)
            stream.seek(0, io.SEEK_END)
            return io.BytesIO(text)
        if PACKED_HEADER in archive.namelist():
            raise InputError(f"{file} is a packed network, which can only be the network")
        members = [name for name in archive.namelist() if name == part or is_data(name)]
        try:
            stream = _member(archive, choose_part(file, members, part, "files"), stack)
        except (RuntimeError, NotImplementedError) as error:
            raise InputError(f"cannot unpack {file}: {error}") from None
    return _decompressed(stream, stack)


def _member(archive: zipfile.ZipFile, name: str, stack: ExitStack) -> IO[bytes]:
    """Except with deflate, zipfile unpacks all that it has read at once, however much that is."""
    entry = archive.getinfo(name)
    if entry.compress_type == zipfile.ZIP_BZIP2:
        entry = copy.copy(entry)
        entry.compress_type, entry.file_size = zipfile.ZIP_STORED, entry.compress_size
        # Its checksum is of the unpacked bytes, which bzip2 checks by itself.
        entry.CRC = None  # type: ignore[assignment]
        return stack.enter_context(bz2.open(stack.enter_context(archive.open(entry))))
    member = stack.enter_context(archive.open(name))
    is_lzma = entry.compress_type == zipfile.ZIP_LZMA
    return stack.enter_context(io.BufferedReader(_SmallReads(member))) if is_lzma else member


class _SmallReads(io.RawIOBase):
    """LZMA expands about 7,000 times at most, so each read stays within some 30 MB."""

    def __init__(self, stream: IO[bytes]) -> None:
        self.stream = stream

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self.stream.seek(offset, whence)

    def readinto(self, buffer: Any) -> int:
        piece = self.stream.read(min(len(buffer), 4096))
        buffer[: len(piece)] = piece
        return len(piece)


def _decompressed(stream: IO[bytes], stack: ExitStack) -> IO[bytes]:
    for mark, unpack in _UNPACKERS.items():
        if _start(stream).startswith(mark):
            return stack.enter_context(unpack(stream))
    return stream


def _start(stream: IO[bytes]) -> bytes:
    start = stream.read(8)
    stream.seek(0)
    return start
