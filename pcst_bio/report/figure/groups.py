"""The boxes that nodes are laid out in: a tile for each module, or a band for each layer."""

import math
import random
from collections import Counter
from itertools import accumulate
from typing import NamedTuple, Protocol

import numpy as np

from ...base.arrays import Floats, Longs
from .annealing import GAP_X, GAP_Y
from .marks import SMALLEST_TEXT, text_width, wrapped
from .view import Module, View, grouped_by_module

_RESTARTS, _MOVES = 3, 20  # the latter for each box
_NARROW, _LOW = 62.0, 34.0  # A title needs a box of this size.
TITLE_SIZE, TITLE_LEADING = 7.0, 8.2
PADDING, _TILE_GAP = 4.0, 4.0
_MOST_MODULES, _AREA_A_MODULE = 24, 6000.0
_LAYER_TITLES, _LEAST_BAND, _WIDEST_GAP = 30.0, 21.0, 30.0


class Tile(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


def tiles_for(areas: list[float], links: Longs, page: Tile, seed: int) -> list[Tile]:
    """`links` are pairs of boxes. From a few random orders, it moves one box at a time."""
    rng, size = random.Random(seed), len(areas)
    counts = Counter((min(pair), max(pair)) for pair in links.tolist() if pair[0] != pair[1])
    unit = math.sqrt(page.right * page.bottom) * max(counts.total(), 1)

    def cost_of(order: list[int]) -> float:
        tiles, cost = _split(order, areas, page), 0.0
        centres = {k: ((t.left + t.right) / 2, (t.top + t.bottom) / 2) for k, t in tiles.items()}
        for left, top, right, bottom in tiles.values():
            wide, high = right - left, bottom - top
            cost += 0.25 * math.log(wide / high / 1.3) ** 2 / size
            cost += max(1 - wide / _NARROW, 0) + max(1 - high / _LOW, 0)
        cost += (
            0.02 * sum(centres[0]) / math.sqrt(page.right * page.bottom)
        )  # The first reads first.
        return (
            cost + sum(n * math.dist(centres[a], centres[b]) for (a, b), n in counts.items()) / unit
        )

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
    """In two across its longer side, as evenly as the order allows, and so on."""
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


class Grouping(Protocol):
    """`sizes` has the nodes' widths and heights. They get `room` times the area that they need."""

    group: Longs

    def height_for(self, sizes: Floats, room: float) -> float: ...
    def groups(self, sizes: Floats, height: float, seed: int) -> list[Group]: ...


class Modules:
    """Without modules, the tiles are not shown, and only keep a large tree's branches together."""

    def __init__(self, view: View, width: float, tallest: float) -> None:
        self._ends, self._width, self._is_shown = view.ends, width, bool(view.modules)
        most = int(np.clip(width * tallest // _AREA_A_MODULE, 1, _MOST_MODULES))
        if view.modules:
            self.group, self._modules = grouped_by_module(view, most)
            self._is_shown = self._modules != [None]
        else:
            count = min(most, len(view.nodes) // 40) if len(view.nodes) > 120 else 1
            self.group = branches(len(view.nodes), view.ends, count)
            self._modules = [None] * (self.group.max() + 1)

    def _areas(self, sizes: Floats, room: float) -> Floats:
        sides = np.sqrt(room * np.bincount(self.group, np.add(sizes, (GAP_X, GAP_Y)).prod(axis=1)))
        if not self._is_shown:
            return sides**2
        margin = 2 * PADDING + _TILE_GAP
        return np.maximum((sides + margin) * (sides + margin + TITLE_LEADING), 3200.0)

    def height_for(self, sizes: Floats, room: float) -> float:
        return float(self._areas(sizes, room).sum() / self._width)

    def groups(self, sizes: Floats, height: float, seed: int) -> list[Group]:
        room = 2.0
        for _ in range(5):
            room *= height / self.height_for(sizes, room)
        # Each tile gives up a strip on its right and below, which the page's own edge needs not.
        page = Tile(0, 0, self._width + _TILE_GAP, height + _TILE_GAP)
        tiles = tiles_for(self._areas(sizes, room).tolist(), self.group[self._ends], page, seed)
        boxes = (Tile(t.left, t.top, t.right - _TILE_GAP, t.bottom - _TILE_GAP) for t in tiles)
        return [self._titled(box, module) for box, module in zip(boxes, self._modules, strict=True)]

    def _titled(self, box: Tile, module: Module | None) -> Group:
        if not self._is_shown:
            return Group(None, box, [])
        title = _module_title(module, 0.94 * (box.right - box.left - 2 * PADDING))
        top = box.top + PADDING + TITLE_LEADING * len(title) + 1
        frame = Tile(box.left + PADDING, top, box.right - PADDING, box.bottom - PADDING)
        return Group(box, frame, title, module)


def _module_title(module: Module | None, room: float) -> list[str]:
    if module is None:
        return wrapped("Other genes", TITLE_SIZE, room, 2)
    number = f"{module.number}. " * module.is_numbered
    if module.gene_set:
        return wrapped(number + module.gene_set.replace("_", " "), TITLE_SIZE, room, 3, bold=True)
    genes = module.main_genes.copy()
    while text_width(number + ", ".join(genes), TITLE_SIZE) > room and genes[1:]:
        genes.pop()
    return wrapped(number + ", ".join(genes), TITLE_SIZE, room, 1)


def branches(size: int, ends: Longs, count: int) -> Longs:
    """At most `count` groups with few edges between them, from the largest."""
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
        room = next(
            (r / 10 for r in range(40, 10, -1) if self.height_for(sizes, r / 10) <= height), 1
        )
        heights, top, groups = self._heights(sizes, room), 0.0, []
        heights *= min(1, 0.9 * height / heights.sum())
        gap = (height - heights.sum()) / len(heights)
        for band, inner in enumerate(heights):
            box = Tile(0, top, self._width, top + inner + gap)
            frame = Tile(_LAYER_TITLES, top + gap / 2, self._width - PADDING, box.bottom - gap / 2)
            first, *others = self._depths[band * self._step : (band + 1) * self._step]
            title = f"{first}-{others[-1]}" if others else f"step {first}" if first else "roots"
            is_high = inner + gap > 1.3 * SMALLEST_TEXT
            groups.append(Group(box, frame, wrapped(title, SMALLEST_TEXT, 26, 1) * bool(is_high)))
            top = box.bottom
        return groups
