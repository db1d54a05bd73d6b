"""Simulated annealing of a drawing (Davidson and Harel 1996), with each node kept in a frame.

The cost is the edges' squared lengths, the nodes' crowding, their being nearer than their steps in
the graph suggest and, once the drawing is cool, the crossings. It begins and ends with no two nodes
overlapping. While it is hot they may, at a rising price, since a large node could not pass among
the small ones otherwise.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Floats, Longs
from ...kernels.compiled import helper, inlined, kernel

GAP_X, GAP_Y = 3.0, 2.5  # the least between two nodes
_TRIES = 6  # for each visit to a node
_CROWDING, _CROSSING, _STRIKING = 2.4, 1.5, 4.0
_STRESS, _A_STEP = 40.0, 1.4  # The latter is in mean spacings.
_PER_ROOM = 0.8  # Crowding ends at a gap of about the mean spacing.
_HOT_SWEEPS, _COOL_SWEEPS = 200, 150
_HOT_WORK, _COOL_WORK = 8e6, 3e6  # pairs that are compared for each of the tries
_FEW_FAINT = 150
_WIDEST_SPACING = 30.0  # In a roomy frame, more would push the genes against its sides.
_HALF_WIDTH, _HALF_HEIGHT = 18.0, 6.0  # of a gene; an edge's length leaves out what a node has more


class Nodes(NamedTuple):
    """They are sorted by group."""

    x: Floats
    y: Floats
    half_width: Floats
    half_height: Floats
    group: Longs
    first: Longs  # by group: its first node


class Frames(NamedTuple):
    left: Floats
    top: Floats
    right: Floats
    bottom: Floats


class _ByOwner(NamedTuple):
    first: Longs
    items: Longs


class _Edges(NamedTuple):
    one: Longs
    two: Longs
    pull: Floats
    weight: Floats  # how much a crossing matters
    of_node: _ByOwner
    of_group: _ByOwner  # those that may run through its frame
    steps: _ByOwner  # from a node to each of its group; 0 if there is no way


class _Terms(NamedTuple):
    spacing: float  # the mean distance between neighbours
    overlap: float  # the price of each point by which two nodes overlap
    careful: bool  # whether crossings count


def anneal(
    nodes: Nodes, frames: Frames, ends: Longs, faint: Floats, seed: int, *, afresh: bool
) -> None:
    """Move the nodes in place, from their order unless `afresh`. `faint` edges matter little."""
    edges, rng = _edges_of(nodes, ends, faint), np.random.default_rng(seed)
    areas = (frames.right - frames.left) * (frames.bottom - frames.top)
    is_free = afresh and nodes.half_width.min() < 2 * _HALF_WIDTH  # The map's boxes need more room.
    large = (4 * nodes.half_width * nodes.half_height)[nodes.half_height > _HALF_HEIGHT].sum()
    spacing, sizes = float(np.sqrt((areas.sum() - large) / len(nodes.x))), np.diff(nodes.first)
    spacing = min(spacing, _WIDEST_SPACING) if is_free else spacing
    hot = int(np.clip(_HOT_WORK // (sizes @ sizes), 20, _HOT_SWEEPS)) if afresh else 0
    pairs = sizes @ (sizes + np.diff(edges.of_group.first))
    cool = int(np.clip(_COOL_WORK // pairs, 3, _COOL_SWEEPS))

    def cooled(temperatures: Floats, prices: Any = np.inf, careful: bool = False) -> None:
        for temperature, price in np.broadcast(temperatures, prices):
            draws = rng.random(3 * _TRIES * len(nodes.x))
            slack = temperature * rng.standard_exponential(_TRIES * len(nodes.x))
            _sweep(nodes, frames, edges, draws, slack, _Terms(spacing, price, careful))

    if large and hot:
        start = nodes.x.copy(), nodes.y.copy()
        cooled(np.geomspace(3.0, 0.25, hot), np.geomspace(0.02, 200, hot))
        is_undone = np.isin(nodes.group, [g for g in range(len(sizes)) if _overlaps(nodes, g)])
        nodes.x[is_undone], nodes.y[is_undone] = start[0][is_undone], start[1][is_undone]
    cooled(np.geomspace(*((1.0, 0.25, hot // 3) if large else (3.0, 0.25, hot))))
    cooled(np.geomspace(0.5, 0.02, cool), careful=True)
    if afresh and not faint.any():
        _centre(nodes.x, nodes.half_width, frames.left + frames.right, nodes)
        _centre(nodes.y, nodes.half_height, frames.top + frames.bottom, nodes)


def _centre(places: Floats, halves: Floats, sides: Floats, nodes: Nodes) -> None:
    """Move each group to the middle of its frame, whose two `sides` are added up."""
    low = np.minimum.reduceat(places - halves, nodes.first[:-1])
    high = np.maximum.reduceat(places + halves, nodes.first[:-1])
    places += (sides - low - high)[nodes.group] / 2


def _overlaps(nodes: Nodes, group: int) -> bool:
    x, y, wide, high = (each[nodes.first[group] : nodes.first[group + 1]] for each in nodes[:4])
    is_near = np.abs(x - x[:, None]) < wide + wide[:, None] + GAP_X - 1e-6
    return (is_near & (np.abs(y - y[:, None]) < high + high[:, None] + GAP_Y - 1e-6)).sum() > len(x)


def _edges_of(nodes: Nodes, ends: Longs, faint: Floats) -> _Edges:
    groups, numbers = nodes.group[ends], np.arange(len(ends))
    size, count = len(nodes.x), len(nodes.first) - 1
    near = np.zeros((count, len(ends)), np.bool_)
    near[groups.T, numbers] = True
    near[:, faint > 0] |= faint.sum() <= _FEW_FAINT
    owners, items = np.nonzero(near)
    # Each of many edges pulls less, or the best connected genes would huddle.
    degrees = np.bincount(ends[faint == 0].ravel(), minlength=size).clip(2)
    return _Edges(
        ends[:, 0].copy(),
        ends[:, 1].copy(),
        (1 - 0.97 * faint) * 2 / np.sqrt(degrees[ends].prod(axis=1)),
        1 - 0.8 * faint,
        _lists(ends.ravel(), numbers.repeat(2), size),
        _lists(owners, items, count),
        _steps(nodes, ends[groups[:, 0] == groups[:, 1]]),
    )


def _steps(nodes: Nodes, ends: Longs) -> _ByOwner:
    import igraph

    graph, sizes = igraph.Graph(len(nodes.x), ends.tolist()), np.diff(nodes.first)
    rows = [np.ravel(graph.distances(range(a, b), range(a, b))) for a, b in pairwise(nodes.first)]
    steps = np.nan_to_num(np.concatenate(rows), posinf=0).astype(np.int64)
    return _ByOwner(np.append(0, sizes[nodes.group].cumsum()), steps)


def _lists(owners: Longs, items: Longs, count: int) -> _ByOwner:
    order = owners.argsort(kind="stable")
    return _ByOwner(np.searchsorted(owners[order], np.arange(count + 1)), items[order])


@kernel
def _sweep(
    nodes: Nodes, frames: Frames, edges: _Edges, draws: Floats, slack: Floats, terms: _Terms
) -> None:
    """Let each node try a few steps: a short one, a jump to a partner's side, or a swap."""
    x, y, spacing = nodes.x, nodes.y, terms.spacing
    for node in range(len(x)):
        group, partners = nodes.group[node], edges.of_node.first
        cost = _cost(nodes, edges, node, terms, np.inf)
        for step in range(_TRIES * node, _TRIES * (node + 1)):
            kind, across, down = draws[3 * step], draws[3 * step + 1], draws[3 * step + 2]
            old_x, old_y, other = x[node], y[node], node
            if kind < 0.15:
                first = nodes.first[group]
                other = first + int(across * (nodes.first[group + 1] - first))
                to_x, to_y = x[other], y[other]
            else:
                centre, reach = node, 6 * spacing * (kind - 0.45) ** 2 + 1
                if kind < 0.45 and partners[node] < partners[node + 1]:
                    pick = int((kind - 0.15) / 0.31 * (partners[node + 1] - partners[node]))
                    edge = edges.of_node.items[partners[node] + pick]
                    centre, reach = edges.one[edge] + edges.two[edge] - node, 1.6 * spacing
                to_x = x[centre] + reach * (2 * across - 1)
                to_y = y[centre] + reach * (2 * down - 1)
            other_x, other_y, limit = x[other], y[other], cost + slack[step]
            if other != node:
                limit += _cost(nodes, edges, other, terms, np.inf)
                _put(nodes, frames, other, old_x, old_y)
            _put(nodes, frames, node, to_x, to_y)
            new = total = _cost(nodes, edges, node, terms, limit)
            if other != node and new < limit:
                total += _cost(nodes, edges, other, terms, limit - new)
            if total < limit:
                cost = new
            else:
                x[other], y[other] = other_x, other_y
                x[node], y[node] = old_x, old_y


@inlined
def _put(nodes: Nodes, frames: Frames, node: int, x: float, y: float) -> None:
    group, wide, high = nodes.group[node], nodes.half_width[node], nodes.half_height[node]
    nodes.x[node] = min(max(x, frames.left[group] + wide), frames.right[group] - wide)
    nodes.y[node] = min(max(y, frames.top[group] + high), frames.bottom[group] - high)


@helper
def _cost(nodes: Nodes, edges: _Edges, node: int, terms: _Terms, limit: float) -> float:
    """Add up all that depends on one node's place. It may stop once that is above the `limit`."""
    x, y, wide, high = nodes.x, nodes.y, nodes.half_width, nodes.half_height
    group, cost, spacing = nodes.group[node], 0.0, terms.spacing
    unit = 1 / (spacing * spacing)
    for slot in range(edges.of_node.first[node], edges.of_node.first[node + 1]):
        edge = edges.of_node.items[slot]
        other = edges.one[edge] + edges.two[edge] - node
        dx, dy = abs(x[other] - x[node]), abs(y[other] - y[node])
        across = dx - 0.7 * (
            max(wide[node], _HALF_WIDTH) + max(wide[other], _HALF_WIDTH) - 2 * _HALF_WIDTH
        )
        down = dy - 0.7 * (
            max(high[node], _HALF_HEIGHT) + max(high[other], _HALF_HEIGHT) - 2 * _HALF_HEIGHT
        )
        cost += edges.pull[edge] * unit * (0.6 * max(across, 0.0) ** 2 + max(down, 0.0) ** 2)
        # Enough of the edge must show for its dashes and its head.
        showing = max(dx - wide[node] - wide[other], dy - high[node] - high[other], 0.0)
        cost += 0.6 * max(min(8, spacing / 3) - showing, 0.0)
    if cost >= limit:
        return cost
    here_x, here_y, own_wide, own_high = x[node], y[node], wide[node], high[node]
    first, last = nodes.first[group], nodes.first[group + 1]
    row, stress = edges.steps.first[node], _STRESS / (last - first)
    for other in range(first, last):
        dx = abs(x[other] - here_x) - own_wide - wide[other]
        dy = abs(y[other] - here_y) - own_high - high[other]
        if (dx < GAP_X - 1e-6) & (dy < GAP_Y - 1e-6) & (other != node):
            cost += terms.overlap * (1 + min(GAP_X - dx, GAP_Y - dy))
            if cost >= limit:
                return cost
        dx, dy = max(dx, 0.0), max(dy, 0.0)
        nearness = max(1 - _PER_ROOM * unit * (dx * dx + dy * dy), 0.0)
        cost += _CROWDING * nearness * nearness * nearness * (other != node)
        steps = edges.steps.items[row + other - first]
        if steps > 1:
            apart = np.sqrt(unit * ((x[other] - here_x) ** 2 + (y[other] - here_y) ** 2))
            cost += stress * max(1 - apart / (_A_STEP * steps), 0.0) ** 2
    if not terms.careful or cost >= limit:
        return cost
    near = edges.of_group
    for slot in range(near.first[group], near.first[group + 1]):
        edge = near.items[slot]
        is_struck = _strikes(nodes, edges.one[edge], edges.two[edge], node)
        cost += _STRIKING * edges.weight[edge] * is_struck
    for slot in range(edges.of_node.first[node], edges.of_node.first[node + 1]):
        if cost >= limit:
            return cost
        edge = edges.of_node.items[slot]
        other = edges.one[edge] + edges.two[edge] - node
        tangle = _tangle(nodes, edges, node, other, group)
        if nodes.group[other] != group:
            tangle += _tangle(nodes, edges, node, other, nodes.group[other])
        cost += edges.weight[edge] * tangle
    return cost


@helper
def _tangle(nodes: Nodes, edges: _Edges, one: int, two: int, group: int) -> float:
    """Price what a line between two nodes runs through, and across, in one group."""
    x, y, cost = nodes.x, nodes.y, 0.0
    dx, dy = x[two] - x[one], y[two] - y[one]
    for node in range(nodes.first[group], nodes.first[group + 1]):
        cost += _STRIKING * _strikes(nodes, one, two, node)
    for slot in range(edges.of_group.first[group], edges.of_group.first[group + 1]):
        edge = edges.of_group.items[slot]
        a, b = edges.one[edge], edges.two[edge]
        ax, ay, bx, by = x[a] - x[one], y[a] - y[one], x[b] - x[one], y[b] - y[one]
        # The ends of each line lie on opposite sides of the other.
        sides, turn = (dx * ay - dy * ax) * (dx * by - dy * bx), ax * by - ay * bx
        other_sides = turn * ((ax - dx) * (by - dy) - (ay - dy) * (bx - dx))
        cost += _CROSSING * edges.weight[edge] * ((sides < -1e-6) & (other_sides < -1e-6))
    return cost


@inlined
def _strikes(nodes: Nodes, one: int, two: int, node: int) -> bool:
    """Tell whether the line between two nodes touches a third."""
    x, y = nodes.x, nodes.y
    wide, high = nodes.half_width[node] + 1, nodes.half_height[node] + 1
    dx, dy = (x[two] - x[one]) / 2, (y[two] - y[one]) / 2
    to_x, to_y = x[node] - x[one] - dx, y[node] - y[one] - dy
    is_near = (abs(to_x) < wide + abs(dx)) & (abs(to_y) < high + abs(dy))
    is_on_line = abs(dx * to_y - dy * to_x) < wide * abs(dy) + high * abs(dx)
    return is_near & is_on_line & (node != one) & (node != two)
