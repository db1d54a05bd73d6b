"""A scene as CX2, for Cytoscape and NDEx."""

import json
import math
import uuid
from collections.abc import Iterable
from typing import Any

import pandas as pd

from .colours import ink_on
from .lines import strokes_of
from .marks import OUTLINE, Box, Stroke, Text
from .scene import Scene

_SCALE = 3  # Cytoscape's font sizes are whole numbers, and its default nodes are far larger.
_CX2_SHAPES = {"hit": "round-rectangle", "connector": "hexagon", "terminal": "rectangle"}
_CX2_SHAPES |= {"stand-in": "round-rectangle", "root": "rectangle", "echo": "ellipse"}
_CX2_SHAPES |= {"metabolite": "parallelogram", "drug": "octagon", "bait": "rectangle"}
_CX2_HEADS = {"": "none", "activates": "triangle", "inhibits": "tee", "acts on": "open_delta"}
_TYPES = {"f": "double", "i": "long", "u": "long", "b": "boolean"}
_RESERVED = ("suid", "selected", "shared name", "shared interaction")  # by Cytoscape
_ANNOTATION = "org.cytoscape.view.presentation.annotations."


def cx2(scene: Scene, name: str) -> bytes:
    """Write a scene with its layout and its style, and every interaction among its genes.

    The look is held by columns that begin with `figure_`, so that a user can map it to others.
    """
    view, points = scene.view, (_SCALE * scene.placement.points).round(2).tolist()
    node_types, nodes, node_mapping = _styled(view.nodes, _node_looks(scene))
    edges, strokes = view.edges.drop(columns=["source", "target"]), strokes_of(view)
    edges = edges.assign(interaction=[stroke.head or "interacts with" for stroke in strokes])
    edge_types, edge_values, edge_mapping = _styled(edges, _edge_looks(strokes))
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


def _edge_looks(strokes: list[Stroke]) -> dict[str, list[Any]]:
    return {
        "EDGE_WIDTH": [round(_SCALE * each.weight, 2) for each in strokes],
        "EDGE_LINE_STYLE": ["dashed" if each.style == "fragile" else "solid" for each in strokes],
        "EDGE_TARGET_ARROW_SHAPE": [_CX2_HEADS[each.head] for each in strokes],
        "EDGE_SOURCE_ARROW_SHAPE": [
            _CX2_HEADS[each.head if each.is_mutual else ""] for each in strokes
        ],
        **{
            f"EDGE_{part}_COLOR": [each.colour for each in strokes]
            for part in ("LINE", "TARGET_ARROW", "SOURCE_ARROW")
        },
    }


def column_names(names: Iterable[object], *reserved: str) -> list[str]:
    """Name columns so that Cytoscape, which ignores case, keeps them apart, and from its own."""
    wanted = [f"own_{x}" if x.lower() in _RESERVED + reserved else x for x in map(str, names)]
    taken, found = {name.lower() for name in wanted}, dict[str, str]()
    for stem in wanted:
        name, number = stem, 2
        while name.lower() in found or (name != stem and name.lower() in taken):
            name, number = f"{stem}_{number}", number + 1
        found[name.lower()] = name
    return [*found.values()]


def _styled(
    table: pd.DataFrame, looks: dict[str, list[Any]]
) -> tuple[dict[str, Any], list[dict[str, Any]], dict[str, Any]]:
    """Give the columns' declarations, each row's values, and the mappings from columns to looks."""
    columns, mapping = {}, {}
    of_looks = [f"figure_{look.partition('_')[2].lower()}" for look in looks]
    names = column_names([*table, *of_looks], "id")  # CX2 keeps `id` for itself.
    for name, (_, column) in zip(names, table.items(), strict=False):
        kind = _TYPES.get(column.dtype.kind, "string") if name != "name" else "string"
        columns[name] = kind, [_value(cell, kind) for cell in column.tolist()]
    for name, (look, values) in zip(names[table.shape[1] :], looks.items(), strict=True):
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
    """List the boxes of modules and complexes, and the titles, as Cytoscape's annotations."""

    def argb(colour: str) -> int:
        return int(colour[1:], 16) - (1 << 24)

    found: list[dict[str, Any]] = []
    parts = [part for part in scene.parts if part.kind in ("group", "complex", "title")]
    for mark in (mark for part in parts for mark in part.marks):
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
