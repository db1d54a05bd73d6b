"""How large a figure and its text are, which genes are named, and where each goes.

Nodes are laid out in boxes: a tile for each module, or a band for each layer.
"""

import math
import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Longs
from ...base.errors import InputError
from ...options.figure import FigureOptions
from .annealing import GAP_X, GAP_Y, Frames, Nodes, anneal
from .marks import SMALLEST_TEXT, abridged, text_width, wrapped
from .view import SMALLEST_MODULE, Module, View

_RESTARTS, _MOVES = 3, 20  # the latter for each box
_NARROW, _LOW = 62.0, 34.0  # A title needs a box of this size.
TITLE_SIZE, TITLE_LEADING = 7.0, 8.2
PADDING, _TILE_GAP = 4.0, 4.0
_MOST_MODULES, _AREA_A_MODULE = 24, 6000.0
_LAYER_TITLES, _LEAST_BAND, _WIDEST_GAP = 30.0, 21.0, 30.0
_AMPLE, _AMONG_DOTS, _TIGHT = 3.8, 2.5, 1.9  # the area that nodes get, over what they need
_SHAPES = ((8.0, 0.6), (7.0, 0.9))  # Larger text, while the height stays below so many widths.
_DOT, _LONGEST_LABEL = 4.6, 150.0


class Tile(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


def _tiles_for(areas: list[float], links: Longs, page: Tile, seed: int) -> list[Tile]:
    """Tile the page so that linked boxes are near: from random orders, move one box at a time."""
    rng, size = random.Random(seed), len(areas)
    counts = Counter((min(pair), max(pair)) for pair in links.tolist() if pair[0] != pair[1])
    side = math.sqrt(page.right * page.bottom)
    unit = side * max(counts.total(), 1)

    def cost_of(order: list[int]) -> float:
        tiles, cost = _split(order, areas, page), 0.0
        centres = {k: ((t.left + t.right) / 2, (t.top + t.bottom) / 2) for k, t in tiles.items()}
        for left, top, right, bottom in tiles.values():
            wide, high = right - left, bottom - top
            cost += 0.25 * math.log(wide / high / 1.3) ** 2 / size
            cost += max(1 - wide / _NARROW, 0) + max(1 - high / _LOW, 0)
        cost += 0.02 * sum(centres[0]) / side  # The first reads first.
        length = sum(n * math.dist(centres[a], centres[b]) for (a, b), n in counts.items())
        return cost + length / unit

    found = []
    for _ in range(_RESTARTS):
        order = sorted(range(size), key=lambda _: rng.random())
        cost = cost_of(order)
        for _ in range(_MOVES * min(size - 1, 12)):
            other = order.copy()
            other.insert(int(rng.random() * size), other.pop(int(rng.random() * size)))
            cost, order = min((cost, order), (cost_of(other), other))
        found.append((cost, order))
    tiles = _split(min(found)[1], areas, page)
    return [tiles[box] for box in range(size)]


def _split(order: list[int], areas: list[float], tile: Tile) -> dict[int, Tile]:
    """Split a tile in two across its longer side, as evenly as the order allows, and so on."""
    if len(order) == 1:
        return {order[0]: tile}
    *sums, total = accumulate(areas[box] for box in order)
    at = min(range(len(sums)), key=lambda at: abs(2 * sums[at] - total))
    (left, top, right, bottom), share = tile, sums[at] / total
    if right - left > 1.3 * (bottom - top):
        middle = left + share * (right - left)
        one, two = Tile(left, top, middle, bottom), Tile(middle, top, right, bottom)
    else:
        middle = top + share * (bottom - top)
        one, two = Tile(left, top, right, middle), Tile(left, middle, right, bottom)
    return _split(order[: at + 1], areas, one) | _split(order[at + 1 :], areas, two)


class Group(NamedTuple):
    box: Tile | None  # what is shaded
    frame: Tile  # where its nodes may be
    title: list[str]  # in lines
    module: Module | None = None


class Modules:
    """A tile for each module. Without any, unseen tiles keep a large tree's branches together."""

    def __init__(self, view: View, width: float, tallest: float) -> None:
        self._ends, self._width = view.ends, width
        most = int(np.clip(width * tallest // _AREA_A_MODULE, 1, _MOST_MODULES))
        if view.modules:
            self.group, self._modules = _grouped_by_module(view, most)
        else:
            count = min(most, len(view.nodes) // 40) if len(view.nodes) > 120 else 1
            self.group = branches(len(view.nodes), view.ends, count)
            self._modules = [None] * (self.group.max() + 1)
        self._is_shown = any(self._modules)

    def _areas(self, sizes: Floats, room: float) -> Floats:
        sides = np.sqrt(room * np.bincount(self.group, np.add(sizes, (GAP_X, GAP_Y)).prod(axis=1)))
        if not self._is_shown:
            return sides**2
        margin = 2 * PADDING + _TILE_GAP
        return np.maximum((sides + margin) * (sides + margin + TITLE_LEADING), 3200.0)

    def height_for(self, sizes: Floats, room: float) -> float:
        """Give the height at which nodes of these `sizes` get `room` times the area they need."""
        return float(self._areas(sizes, room).sum() / self._width)

    def groups(self, sizes: Floats, height: float, seed: int) -> list[Group]:
        room = 2.0
        for _ in range(5):
            room *= height / self.height_for(sizes, room)
        # Each tile gives up a strip on its right and below, which the page's own edge needs not.
        page = Tile(0, 0, self._width + _TILE_GAP, height + _TILE_GAP)
        tiles = _tiles_for(self._areas(sizes, room).tolist(), self.group[self._ends], page, seed)
        boxes = (Tile(t.left, t.top, t.right - _TILE_GAP, t.bottom - _TILE_GAP) for t in tiles)
        return [self._titled(box, module) for box, module in zip(boxes, self._modules, strict=True)]

    def _titled(self, box: Tile, module: Module | None) -> Group:
        if not self._is_shown:
            return Group(None, box, [])
        title = _module_title(module, 0.94 * (box.right - box.left - 2 * PADDING))
        top = box.top + PADDING + TITLE_LEADING * len(title) + 1
        frame = Tile(box.left + PADDING, top, box.right - PADDING, box.bottom - PADDING)
        return Group(box, frame, title, module)


def _grouped_by_module(view: View, most: int) -> tuple[Longs, list[Module | None]]:
    """Give each node's group, and each group's module. The last may pool all that are too small."""
    numbers = view.nodes["module"].to_numpy(np.int64).tolist()
    sizes = Counter(sorted(numbers))
    passed = {*view.nodes["module"][view.nodes["supported"]]} if "supported" in view.nodes else ()
    own = [n for n, _ in sizes.most_common() if view.modules[n].size >= SMALLEST_MODULE]
    own = sorted({*own, *passed}, key=lambda n: (n not in passed, -sizes[n], n))
    if len(own) == len(sizes) - 1:  # One alone needs no pool.
        own = [number for number, _ in sizes.most_common()]
    own = own if len(own) == len(sizes) <= most else own[: most - 1]
    place = {number: at for at, number in enumerate(own)}
    groups: list[Module | None] = [view.modules[number] for number in own]
    groups += [None] if len(own) < len(sizes) else []
    return np.array([place.get(number, len(own)) for number in numbers], np.int64), groups


def _module_title(module: Module | None, room: float) -> list[str]:
    if module is None:
        return wrapped("Other genes", TITLE_SIZE, room, 2)
    number = f"{module.number}{'?' if module.is_unsupported else '.'} " * module.is_numbered
    if module.gene_set:
        return wrapped(number + module.gene_set.replace("_", " "), TITLE_SIZE, room, 3, bold=True)
    genes = module.main_genes.copy()
    while text_width(number + ", ".join(genes), TITLE_SIZE) > room and genes[1:]:
        genes.pop()
    return wrapped(number + ", ".join(genes), TITLE_SIZE, room, 1)


def branches(size: int, ends: Longs, count: int) -> Longs:
    """Split a graph into at most `count` groups with few edges between them, largest first."""
    import igraph

    graph = igraph.Graph(size, ends.tolist())
    pieces = len(graph.connected_components())
    parts = graph.community_fastgreedy().as_clustering(min(size, pieces + count - 1)).membership
    ranks = np.argsort(-np.bincount(parts), kind="stable").argsort()
    return ranks[parts].clip(None, count - 1)


class Layers:
    """A band for each depth. A crowded one has several rows, and the deepest may share a band."""

    def __init__(self, view: View, width: float, tallest: float) -> None:
        self._depths, depth = np.unique(view.nodes["depth"].to_numpy(np.int64), return_inverse=True)
        self._step = math.ceil(len(self._depths) / max(tallest // _LEAST_BAND, 1))
        self.group, self._width = depth // self._step, width

    def _heights(self, sizes: Floats, room: float) -> Floats:
        lengths = np.bincount(self.group, sizes[:, 0] + GAP_X) / (self._width - _LAYER_TITLES - 8)
        rows = np.ceil(lengths * np.where(lengths > 0.8, 0.9 + room / 4, 1))
        return rows * (sizes[:, 1].max() + GAP_Y) * np.where(rows > 1, 1 + room / 10, 1)

    def height_for(self, sizes: Floats, room: float) -> float:
        heights = self._heights(sizes, room)
        return float(heights.sum() + len(heights) * min(1.8 * room**2, _WIDEST_GAP))

    def groups(self, sizes: Floats, height: float, seed: int) -> list[Group]:
        rooms = (tenths / 10 for tenths in range(40, 10, -1))
        room = next((room for room in rooms if self.height_for(sizes, room) <= height), 1)
        heights, top, groups = self._heights(sizes, room), 0.0, []
        heights *= min(1, 0.9 * height / heights.sum())
        gap = (height - heights.sum()) / len(heights)
        for band, inner in enumerate(heights):
            box = Tile(0, top, self._width, top + inner + gap)
            frame = Tile(_LAYER_TITLES, top + gap / 2, self._width - PADDING, box.bottom - gap / 2)
            first, *others = self._depths[band * self._step : (band + 1) * self._step]
            title = f"{first}-{others[-1]}" if others else f"step {first}" if first else "roots"
            lines = wrapped(title, SMALLEST_TEXT, 26, 1)
            groups.append(Group(box, frame, lines if inner + gap > 1.3 * SMALLEST_TEXT else []))
            top = box.bottom
        return groups


@dataclass(frozen=True, eq=False)
class Placement:
    points: Floats
    sizes: Floats  # each node's width and height
    labels: list[str]  # A node with none is a dot.
    text_size: float
    group: Longs
    groups: list[Group]
    height: float


def place(view: View, options: FigureOptions, width: float, tallest: float) -> Placement:
    """Place the nodes. A stated height fills `tallest`, and asking for all labels may pass it."""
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
    view: View, options: FigureOptions, grouping: Modules | Layers, width: float, tallest: float
) -> Iterator[tuple[list[str], Floats, float, float]]:
    """Yield labels, sizes, text size and height to try, from the best to the last resort.

    It gives up large text, then room, then labels, and then large dots.
    """
    is_pointed = [shape not in ("hit", "terminal") for shape in view.shapes]
    default_dot = float(np.clip(0.22 * np.sqrt(width * tallest / len(view.nodes)), 2.8, _DOT))

    def sized(text_size: float, named: int, dot: float = default_dot) -> tuple[list[str], Floats]:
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


def _branch_by_branch(view: View) -> Longs:
    """Order the nodes depth first, so that those of one branch follow each other."""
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
    """Place centres with no overlap, in their order from left to right. None if they do not fit."""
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
