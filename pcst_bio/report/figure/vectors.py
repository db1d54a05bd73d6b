"""Scenes as SVG and as PDF, in which text stays text."""

import io
import os
import threading
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from .marks import DASHES, POINTS_A_MM, Box, Line, Mark, Polygon
from .scene import Scene

FONTS = "Arial, Helvetica, 'Liberation Sans', Arimo, sans-serif"
_BETWEEN = 14.0
Element = tuple[str, dict[str, Any], str]  # its tag, attributes and text
# Journals want fonts embedded. These have Helvetica's widths, and Greek and Cyrillic letters.
_FONT_FILES = {
    False: ("Arial.ttf", "arial.ttf", "LiberationSans-Regular.ttf"),
    True: ("Arial Bold.ttf", "arialbd.ttf", "Arial_Bold.ttf", "LiberationSans-Bold.ttf"),
}
_FONT_FOLDERS = (
    "/usr/share/fonts",
    "/System/Library/Fonts",
    os.environ.get("WINDIR", "") + "/Fonts",
)
_fonts_in_use = threading.Lock()  # reportlab has one registry, and its fonts keep state.


def element_of(mark: Mark) -> Element:
    """Users' text is only ever the last of the three."""
    if isinstance(mark, Box | Polygon):
        paint: dict[str, Any] = {"fill": mark.fill}
        paint |= {"stroke": mark.stroke, "stroke-width": mark.weight} if mark.stroke else {}
        if isinstance(mark, Polygon):
            points = " ".join(f"{round(x, 2):g},{round(y, 2):g}" for x, y in mark.points)
            return "polygon", {"points": points} | paint, ""
        sides = dict(zip(("x", "y", "width", "height", "rx"), mark, strict=False))
        return "rect", _rounded(sides) | paint, ""
    if isinstance(mark, Line):
        ends = dict(zip(("x1", "y1", "x2", "y2"), (*mark.start, *mark.end), strict=True))
        paint = {"stroke": mark.stroke, "stroke-width": round(mark.weight, 2)}
        paint |= {"stroke-dasharray": "{:g} {:g}".format(*DASHES)} if mark.dashed else {}
        return "line", _rounded(ends) | paint, ""
    style = {"font-size": mark.size, "fill": mark.fill}
    style |= {"font-weight": "bold"} if mark.bold else {}
    style |= {"text-anchor": "middle"} if mark.centred else {}
    return "text", _rounded({"x": mark.x, "y": mark.y}) | style, mark.text


def _rounded(numbers: dict[str, Any]) -> dict[str, Any]:
    return {name: round(float(number), 2) for name, number in numbers.items()}


def svg(scenes: Sequence[Scene]) -> bytes:
    """One below the other."""
    lines, top = [], 0.0
    for scene in scenes:
        lines.append(f'<g transform="translate(0 {top:.2f})">')
        for part in filter(lambda part: part.marks, scene.parts):
            lines.append(f'<g class="{part.kind}">{"".join(map(_written, part.marks))}</g>')
        lines.append("</g>")
        top += scene.height + _BETWEEN
    width, height = scenes[0].width, top - _BETWEEN
    head = (
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width / POINTS_A_MM:.2f}mm" '
        f'height="{height / POINTS_A_MM:.2f}mm" viewBox="0 0 {width:.2f} {height:.2f}" '
        f'font-family="{FONTS}" text-rendering="geometricPrecision">',
        f'<rect width="{width:.2f}" height="{height:.2f}" fill="#ffffff"/>',
    )
    return "\n".join([*head, *lines, "</svg>\n"]).encode()


def _written(mark: Mark) -> str:
    tag, attributes, text = element_of(mark)
    listed = " ".join(f'{name}="{value}"' for name, value in attributes.items())
    return f"<{tag} {listed}>{escape(text)}</{tag}>" if text else f"<{tag} {listed}/>"


@cache
def _font(bold: bool) -> str:
    """Where none of the files is, it is the Helvetica that every reader of PDFs brings."""
    from reportlab.pdfbase import pdfmetrics, ttfonts

    for path in (
        p
        for name in _FONT_FILES[bold]
        for at in _FONT_FOLDERS
        for p in sorted(Path(at).rglob(name))
    ):
        try:
            pdfmetrics.registerFont(ttfonts.TTFont(name := f"pcst-bio-{bold:d}", path))
        except (ttfonts.TTFError, OSError):
            continue
        return name
    return "Helvetica" + "-Bold" * bold


def pdf(scenes: Sequence[Scene]) -> bytes:
    from reportlab.pdfgen.canvas import Canvas

    with _fonts_in_use:
        canvas = Canvas(file := io.BytesIO(), invariant=True, initialFontName=_font(False))
        canvas.setCreator("pcst-bio")
        canvas.setTitle("Subnetwork")
        for scene in scenes:
            canvas.setPageSize((scene.width, scene.height))
            for mark in scene.marks:
                _draw(canvas, mark, scene.height)
            canvas.showPage()
        canvas.save()
    return file.getvalue()


def _rgb(colour: str) -> list[float]:
    return [part / 255 for part in bytes.fromhex(colour[1:])]


def _draw(canvas: Any, mark: Mark, top: float) -> None:
    if isinstance(mark, Box | Polygon | Line) and mark.stroke:
        canvas.setStrokeColorRGB(*_rgb(mark.stroke))
        canvas.setLineWidth(mark.weight)
        canvas.setDash(list(DASHES) if isinstance(mark, Line) and mark.dashed else [])
    if isinstance(mark, Line):
        canvas.line(mark.start[0], top - mark.start[1], mark.end[0], top - mark.end[1])
        return
    canvas.setFillColorRGB(*_rgb(mark.fill))
    if isinstance(mark, Box):
        sides = mark.x, top - mark.y - mark.height, mark.width, mark.height
        canvas.roundRect(*sides, mark.radius, stroke=bool(mark.stroke), fill=True)
    elif isinstance(mark, Polygon):
        path = canvas.beginPath()
        for at, (x, y) in enumerate(mark.points):
            (path.lineTo if at else path.moveTo)(x, top - y)
        path.close()
        canvas.drawPath(path, stroke=bool(mark.stroke), fill=True)
    else:
        canvas.setFont(_font(mark.bold), mark.size)
        write = canvas.drawCentredString if mark.centred else canvas.drawString
        write(mark.x, top - mark.y, mark.text)
