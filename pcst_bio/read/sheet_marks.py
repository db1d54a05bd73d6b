"""What a sheet's XML says beside its values: merged cells, and formulas without a result."""

import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat

_MARKED = re.compile(rb"[<:](f[ >/]|mergeCell )")
_MOST_TITLE_ROWS = 12

Span = tuple[int, int, int, int]  # first and last row, first and last column; from 0


@dataclass
class Marks:
    merged: list[str] = field(default_factory=list)  # such as "A2:A4"
    uncalculated: str | None = None  # the first such cell


def marks_of(stream: IO[bytes], title: str) -> Marks:
    with zipfile.ZipFile(stream) as archive:
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        sheet = next(each for each in book.iterfind(".//{*}sheet") if each.get("name") == title)
        key = next(value for name, value in sheet.items() if name.endswith("}id"))
        target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
        member = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")
        with archive.open(member) as file:
            if not _has_marks(file):
                return Marks()
        awaits = any(c.get("fullCalcOnLoad") in ("1", "true") for c in book.iterfind("{*}calcPr"))
        with archive.open(member) as file:
            return _read(file, awaits_calculation=awaits)


def _has_marks(file: IO[bytes]) -> bool:
    last = b""
    while block := file.read(1 << 22):
        if _MARKED.search(last + block):
            return True
        last = block[-16:]
    return False


def _read(file: IO[bytes], *, awaits_calculation: bool) -> Marks:
    """A program that writes a formula leaves its result empty, or else sets every result to 0."""
    marks, cell, text = Marks(), dict[str, str](), list[str]()
    first_with: dict[str, str] = {}  # by result, if that is empty or 0; "other" for the rest

    def start(tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        text.clear()
        if tag == "c":
            cell.clear()
            cell.update(attributes)
        elif tag == "mergeCell":
            marks.merged.append(attributes["ref"])

    def end(tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag in ("f", "v"):
            cell[tag] = "".join(text)
        elif tag == "c" and "f" in cell and (cell.get("v") or cell.get("t") != "str"):
            result = cell.get("v", "")
            first_with.setdefault(result if result in ("", "0") else "other", cell.get("r", "?"))

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text.append
    parser.ParseFile(file)
    are_zeros = awaits_calculation and "other" not in first_with
    marks.uncalculated = first_with.get("") or (first_with.get("0") if are_zeros else None)
    return marks


def fill_merged(rows: list[list[str]], spans: list[Span]) -> None:
    """Each cell gets its span's value. A span above repeated titles becomes a part of them."""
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
