"""The boxes in which genes are laid out: a tile for each module, or a band for each layer."""

import math
import random
from collections import Counter
from collections.abc import Callable
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ...base.arrays import Flags, Floats, Longs
from .annealing import GAP_X, GAP_Y
from .lines import lines_of
from .marks import SMALLEST_TEXT, text_width, wrapped
from .view import Module, View

_RESTARTS, _MOVES, _STRETCHES = 3, 20, 8  # The moves are for each box.
_NARROW, _LOW = 80.0, 46.0  # A title needs a box of this size.
TITLE_SIZE, TITLE_LEADING = 7.0, 8.2
PADDING = 4.0
_MOST_MODULES, _AREA_A_MODULE = 24, 6000.0
_LAYER_TITLES, _LEAST_BAND, _WIDEST_GAP = 30.0, 21.0, 30.0
_PACKED = 0.4  # of the spare room that other genes get, what a gene in a complex gets
Links = dict[tuple[int, int], int]  # how many interactions join two groups


class Tile(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


def meeting_point(one: Tile, two: Tile, gap: float) -> tuple[float, float] | None:
    """Give the middle of the side along which two tiles meet across a gap, if they do."""
    left, top = max(one.left, two.left), max(one.top, two.top)
    right, bottom = min(one.right, two.right), min(one.bottom, two.bottom)
    across, along = sorted((right - left, bottom - top))
    return (
        ((left + right) / 2, (top + bottom) / 2)
        if across > -gap - 0.1 and along > 20 + gap
        else None
    )


def _tiling(areas: list[float], links: Links, page: Tile, seed: int) -> list[int]:
    """Order boxes so that linked ones meet: from random orders, move one box at a time."""
    rng, size, side = random.Random(seed), len(areas), math.sqrt(page.right * page.bottom)
    unit = max(sum(links.values()), 1)

    @cache
    def cost_of(*order: int) -> float:
        tiles, cost = _split([*order], areas, page), 0.0
        centres = {k: ((t.left + t.right) / 2, (t.top + t.bottom) / 2) for k, t in tiles.items()}
        for left, top, right, bottom in tiles.values():
            wide, high = right - left, bottom - top
            cost += 0.6 * math.log(wide / high / 1.3) ** 2 / size
            cost += 3 * (max(1 - wide / _NARROW, 0) + max(1 - high / _LOW, 0))
        cost += tiles[0].left + tiles[0].top > 0  # The first reads first.
        for (a, b), count in links.items():
            apart = 0.4 * (meeting_point(tiles[a], tiles[b], 0) is None)
            cost += count / unit * (apart + 0.6 * math.dist(centres[a], centres[b]) / side)
        return cost

    found = []
    for _ in range(_RESTARTS):
        order = sorted(range(size), key=lambda _: rng.random())
        cost = cost_of(*order)
        for _ in range(_MOVES * min(size - 1, 12)):
            other = order.copy()
            other.insert(int(rng.random() * size), other.pop(int(rng.random() * size)))
            cost, order = min((cost, order), (cost_of(*other), other))
        found.append((cost, order))
    return min(found)[1]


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
    facts: tuple[str, ...] = ()  # in smaller lines below that
    module: Module | None = None


Fits = Callable[[list[Group]], Flags]  # whether each group's genes fit its frame


class Modules:
    """A tile for each module. Without any, unseen tiles keep a large tree's branches together."""

    def __init__(self, view: View, width: float, tallest: float) -> None:
        self._width, self._others = width, "On the routes" if view.boxed and view.roots else ""
        self._others = "Other preys" if view.is_pull_down else self._others
        most = int(np.clip(width * tallest // _AREA_A_MODULE, 1, _MOST_MODULES))
        if view.modules:
            self.group, self._modules = _grouped_by_module(view, most)
        else:
            count = min(most, len(view.nodes) // 40) if len(view.nodes) > 120 else 1
            self.group = branches(len(view.nodes), view.ends, count)
            self._modules = [None] * (self.group.max() + 1)
        self._is_shown, self.lines = any(self._modules), lines_of(view, self.group)
        pairs = np.sort(self.group[view.ends]).tolist()
        counts = Counter((one, two) for one, two in pairs if one != two)
        self._links = dict(counts.most_common(2 * len(self._modules)))
        strongest = counts.most_common(
            0 if view.is_tree or view.roots or view.is_pull_down else len(self._modules)
        )
        # Those that a figure sums up, in place of drawing their lines.
        self.links = {
            (a, b): n for (a, b), n in strongest if n > 1 and self._modules[a] and self._modules[b]
        }
        self.gap = 9.0 if self.links else 4.0

    def _areas(self, sizes: Floats, room: float) -> Floats:
        is_packed = np.bincount(self.lines.unit)[self.lines.unit] > 1
        rooms = np.where(is_packed, min(room, 1.2 + _PACKED * (room - 1.2)), room)
        sides = np.sqrt(np.bincount(self.group, rooms * np.add(sizes, (GAP_X, GAP_Y)).prod(axis=1)))
        if not self._is_shown:
            return sides**2
        margin = 2 * PADDING + self.gap
        return np.maximum(
            (sides + margin) * (sides + margin + 2 * TITLE_LEADING),
            (0.6 + room / 5) * _NARROW * _LOW,
        )

    def height_for(self, sizes: Floats, room: float) -> float:
        """Give the height at which nodes of these `sizes` get `room` times the area they need."""
        return float(self._areas(sizes, room).sum() / self._width)

    def groups(self, sizes: Floats, height: float, seed: int, fits: Fits) -> list[Group] | None:
        """Tile the page. A tile whose genes do not fit takes room from the others."""
        room, gap = 2.0, self.gap
        for _ in range(5):
            room *= height / self.height_for(sizes, room)
        # Each tile gives up a strip on its right and below, which the page's own edge needs not.
        page, areas = Tile(0, 0, self._width + gap, height + gap), self._areas(sizes, room)
        order = _tiling(areas.tolist(), self._links, page, seed)
        for _ in range(_STRETCHES):
            tiles = (tile for _, tile in sorted(_split(order, areas.tolist(), page).items()))
            boxes = (Tile(t.left, t.top, t.right - gap, t.bottom - gap) for t in tiles)
            groups = [*map(self._titled, boxes, self._modules, np.bincount(self.group))]
            if (are_fitted := fits(groups)).all():
                return groups
            areas[~are_fitted] *= 1.15
        return None

    def _titled(self, box: Tile, module: Module | None, drawn: int) -> Group:
        if not self._is_shown:
            return Group(None, box, [])
        room = 0.96 * (box.right - box.left - 2 * PADDING)
        title, facts = wrapped(self._others or "Other genes", TITLE_SIZE, room, 2, bold=True), []
        if module:
            title = module_title(module, room)
            facts = wrapped(
                module_facts(module, drawn), SMALLEST_TEXT, room, 3 + 2 * bool(module.remark)
            )
        top = box.top + PADDING + TITLE_LEADING * len(title) + (SMALLEST_TEXT + 1) * len(facts) + 2
        frame = Tile(box.left + PADDING, top, box.right - PADDING, box.bottom - PADDING)
        return Group(box, frame, title, (*facts,), module)


def _grouped_by_module(view: View, most: int) -> tuple[Longs, list[Module | None]]:
    """Give each node's group, and each group's module. The last may pool all that have no box."""
    numbers = view.module_numbers.tolist()
    sizes = Counter(numbers)
    order = sorted(
        sizes,
        key=lambda n: (
            (0, n) if view.modules[n].passes or view.modules[n].is_of_baits else (1, -sizes[n], n)
        ),
    )
    own = [n for n in order if view.modules[n].is_main]
    if view.boxed is not None:
        own = [number for number in order if number in view.boxed]
    elif len(own) == len(sizes) - 1:  # One alone needs no pool.
        own = order
    own = own if len(own) == len(sizes) <= most else own[: most - 1]
    place = {number: at for at, number in enumerate(own)}
    groups: list[Module | None] = [view.modules[number] for number in own]
    groups += [None] if len(own) < len(sizes) else []
    return np.array([place.get(number, len(own)) for number in numbers], np.int64), groups


def module_title(module: Module, room: float) -> list[str]:
    number = f"{module.number}{'?' if module.is_unsupported else '.'} " * module.is_numbered
    if module.held:
        return wrapped(number + module.title.replace("_", " "), TITLE_SIZE, room, 4, bold=True)
    genes = module.title.split(", ")
    while text_width(number + ", ".join(genes), TITLE_SIZE, bold=True) > room and genes[1:]:
        genes.pop()
    return wrapped(number + ", ".join(genes), TITLE_SIZE, room, 1, bold=True)


def module_facts(module: Module, drawn: int) -> str:
    """Give its test, how much of it its title holds, and how much of it is drawn."""
    facts = [module.remark] * bool(module.remark)
    facts += [f"p = {module.p_value:.2g}"] if module.passes else []
    facts += [f"{module.held}/{module.size} in the set"] if module.held else []
    whole = "" if module.held else f" of {module.size}"
    return "; ".join(facts + [f"{drawn}{whole} drawn"] * bool(drawn < module.size))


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
        self.lines, self.links, self.gap = lines_of(view, self.group), Links(), 0.0

    def _heights(self, sizes: Floats, room: float) -> Floats:
        lengths = np.bincount(self.group, sizes[:, 0] + GAP_X) / (self._width - _LAYER_TITLES - 8)
        rows = np.ceil(lengths * np.where(lengths > 0.8, 0.9 + room / 4, 1))
        return rows * (sizes[:, 1].max() + GAP_Y) * np.where(rows > 1, 1 + room / 10, 1)

    def height_for(self, sizes: Floats, room: float) -> float:
        heights = self._heights(sizes, room)
        return float(heights.sum() + len(heights) * min(1.8 * room**2, _WIDEST_GAP))

    def groups(self, sizes: Floats, height: float, seed: int, fits: Fits) -> list[Group] | None:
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
        return groups if fits(groups).all() else None
