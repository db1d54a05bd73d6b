"""A figure in each format: SVG and PDF, in which text stays text, and matplotlib's."""

import io
import os
import threading
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.sax.saxutils import escape

import numpy as np

from ...base.errors import InputError, some
from ...options.figure import FORMATS
from ..plots import new_figure
from .conditions import ComparisonDrawings
from .drawings import Drawings
from .marks import DASHES, POINTS_A_MM, Box, Line, Mark, Page, Polygon

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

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
_DOTS_AN_INCH, _MOST_PIXELS = 600, 100e6


def figure_files(
    drawings: Drawings | ComparisonDrawings, stem: str, suffix: str
) -> dict[str, bytes]:
    """Make a figure's files. Any panels are further pages of a PDF, or else a second file."""
    if (kind := suffix.lower().removeprefix(".")) not in FORMATS:
        raise InputError(f"a figure's format is one of {some(FORMATS, 9)}, not {kind!r}")
    if kind == "pdf":
        return {stem + suffix: pdf([drawings.main, *drawings.panels.values()])}
    parts: dict[str, list[Page]] = {
        stem: [drawings.main],
        f"{stem}_panels": [*drawings.panels.values()],
    }
    return {
        name + suffix: svg(scenes) if kind == "svg" else _painted(scenes, kind)
        for name, scenes in parts.items()
        if scenes
    }


def element_of(mark: Mark) -> Element:
    """Describe a mark as an SVG element. Users' text is only ever the last of its three parts."""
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


def svg(scenes: Sequence[Page]) -> bytes:
    """Write scenes as SVG, one below the other."""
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
    """Register a font to embed, or else name the Helvetica that every reader of PDFs brings."""
    from reportlab.pdfbase import pdfmetrics, ttfonts

    for file, folder in product(_FONT_FILES[bold], _FONT_FOLDERS):
        for path in sorted(Path(folder).rglob(file)):
            with suppress(ttfonts.TTFError, OSError):
                pdfmetrics.registerFont(ttfonts.TTFont(name := f"pcst-bio-{bold:d}", path))
                return name
    return "Helvetica-Bold" if bold else "Helvetica"


def pdf(scenes: Sequence[Page]) -> bytes:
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


@cache
def _family() -> str:
    """Find a font like Helvetica, which labels were measured in. matplotlib's own still fits."""
    from matplotlib.font_manager import fontManager

    known = {font.name for font in fontManager.ttflist}
    alike = ("Arial", "Liberation Sans", "Helvetica", "Arimo", "Nimbus Sans")
    return next((name for name in alike if name in known), "DejaVu Sans")


def draw_scene(scene: Page, ax: "Axes", scale: float = 1.0) -> None:
    """Draw a scene on matplotlib's axes, whose size is `scale` times its own."""
    from matplotlib.collections import LineCollection, PolyCollection

    def add(polygons: list[Polygon], depth: int) -> None:
        drawn = PolyCollection(
            [each.points for each in polygons],
            facecolors=[each.fill for each in polygons],
            edgecolors=[each.stroke or "none" for each in polygons],
            linewidths=[scale * each.weight for each in polygons],
            zorder=depth,
        )
        ax.add_collection(drawn, autolim=False)

    shading, lines, shapes, texts = scene.by_kind()
    add(shading, 1)
    # matplotlib measures dashes in the line's own width.
    dashes = [(0, [d / each.weight for d in DASHES]) if each.dashed else "-" for each in lines]
    strokes = LineCollection(
        [(each.start, each.end) for each in lines],
        colors=[each.stroke for each in lines],
        linewidths=[scale * each.weight for each in lines],
        linestyles=dashes or "-",
        zorder=2,
    )
    ax.add_collection(strokes, autolim=False)
    add(shapes, 3)
    for text in texts:
        ax.text(
            *text[:3],
            color=text.fill,
            fontsize=scale * text.size,
            fontfamily=[_family(), "DejaVu Sans"],
            fontweight="bold" if text.bold else "normal",
            ha="center" if text.centred else "left",
            va="baseline",
            parse_math=False,
            usetex=False,
            in_layout=False,
            zorder=4,
        )
    ax.set(xlim=(0, scene.width), ylim=(scene.height, 0), aspect="equal")
    ax.set_axis_off()


def stacked_figure(scenes: Sequence[Page], *, shown: bool) -> "Figure":
    """Draw scenes on a matplotlib figure, one below the other."""
    bottom = total = sum(scene.height for scene in scenes)
    figure = new_figure(scenes[0].width / 72, total / 72, shown=shown)
    figure.set_layout_engine("none")
    for scene in scenes:
        bottom -= scene.height
        draw_scene(scene, figure.add_axes((0, bottom / total, 1, scene.height / total)))
    return figure


def _painted(scenes: Sequence[Page], kind: str) -> bytes:
    figure, picture = stacked_figure(scenes, shown=False), io.BytesIO()
    inches = figure.get_size_inches()
    dots = min(_DOTS_AN_INCH, np.sqrt(_MOST_PIXELS / inches.prod()), 60_000 / inches.max())
    packing: Any = {"pil_kwargs": {"compression": "tiff_lzw"}} if kind.startswith("tif") else {}
    figure.savefig(picture, format=kind, dpi=int(dots), facecolor="white", **packing)
    return picture.getvalue()
