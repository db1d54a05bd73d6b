"""A figure and its legend as marks on a page, which every format draws alike."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...options.figure import PAGE_HEIGHT, PAGE_WIDTH, FigureOptions
from ...steiner.solution import Solution
from .layout import PADDING, TITLE_LEADING, TITLE_SIZE, Group, Placement, Tile, branches, place
from .marks import (
    LAYER_COLOURS,
    POINTS_A_MM,
    SMALLEST_TEXT,
    TO_BASELINE,
    Box,
    Line,
    Mark,
    Part,
    Polygon,
    Stroke,
    Text,
    edge_marks,
    fitted,
    layer_marks,
    node_marks,
    rim,
    strokes_of,
    text_width,
    wrapped,
)
from .view import (
    INK,
    NO_VALUE,
    OTHER_CLASSES,
    QUIET_INK,
    SMALLEST_MODULE,
    Colouring,
    Module,
    View,
    chosen,
    colouring_of,
    whole_view,
)

_SIZE, _LEADING, _APART = 6.5, 10.5, 9.0
_RAMP, _SHADES = 48.0, 24
_ROLES = {"hit": "hit", "stand-in": "among the best, but no hit", "connector": "connector"}
_ROLES |= {"neighbour": "neighbour", "terminal": "required gene"}
_ROLES |= {"metabolite": "metabolite", "drug": "drug"}
_HEADS = {"activates": "activates", "inhibits": "inhibits", "acts on": "acts on (no known sign)"}
# Paler than any node, and no blue or orange, which show the change.
_TINTS = ("#eef5ee", "#f4f0f8", "#f8f6e8", "#ebf5f5", "#faf0f3", "#f0f1f8", "#f3f6e9", "#f6f1ed")
_PLAIN, _BORDER = "#f5f6f7", "#d3d7dd"
_CLEARANCE = 1.6
_A_PART = 150  # genes in a panel, where there are no modules
_SOME_NAMED = "{:,} of {:,} genes are named: the strongest hits and the firmest connectors."
_UNSUPPORTED = "Each coloured box is a module that passes. The rest is unsupported."
_OUTLINED = "Genes with a heavy outline are in a module that passes. All others are unsupported."
_HEAVY = 1.4
_BOLD_TITLES = "A bold title is a gene set that is enriched beyond chance."


class _Entry(NamedTuple):
    """Text, a symbol and more text."""

    before: str
    width: float
    symbol: Callable[[float, float], list[Mark]]  # from its left and its middle
    after: str


def legend(
    view: View, remarks: Sequence[str], width: float, top: float, *, has_faint: bool
) -> tuple[list[Mark], float]:
    """Draw the legend below `top`. Returns its marks, and the bottom of the last."""
    marks: list[Mark] = []
    x, y = 0.0, top + 4 + _LEADING / 2
    for entry in (*_node_entries(view), *_edge_entries(view, has_faint)):
        room = 0.9 * (width - entry.width - 8)
        after = fitted(entry.after, _SIZE, room)
        before = fitted(entry.before, _SIZE, room - text_width(after, _SIZE))
        lead = 1.06 * text_width(before, _SIZE) + (3 if before else 0)
        length = lead + entry.width + 3 + 1.06 * text_width(after, _SIZE)
        if x and x + length > width:
            x, y = 0.0, y + _LEADING
        texts = ((x, before), (x + lead + entry.width + 3, after))
        marks += entry.symbol(x + lead, y)
        marks += [Text(at, y + TO_BASELINE * _SIZE, text, _SIZE) for at, text in texts if text]
        x += length + _APART
    for line in wrapped(" ".join(remarks), _SIZE, 0.92 * width, 6):
        y += _LEADING - 1.5
        marks.append(Text(0, y + TO_BASELINE * _SIZE, line, _SIZE, QUIET_INK))
    return marks, y + _LEADING / 2


def _node_entries(view: View) -> Iterator[_Entry]:
    def node(role: str, fill: str, x: float, y: float) -> list[Mark]:
        return node_marks(role, (x + 7, y), (13, 7), fill)

    for role in (role for role in _ROLES if role in view.shapes):
        yield _Entry("", 14, partial(node, role, "#ffffff"), _ROLES[role])
    for at, name in enumerate(view.layers):
        title = "" if at else "a tab marks a hit in:"
        yield _Entry(title, 7, partial(_swatch, LAYER_COLOURS[at]), name)
    scale, fills = view.colouring, set(view.colouring.colours(view.nodes))
    if scale.stops and fills - {NO_VALUE}:
        more = " or more" if scale.is_clipped else ""
        less = " or less" if scale.is_clipped and scale.low < 0 else ""
        ends = f"{scale.title}: {scale.low:g}{less}", f"{scale.high:g}{more}"
        yield _Entry(ends[0], _RAMP, partial(_ramp, scale), ends[1])
    swatches = [] if scale.stops else [*scale.classes.items(), ("others", OTHER_CLASSES)]
    swatches.append(("no prize" if scale.column == "prize" else "no value", NO_VALUE))
    for at, (name, fill) in enumerate(pair for pair in swatches if pair[1] in fills):
        title = f"{scale.title}:" if not at and not scale.stops else ""
        yield _Entry(title, 7, partial(_swatch, fill), name)


def _swatch(fill: str, x: float, y: float) -> list[Mark]:
    return [Box(x, y - 3.5, 7, 7, 0, fill, QUIET_INK, 0.3)]


def _ramp(scale: Colouring, x: float, y: float) -> list[Mark]:
    """Draw a colour ramp. Each shade covers the rest of the one before, so that no seam shows."""
    shades, step = scale.ramp(np.linspace(scale.low, scale.high, _SHADES)), _RAMP / _SHADES
    return [Box(x + at * step, y - 3.5, _RAMP - at * step, 7, 0, c) for at, c in enumerate(shades)]


def _edge_entries(view: View, has_faint: bool) -> Iterator[_Entry]:
    strokes, kinds = strokes_of(view.edges), {}
    if not all(each.is_fragile for each in strokes):
        kinds[Stroke()] = "stable interaction" if "robustness" in view.edges else "interaction"
    if any(each.is_fragile for each in strokes):
        kinds[Stroke(is_fragile=True)] = "fragile"
    if has_faint:
        kinds[Stroke(is_faint=True)] = "between modules"
    for head in sorted({each.head for each in strokes} - {""}):
        kinds[Stroke(head)] = _HEADS[head]

    def line(stroke: Stroke, x: float, y: float) -> list[Mark]:
        return [*edge_marks((x, y), (x + 15, y), stroke)]

    for stroke, text in kinds.items():
        yield _Entry("", 15, partial(line, stroke), text)


@dataclass(frozen=True, eq=False)
class Scene:
    view: View
    placement: Placement
    strokes: list[Stroke]
    parts: list[Part]  # from the back to the front
    width: float
    height: float

    @property
    def marks(self) -> list[Mark]:
        return [mark for part in self.parts for mark in part.marks]

    def by_kind(self) -> tuple[list[Polygon], list[Line], list[Polygon], list[Text]]:
        """Sort the marks into shading, lines, other shapes and texts, to draw many at a time."""
        marks = [mark.outline() if isinstance(mark, Box) else mark for mark in self.marks]
        polygons = [mark for mark in marks if isinstance(mark, Polygon)]
        shaded = sum(part.kind == "group" for part in self.parts)
        lines = [mark for mark in marks if isinstance(mark, Line)]
        texts = [mark for mark in marks if isinstance(mark, Text)]
        return polygons[:shaded], lines, polygons[shaded:], texts


def scene_of(view: View, options: FigureOptions) -> Scene:
    width = POINTS_A_MM * (options.width or PAGE_WIDTH)
    page = POINTS_A_MM * (options.height or PAGE_HEIGHT)
    size, in_modules = len(view.nodes), bool(view.modules) and options.layout == "modules"
    has_sets = in_modules and any(module.gene_set for module in view.modules.values())
    # What the legend says depends on the layout, so room is kept for the most that it may say.
    longest = [*view.remarks, _BOLD_TITLES if has_sets else "", _SOME_NAMED.format(size, size)]
    longest += _of_support(view, options)
    # Another colouring leaves the layout as it is, unless the height is fixed.
    by_default = view if options.height else replace(view, colouring=colouring_of(view.nodes))
    tallest = page - legend(by_default, longest, width, 0, has_faint=in_modules)[1]
    if tallest < 30:
        raise InputError("the legend leaves no room in a figure of this size; give a larger one")
    return _composed(view, place(view, options, width, tallest), options, width)


def _composed(view: View, placement: Placement, options: FigureOptions, width: float) -> Scene:
    is_layered = options.layout == "layered"
    roles, fills = view.shapes, view.colouring.colours(view.nodes)
    points, sizes = placement.points.tolist(), placement.sizes.tolist()
    sides = placement.group[view.ends]
    faint = (sides[:, 0] != sides[:, 1]) & (bool(view.modules) and not is_layered)
    strokes = [
        s._replace(is_faint=bool(f)) for s, f in zip(strokes_of(view.edges), faint, strict=True)
    ]
    parts = [
        Part("group", at, [_band(at, group.box) if is_layered else _tile(group.module, group.box)])
        for at, group in enumerate(placement.groups)
        if group.box
    ]
    titles = [_layer_title(group) if is_layered else _title(group) for group in placement.groups]
    obstacles = _obstacles(placement, [text for lines in titles for text in lines])
    for at in (~faint).argsort(kind="stable").tolist():
        one, two = view.ends[at]
        start = rim(roles[one], points[one], sizes[one], points[two])
        end = rim(roles[two], points[two], sizes[two], points[one])
        line, *heads = edge_marks(start, end, strokes[at])
        parts.append(Part("edge", at, [*_beneath(line, obstacles, [one, two]), *heads]))
    parts += [Part("title", at, [*lines]) for at, lines in enumerate(titles)]
    is_hit_in = view.nodes[[f"prize_{name}" for name in view.layers]].to_numpy(float) > 0
    is_outlined = np.full(len(roles), view.nodes.get("supported", False)) & is_layered
    for at, label in enumerate(placement.labels):
        marks = node_marks(roles[at], points[at], sizes[at], fills[at], label, placement.text_size)
        if is_outlined[at] and isinstance(marks[0], Box | Polygon):
            marks[0] = marks[0]._replace(weight=_HEAVY)
        marks += layer_marks(points[at], sizes[at], [*is_hit_in[at]]) if label else []
        parts.append(Part("node", at, marks))
    remarks = _remarks(view, placement, options)
    key, bottom = legend(view, remarks, width, placement.height, has_faint=bool(faint.any()))
    height = POINTS_A_MM * options.height if options.height else bottom
    return Scene(view, placement, strokes, [*parts, Part("legend", 0, key)], width, height)


def _obstacles(placement: Placement, titles: list[Text]) -> Floats:
    """List the nodes and then the titles, as rows of left, top, right and bottom."""
    half = placement.sizes / 2 + _CLEARANCE
    texts = [
        (t.x, t.y - t.size, t.x + text_width(t.text, t.size, bold=t.bold), t.y + t.size / 3)
        for t in titles
    ]
    return np.vstack([np.hstack([placement.points - half, placement.points + half]), *texts])


def _beneath(line: Line, obstacles: Floats, own: list[int]) -> list[Line]:
    """Break a line around each obstacle that it passes, so that it does not seem to end there."""
    start, step = np.array(line.start), np.subtract(line.end, line.start) + 1e-9
    near, far = (obstacles[:, :2] - start) / step, (obstacles[:, 2:] - start) / step
    enters, leaves = np.minimum(near, far).max(axis=1), np.maximum(near, far).min(axis=1)
    is_passed = (enters > 0) & (enters < leaves) & (leaves < 1)
    is_passed[own] = False
    pieces, done = [], 0.0
    gaps = sorted(zip(enters[is_passed], leaves[is_passed], strict=True))
    for gap_start, gap_end in [*gaps, (1, 1)]:
        if gap_start > done:
            one, two = ((*(start + share * step).tolist(),) for share in (done, gap_start))
            pieces.append(line._replace(start=one, end=two))
        done = max(done, gap_end)
    return pieces


def _of_support(view: View, options: FigureOptions) -> list[str]:
    """Say how to tell the genes whose module passes, if the modules were tested."""
    if "supported" not in view.nodes:
        return []
    if not view.nodes["supported"].any():
        return ["No gene here is in a module that passes, so all of this may be chance."]
    if options.layout == "layered":
        return [_OUTLINED]
    return [] if view.nodes["supported"].all() else [_UNSUPPORTED]


def _remarks(view: View, placement: Placement, options: FigureOptions) -> list[str]:
    named, size = sum(map(bool, placement.labels)), len(view.nodes)
    remarks = [*view.remarks] if size else [*view.remarks, "There is no gene to show."]
    remarks += _of_support(view, options) if size else []
    if any(group.module and group.module.gene_set for group in placement.groups):
        remarks.append(_BOLD_TITLES)
    if 0 < named < size:
        remarks.append(_SOME_NAMED.format(named, size))
    return remarks


def _tile(module: Module | None, box: Tile) -> Box:
    left, top, right, bottom = box
    fill = _TINTS[(module.number - 1) % len(_TINTS)] if module else _PLAIN
    fill = "#ffffff" if module and module.is_unsupported else fill
    return Box(left + 0.25, top + 0.25, right - left - 0.5, bottom - top - 0.5, 5, fill, _BORDER)


def _band(at: int, box: Tile) -> Box:
    left, top, right, bottom = box
    return Box(left, top, right - left, bottom - top, 0, "#ffffff" if at % 2 else _PLAIN)


def _title(group: Group) -> list[Text]:
    left, top, _, _ = group.box or group.frame
    is_set = bool(group.module and group.module.gene_set)
    x, y, ink = left + PADDING, top + PADDING + 0.8 * TITLE_SIZE, INK if is_set else "#3c4148"
    return [
        Text(x, y + at * TITLE_LEADING, line, TITLE_SIZE, ink, is_set)
        for at, line in enumerate(group.title)
    ]


def _layer_title(group: Group) -> list[Text]:
    y = (group.frame.top + group.frame.bottom) / 2 + TO_BASELINE * SMALLEST_TEXT
    return [Text(2, y, line, SMALLEST_TEXT, QUIET_INK) for line in group.title]


def panels_of(scene: Scene, options: FigureOptions) -> dict[str, Scene]:
    """Lay out a figure of each module, by its name, if the whole could not name all its genes."""
    view, group = scene.view, scene.placement.group
    if all(scene.placement.labels) or options.labels is not None:
        return {}
    if view.modules:
        numbers = view.nodes["module"].to_numpy(int)
        large = [n for n in sorted(set(numbers)) if view.modules[n].size >= SMALLEST_MODULE]
        parts = {f"Module {number}": numbers == number for number in large}
        parts["The small modules"] = ~np.isin(numbers, large)
    else:
        group = branches(len(group), view.ends, 1 + len(group) // _A_PART)
        parts = {f"Part {number + 1}": group == number for number in range(group.max() + 1)}
    parts = {title: nodes for title, nodes in parts.items() if nodes.any()}
    remark, own = "Links to the other panels are left out.", replace(options, layout="modules")
    views = {title: view.only(nodes, remark=remark) for title, nodes in parts.items()}
    return {title: scene_of(part, own) for title, part in views.items() if len(parts) > 1}


@dataclass(frozen=True, eq=False)
class Drawings:
    """Each is laid out once, and only if it is asked for."""

    forest: Solution
    options: FigureOptions = field(default_factory=FigureOptions)

    @cached_property
    def whole(self) -> View:
        return whole_view(self.forest, self.options.colour)

    @cached_property
    def view(self) -> View:
        return chosen(self.whole, self.options)

    @cached_property
    def main(self) -> Scene:
        return scene_of(self.view, self.options)

    @cached_property
    def panels(self) -> dict[str, Scene]:
        return panels_of(self.main, self.options)

    @property
    def has_roots(self) -> bool:
        """Whether the user gave any. Without them, a node's depth means little."""
        return bool(self.whole.roots)

    @cached_property
    def layered(self) -> "Drawings":
        return Drawings(self.forest, replace(self.options, layout="layered"))
