"""A scene in each format: SVG and PDF, in which text stays text, CX2, and matplotlib's."""

import io
import json
import math
import os
import threading
import uuid
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd

from ...base.errors import InputError, some
from ...options.figure import FORMATS
from ..plots import new_figure
from .marks import DASHES, OUTLINE, POINTS_A_MM, Box, Line, Mark, Polygon, Text
from .scene import Drawings, Scene
from .view import ink_on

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
_SCALE = 3  # Cytoscape's font sizes are whole numbers, and its default nodes are far larger.
_CX2_SHAPES = {"hit": "round-rectangle", "connector": "hexagon", "terminal": "rectangle"}
_CX2_SHAPES |= {"stand-in": "round-rectangle", "neighbour": "ellipse"}
_CX2_SHAPES |= {"metabolite": "parallelogram", "drug": "octagon"}
_CX2_HEADS = {"": "none", "activates": "triangle", "inhibits": "tee", "acts on": "open_delta"}
_TYPES = {"f": "double", "i": "long", "u": "long", "b": "boolean"}
_ANNOTATION = "org.cytoscape.view.presentation.annotations."
_DOTS_AN_INCH, _MOST_PIXELS = 600, 100e6


def figure_files(drawings: Drawings, stem: str, suffix: str) -> dict[str, bytes]:
    """Make a figure's files. Any panels are further pages of a PDF, or else a second file."""
    if (kind := suffix.lower().removeprefix(".")) not in FORMATS:
        raise InputError(f"a figure's format is one of {some(FORMATS, 9)}, not {kind!r}")
    if kind == "pdf":
        return {stem + suffix: pdf([drawings.main, *drawings.panels.values()])}
    parts = {stem: [drawings.main], f"{stem}_panels": [*drawings.panels.values()]}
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


def svg(scenes: Sequence[Scene]) -> bytes:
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


def cx2(scene: Scene, name: str) -> bytes:
    """Write a scene as CX2, which Cytoscape and NDEx open with its layout and its style.

    The look is held by columns that begin with `figure_`, so that a user can map it to others.
    """
    view, points = scene.view, (_SCALE * scene.placement.points).round(2).tolist()
    node_types, nodes, node_mapping = _styled(view.nodes, _node_looks(scene))
    edges = view.edges.drop(columns=["source", "target"])
    edges = edges.assign(interaction=[stroke.head or "interacts with" for stroke in scene.strokes])
    edge_types, edge_values, edge_mapping = _styled(edges, _edge_looks(scene))
    font = {"FONT_FAMILY": "sans-serif", "FONT_STYLE": "normal", "FONT_WEIGHT": "normal"}
    defaults = {
        "network": {"NETWORK_BACKGROUND_COLOR": "#FFFFFF"},
        "node": {
            "NODE_BORDER_COLOR": OUTLINE,
            "NODE_BORDER_WIDTH": 1.2,
            "NODE_LABEL_FONT_SIZE": round(_SCALE * scene.placement.text_size),
            "NODE_LABEL_FONT_FACE": font | {"FONT_NAME": "Arial"},
            "NODE_LABEL_MAX_WIDTH": 500,
        },
        "edge": {"EDGE_CURVED": False, "EDGE_TARGET_ARROW_SIZE": 6, "EDGE_SOURCE_ARROW_SIZE": 6},
    }
    network_types = {"name": {"d": "string"}, "__Annotations": {"d": "list_of_string"}}
    aspects: dict[str, list[Any]] = {
        "attributeDeclarations": [
            {"networkAttributes": network_types, "nodes": node_types, "edges": edge_types}
        ],
        "networkAttributes": [{"name": name, "__Annotations": _annotations(scene)}],
        "nodes": [{"id": at, "x": x, "y": y, "v": nodes[at]} for at, (x, y) in enumerate(points)],
        "edges": [
            {"id": len(points) + at, "s": one, "t": two, "v": edge_values[at]}
            for at, (one, two) in enumerate(view.ends.tolist())
        ],
        "visualProperties": [
            {"default": defaults, "nodeMapping": node_mapping, "edgeMapping": edge_mapping}
        ],
        "visualEditorProperties": [
            {"properties": {"nodeSizeLocked": False, "arrowColorMatchesEdge": False}}
        ],
    }
    document = [
        {"CXVersion": "2.0", "hasFragments": False},
        {"metaData": [{"name": k, "elementCount": len(v)} for k, v in aspects.items()]},
        *({aspect: elements} for aspect, elements in aspects.items()),
        {"status": [{"error": "", "success": True}]},
    ]
    return json.dumps(document, allow_nan=False).encode() + b"\n"


def _node_looks(scene: Scene) -> dict[str, list[Any]]:
    view, sizes = scene.view, (_SCALE * scene.placement.sizes).round(2)
    fills = view.colouring.colours(view.nodes)
    # Cytoscape's hexagon is narrower at the top than ours.
    wider = [1.1 if role == "connector" else 1 for role in view.shapes]
    return {
        "NODE_LABEL": scene.placement.labels,
        "NODE_SHAPE": [_CX2_SHAPES[role] for role in view.shapes],
        "NODE_WIDTH": (sizes[:, 0] * wider).round(2).tolist(),
        "NODE_HEIGHT": sizes[:, 1].tolist(),
        "NODE_BACKGROUND_COLOR": fills,
        "NODE_LABEL_COLOR": [*map(ink_on, fills)],
    }


def _edge_looks(scene: Scene) -> dict[str, list[Any]]:
    strokes = scene.strokes
    return {
        "EDGE_WIDTH": [round(_SCALE * each.weight, 2) for each in strokes],
        "EDGE_LINE_STYLE": ["dashed" if each.is_fragile else "solid" for each in strokes],
        "EDGE_TARGET_ARROW_SHAPE": [_CX2_HEADS[each.head] for each in strokes],
        "EDGE_SOURCE_ARROW_SHAPE": [
            _CX2_HEADS[each.head if each.is_mutual else ""] for each in strokes
        ],
        **{
            f"EDGE_{part}_COLOR": [each.colour for each in strokes]
            for part in ("LINE", "TARGET_ARROW", "SOURCE_ARROW")
        },
    }


def _styled(
    table: pd.DataFrame, looks: dict[str, list[Any]]
) -> tuple[dict[str, Any], list[dict[str, Any]], dict[str, Any]]:
    """Give the columns' declarations, each row's values, and the mappings from columns to looks."""
    columns, mapping = {}, {}
    for name, column in table.items():
        # CX2 keeps `id` for itself, and Cytoscape the other two.
        name = f"own_{name}" if str(name).lower() in ("id", "suid", "selected") else str(name)
        kind = _TYPES.get(column.dtype.kind, "string") if name != "name" else "string"
        columns[name] = kind, [_value(cell, kind) for cell in column.tolist()]
    for look, values in looks.items():
        name = f"figure_{look.partition('_')[2].lower()}"
        while name in columns:
            name += "_"
        kind = "double" if look.endswith(("WIDTH", "HEIGHT")) else "string"
        columns[name], definition = (kind, values), {"attribute": name, "type": kind}
        mapping[look] = {"type": "PASSTHROUGH", "definition": definition}
        if look.endswith(("SHAPE", "STYLE")):  # Desktop and web spell these differently.
            each = [{"v": value, "vp": value} for value in sorted(set(values))]
            mapping[look] = {"type": "DISCRETE", "definition": definition | {"map": each}}
    rows = [
        {name: values[at] for name, (_, values) in columns.items() if values[at] is not None}
        for at in range(len(table))
    ]
    return {name: {"d": kind} for name, (kind, _) in columns.items()}, rows, mapping


def _value(cell: Any, kind: str) -> Any:
    """Convert a cell for JSON, in which infinity becomes the largest number."""
    if pd.isna(cell) is True:
        return None
    if kind == "double" and math.isinf(cell):
        return math.copysign(1.7976931348623157e308, cell)
    return str(cell) if kind == "string" else cell


def _annotations(scene: Scene) -> list[str]:
    """List the modules' boxes and titles, as Cytoscape's annotations."""

    def argb(colour: str) -> int:
        return int(colour[1:], 16) - (1 << 24)

    found: list[dict[str, Any]] = []
    for mark in (m for part in scene.parts if part.kind in ("group", "title") for m in part.marks):
        if isinstance(mark, Box):
            sides = dict(zip(("x", "y", "width", "height"), mark, strict=False))
            look = {"shapeType": "RECTANGLE", "fillColor": argb(mark.fill), "fillOpacity": 100.0}
            look |= {"edgeColor": argb(mark.stroke or mark.fill), "edgeThickness": 1.0}
            kind, canvas = "ShapeAnnotation", "background"
        elif isinstance(mark, Text):
            sides = {"x": mark.x, "y": mark.y - mark.size}
            # These two signs part an annotation's fields.
            look = {"text": mark.text.replace("|", "/").replace("=", ":"), "color": argb(mark.fill)}
            look |= {"fontFamily": "Arial", "fontSize": round(_SCALE * mark.size)}
            look |= {"fontStyle": int(mark.bold)}
            kind, canvas = "TextAnnotation", "foreground"
        scaled = {side: round(_SCALE * float(length), 2) for side, length in sides.items()}  # type: ignore[arg-type]
        own = {"uuid": uuid.UUID(int=len(found) + 1), "z": len(found), "zoom": 1.0}
        found.append({"type": _ANNOTATION + kind, "canvas": canvas} | own | scaled | look)
    return ["|".join(f"{key}={value}" for key, value in each.items()) for each in found]


@cache
def _family() -> str:
    """Find a font like Helvetica, which labels were measured in. matplotlib's own still fits."""
    from matplotlib.font_manager import fontManager

    known = {font.name for font in fontManager.ttflist}
    alike = ("Arial", "Liberation Sans", "Helvetica", "Arimo", "Nimbus Sans")
    return next((name for name in alike if name in known), "DejaVu Sans")


def draw_scene(scene: Scene, ax: "Axes", scale: float = 1.0) -> None:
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


def stacked_figure(scenes: Sequence[Scene], *, shown: bool) -> "Figure":
    """Draw scenes on a matplotlib figure, one below the other."""
    bottom = total = sum(scene.height for scene in scenes)
    figure = new_figure(scenes[0].width / 72, total / 72, shown=shown)
    figure.set_layout_engine("none")
    for scene in scenes:
        bottom -= scene.height
        draw_scene(scene, figure.add_axes((0, bottom / total, 1, scene.height / total)))
    return figure


def _painted(scenes: Sequence[Scene], kind: str) -> bytes:
    figure, picture = stacked_figure(scenes, shown=False), io.BytesIO()
    inches = figure.get_size_inches()
    dots = min(_DOTS_AN_INCH, np.sqrt(_MOST_PIXELS / inches.prod()), 60_000 / inches.max())
    packing: Any = {"pil_kwargs": {"compression": "tiff_lzw"}} if kind.startswith("tif") else {}
    figure.savefig(picture, format=kind, dpi=int(dots), facecolor="white", **packing)
    return picture.getvalue()
