"""A file's bytes, out of any compression, archive or workbook, and the limits on them."""

import bz2
import csv
import datetime
import io
import lzma
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from xopen import xopen

from ..base.errors import InputError, some
from ..base.files import PACKED_HEADER, file_of
from ..graph.network import as_name
from ..kernels.clock import QUIET_SECONDS, Clock

_MOST_TITLE_ROWS = 12
_NO_DATA = re.compile(r"\.|read.?me|licen[cs]e|(notes?|legend|info|about)$")
_BOOKS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_FORMULA = re.compile(rb'<c r="(\w+)"(?![^>]*"str")[^>]*><f[ >][^<]*(?:</f>)?(?:<v>([^<]*))?')

Span = tuple[int, int, int, int]  # first and last row, first and last column; from 0

BLOCK, LONGEST_LINE, MOST_BYTES = 1 << 24, 1 << 24, 32 << 30
RDS, HDF5, PARQUET = b"X\n\0\0", b"\x89HDF", b"PAR1"  # how such files begin
_STREAMS: dict[bytes, Any] = {b"BZh": bz2.BZ2Decompressor, b"\xfd7z": lzma.LZMADecompressor}


def check_bytes(path: Path, count: int, packed: int | None = None) -> None:
    """Refuse more bytes than a file of this size may unpack to, or than `packed` of its bytes."""
    most = min(MOST_BYTES, max(64 << 20, 200 * (packed or file_of(path)[0].stat().st_size)))
    if count > most:
        raise InputError(f"{path} unpacks to more than {most >> 20:,} MB, the limit for its size")


def check_rows(path: Path, count: int, what: str = "rows", per_row: int = 1) -> None:
    """Refuse more rows than a file of this size may stand for: they outweigh their text."""
    if count > (most := per_row * max(1_000_000, 20 * file_of(path)[0].stat().st_size)):
        raise InputError(
            f"{path} stands for {count:,} {what}, which is too many for its size: the limit is "
            f"{most:,}"
        )


def blocks(path: Path, progress: bool = False) -> Iterator[bytes]:
    """Yield the unpacked bytes of a file, of an archive's member or of a workbook's sheet."""
    file, part = file_of(path)
    clock, total = Clock(progress=progress), 0
    try:
        if file.exists() and not file.is_file():
            raise InputError(f"{path} is a folder or a pipe, not a file")
        if (size := file.stat().st_size) > MOST_BYTES:
            raise InputError(f"{path} is larger than the limit of {MOST_BYTES >> 30} GB")
        with file.open("rb") as packed, _member(file, packed, part) as member:
            for block in _unpacked(member):
                check_bytes(path, total := total + len(block), packed.tell())
                if clock.elapsed > QUIET_SECONDS:
                    share = packed.tell() / size
                    clock.report(f"reading {path.name}: {share:.0%}", share=share)
                yield block
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Each library of compression has errors of its own.
        if isinstance(error, OSError) and error.errno:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        raise InputError(f"{path} is damaged or incomplete ({error}); get it again") from None


def _unpacked(member: IO[bytes]) -> Iterator[bytes]:
    """Yield blocks of BLOCK bytes, and then the rest.

    Python's own readers of bzip2 and xz drop a later stream in silence, if it is damaged or
    follows padding. So those streams are unpacked here, one by one.
    """
    new_stream = _STREAMS.get(member.read(3))
    member.seek(0)
    if new_stream is None:
        with xopen(member, "rb", threads=0) as file:
            yield from iter(lambda: file.read(BLOCK), b"")
        return
    stream, block = new_stream(), bytearray()
    while data := member.read(1 << 16):
        while data or not (stream.eof or stream.needs_input):
            if stream.eof:
                if not (data := data.lstrip(b"\0")):
                    break
                stream = new_stream()
            block += stream.decompress(data, BLOCK - len(block))
            data = stream.unused_data
            if len(block) == BLOCK:
                yield bytes(block)
                block.clear()
    if not stream.eof:
        raise EOFError("it ends within a stream")
    if block:
        yield bytes(block)


def _member(file: Path, packed: Any, wanted: str | None) -> IO[bytes]:
    """Open the part that a path such as `results.xlsx/Sheet2` names, or else the only one."""
    packed.raw.name = ""  # Or xopen would go by the name's ending, which a browser may leave on.
    if not packed.peek(4).startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        if wanted is not None:
            raise InputError(f"cannot read {file / wanted}: {file} is no folder or archive")
        return packed
    if packed.read(2) != b"PK":  # Excel's older format
        return _sheet(file, packed, wanted, is_excel=True)
    archive = zipfile.ZipFile(packed)
    if PACKED_HEADER in (names := archive.namelist()):
        raise InputError(f"{file} is a packed network, which can only be the network")
    if _BOOKS.isdisjoint(names):
        names = [name for name in names if name == wanted or _is_data(name)]
        member = archive.getinfo(_choose(file, names, wanted, "files"))
        check_bytes(file, member.file_size)
        return archive.open(member)
    check_bytes(file, sum(member.file_size for member in archive.infolist()))
    _refuse_uncalculated(file, archive)
    return _sheet(file, packed, wanted, is_excel="content.xml" not in names)


def _is_data(name: str) -> bool:
    return not (name.endswith("/") or _NO_DATA.match(PurePosixPath(name).name.lower()))


def _choose(file: Path, parts: list[str], wanted: str | None, what: str) -> str:
    if wanted in parts or (wanted is None and len(parts) == 1):
        return wanted or parts[0]
    if not parts:
        raise InputError(f"{file} is empty")
    raise InputError(
        f"{file} holds the {what} {some(parts, 12)}; name one, as in {str(file / parts[0])!r}"
    )


def _refuse_uncalculated(file: Path, archive: zipfile.ZipFile) -> None:
    """Refuse formulas that a program wrote with empty results, or with every result 0."""
    for name in archive.namelist():
        cells = _FORMULA.findall(archive.read(name)) if "worksheets/" in name else []
        results = {result for _, result in cells}
        if b"" in results or (results == {b"0"} and b"fullCalc" in archive.read("xl/workbook.xml")):
            raise InputError(
                f"{file} has formulas that were never calculated, as in cell "
                f"{min(cells, key=lambda cell: cell[1])[0].decode()}. Open it in Excel or "
                "LibreOffice, recalculate it, and save it"
            )


def _sheet(file: Path, packed: IO[bytes], wanted: str | None, *, is_excel: bool) -> IO[bytes]:
    from python_calamine import CalamineError, SheetVisibleEnum, load_workbook

    packed.seek(0)
    try:
        book = load_workbook(packed)
        load = partial(book.get_sheet_by_name, load_merged_cells=is_excel)
        shown = [
            each.name
            for each in book.sheets_metadata
            if each.visible == SheetVisibleEnum.Visible or each.name == wanted
        ]
        names = [name for name in shown if load(name).end] if shown[1:] else shown
        names = [name for name in names if name == wanted or _is_data(name)] or names
        sheet = load(_choose(file, names, wanted, "sheets"))
    except CalamineError as error:
        raise InputError(f"{file} is a damaged workbook, or too large or locked: {error}") from None
    last_row, last_column = sheet.end or (0, 0)
    cells = sheet.to_python(skip_empty_area=False, preserve_errors=True)
    rows = [[*map(_cell, row)] for row in cells]
    spans = [
        (top, min(bottom, last_row), left, min(right, last_column))
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
        if top < len(rows) and left <= last_column
    ]
    _fill_merged(rows, spans)
    csv.writer(text := io.StringIO(), delimiter="\t", lineterminator="\n").writerows(rows)
    return io.BytesIO(text.getvalue().encode())


def _cell(value: Any) -> str:
    value = getattr(value, "value", value)  # an error, such as #DIV/0!
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    is_huge = isinstance(value, float) and abs(value) > 1e15
    return " ".join((str(value) if is_huge else as_name(value)).replace("\0", " ").splitlines())


def _fill_merged(rows: list[list[str]], spans: list[Span]) -> None:
    """Give each cell its span's value. A span above repeated names becomes a part of them."""
    headings = []
    for top, bottom, left, right in spans:
        value = rows[top][left]
        if right > left and top < _MOST_TITLE_ROWS and not _has_numbers(rows[top]):
            headings.append((top, bottom, left, right))
        elif right == left or sum(map(bool, rows[top])) > 1:  # Alone in its row, it is a title.
            for row in rows[top : bottom + 1]:
                row[left : right + 1] = [value] * (right + 1 - left)
    for top in sorted({span[0] for span in headings}, reverse=True):
        own = [span for span in headings if span[0] == top and span[1] + 1 < len(rows)]
        below = rows[own[0][1] + 1] if own else []
        names = [name for _, _, left, right in own for name in below[left : right + 1] if name]
        if len(own) > 1 and len(set(names)) < len(names) and not _has_numbers(below):
            for _, _, left, right in own:
                below[left : right + 1] = [
                    f"{rows[top][left]} {t}" for t in below[left : right + 1]
                ]
            below[:] = [name or above for name, above in zip(below, rows[top], strict=True)]
            rows[top][:] = [""] * len(below)
        elif any(cell and cell == under for cell, under in zip(rows[top], below, strict=False)):
            rows[top][:] = [""] * len(below)  # Its names are merged down into the next row.


def _has_numbers(row: list[str]) -> bool:
    return any(re.fullmatch(r"-?[\d.]+(e-?\d+)?", cell) for cell in row)
