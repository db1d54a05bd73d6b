"""A sheet of an xlsx workbook, as text between tabs."""

import csv
import datetime
import io
import re
import shutil
import warnings
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import IO, Any

from ..base.errors import InputError
from .parts import choose_part, is_data, too_large
from .sheet_marks import Span, fill_merged, marks_of
from .xml_limits import checked_xml

_MOST_CELLS, _MOST_ROWS = 50_000_000, 1 << 20
_FREE_TAGS, _MOST_TAGS_A_BYTE = 500_000, 20  # Sheets of data have one or two for each packed byte.
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_CONTROLS = re.compile("\r\n|[\0\r\n\ud800-\udfff]")


def _is_picture(entry: zipfile.ZipInfo) -> bool:
    return entry.filename.lower().endswith(".svg")


def without_pictures(stream: IO[bytes], archive: zipfile.ZipFile) -> IO[bytes]:
    """Illustrator's SVG declares entities. Once it is gone, no sheet can point to it either."""
    kept = [entry for entry in archive.infolist() if not _is_picture(entry)]
    if len(kept) == len(archive.infolist()):
        return stream
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
        for entry in kept:
            with archive.open(entry) as member, target.open(entry.filename, "w") as written:
                shutil.copyfileobj(member, written)
    return copy


def check_workbook(file: Path, archive: zipfile.ZipFile) -> None:
    """A tag takes a few bytes of a workbook, and hundreds of them in openpyxl's memory."""
    tags, most = 0, max(_FREE_TAGS, _MOST_TAGS_A_BYTE * file.stat().st_size)
    for entry in archive.infolist():
        is_usual = entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if not is_usual or entry.flag_bits & 1:  # The bit marks encryption.
            raise InputError(f"{file} is not packed as a workbook is; save it again as .xlsx")
        if _is_picture(entry):
            continue
        with archive.open(entry) as member:
            blocks = iter(partial(member.read, 1 << 22), b"")
            for block in checked_xml(file, (x.replace(b"\0", b"") for x in blocks)):  # as UTF-16
                if (tags := tags + block.count(b"<")) > most:
                    raise InputError(
                        f"{file} unpacks to more than {most:,} XML tags, which is the limit for "
                        "a file of its size; save its table as .csv"
                    )


def _refuse_shared_sheets(stream: IO[bytes]) -> None:
    """Thousands of sheets may point to one part, which would be parsed for each."""
    from openpyxl.reader.excel import ExcelReader

    reader = ExcelReader(stream, read_only=True, keep_links=False)
    reader.read_manifest()
    reader.read_workbook()
    parts = [link.target for _, link in reader.parser.find_sheets()]
    if len(set(parts)) < len(parts):
        raise ValueError("several sheets share their cells")


def sheet_as_text(file: Path, stream: IO[bytes], wanted: str | None, most: int) -> bytes:
    import openpyxl

    text = io.StringIO()
    try:
        with warnings.catch_warnings():  # The filter is narrow, since other threads share it.
            warnings.filterwarnings("ignore", module="openpyxl")  # They are about styles.
            _refuse_shared_sheets(stream)
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # Some programs write wrong ones.
            shown = [s for s in book.worksheets if s.sheet_state == "visible" or s.title == wanted]
            filled = [s.title for s in shown if any(map(any, _rows(file, s)))]
            filled = [title for title in filled if title == wanted or is_data(title)] or filled
            sheet = book[choose_part(file, filled, wanted, "sheets")]
            rows, size = [], 0
            for values in _rows(file, sheet):
                rows.append([_cell(value) for value in values])
                if (size := size + sum(map(len, rows[-1]))) > most:  # Cells can share one text.
                    raise too_large(file, most)
        marks = marks_of(stream, sheet.title)
        spans = [openpyxl.utils.range_boundaries(each) for each in marks.merged]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets every kind through.
        raise InputError(f"{file} is a damaged workbook ({error})") from None
    if marks.uncalculated:
        raise InputError(
            f"{file} has formulas that were never calculated, as in cell {marks.uncalculated}. "
            "Open it in Excel or LibreOffice, recalculate it, and save it"
        )
    for row in rows:
        while row and not row[-1]:
            row.pop()
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    fill_merged(rows, _inside(file, spans, rows, most))
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerows(rows)
    return text.getvalue().encode()


def _inside(file: Path, spans: list[Any], rows: list[list[str]], most: int) -> list[Span]:
    """The spans, cut to the rows. Filling them must not make a bomb."""
    height, width = len(rows), len(rows[0])
    inside = [
        (top - 1, min(bottom, height) - 1, left - 1, min(right, width) - 1)
        for left, top, right, bottom in filter(all, spans)
        if top <= min(bottom, height) and left <= min(right, width)
    ]
    size = sum((b - t + 1) * (r - at + 1) * (len(rows[t][at]) + 1) for t, b, at, r in inside)
    if size > most:
        raise too_large(file, most)
    return inside


def _rows(file: Path, sheet: Any) -> Iterator[tuple[Any, ...]]:
    """One stray cell in a far corner stands for billions of empty ones."""
    width = 1
    for count, row in enumerate(sheet.values, 1):
        width = max(width, len(row))
        if count * width > _MOST_CELLS or count > _MOST_ROWS:
            raise InputError(
                f"the sheet {sheet.title!r} of {file} spans more than the limit of "
                f"{_MOST_CELLS:,} cells or {_MOST_ROWS:,} rows; save its table as .csv"
            )
        yield row


def _cell(value: object) -> str:
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    text = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), "" if value is None else str(value))
    return _CONTROLS.sub(" ", text)
