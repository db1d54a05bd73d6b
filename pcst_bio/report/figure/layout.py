"""How large a figure and its text are, which genes are named, and where each goes."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ...base.arrays import Flags, Floats, Longs
from ...base.errors import InputError
from ...options.figure import FigureOptions
from .annealing import GAP_X, GAP_Y, Frames, Nodes, anneal
from .boxes import Group, Layers, Links, Modules, Tile
from .lines import Lines, lines_of
from .marks import SMALLEST_TEXT, Look, abridged, node_size
from .view import View

_AMPLE, _AMONG_DOTS, _TIGHT = 3.8, 2.5, 1.7  # the area that nodes get, over what they need
_SHAPES = ((8.0, 0.6), (7.0, 0.9))  # Larger text, while the height stays below so many widths.
_DOT, _LONGEST_LABEL = 4.6, 150.0
_RIM = 3.0  # of a complex


@dataclass(frozen=True, eq=False)
class Placement:
    points: Floats
    sizes: Floats  # each node's width and height
    labels: list[str]  # A node with none is a dot.
    text_size: float
    group: Longs
    groups: list[Group]
    height: float
    lines: Lines
    units: Floats  # each one's x, y, width and height
    links: Links = field(default_factory=dict)
    gap: float = 0.0  # between boxes


def place(
    view: View, looks: list[Look], options: FigureOptions, width: float, tallest: float
) -> Placement:
    """Place the nodes. A stated height fills `tallest`, and asking for all labels may pass it."""
    if not len(view.nodes):
        empty, none, height = (
            np.empty((0, 2)),
            np.empty(0, np.int64),
            tallest if options.height else 30,
        )
        return Placement(
            empty, empty, [], 6, none, [], height, lines_of(view, none), np.empty((0, 4))
        )
    is_layered = options.layout == "layered"
    boxes = (Layers if is_layered else Modules)(view, width, tallest)
    unit, ranked = boxes.lines.unit, view.importance
    hits_first = ranked[(view.nodes["prize"].to_numpy(float)[ranked] <= 0).argsort(kind="stable")]
    members = np.split(
        hits_first[unit[hits_first].argsort(kind="stable")], np.bincount(unit).cumsum()[:-1]
    )
    order = _branch_by_branch(len(members), boxes.lines.ends)
    group = boxes.group[[members[each][0] for each in order]]
    order, group = order[group.argsort(kind="stable")], np.sort(group)
    first = np.searchsorted(group, np.arange(group.max() + 2))
    by_group = [[members[each] for each in own] for own in np.split(order, first[1:-1])]
    offsets, starts = np.zeros((len(unit), 2)), list[Floats | None]()

    def fits(sizes: Floats, groups: list[Group]) -> Flags:
        pairs = zip(by_group, groups, strict=True)
        starts[:] = [_start(own, sizes, offsets, each.frame) for own, each in pairs]
        return np.array([each is not None for each in starts])

    for attempt in _attempts(view, looks, options, boxes, width, tallest):
        labels, sizes, text_size, height = attempt
        if groups := boxes.groups(sizes, height, options.seed, partial(fits, sizes)):
            break
    else:
        wish = "all labels" if options.labels else "even unnamed genes"
        raise InputError(f"{wish} do not fit a figure of this size; give a larger width or height")
    x, y, wide, high = np.concatenate([each for each in starts if each is not None]).T.copy()
    frames = Frames(*np.array([each.frame for each in groups], float).T.copy())
    ends = order.argsort()[boxes.lines.ends]
    faint = (group[ends[:, 0]] != group[ends[:, 1]]) & (not is_layered) & bool(view.modules)
    nodes = Nodes(x, y, wide / 2, high / 2, group, first)
    anneal(nodes, frames, ends, faint.astype(float), options.seed, afresh=not is_layered)
    units = np.column_stack([x, y, wide, high])[order.argsort()]
    found = (units[unit, :2] + offsets).round(2), sizes, labels, text_size, boxes.group, groups
    return Placement(*found, height, boxes.lines, units, boxes.links, boxes.gap)


def _start(members: list[Longs], sizes: Floats, offsets: Floats, frame: Tile) -> Floats | None:
    """Place units with no overlap, as rows of x, y, width and height. None if they do not fit.

    Each complex takes a strip off the frame, and its genes get their `offsets` from its middle.
    """
    units = np.array([[0, 0, *sizes[each[0]]] for each in members], float)
    is_single = np.array([len(each) == 1 for each in members])
    for is_compact in (True, False)[: 2 - is_single.all()]:
        left, top, right, bottom = frame
        for at in sorted(np.flatnonzero(~is_single), key=lambda at: -len(members[at])):
            own, is_wide = sizes[members[at]], right - left > 1.3 * (bottom - top)
            plates = [_plate(own, rows) for rows in range(1, min(len(own), 40) + 1)]
            plates = [x for x in plates if (x[1] <= (right - left, bottom - top)).all()]
            if not plates:
                break
            weights = (1, 1.8) if is_compact else (1, 0.01) if is_wide else (0.01, 1)
            offsets[members[at]], size = min(plates, key=lambda plate: plate[1] @ weights)
            units[at] = left + size[0] / 2, top + size[1] / 2, *size
            left, top = left + is_wide * (size[0] + GAP_X), top + (not is_wide) * (size[1] + GAP_Y)
        else:
            rest = _in_rows(units[is_single, 2:], Tile(left, top, right, bottom))
            if rest is not None:
                units[is_single, :2] = rest
                return units
    return None


def _plate(sizes: Floats, count: int) -> tuple[Floats, Floats]:
    """Pack a complex's genes in `count` rows. Gives their offsets, and the size of the whole."""
    lengths, high = sizes[:, 0] + 2, sizes[:, 1].max() + 2.4
    middles = lengths.cumsum() - lengths / 2
    row = np.unique((middles * count / lengths.sum()).astype(int), return_inverse=True)[1]
    widths = np.bincount(row, lengths)
    x, y = middles - (widths.cumsum() - widths / 2)[row], high * (row - row.max() / 2)
    return np.column_stack([x, y]), np.array([widths.max(), high * len(widths)]) + 2 * _RIM - 2


def _attempts(
    view: View,
    looks: list[Look],
    options: FigureOptions,
    grouping: Modules | Layers,
    width: float,
    tallest: float,
) -> Iterator[tuple[list[str], Floats, float, float]]:
    """Yield labels, sizes, text size and height to try, from the best to the last resort.

    It gives up large text, then room, then labels, and then large dots.
    """
    default_dot = float(np.clip(0.22 * np.sqrt(width * tallest / len(view.nodes)), 2.8, _DOT))

    def sized(text_size: float, named: int, dot: float = default_dot) -> tuple[list[str], Floats]:
        labels, sizes = [""] * len(view.nodes), np.full((len(view.nodes), 2), dot)
        for node in view.importance[:named]:
            labels[node] = abridged(view.labels[node], text_size, min(_LONGEST_LABEL, width / 3))
            sizes[node] = node_size(looks[node], labels[node], text_size)
        return labels, sizes

    named = 0 if options.labels is False else len(view.nodes)
    for text_size, shape in (*_SHAPES, (SMALLEST_TEXT, np.inf)):
        labels, sizes = sized(text_size, named)
        wanted = grouping.height_for(sizes, _AMPLE if named else 3 * _AMPLE)
        if wanted <= (tallest if options.height else min(tallest, shape * width)):
            break
    # A flat box would squash a large module's shape.
    of_units = grouping.group[np.unique(grouping.lines.unit, return_index=True)[1]]
    least = min(20 + 34 * np.sqrt(np.bincount(of_units).max()), width / 2)
    height = tallest if options.height else min(max(wanted, least), tallest)
    may_grow = options.labels and not options.height
    for _ in range(40):
        if grouping.height_for(sizes, _TIGHT if all(labels) else _AMONG_DOTS) <= height:
            yield labels, sizes, text_size, height
        if height < tallest or may_grow:
            height = 1.15 * height if may_grow else min(1.15 * height, tallest)
        elif text_size > SMALLEST_TEXT:
            labels, sizes = sized(text_size := SMALLEST_TEXT, named)
        elif named and not options.labels:
            labels, sizes = sized(text_size, named := int(0.8 * named))
        else:
            break
    for dot in () if options.labels else (default_dot, 2.0, 1.0):
        yield *sized(text_size, 0, dot), text_size, height


def _branch_by_branch(size: int, ends: Longs) -> Longs:
    """Order the units depth first, so that those of one branch follow each other."""
    children: list[list[int]] = [[] for _ in range(size)]
    for parent, child in sorted(ends.tolist()):
        children[parent].append(child)
    roots = np.isin(np.arange(size), ends[:, 1]).argsort(kind="stable")
    waiting, seen = roots[::-1].tolist(), dict[int, None]()
    while waiting:
        if (node := waiting.pop()) not in seen:
            seen[node] = None
            waiting += children[node]
    return np.array(list(seen), np.int64)


def _in_rows(sizes: Floats, frame: Tile) -> Floats | None:
    """Place centres with no overlap, in their order from left to right. None if they do not fit."""
    wide, high = frame.right - frame.left + GAP_X, frame.bottom - frame.top + GAP_Y
    lengths, heights = sizes[:, 0] + GAP_X, sizes[:, 1] + GAP_Y
    # Labels and dots get rows of their own, which are all about as full.
    kinds = [np.flatnonzero(heights == height) for height in np.unique(heights)]
    rows = [np.ceil(lengths[kind].sum() / max(wide, 1)) for kind in kinds]
    spare = high - sum(count * heights[kind[0]] for kind, count in zip(kinds, rows, strict=True))
    if spare < 0 and len(sizes):
        return None
    points, top = np.empty_like(sizes), frame.top - GAP_Y / 2
    for kind, least in zip(kinds, rows, strict=True):
        band = least * heights[kind[0]] + spare * lengths[kind].sum() / lengths.sum()
        filled, row = np.zeros(min(int(band / heights[kind[0]] + 1e-9), len(kind))), []
        for node in kind:
            row.append(at := filled.argmin())
            points[node, 0] = filled[at] + lengths[node] / 2
            filled[at] += lengths[node]
        if filled.max() > wide:
            return None
        points[kind, 0] = frame.left - GAP_X / 2 + points[kind, 0] * wide / filled[row]
        points[kind, 1] = top + (np.array(row) + 0.5) * band / len(filled)
        top += band
    return points
