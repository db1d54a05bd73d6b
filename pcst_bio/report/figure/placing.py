"""How large a figure and its text are, which genes are named, and where each goes."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Longs
from ...base.errors import InputError
from ...options.figure import FigureOptions
from .annealing import GAP_X, GAP_Y, Frames, Nodes, anneal
from .groups import Group, Grouping, Layers, Modules, Tile
from .marks import SMALLEST_TEXT, abridged, text_width
from .view import View

_AMPLE, _AMONG_DOTS, _TIGHT = 3.8, 2.5, 1.9  # the area that nodes get, over what they need
_SHAPES = ((8.0, 0.6), (7.0, 0.9))  # Larger text, while the height stays below so many widths.
_DOT, _LONGEST_LABEL = 4.6, 150.0


@dataclass(frozen=True, eq=False)
class Placement:
    points: Floats
    sizes: Floats  # each node's width and height
    labels: list[str]  # A node with none is a dot.
    text_size: float
    group: Longs
    groups: list[Group]
    height: float


class _Attempt(NamedTuple):
    labels: list[str]
    sizes: Floats
    text_size: float
    height: float


def place(view: View, options: FigureOptions, width: float, tallest: float) -> Placement:
    """It fills `tallest` if a height was stated, and may pass it if all labels were asked for."""
    if not len(view.nodes):
        empty = np.empty((0, 2))
        height = tallest if options.height else 30.0
        return Placement(empty, empty, [], SMALLEST_TEXT, np.empty(0, np.int64), [], height)
    is_layered = options.layout == "layered"
    grouping = (Layers if is_layered else Modules)(view, width, tallest)
    order = _branch_by_branch(view)
    order = order[grouping.group[order].argsort(kind="stable")]
    group = grouping.group[order]
    first = np.searchsorted(group, np.arange(group.max() + 2))
    for attempt in _attempts(view, options, grouping, width, tallest):
        labels, sizes, text_size, height = attempt
        groups = grouping.groups(sizes, height, options.seed)
        by_group = zip(np.split(sizes[order], first[1:-1]), groups, strict=True)
        rows = [_in_rows(own, each.frame) for own, each in by_group]
        if all(each is not None for each in rows):
            break
    else:
        wish = "all labels" if options.labels else "even unnamed genes"
        raise InputError(f"{wish} do not fit a figure of this size; give a larger width or height")
    x, y = np.concatenate([each for each in rows if each is not None]).T.copy()
    nodes = Nodes(x, y, sizes[order, 0] / 2, sizes[order, 1] / 2, group, first)
    frames = Frames(*np.array([each.frame for each in groups], float).T.copy())
    ends = order.argsort()[view.ends]
    faint = (group[ends[:, 0]] != group[ends[:, 1]]) & (not is_layered) & bool(view.modules)
    anneal(nodes, frames, ends, faint.astype(float), options.seed, afresh=not is_layered)
    points = np.column_stack([x, y])[order.argsort()].round(2)
    return Placement(points, sizes, labels, text_size, grouping.group, groups, height)


def _attempts(
    view: View, options: FigureOptions, grouping: Grouping, width: float, tallest: float
) -> Iterator[_Attempt]:
    """From the best to the last resort: smaller text, less room, fewer labels, smaller dots."""
    is_pointed = [shape not in ("hit", "terminal") for shape in view.shapes]
    usual_dot = float(np.clip(0.22 * np.sqrt(width * tallest / len(view.nodes)), 2.8, _DOT))

    def sized(text_size: float, named: int, dot: float = usual_dot) -> tuple[list[str], Floats]:
        labels, sizes = [""] * len(view.nodes), np.full((len(view.nodes), 2), dot)
        for node in view.importance[:named]:
            labels[node] = abridged(view.labels[node], text_size, min(_LONGEST_LABEL, width / 3))
            margins = text_size * (1.15 if is_pointed[node] else 0.9)
            high = 1.45 * text_size
            sizes[node] = max(text_width(labels[node], text_size) + margins, 1.4 * high), high
        return labels, sizes

    named = 0 if options.labels is False else len(view.nodes)
    for text_size, shape in (*_SHAPES, (SMALLEST_TEXT, np.inf)):
        labels, sizes = sized(text_size, named)
        wanted = grouping.height_for(sizes, _AMPLE if named else 3 * _AMPLE)
        if wanted <= (tallest if options.height else min(tallest, shape * width)):
            break
    height = tallest if options.height else min(max(wanted, width / 8), tallest)
    may_grow = options.labels and not options.height
    for _ in range(40):
        if grouping.height_for(sizes, _TIGHT if all(labels) else _AMONG_DOTS) <= height:
            yield _Attempt(labels, sizes, text_size, height)
        if height < tallest or may_grow:
            height = 1.15 * height if may_grow else min(1.15 * height, tallest)
        elif text_size > SMALLEST_TEXT:
            labels, sizes = sized(text_size := SMALLEST_TEXT, named)
        elif named and not options.labels:
            labels, sizes = sized(text_size, named := int(0.8 * named))
        else:
            break
    for dot in () if options.labels else (usual_dot, 2.0, 1.0):
        yield _Attempt(*sized(text_size, 0, dot), text_size, height)


def _branch_by_branch(view: View) -> Longs:
    """The nodes depth first, so that those of one branch follow each other."""
    children: list[list[int]] = [[] for _ in view.labels]
    for parent, child in view.ends.tolist():
        children[parent].append(child)
    roots = np.isin(np.arange(len(children)), view.ends[:, 1]).argsort(kind="stable")
    waiting, seen = roots[::-1].tolist(), dict[int, None]()
    while waiting:
        if (node := waiting.pop()) not in seen:
            seen[node] = None
            waiting += children[node]
    return np.array(list(seen), np.int64)


def _in_rows(sizes: Floats, frame: Tile) -> Floats | None:
    """Centres with no overlap, in their order from left to right. None if they do not fit."""
    wide, high = frame.right - frame.left + GAP_X, frame.bottom - frame.top + GAP_Y
    lengths, heights = sizes[:, 0] + GAP_X, sizes[:, 1] + GAP_Y
    # Labels and dots get rows of their own, which are all about as full.
    kinds = [np.flatnonzero(heights == height) for height in np.unique(heights)]
    rows = [np.ceil(lengths[kind].sum() / max(wide, 1)) for kind in kinds]
    spare = high - sum(count * heights[kind[0]] for kind, count in zip(kinds, rows, strict=True))
    if spare < 0:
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
