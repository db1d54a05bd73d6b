"""A file's bytes, out of any compression, archive or workbook, and the limits on them."""

import csv
import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import IO, Any

from xopen import xopen

from ..base.errors import InputError, some
from ..base.paths import PACKED_HEADER, file_of
from ..graph.network import as_name
from ..kernels.clock import QUIET_SECONDS, Clock

_MOST_CELLS, _MOST_TITLE_ROWS = 50_000_000, 12
_NO_DATA = re.compile(r"\.|read.?me|licen[cs]e|(notes?|legend|info|about)$")
_BOOKS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_FORMULA = re.compile(rb'<c r="(\w+)"(?![^>]*"str")[^>]*><f[ >][^<]*(?:</f>)?(?:<v>([^<]*))?')

Span = tuple[int, int, int, int]  # first and last row, first and last column; from 0


BLOCK, LONGEST_LINE, MOST_BYTES = 1 << 24, 1 << 24, 32 << 30
RDS, HDF5, PARQUET = b"X\n\0\0", b"\x89HDF", b"PAR1"  # how such files begin


def most_unpacked(packed_bytes: int) -> int:
    return min(MOST_BYTES, max(64 << 20, 200 * packed_bytes))


def most_rows(packed_bytes: int) -> int:
    """Give the limit on rows, which take far more memory than their text."""
    return max(1_000_000, 20 * packed_bytes)


def too_large(path: object, most: str) -> InputError:
    return InputError(f"{path} unpacks to more than {most}, the limit for a file of its size")


def blocks(path: Path, progress: bool = False) -> Iterator[bytes]:
    """Yield the unpacked bytes of a file, of an archive's member or of a workbook's sheet."""
    file, part = file_of(path)
    clock, total = Clock(progress=progress), 0
    try:
        if file.exists() and not file.is_file():
            raise InputError(f"{path} is a folder or a pipe, not a file")
        if (size := file.stat().st_size) > MOST_BYTES:
            raise InputError(f"{path} is larger than the limit of {MOST_BYTES >> 30} GB")
        with (
            file.open("rb") as packed,
            _member(file, packed, part) as member,
            xopen(member, "rb", threads=0) as stream,
        ):
            while block := stream.read(BLOCK):
                if (total := total + len(block)) > (most := most_unpacked(packed.tell())):
                    raise too_large(path, f"{most >> 20:,} MB")
                if clock.elapsed > QUIET_SECONDS:
                    share = packed.tell() / size
                    clock.report(f"reading {path.name}: {share:.0%}", share=share)
                yield block
            if member.read(1):  # bzip2 and xz end in silence at a damaged stream.
                raise EOFError("it has more after its end")
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Each library of compression has errors of its own.
        if isinstance(error, OSError) and error.errno:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        raise InputError(f"{path} is damaged or incomplete ({error}); get it again") from None


def _member(file: Path, packed: Any, part: str | None) -> IO[bytes]:
    packed.raw.name = ""  # Or xopen would go by the name's ending, which a browser may leave on.
    if not packed.peek(4).startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        if part is not None:
            raise InputError(f"cannot read {file / part}: {file} is no folder or archive")
        return packed

    return member_of(file, packed, part, most_unpacked(file.stat().st_size))


def member_of(file: Path, packed: IO[bytes], wanted: str | None, most: int) -> IO[bytes]:
    """Open the part that a path such as `results.xlsx/Sheet2` names, or else the only one."""
    if packed.read(2) != b"PK":  # Excel's older format
        return _sheet(file, packed, wanted)
    archive = zipfile.ZipFile(packed)
    if PACKED_HEADER in (names := archive.namelist()):
        raise InputError(f"{file} is a packed network, which can only be the network")
    if _BOOKS.isdisjoint(names):
        names = [name for name in names if name == wanted or _is_data(name)]
        return archive.open(_choose(file, names, wanted, "files"))
    if sum(member.file_size for member in archive.infolist()) > min(most, 2 << 30):
        raise InputError(f"{file} unpacks to more than the limit for a workbook of its size")
    _refuse_uncalculated(file, archive)
    return _sheet(file, packed, wanted)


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


def _sheet(file: Path, packed: IO[bytes], wanted: str | None) -> IO[bytes]:
    from python_calamine import CalamineError, SheetVisibleEnum, load_workbook

    packed.seek(0)
    try:
        book = load_workbook(packed)
        shown = [
            each.name
            for each in book.sheets_metadata
            if each.visible == SheetVisibleEnum.Visible or each.name == wanted
        ]
        names = [name for name in shown if book.get_sheet_by_name(name).end] if shown[1:] else shown
        names = [name for name in names if name == wanted or _is_data(name)] or names
        sheet = book.get_sheet_by_name(_choose(file, names, wanted, "sheets"))
    except CalamineError as error:
        raise InputError(f"{file} is a damaged workbook, or too large or locked: {error}") from None
    last_row, last_column = sheet.end or (0, 0)
    if (last_row + 1) * (last_column + 1) > _MOST_CELLS:
        raise InputError(f"{file} has a sheet beyond the limit of {_MOST_CELLS:,} cells")
    rows = [[*map(_cell, row)] for row in sheet.to_python(skip_empty_area=False)]
    spans = [
        (top, min(bottom, last_row), left, min(right, last_column))
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
        if top < len(rows) and left <= last_column
    ]
    _fill_merged(rows, spans)
    csv.writer(text := io.StringIO(), delimiter="\t", lineterminator="\n").writerows(rows)
    return io.BytesIO(text.getvalue().encode())


def _cell(value: Any) -> str:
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
        titles = [title for _, _, left, right in own for title in below[left : right + 1] if title]
        if len(own) > 1 and len(set(titles)) < len(titles) and not _has_numbers(below):
            for _, _, left, right in own:
                below[left : right + 1] = [
                    f"{rows[top][left]} {t}" for t in below[left : right + 1]
                ]
            below[:] = [title or above for title, above in zip(below, rows[top], strict=True)]
            rows[top][:] = [""] * len(below)
        elif any(cell and cell == under for cell, under in zip(rows[top], below, strict=False)):
            rows[top][:] = [""] * len(below)  # Its titles are merged down into the next row.


def _has_numbers(row: list[str]) -> bool:
    return any(re.fullmatch(r"-?[\d.]+(e-?\d+)?", cell) for cell in row)
