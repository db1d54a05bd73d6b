"""The figure of a network as marks on a page, which every format draws alike."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...base.messages import counted, listed
from ...options.figure import PAGE_HEIGHT, PAGE_WIDTH, FigureOptions
from .boxes import PADDING, TITLE_LEADING, TITLE_SIZE, Group, Tile, meeting_point
from .colours import INK, LISTED, QUIET_INK, STATE, WHITE, colouring_of
from .dense import LEAST_SHARE
from .layout import Placement, place
from .legend import Entry, edge_entries, flowed, legend, node_entries, swatch
from .lines import strokes_of
from .marks import (
    POINTS_A_MM,
    SMALLEST_TEXT,
    TO_BASELINE,
    Box,
    Line,
    Look,
    Mark,
    Page,
    Part,
    Text,
    abridged,
    edge_marks,
    layer_marks,
    node_marks,
    node_size,
    rim,
    text_width,
)
from .view import View

# Paler than any node, and no blue or orange, which show the change.
TINT, _COMPLEX, _BAND, BORDER = "#f3f7f2", "#cfe2cc", "#f5f6f7", "#c4cac4"
_LINK = "#66707c"
_CLEARANCE = 1.6
_SOME_NAMED = "{:,} of {:,} genes are named: the strongest hits and the firmest added genes."
_WEAK = "The {} of least confidence in the densest modules {} not drawn."
DESCRIBES = "A title is a description, and no claim of enrichment."
TESTED = "p tests whether the hits are closer than by chance."
_CAME_DOWN = "A line from a bait says that the protein came down with it, perhaps through others."
_NONE_PASSES = "No gene here is in a module that passes, so all of this may be chance."


@dataclass(frozen=True, eq=False)
class Scene(Page):
    view: View
    placement: Placement


def looks_of(view: View, *, is_layered: bool = False) -> list[Look]:
    """Heavy outlines mark the firm added genes, or in layers the genes whose module passes."""
    nodes, size = view.nodes, len(view.nodes)
    is_firm = nodes.get("firm", False) & (nodes["prize"] <= 0)
    is_heavy = np.full(size, nodes.get("supported", False) if is_layered else is_firm)
    states = (
        (nodes["state"], nodes[STATE])
        if {STATE, "state"} <= {*nodes}
        else ([0] * size, [""] * size)
    )
    return [*map(Look, view.shapes, view.colouring.colours(nodes), is_heavy.tolist(), *states)]


def scene_of(view: View, options: FigureOptions) -> Scene:
    width = POINTS_A_MM * (options.width or PAGE_WIDTH)
    page = POINTS_A_MM * (options.height or PAGE_HEIGHT)
    is_layered = options.layout == "layered"
    looks = looks_of(view, is_layered=is_layered)
    # Another colouring leaves the layout as it is, unless the height is fixed.
    usual = replace(view, colouring=colouring_of(view.nodes, None, view.quantity))
    usual = view if options.height else usual
    usual_looks, row_height = looks_of(usual, is_layered=is_layered), _alone(view, width, 0)[1]

    def below(placed: Placement | None) -> float:
        entries = _entries(usual, usual_looks, placed, is_layered)
        remarks = _remarks(view, placed, is_layered)
        return legend(entries, remarks, width, row_height)[1]

    # What the legend says depends on the layout. If it grows, the layout must give way.
    tallest = page - below(None) - 9
    while True:
        if tallest < 30:
            raise InputError("the legend leaves no room in a figure this small; give a larger one")
        placement = place(view, looks, options, width, tallest)
        if min(placement.height, tallest) <= (tallest := page - below(placement)):
            break
    if view.alone is not None and not all(placement.labels):  # The modules' names come first.
        return scene_of(replace(view, alone=None), options)
    parts = [*_boxes(placement, is_layered), *_lines(view, placement, is_layered)]
    is_hit_in = view.nodes[[f"prize_{name}" for name in view.layers]].to_numpy(float) > 0
    points, sizes = placement.points.tolist(), placement.sizes.tolist()
    for at, label in enumerate(placement.labels):
        marks = node_marks(looks[at], points[at], sizes[at], label, placement.text_size)
        marks += layer_marks(points[at], sizes[at], [*is_hit_in[at]]) if label else []
        parts.append(Part("node", at, marks))
    alone, top = _alone(view, width, placement.height)
    said = _entries(view, looks, placement, is_layered), _remarks(view, placement, is_layered)
    key, bottom = legend(*said, width, top)
    height = POINTS_A_MM * options.height if options.height else bottom
    parts += [*alone, Part("legend", 0, key)]
    return Scene(parts, width, height, top, view, placement)


def _boxes(placement: Placement, is_layered: bool) -> Iterator[Part]:
    for at, group in enumerate(placement.groups):
        if group.box:
            yield Part(
                "group", at, [_band(at, group.box) if is_layered else _tile(group, group.box)]
            )
    for at in np.flatnonzero(np.bincount(placement.lines.unit) > 1).tolist():
        x, y, wide, high = placement.units[at].tolist()
        yield Part("complex", at, [Box(x - wide / 2, y - high / 2, wide, high, 8, _COMPLEX)])


def _tile(group: Group, box: Tile) -> Box:
    left, top, right, bottom = box
    fill = TINT if group.module and group.module.passes else WHITE
    return Box(left + 0.25, top + 0.25, right - left - 0.5, bottom - top - 0.5, 5, fill, BORDER)


def _band(at: int, box: Tile) -> Box:
    left, top, right, bottom = box
    return Box(left, top, right - left, bottom - top, 0, WHITE if at % 2 else _BAND)


def _lines(view: View, placement: Placement, is_layered: bool) -> Iterator[Part]:
    """Draw the lines, the links between boxes, and the titles, which lines pass beneath."""
    titles = [
        _layer_title(group) if is_layered else title_marks(group) for group in placement.groups
    ]
    units, lines = placement.units, placement.lines
    shapes = dict(zip(lines.unit.tolist(), view.shapes, strict=True))
    shapes |= dict.fromkeys(np.flatnonzero(np.bincount(lines.unit) > 1).tolist(), "complex")
    texts = [
        (t.x, t.y - t.size, t.x + text_width(t.text, t.size, bold=t.bold), t.y + t.size / 3)
        for own in titles
        for t in own
    ]
    half = units[:, 2:] / 2 + _CLEARANCE
    obstacles = np.vstack([np.hstack([units[:, :2] - half, units[:, :2] + half]), *texts])
    points, sizes = units[:, :2].tolist(), units[:, 2:].tolist()
    for at, (one, two) in enumerate(lines.ends.tolist()):
        start = rim(shapes[one], points[one], sizes[one], points[two])
        end = rim(shapes[two], points[two], sizes[two], points[one])
        line, *heads = edge_marks(start, end, lines.strokes[at])
        yield Part("edge", at, [*beneath(line, obstacles, [one, two]), *heads])
    for at, (count, point, _) in enumerate(_links(placement)):
        yield Part("link", at, link_marks(count, *point) if point else [])
    yield from (Part("title", at, [*lines]) for at, lines in enumerate(titles))


def _links(placement: Placement) -> Iterator[tuple[int, tuple[float, float] | None, str]]:
    """Yield each summary link's count, where its boxes meet, and their modules in words."""
    for pair, count in placement.links.items():
        one, two = (placement.groups[at] for at in pair)
        assert one.box and two.box and one.module and two.module
        words = f"{one.module.number} with {two.module.number}"
        yield count, meeting_point(one.box, two.box, placement.gap), words


def link_marks(count: int, x: float, y: float) -> list[Mark]:
    text = str(count) if count < 1000 else f"{count // 1000}k"
    return [
        Box(x - 7, y - 7, 14, 14, 7, _LINK),
        Text(x, y + TO_BASELINE * SMALLEST_TEXT, text, SMALLEST_TEXT, WHITE, True, True),
    ]


def beneath(line: Line, obstacles: Floats, own: list[int]) -> list[Line]:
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


def title_marks(group: Group, ink: str = INK, quiet: str = QUIET_INK) -> list[Text]:
    left, top, _, _ = group.box or group.frame
    x, y, marks = left + PADDING, top + PADDING + 0.8 * TITLE_SIZE, []
    for line in group.title:
        marks.append(Text(x, y, line, TITLE_SIZE, ink, True))
        y += TITLE_LEADING
    step = SMALLEST_TEXT + 1
    return marks + [
        Text(x, y - 0.4 + at * step, t, SMALLEST_TEXT, quiet) for at, t in enumerate(group.facts)
    ]


def _layer_title(group: Group) -> list[Text]:
    y = (group.frame.top + group.frame.bottom) / 2 + TO_BASELINE * SMALLEST_TEXT
    return [Text(2, y, line, SMALLEST_TEXT, QUIET_INK) for line in group.title]


def _alone_looks(view: View) -> list[Look]:
    """Give the looks of the strong hits that are only listed."""
    if view.alone is None:
        return []
    hits = view.alone.assign(**{LISTED: "yes"})
    hits = hits.reindex(columns=[view.colouring.column])
    shape = "stand-in" if "stand-in" in view.shapes else "hit"
    return [Look(shape, fill) for fill in view.colouring.colours(hits)]


def _alone(view: View, width: float, top: float) -> tuple[list[Part], float]:
    """Set the strong hits that are outside the modules in a row. Also gives its bottom."""
    if view.alone is None or view.alone.empty:
        return [], top

    def drawn(look: Look, label: str, x: float, y: float) -> list[Mark]:
        size = node_size(look, label, TITLE_SIZE)
        return node_marks(look, (x + size[0] / 2 + 0.5, y), size, label, TITLE_SIZE)

    rows = [*zip(view.alone["label"], view.alone["is_lacking"], strict=True)]
    title = (
        f"Strong hits outside these modules{' (*not in the network)' * any(x for _, x in rows)}:"
    )
    entries = [Entry(title, 0, lambda x, y: [], "")]
    for look, (name, is_lacking) in zip(_alone_looks(view), rows, strict=True):
        label = abridged(str(name), TITLE_SIZE, min(80, width / 2)) + "*" * is_lacking
        entries.append(
            Entry("", node_size(look, label, TITLE_SIZE)[0], partial(drawn, look, label), "")
        )
    (words, *hits), middle = flowed(entries, width, top + 1, 13, 0.5)
    return [Part("plot", 0, words), *(Part("alone", *each) for each in enumerate(hits))], middle + 7


def _entries(
    view: View, looks: list[Look], placed: Placement | None, is_layered: bool
) -> list[Entry]:
    """List the legend's entries. Before the layout, that is all that it may need."""
    heavy = "in a module that passes" if is_layered else "firm added gene"
    entries = [*node_entries(view, looks + _alone_looks(view), heavy)]
    entries += edge_entries(view, {*(placed.lines.strokes if placed else strokes_of(view))})
    if (np.bincount(placed.lines.unit) > 1).any() if placed else not view.is_tree:
        text = f"dense group, such as a complex (each gene linked to {LEAST_SHARE:.0%} or more)"
        entries.append(swatch(text, _COMPLEX, 2, stroke=_COMPLEX))
    if any(point for _, point, _ in _links(placed)) if placed else not view.is_tree:
        entries.append(swatch("interactions between modules", _LINK, 3.5, stroke=_LINK))
    passes = (
        {view.modules[n].passes for n in view.module_numbers}
        if view.modules and not is_layered
        else ()
    )
    if True in passes:
        entries.append(swatch("module that passes", TINT, 1.5, stroke=BORDER))
    if False in passes:
        text = "unsupported" if "supported" in view.nodes else "module, not tested"
        entries.append(swatch(text, WHITE, 1.5, stroke=BORDER))
    return entries


def _remarks(view: View, placed: Placement | None, is_layered: bool) -> list[str]:
    size, remarks = len(view.nodes), [*view.remarks]
    if not size:
        return [*remarks, "There is no gene to show."]
    modules = [view.modules[n] for n in {*view.module_numbers}] if view.modules else []
    if placed:
        modules = [each.module for each in placed.groups if each.module]
    if view.is_pull_down:
        remarks.append(_CAME_DOWN)
    elif "supported" in view.nodes and not view.nodes["supported"].any():
        remarks.append(_NONE_PASSES)
    remarks += [TESTED] * any(each.passes and not is_layered for each in modules)
    remarks += [DESCRIBES] * any(each.held and not is_layered for each in modules)
    if placed is None:
        return remarks
    if far := [f"{words} ({count})" for count, point, words in _links(placed) if not point]:
        remarks.append(f"Also linked: module {listed(far[:3])}.")
    if lost := placed.lines.left_out:
        remarks.append(_WEAK.format(counted(lost, "interaction"), "is" if lost == 1 else "are"))
    if 0 < (named := sum(map(bool, placed.labels))) < size:
        remarks.append(_SOME_NAMED.format(named, size))
    return remarks
