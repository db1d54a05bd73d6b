"""Each node's neighbourhood: its own edges, and all on its cycles of at most `loops` edges.

A node has a slot for each other member of its neighbourhood (Cantwell and Newman 2019). If the
neighbourhoods would be too large, the nodes of highest degree are hubs, and no cycle through a hub
counts. A hub's state is nearly certain, so it carries little correlation around a cycle.
"""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Flags, Ints, Longs
from ..base.messages import counted
from ..graph.adjacency import Adjacency
from ..kernels.compiled import helper, kernel, wide
from .driver import Driver

_MOST_PAIRS = 1e9  # of a member and an edge, over all neighbourhoods
_MOST_MEMBERS = 1500
_PAIRS_BESIDE_HUBS, _NARROWING = 1e8, 0.7
_STEPS_A_CALL, _MOST_STEPS = 50_000_000, 1e9


class Neighborhoods(NamedTuple):
    first: Longs  # by node: its first slot
    member: Ints  # by slot. Those with the fewest edges come first.
    twin: Longs
    first_edge: Longs
    ends: Ints  # [edge][2]: places among the members, where the node itself is last
    link: Ints  # by edge: its number in the network
    is_hub: Flags  # by node


class _Walk(NamedTuple):
    seen: Longs  # by node: the latest search whose ball holds it. The last element counts them.
    distance: Ints
    on_path: Ints
    queue: Ints
    slots: Ints  # of the path
    taken: Longs  # by link: the latest search that took it
    joined: Longs  # by node, likewise
    edges: Ints  # by their slots
    members: Ints
    sizes: Longs  # [node]: members and edges
    is_hub: Flags


def neighborhoods_of(graph: Adjacency, loops: int, driver: Driver) -> Neighborhoods:
    size, slots = len(graph.first) - 1, len(graph.neighbor)
    distance, on_path, queue, path, members = np.zeros((5, size + 1), np.int32)
    seen, joined = np.zeros((2, size + 1), np.int64)
    walk = _Walk(
        seen,
        distance,
        on_path,
        queue,
        path,
        np.zeros(slots // 2, np.int64),
        joined,
        np.empty(slots // 2, np.int32),
        members,
        np.zeros((size, 2), np.int64),
        np.zeros(size, np.bool_),
    )
    loops, degree, pairs = min(loops, size), np.diff(graph.first), _MOST_PAIRS
    most = int(degree.max(initial=0))
    while not _fit(graph, walk, loops, pairs, driver):
        most, pairs = int(min(_NARROWING * most, _MOST_MEMBERS)), _PAIRS_BESIDE_HUBS
        walk.is_hub[:] = degree > most
    if walk.is_hub.any():
        driver.notes.warn(
            f"loops={loops} leaves out the cycles through {counted(int(walk.is_hub.sum()), 'hub')} "
            f"with over {most:,} neighbours, since their neighbourhoods would be too large"
        )
    first, first_edge = np.vstack([[0, 0], walk.sizes.cumsum(axis=0)]).T.copy()
    member, link = np.empty(first[-1], np.int32), np.empty(first_edge[-1], np.int32)
    ends = np.empty((len(link), 2), np.int32)
    _fill(
        graph, walk, loops, Neighborhoods(first, member, first, first_edge, ends, link, walk.is_hub)
    )
    owner = np.repeat(np.arange(size), walk.sizes[:, 0])
    edge_owner = np.repeat(np.arange(size), walk.sizes[:, 1])[:, None]
    is_centre, at = ends == walk.sizes[edge_owner, 0], ends + first[edge_owner]
    order = np.lexsort((np.bincount(at[~is_centre], minlength=len(member)), owner))
    place = np.append(np.argsort(order) - first[owner], 0)
    ends, member = np.where(is_centre, ends, place[at]).astype(np.int32), member[order]
    twin = np.empty(len(member), np.int64)
    twin[np.lexsort((member, owner))] = np.lexsort((owner, member))
    return Neighborhoods(first, member, twin, first_edge, ends, link, walk.is_hub)


def _fit(graph: Adjacency, walk: _Walk, loops: int, pairs: float, driver: Driver) -> bool:
    """Whether the neighbourhoods are small enough. If so, `walk` has their sizes."""
    nodes, steps = np.argsort(-np.diff(graph.first), kind="stable"), 0  # The largest fail soonest.
    walk.sizes[:] = walk.on_path[:] = 0
    while len(nodes) and not driver.clock.expired():
        done, more = _count(graph, walk, loops, nodes)
        nodes, steps, sizes = nodes[done:], steps + more, walk.sizes[~walk.is_hub]
        is_large = sizes[:, 0].max(initial=0) > _MOST_MEMBERS or sizes.prod(axis=1).sum() > pairs
        if is_large or not done or steps > _MOST_STEPS:
            return False
    return True


def largest(near: Neighborhoods) -> int:
    """The most members of any node but a hub."""
    return int(np.diff(near.first)[~near.is_hub].max(initial=0))


@helper
def _take(graph: Adjacency, walk: _Walk, centre: int, slot: int) -> None:
    mark, size = walk.seen[-1], walk.sizes[centre]
    if walk.taken[graph.link[slot]] != mark:
        walk.taken[graph.link[slot]], walk.edges[size[1]] = mark, slot
        size[1] += 1
    if walk.joined[graph.neighbor[slot]] != mark:
        walk.joined[graph.neighbor[slot]], walk.members[size[0]] = mark, graph.neighbor[slot]
        size[0] += 1


@helper
def _explore(graph: Adjacency, walk: _Walk, loops: int, centre: int) -> int:
    """Follow every path that can still return in time. Gives the steps, which have a limit."""
    walk.seen[-1] += 1
    mark, done, size, steps = walk.seen[-1], 0, 1, 1
    walk.seen[centre], walk.distance[centre], walk.queue[0] = mark, 0, centre
    walk.sizes[centre, 0] = walk.sizes[centre, 1] = 0
    reach = 0 if walk.is_hub[centre] else loops // 2
    while done < size and walk.distance[walk.queue[done]] < reach:
        node, done = walk.queue[done], done + 1
        steps += graph.first[node + 1] - graph.first[node]
        for other in graph.neighbor[graph.first[node] : graph.first[node + 1]]:
            if walk.seen[other] != mark and not walk.is_hub[other]:
                walk.seen[other], walk.distance[other] = mark, walk.distance[node] + 1
                walk.queue[size] = other
                size += 1
    for slot in range(graph.first[centre], graph.first[centre + 1]):
        _take(graph, walk, centre, wide(slot))
    depth, walk.slots[0], walk.on_path[centre] = 0, graph.first[centre] - 1, 1
    while depth >= 0 and steps < 2 * _STEPS_A_CALL:
        node = graph.neighbor[walk.slots[depth - 1]] if depth else centre
        walk.slots[depth] += 1
        steps += 1
        if walk.slots[depth] == graph.first[node + 1]:
            walk.on_path[node], depth = 0, depth - 1
            continue
        other = graph.neighbor[walk.slots[depth]]
        if (
            walk.seen[other] != mark
            or walk.on_path[other]
            or depth + 1 + walk.distance[other] > loops
        ):
            continue
        for at in range(1, depth + 1 if walk.distance[other] == 1 else 0):
            _take(graph, walk, centre, wide(walk.slots[at]))
        if depth + 2 < loops:
            depth += 1
            walk.on_path[other], walk.slots[depth] = 1, graph.first[other] - 1
    return steps


@kernel
def _count(graph: Adjacency, walk: _Walk, loops: int, nodes: Longs) -> tuple[int, int]:
    """Size some neighbourhoods. Returns how many, or 0 if one was too large, and the steps."""
    steps = 0
    for at in range(len(nodes)):
        own = _explore(graph, walk, loops, nodes[at])
        steps += own
        if steps > _STEPS_A_CALL:
            return (at + 1 if own < 2 * _STEPS_A_CALL else 0), steps
    return len(nodes), steps


@kernel
def _fill(graph: Adjacency, walk: _Walk, loops: int, near: Neighborhoods) -> None:
    place = walk.distance  # It is free once a node is explored.
    for centre in range(len(walk.sizes)):
        _explore(graph, walk, loops, centre)
        place[centre] = walk.sizes[centre, 0]
        for at in range(walk.sizes[centre, 0]):
            near.member[near.first[centre] + at], place[walk.members[at]] = walk.members[at], at
        for at in range(walk.sizes[centre, 1]):
            slot, edge = walk.edges[at], near.first_edge[centre] + at
            near.link[edge] = graph.link[slot]
            near.ends[edge, 0] = place[graph.neighbor[slot]]
            near.ends[edge, 1] = place[graph.neighbor[graph.twin[slot]]]


@helper
def edges_outside(near: Neighborhoods, node: int, other: int, marks: Longs, edges: Longs) -> int:
    """List the edges of `node` that `other` lacks, and count them. An `other` of -1 has none."""
    marks[-1] += 1
    count = wide(0)
    if other >= 0 and near.is_hub[other]:  # Only their own edge is in both.
        centre = near.first[node + 1] - near.first[node]
        for edge in range(near.first_edge[node], near.first_edge[node + 1]):
            one, two = near.ends[edge, 0], near.ends[edge, 1]
            if max(one, two) == centre and near.member[near.first[node] + min(one, two)] == other:
                marks[near.link[edge]] = marks[-1]
    elif other >= 0:
        for link in near.link[near.first_edge[other] : near.first_edge[other + 1]]:
            marks[link] = marks[-1]
    for edge in range(near.first_edge[node], near.first_edge[node + 1]):
        if marks[near.link[edge]] != marks[-1]:
            edges[count] = edge
            count += 1
    return count


def edge_scratch(near: Neighborhoods) -> tuple[Longs, Longs]:
    """Allocate the `marks` and `edges` of `edges_outside`."""
    most = int(np.diff(near.first_edge)[~near.is_hub].max(initial=0))
    return np.zeros(near.link.max(initial=0) + 2, np.int64), np.empty(most, np.int64)
